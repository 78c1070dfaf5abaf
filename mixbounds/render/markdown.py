"""Markdown with $$ mathematics, for notebooks and the manual."""

import re
from html import escape
from itertools import groupby

from mixbounds.render.blocks import Block, Document, Heading, Math, Table, Text, printable
from mixbounds.render.html import tag_script
from mixbounds.render.notation import typeset


def render(document: Document) -> str:
    return "\n\n".join(map(_block, document))


def _escape(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|#])", r"\\\1", escape(text, quote=False)).replace("$", "&#36;")


def _inline(text: str) -> str:
    return typeset(printable(text), _escape, tag_script)


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"### {_inline(block.text)}"
        case Text():  # a leading "3." would start a list, renumbered from 1
            return re.sub(r"^(\d+)\. ", r"\1\\. ", _inline(block.text))
        case Math():
            return f"$$\n{block.latex}\n$$"
        case Table():
            return _table(block)


def _table(table: Table) -> str:
    """Markdown has no spanning rows, so each one becomes a paragraph between two tables."""

    def line(cells: list[str]) -> str:
        return f"| {' | '.join(cells)} |"

    head = [line([_inline(cell) for cell in table.padded(table.header)])]
    head.append(line(["--:" if side == "r" else ":--" for side in table.alignment]))
    parts = []
    for spans, rows in groupby(table.rows, lambda row: isinstance(row, str)):
        if spans:
            parts += [_inline(str(row)) for row in rows]
        else:
            body = [line([_inline(cell) for cell in table.padded(row)]) for row in rows]
            parts.append("\n".join(head + body))
    return "\n\n".join(parts)
