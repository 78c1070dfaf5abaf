"""Plain text for a terminal of 80 columns."""

import os
import re
import unicodedata
from typing import TextIO

from mixbounds.render.blocks import Block, Document, Figure, Fold, Heading, Link, Math, Table, Text
from mixbounds.render.marks import mark, printable, resolve, stretches, unmarked
from mixbounds.render.mathematics import with_subscripts

WIDTH = 80
_GAP = "  "
_NARROWEST_WRAPPED = 24
_LONGEST_UNBROKEN = 30
_STYLES = {"holds": "32", "fails": "1;31", "undecided": "33", "strong": "1"}


def render(document: Document, *, colour: bool = False) -> str:
    page = "".join(
        f"\x1b[{_STYLES[kind]}m{words}\x1b[0m" if colour and kind else words
        for kind, words in stretches("\n".join(_document(document)))
    )
    return "\n".join(line.rstrip() for line in page.split("\n"))


def takes_colour(stream: TextIO) -> bool:
    """Whether the stream is a terminal, and its user has not asked for none."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _document(document: Document) -> list[str]:
    lines: list[str] = []
    for block in document:
        more = _lines(block)
        if lines and more and not getattr(block, "tight", False):
            lines.append("")
        lines += more
    return lines


def _stretch(kind: str, text: str) -> str:
    """A formula is written as it will be shown. The marks for colour stay until the end."""
    if kind != "formula":
        return mark(kind, text) if kind in _STYLES else text
    shown = with_subscripts(text)
    return shown.replace(" ", "\xa0") if len(shown) <= _LONGEST_UNBROKEN else shown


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
        case Fold():
            return _document(block.blocks) if block.open else _wrap(block.summary)
        case Figure():
            return []
        case Link():
            return _wrap(f"{block.text}: {block.path}")


def _wrap(text: str, indent: int = 0, width: int = WIDTH) -> list[str]:
    # "n = 100" stays on one line, and a long number stays whole so that it can be copied.
    tied = re.sub(r" ([=≤≥<>±]) ", "\xa0\\1\xa0", resolve(text, _stretch))
    lines = [""]
    for gap, word in re.findall(r"( *)([^ ]+)", tied):
        if lines[-1] and _width(lines[-1] + gap + word) > width - indent:
            lines.append(word)
        else:
            lines[-1] += gap + word
    return [" " * indent + line.replace("\xa0", " ") for line in lines]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    text = unmarked(text)
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
    return wide + sum(not unicodedata.combining(c) for c in text)


def _table(table: Table) -> list[str]:
    rows = [
        row if isinstance(row, str) else [resolve(cell, _stretch) for cell in table.padded(row)]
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
        padded = map(_aligned, [*row[:-1], last], widths, table.alignment)
        lines += [_GAP.join(padded).replace("\xa0", " "), *(" " * start + line for line in rest)]
    return lines


def _aligned(cell: str, width: int, side: str) -> str:
    spaces = " " * (width - _width(cell))
    return spaces + cell if side == "r" else cell + spaces
