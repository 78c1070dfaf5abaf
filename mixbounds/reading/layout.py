"""Finds the table in a file's first rows: its width, its header, and where its values start."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from mixbounds.reading import cells as rules
from mixbounds.reading.cells import filled_cells, is_near_number, is_number, is_text, trimmed
from mixbounds.reading.records import LineFault, Refusal, Request, Row, Table, shown
from mixbounds.reading.source import EMPTY, HEAD_ROWS

_UNIT = re.compile(
    r"[(\[].*[)\]]|\S*[/%°µμ²³]\S*|units?|[kcmnd]?(m|g|s|l|L|V|A|W|J|N|Pa|Hz|mol)"
    r"|K|C|h|min|sec|days?|years?|ppm|ppb|ft|in|lbs?|deg|USD|EUR|GBP|[$€£]"
)
_DASHES = frozenset({"-", "--", "–", "—", "−"})
_MOST_DETAILS = 100


@dataclass(frozen=True)
class Layout:
    """`body` is the rows of values among the first rows, and `above` the notes before them."""

    width: int
    body: list[Row]
    above: list[Row] = field(default_factory=list)
    header: Row | None = None
    units: Row | None = None

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.body if len(row.cells) == self.width]

    @cached_property
    def least_width(self) -> int:
        """Up to the last column that holds a number."""
        return 1 + max(i for i in range(self.width) if not i or any(map(is_number, self.cells(i))))

    def name(self, index: int) -> str:
        return " ".join(trimmed(self.header.cells[index]).split()) if self.header else ""


def find_layout(table: Table, request: Request) -> Layout:
    rows = [row for row in table.head if not rules.is_blank_row(table, row.cells)]
    data = [row for row in rows if any(map(is_number, row.cells))]
    data = [row for row in data if not rules.is_comment(row.cells, 0)] or data
    if not data:
        raise _no_numbers(table, rows)
    if _starts_with_title(rows, data):
        data = data[1:]
    # Of two widths that are as common, the later is the table's and the earlier a note's.
    width = Counter(len(row.cells) for row in reversed(data)).most_common(1)[0][0]
    data = [row for row in data if len(row.cells) == width]
    late = data[len(data) // 2 :]
    numeric = [i for i in range(width) if any(is_number(row.cells[i]) for row in late)]
    finder = _Finder(rows, width, numeric, late, request)
    layout = finder.layout(finder.past_details(rows.index(data[0])))
    for row in layout.above:
        if rules.is_only_numbers(text := " ".join(row.cells)):
            cause = f", {shown(text)}, holds numbers but does not fit the table below it"
            fix = f"correct it, or give --skip {row.line} if it is not data"
            raise LineFault(row.line, cause, fix)
    if table.separator == ",":
        _refuse_split_numbers(rows, layout)
    return layout


def _starts_with_title(rows: list[Row], data: list[Row]) -> bool:
    """Whether a first line with a number, such as "Survey of 2024", stands apart from the table."""
    if data[0] is not rows[0] or len(data) < 2 or not rules.is_set_off(rows):
        return False
    words = [i for i, cell in enumerate(data[0].cells) if is_text(cell) and cell[0].isalpha()]
    columns = ([cell for row in data[1:] for cell in row.cells[i : i + 1]] for i in words)
    numeric = (any(map(is_number, cells)) and not any(map(is_text, cells)) for cells in columns)
    return bool(words) and (all(map(is_text, rows[1].cells)) or any(numeric))


def _refuse_split_numbers(rows: list[Row], layout: Layout) -> None:
    """Decimal commas in a comma-separated file give every row more cells than the header."""
    above = [row for row in rows if row.line < layout.body[0].line]
    if not above or not 1 < len(above[-1].cells) < layout.width:
        return
    if layout.header is None and rules.is_set_off([above[-1], *layout.body[:2]]):
        return
    columns = [layout.cells(i) for i in range(layout.width)]
    # A first column of whole numbers may be R's row names, which have no name in the header.
    skipped = int(layout.header is not None and rules.are_row_names(columns[0]))
    for wholes, fractions in pairwise(columns[skipped:]):
        if all(map(str.isdecimal, fractions)) and all(w.lstrip("-").isdecimal() for w in wholes):
            line = above[-1].line
            raise Refusal(
                f"the rows have more cells than line {line} has names, as if decimal commas split "
                f"them; save with semicolons, or give --skip {line} if each cell is a column"
            )


def _no_numbers(table: Table, rows: list[Row]) -> Refusal:
    if not rows and len(table.head) < HEAD_ROWS:
        return Refusal(EMPTY)
    if next(table.rest, None):
        cause = f"has no numbers in its first {len(table.head):,} {table.unit}s"
        return Refusal(f"{cause}; give --skip if the values start further down")
    if len(rows) == 1 and not re.search(r"\d", text := " ".join(rows[0].cells)):
        return Refusal(f"has no values under {shown(text)}; check that the data were saved")
    line, cells = rows[-1] if rows else Row(1, [])
    cause = f"has no numbers: {table.unit} {line} is {shown(' '.join(cells))}"
    return Refusal(f"{cause}; each value must be a plain number, such as -1.25")


@dataclass(frozen=True)
class _Finder:
    """`numeric` lists the columns that hold numbers in `sample`, rows well inside the table."""

    rows: list[Row]
    width: int
    numeric: list[int]
    sample: list[Row]
    request: Request

    def past_details(self, start: int) -> int:
        """Step over lines such as "Rows:,100", which hold a number but have a header below."""
        roomy = all(len(filled_cells(row)) > 2 for row in self.sample)
        for place, row in enumerate(self.rows[start : start + _MOST_DETAILS], start):
            filled = filled_cells(row)
            if any(map(is_number, filled)):
                named = is_text(filled[0]) and (roomy or filled[0].endswith(":"))
                if len(filled) > 2 or not named:
                    break
            elif self._is_full_header(row) and (len(filled) > 2 or not roomy):
                below = range(place + 1, len(self.rows))
                return next((i for i in below if any(map(is_number, self.rows[i].cells))), start)
        return start

    def layout(self, start: int) -> Layout:
        """The header and any units are the last rows of words above the numbers at `start`."""
        if self._names_itself(self.rows[start]) and start + 1 < len(self.rows):
            return Layout(self.width, self.rows[start + 1 :], self.rows[:start], self.rows[start])
        start = self._with_incomplete_rows(start)
        wordy = [row for row in self.rows[:start] if filled_cells(row) and not rules.is_rule(row)]
        header = self._as_header(wordy[-1]) if wordy else None
        upper = self._as_header(wordy[-2]) if header and len(wordy) > 1 else None
        units = None
        if header and upper and upper.line + 1 == header.line and not self._is_asked(header):
            if self._is_units(header):
                header, units = upper, header
            elif self._is_asked(upper) or self._is_bad_row(header, upper):
                # The lower row is data, so its text will be reported as a bad cell.
                header, start = upper, self.rows.index(wordy[-1])
        taken = {row.line for row in (header, units) if row}
        above = [row for row in self.rows[:start] if row.line not in taken and filled_cells(row)]
        return Layout(self.width, self.rows[start:], above, header, units)

    def _with_incomplete_rows(self, start: int) -> int:
        """Move the start up over rows of data whose values are missing or out of place."""
        sure = start
        while start:
            row = self.rows[start - 1]
            values = [row.cells[i] for i in self.numeric if i < len(row.cells)]
            if rules.is_rule(row) or rules.is_comment(row.cells, self.width):
                break
            if any(map(is_number, row.cells)):
                if rules.is_set_off(self.rows[start - 1 : start + 2]):
                    break
                sure = start - 1
            elif len(row.cells) != self.width or not all(map(rules.is_missing, values)):
                return start if self._as_header(row) else sure
            elif any(map(trimmed, values)) or self.width == 1:
                sure = start - 1
            start -= 1
        return start if start and rules.is_rule(self.rows[start - 1]) else sure

    def _as_header(self, row: Row) -> Row | None:
        """The row with one name for each column, if it can be a header."""
        cells = list(row.cells)
        if cells[0] == "#" and len(cells) > self.width:
            del cells[0]
        cells[0] = cells[0].removeprefix("# ")
        while len(cells) > self.width and not trimmed(cells[-1]):
            cells.pop()
        if rules.is_blank([cell for row in self.sample for cell in row.cells[len(cells) :]]):
            cells += [""] * (self.width - len(cells))
        elif len(cells) == self.width - 1 and self._starts_with_row_names():
            cells.insert(0, "")
        if len(cells) != self.width or not any(is_text(cells[i]) for i in self.numeric):
            return None
        return Row(row.line, cells)

    def _starts_with_row_names(self) -> bool:
        firsts = [trimmed(row.cells[0]) for row in self.sample]
        numbers = [float(first) for first in firsts if first.isdecimal()]
        rising = all(before < after for before, after in pairwise(numbers))
        return not any(firsts) or (rules.are_row_names(firsts) and rising)

    def _is_full_header(self, row: Row) -> bool:
        header = self._as_header(row)
        if header is None or trimmed(header.cells[0]).endswith(":"):
            return False
        names = [header.cells[i] for i in self.numeric if i or self.width == 1]
        return all(is_text(name) and not is_near_number(name) for name in names)

    def _is_units(self, row: Row) -> bool:
        values = [trimmed(row.cells[i]) for i in self.numeric]
        # A dash stands for "no unit", but beside a label it may be a value.
        if _DASHES.issuperset(filled_cells(row)):
            return True
        damaged = any(value not in _DASHES and is_near_number(value) for value in values)
        return not damaged and any(map(_UNIT.fullmatch, values))

    def _is_bad_row(self, lower: Row, upper: Row) -> bool:
        """Whether two rows of text are a header and a row of data, not a title and a header."""
        names = filled_cells(upper)
        enough = len(set(names)) == len(names) >= max(2, len(filled_cells(lower)))
        written = next(row.cells for row in self.rows if row.line == upper.line)
        return enough and self._is_full_header(upper) and not rules.is_comment(written, 0)

    def _is_asked(self, row: Row) -> bool:
        asked = self.request.column
        return isinstance(asked, str) and rules.name_key(asked) in map(rules.name_key, row.cells)

    def _names_itself(self, row: Row) -> bool:
        """Whether the first row with a number is a header all the same: 2019,2020, or ,0,1."""
        if any(self._is_asked(above) for above in self.rows[: self.rows.index(row)]):
            return False
        asked = str(self.request.column)
        if self._is_asked(row) and not (asked.isdecimal() and float(asked) <= self.width):
            return True
        numbered = self.width > 1 and row.cells == ["", *map(str, range(self.width - 1))]
        return numbered and rules.are_row_names([later.cells[0] for later in self.sample])
