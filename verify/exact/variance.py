"""The power of the Gaussian variance test (3.4).

Given m points from the second component, (n - 1) S² is non-central chi-square with non-centrality
m (n - m) τ² / n. Its tail is a Poisson mixture of central ones, or, with many degrees of freedom,
a saddlepoint formula. That is then averaged over the binomial law of m.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from verify.exact.estimates import Estimate
from verify.exact.logit_beta import LogitBeta
from verify.law import Array, Law

_SADDLEPOINT_FROM = 20_000
_SERIES_ERROR, _SADDLEPOINT_ERROR = 1e-9, 2e-7
_DROPPED = 1e-15
_WINDOW = 9
"""Sums run this many standard deviations out, and a little further."""


@dataclass(frozen=True)
class CalibratedVariance:
    """The test at level `alpha`."""

    n: int
    alpha: float
    alpha_n = None

    @property
    def q(self) -> Array:
        """v of (3.4), in units of σ²."""
        return np.array([1 + critical_excess(self.n - 1, self.alpha) / (self.n - 1)])

    def power(self, law: Law, scale: float = 1.0) -> Estimate:
        n, (counts, weights) = self.n, _binomial(self.n, law.eps)
        centrality = counts * (n - counts) / n * law.tau**2
        shortfall = (n - 1) * (1 - scale) * (1 + scale)
        excess = (critical_excess(n - 1, self.alpha) + shortfall) / scale**2
        tails = chi_square_tail(n - 1, excess, centrality)
        power = min(float(weights @ tails), 1.0)
        return Estimate(power, power * relative_error(n) + (0 if scale == 1 else _DROPPED))


def relative_error(n: int) -> float:
    return _SERIES_ERROR if n <= _SADDLEPOINT_FROM else _SADDLEPOINT_ERROR


def critical_excess(df: int, alpha: float) -> float:
    """How far above df the upper α point of the central law lies."""
    if df < _SADDLEPOINT_FROM:
        return float(special.chdtri(df, alpha)) - df
    excess, target = 0.0, -float(special.ndtri(alpha))
    for _ in range(40):
        excess += (target - float(_score(df, excess, np.zeros(1))[0])) * math.sqrt(2 * df)
    return excess


def chi_square_tail(df: int, excess: float, centrality: Array) -> Array:
    """P(χ² > df + excess) for each non-centrality."""
    if df >= _SADDLEPOINT_FROM:
        return special.ndtr(-_score(df, excess, centrality))
    half, mean = (df + excess) / 2, centrality[:, None] / 2
    if not centrality.any():
        return np.full(centrality.shape, special.gammaincc(df / 2, half))
    # Beyond the last term the central tail is 1, so the Poisson tail completes the sum.
    last = int(max(excess, 0) / 2 + _WINDOW * math.sqrt(half)) + 40
    j = np.arange(max(0, int(excess / 2 - 2 * _WINDOW * math.sqrt(half)) - 40), last)
    poisson = np.exp(special.xlogy(j, mean) - mean - special.gammaln(j + 1))
    return poisson @ special.gammaincc(df / 2 + j, half) + special.gammainc(last, mean[:, 0])


def _score(df: int, excess: float, centrality: Array) -> Array:
    """The z whose normal tail is the chi-square's, by Barndorff-Nielsen's formula."""
    surplus = excess - centrality
    root = np.sqrt(float(df) ** 2 + 4 * centrality * (df + excess))
    d = np.maximum(2 * surplus / (df + 2 * centrality + root), -1 + 1e-15)
    d = np.where(np.abs(d) < 1e-100, 1e-100, d)
    series = d * (1 / 3 - d * (1 / 4 - d * (1 / 5 - d / 6)))
    remainder = np.where(np.abs(d) < 2e-3, series, 0.5 - (d - np.log1p(d)) / d**2)
    scale = df * (0.5 - remainder) + centrality
    score = d * np.sqrt(scale)
    return (
        score
        + np.log1p(np.maximum((df * remainder + centrality * d) / scale, -1 + 1e-15)) / 2 / score
    )


def _binomial(n: int, eps: float) -> tuple[Array, Array]:
    """Counts and weights. A wide law is so smooth that every few counts represent it exactly."""
    eps = min(eps, 1 - eps)
    if eps == 0:
        return np.zeros(1), np.ones(1)
    mean, spread = n * eps, math.sqrt(n * eps * (1 - eps))
    reach = _WINDOW * spread + 25
    first, last = max(0, int(mean - reach)), min(n, int(mean + reach))
    counts = np.arange(first, last + 1, max(1, int(spread / 8)), dtype=float)
    weights = LogitBeta.of(counts + 1, n - counts + 1).pdf(special.logit(max(eps, 1e-200)))
    return counts, weights / weights.sum()
