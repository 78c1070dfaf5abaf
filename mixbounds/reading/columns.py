"""One column of numbers from a text file, a workbook, an npy file or standard input."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError
from mixbounds.reading.arrays import read_array
from mixbounds.reading.decoding import decoded
from mixbounds.reading.records import Column, Request, counted, refusal
from mixbounds.reading.source import format_of, opened
from mixbounds.reading.tables import read_table
from mixbounds.reading.text import text_table

__all__ = ["Column", "read_column"]

_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_FORMATS = {"text": "a text file", "xlsx": "a workbook", "npy": "an npy file"}
_MISSING_CODES = (-9999, -999.9, -999, -99.9, -99, 999, 9999)


def read_column(
    source: str | Path,
    *,
    column: str | int | None = None,
    skip: str | int | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Column:
    """Read one column of finite numbers from a path, or from standard input if `source` is "-".

    `column` and `sheet` are names, in any case, or numbers from 1. `skip` is a number of lines
    to leave unread, and `decimal` is "point" or "comma". What is not given is worked out from the
    file, and reported in the result's `notes`. A file that leaves it open raises `InputError`,
    as does every other failure.
    """
    request = Request(column, _line_count(skip), _decimal_mark(decimal))
    try:
        with opened(source) as file:
            result = _read(file, request, sheet, encoding)
        if not result.values.size:
            missing = f", only {counted(result.missing, 'missing value')}" if result.missing else ""
            raise refusal(f"has no numbers in the column{missing}")
    except InputError as error:
        if error.name != "FILE":
            raise
        raise InputError("FILE", source, error.problem) from None
    except OSError as error:
        cause = (error.strerror or "input error").lower()
        problem = f"cannot be read ({cause}); check its permissions and that nothing has it locked"
        raise InputError("FILE", source, problem) from None
    return replace(result, notes=result.notes + _doubts(result.values))


def _read(
    file: IO[bytes], request: Request, sheet: str | int | None, encoding: str | None
) -> Column:
    kind = format_of(file)
    for name, value, kinds in (
        ("sheet", sheet, ["xlsx"]),
        ("encoding", encoding, ["text"]),
        ("skip", request.skip or None, ["text", "xlsx"]),
        ("decimal", request.decimal, ["text", "xlsx"]),
    ):
        if value is not None and kind not in kinds:
            raise InputError(name, value, f"does not apply to {_FORMATS[kind]}; leave it out")
    if kind == "npy":
        return read_array(file, request.column)
    notes: list[str] = []
    if kind == "xlsx":
        from mixbounds.reading.workbook import workbook_table

        return read_table(workbook_table(file, sheet, request, notes), request, notes)
    with decoded(file, encoding, str(request.column or ""), notes) as text:
        return read_table(text_table(text, request, notes), request, notes)


def _line_count(skip: str | int | None) -> int | None:
    if skip is None:
        return None
    if (isinstance(skip, int) and skip > 10**9) or not re.fullmatch(r" *[0-9]{1,9} *", str(skip)):
        raise InputError("skip", skip, "must be a whole number of lines, from 0 to 999999999")
    return int(skip)


def _decimal_mark(decimal: str | None) -> str | None:
    if decimal is None:
        return None
    if (mark := _MARKS.get(str(decimal).strip().lower())) is None:
        raise InputError("decimal", decimal, "must be point or comma")
    return mark


def _doubts(values: NDArray[np.float64]) -> tuple[str, ...]:
    """Numbers that may not be observations. They stay: only the user can tell."""
    notes = []
    for extreme in {values.min(), values.max()}.intersection(_MISSING_CODES):
        others = values[values != extreme]
        if others.size and np.abs(others).max() < abs(extreme) / 2:
            notes.append(f"Kept {extreme:g} as a value; write NA if it stands for a missing one.")
    with np.errstate(over="ignore", invalid="ignore"):
        total = float(values[:-1].sum())
    if values.size > 4 and total and math.isclose(total, values[-1], rel_tol=1e-9):
        notes.append("Kept the last value, though it is the sum of the rest; delete it if a total.")
    return tuple(sorted(notes))
