"""What a simulation draws from, and the sampler that draws whole samples."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bounds.densities import GAUSSIAN, Density
from verify.law import Array, Law

_VALUES_IN_A_BATCH = 250_000
_LARGEST_SINGLE_SHIFT = 64


class Draws(Protocol):
    """A batch's statistics, with a row for each rank and a column for each sample.

    Few are close enough to a critical value to matter, so they are computed only on demand.
    """

    @property
    def low(self) -> Array:
        """A lower bound on each."""

    def settled(self, least: Array, most: Array) -> Array:
        """Values that are exact from `least` to `most`, and on the right side outside."""


@dataclass(frozen=True)
class Bracketed:
    """`Draws` between `low` and `high`. `solve` gives the exact values at some flat indices."""

    low: Array
    high: Array
    solve: Callable[[Array], Array]

    def settled(self, least: Array, most: Array) -> Array:
        close = np.flatnonzero((self.high >= least[:, None]) & (self.low <= most[:, None]))
        self.low.ravel()[close] = self.solve(close)
        return self.low


class Sampler(Protocol):
    @property
    def batch(self) -> int:
        """The samples drawn at once. It is fixed, so that a seed fixes the result."""

    @property
    def wants_cutoff(self) -> bool:
        """Whether its draws have no useful `low`, so that a pilot run should find a `least`."""

    def draw(self, rng: np.random.Generator, count: int) -> Draws: ...


class Simulated(Protocol):
    """What a simulation needs to know of a test."""

    @property
    def n(self) -> int: ...

    @property
    def density(self) -> Density: ...

    @property
    def ranks(self) -> tuple[int, ...]: ...

    def sampler(self, law: Law, scale: float = 1.0) -> Sampler: ...


@dataclass(frozen=True)
class WholeSamples:
    """Draws all n values: for the rival tests, and as the independent check on spacings."""

    n: int
    law: Law
    statistics: Callable[[Array], Array]
    scale: float = 1.0

    @property
    def wants_cutoff(self) -> bool:
        return False

    @property
    def batch(self) -> int:
        return max(1, _VALUES_IN_A_BATCH // self.n)

    def samples(self, rng: np.random.Generator, count: int) -> Array:
        values = self.law.sample(rng, (count, self.n))
        return values if self.scale == 1 else self.scale * values

    def draw(self, rng: np.random.Generator, count: int) -> Draws:
        values = self.statistics(self.samples(rng, count))
        return Bracketed(values, values, values.ravel().take)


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


@dataclass(frozen=True)
class InSinglePrecision:
    """A test whose Gaussian samples are drawn and sorted in single precision, which is quicker."""

    test: Simulated
    ranks: tuple[int, ...] = ()

    @property
    def n(self) -> int:
        return self.test.n

    @property
    def density(self) -> Density:
        return self.test.density

    def sampler(self, law: Law, scale: float = 1.0) -> Sampler:
        if law.density == GAUSSIAN and law.tau <= _LARGEST_SINGLE_SHIFT:
            law = _SinglePrecisionLaw(law.density, law.eps, law.tau)
        return self.test.sampler(law, scale)
