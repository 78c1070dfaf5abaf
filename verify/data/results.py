"""What `mixture_test` returns, for one sample and for many."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bounds.brief import brief
from bounds.grades import Grade
from verify.data.cautions import Caution
from verify.data.options import Analysis, TestedSample
from verify.law import Array, Law
from verify.planning.sigma_tolerance import SigmaTolerance


@dataclass(frozen=True)
class Histogram:
    """The data's density is `heights` between `edges`, and the null's is `null` at `x`.

    Places are measured from `origin`. `beyond` observations lie outside the edges.
    """

    edges: Array
    heights: Array
    beyond: int
    x: Array
    null: Array
    origin: Fraction


@brief("n", "reject", "level_broken", "statistic", "pvalue", "pvalue_is_bound", "grade", "warnings")
@dataclass(frozen=True)
class MixtureTest:
    """The outcome of a test on one sample. As in scipy.stats, it unpacks to (statistic, pvalue).

    `n` observations were tested, and `missing` left out. `reject` is the decision at level α. If
    `level_broken`, the real level is or may be higher, and neither it nor `pvalue` can be trusted.

    `pvalue` is the least α at which the test rejects. By its `grade` it is "exact", within `error`,
    or "simulated", with a 95% `interval`, `replicates` and `seed`. Where `pvalue_is_bound` or
    `statistic_is_bound`, the true p-value or `statistic` is more extreme still. The test rejects
    for each σ below `max_sigma`, which is None if there is no such σ or it is not computed.
    `sigma_tolerance` says how small an error in σ doubles the level.

    For each of the spacing test's `ranks` there are `spacings` and `critical_values`, in the data's
    units, and `rank_pvalues`, whose least is the statistic. At `rejecting_ranks` the spacing is
    above its critical value.

    `rounding_step` is the step to which the tested values seem to be rounded, or the coarsest one.
    `cautions` has each doubt about the data or the decision, and `warnings` their messages alone.
    `analysis` says what was done to the data, and `notes` what was assumed or passed over.
    """

    n: int
    reject: bool
    statistic: float
    pvalue: float
    pvalue_is_bound: bool
    grade: Grade
    error: float | None
    interval: tuple[float, float] | None
    replicates: int | None = None
    seed: int | None = None
    max_sigma: float | None = None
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
        sample, options = self._tested.sample, self._tested.options
        values, median, sigma = sample.values, sample.median, options.spread(sample)
        mean = options.location(sample) if self.analysis.uses_mean else median
        # Around a place that is too far off, doubles could not tell the edges of the bins apart.
        centre = next((place for place in (mean, median) if abs(place) < 1e9 * sigma), 0.0)
        low = max(min(values[0], centre - 4 * sigma), centre - 15 * sigma)
        high = min(max(values[-1], centre + 4 * sigma), centre + 15 * sigma)
        width = (high - low) / np.clip(2.5 * np.sqrt(self.n), 12, 90)
        if step := sample.step:  # bins that hold equally many grid points do not comb
            width = step * np.ceil(width / step)
            low += (sample.at(self.n // 2) + step / 2 - low) % step - step
        edges = low + width * np.arange(np.ceil((high - low) / width) + 2)
        counts, x = np.diff(sample.below(edges)), np.linspace(edges[0], edges[-1], 400)
        null = Law(options.test.density).pdf((x - mean) / sigma) / sigma
        beyond = self.n - int(counts.sum())
        return Histogram(edges, counts / (self.n * width), beyond, x, null, sample.origin)


@brief("pvalue", "adjusted_pvalue", "level_broken", "adjust", "grade", "warnings")
@dataclass(frozen=True, eq=False)
class MixtureTests:
    """One test for each of many samples. It unpacks to (statistic, pvalue).

    These are as in `MixtureTest`, with an entry for each sample, judged alone, and nan for None:
    `n`, `missing`, `reject`, `level_broken`, `statistic`, `statistic_is_bound`, `pvalue`,
    `pvalue_is_bound`, `error`, `max_sigma`, and `interval`, whose last axis has the two ends.

    `adjusted_pvalue` and `adjusted_reject` allow for the number of tests, by the method `adjust`.
    A sample that could not be tested has the p-value nan, and is not counted. `groups` has each
    sample's label: from a frame, or from `by`, as a tuple if there are several columns.

    `grade` is "simulated" if any p-value is, with the fewest `replicates` that one had, and `seed`.
    `sigma_tolerance` is that of the largest sample that was tested. `cautions`, `warnings`, `notes`
    and `analysis` are as in `MixtureTest`; a caution lists the samples that it concerns.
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
