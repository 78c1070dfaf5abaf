"""One test on samples of one size. It is calibrated, tabulated or simulated once for them all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from bounds.grades import Grade
from verify.data.options import FARTHEST, DataTestOptions, TestedSample
from verify.data.samples import Sample
from verify.data.tabulation import FEW, tabulate
from verify.exact.estimates import PValue
from verify.law import TINY, Array, Law
from verify.procedures.base import Procedure
from verify.procedures.higher_criticism import HigherCriticism
from verify.procedures.spacing import LEAST_RANK_PVALUE, Spacing
from verify.simulation.monte_carlo import (
    CALIBRATION,
    DEFAULT_REPLICATES,
    binomial_interval,
    count_beyond,
    null_samples,
)

_RANK_TOLERANCE, _PVALUE_TOLERANCE = 1e-5, 3e-5
"""Of the tables, in relative terms."""
_ROOT = 7
"""The spacing test's table runs over this root of its statistic."""
_VALUES_BY_DEFAULT = 2 * 10**8


@dataclass(frozen=True)
class Outcomes:
    """A row for each sample; `spacings` and `rank_pvalues` have a column for each rank."""

    statistics: Array
    pvalues: list[PValue]
    reject: NDArray[np.bool_]
    max_sigma: Array
    replicates: int | None = None
    statistic_is_bound: Sequence[bool] = ()
    spacings: Array = None
    rank_pvalues: Array = None
    critical_values: Array = None


def run_test(procedure: Procedure, samples: list[Sample], options: DataTestOptions) -> Outcomes:
    if isinstance(procedure, Spacing):
        return _by_ranks(procedure, samples, options)
    tested = [TestedSample(sample, procedure, options) for sample in samples]
    run = _exact if procedure.has_exact_law and not options.replicates_given else _simulated
    found = run(procedure, tested, options)
    return replace(found, statistic_is_bound=list(map(_is_clipped, tested)))


def _is_clipped(data: TestedSample) -> bool:
    """Whether a value lies further out than the statistic follows it."""
    scores = data.standardised()
    lowest, highest = scores[[0, -1]]
    if isinstance(data.procedure, HigherCriticism):
        centre = 0 if data.procedure.known_mean else np.average(scores, weights=data.sample.counts)
        return bool(Law(data.procedure.density).sf(highest - centre) < TINY or highest == FARTHEST)
    return bool(max(-lowest, highest) == FARTHEST)


def _exact(procedure: Procedure, tested: list[TestedSample], options: DataTestOptions) -> Outcomes:
    procedure.check_exact_reach(options.alpha)
    statistics = np.array(list(map(_statistic, tested)))
    pvalues = _exact_pvalues(procedure, statistics)
    if procedure.always_has_interval:
        return _by_pvalues(statistics, list(map(_with_interval, pvalues)), options, replicates=0)
    critical = float(procedure.exact(options.alpha).q[0])
    factors = [procedure.largest_scale(statistic, critical) for statistic in statistics]
    return Outcomes(
        statistics=statistics,
        pvalues=pvalues,
        reject=statistics > critical,
        max_sigma=options.sigma * np.array(factors, float),
    )


def _with_interval(p: PValue) -> PValue:
    low = 0.0 if p.is_bound else max(p.value - (p.error or 0), 0.0)
    return replace(p, interval=(low, min(p.value + (p.error or 0), 1.0)))


def _by_pvalues(
    statistics: Array, pvalues: list[PValue], options: DataTestOptions, replicates: int
) -> Outcomes:
    return Outcomes(
        statistics=statistics,
        pvalues=pvalues,
        reject=np.array([p.value <= float(options.alpha) for p in pvalues]),
        max_sigma=np.full(len(pvalues), np.nan),
        replicates=replicates,
    )


def _by_ranks(procedure: Spacing, samples: list[Sample], options: DataTestOptions) -> Outcomes:
    """The spacing test. Its statistic is the least of the ranks' own p-values."""
    step, ranks = options.resolution or 0.0, np.array(procedure.ranks)
    q = procedure.exact(options.alpha).q
    upper = np.array([sample.at(procedure.n - ranks) for sample in samples])
    if procedure.known_mean:
        spacings = upper - [[options.location(sample)] for sample in samples] - step / 2
    else:
        spacings = np.maximum(upper - [sample.at(ranks - 1) for sample in samples] - step, 0)
    standard = spacings / options.scale
    if len(samples) <= FEW:
        own = np.array([procedure.rank_pvalues(row) for row in standard])
    else:
        alone = (replace(procedure, k=k) for k in procedure.ranks)
        own = np.column_stack(list(map(_one_rank_pvalues, alone, standard.T, q)))
    stretch = (standard / q).max(axis=1) if (q > 0).all() else np.zeros(len(samples))
    return Outcomes(
        statistics=own.min(axis=1),
        statistic_is_bound=(own.min(axis=1) <= LEAST_RANK_PVALUE).tolist(),
        pvalues=_exact_pvalues(procedure, own.min(axis=1)),
        reject=(spacings > q * options.scale).any(axis=1),
        max_sigma=np.where((stretch > 0) & (stretch < math.inf), stretch * options.sigma, np.nan),
        spacings=spacings,
        rank_pvalues=own,
        critical_values=q * options.scale,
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
    is_spacing, errors = procedure.is_spacing, [0.0]

    def log_ratio(point: float) -> float:
        statistic = float(point**_ROOT if is_spacing else math.sinh(point))
        p = exact(statistic)
        errors.append((p.error or 0) / p.value)
        return math.nan if p.is_bound else math.log(p.value / (statistic if is_spacing else 1))

    points = statistics ** (1 / _ROOT) if is_spacing else np.arcsinh(statistics)
    inside = statistics > LEAST_RANK_PVALUE if is_spacing else np.isfinite(statistics)
    logs = np.full(statistics.size, np.nan)
    logs[inside] = tabulate(log_ratio, points[inside], _PVALUE_TOLERANCE)
    values = np.minimum(np.exp(logs) * (statistics if is_spacing else 1), 1)
    error = max(errors) + _PVALUE_TOLERANCE + (_RANK_TOLERANCE if is_spacing else 0)
    # One bound serves all the p-values that are too small: that of the least extreme of them.
    beyond = statistics[np.isnan(values)]
    bound = exact(float(beyond.max() if is_spacing else beyond.min())) if beyond.size else PValue(0)
    return [bound if math.isnan(p) else PValue(p, error=error * p) for p in values.tolist()]


def _statistic(data: TestedSample) -> float:
    if data.sample.counts is None or data.jitter:
        return float(data.procedure.statistics(data.observations()[None, :])[0, 0])
    return data.procedure.statistic_of_table(data.standardised(), data.sample.counts)


def _simulated(
    procedure: Procedure, tested: list[TestedSample], options: DataTestOptions
) -> Outcomes:
    simulation, alpha = options.simulation, float(options.alpha)
    if not options.replicates_given:
        count = min(DEFAULT_REPLICATES, _VALUES_BY_DEFAULT // procedure.n + 1)
        simulation = replace(simulation, replicates=count)
    null = procedure.sampler()
    count = max(simulation.replicates, null_samples(null, alpha, simulation))
    statistics = np.array(list(map(_statistic, tested)))
    just_below = np.nextafter(statistics, -np.inf)  # so that a tie counts
    hits = count_beyond(null, just_below, replace(simulation, replicates=count), CALIBRATION)
    return _by_pvalues(statistics, [_simulated_pvalue(int(h), count) for h in hits], options, count)


def _simulated_pvalue(hits: int, count: int) -> PValue:
    """The sample counts as one of the replicates, which keeps the level and avoids a zero."""
    interval = binomial_interval(hits, count)
    value = (hits + 1) / (count + 1) if hits else interval[1]
    return PValue(value, Grade.SIMULATED, interval=interval, is_bound=not hits)
