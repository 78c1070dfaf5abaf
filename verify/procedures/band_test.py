"""What Kolmogorov-Smirnov and Higher Criticism share.

Each statistic is the largest of n terms, one for each order statistic. It exceeds q exactly when
an order statistic leaves a band. That gives the exact law for a known mean, and spares a
simulation almost every evaluation of the distribution function.
"""

from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from verify.exact.bands import (
    MAX_N_BAND,
    Band,
    CalibratedBand,
    band_pvalue,
    calibrate_band,
    check_band_reach,
)
from verify.exact.estimates import PValue
from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.simulation.samplers import Draws, Sampler, WholeSamples

_SLACK = 1e-6
"""The bands that screen samples are moved by this much, so that rounding decides nothing."""


@dataclass(frozen=True)
class BandTest(Procedure):
    always_has_interval = samples_quickly = True

    @property
    def depth(self) -> int:
        """How many of the largest observations it reads."""
        return self.n

    @property
    def has_teeth(self) -> bool:
        """Whether its power can drop steeply as n grows, where it needs one more shifted point."""
        return True

    @abstractmethod
    def terms(self, observations: Array, ranks: Array) -> Array:
        """For observations that have these ranks from the top, counting from 1."""

    @abstractmethod
    def band(self, q: float) -> Band:
        """Where the ordered p-values lie if no term exceeds q."""

    @abstractmethod
    def rough_critical_value(self, alpha: float) -> float:
        """Where the search for the exact one starts."""

    def statistics(self, samples: Array) -> Array:
        largest = self.centred(samples)[:, ::-1][:, : self.depth]
        return self.terms(largest, np.arange(1, self.depth + 1)).max(axis=1)[None, :]

    def sampler(self, law: Law, scale: float = 1.0) -> Sampler:
        return _BandSampler(self.n, law, self.statistics, scale, test=self)

    @property
    def has_exact_law(self) -> bool:
        return self.known_mean and self.n <= MAX_N_BAND

    def check_exact_reach(self, alpha: Fraction) -> None:
        check_band_reach(self.n, alpha, self.density)

    def exact(self, alpha: Fraction) -> CalibratedBand:
        self.check_exact_reach(alpha)
        return _calibrated(self, float(alpha))

    def exact_pvalue(self, statistic: float) -> PValue:
        return band_pvalue(self.band(min(statistic, 1e100)))


@lru_cache(maxsize=16)
def _calibrated(test: BandTest, alpha: float) -> CalibratedBand:
    return calibrate_band(test.band, alpha, test.rough_critical_value(alpha))


@lru_cache(maxsize=8)
def _limits(test: BandTest, q: float, dtype: np.dtype) -> tuple[Array, Array]:
    """The band in the data's units, from the smallest observation that the test reads."""
    most, least = test.band(q).limits(Law(test.density))
    return most[::-1].astype(dtype), least[::-1].astype(dtype)


@dataclass(frozen=True, kw_only=True)
class _BandSampler(WholeSamples):
    test: BandTest
    wants_cutoff = True

    def draw(self, rng: np.random.Generator, count: int) -> Draws:
        samples = self.samples(rng, count)
        samples.sort(axis=1)  # in place, as `centred` may not: a copy costs a tenth of the time
        if not self.test.known_mean:
            samples -= np.einsum("ij->i", samples)[:, None] / self.n
        return _BandDraws(self.test, samples[:, self.n - self.test.depth :])


class _BandDraws:
    """The `largest` observations of each sample, in increasing order."""

    def __init__(self, test: BandTest, largest: Array) -> None:
        self._test, self._largest = test, largest
        self.low = np.full((1, len(largest)), -np.inf)

    def _outside(self, q: float) -> Array:
        if np.isinf(q):
            return np.full(self._largest.shape, q < 0)
        most, least = _limits(self._test, q, self._largest.dtype)
        outside = self._largest > most
        if least.size:
            outside |= self._largest < least
        return outside

    def settled(self, least: Array, most: Array) -> Array:
        low, high, depth = float(least[0]), float(most[0]), self._test.depth
        beyond = self._outside(high + _SLACK * (1 + abs(high))).any(axis=1)
        # A term that stays inside the band at `least` is not the largest.
        outside = self._outside(low - _SLACK * (1 + abs(low)))
        outside[beyond] = False
        rows, columns = np.divmod(np.flatnonzero(outside), depth)
        values = np.where(beyond, np.inf, -np.inf)
        terms = self._test.terms(self._largest[rows, columns].astype(float), depth - columns)
        np.maximum.at(values, rows, terms)
        return values[None, :]
