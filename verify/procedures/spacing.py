"""Ψα of (2.1), and its one-sided form for a known mean (section 5.1)."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np

from bounds.arithmetic.floats import FLOATS
from bounds.densities import Density
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.inputs import read_rank
from verify.exact.estimates import PValue
from verify.exact.spacing import Calibrated, Refinement, calibrated
from verify.law import Array, Law
from verify.procedures.base import Procedure, Settings
from verify.simulation.order_statistics import OrderStatistics
from verify.simulation.samplers import Sampler

LEAST_RANK_PVALUE = 1e-15
_PVALUE_BOUND = 1e-13
"""Above K times the least rank's p-value, for any n within reach."""
_ALMOST_ONE = 1 - 1e-4
_RELATIVE_TARGET = 1e-5


@dataclass(frozen=True)
class Spacing(Procedure):
    """It may read the one rank `k`, or `use_t` of (6.1) in place of its critical values."""

    k: int | None = None
    use_t: bool = False

    name, title, options = "spacing", "spacing test", ("k", "use_t")
    is_spacing = has_exact_law = True
    notes = ()

    @classmethod
    def read(cls, n: int, density: Density, known_mean: bool, **options: object) -> Self:
        if options.get("use_t") and known_mean:
            raise InputError("use_t", None, "has no known-mean form: t bounds a two-sided spacing")
        k = read_rank(options["k"], n) if "k" in options else None
        return cls(n, density, known_mean, k, bool(options.get("use_t")))

    @property
    def ranks(self) -> tuple[int, ...]:
        return (self.k,) if self.k else definitions.ranks(self.n)

    def statistics(self, samples: Array) -> Array:
        ordered, ranks = np.sort(samples, axis=1).T, np.array(self.ranks)
        return np.ascontiguousarray(
            ordered[-ranks] - (0 if self.known_mean else ordered[ranks - 1])
        )

    def sampler(self, law: Law | None = None, scale: float = 1.0) -> Sampler:
        return OrderStatistics(self.n, law or Law(self.density), scale, self.ranks, self.known_mean)

    def thresholds(self, level: Array) -> Array:
        """t of (6.1) at each rank."""
        ranks = np.array(self.ranks, dtype=float)
        return definitions.spacing_threshold(FLOATS, float(self.n), ranks, level, self.density)

    def in_use(self, q: Array, levels: Array) -> Array:
        return self.thresholds(levels) if self.use_t else q

    def exact(self, alpha: Fraction) -> Calibrated:
        self.check_exact_reach(alpha)
        test = calibrated(self.n, self.ranks, self.density, self.known_mean, float(alpha))
        return replace(test, q=self.in_use(test.q, test.alpha_n))

    def refinement(self, level: float) -> Refinement:
        """Its engines, accurate in relative terms down to this probability."""
        return Refinement(self.n, self.ranks, self.density, self.known_mean, level)

    def rank_pvalues(self, spacings: Array) -> Array:
        """Each rank's own p-value, but no less than `LEAST_RANK_PVALUE`."""
        observed = np.clip(spacings, -1e100 if self.known_mean else 1e-100, 1e100)
        tails, _ = self.refinement(LEAST_RANK_PVALUE).engine(2).null_tails(observed)
        return np.clip(tails, LEAST_RANK_PVALUE, 1)

    def exact_pvalue(self, statistic: float) -> PValue:
        """The level of the test whose α_n is `statistic`, the least of the ranks' own p-values."""
        if statistic <= LEAST_RANK_PVALUE:
            return PValue(_PVALUE_BOUND, is_bound=True)
        if statistic > _ALMOST_ONE:
            return PValue(1.0, error=1 - statistic + 1e-7)
        engines = self.refinement(statistic)
        q = engines.engine(1).critical_values(statistic, None, 1e-7)
        found = engines.rejection(engines.null, q, _RELATIVE_TARGET * statistic)
        # The second term is for the statistic itself, and for how nearly q attains it.
        return PValue(found.value, error=found.error + 2e-6 * found.value)

    @property
    def finding(self) -> str:
        return super().finding if self.known_mean else "are wider than this density at this σ"

    @property
    def settings(self) -> Settings:
        own: Settings = {"test": None, "k": self.k, "use_t": "true" if self.use_t else None}
        return super().settings | own
