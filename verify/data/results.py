"""What `mixture_test` returns, for one sample and for many."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bounds.brief import brief
from bounds.grades import Grade
from verify.data.analysis import Analysis
from verify.data.cautions import Caution
from verify.data.histogram import Histogram
from verify.data.options import TestedSample
from verify.planning.sigma_tolerance import SigmaTolerance


@brief("n", "reject", "level_broken", "statistic", "pvalue", "pvalue_is_bound", "grade", "warnings")
@dataclass(frozen=True)
class MixtureTest:
    """The outcome of a test on one sample. As in scipy.stats, it unpacks to (statistic, pvalue).

    Attributes
    ----------
    n, missing
        How many observations were tested, and how many were left out as missing.
    reject
        Whether the test rejects at level α. Read `level_broken` first.
    level_broken
        Whether a caution says that the real level is, or may be, above α. Then neither `reject`
        nor `pvalue` can be trusted.
    statistic, statistic_is_bound
        The test's statistic, and whether the true one is more extreme still. The spacing test's is
        the least of `rank_pvalues`.
    pvalue, pvalue_is_bound
        The least α at which the test rejects, and whether the true one is below this.
    grade, error, interval
        An "exact" p-value lies within `error`. A "simulated" one has a 95% `interval`.
    replicates, seed
        Of the simulation, or None if there was none.
    max_sigma
        The test rejects for each σ below this, in the data's units. None if there is no such σ, or
        if it is not computed for this test.
    ranks, spacings, critical_values, rank_pvalues, rejecting_ranks
        For the spacing test: each rank k, its spacing and critical value in the data's units, its
        own p-value, and the ranks whose spacing is above the critical value.
    rounding_step
        The step to which the tested values seem to be rounded, or None.
    cautions, warnings
        Each doubt about the data or the decision as a `Caution`, and their messages alone.
    notes
        What was assumed or passed over.
    inputs, analysis
        The options as they were read, and what was done to the data.
    sigma_tolerance
        How small an error in σ doubles the level, or None.
    """

    n: int
    reject: bool
    statistic: float
    pvalue: float
    pvalue_is_bound: bool
    grade: Grade
    error: float | None
    interval: tuple[float, float] | None
    replicates: int | None
    seed: int | None
    max_sigma: float | None
    ranks: tuple[int, ...] = ()
    spacings: tuple[float, ...] = ()
    critical_values: tuple[float, ...] = ()
    rank_pvalues: tuple[float, ...] = ()
    rejecting_ranks: tuple[int, ...] = ()
    rounding_step: float | None = None
    missing: int = 0
    statistic_is_bound: bool = False
    level_broken: bool = False
    cautions: tuple[Caution, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)
    sigma_tolerance: SigmaTolerance | None = None
    analysis: Analysis = field(kw_only=True)
    _tested: TestedSample = field(kw_only=True, repr=False, compare=False)

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))

    def histogram(self) -> Histogram:
        """The tested values in bins, beside the null density."""
        return Histogram.of(self._tested)


@brief("pvalue", "adjusted_pvalue", "level_broken", "adjust", "grade", "warnings")
@dataclass(frozen=True, eq=False)
class MixtureTests:
    """One test for each of many samples. It unpacks to (statistic, pvalue).

    Attributes
    ----------
    n, missing, reject, level_broken, statistic, statistic_is_bound, pvalue, pvalue_is_bound
        As in `MixtureTest`, with an entry for each sample, judged alone. A sample that could not
        be tested has the p-value nan, and is not counted in the adjustment.
    error, interval, max_sigma
        Likewise, with nan for None. `interval` has a last axis of two ends.
    adjusted_pvalue, adjusted_reject, adjust
        The p-values and decisions that allow for the number of tests, and the method's name.
    groups
        Each sample's label: from `by`, as a tuple if there are several columns, or from a frame.
    grade, replicates, seed
        "simulated" if any p-value is, with the fewest replicates that one had; else "exact".
    cautions, warnings, notes, inputs, analysis
        As in `MixtureTest`. A caution lists the samples that it concerns.
    sigma_tolerance
        That of the largest sample that was tested.
    """

    n: NDArray[np.int64]
    reject: NDArray[np.bool_]
    statistic: NDArray[np.float64]
    pvalue: NDArray[np.float64]
    pvalue_is_bound: NDArray[np.bool_]
    adjusted_pvalue: NDArray[np.float64]
    adjusted_reject: NDArray[np.bool_]
    adjust: str
    grade: Grade
    error: NDArray[np.float64]
    interval: NDArray[np.float64]
    replicates: int | None
    seed: int | None
    max_sigma: NDArray[np.float64]
    missing: NDArray[np.int64]
    groups: tuple[Hashable, ...]
    statistic_is_bound: NDArray[np.bool_]
    level_broken: NDArray[np.bool_]
    analysis: Analysis
    cautions: tuple[Caution, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)
    sigma_tolerance: SigmaTolerance | None = None

    def __iter__(self) -> Iterator[NDArray[np.float64]]:
        return iter((self.statistic, self.pvalue))
