"""Showing that a simulated power is above a target, or below it, at any number of replicates.

Were the true critical value known, two independent binomial counts would lie beyond it: that of the
null samples, at the level α, and that of the mixed ones, at the power. Fisher's method joins their
two p-values. The critical value is not known, so the joined p-value is taken at its largest over
all the places where it could be. No normal approximation enters.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from bounds.search import first_true
from verify.law import Array
from verify.simulation.monte_carlo import Simulation, count_beyond, largest_null_values
from verify.simulation.samplers import Sampler


def normal_score(p: Array, margin: float = 1e-15) -> Array:
    """The normal quantile of a probability that is first moved this far from 0 and from 1."""
    return special.ndtri(np.clip(p, margin, 1 - margin))


def critical_depths(count: int, alpha: float, risk: float) -> tuple[int, int, int]:
    """Places among `count` null samples, from the largest, of bounds on the upper α point.

    They are a lower bound, an estimate and an upper bound. The number of samples above the true
    point is binomial, and each bound errs with probability at most `risk`. Place 0 is infinity,
    and `count` + 1 is minus infinity.
    """
    guess = int(alpha * (count + 1))
    fewest = first_true(lambda m: special.bdtr(m, count, alpha) >= risk, 0, count, guess)
    most = first_true(lambda m: special.bdtrc(m, count, alpha) <= risk, 0, count, guess)
    return (most or 0) + 1, guess, fewest or 0


@dataclass(frozen=True)
class Candidates:
    """The values `q` at these `depths` among `samples` null samples, from the largest down.

    The true critical value all but surely lies between the first and the last.
    """

    samples: int
    alpha: float
    depths: Array
    q: Array

    @classmethod
    def simulate(cls, null: Sampler, alpha: float, risk: float, simulation: Simulation) -> Self:
        """Enough of them for a p-value of `risk`."""
        count = simulation.replicates
        deepest, _, first = critical_depths(count, alpha, risk / (3 - 1.5 * math.log(risk)))
        largest = largest_null_values(null, min(deepest, count), simulation)[0][0]
        depths = np.arange(first, deepest + 1)
        return cls(count, alpha, depths, np.r_[np.inf, largest, -np.inf][depths])


@dataclass(frozen=True)
class PowerEvidence:
    """The `hits` among `replicates` mixed samples, beyond each candidate critical value."""

    null: Candidates
    hits: Array
    replicates: int

    @classmethod
    def simulate(cls, mixed: Sampler, null: Candidates, simulation: Simulation) -> Self:
        return cls(null, count_beyond(mixed, null.q, simulation), simulation.replicates)

    def _score_at(self, depth: float) -> float:
        share = np.interp(depth, self.null.depths, self.hits) / self.replicates
        return float(normal_score(share, 0.5 / self.replicates))

    @property
    def score(self) -> float:
        """The normal quantile of the estimated power."""
        return self._score_at(self.null.alpha * (self.null.samples + 1))

    @property
    def errors(self) -> tuple[float, float]:
        """About the standard errors of `score` that come from the null and the mixed samples."""
        mean, z = self.null.alpha * self.null.samples, self.score
        reach = 2.5 * math.sqrt(mean * (1 - self.null.alpha))
        calibrating = (self._score_at(mean + reach) - self._score_at(mean - reach)) / 5
        variance = special.ndtr(z) * special.ndtr(-z) / self.replicates
        return calibrating, math.sqrt(2 * math.pi * variance) * math.exp(z * z / 2)

    def pvalue(self, target: float, side: int) -> float:
        """Small if the power is above the `target` (side 1), or below it (side -1).

        Each factor is a bound for a critical value in one gap between candidates, or past an end.
        """
        null, depths = (self.null.samples, self.null.alpha), self.null.depths
        if side > 0:
            of_null = np.r_[special.bdtr(depths[:-1], *null), 1]
            of_mixed = special.bdtrc(self.hits - 1, self.replicates, target)
            outside = special.bdtr(depths[0] - 1, *null) if depths[0] else 0
        else:
            of_null = np.r_[1, special.bdtrc(depths[:-1] - 1, *null)]
            of_mixed = special.bdtr(self.hits, self.replicates, target)
            outside = special.bdtrc(depths[-1] - 1, *null)
        product = max(float((of_null * of_mixed).max()), float(outside))
        return product - float(special.xlogy(product, product))
