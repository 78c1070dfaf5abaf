"""The Shapiro-Wilk test of normality, for when σ is not known. It is not in the paper.

W is scipy's statistic, with the weights of Royston (1992, Statistics and Computing 2). Its null
law is simulated, since Royston's formula for the p-value comes with no error bound. So the level
holds beyond n = 5,000 too, where that formula ends.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from verify.law import TINY, Array
from verify.procedures.base import Procedure

# Royston's corrections to the two outermost weights, as polynomials in n^(-1/2).
_CORRECTIONS = (
    (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)
_LARGEST_N_OF_SCIPY = 5000


@lru_cache(maxsize=8)
def _weights(n: int) -> Array:
    """Of the order statistics; they sum to 0, and their squares to 1."""
    scores = special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    weights = scores / np.linalg.norm(scores)
    corrected = 2 if n > 5 else 1 if n > 3 else 0
    for i in range(corrected):
        weights[i] -= polyval(n**-0.5, _CORRECTIONS[i])
        weights[-1 - i] = -weights[i]
    inner = weights[corrected : n - corrected]
    inner *= np.sqrt(1 - 2 * np.sum(weights[:corrected] ** 2)) / np.linalg.norm(inner)
    return weights


class ShapiroWilk(Procedure):
    name, title = "shapiro", "Shapiro-Wilk test"
    needs_sigma = uses_mean = False
    gaussian_only = samples_quickly = True
    assumptions, finding = "Gaussian, any σ", "are not Gaussian, at any mean and σ"
    n_range = (3, 10**6)
    """At the largest, the thousand null samples that α = 0.05 needs take about half a minute."""

    def statistics(self, samples: Array) -> Array:
        """1 - W, so that large values reject."""
        ordered = np.sort(samples, axis=1).astype(float, copy=False)
        ordered -= ordered[:, [self.n // 2]]  # exact for equal values, as their mean would not be
        if samples.dtype != np.float32:  # only a double's square can overflow
            ordered /= np.maximum(ordered[:, [-1]] - ordered[:, [0]], TINY)
        squares = (
            np.einsum("ij,ij->i", ordered, ordered) - np.einsum("ij->i", ordered) ** 2 / self.n
        )
        explained = np.einsum("ij,j->i", ordered, _weights(self.n)) ** 2
        return ((squares - explained) / np.maximum(squares, TINY))[None, :]

    def rounding_shift(self, step: float) -> float:
        """Rounding adds step²/12 to 1 - W, whose standard deviation is about 1/n."""
        return step**2 / 12 * self.n

    def reported(self, statistic: float) -> float:
        return 1 - statistic

    def remarks(self, sample: Array, sigma: float, mean: float) -> tuple[str, ...]:
        from scipy import stats

        if self.n > _LARGEST_N_OF_SCIPY or not np.ptp(sample):
            return ()
        approximate = stats.shapiro((sample - sample.mean()) / np.ptp(sample)).pvalue
        return (f"scipy.stats.shapiro approximates this p-value by {approximate:.3g}.",)

    @property
    def notes(self) -> tuple[str, ...]:
        unused = ("Shapiro-Wilk makes no use of the known mean.",) if self.known_mean else ()
        return (
            "Shapiro-Wilk tests normality, so skewness or heavy tails reject too. It is not the "
            "paper's test.",
            *unused,
        )
