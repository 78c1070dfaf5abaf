"""Any array-like as valid doubles, with its missing values marked and its further digits kept."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError, quoted

LARGEST = 1e150


@dataclass(frozen=True)
class Rule:
    """What a column must hold. `accepts` says which of an array's numbers, of any type, do."""

    accepts: Callable[[Any], Any]
    requirement: str

    def first_breach(self, values: NDArray[Any], absent: NDArray[np.bool_]) -> int | None:
        """The flat index of the first value that is present and not valid."""
        valid = self.accepts(values[~absent]).astype(bool)
        return None if valid.all() else int(np.flatnonzero(~absent)[valid.argmin()])


RULES = {
    "counts": Rule(
        lambda count: (count >= 0) & (count.astype(float) % 1 == 0),
        "a count must be a whole number, 0 or more",
    ),
    "se": Rule(lambda se: se > 0, "a standard error must be positive"),
    "p_values": Rule(
        lambda p: (p >= 0) & (p <= 1),
        "a p-value must lie from 0 to 1 (for a column of -log10 p, give 10^-x in its place)",
    ),
}


@dataclass(frozen=True)
class Numbers:
    """`doubles` has nan for each missing value. `given` has the values in their own type."""

    doubles: NDArray[np.float64]
    given: NDArray[Any]

    def map(self, select: Callable[[Any], Any]) -> "Numbers":
        doubles = select(self.doubles)
        return Numbers(doubles, doubles if self.given is self.doubles else select(self.given))

    def exact(self, index: int) -> Fraction:
        return Fraction(*_ratio(self.given[index])) if self.doubles[index] else Fraction(0)

    def less(self, origin: Fraction) -> NDArray[np.float64]:
        """Each value less `origin`, rounded only after the subtraction. None may be missing."""
        if self.given.dtype.kind != "O" and self.given.dtype.itemsize <= 8:
            high = float(origin)
            rest = float(origin - Fraction(high))
            if self.given.dtype.kind == "f" or self.given.dtype.itemsize < 8:
                return (self.doubles - high) - rest
            # Each half of a 64-bit integer is a double.
            upper, lower = (self.given >> 32) * 2.0**32, self.given & (2**32 - 1)
            return ((upper - high) + lower) - rest
        top, bottom = origin.numerator, origin.denominator
        # A value that underflows may have an exponent too long to expand.
        ratios = map(_ratio, np.where(self.doubles == 0, 0, self.given))
        return np.fromiter(((p * bottom - top * q) / (q * bottom) for p, q in ratios), float)

    def float_gap(self, near: float) -> float:
        """The gap between neighbouring floats, if the values of this size came as floats."""
        kinds = {self.given.dtype.type}
        if self.given.dtype.kind == "O":
            kinds = set(map(type, self.given[np.abs(self.doubles - near) <= abs(near) / 2]))
        floats = (kind for kind in kinds if issubclass(kind, float | np.floating))
        unit = math.ulp(near) / math.ulp(1)
        gaps = (np.finfo(float if issubclass(kind, float) else kind).eps for kind in floats)
        return unit * float(max(gaps, default=0.0))


def read_numbers(name: str, data: Any, rule: Rule | None = None) -> Numbers:
    """`name` labels the error."""
    if isinstance(data, str | bytes | dict):
        raise InputError(name, data, "must be a sequence or an array of numbers")
    try:
        given = as_array(data)
        mask, given = np.ma.getmask(given), np.asarray(given)
        if given.dtype.kind not in "iufO":
            raise TypeError(f"it holds values of type {given.dtype.name}")
        if mask.any():
            given = np.where(mask, np.zeros((), given.dtype), given)
        if given.dtype.kind == "O":
            doubles = np.fromiter(map(_double, given.flat), float, given.size).reshape(given.shape)
        else:
            with np.errstate(over="ignore"):
                doubles = given.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(name, None, f"must hold real numbers only ({error})") from None
    if mask.any():
        doubles = np.where(mask, np.nan, doubles)
    for extreme in (np.fmin, np.fmax):
        if abs(end := extreme.reduce(doubles, axis=None, initial=0)) > LARGEST:
            problem = f"holds {end:g}{at_index(int((doubles == end).argmax()), doubles.shape)}"
            raise InputError(name, None, f"{problem}; values must lie within ±{LARGEST:g}")
    try:
        place = rule.first_breach(given, np.isnan(doubles)) if rule else None
    except TypeError:
        raise InputError(name, None, "must hold real numbers only, not text") from None
    if rule and place is not None:
        problem = f"holds {quoted(given.flat[place])}{at_index(place, given.shape)}"
        raise InputError(name, None, f"{problem}; {rule.requirement}")
    return Numbers(doubles, given)


def at_index(place: int, shape: tuple[int, ...]) -> str:
    index = tuple(map(int, np.unravel_index(place, shape)))
    return f" at index {index[0] if len(index) == 1 else index}" if index else ""


def as_array(data: Any) -> NDArray[Any]:
    """Unlike `numpy.asarray`, this keeps masks, and never makes floats of long integers."""
    if isinstance(data, np.ndarray):
        return data
    if hasattr(data, "__array__"):
        array = np.asanyarray(data)
        # A table makes floats of its integers if they have gaps, or floats beside them.
        if array.dtype.kind != "f" or not (np.abs(array) >= 2.0**53).any():
            return array
        if hasattr(data, "astype"):
            return np.asanyarray(data.astype(object))
        data = data.to_pylist() if hasattr(data, "to_pylist") else data
    items = list(data)
    kinds = set(map(type, items))
    if len(kinds) == 1 and isinstance(items[0], float | np.number | np.bool_ | bool | str):
        return np.array(items)
    if kinds & {str, bytes} and type(None) not in kinds:
        raise TypeError("it holds text")
    if not items or not all(map(is_row, items)):
        return np.fromiter(items, object, len(items))
    rows = [as_array(row) for row in items]
    if len({row.shape for row in rows}) > 1:
        raise ValueError("its rows differ in length; fill them with nan, or label them with `by`")
    mixed = len({row.dtype for row in rows}) > 1
    return np.ma.stack([row.astype(object) if mixed else row for row in rows])


def is_missing(value: object) -> bool:
    """None, a masked value, pandas' NA, and every kind of nan and NaT."""
    if value is None or type(value).__name__ == "NAType" or np.ma.is_masked(value):
        return True
    return value.is_nan() if isinstance(value, Decimal) else bool(value != value)


def is_row(item: object) -> bool:
    return isinstance(item, list | tuple | range) or getattr(item, "ndim", 0) > 0


def _double(value: Any) -> float:
    if type(value) is float or type(value) is int:
        return float(value)
    if is_row(value):
        raise TypeError("it mixes numbers and rows")
    if is_missing(value):
        return math.nan
    if isinstance(value, np.complexfloating | np.datetime64 | np.timedelta64):
        raise TypeError(f"it holds {quoted(value)}")
    return float(value)


def _ratio(value: Any) -> tuple[int, int]:
    if hasattr(value, "as_integer_ratio"):
        top, bottom = value.as_integer_ratio()
        return int(top), int(bottom)
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    if hasattr(value, "_mpf_"):  # mpmath's and sympy's floats
        sign, mantissa, exponent, _ = value._mpf_
        return (-1) ** sign * int(mantissa) << max(exponent, 0), 1 << max(-exponent, 0)
    if isinstance(value, np.ndarray):
        return _ratio(value[()])
    try:
        return Decimal(str(value)).as_integer_ratio()
    except ArithmeticError:
        problem = f"holds a {type(value).__name__}, whose digits cannot be read; use Fraction"
        raise InputError("x", None, problem) from None
