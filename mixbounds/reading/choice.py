"""Picks the column to read and its decimal mark, or says why the file leaves that open."""

import re
from dataclasses import dataclass
from itertools import pairwise

from bounds.errors import InputError
from mixbounds.reading.cells import (
    OTHER_MARK,
    Stored,
    is_grouped,
    is_missing,
    is_near_number,
    is_number,
    is_numeric,
    is_text,
    name_key,
    number,
    stands_for_value,
    trimmed,
)
from mixbounds.reading.layout import Layout
from mixbounds.reading.records import Request, Table, listed, refusal, shown
from mixbounds.reading.rows import are_row_names, is_set_off

_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True)
class Notation:
    """The decimal `mark`, and whether the other mark is known to group thousands."""

    mark: str
    groups: bool


def choose_column(layout: Layout, asked: str | int | None, notes: list[str]) -> int:
    used = [it for it in range(layout.width) if layout.name(it) or any(layout.cells(it))]
    if asked is not None:
        index = _asked_column(layout, asked, used)
    else:
        if len(used) > 1 and (place := _place_of_row_names(layout, used)) is not None:
            notes.append(f"Took column {used.pop(place) + 1} for row names.")
        index = _only_numeric_column(layout, used)
    if len(used) > 1:
        reason = "" if asked is not None else ", the only one that starts with numbers"
        notes.append(f"Read column {_label(layout, index)}{reason}.")
    return index


def check_first_row(table: Table, layout: Layout, index: int, request: Request) -> None:
    """Refuse a header that may be a value, and a first value that may be a header."""
    if layout.header:
        name, line = layout.name(index), layout.header.line
        asked = isinstance(request.column, str) and name_key(request.column) == name_key(name)
        others = [it for it in range(layout.width) if it != index and _holds_numbers(layout, it)]
        if is_text(name) and is_near_number(name) and not asked and not others:
            raise refusal(
                f"{table.unit} {line}: {shown(name)} is not a finite number; correct it, "
                f"or give --skip {line} if it is a heading"
            )
        for row in layout.above[-2:]:
            beside = row.line == line - 1 and len(row.cells) == layout.width
            if beside and stands_for_value(row.cells[index]) and not asked:
                raise refusal(
                    f"{table.unit} {line}: {shown(name)} is not a finite number, and comes after "
                    f"a row of data; correct it, or give --skip {row.line} if it is the header"
                )
        return
    first = layout.body[0]
    if request.skip is not None or len(first.cells) != layout.width:
        return
    value, *rest = map(trimmed, layout.cells(index))
    odd_year = _YEAR.fullmatch(value) and not any(
        1000 <= (number(it, ".") or number(it, ",") or 0) <= 3000 for it in rest
    )
    # pandas heads a column that has no name with 0.
    odd_zero = value == "0" and len(rest) >= 10 and not any(it.lstrip("-").isdigit() for it in rest)
    mixed = any(is_text(cell) and _holds_numbers(layout, it) for it, cell in enumerate(first.cells))
    titled = is_set_off(layout.body) and any(map(is_text, first.cells))
    if rest and is_number(value) and (odd_year or odd_zero or mixed or titled):
        raise refusal(
            f"{table.unit} {first.line}: {shown(value)} may be a heading or the first "
            f"value; give --skip {first.line} for a heading, or --skip {first.line - 1} for a value"
        )


def choose_notation(
    table: Table, layout: Layout, index: int, decimal: str | None, notes: list[str]
) -> Notation:
    if decimal:
        return Notation(decimal, groups=True)
    cells = layout.cells(index)
    if mark := _proved_mark(cells):
        if mark == ",":
            notes.append("Read the comma as the decimal mark.")
        groups = any(OTHER_MARK[mark] in cell and _proved_mark([cell]) == mark for cell in cells)
        return Notation(mark, groups)
    unclear = [
        (row.line, cell)
        for row in layout.body
        for cell in row.cells[index : index + 1]
        if is_number(cell) and number(cell, ".") != number(cell, ",")
    ]
    if not unclear:
        return Notation(".", groups=False)
    commas = [it for it in unclear if is_grouped(it[1], ".")]
    elsewhere = {_proved_mark(layout.cells(it)) for it in range(layout.width)} - {None}
    if len(commas) == len(unclear) and elsewhere == {","}:
        notes.append("Read the comma as the decimal mark, as in the other columns.")
        return Notation(",", groups=False)
    if not commas and "," not in elsewhere:
        if table.separator == ";" and not elsewhere:
            notes.append(f"Read the point in {shown(unclear[0][1])} as the decimal mark.")
        return Notation(".", groups=False)
    line, cell = (commas or unclear)[0]
    raise refusal(
        f"{table.unit} {line}: the mark in {shown(cell)} may be decimal or separate thousands; "
        "give --decimal comma or --decimal point"
    )


def _proved_mark(cells: list[str]) -> str | None:
    """The mark that most cells need in order to be numbers: 1,25 needs the comma, 1,250 neither."""
    votes = [
        (number(cell, ",") is not None) - (number(cell, ".") is not None)
        for cell in cells
        if not isinstance(cell, Stored)
    ]
    return None if not any(votes) else "," if sum(votes) > 0 else "."


def _asked_column(layout: Layout, asked: str | int, used: list[int]) -> int:
    named = [it for it in used if isinstance(asked, str) and _is_named(layout, it, asked)]
    exact = [it for it in named if layout.name(it) == str(asked).strip()]
    named = exact or named
    written = re.fullmatch(r"(#?)([0-9]{1,9})", str(asked).strip())
    placed = [int(written[2]) - 1] if written and 1 <= int(written[2]) <= layout.width else []
    found = placed if placed and written and written[1] else sorted({*named, *placed})
    if len(found) == 1:
        return found[0]
    if found:
        places = listed(f"'#{it + 1}'" for it in found)
        raise InputError("column", asked, f"fits more than one column; give one of {places}")
    columns = listed(_label(layout, it) for it in used)
    kind = "columns" if layout.header else "file has no header, and its columns"
    raise InputError("column", asked, f"no such column; the {kind} are {columns}")


def _is_named(layout: Layout, index: int, name: str) -> bool:
    return bool(layout.name(index)) and name_key(layout.name(index)) == name_key(name)


def _only_numeric_column(layout: Layout, used: list[int]) -> int:
    if layout.width == 1 or (len(used) == 1 and not _counts_rows(layout.cells(used[0]))):
        return used[0]
    numeric = [it for it in used if _holds_numbers(layout, it, share=0.1)]
    if len(numeric) > 1:
        columns = listed(_label(layout, it) for it in numeric)
        raise refusal(f"has several numeric columns: {columns}; choose one with --column")
    if not numeric or _counts_rows(layout.cells(numeric[0])):
        columns = listed(_label(layout, it) for it in used)
        raise refusal(
            f"has no column of plain numbers, row numbers apart; choose with --column: {columns}"
        )
    return numeric[0]


def _holds_numbers(layout: Layout, index: int, share: float = 0.5) -> bool:
    cells = [cell for cell in layout.cells(index) if not is_missing(cell)]
    return sum(map(is_numeric, cells)) > share * len(cells)


def _place_of_row_names(layout: Layout, used: list[int]) -> int | None:
    """R and pandas leave their column of row names without a name."""
    for place, index in enumerate(used):
        if layout.header and layout.name(index) in ("", "Unnamed: 0"):
            cells = layout.cells(index)
            if _counts_rows(cells) or (place == 0 and are_row_names(cells)):
                return place
    return None


def _counts_rows(cells: list[str]) -> bool:
    numbers = [number(cell, ".") for cell in cells]
    steps = (a is not None and b == a + 1 for a, b in pairwise(numbers))
    return len(numbers) > 1 and numbers[0] in (0, 1) and all(steps)


def _label(layout: Layout, index: int) -> str:
    if name := layout.name(index):
        return f"{index + 1} {shown(name)}"
    first = next((cell for cell in layout.cells(index) if trimmed(cell)), "")
    return f"{index + 1} (starts with {shown(first)})"
