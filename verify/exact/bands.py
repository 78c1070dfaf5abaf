"""Tests that reject when an order statistic leaves a band: their level, power and p-value.

Kolmogorov-Smirnov and Higher Criticism are such tests, and with a known mean the band is fixed.
It bounds the ordered p-values, so one critical value serves every density.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import special

from bounds.densities import Density
from bounds.errors import OutOfReach
from bounds.inputs import read_n
from verify.exact.crossing import crossing_probability, truncation_error
from verify.exact.estimates import Estimate, PValue, check_exact_reach
from verify.law import Array, Law

MAX_N_BAND = 50_000

_LARGEST_LEVEL = 1 - Fraction(1, 10**8)
_LEAST_PVALUE = 1e-12
_SHARED = 1e-7
"""A relative allowance for rounding and for the density's special functions."""
_SOLVED = 2e-8


@dataclass(frozen=True)
class Band:
    """The i-th smallest of n p-values stays from lower[i] to upper[i], where those exist."""

    n: int
    lower: Array
    upper: Array

    def level(self) -> float:
        return crossing_probability(self.n, self.lower, self.upper)

    def pvalue(self) -> PValue:
        """Of a sample that just touches it."""
        value = self.level()
        if value < _LEAST_PVALUE / 2:
            return PValue(_LEAST_PVALUE, is_bound=True)
        return PValue(value, error=_SHARED * value + truncation_error(self.n))

    def limits(self, null: Law) -> tuple[Array, Array]:
        """The most and the least that the i-th largest observation may be."""

        def observation(pvalues: Array) -> Array:
            inner = (pvalues > 0) & (pvalues < 1)
            values = np.where(pvalues > 0, -np.inf, np.inf)
            values[inner] = null.quantile(-special.logit(pvalues[inner]))
            return values

        return observation(self.lower), observation(self.upper)


def check_band_reach(n: int, alpha: Fraction, density: Density) -> None:
    read_n(n, MAX_N_BAND, "this test's exact law")
    density.require_accuracy(n, _SHARED)
    check_exact_reach(n, alpha, _LARGEST_LEVEL)


@dataclass(frozen=True)
class CalibratedBand:
    """The band at the critical value `q`, whose level is α to within a relative `level_error`."""

    band: Band
    q: Array
    level_error: float
    alpha_n = None

    def power(self, law: Law, scale: float = 1.0) -> Estimate:
        n = self.band.n

        def tails(limits: Array) -> Array:
            values, finite = np.where(limits > 0, 0.0, 1.0), np.isfinite(limits)
            values[finite] = law.sf(limits[finite] / scale)
            return values

        value = crossing_probability(n, *map(tails, self.band.limits(Law(law.density))))
        relative = _SHARED + self.level_error / min(scale, 1) ** 2
        return Estimate(value, relative * value + truncation_error(n))


def calibrate_band(band_at: Callable[[float], Band], alpha: float, guess: float) -> CalibratedBand:
    """The secant method on asinh q and the level's logit, bisecting where it strays."""
    low, high, x = -math.inf, math.inf, math.asinh(guess)
    previous: tuple[float, float] | None = None
    for attempt in range(100):
        band = band_at(math.sinh(x))
        level = band.level()
        if abs(level - alpha) < _SOLVED * alpha:
            break
        miss = float(special.logit(level) - special.logit(alpha))
        low, high = (x, high) if miss > 0 else (low, x)
        proposal = x + math.copysign(0.003 * 2.0 ** min(attempt, 9), miss)
        if previous and math.isfinite(miss + previous[1]) and miss != previous[1]:
            step = miss * (x - previous[0]) / (previous[1] - miss)
            proposal = x + max(-2.0, min(step, 2.0)) if step * miss > 0 else proposal
        previous, x = (x, miss), proposal if low < proposal < high else (low + high) / 2
        if not low < x < high:  # q has no digits left
            x = previous[0]
            break
    level_error = 2 * (abs(level - alpha) + truncation_error(band.n)) / alpha
    if not level_error < 0.01:
        raise OutOfReach("alpha", alpha, "is beyond the accuracy of the exact method at this n")
    return CalibratedBand(band, np.array([math.sinh(x)]), level_error)
