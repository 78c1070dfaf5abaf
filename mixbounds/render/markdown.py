"""Markdown with $$ mathematics, for notebooks and the manual."""

import re
from collections.abc import Sequence
from html import escape
from itertools import groupby

from mixbounds.render import svg
from mixbounds.render.blocks import Block, Document, Figure, Fold, Heading, Link, Math, Table, Text
from mixbounds.render.html import tag_script
from mixbounds.render.marks import resolve
from mixbounds.render.mathematics import SCRIPTED, to_latex, typeset


def render(document: Document) -> str:
    return "\n\n".join(map(_block, document))


def _escape(text: str) -> str:
    escaped = re.sub(r"([\\`*_\[\]|#])", r"\\\1", escape(text, quote=False))
    return escaped.replace("$", "&#36;").replace("~", "&#126;")  # a backslash may not do for them


def _inline(text: str) -> str:
    return resolve(text, _stretch)


def _stretch(kind: str, text: str) -> str:
    if kind == "verbatim":
        return _escape(text)
    if kind != "formula":
        shown = typeset(text, _escape, tag_script)
        return f"**{shown}**" if kind == "strong" else shown
    latex = to_latex(text)
    # These would end a table's cell or open a tag before the mathematics is seen.
    for sign, command in (("|", r"\vert "), ("<", r"\lt "), (">", r"\gt "), ("*", r"\ast ")):
        latex = latex.replace(sign, command)
    return f"${latex.strip()}$"


def _stretch_in_a_tag(kind: str, text: str) -> str:
    """Where no reader of Markdown looks for mathematics or for stars."""
    if kind == "formula":
        return SCRIPTED.sub(_tagged, escape(text))
    return f"<strong>{escape(text)}</strong>" if kind == "strong" else escape(text)


def _tagged(match: re.Match[str]) -> str:
    return f"<sub>{match[1]}</sub>" if match[1] else f"<sup>{match[2] or match[3]}</sup>"


def _block(block: Block) -> str:
    match block:
        case Heading():
            return f"###{'#' * block.minor} {_inline(block.text)}"
        case Text(quiet=True):
            return f"<small>{_inline(block.text)}</small>"
        case Text():  # a leading "3." would start a list, renumbered from 1
            return re.sub(r"^(\d+)\. ", r"\1\\. ", _inline(block.text))
        case Math():
            return f"$$\n{block.latex}\n$$"
        case Table():
            return _table(block)
        case Fold():
            opening = f'<details markdown="1"{" open" * block.open}>'
            summary = f"<summary>{resolve(block.summary, _stretch_in_a_tag)}</summary>"
            return f"{opening}\n{summary}\n\n{render(block.blocks)}\n\n</details>"
        case Figure():
            address = svg.data_uri(block.drawing)
            return f"![{block.name.replace('-', ' ')}]({address})\n\n{_inline(block.caption)}"
        case Link():
            return f"{_inline(block.text)}: `{block.path}`"


def _table(table: Table) -> str:
    """Markdown has no spanning rows, so each one becomes a paragraph between two tables."""

    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(map(_inline, table.padded(cells)))} |"

    head = [line(table.header), line(["--:" if side == "r" else ":--" for side in table.alignment])]
    parts: list[str] = []
    for spans, rows in groupby(table.rows, lambda row: isinstance(row, str)):
        if spans:
            parts += [_inline(str(row)) for row in rows]
        else:
            parts.append("\n".join([*head, *map(line, rows)]))
    return "\n\n".join(parts)
