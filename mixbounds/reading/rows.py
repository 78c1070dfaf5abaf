"""What one row is, where it is not data: blank, a comment, a rule or a title set apart."""

import re

from mixbounds.reading.cells import is_number, is_text, trimmed
from mixbounds.reading.records import Row, Table
from mixbounds.reading.separators import WHOLE_LINE

_RULE = re.compile(r"[-=_*+:~| ]{3,}|```\w*")


def is_blank(cells: list[str]) -> bool:
    return not any(map(trimmed, cells))


def is_blank_row(table: Table, cells: list[str]) -> bool:
    """A line that is only "" is no blank: it is how a one-column CSV file marks a missing value."""
    return is_blank(cells) and not (cells == [""] and table.separator == WHOLE_LINE)


def is_comment(cells: list[str], width: int) -> bool:
    """A code fence, or a line after "# " that is not a full row: #N/A and #12 are cells."""
    first = trimmed(cells[0]) if cells else ""
    full = len(cells) == width and any(map(is_number, cells))
    return first in ("#", "##") or (first.startswith(("# ", "## ", "```")) and not full)


def is_set_off(rows: list[Row]) -> bool:
    """Whether more lines part the first row from the second than the second from the third."""
    return len(rows) > 2 and rows[1].line - rows[0].line > rows[2].line - rows[1].line


def are_row_names(cells: list[str]) -> bool:
    """Labels or whole numbers, no two the same."""
    texts = [trimmed(cell) for cell in cells]
    return len(set(texts)) == len(texts) and all(it.isdecimal() or is_text(it) for it in texts)


def filled_cells(row: Row) -> list[str]:
    return [text for text in map(trimmed, row.cells) if text]


def is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(filled_cells(row))))
