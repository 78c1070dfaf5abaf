"""One test on samples of one size. It is calibrated, tabulated or simulated once for them all."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from bounds.errors import InputError
from bounds.grades import Grade
from verify.data.options import FARTHEST, DataTestOptions, TestedSample
from verify.data.results import MixtureTest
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


def run_test(samples: list[Sample], options: DataTestOptions) -> list[MixtureTest]:
    """Each sample's decision and p-value, with no cautions or notes yet."""
    procedure = options.test.at(samples[0].n)
    tested = [TestedSample(sample, procedure, options) for sample in samples]
    if procedure.has_exact_law and not options.replicates_given:
        if isinstance(procedure, Spacing):
            return list(_by_ranks(procedure, tested))
        return list(_exact(procedure, tested))
    if procedure.has_exact_law and not procedure.always_has_interval:
        problem = "has no effect: this test's p-value is exact"
        raise InputError("replicates", options.simulation.replicates, problem)
    return list(_simulated(procedure, tested))


def _result(data: TestedSample, statistic: float, p: PValue, **fields: Any) -> MixtureTest:
    analysis = data.options.analysis
    if data.jitter or data.sample.moved:
        analysis = replace(analysis, jittered=bool(data.jitter), moved_pvalues=data.sample.moved)
    return MixtureTest(
        n=data.sample.n,
        statistic=data.procedure.reported(statistic),
        statistic_is_bound=_is_clipped(data, statistic),
        pvalue=p.value,
        pvalue_is_bound=p.is_bound,
        grade=p.grade,
        error=p.error,
        interval=p.interval,
        missing=data.sample.missing,
        analysis=analysis,
        _tested=data,
        **fields,
    )


def _is_clipped(data: TestedSample, statistic: float) -> bool:
    """Whether a value lies further out than the statistic follows it."""
    if data.procedure.is_spacing:
        return statistic <= LEAST_RANK_PVALUE
    scores = data.standardised()
    lowest, highest = scores[0], scores[-1]
    if isinstance(data.procedure, HigherCriticism):
        centre = 0 if data.procedure.known_mean else np.average(scores, weights=data.sample.counts)
        return bool(Law(data.procedure.density).sf(highest - centre) < TINY or highest == FARTHEST)
    return bool(max(-lowest, highest) == FARTHEST)


def _exact(procedure: Procedure, tested: list[TestedSample]) -> Iterator[MixtureTest]:
    options = tested[0].options
    procedure.check_exact_reach(options.alpha)
    statistics = list(map(_statistic, tested))
    found = zip(tested, statistics, _exact_pvalues(procedure, np.array(statistics)), strict=True)
    if procedure.always_has_interval:
        for data, statistic, p in found:
            low = 0.0 if p.is_bound else max(p.value - (p.error or 0), 0.0)
            p = replace(p, interval=(low, min(p.value + (p.error or 0), 1.0)))
            reject, seed = p.value <= float(options.alpha), options.simulation.seed
            yield _result(data, statistic, p, reject=reject, replicates=0, seed=seed)
        return
    critical = float(procedure.exact(options.alpha).q[0])
    for data, statistic, p in found:
        stretch = procedure.largest_scale(statistic, critical)
        max_sigma = stretch and stretch * options.sigma
        yield _result(data, statistic, p, reject=statistic > critical, max_sigma=max_sigma)


def _by_ranks(procedure: Spacing, tested: list[TestedSample]) -> Iterator[MixtureTest]:
    """The spacing test. Its statistic is the least of the ranks' own p-values."""
    options = tested[0].options
    step, ranks = options.resolution or 0.0, np.array(procedure.ranks)
    q, samples = procedure.exact(options.alpha).q, [data.sample for data in tested]
    upper = np.array([sample.at(procedure.n - ranks) for sample in samples])
    if procedure.known_mean:
        spacings = upper - [[options.location(sample)] for sample in samples] - step / 2
    else:
        spacings = np.maximum(upper - [sample.at(ranks - 1) for sample in samples] - step, 0)
    standard, critical = spacings / options.scale, q * options.scale
    if len(samples) <= FEW:
        own = np.array([procedure.rank_pvalues(row) for row in standard])
    else:
        alone = (replace(procedure, k=k) for k in procedure.ranks)
        own = np.column_stack(list(map(_one_rank_pvalues, alone, standard.T, q)))
    stretches = (standard / q).max(axis=1) if (q > 0).all() else np.zeros(len(samples))
    statistics, over = own.min(axis=1), spacings > critical
    for row, p in enumerate(_exact_pvalues(procedure, statistics)):
        stretch, rejecting = float(stretches[row]), tuple(ranks[over[row]].tolist())
        yield _result(
            tested[row],
            float(statistics[row]),
            p,
            reject=bool(rejecting),
            max_sigma=stretch * options.sigma if 0 < stretch < math.inf else None,
            ranks=tuple(ranks.tolist()),
            spacings=tuple(spacings[row].tolist()),
            critical_values=tuple(critical.tolist()),
            rank_pvalues=tuple(own[row].tolist()),
            rejecting_ranks=rejecting,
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


def _simulated(procedure: Procedure, tested: list[TestedSample]) -> Iterator[MixtureTest]:
    options = tested[0].options
    simulation, alpha, seed = options.simulation, float(options.alpha), options.simulation.seed
    if not options.replicates_given:
        count = min(DEFAULT_REPLICATES, _VALUES_BY_DEFAULT // procedure.n + 1)
        simulation = replace(simulation, replicates=count)
    null = procedure.sampler()
    count = max(simulation.replicates, null_samples(null, alpha, simulation))
    statistics = np.array(list(map(_statistic, tested)))
    just_below = np.nextafter(statistics, -np.inf)  # so that a tie counts
    hits = count_beyond(null, just_below, replace(simulation, replicates=count), CALIBRATION)
    for data, statistic, reached in zip(tested, statistics.tolist(), hits.tolist(), strict=True):
        interval = binomial_interval(reached, count)
        # The sample counts as one of the replicates, which keeps the level and avoids a zero.
        value = (reached + 1) / (count + 1) if reached else interval[1]
        p = PValue(value, Grade.SIMULATED, interval=interval, is_bound=not reached)
        yield _result(data, statistic, p, reject=value <= alpha, replicates=count, seed=seed)
