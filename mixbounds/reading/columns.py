"""Columns of numbers from a text file, a workbook, an npy file or standard input."""

import math
import re
import warnings
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError, quoted
from mixbounds.reading.cells import is_comment, is_missing, is_near_number, is_number, is_text
from mixbounds.reading.choice import check_first_row, choose_columns
from mixbounds.reading.collecting import Collector, check_shape
from mixbounds.reading.layout import Layout, find_layout
from mixbounds.reading.records import LineFault, Refusal, Request, Row, Table, counted, shown, where
from mixbounds.reading.source import NPY, TEXT, WORKBOOK, load_array, open_source
from mixbounds.reading.text import text_table
from mixbounds.reading.workbook import workbook_table

_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_UNUSED = {TEXT: ["sheet"], WORKBOOK: ["encoding"], NPY: ["sheet", "encoding", "skip", "decimal"]}
_MISSING_CODES = (-9999, -999.9, -999, -99.9, -99, 999, 9999)
_LONGEST_NAME = 120
_NEAR_TOP = 100
_MOST_COLUMNS = 100_000

Found = dict[int, NDArray[Any]]
"""The columns that were asked for, in that order, by their index in the table."""


class _NamedArray(np.ndarray):
    """With a name as a pandas Series has it, since a name can tell what the values are."""

    name: str | None


@dataclass(frozen=True)
class Column:
    """`values` has one for each row of data: a number, or nan where it is missing.

    `beside` has the other columns as `mixture_test` takes them, and `names` each option's heading.
    """

    values: NDArray[Any]
    beside: dict[str, Any]
    names: dict[str, str]
    notes: tuple[str, ...]


def read_column(
    source: str | Path, skip: object = None, decimal: str | None = None, **options: Any
) -> Column:
    """Read a path, or standard input if `source` is "-", with the options of `Request`.

    What they leave open is worked out from the file and reported in `notes`, or refused.
    """
    if skip is not None and not re.fullmatch(r" *[0-9]{1,9} *", str(skip)):
        raise InputError("skip", skip, "must be a whole number of lines, from 0 to 999999999")
    mark = _MARKS.get(str(decimal).strip().lower())
    if decimal is not None and not mark:
        raise InputError("decimal", decimal, "must be point or comma")
    request = Request(skip=None if skip is None else int(str(skip)), decimal=mark, **options)
    try:
        with ExitStack() as stack:
            layout, found = _read_file(*open_source(source, stack), request)
        return _finished(layout, found, request)
    except Refusal as error:
        problem = str(error)
    except OSError as error:
        cause = (error.strerror or "input error").lower()
        problem = f"cannot be read ({cause}); check its permissions and that nothing has it locked"
    raise InputError("FILE", source, problem)


def _read_file(file: IO[bytes], kind: str, request: Request) -> tuple[Layout, Found]:
    for option in _UNUSED[kind]:
        if getattr(request, option):
            raise InputError(option, None, f"does not apply to {kind}; leave it out")
    if kind == NPY:
        return _read_array(file, request)
    table = text_table(file, request) if kind == TEXT else workbook_table(file, request)
    if request.skip:
        request.note(f"Skipped the first {counted(request.skip, table.unit)}, as asked.")
    try:
        return _read_table(table, request)
    except LineFault as fault:
        line, cause, fix = fault.args
    raise Refusal(f"{table.unit} {line}{cause}; {_with_skip(fix, table, line, request)}")


def _read_array(file: IO[bytes], request: Request) -> tuple[Layout, Found]:
    """The columns keep their type, and `mixture_test` checks them as it does any array."""
    with warnings.catch_warnings(action="ignore"):  # numpy warns of an odd header
        array = load_array(file)
    names = array.dtype.names or ()
    array = np.atleast_1d(array if request.column or request.beside else array.squeeze())
    nested = any(array.dtype[name].shape for name in names)
    if nested or array.ndim > (1 if names else 2) or array[:1].size > _MOST_COLUMNS:
        raise Refusal(f"holds an array of shape {quoted(array.shape)}; save one column of it")
    if not array.size:
        raise Refusal("has no numbers; check that the data were saved")
    columns = [array[name] for name in names] or list(array.reshape(len(array), -1).T)
    first = [str(column[0]) if column.dtype.kind in "iuf" else "text" for column in columns]
    layout = Layout(len(columns), [Row(0, first)], header=Row(0, list(names)) if names else None)
    chosen = choose_columns(layout, request)
    numbers = [columns[index] for index, option in chosen.items() if option != "by"]
    if other := [column.dtype.name for column in numbers if column.dtype.kind not in "iuf"]:
        raise Refusal(f"holds {quoted(other[0])} values; save real numbers")
    if absent := np.flatnonzero(np.isnan(numbers).any(axis=0)).tolist():
        request.note(f"Left out {counted(len(absent), 'missing value')}, {where('index', absent)}.")
    return layout, {index: columns[index] for index in chosen}


def _with_skip(fix: str, table: Table, fault: int, request: Request) -> str:
    """The remedy for line `fault`, which says how many lines to skip if that would mend it."""
    advised = "--skip" in fix
    if advised and _start(table, fault, request):
        return fix
    for skip in _ends_of_notes(table, fault)[:_NEAR_TOP]:
        if start := _start(table, skip, request):
            advice = f"if the table starts at {table.unit} {start}, give --skip {start - 1}"
            return advice if advised else f"{fix} ({advice})"
    return fix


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
        with suppress(Refusal, InputError):
            trial = replace(request, column=column, skip=None, notes=[])
            layout, _ = _read_table(table.after(skip), trial)
            if len(layout.body) > 1:
                return (layout.header or layout.body[0]).line
    return None


def _read_table(table: Table, request: Request) -> tuple[Layout, Found]:
    layout, unit = find_layout(table, request), table.unit
    if layout.above:
        line, cells = layout.above[0]
        passed = f"Passed over {counted(len(layout.above), unit)} of notes above the values"
        request.note(f"{passed}, from {unit} {line}: {shown(' '.join(cells))}.")
    line, cells = layout.body[0]
    head = [row for row in table.head if row.line >= line]
    if request.column is None and not request.beside and _is_one_row(table, layout):
        request.note(f"Read the values across {unit} {line}, the only one with numbers.")
        end = max(place for place, cell in enumerate(cells, 1) if cell.strip())
        head = [Row(line, [cell or "NA"]) for cell in cells[:end]]
        layout = Layout(1, head)
    try:
        chosen = choose_columns(layout, request)
    except (Refusal, InputError):  # they may only seem wrong, because notes were taken for rows
        for row in (row for row in layout.body if not is_comment(row.cells, layout.width)):
            check_shape(table, layout, row)
        raise
    index = next(iter(chosen))
    check_first_row(layout, index, request)
    if layout.header:
        named = f": {shown(layout.name(index))}" if layout.name(index) else ""
        request.note(f"Took {unit} {layout.header.line} as the header{named}.")
    elif layout.width > 1:
        request.note(f"Found no header; the values start at {unit} {line}.")
    if layout.units:
        units = shown(layout.units.cells[index])
        request.note(f"Took {unit} {layout.units.line} as units: {units}.")
    return layout, Collector(table, layout, request, chosen).read(head)


def _is_one_row(table: Table, layout: Layout) -> bool:
    cells = layout.body[0].cells
    if layout.header or len(layout.body) > 1 or sum(map(is_number, cells)) < 2:
        return False
    # Taking a block loses nothing: with more rows, the file is refused for its many columns.
    return all(is_number(cell) or is_missing(cell) for cell in cells) and not next(table.rest, None)


def _finished(layout: Layout, found: Found, request: Request) -> Column:
    (index, values), *others = found.items()
    with np.errstate(over="ignore", invalid="ignore"):
        _note_doubtful_values(values.astype(float, copy=False), request)
    names = {"column": quoted(name, _LONGEST_NAME)} if (name := layout.name(index)) else {}
    beside: dict[str, Any] = {}
    for (option, asked), (index, column) in zip(request.beside, others, strict=True):
        name = quoted(layout.name(index) or asked, _LONGEST_NAME)
        names[option] = f"{names[option]}, {name}" if option in names else name
        beside[option] = [*beside.get("by", []), column] if option == "by" else column
    named = values.view(_NamedArray)
    named.name = names.get("column")
    return Column(named, beside, names, tuple(request.notes))


def _note_doubtful_values(column: NDArray[np.float64], request: Request) -> None:
    """Numbers that may not be observations. They stay: only the user can tell."""
    absent = np.isnan(column)
    if absent.all():
        only = f", only {counted(column.size, 'missing value')}" if column.size else ""
        raise Refusal(f"has no numbers in the column{only}")
    doubles = column[~absent] if absent.any() else column
    for code in sorted({doubles.min(), doubles.max()}.intersection(_MISSING_CODES)):
        if (others := doubles[doubles != code]).size and np.abs(others).max() < abs(code) / 2:
            request.note(f"Kept {code:g} as a value; write NA if it stands for a missing one.")
    total = float(doubles[:-1].sum())
    if doubles.size > 4 and total and math.isclose(total, doubles[-1], rel_tol=1e-9):
        request.note("Kept the last value, though it is the sum of the rest; delete it if a total.")
