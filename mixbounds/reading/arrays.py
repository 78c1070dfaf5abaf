"""Reads a NumPy .npy file. Pickled objects are refused, since loading them can run code."""

import math
import re
import tokenize
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from bounds.errors import InputError, quoted
from mixbounds.reading.cells import name_key
from mixbounds.reading.records import Column, counted, listed, refusal, shown
from mixbounds.reading.source import check_rows

_DAMAGED = "is a damaged or incomplete npy file; save it again with numpy.save"


def read_array(file: IO[bytes], column: str | int | None) -> Column:
    notes: list[str] = []
    array, name = _one_column(_load(file), column, notes)
    if array.dtype.kind not in "iuf":
        raise refusal(f"holds {quoted(array.dtype.name)} values; save real numbers")
    if array.dtype.kind in "iu" and array.size and max(int(array.max()), -int(array.min())) > 2**53:
        notes.append("Rounded integers beyond 2^53 to 16 digits.")
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.ascontiguousarray(array, dtype=np.float64)
    if (infinite := np.isinf(values)).any():
        raise refusal(
            f"the value at index {infinite.argmax()} is not a finite number; "
            "correct it, or make it NaN if it is missing"
        )
    absent = np.isnan(values)
    if missing := int(absent.sum()):
        where = f"{'first ' if missing > 1 else ''}at index {absent.argmax()}"
        notes.append(f"Left out {counted(missing, 'missing value')}, {where}.")
        values = values[~absent]
    return Column(values, name, missing, tuple(notes))


def _load(file: IO[bytes]) -> NDArray[Any]:
    try:
        first_version = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = header(file)
        if dtype.hasobject:
            raise refusal("holds Python objects, which are unsafe to load; save an array of floats")
        # The header is checked first because NumPy allocates whatever size it claims.
        check_rows(max(shape, default=0), "values in a column")
        if math.prod(shape) * dtype.itemsize > -file.tell() + file.seek(0, 2):
            raise refusal(_DAMAGED)
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)
    except InputError:
        raise
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError):
        raise refusal(_DAMAGED) from None


def _one_column(
    array: NDArray[Any], asked: str | int | None, notes: list[str]
) -> tuple[NDArray[Any], str | None]:
    fields = array.dtype.names or ()
    if not fields and asked is None:
        array = array.squeeze()
    if array.ndim > (1 if fields else 2) or any(array.dtype[it].shape for it in fields):
        raise refusal(f"holds an array of shape {quoted(array.shape)}; save one column of it")
    array = np.atleast_1d(array)
    if not fields and array.ndim == 1:
        array = array[:, np.newaxis]
    width = len(fields) or array.shape[1]
    labels = listed(f"{place} {shown(it)}" for place, it in enumerate(fields, 1))
    labels = labels or (f"1 to {width}" if width > 1 else "1")
    if asked is None:
        numeric = [place for place, it in enumerate(fields) if array.dtype[it].kind in "iuf"]
        if len(numeric) > 1 or (not fields and width > 1):
            raise refusal(f"has several numeric columns: {labels}; choose one with --column")
        found = numeric or list(range(width))[:1]
    else:
        found = [it for it, field in enumerate(fields) if field == asked] or [
            it for it, field in enumerate(fields) if name_key(field) == name_key(str(asked))
        ]
        if written := re.fullmatch(r"#?([0-9]{1,9})", str(asked).strip()):
            found = [int(written[1]) - 1] if 1 <= int(written[1]) <= width else found
        if len(found) != 1:
            raise InputError("column", asked, f"does not name one column; the columns are {labels}")
    if not found:
        return array.ravel(), None
    if width > 1:
        notes.append(f"Read column {found[0] + 1} of {width}.")
    if fields:
        return array[fields[found[0]]], quoted(fields[found[0]])
    return array[:, found[0]], None
