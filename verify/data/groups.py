"""Pairing the data's columns by pandas' labels, and splitting them into samples."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError, quoted
from bounds.inputs import read_integer
from verify.data.arrays import as_array, at_index, is_missing, is_row
from verify.data.samples import Columns


@dataclass(frozen=True)
class Groups:
    """`shape` is that of the results, and () for one sample. `unlabelled` values are in none."""

    parts: Iterator[Columns]
    shape: tuple[int, ...] = ()
    labels: tuple[Hashable, ...] = ()
    unlabelled: int = 0

    def name(self, row: int) -> str:
        """A sample's label, or else its index."""
        return quoted(
            written(self.labels[row] if self.labels else np.unravel_index(row, self.shape))
        )


def written(label: Hashable) -> str:
    """A label of several parts is "north, 2024"."""
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def column_name(x: Any) -> str:
    """Of a Series, or a frame with one column. Empty if there is none."""
    is_one_column = _has_labels(x) and x.shape[1:] == (1,)
    name = x.columns[0] if is_one_column else getattr(x, "name", None)
    return name if isinstance(name, str) else ""


def paired(x: Any, **others: Any) -> dict[str, Any]:
    """The `others`, each in the order of the first argument that has labels, as pandas pairs them.

    What has no labels is paired by position. A list of columns is paired column by column.
    """
    lead = x

    def in_order(name: str, data: Any) -> Any:
        nonlocal lead
        if name == "by" and isinstance(data, list | tuple) and any(map(_has_labels, data)):
            return [in_order(name, column) for column in data]
        if not _has_labels(data):
            return data
        lead = lead if _has_labels(lead) else data
        return _like(lead, name, data)

    return {name: in_order(name, data) for name, data in others.items()}


def _has_labels(data: Any) -> bool:
    return hasattr(data, "reindex") and hasattr(data, "axes")


def _like(lead: Any, name: str, data: Any) -> Any:
    if lead.ndim > data.ndim:  # a value for each column of a frame, or else for each row
        if set(data.index) == set(lead.columns):
            return _reindexed(name, data, lead.columns)
        data = data.to_frame()
    elif lead.ndim == data.ndim == 2 and name != "by" and set(data.columns) & set(lead.columns):
        data = _reindexed(name, data.T, lead.columns).T
    return _reindexed(name, data, lead.index)


def _reindexed(name: str, data: Any, labels: Any) -> Any:
    if data.index.equals(labels):
        return data
    absent = labels[~labels.to_flat_index().isin(data.index.to_flat_index())]
    if data.index.is_unique and not len(absent):
        return data.reindex(labels)
    cause = (
        f"lacks the label {quoted(written(absent[0]))}" if len(absent) else "has repeated labels"
    )
    remedy = "to pair them by position, give each as .to_numpy()"
    raise InputError(name, None, f"{cause}, so it cannot be paired with the values; {remedy}")


def split(x: Any, columns: Columns, axis: object, by: Any, nan_policy: str) -> Groups:
    """`x` is the values as they were given, whose labels may name the samples."""
    shape = columns.x.doubles.shape
    if is_row(axis):
        problem = "must be one integer; to test along several axes, reshape x so that they are one"
        raise InputError("axis", axis, problem)
    if axis is not None and by is not None:
        raise InputError("by", None, "cannot be combined with axis")
    if axis is None and sum(size > 1 for size in shape) > 1:
        hint = "; axis=1 tests each row" if by is None else ""
        raise InputError("x", None, f"must be one column of numbers, not of shape {shape}{hint}")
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
    names = tuple(x.axes[1 - along]) if _has_labels(x) and x.ndim == 2 else ()
    return Groups((rows.map(itemgetter(row)) for row in range(count)), rest, names)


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
    return Groups(parts, (len(named),), tuple(named), columns.total(unlabelled))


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
