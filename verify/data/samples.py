"""A user's array as a sorted sample, with nothing dropped silently."""

from typing import Any

import numpy as np

from bounds.errors import InputError
from bounds.inputs import read_choice
from verify.law import Array

_LARGEST = 1e150


def read_sample(x: Any, nan_policy: object = "raise") -> tuple[Array, int]:
    """The values in order, and how many missing ones (nan, None or masked) were left out."""
    omit = read_choice("nan_policy", nan_policy, ("raise", "omit")) == "omit"
    values = _as_floats(x)
    if sum(size > 1 for size in values.shape) > 1:
        raise InputError("x", None, f"must be one column of numbers, not of shape {values.shape}")
    values = values.ravel()
    missing = np.isnan(values)
    if missing.any():
        if not omit:
            problem = f"has {missing.sum():,} missing, the first at index {missing.argmax()}"
            raise InputError("x", None, f"{problem}; nan_policy='omit' leaves them out")
        values = values[~missing]
    if values.size < 2:
        raise InputError("x", None, f"must hold at least 2 numbers, not {values.size}")
    ordered = np.sort(values)
    for end in (ordered[0], ordered[-1]):
        if abs(end) > _LARGEST:
            raise InputError("x", None, f"holds {end:g}; values must lie within ±{_LARGEST:g}")
    return ordered, int(missing.sum())


def _as_floats(x: Any) -> Array:
    if isinstance(x, str | bytes | dict):
        raise InputError("x", x, "must be a sequence or an array of numbers")
    try:
        values = np.asanyarray(x if hasattr(x, "__len__") and not isinstance(x, set) else list(x))
        if values.dtype.kind not in "iufO":
            raise TypeError(f"it holds values of type {values.dtype.name}")
        return np.asarray(np.ma.filled(values.astype(float, copy=False), np.nan))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError("x", None, f"must hold real numbers only ({error})") from None
