"""Reads every row of a table into values, and accounts for each row that gives none.

A batch of plain numbers is converted at once. Any other goes row by row, where the rules are.
"""

import math
import re
from array import array
from collections import Counter
from itertools import chain
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from mixbounds.reading.cells import (
    MARK_NAMES,
    MISSING,
    OTHER_MARK,
    is_grouped,
    is_near_number,
    is_number,
    likely_fix,
    number,
    trimmed,
)
from mixbounds.reading.choice import Notation
from mixbounds.reading.layout import Layout
from mixbounds.reading.records import Batch, Row, Table, counted, refusal, shown
from mixbounds.reading.rows import is_blank, is_blank_row, is_comment
from mixbounds.reading.separators import SPACES

_SUMMARY_WORDS = (
    "total", "sum", "mean", "average", "avg", "median", "std", "gesamt", "mittelwert", "moyenne",
    "итого", "合计", "合計",
)  # fmt: skip
_SUMMARY = re.compile(
    rf"(grand |sub-?)?({'|'.join(_SUMMARY_WORDS)}|totals|totale|summe|suma|std\.? ?dev\.?):?",
    re.IGNORECASE,
)
_REMARKS = {
    "missing": ("Left out {}", "missing value"),
    "blank": ("Passed over {} among the values", "blank {unit}"),
    "comment": ("Passed over {}", "comment line"),
    "short": ("Took the last cells of {} as empty", "short row"),
    "folded": ("Read across the line break in quotes in {}", "row"),
    "grouped": ("Removed thousands separators from {}", "value"),
    "summary": ("Kept {} labelled like a total or a mean", "row"),
}
_NEAR_TOP = 100


class Collector:
    """Holds the values read so far, and a tally of what else was met."""

    def __init__(self, table: Table, layout: Layout, index: int, notation: Notation) -> None:
        self.table, self.layout, self.index, self.notation = table, layout, index, notation
        self.values = array("d")
        self.counts: Counter[str] = Counter()
        self.first_lines: dict[str, int] = {}
        self.labels: Counter[str] = Counter()
        self.last_label: tuple[int, str] | None = None
        self.last_line = 0
        self.blanks = (0, 0)
        self.least_width = 1 + max(
            (it for it in range(layout.width) if any(map(is_number, layout.cells(it)))), default=0
        )

    def read(self, notes: list[str]) -> NDArray[np.float64]:
        start = self.layout.body[0].line
        for row in self.table.head.rows():
            if row.line >= start:
                self._add_row(row, self.table.head.folded)
        for batch in self.table.rest:
            if not self._add_plain(batch):
                for row in batch.rows():
                    self._add_row(row, batch.folded)
        unit = self.table.unit
        if self.last_label and self.labels[self.last_label[1]] == 1:
            line, label = self.last_label
            raise refusal(
                f"{unit} {line} is labelled {shown(label)}, like a summary of the values above; "
                "delete it, or change its label if it is an observation"
            )
        for kind, (sentence, noun) in _REMARKS.items():
            if count := self.counts[kind]:
                where = f"{'first ' if count > 1 else ''}at {unit} {self.first_lines[kind]}"
                notes.append(f"{sentence.format(counted(count, noun.format(unit=unit)))}, {where}.")
        return np.frombuffer(self.values, dtype=np.float64)

    def _add_plain(self, batch: Batch) -> bool:
        """Add the whole batch if each of its rows is full and has a plain or a missing value."""
        if batch.folded or set(map(len, batch.cells)) != {self.layout.width}:
            return False
        if self.layout.width > 1:
            text = " ".join(chain.from_iterable(batch.cells)).lower()
            if any(word in text for word in _SUMMARY_WORDS):
                return False
        cells = list(map(itemgetter(self.index), batch.cells))
        absent = []
        if not MISSING.isdisjoint(cells):
            absent = [place for place, cell in enumerate(cells) if cell in MISSING]
            rows = (batch.cells[place] for place in absent)
            if any(is_blank(row) or is_comment(row, 0) for row in rows):
                return False
            cells = [cell for cell in cells if cell not in MISSING]
        text = "\n".join(cells)
        if "_" in text or OTHER_MARK[self.notation.mark] in text:  # float() takes 1_0 for 10
            return False
        if self.notation.mark == ",":
            if ",\n" in text + "\n":
                return False
            cells = text.replace(",", ".").split("\n")
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return False
        if not np.isfinite(values).all():
            return False
        self.values.frombytes(values.tobytes())
        self._count_blanks()
        if absent:
            self._count("missing", batch.line + absent[0], len(absent))
        if cells:
            self.last_label = None
        return True

    def _add_row(self, row: Row, folded: bool) -> None:
        line, cells = row
        width = self.layout.width
        cell = cells[self.index] if self.index < len(cells) else ""
        value = self._quick_value(cell)
        if value is None:
            if is_blank_row(self.table, cells):
                self.blanks = (self.blanks[0] + 1, self.blanks[1] or line)
                return
            if is_comment(cells, width):
                self._count("comment", line)
                return
        if self.blanks[0]:
            self._count_blanks()
        if folded and any("\n" in it for it in cells):
            self._check_folded(row)
        if len(cells) != width:
            self._check_width(row)
        if value is None:
            if trimmed(cell) in MISSING:
                self._count("missing", line)
                return
            value = self._value(line, cell)
        self.values.append(value)
        if width > 1:
            self._note_label(row)

    def _quick_value(self, cell: str) -> float | None:
        if "_" in cell:
            return None
        if self.notation.mark == ",":
            if "." in cell or cell.endswith(","):
                return None
            cell = cell.replace(",", ".")
        try:
            value = float(cell)
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def _value(self, line: int, cell: str) -> float:
        mark = self.notation.mark
        other = OTHER_MARK[mark]
        value = number(cell, mark)
        where = f"{self.table.unit} {line}: {shown(cell)}"
        if value is None and number(cell, other) is not None:
            raise refusal(
                f"{where} is not a number with a decimal {MARK_NAMES[mark]}; correct it, "
                f"or give --decimal {MARK_NAMES[other]} if the whole column is written so"
            )
        if value is None or not math.isfinite(value):
            fix = likely_fix(cell) or "correct it, or write NA if it is missing"
            named = trimmed(cell) == self.layout.name(self.index)
            if len(self.values) < _NEAR_TOP and not (named or is_near_number(cell)):
                fix += f" (if the table starts there, give --skip {line - 1})"
            raise refusal(f"{where} is not a finite number; {fix}")
        if is_grouped(cell, mark):
            if not self.notation.groups and number(cell, other) not in (None, value):
                raise refusal(
                    f"{where} may have a mistyped decimal mark; correct it, or give "
                    f"--decimal {MARK_NAMES[mark]} if the {MARK_NAMES[other]} separates thousands"
                )
            self._count("grouped", line)
        return value

    def _check_width(self, row: Row) -> None:
        """A row of another width is read only where its cells cannot have moved sideways."""
        width, separator = self.layout.width, self.table.separator
        if separator is None:
            return
        if len(row.cells) > width and separator != "," and is_blank(row.cells[width:]):
            return
        if self.least_width <= len(row.cells) < width and separator != SPACES:
            self._count("short", row.line)
            return
        fix = "quote any cell that holds the separator"
        if len(row.cells) < width:
            fix = "write NA for a missing value, or delete the line if it is not data"
        if not self.values:
            fix += f" (if it is a title, give --skip {row.line})"
        raise refusal(
            f"line {row.line}, {shown(separator.join(row.cells))}, has "
            f"{counted(len(row.cells), 'cell')} where the table has {width}; {fix}"
        )

    def _check_folded(self, row: Row) -> None:
        """A stray quote swallows the rows below it into one cell."""
        separator = self.table.separator or SPACES
        for line in (line for cell in row.cells for line in cell.split("\n")[1:]):
            parts = line.split(None if separator == SPACES else separator)
            if len(parts) == self.layout.width and any(map(is_number, parts)):
                raise refusal(
                    f'line {row.line} opens a quote (") that takes in the rows below; '
                    "close or remove it"
                )
        self._count("folded", row.line)

    def _note_label(self, row: Row) -> None:
        self.last_label = None
        for cell in row.cells:
            if label := _SUMMARY.fullmatch(cell.strip()):
                self.last_label = (row.line, label[0])
                self.labels[label[0]] += 1
                self._count("summary", row.line)
                return

    def _count_blanks(self) -> None:
        """Blank rows count once a row follows them; those that end the file mean nothing."""
        if self.blanks[0]:
            self._count("blank", self.blanks[1], self.blanks[0])
            self.blanks = (0, 0)

    def _count(self, kind: str, line: int, times: int = 1) -> None:
        self.counts[kind] += times
        self.first_lines.setdefault(kind, line)
