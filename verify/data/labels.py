"""The labels of pandas' Series and frames: pairing values by them, and naming samples."""

from collections.abc import Hashable
from typing import Any

from bounds.errors import InputError, quoted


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


def sample_names(x: Any, axis: int) -> tuple[Hashable, ...]:
    """The labels of a frame's columns or rows, where each is tested along `axis`."""
    return tuple(x.axes[1 - axis]) if _has_labels(x) and x.ndim == 2 else ()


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
    cause = f"lacks the label {quoted(absent[0])}" if len(absent) else "has repeated labels"
    remedy = "to pair them by position, give each as .to_numpy()"
    raise InputError(name, None, f"{cause}, so it cannot be paired with the values; {remedy}")
