"""Picks the columns to read and their decimal marks, or says why the file leaves that open."""

import re
from itertools import pairwise

from bounds.errors import InputError
from mixbounds.reading import cells as rules
from mixbounds.reading.cells import is_number, is_text, name_key, number, trimmed
from mixbounds.reading.layout import Layout
from mixbounds.reading.records import LineFault, Refusal, Request, listed, shown


def choose_columns(layout: Layout, request: Request) -> dict[int, str]:
    """The index of each column to read, with its option: "column", and then those beside it."""
    used = [i for i in range(layout.width) if layout.name(i) or any(layout.cells(i))]
    main = [] if request.column is None else [("column", request.column)]
    chosen: dict[int, str] = {}
    for option, name in (*main, *request.beside):
        if (index := _asked_column(layout, option, name, used)) in chosen:
            raise InputError(option, name, "names a column that another option has taken")
        chosen[index] = option
    reason = ""
    if request.column is None:
        if len(used) > 1 and (place := _place_of_row_names(layout, used)) is not None:
            request.note(f"Took column {used.pop(place) + 1} for row names.")
        free = [index for index in used if index not in chosen]
        reason = f", the only {'other ' if chosen else ''}one that starts with numbers"
        index = _only_numeric_column(layout, free, "counts" in chosen.values())
        chosen = {index: "column"} | chosen
    if len(used) > 1:
        request.note(f"Read column {_labels(layout, list(chosen)[:1])}{reason}.")
    return chosen


def check_first_row(layout: Layout, index: int, request: Request) -> None:
    """Refuse a header that may be a value, and a first value that may be a header."""
    asked = isinstance(request.column, str) and name_key(request.column)
    if layout.header and asked != name_key(layout.name(index)):
        _refuse_value_as_header(layout, layout.header.line, index)
    first = layout.body[0]
    settled = request.skip is not None and not layout.above
    if not settled and len(first.cells) == layout.width and _may_be_heading(layout, index):
        cause = f": {shown(trimmed(first.cells[index]))} may be a heading or the first value"
        fix = f"give --skip {first.line} for a heading, or --skip {first.line - 1} for a value"
        raise LineFault(first.line, cause, fix)


def _refuse_value_as_header(layout: Layout, line: int, index: int) -> None:
    """The name is a damaged value if it looks like one (O.5), or has NA or the like above it."""
    name = layout.name(index)
    cause = f": {shown(name)} is not a finite number"
    alone = not any(_holds_numbers(layout, i) for i in range(layout.width) if i != index)
    if alone and is_text(name) and rules.is_near_number(name):
        raise LineFault(line, cause, f"correct it, or give --skip {line} if it is a heading")
    for row in layout.above[-2:]:
        adjoins = row.line == line - 1 and len(row.cells) == layout.width
        if adjoins and rules.stands_for_value(row.cells[index]):
            fix = f"correct it, or give --skip {row.line} if it is the header"
            raise LineFault(line, f"{cause}, and comes after a row of data", fix)


def _may_be_heading(layout: Layout, index: int) -> bool:
    """Whether the column's first number is unlike those below it, or stands in a row of words."""
    value, *rest = map(trimmed, layout.cells(index))
    if not rest or not is_number(value):
        return False
    set_off = rules.is_set_off(layout.body)
    words = [i for i, cell in enumerate(layout.body[0].cells) if is_text(cell)]
    word_over_numbers = any(_holds_numbers(layout, i) for i in words)
    if layout.header:
        return word_over_numbers and set_off
    is_title = set_off and bool(words)
    return (
        word_over_numbers
        or is_title
        or _lone_year(value, rest)
        or _lone_whole(value, rest, set_off)
    )


def _lone_year(value: str, rest: list[str]) -> bool:
    years = (1000 <= (number(cell, ".") or number(cell, ",") or 0) <= 3000 for cell in rest)
    return bool(re.fullmatch(r"(19|20)\d\d", value)) and not any(years)


def _lone_whole(value: str, rest: list[str], set_off: bool) -> bool:
    """pandas heads a column that has no name with 0, and other programs number their columns."""
    like_a_name = (value == "0" and len(rest) >= 10) or (value.isdigit() and set_off)
    return like_a_name and not any(cell.lstrip("-").isdigit() for cell in rest)


def choose_mark(
    layout: Layout, index: int, separator: str | None, request: Request
) -> tuple[str, bool]:
    """The decimal mark, and whether the other mark is known to group thousands."""
    if request.decimal:
        return request.decimal, True
    cells = layout.cells(index)
    if mark := _proved_mark(cells):
        if mark == ",":
            request.note("Read the comma as the decimal mark.")
        grouped = (cell for cell in cells if rules.OTHER_MARK[mark] in cell)
        return mark, any(_proved_mark([cell]) == mark for cell in grouped)
    numbers = ((n, cell) for n, row in layout.body for cell in row[index:][:1] if is_number(cell))
    unclear = [(line, cell) for line, cell in numbers if number(cell, ".") != number(cell, ",")]
    if not unclear:
        return ".", False
    commas = [pair for pair in unclear if rules.is_grouped(pair[1], ".")]
    elsewhere = {_proved_mark(layout.cells(i)) for i in range(layout.width)} - {None}
    if len(commas) == len(unclear) and elsewhere == {","}:
        request.note("Read the comma as the decimal mark, as in the other columns.")
        return ",", False
    if not commas and "," not in elsewhere:
        if separator == ";" and not elsewhere:
            request.note(f"Read the point in {shown(unclear[0][1])} as the decimal mark.")
        return ".", False
    line, cell = (commas or unclear)[0]
    cause = f": the mark in {shown(cell)} may be decimal or separate thousands"
    raise LineFault(line, cause, "give --decimal comma or --decimal point")


def _proved_mark(cells: list[str]) -> str | None:
    """The mark that most cells need in order to be numbers: 1,25 needs the comma, 1,250 neither."""
    texts = (cell for cell in cells if not isinstance(cell, rules.Stored))
    votes = [(number(cell, ",") is not None) - (number(cell, ".") is not None) for cell in texts]
    return None if not any(votes) else "," if sum(votes) > 0 else "."


def _asked_column(layout: Layout, option: str, asked: str | int, used: list[int]) -> int:
    key = name_key(asked) if isinstance(asked, str) else ""
    named = [i for i in used if key and name_key(layout.name(i)) == key]
    named = [i for i in named if layout.name(i) == str(asked).strip()] or named
    written = re.fullmatch(r"(#?)([0-9]{1,9})", str(asked).strip())
    placed = [int(written[2]) - 1] if written and 1 <= int(written[2]) <= layout.width else []
    found = placed if placed and written and written[1] else sorted({*named, *placed})
    if len(found) == 1:
        return found[0]
    if found:
        places = listed(f"'#{i + 1}'" for i in found)
        raise InputError(option, asked, f"fits more than one column; give one of {places}")
    kind = "columns" if layout.header else "file has no header, and its columns"
    raise InputError(option, asked, f"no such column; the {kind} are {_labels(layout, used)}")


def _only_numeric_column(layout: Layout, used: list[int], frequencies: bool) -> int:
    """0, 1, 2, ... are taken for row numbers, unless the table is one of `frequencies`."""
    numeric = [index for index in used if _holds_numbers(layout, index, share=0.1)]
    numeric = used if len(used) == 1 else numeric
    if len(numeric) > 1:
        raise Refusal(f"has several numeric columns: {_labels(layout, numeric)}; give --column")
    if not numeric or (
        layout.width > 1 and not frequencies and _counts_rows(layout.cells(*numeric))
    ):
        cause = "has no column of plain numbers, row numbers apart"
        raise Refusal(f"{cause}; choose with --column: {_labels(layout, used)}")
    return numeric[0]


def _holds_numbers(layout: Layout, index: int, share: float = 0.5) -> bool:
    cells = [cell for cell in layout.cells(index) if not rules.is_missing(cell)]
    return sum(map(rules.is_numeric, cells)) > share * len(cells)


def _place_of_row_names(layout: Layout, used: list[int]) -> int | None:
    """R and pandas leave their column of row names without a name."""
    for place, index in enumerate(used):
        if layout.header and layout.name(index) in ("", "Unnamed: 0"):
            cells = layout.cells(index)
            if _counts_rows(cells) or (place == 0 and rules.are_row_names(cells)):
                return place
    return None


def _counts_rows(cells: list[str]) -> bool:
    numbers = [number(cell, ".") for cell in cells]
    steps = (a is not None and b == a + 1 for a, b in pairwise(numbers))
    return len(numbers) > 1 and numbers[0] in (0, 1) and all(steps)


def _labels(layout: Layout, indexes: list[int]) -> str:
    if not layout.header and not layout.body[0].line and len(indexes) == layout.width > 1:
        return f"1 to {layout.width}"  # of a matrix
    firsts = (shown(next(filter(trimmed, layout.cells(index)), "")) for index in indexes)
    return listed(
        f"{index + 1} {shown(name) if (name := layout.name(index)) else f'(starts with {first})'}"
        for index, first in zip(indexes, firsts, strict=True)
    )
