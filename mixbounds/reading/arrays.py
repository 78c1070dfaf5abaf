"""Reads a NumPy .npy file. Pickled objects are refused, since loading them can run code."""

import io
import math
import tokenize
import warnings
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from bounds.errors import InputError, quoted
from mixbounds.reading.choice import choose_columns
from mixbounds.reading.layout import Layout
from mixbounds.reading.records import Column, Request, Row, counted, is_label, refusal
from mixbounds.reading.source import check_rows

_MOST_COLUMNS = _LONGEST_HEADER = 100_000


def read_array(file: IO[bytes], request: Request, notes: list[str]) -> dict[str, Column]:
    with warnings.catch_warnings(action="ignore"):  # numpy warns of an odd header
        array = _load(file)
    names = array.dtype.names or ()
    array = np.atleast_1d(array if request.column or request.beside else array.squeeze())
    nested = any(array.dtype[name].shape for name in names)
    if nested or array.ndim > (1 if names else 2) or array[:1].size > _MOST_COLUMNS:
        raise refusal(f"holds an array of shape {quoted(array.shape)}; save one column of it")
    if not array.size:
        raise refusal("has no numbers; check that the data were saved")
    columns = [array[name] for name in names] or list(array.reshape(len(array), -1).T)
    first = [str(column[0]) if column.dtype.kind in "iuf" else "text" for column in columns]
    layout = Layout(len(columns), [Row(0, first)], header=Row(0, list(names)) if names else None)
    found, absent = {}, np.zeros(len(array), bool)
    for option, index in choose_columns(layout, request, notes).items():
        values = columns[index]
        if not is_label(option):
            values = _numbers(values, option, request)
            absent |= np.isnan(values)
        found[option] = Column(values, quoted(names[index]) if names else None)
    if missing := int(absent.sum()):
        where = f"{'first ' * (missing > 1)}at index {absent.argmax()}"
        notes.append(f"Left out {counted(missing, 'missing value')}, {where}.")
    return found


def _numbers(column: NDArray[Any], option: str, request: Request) -> NDArray[Any]:
    if column.dtype.kind not in "iuf":
        raise refusal(f"holds {quoted(column.dtype.name)} values; save real numbers")
    with np.errstate(over="ignore", invalid="ignore"):
        doubles = np.ascontiguousarray(column, np.float64)
    if (infinite := np.isinf(doubles)).any():
        cause = f"the value at index {infinite.argmax()} is not a finite number"
        raise refusal(f"{cause}; correct it, or make it NaN if it is missing")
    rule = request.rule(option)
    if rule and (place := rule.first_breach(column, np.isnan(doubles))) is not None:
        raise refusal(f"{column[place]} at index {place} cannot be used; {rule.requirement}")
    return column if request.needs_digits(doubles).any() else doubles


def _load(file: IO[bytes]) -> NDArray[Any]:
    start = io.BytesIO(file.read(_LONGEST_HEADER))
    try:
        first_version = npy.read_magic(start) == (1, 0)
        header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, _, dtype = header(start)
        if dtype.hasobject:
            raise refusal("holds Python objects, which are unsafe to load; save an array of floats")
        # The header is checked first because NumPy allocates whatever size it claims.
        check_rows(max(shape, default=0), "values in a column")
        if math.prod(shape) * max(dtype.itemsize, 1) > file.seek(0, 2) - start.tell():
            raise ValueError
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)
    except (ValueError, TypeError, SyntaxError, OverflowError, tokenize.TokenError) as error:
        damaged = refusal("is a damaged or incomplete npy file; save it again with numpy.save")
        raise (error if isinstance(error, InputError) else damaged) from None
