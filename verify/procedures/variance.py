"""The test (3.4) on the sample variance. Its law is exact for the Gaussian."""

from fractions import Fraction

import numpy as np

from bounds.densities import GAUSSIAN
from verify.exact.estimates import PValue
from verify.exact.variance import CalibratedVariance, chi_square_tail, relative_error
from verify.law import Array
from verify.procedures.base import Procedure

_PVALUE_BOUND = 1e-100


class Variance(Procedure):
    name, title = "variance", "variance test"
    uses_mean, finding = False, "are wider than this density at this σ"

    def statistics(self, samples: Array) -> Array:
        return samples.var(axis=1, ddof=1)[None, :]

    def statistic_of_table(self, values: Array, counts: Array) -> float:
        deviations = values - np.average(values, weights=counts)
        return float(counts @ deviations**2 / (self.n - 1))

    @property
    def has_exact_law(self) -> bool:
        return self.density == GAUSSIAN

    def exact(self, alpha: Fraction) -> CalibratedVariance:
        self.check_exact_reach(alpha)
        return CalibratedVariance(self.n, float(alpha))

    def exact_pvalue(self, statistic: float) -> PValue:
        excess = (self.n - 1) * (min(statistic, 1e100) - 1)
        value = float(chi_square_tail(self.n - 1, excess, np.zeros(1))[0])
        if value < _PVALUE_BOUND:
            return PValue(_PVALUE_BOUND, is_bound=True)
        return PValue(value, error=value * relative_error(self.n))

    def largest_scale(self, statistic: float, critical: float) -> float | None:
        return (statistic / critical) ** 0.5 or None

    def rounding_shift(self, step: float) -> float:
        return step**2 / 12 * (self.n / 2) ** 0.5

    @property
    def notes(self) -> tuple[str, ...]:
        if self.known_mean:
            return ("As in section 5.1, the variance test makes no use of the known mean.",)
        return super().notes
