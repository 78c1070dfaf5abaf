"""Plain text for a terminal of 80 columns."""

import re
import textwrap
import unicodedata

from mixbounds.render.blocks import Block, Document, Heading, Math, Table, Text, printable

WIDTH = 80
_GAP = "  "
_NARROWEST_WRAPPED = 24


def render(document: Document) -> str:
    lines: list[str] = []
    for block in document:
        if lines and not getattr(block, "tight", False):
            lines.append("")
        lines += _lines(block)
    return "\n".join(line.rstrip() for line in lines)


def _lines(block: Block) -> list[str]:
    match block:
        case Heading():
            return _wrap(block.text)
        case Text():
            return _wrap(block.text, block.indent)
        case Math():
            return [" " * block.indent + printable(line) for line in block.plain.splitlines()]
        case Table():
            return _table(block)


def _wrap(text: str, indent: int = 0, width: int = WIDTH) -> list[str]:
    # "n = 100" stays on one line, and a long number stays whole so that it can be copied.
    tied = re.sub(r" ([=≤≥<>±]) ", "\xa0\\1\xa0", printable(text))
    lines = textwrap.wrap(tied, width - indent, break_long_words=False, break_on_hyphens=False)
    return [" " * indent + line.replace("\xa0", " ") for line in lines] or [""]


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return wide + sum(not unicodedata.combining(c) for c in text)


def _table(table: Table) -> list[str]:
    rows = [
        row if isinstance(row, str) else [printable(cell) for cell in table.padded(row)]
        for row in ([table.header] if table.header else []) + list(table.rows)
    ]
    cells = [row for row in rows if not isinstance(row, str)]
    widths = [max((_width(row[i]) for row in cells), default=0) for i in range(table.columns)]
    start = sum(widths[:-1]) + len(_GAP) * (table.columns - 1)
    room = max(WIDTH - start, _NARROWEST_WRAPPED)
    lines = []
    for row in rows:
        if isinstance(row, str):
            lines += _wrap(row, widths[0] + len(_GAP))
            continue
        last, *rest = _wrap(row[-1], width=room) if _width(row[-1]) > room else [row[-1]]
        padded = (
            " " * (width - _width(cell)) + cell
            if side == "r"
            else cell + " " * (width - _width(cell))
            for cell, width, side in zip([*row[:-1], last], widths, table.alignment, strict=True)
        )
        lines += [_GAP.join(padded), *(" " * start + line for line in rest)]
    return lines
