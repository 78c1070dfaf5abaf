"""Reads every row of a table into values, and accounts for each row that gives none.

numpy's parser reads a block of lines at once. A row in which it finds no finite number, and a
block that it cannot read, go one row at a time through `Collector._read_row`, where the rules are.
"""

import math
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mixbounds.reading import cells as rules
from mixbounds.reading.cells import MARK_NAMES, OTHER_MARK, exact_number, is_number, number, trimmed
from mixbounds.reading.choice import choose_mark
from mixbounds.reading.layout import Layout
from mixbounds.reading.records import LineFault, Request, Row, Table, counted, shown, where
from mixbounds.reading.separators import SPACES
from mixbounds.reading.text import Block
from verify.data.arrays import LARGEST, RULES, Rule

_SUMMARY_WORDS = "total sum mean average avg median std gesamt mittelwert moyenne итого 合计 合計"
_SUMMARY_FORMS = _SUMMARY_WORDS.replace(" ", "|") + r"|totals|totale|summe|suma|std\.? ?dev\.?"
_SUMMARY = re.compile(rf"(?i)(grand |sub-?)?({_SUMMARY_FORMS}):?")
_REMARKS = {
    "missing value": "Left out {}",
    "blank {unit}": "Passed over {} among the values",
    "comment line": "Passed over {}",
    "short row": "Took the last cells of {} as empty",
    "quoted row": "Read across the line break in {}",
    "value": "Removed thousands separators from {}",
    "row": "Kept {} labelled like a total or a mean",
}


@dataclass(frozen=True)
class Field:
    """A column of numbers: its decimal `mark`, and whether the other mark is known to group."""

    index: int
    mark: str
    groups: bool
    rule: Rule | None


class Collector:
    """Reads the `chosen` columns, and holds the lines on which anything but a value was met."""

    def __init__(self, table: Table, layout: Layout, request: Request, chosen: dict[int, str]):
        self.table, self.layout, self.request, self.chosen = table, layout, request, chosen
        self.by = [index for index, option in chosen.items() if option == "by"]
        rule_of = RULES | {"column": RULES["p_values"]} if request.p_values else RULES
        self.fields = [
            Field(index, *choose_mark(layout, index, table.separator, request), rule_of.get(option))
            for index, option in chosen.items()
            if option != "by"
        ]
        self.lines: dict[str, list[int]] = {noun: [] for noun in _REMARKS}
        self.summaries: list[str] = []
        self.last_row = self.last_value = 0
        self.next_line = layout.body[0].line

    def read(self, head: Iterable[Row]) -> dict[int, NDArray[Any]]:
        """Each column by its index, with nan for a missing number and None for a missing label."""
        parts, unit = [self._read(head), *map(self._read, self.table.rest)], self.table.unit
        last = self.summaries[-1] if self.lines["row"][-1:] == [self.last_value] else ""
        if self.summaries.count(last) == 1:
            cause = f" is labelled {shown(last)}, like a summary of the values above"
            fix = "delete it, or change its label if it is an observation"
            raise LineFault(self.last_value, cause, fix)
        for noun, sentence in _REMARKS.items():
            # Blank rows that end the file mean nothing.
            if lines := [n for n in self.lines[noun] if n < self.last_row or "blank" not in noun]:
                what = sentence.format(counted(len(lines), noun.format(unit=unit)))
                self.request.note(f"{what}, {where(unit, lines)}.")
        return dict(zip(self.chosen, map(np.concatenate, zip(*parts, strict=True)), strict=True))

    def _parse(self, block: Block) -> NDArray[Any] | None:
        """By numpy alone if it can, or else with a step in Python for each number, as NA needs."""
        if self.layout.width > 1 and _may_hold_summary(block.text):
            return None
        convert = {f.index: partial(rules.plain_number, f.mark) for f in self.fields}
        kept = dict.fromkeys(self.by, "O") | dict.fromkeys(convert, "f8")
        kinds = [kept.get(index, "U0") for index in range(self.layout.width)]
        records = block.parse(kinds, {}) if all(f.mark == "." for f in self.fields) else None
        return block.parse(kinds, convert) if records is None else records

    def _read(self, block: Iterable[Row]) -> list[NDArray[Any]]:
        """One block's part of each column. `pick` gives the cells of the rows at some places."""
        if isinstance(block, Block) and (records := self._parse(block)) is not None:
            values = np.array([records[f"f{field.index}"] for field in self.fields])
            lines, pick = np.arange(records.size) + block.first, block.pick
            labels: list[Any] = [records[f"f{index}"] for index in self.by]
        else:
            rows = list(block)
            values = np.full((len(self.fields), len(rows)), np.nan)
            lines, pick = np.array([n for n, _ in rows], int), lambda at: (rows[i][1] for i in at)
            labels = [[_cell(row.cells, index) for row in rows] for index in self.by]
        # The rules decide each row that has no usable value yet, and may find that it is no data.
        kept = (np.abs(values) <= LARGEST).all(axis=0)
        unread = np.flatnonzero(~kept).tolist()
        for place, line, cells in zip(unread, lines[unread].tolist(), pick(unread), strict=True):
            found = self._read_row(Row(line, cells))
            values[:, place], kept[place] = found or np.nan, bool(found)
        columns, gaps, first = list(values), np.isnan(values), self.fields[0]
        if long := np.flatnonzero(self.request.needs_digits(columns[0])).tolist():
            columns[0] = columns[0].astype(object)
            columns[0][long] = [exact_number(row[first.index], first.mark) for row in pick(long)]
        for field, column, own in zip(self.fields, columns, gaps, strict=True):
            if field.rule and (breach := field.rule.first_breach(column, own)) is not None:
                row = Row(int(lines[breach]), next(pick([breach])))
                raise self._fault(row, field, "cannot be used", field.rule.requirement)
        for texts in labels:
            columns.append(np.array([sys.intern(trimmed(text)) or None for text in texts], object))
        absent = gaps.any(axis=0)
        self.lines["missing value"] += lines[absent & kept].tolist()
        self.last_row = max([self.last_row, *lines[kept][-1:].tolist()])
        self.last_value = max([self.last_value, *lines[~absent][-1:].tolist()])
        return [column[kept] for column in columns] if unread else columns

    def _read_row(self, row: Row) -> list[float] | None:
        """Each field's value, or None if the row is not one of data."""
        line, cells = row
        if self.table.separator is None:  # a workbook leaves out its empty rows
            self.lines["blank {unit}"] += range(self.next_line, line)
            self.next_line = line + 1
        values = [rules.plain_number(f.mark, _cell(cells, f.index)) for f in self.fields]
        blank = math.isnan(values[0]) and rules.is_blank_row(self.table, cells)
        if blank or (math.isnan(values[0]) and rules.is_comment(cells, self.layout.width)):
            self.lines["blank {unit}" if blank else "comment line"].append(line)
            return None
        if remark := check_shape(self.table, self.layout, row):
            self.lines[remark].append(line)
        for place, field in enumerate(self.fields):
            if not abs(values[place]) <= LARGEST:
                values[place] = self._value(row, field)
        label = len(cells) > 1 and next(filter(_SUMMARY.fullmatch, map(str.strip, cells)), "")
        if label and not math.isnan(values[0]):
            self.summaries.append(label)
            self.lines["row"].append(line)
        return values

    def _value(self, row: Row, field: Field) -> float:
        if rules.is_missing(cell := _cell(row.cells, field.index)):
            return math.nan
        value, other = number(cell, field.mark), number(cell, OTHER_MARK[field.mark])
        this, that = MARK_NAMES[field.mark], MARK_NAMES[OTHER_MARK[field.mark]]
        if value is None and other is not None:
            fix = f"correct it, or give --decimal {that} if the whole column is written so"
            raise self._fault(row, field, f"is not a number with a decimal {this}", fix)
        if value is None or not math.isfinite(value):
            raise self._fault(row, field, "is not a finite number", rules.likely_fix(cell))
        if abs(value) > LARGEST:
            raise self._fault(row, field, "cannot be used", f"values must lie within ±{LARGEST:g}")
        if rules.is_grouped(cell, field.mark):
            if not field.groups and other not in (None, value):
                fix = f"correct it, or give --decimal {this} if the {that} separates thousands"
                raise self._fault(row, field, "may have a mistyped decimal mark", fix)
            self.lines["value"].append(row.line)
        return value

    def _fault(self, row: Row, field: Field, cause: str, fix: str) -> LineFault:
        letters, rest = "", field.index + 1
        while rest and self.table.separator is None:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        name = f" in cell {letters}{row.line}" if letters else ""
        return LineFault(row.line, f": {shown(row.cells[field.index])}{name} {cause}", fix)


def check_shape(table: Table, layout: Layout, row: Row) -> str | None:
    """A row of another width is read, with a remark, only where no cell can have moved sideways."""
    (line, cells), width, separator, remark = row, layout.width, table.separator, None
    if separator is not None and "\n" in "".join(cells):
        # A stray quote swallows the rows below it into one cell.
        for below in (below for cell in cells for below in cell.split("\n")[1:]):
            parts = below.split(separator.strip(" ") or None)
            if len(parts) == width and any(map(is_number, parts)):
                cause = ' opens a quote (") that takes in the rows below'
                raise LineFault(line, cause, "close or remove it")
        remark = "quoted row"
    padded = len(cells) > width and separator != "," and rules.is_blank(cells[width:])
    if separator is None or len(cells) == width or padded:
        return remark
    if layout.least_width <= len(cells) < width and separator != SPACES:
        return "short row"
    fix = "quote any cell that holds the separator"
    if len(cells) < width:
        fix = "write NA for a missing value, or delete the line if it is not data"
    cause = f", {shown(separator.join(cells))}, has {counted(len(cells), 'cell')}"
    raise LineFault(line, f"{cause} where the table has {width}", fix)


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _may_hold_summary(text: str) -> bool:
    text = text.lower()  # a letter is far quicker to look for than a word
    return any(all(map(text.__contains__, [*word, word])) for word in _SUMMARY_WORDS.split())
