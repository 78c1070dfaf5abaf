"""Simulated probabilities whose intervals have a proved coverage, so that risks can be added up.

A run gives each of its intervals an equal share of `FALSE_ALARM`. If all of them cover, a true
statement cannot be reported as violated, however the intervals depend on each other.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.simulation.monte_carlo import binomial_interval
from verify.simulation.power_bounds import critical_depths

FALSE_ALARM = 0.001
"""The most probability with which a whole run reports a violation that is not there."""

_VALUES_IN_A_BATCH = 100_000


@dataclass(frozen=True)
class Rate:
    """The `simulated` share of `replicates` that were rejected, and an interval for its truth."""

    simulated: float
    low: float
    high: float
    replicates: int

    @classmethod
    def of(cls, hits: int, replicates: int, risk: float) -> Self:
        """With a known critical value. The interval misses with probability at most `risk`."""
        return cls(hits / replicates, *binomial_interval(hits, replicates, 1 - risk), replicates)

    @classmethod
    def exceeding(cls, values: Array, q: Array, risk: float) -> Self:
        """The same from `values` with a row for each rank, of which any may exceed its `q`."""
        return cls.of(int((values > q[:, None]).any(axis=0).sum()), values.shape[1], risk)

    @classmethod
    def beyond(cls, values: Array, critical: Array, risk: float) -> Self:
        """With `critical_range(null, alpha, risk)`, which spends the other half of the risk."""
        most, hits, least = (int((values > point).sum()) for point in critical)
        count = len(values)
        low, high = cls.of(least, count, risk / 2).low, cls.of(most, count, risk / 2).high
        return cls(hits / count, low, high, count)

    def admits(self, value: float, error: float = 0.0) -> bool:
        return self.low - error <= value <= self.high + error


def critical_range(null: Array, alpha: float, risk: float) -> Array:
    """The upper α point of the law behind the draws `null`: a lower bound, an estimate, an upper.

    The bounds are infinite where the draws are too few, and together miss with chance `risk`/2.
    """
    descending = np.r_[np.inf, np.sort(null)[::-1], -np.inf]
    return descending[list(critical_depths(len(null), alpha, risk / 4))]


def in_batches(draw: Callable[[int], Array], count: int, width: int) -> Array:
    """`draw(size)` joined along its last axis, for `count` samples of `width` values each."""
    batch = max(1, _VALUES_IN_A_BATCH // width)
    sizes = [min(batch, count - start) for start in range(0, count, batch)]
    return np.concatenate([draw(size) for size in sizes], axis=-1)


def draw_statistics(
    tests: Sequence[Procedure], law: Law, rng: np.random.Generator, count: int, centre: float = 0.0
) -> list[Array]:
    """Each test's `statistics` on the same whole samples, with none of the engines' short cuts."""

    def draw(size: int) -> Array:
        samples = law.sample(rng, (size, tests[0].n)) + centre
        return np.vstack([test.statistics(samples) for test in tests])

    rows = np.cumsum([len(test.ranks) or 1 for test in tests])
    return np.split(in_batches(draw, count, tests[0].n), rows[:-1])
