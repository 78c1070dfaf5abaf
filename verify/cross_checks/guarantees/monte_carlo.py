"""How often a test rejects, by simulation, for the checks of the guarantees."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from verify.cross_checks.guarantees.neyman_pearson import log_likelihood_ratios
from verify.cross_checks.guarantees.scenarios import NoCheck
from verify.cross_checks.intervals import Rate, critical_range, in_batches
from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.procedures.variance import Variance
from verify.simulation.monte_carlo import Simulation, count_rejections
from verify.simulation.order_statistics import draw_gammas

_VALUES_FOR_A_REPLICATE = 400
"""Whole samples that are longer than this are drawn in smaller numbers."""
_LEAST_WHOLE = 2000
_LEAST_EXCEEDANCES = 40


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

    def order_statistics(self, procedure: Procedure, law: Law, q: Array) -> Rate:
        """The spacing test with critical values `q`, by the O(log n) sampler."""
        simulation = Simulation(self.replicates, int(self.rng.integers(2**63)), jobs=1)
        hits = count_rejections(procedure.sampler(law), np.array([q, q, q]), simulation)[1]
        return Rate.of(int(hits), self.replicates, self.risk)

    def sorted_samples(self, procedure: Procedure, location: float, q: Array) -> Rate:
        """The spacing test under the null at `location`, by sampling and sorting."""
        values = self._statistics(procedure, Law(procedure.density), location)
        return Rate.of(int((values > q[:, None]).any(axis=0).sum()), values.shape[1], self.risk)

    def variance(self, n: int, law: Law, alpha: float) -> Rate:
        procedure = Variance(n, law.density)
        if procedure.has_exact_law:
            whole = self.whole_samples(n)
            values = self._statistics(procedure, law)[0] if whole else self._variances(n, law)
            critical = procedure.exact(Fraction(alpha)).q
            return Rate.of(int((values > critical).sum()), len(values), self.risk)
        if not self.whole_samples(n):
            raise NoCheck("n is too large to draw whole samples of this density")
        _require_calibration(self.whole_samples(n), alpha)
        null, mixed = (self._statistics(procedure, source)[0] for source in (Law(law.density), law))
        return Rate.beyond(mixed, critical_range(null, alpha, self.risk), self.risk)

    def likelihood_ratio(self, n: int, law: Law, location: float, alpha: float) -> Rate:
        count = self.replicates // 2
        _require_calibration(count, alpha)
        null, mixed = log_likelihood_ratios(n, law, location, self.rng, count)
        return Rate.beyond(mixed, critical_range(null, alpha, self.risk), self.risk)

    def _statistics(self, procedure: Procedure, law: Law, location: float = 0.0) -> Array:
        def draw(size: int) -> Array:
            return procedure.statistics(law.sample(self.rng, (size, procedure.n)) + location)

        return in_batches(draw, self.whole_samples(procedure.n), procedure.n)

    def _variances(self, n: int, law: Law) -> Array:
        """Gaussian S², as the squares within the two components plus the one between them."""

        def draw(size: int) -> Array:
            second = self.rng.binomial(n, law.eps, size).astype(float)
            between = self.rng.standard_normal(size) + law.tau * np.sqrt(second * (1 - second / n))
            within = 2 * draw_gammas(self.rng, [(n - 2) / 2], size)[0]  # type: ignore[list-item]
            return (within + between**2) / (n - 1)

        return in_batches(draw, self.replicates, 1)


def _require_calibration(count: int, alpha: float) -> None:
    """With too few null samples the interval is so wide that the check could not fail."""
    if count * min(alpha, 1 - alpha) < _LEAST_EXCEEDANCES:
        raise NoCheck("α is too extreme to calibrate its test by simulation")
