"""What Kolmogorov-Smirnov and Higher Criticism share.

Each statistic is the largest of n terms, one for each order statistic. It exceeds q exactly when
an order statistic leaves a band. That gives the exact law for a known mean, and spares a
simulation almost every evaluation of the distribution function.
"""

from abc import abstractmethod
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from verify.exact.bands import MAX_N_BAND, Band, CalibratedBand, calibrate_band, check_band_reach
from verify.exact.estimates import PValue
from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.simulation.samplers import Draws

_SLACK = 1e-6
"""The bands that screen samples are moved by this much, so that rounding decides nothing."""


class BandTest(Procedure):
    always_has_interval = samples_quickly = wants_cutoff = True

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
        ordered = np.sort(samples, axis=1)
        if not self.known_mean:
            ordered -= ordered.mean(axis=1, keepdims=True)
        largest = ordered[:, ::-1][:, : self.depth]
        return self.terms(largest, np.arange(1, self.depth + 1)).max(axis=1)[None, :]

    def screen(self, samples: Array) -> Draws:
        samples.sort(axis=1)  # in place, as `statistics` may not: a copy costs a tenth of the time
        if not self.known_mean:
            samples -= np.einsum("ij->i", samples)[:, None] / self.n
        settled = partial(self._settled, samples[:, self.n - self.depth :])
        return Draws(np.full((1, len(samples)), -np.inf), settled)

    def _settled(self, largest: Array, least: Array, most: Array) -> Array:
        """From the `largest` observations of each sample, in increasing order."""
        low, high = float(least[0]), float(most[0])
        beyond = self._outside(largest, high + _SLACK * (1 + abs(high))).any(axis=1)
        # A term that stays inside the band at `least` is not the largest.
        outside = self._outside(largest, low - _SLACK * (1 + abs(low)))
        outside[beyond] = False
        rows, columns = np.divmod(np.flatnonzero(outside), self.depth)
        values = np.where(beyond, np.inf, -np.inf)
        terms = self.terms(largest[rows, columns].astype(float), self.depth - columns)
        np.maximum.at(values, rows, terms)
        return values[None, :]

    def _outside(self, largest: Array, q: float) -> Array:
        if np.isinf(q):
            return np.full(largest.shape, q < 0)
        most, least = _limits(self, q, largest.dtype)
        outside = largest > most
        if least.size:
            outside |= largest < least
        return outside

    @property
    def has_exact_law(self) -> bool:
        return self.known_mean and self.n <= MAX_N_BAND

    def check_exact_reach(self, alpha: Fraction) -> None:
        check_band_reach(self.n, alpha, self.density)

    def exact(self, alpha: Fraction) -> CalibratedBand:
        self.check_exact_reach(alpha)
        return _calibrated(self, float(alpha))

    def exact_pvalue(self, statistic: float) -> PValue:
        return self.band(min(statistic, 1e100)).pvalue()


@lru_cache(maxsize=16)
def _calibrated(test: BandTest, alpha: float) -> CalibratedBand:
    return calibrate_band(test.band, alpha, test.rough_critical_value(alpha))


@lru_cache(maxsize=8)
def _limits(test: BandTest, q: float, dtype: np.dtype) -> tuple[Array, Array]:
    """The band in the data's units, from the smallest observation that the test reads."""
    most, least = test.band(q).limits(Law(test.density))
    return most[::-1].astype(dtype), least[::-1].astype(dtype)
