"""Arrays of intervals in double precision, for the many values that Arb would take too long over.

Only +, -, × and ÷ are trusted, which IEEE 754 rounds correctly; each result is then moved outward
by a float or two. The system's exp and log promise nothing, so they are series here. An end that is
NaN is unknown, and stays so until `within` replaces it.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import arb

from bounds.errors import OutOfReach

Array: TypeAlias = Any
"""A numpy array, or one number."""

_SERIES_ERROR = 2.0**-49
"""16 units of roundoff. In relative terms `_exp` and `_expm1` are within 8, and `_log` 12."""
_EXP_TERMS = [1 / math.factorial(j) for j in range(1, 16)]
_ATANH_TERMS = [1 / (2 * j + 1) for j in range(12)]
_LOG_2_HEAD, _LOG_2_REST = float.fromhex("0x1.62e42feep-1"), float.fromhex("0x1.a39ef35793c76p-33")
"""The head has 32 bits, so that its product with an exponent is exact."""
_NEAR_ZERO = 0.29
_LARGEST_EXPONENT = 700

_quietly = np.errstate(all="ignore")


@_quietly
def check_arithmetic() -> None:
    """Refuse a processor that is not in the mode that every allowance for rounding assumes.

    Any library may change that mode, as one built with -ffast-math does when it is loaded.
    """
    signs, ulp = np.array([1.0, -1.0]), 2.0**-52
    terms = np.array([[1, ulp / 4], [1, 3 * ulp / 4], [-1, -ulp / 4], [-1, -3 * ulp / 4]])
    nearest = np.outer(signs, [1, 1 + ulp]).ravel()
    sums = terms[:, 0] + terms[:, 1], *(terms @ np.ones((2, 2))).T
    if not all(np.array_equal(found, nearest) for found in sums):
        raise OutOfReach("CPU", None, "does not round doubles to nearest, as a certificate needs")
    least_normal = signs * 2.0**-1022
    if not np.array_equal(least_normal / 4 * 4, least_normal):
        raise OutOfReach("CPU", None, "flushes tiny doubles to zero, which a certificate forbids")


def _horner(terms: list[float], x: Array) -> Array:
    total = terms[-1]
    for term in terms[-2::-1]:
        total = total * x + term
    return total


def _expm1(x: Array) -> Array:
    """For |x| ≤ 0.35."""
    return x * _horner(_EXP_TERMS, x)


def _exp(x: Array) -> Array:
    """For |x| ≤ 700."""
    twos = np.rint(x / _LOG_2_HEAD)
    return np.ldexp(1 + _expm1(x - twos * _LOG_2_HEAD - twos * _LOG_2_REST), twos.astype(np.int32))


def _log1p(x: Array) -> Array:
    """For -0.3 ≤ x ≤ 0.42."""
    z = x / (2 + x)
    return 2 * z * _horner(_ATANH_TERMS, z * z)


def _log(x: Array) -> Array:
    mantissa, twos = np.frexp(x)
    low = mantissa < 0.707
    value = (twos - low) * (_LOG_2_HEAD + _LOG_2_REST) + _log1p(mantissa * (1 + low) - 1)
    return np.where(x <= 0, -np.inf, np.where(x == np.inf, x, value))


def _gap(x: Array) -> Array:
    """At least the distance to the next float. Far quicker than `np.nextafter`."""
    return np.abs(x) * 2.0**-52 + 2.0**-1000


@_quietly
def _outward(lower: Array, upper: Array) -> "Intervals":
    return Intervals(lower - _gap(lower), upper + _gap(upper))


def _widened(lower: Array, upper: Array, relative: Array) -> "Intervals":
    """Around values that are within `relative` of the truth, with room to spare."""
    return _outward(
        lower * (1 - np.copysign(relative, lower)), upper * (1 + np.copysign(relative, upper))
    )


class Intervals:
    """Each true value lies from `lower` to `upper`. A plain number or array is taken as exact."""

    __slots__ = ("lower", "upper")
    __array_ufunc__ = None  # so that `array * intervals` comes here

    def __init__(self, lower: Array, upper: Array) -> None:
        self.lower, self.upper = lower, upper

    @staticmethod
    def of(value: "Intervals | Array") -> "Intervals":
        if isinstance(value, Intervals):
            return value
        exact = np.asarray(value, dtype=float)
        return Intervals(exact, exact)

    @staticmethod
    def of_fraction(value: Fraction) -> "Intervals":
        return _outward(float(value), float(value))

    @staticmethod
    def of_balls(balls: Iterable[arb]) -> "Intervals":
        middle, radius = np.array([(float(ball), float(ball.rad())) for ball in balls]).T
        return _outward(middle, middle) + _outward(-radius, radius)

    def end(self, upper: bool) -> Array:
        return self.upper if upper else self.lower

    def __getitem__(self, index: Array) -> "Intervals":
        return Intervals(self.lower[index], self.upper[index])

    def within(self, lower: Array = -np.inf, upper: Array = np.inf) -> "Intervals":
        """Narrowed by bounds that are known to hold too."""
        return Intervals(np.fmax(self.lower, lower), np.fmin(self.upper, upper))

    def meet(self, other: "Intervals") -> "Intervals":
        """Narrowed by another enclosure of the same values."""
        return self.within(other.lower, other.upper)

    def hull(self, other: "Intervals") -> "Intervals":
        return Intervals(np.minimum(self.lower, other.lower), np.maximum(self.upper, other.upper))

    def between_neighbours(self) -> "Intervals":
        """From a monotone function's values at some points, its range from each to the next."""
        return self[:-1].hull(self[1:])

    def __neg__(self) -> "Intervals":
        return Intervals(-self.upper, -self.lower)

    @_quietly
    def __add__(self, other: "Intervals | Array") -> "Intervals":
        other = Intervals.of(other)
        return _outward(self.lower + other.lower, self.upper + other.upper)

    __radd__ = __add__

    def __sub__(self, other: "Intervals | Array") -> "Intervals":
        return self + -Intervals.of(other)

    def __rsub__(self, other: Array) -> "Intervals":
        return -self + other

    @_quietly
    def __mul__(self, other: "Intervals | Array") -> "Intervals":
        other = Intervals.of(other)
        a, b = self.lower * other.lower, self.lower * other.upper
        c, d = self.upper * other.lower, self.upper * other.upper
        return _outward(
            np.minimum(np.minimum(a, b), np.minimum(c, d)),
            np.maximum(np.maximum(a, b), np.maximum(c, d)),
        )

    __rmul__ = __mul__

    @_quietly
    def __truediv__(self, positive: "Intervals | Array") -> "Intervals":
        """The divisor's true value must not be negative."""
        positive = Intervals.of(positive).within(0.0)
        return self * _outward(1 / np.abs(positive.upper), 1 / np.abs(positive.lower))

    @_quietly
    def exp(self) -> "Intervals":
        most = _LARGEST_EXPONENT
        lower = np.where(self.lower < -most, 0, _exp(np.clip(self.lower, -most, most)))
        upper = np.where(self.upper > most, np.inf, _exp(np.clip(self.upper, -most, most)))
        return _widened(lower, upper, _SERIES_ERROR).within(0.0)

    @_quietly
    def log(self) -> "Intervals":
        return _widened(_log(self.lower), _log(self.upper), _SERIES_ERROR)

    def expm1(self) -> "Intervals":
        return self._by_size(_expm1, self.exp() - 1)

    def log1p(self) -> "Intervals":
        return self._by_size(_log1p, (self + 1).log())

    @_quietly
    def _by_size(self, series: Callable[[Array], Array], far: "Intervals") -> "Intervals":
        """A rising function: by its `series` at an end near 0, where `far` has cancelled."""
        near = _widened(series(self.lower), series(self.upper), _SERIES_ERROR)
        return Intervals(
            np.where(np.abs(self.lower) < _NEAR_ZERO, near.lower, far.lower),
            np.where(np.abs(self.upper) < _NEAR_ZERO, near.upper, far.upper),
        )

    def running_sums(self) -> "Intervals":
        """0 and then each partial sum, of true values that are not negative."""
        terms = self.within(0.0)
        lower, upper = (np.cumsum(np.append(0.0, end)) for end in (terms.lower, terms.upper))
        return _widened(lower, upper, (lower.size + 1) * 2.0**-52)

    def sum(self) -> "Intervals":
        """Of true values that are not negative."""
        return self.running_sums()[-1]

    def rising(self) -> "Intervals":
        """With both ends in order, for true values that do not fall."""
        return Intervals(
            np.maximum.accumulate(self.lower), np.minimum.accumulate(self.upper[::-1])[::-1]
        )
