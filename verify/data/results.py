"""What `mixture_test` returns, for one sample and for many."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bounds.brief import brief
from bounds.grades import Grade
from verify.data.pvalues import DataTestOptions
from verify.data.samples import Sample
from verify.planning.sigma_tolerance import SigmaTolerance
from verify.procedures.base import Procedure


@dataclass(frozen=True)
class TestedSample:
    """A sample with its test."""

    sample: Sample
    procedure: Procedure
    setup: DataTestOptions


@brief("n", "reject", "statistic", "pvalue", "pvalue_is_bound", "grade", "warnings")
@dataclass(frozen=True)
class MixtureTest:
    """The outcome of a test. As in scipy.stats, it unpacks to (`statistic`, `pvalue`).

    The spacing test's statistic is the least of `rank_pvalues`, the p-values of its `ranks` alone.
    If `pvalue_is_bound`, the p-value is below `pvalue`. Otherwise an exact one lies within
    `error`, and a simulated one has a 95% `interval`. The test rejects for each σ below
    `max_sigma`, which is None where there is no such σ or it is not computed.
    `sigma_tolerance` says how small an error in σ doubles the level.
    """

    n: int
    reject: bool
    statistic: float
    pvalue: float
    pvalue_is_bound: bool
    grade: Grade
    error: float | None = None
    interval: tuple[float, float] | None = None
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
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)
    sigma_tolerance: SigmaTolerance | None = None
    _problem: TestedSample = field(kw_only=True, repr=False, compare=False)

    def __iter__(self) -> Iterator[float]:
        return iter((self.statistic, self.pvalue))


@brief("pvalue", "adjusted_pvalue", "adjust", "grade", "warnings")
@dataclass(frozen=True, eq=False)
class MixtureTests:
    """One test for each of many samples: the fields of `MixtureTest` as arrays, with nan for None.

    `reject` judges each sample alone. `adjusted_pvalue` and `adjusted_reject` allow for the number
    of tests, by the method `adjust`. A sample that could not be tested has the p-value nan, and is
    not counted. With `by`, `groups` holds the labels. It unpacks to (`statistic`, `pvalue`).
    `sigma_tolerance` is that of the largest sample.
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
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)
    sigma_tolerance: SigmaTolerance | None = None
    _problem: TestedSample = field(kw_only=True, repr=False)

    def __iter__(self) -> Iterator[NDArray[np.float64]]:
        return iter((self.statistic, self.pvalue))
