"""How often a test rejects, by simulation, for the checks of the guarantees."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from verify.cross_checks.guarantees.scenarios import NoCheck
from verify.cross_checks.intervals import Rate, critical_range, draw_statistics, in_batches
from verify.law import Array, Law, log_ratio
from verify.procedures.base import Procedure
from verify.procedures.variance import Variance
from verify.simulation.monte_carlo import Simulation, count_rejections
from verify.simulation.order_statistics import draw_gammas

_VALUES_FOR_A_REPLICATE = 400
"""Whole samples that are longer than this are drawn in smaller numbers."""
_LEAST_WHOLE = 2000
_LEAST_EXCEEDANCES = 40
_MOST_UNBINNED = 300
_EDGES, _BETWEEN = 161, 33
"""The bins' edges around each component, and between the two."""


@dataclass(frozen=True)
class Simulator:
    """One check's random numbers, its `replicates`, and the `risk` that its interval may take."""

    rng: np.random.Generator
    replicates: int
    risk: float

    def whole_samples(self, n: int) -> int:
        """How many samples of n values are within the budget: enough to be of use, or none."""
        count = min(self.replicates, self.replicates * _VALUES_FOR_A_REPLICATE // n)
        return count if count >= _LEAST_WHOLE else 0

    def statistics(self, test: Procedure, law: Law, centre: float = 0.0) -> Array:
        return draw_statistics([test], law, self.rng, self.whole_samples(test.n), centre)[0]

    def order_statistics(self, procedure: Procedure, law: Law, q: Array) -> Rate:
        """The spacing test with critical values `q`, by the O(log n) sampler."""
        simulation = Simulation(self.replicates, int(self.rng.integers(2**63)), jobs=1)
        hits = count_rejections(procedure.sampler(law), np.array([q, q, q]), simulation)[1]
        return Rate.of(int(hits), self.replicates, self.risk)

    def variance(self, n: int, law: Law, alpha: float) -> Rate:
        test, count = Variance(n, law.density), self.whole_samples(n)
        if test.has_exact_law:
            values = self.statistics(test, law) if count else self._variances(n, law)[None, :]
            return Rate.exceeding(values, test.exact(Fraction(alpha)).q, self.risk)
        if not count:
            raise NoCheck("n is too large to draw whole samples of this density")
        _require_calibration(count, alpha)
        null, mixed = (self.statistics(test, source)[0] for source in (Law(law.density), law))
        return Rate.beyond(mixed, critical_range(null, alpha, self.risk), self.risk)

    def _variances(self, n: int, law: Law) -> Array:
        """Gaussian S², as the squares within the two components plus the one between them."""

        def draw(size: int) -> Array:
            second = self.rng.binomial(n, law.eps, size).astype(float)
            between = self.rng.standard_normal(size) + law.tau * np.sqrt(second * (1 - second / n))
            within = 2 * draw_gammas(self.rng, [(n - 2) / 2], size)[0]  # type: ignore[list-item]
            return (within + between**2) / (n - 1)

        return in_batches(draw, self.replicates, 1)

    def likelihood_ratio(self, n: int, law: Law, location: float, alpha: float) -> Rate:
        """The test of this known mixture against the null at one known `location`.

        By the Neyman-Pearson lemma no test of the same level has more power.
        """
        count = self.replicates // 2
        _require_calibration(count, alpha)
        log_ratios = self._whole_ratios if n <= _MOST_UNBINNED else self._binned_ratios
        draws = log_ratios(n, law, location, count)
        # The statistic can have atoms, at which the best test tosses a coin.
        null, mixed = draws + 1e-9 * self.rng.random(draws.shape)
        return Rate.beyond(mixed, critical_range(null, alpha, self.risk), self.risk)

    def _whole_ratios(self, n: int, law: Law, location: float, count: int) -> Array:
        """A row of log likelihood ratios under the null, and one under the mixture."""
        null, rng = Law(law.density), self.rng

        def draw(size: int) -> Array:
            x = np.array([null.sample(rng, (size, n)) + location, law.sample(rng, (size, n))])
            return log_ratio(law.pdf(x), null.pdf(x - location)).sum(axis=2)

        return in_batches(draw, count, 2 * n)

    def _binned_ratios(self, n: int, law: Law, location: float, count: int) -> Array:
        """The same from a sample's counts in narrow bins, whose cost does not grow with n.

        That is still a test of the same level, and it keeps nearly all of the information.
        """
        masses, rng = bin_masses(n, law, location), self.rng
        # numpy divides each mass by what is left of the total, so the small ones must come first.
        masses = masses[:, np.argsort(masses[1])]
        weights = log_ratio(masses[1], masses[0])

        def draw(size: int) -> Array:
            return np.array([rng.multinomial(n, row / row.sum(), size) @ weights for row in masses])

        return in_batches(draw, count, 2 * len(weights))


def bin_masses(n: int, law: Law, location: float) -> Array:
    """A row for the null and one for the mixture. The bins reach beyond any likely extreme."""
    null, reach = Law(law.density), math.asinh(math.log(100 * n) / 2)
    quantiles = null.quantile(2 * np.sinh(np.linspace(-reach, reach, _EDGES)))
    # If the density has a kink, a small shift shows mostly between the two centres.
    between = np.linspace(0, law.tau, _BETWEEN)
    edges = np.unique(np.r_[quantiles, quantiles + law.tau, between])
    return np.array(
        [
            np.r_[source.cdf(x[:1]), source.between(x[:-1], np.diff(edges)), source.sf(x[-1:])]
            for source, x in ((null, edges - location), (law, edges))
        ]
    )


def _require_calibration(count: int, alpha: float) -> None:
    """With too few null samples the interval is so wide that the check could not fail."""
    if count * min(alpha, 1 - alpha) < _LEAST_EXCEEDANCES:
        raise NoCheck("α is too extreme to calibrate its test by simulation")
