"""Splitting the data into samples: along an axis, or by a label for each value."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError
from bounds.inputs import read_integer
from verify.data.arrays import as_array, is_missing, is_row
from verify.data.labels import sample_names
from verify.data.samples import Columns, at_index


@dataclass(frozen=True)
class Groups:
    """`shape` is that of the results, and () for one sample. `unlabelled` values are in none."""

    parts: Iterator[Columns]
    shape: tuple[int, ...] = ()
    labels: tuple[Hashable, ...] = ()
    unlabelled: int = 0


def split(x: Any, columns: Columns, axis: object, by: Any, nan_policy: str) -> Groups:
    """`x` is the values as they were given, whose labels may name the samples."""
    shape = columns.x.doubles.shape
    if is_row(axis):
        problem = "must be one integer; to test along several axes, reshape x so that they are one"
        raise InputError("axis", axis, problem)
    if axis is not None and by is not None:
        raise InputError("by", None, "cannot be combined with axis")
    if axis is None and sum(size > 1 for size in shape) > 1:
        problem = f"must be one column of numbers, not of shape {shape}"
        raise InputError(
            "x", None, problem if by is not None else f"{problem}; axis=1 tests each row"
        )
    if axis is None:
        columns = columns.map(np.ravel)
    for name, gaps in columns.gaps():
        _check_gaps(name, gaps, nan_policy)
    if by is not None:
        return _by_label(columns, by, nan_policy)
    if axis is None or not shape:
        return Groups(iter([columns.map(np.ravel)]))
    along = read_integer("axis", axis, -len(shape), len(shape) - 1) % len(shape)
    rest = shape[:along] + shape[along + 1 :]
    count = math.prod(rest)
    rows = columns.map(lambda column: np.moveaxis(column, along, -1).reshape(count, shape[along]))
    return Groups((rows.map(itemgetter(row)) for row in range(count)), rest, sample_names(x, along))


def _check_gaps(name: str, gaps: NDArray[np.bool_], nan_policy: str) -> None:
    if nan_policy == "raise" and gaps.any():
        first = at_index(int(gaps.argmax()), gaps.shape)
        problem = f"has {gaps.sum():,} missing, the first{first}"
        raise InputError(name, None, f"{problem}; nan_policy='omit' leaves them out")


def _by_label(columns: Columns, by: Any, nan_policy: str) -> Groups:
    """The groups come in the order in which their labels first appear."""
    size, codes = columns.x.doubles.size, dict[Hashable, int]()
    try:
        labels = _labels(by, size)
        coded = (-1 if it is np.ma.masked else codes.setdefault(it, len(codes)) for it in labels)
        code = np.fromiter(coded, int)
    except (TypeError, ValueError):
        problem = "must be a sequence of labels, one for each value, or a list of such sequences"
        raise InputError("by", None, problem) from None
    if code.size != size:
        raise InputError("by", None, f"has {code.size:,} labels for {size:,} values")
    named = {label: number for label, number in codes.items() if not is_missing(label)}
    unlabelled = ~np.isin(code, list(named.values()))
    _check_gaps("by", unlabelled, nan_policy)
    order = code.argsort(kind="stable")
    starts = code[order].searchsorted(np.arange(len(codes) + 1))
    rows = (order[starts[number] : starts[number + 1]] for number in named.values())
    parts = (columns.map(itemgetter(index)) for index in rows)
    return Groups(parts, (len(named),), tuple(named), int(unlabelled.sum()))


def _labels(by: Any, size: int) -> Sequence[Any]:
    """Of several columns, each label is a tuple, or None if a part of it is missing."""
    if isinstance(by, str | bytes | dict):
        raise TypeError
    if not isinstance(by, list | tuple):
        array = as_array(by)
        if array.ndim == 2 and len(array) == size < array.size:
            return _labels(list(array.T), size)
        # As a list, times in nanoseconds would turn into integers.
        return list(array.ravel()) if array.dtype.kind in "mM" else np.ma.ravel(array).tolist()
    if not by or not is_row(by[0]) or (isinstance(by[0], tuple) and len(by) == size):
        return by
    if len(by) == 1:
        return _labels(by[0], size)
    rows = list(zip(*(_labels(column, size) for column in by), strict=True))
    incomplete = {row for row in set(rows) if any(map(is_missing, row))}
    return [None if row in incomplete else row for row in rows]
