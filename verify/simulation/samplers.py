"""What a simulation draws from, and the sampler that draws whole samples."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from bounds.densities import GAUSSIAN
from bounds.errors import OutOfReach
from bounds.limits import MAX_N_SIMULATED
from bounds.numerals import write_count
from verify.law import Array, Law

_DENSITY_ERROR = 1e-4
"""How far a density's own inaccuracy may move a simulated probability."""
_VALUES_IN_A_BATCH = 250_000
_LARGEST_SINGLE_SHIFT = 64


@dataclass(frozen=True)
class Draws:
    """A batch's statistics, with a row for each rank and a column for each sample.

    Few are close enough to a critical value to matter, so they are computed only on demand.
    `low` is a lower bound on each. `settled(least, most)` gives values that are exact from `least`
    to `most`, and on the right side outside.
    """

    low: Array
    settled: Callable[[Array, Array], Array]

    @classmethod
    def between(cls, low: Array, high: Array, solve: Callable[[Array], Array]) -> Self:
        """`solve` gives the exact values at some flat indices."""

        def settled(least: Array, most: Array) -> Array:
            close = np.flatnonzero((high >= least[:, None]) & (low <= most[:, None]))
            low.ravel()[close] = solve(close)
            return low

        return cls(low, settled)


Screen = Callable[[Array], Draws]
"""From whole samples, a row for each, to their statistics."""


class Sampler(ABC):
    """Draws a test's statistics, on samples of `n` values from `law` stretched by `scale`."""

    batch: int
    """The samples drawn at once. It is fixed, so that a seed fixes the result."""
    ranks: tuple[int, ...] = ()
    """The order statistics that it draws, if it needs no whole samples."""
    wants_cutoff = False
    """Whether its draws have no useful `low`, so that a pilot run should find a `least`."""

    def __init__(self, n: int, law: Law, scale: float) -> None:
        if n > MAX_N_SIMULATED:
            raise OutOfReach("n", n, f"must be at most {write_count(MAX_N_SIMULATED)} to simulate")
        law.density.require_accuracy(n, _DENSITY_ERROR)
        self.n, self.law, self.scale = n, law, scale

    @abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> Draws: ...


class WholeSamples(Sampler):
    """Draws all n values, and hands them to a test's `screen`."""

    def __init__(
        self, n: int, law: Law, screen: Screen, scale: float = 1.0, wants_cutoff: bool = False
    ) -> None:
        super().__init__(n, law, scale)
        self.batch = max(1, _VALUES_IN_A_BATCH // n)
        self._screen, self.wants_cutoff = screen, wants_cutoff

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        values = self.law.sample(rng, (count, self.n))
        return values if self.scale == 1 else self.scale * values

    def draw(self, rng: np.random.Generator, count: int) -> Draws:
        return self._screen(self.samples(rng, count))


class _SinglePrecisionLaw(Law):
    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        """By Box and Muller's method, from 32 random bits for each radius and each angle.

        That cuts off a chance of 1e-11 at 6.8 σ. The shifted values come first in each sample.
        """
        count, n = size
        bits = np.random.SFC64(rng.integers(2**63)).random_raw((count * n + 1) // 2).view(np.uint32)
        radius, angle = values = bits.astype(np.float32).reshape(2, -1)
        radius += 0.5
        radius *= 2.0**-32
        np.log(radius, out=radius)
        radius *= -2
        np.sqrt(radius, out=radius)
        angle *= 2 * np.pi * 2.0**-32
        cosine = np.cos(angle)
        np.sin(angle, out=angle)
        angle *= radius
        radius *= cosine
        values = values.ravel()[: count * n].reshape(size)
        if not self.is_null:
            shifted = rng.binomial(n, self.eps, (count, 1))
            head = values[:, : shifted.max()]
            np.add(head, self.tau, out=head, where=np.arange(head.shape[1]) < shifted)
        return values


def in_single_precision(law: Law) -> Law:
    """The law, drawn in float32 if it is Gaussian: that is quicker to draw and to sort."""
    if law.density == GAUSSIAN and law.tau <= _LARGEST_SINGLE_SHIFT:
        return _SinglePrecisionLaw(law.density, law.eps, law.tau)
    return law
