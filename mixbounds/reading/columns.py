"""Columns of numbers from a text file, a workbook, an npy file or standard input."""

import math
import re
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from bounds.errors import InputError, quoted
from mixbounds.reading import choice
from mixbounds.reading.arrays import read_array
from mixbounds.reading.cells import is_comment, is_missing, is_near_number, is_number, is_text
from mixbounds.reading.collecting import Collector, Field, check_shape
from mixbounds.reading.layout import Layout, find_layout
from mixbounds.reading.records import (
    Column,
    LineFault,
    Request,
    Row,
    Table,
    counted,
    is_label,
    shown,
)
from mixbounds.reading.source import open_source
from mixbounds.reading.text import text_table
from mixbounds.reading.workbook import workbook_table

_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_FORMATS: dict[str, Any] = {
    "text": ("a text file", text_table, ["sheet"]),
    "workbook": ("a workbook", workbook_table, ["encoding"]),
    "npy": ("an npy file", read_array, ["sheet", "encoding", "skip", "decimal"]),
}
_MISSING_CODES = (-9999, -999.9, -999, -99.9, -99, 999, 9999)
_LONGEST_NAME = 120
_NEAR_TOP = 100


def read_column(source: str | Path, **options: Any) -> Column:
    """Read a path, or standard input if `source` is "-", with the options of `Request`.

    What they leave open is worked out from the file and reported in `notes`, or refused.
    """
    skip, decimal = options.pop("skip", None), options.pop("decimal", None)
    if skip is not None and not re.fullmatch(r" *[0-9]{1,9} *", str(skip)):
        raise InputError("skip", skip, "must be a whole number of lines, from 0 to 999999999")
    if decimal is not None and decimal.strip().lower() not in _MARKS:
        raise InputError("decimal", decimal, "must be point or comma")
    mark, notes = decimal and _MARKS[decimal.strip().lower()], list[str]()
    request = Request(skip=skip and int(skip), decimal=mark, **options)
    try:
        with ExitStack() as stack:
            file, kind = open_source(source, stack)
            title, read, unused = _FORMATS[kind]
            for name in (name for name in unused if getattr(request, name)):
                raise InputError(name, None, f"does not apply to {title}; leave it out")
            found = read(file, request, notes)
            columns = _read_table(found, request, notes) if isinstance(found, Table) else found
            return _finished(columns, notes)
    except InputError as error:
        if error.name != "FILE":
            raise
        raise InputError("FILE", source, error.problem) from None
    except OSError as error:
        cause = (error.strerror or "input error").lower()
        problem = f"cannot be read ({cause}); check its permissions and that nothing has it locked"
        raise InputError("FILE", source, problem) from None


def _read_table(table: Table, request: Request, notes: list[str]) -> dict[str, Column]:
    """The columns, by option. A fault that skipping some notes would mend says how many."""
    if request.skip:
        notes.append(f"Skipped the first {counted(request.skip, table.unit)}, as asked.")
    try:
        return _read(table, request, notes)[1]
    except LineFault as fault:
        advised = "--skip" in fault.fix
        if advised and _start(table, fault.line, request):
            raise
        skips = _ends_of_notes(table, fault.line)[:_NEAR_TOP]
        if not (start := next(filter(None, (_start(table, n, request) for n in skips)), None)):
            raise
        advice = f"the table starts at {table.unit} {start}, give --skip {start - 1}"
        fix = f"if {advice}" if advised else f"{fault.fix} (if {advice})"
        raise LineFault(fault.line, fault.cause, fix) from None


def _ends_of_notes(table: Table, fault: int) -> list[int]:
    """From a fault near the top on, the lines after which the count of cells or words changes."""
    shapes = [
        (line - 1, len(cells), sum(is_text(cell) and not is_near_number(cell) for cell in cells))
        for line, cells in table.head
        if line >= fault - 1 and fault <= table.head[0].line + _NEAR_TOP
    ]
    return [row[0] for above, row in pairwise(shapes) if row[1] and row[1:] != above[1:]]


def _start(table: Table, skip: int, request: Request) -> int | None:
    """The first line of the table that is read without a fault after `skip` lines, if one is."""
    for column in [request.column] if request.column else [None, 1, 2]:
        with suppress(InputError):
            layout, _ = _read(table.after(skip), replace(request, column=column, skip=None), [])
            if len(layout.body) > 1:
                return (layout.header or layout.body[0]).line
    return None


def _read(table: Table, request: Request, notes: list[str]) -> tuple[Layout, dict[str, Column]]:
    layout, unit = find_layout(table, request), table.unit
    if layout.above:
        line, cells = layout.above[0]
        passed = f"Passed over {counted(len(layout.above), unit)} of notes above the values"
        notes.append(f"{passed}, from {unit} {line}: {shown(' '.join(cells))}.")
    line, cells = layout.body[0]
    head = [row for row in table.head if row.line >= line]
    if request.column is None and not request.beside and _is_one_row(table, layout):
        notes.append(f"Read the values across {unit} {line}, the only one with numbers.")
        end = max(place for place, cell in enumerate(cells, 1) if cell.strip())
        head = [Row(line, [cell or "NA"]) for cell in cells[:end]]
        layout = Layout(1, head)
    try:
        indexes = choice.choose_columns(layout, request, notes)
    except InputError:  # the columns may only seem wrong, because notes were taken for rows
        for row in (row for row in layout.body if not is_comment(row.cells, layout.width)):
            check_shape(table, layout, row)
        raise
    index = indexes["column"]
    choice.check_first_row(table, layout, index, request)
    if layout.header:
        named = f": {shown(layout.name(index))}" if layout.name(index) else ""
        notes.append(f"Took {unit} {layout.header.line} as the header{named}.")
    elif layout.width > 1:
        notes.append(f"Found no header; the values start at {unit} {line}.")
    if layout.units:
        units = shown(layout.units.cells[index])
        notes.append(f"Took {unit} {layout.units.line} as units: {units}.")
    fields = [
        Field(option, index, *choice.choose_mark(table, layout, index, request.decimal, notes))
        for option, index in indexes.items()
        if not is_label(option)
    ]
    by = [index for option, index in indexes.items() if is_label(option)]
    columns = Collector(table, layout, request, fields, by).read(head, notes)
    names = (name and quoted(name, _LONGEST_NAME) for name in map(layout.name, indexes.values()))
    found = zip(indexes, columns, names, strict=True)
    return layout, {option: Column(values, name or None) for option, values, name in found}


def _is_one_row(table: Table, layout: Layout) -> bool:
    cells = layout.body[0].cells
    if layout.header or len(layout.body) > 1 or sum(map(is_number, cells)) < 2:
        return False
    # Taking a block loses nothing: with more rows, the file is refused for its many columns.
    return all(is_number(cell) or is_missing(cell) for cell in cells) and not next(table.rest, None)


def _finished(columns: dict[str, Column], notes: list[str]) -> Column:
    """With notes on numbers that may not be observations. They stay: only the user can tell."""
    main = columns.pop("column")
    doubles = main.values.astype(float, copy=False)
    missing = int(np.count_nonzero(absent := np.isnan(doubles)))
    doubles = doubles[~absent] if missing else doubles
    if missing and not columns:
        main = replace(main, values=doubles if main.values.dtype == float else main.values[~absent])
    if not doubles.size:
        only = f", only {counted(missing, 'missing value')}" if missing else ""
        raise InputError("FILE", None, f"has no numbers in the column{only}")
    for code in sorted({doubles.min(), doubles.max()}.intersection(_MISSING_CODES)):
        if (others := doubles[doubles != code]).size and np.abs(others).max() < abs(code) / 2:
            notes.append(f"Kept {code:g} as a value; write NA if it stands for a missing one.")
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(doubles[:-1].sum())
    if doubles.size > 4 and total and math.isclose(total, doubles[-1], rel_tol=1e-9):
        notes.append("Kept the last value, though it is the sum of the rest; delete it if a total.")
    return replace(main, missing=missing, notes=tuple(dict.fromkeys(notes)), beside=columns)
