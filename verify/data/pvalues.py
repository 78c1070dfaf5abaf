"""One test on samples of one size. It is calibrated, tabulated or simulated once for them all."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bounds.grades import Grade
from verify.data.samples import Sample
from verify.data.tabulation import FEW, tabulate
from verify.exact.estimates import PValue
from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.procedures.spacing import LEAST_RANK_PVALUE, Spacing
from verify.simulation.monte_carlo import (
    DEFAULT_REPLICATES,
    Simulation,
    binomial_interval,
    generator,
    null_samples,
)
from verify.simulation.samplers import Sampler

_RANK_TOLERANCE, _PVALUE_TOLERANCE = 1e-5, 3e-5
"""Of the tables, in relative terms."""
_ROOT = 7
_VALUES_BY_DEFAULT = 2 * 10**8
_NULL_STREAM = 0


@dataclass(frozen=True)
class DataTestOptions:
    """What the user has said of the null and the test. Lengths are in the data's units.

    `scale` is `sigma` times any scale that the density has of its own. Both are 1 if not known.
    `z_scores` is the formula for the values that are tested, unless they are the data themselves.
    """

    alpha: Fraction
    sigma: float
    scale: float
    known_sigma: bool
    mean: Fraction
    resolution: float | None
    simulation: Simulation
    replicates_given: bool
    z_scores: str | None

    def spread(self, sample: Sample) -> float:
        """The scale or, for a test that needs none, the sample's own."""
        return self.scale if self.known_sigma else sample.deviation or 1.0

    def standardised(self, sample: Sample, uses_mean: bool) -> Array:
        location = self.location(sample) if uses_mean else 0.0
        return np.clip((sample.values - location) / self.spread(sample), -1e100, 1e100)

    def location(self, sample: Sample) -> float:
        """The known mean, measured from the sample's origin."""
        return float(self.mean - sample.origin)


@dataclass(frozen=True)
class Outcomes:
    """A row for each sample; `spacings` and `rank_pvalues` have a column for each rank."""

    statistics: Array
    pvalues: list[PValue]
    reject: NDArray[np.bool_]
    max_sigma: Array
    replicates: int | None = None
    spacings: Array = None
    rank_pvalues: Array = None
    critical_values: Array = None


def run_test(procedure: Procedure, samples: list[Sample], setup: DataTestOptions) -> Outcomes:
    if isinstance(procedure, Spacing):
        return _by_ranks(procedure, samples, setup)
    if not procedure.has_exact_law or setup.replicates_given:
        return _simulated(procedure, samples, setup)
    procedure.check_exact_reach(setup.alpha)
    statistics = np.array([_statistic(procedure, sample, setup) for sample in samples])
    pvalues = _exact_pvalues(procedure, statistics)
    if procedure.always_has_interval:
        return _by_pvalues(statistics, list(map(_with_interval, pvalues)), setup, replicates=0)
    critical = float(procedure.exact(setup.alpha).q[0])
    factors = [procedure.largest_scale(statistic, critical) for statistic in statistics]
    return Outcomes(
        statistics=statistics,
        pvalues=pvalues,
        reject=statistics > critical,
        max_sigma=setup.sigma * np.array(factors, float),
    )


def _with_interval(p: PValue) -> PValue:
    low = 0.0 if p.is_bound else max(p.value - (p.error or 0), 0.0)
    return replace(p, interval=(low, min(p.value + (p.error or 0), 1.0)))


def _by_pvalues(
    statistics: Array, pvalues: list[PValue], setup: DataTestOptions, replicates: int
) -> Outcomes:
    return Outcomes(
        statistics=statistics,
        pvalues=pvalues,
        reject=np.array([p.value <= float(setup.alpha) for p in pvalues]),
        max_sigma=np.full(len(pvalues), np.nan),
        replicates=replicates,
    )


def _by_ranks(procedure: Spacing, samples: list[Sample], setup: DataTestOptions) -> Outcomes:
    step, ranks = setup.resolution or 0.0, np.array(procedure.ranks)
    q = procedure.exact(setup.alpha).q
    upper = np.array([sample.at(procedure.n - ranks) for sample in samples])
    if procedure.known_mean:
        spacings = upper - [[setup.location(sample)] for sample in samples] - step / 2
    else:
        spacings = np.maximum(upper - [sample.at(ranks - 1) for sample in samples] - step, 0)
    standard = spacings / setup.scale
    if len(samples) <= FEW:
        own = np.array([procedure.rank_pvalues(row) for row in standard])
    else:
        alone = (replace(procedure, k=k) for k in procedure.ranks)
        own = np.column_stack(list(map(_one_rank_pvalues, alone, standard.T, q)))
    most = (standard / q).max(axis=1) if (q > 0).all() else np.zeros(len(samples))
    return Outcomes(
        statistics=own.min(axis=1),
        pvalues=_exact_pvalues(procedure, own.min(axis=1)),
        reject=(spacings > q * setup.scale).any(axis=1),
        max_sigma=np.where((most > 0) & (most < math.inf), most * setup.sigma, np.nan),
        spacings=spacings,
        rank_pvalues=own,
        critical_values=q * setup.scale,
    )


def _one_rank_pvalues(procedure: Spacing, spacings: Array, critical: float) -> Array:
    """`Spacing.rank_pvalues` of one rank, from a table."""
    # On this scale a heavy tail is a straight line, and a spacing of 0 is no special case.
    unit = 1.0 if procedure.known_mean else critical / 4
    engine = procedure.refinement(LEAST_RANK_PVALUE).engine(2)

    def log_pvalue(point: float) -> float:
        p = engine.null_tails(np.array([unit * math.sinh(point) or 1e-100]))[0][0]
        return math.log(p) if p > LEAST_RANK_PVALUE else math.nan

    points = np.arcsinh(np.clip(spacings, -1e100, 1e100) / unit)
    found = np.exp(tabulate(log_pvalue, points, _RANK_TOLERANCE))
    return np.minimum(np.fmax(found, LEAST_RANK_PVALUE), 1)


def _exact_pvalues(procedure: Procedure, statistics: Array) -> list[PValue]:
    exact = cache(procedure.exact_pvalue)
    if statistics.size <= FEW:
        return [exact(float(statistic)) for statistic in statistics]
    # The spacing test's statistic is a p-value itself, and the p-value's ratio to it is smooth
    # in a small power of it.
    ranks, errors = bool(procedure.ranks), [0.0]

    def log_ratio(point: float) -> float:
        statistic = float(point**_ROOT if ranks else math.sinh(point))
        p = exact(statistic)
        errors.append((p.error or 0) / p.value)
        return math.nan if p.is_bound else math.log(p.value / (statistic if ranks else 1))

    points = statistics ** (1 / _ROOT) if ranks else np.arcsinh(statistics)
    inside = statistics > LEAST_RANK_PVALUE if ranks else np.isfinite(statistics)
    logs = np.full(statistics.size, np.nan)
    logs[inside] = tabulate(log_ratio, points[inside], _PVALUE_TOLERANCE)
    values = np.minimum(np.exp(logs) * (statistics if ranks else 1), 1)
    error = max(errors) + _PVALUE_TOLERANCE + _RANK_TOLERANCE * ranks
    # One bound serves all the p-values that are too small: that of the least extreme of them.
    beyond = statistics[np.isnan(values)]
    bound = exact(float(beyond.max() if ranks else beyond.min())) if beyond.size else PValue(0)
    return [bound if math.isnan(p) else PValue(p, error=error * p) for p in values.tolist()]


def _statistic(procedure: Procedure, sample: Sample, setup: DataTestOptions) -> float:
    standard = setup.standardised(sample, procedure.uses_mean)
    if sample.counts is not None:
        return procedure.statistic_of_table(standard, sample.counts)
    return float(procedure.statistics(standard[None, :])[0, 0])


def _simulated(procedure: Procedure, samples: list[Sample], setup: DataTestOptions) -> Outcomes:
    simulation, alpha = setup.simulation, float(setup.alpha)
    if not setup.replicates_given:
        count = min(DEFAULT_REPLICATES, _VALUES_BY_DEFAULT // procedure.n + 1)
        simulation = replace(simulation, replicates=count)
    count = max(simulation.replicates, null_samples(procedure, alpha, simulation))
    statistics = np.array([_statistic(procedure, sample, setup) for sample in samples])
    sampler = procedure.sampler(Law(procedure.density))
    hits: Array = sum(simulation.batches(_reached, sampler, _NULL_STREAM, count, statistics))
    return _by_pvalues(statistics, [_simulated_pvalue(int(h), count) for h in hits], setup, count)


def _reached(sampler: Sampler, seed: tuple[int, ...], size: int, statistics: Array) -> Array:
    """How many null samples of a batch reach each statistic."""
    draws = sampler.draw(generator(*seed), size)
    values = draws.settled(statistics.min(keepdims=True), statistics.max(keepdims=True))
    return size - np.sort(values[0]).searchsorted(statistics)


def _simulated_pvalue(hits: int, count: int) -> PValue:
    """The sample counts as one of the replicates, which keeps the level and avoids a zero."""
    interval = binomial_interval(hits, count)
    value = (hits + 1) / (count + 1) if hits else interval[1]
    return PValue(value, Grade.SIMULATED, interval=interval, is_bound=not hits)
