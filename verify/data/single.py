"""The test on one sample, with all that it shows."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bounds.numerals import write
from verify.data.analysis import Analysis
from verify.data.cautions import BLIND, FRAGILE, Caution, Kind, about_precision
from verify.data.options import TestedSample
from verify.data.pvalues import run_test
from verify.data.results import MixtureTest
from verify.data.rounding import rounding_step


def run_one(data: TestedSample, analysis: Analysis) -> MixtureTest:
    sample, procedure, options = data.sample, data.procedure, data.options
    found = run_test(procedure, [sample], options)
    p, most = found.pvalues[0], float(found.max_sigma[0])
    step = sample.step
    if analysis.z_scores and not step:  # whatever was rounded, the scores may show a step too
        step = rounding_step(sample.values, sample.n, sample.float_gap)
    result = MixtureTest(
        n=sample.n,
        reject=bool(found.reject[0]),
        statistic=procedure.reported(float(found.statistics[0])),
        statistic_is_bound=found.statistic_is_bound[0],
        pvalue=p.value,
        pvalue_is_bound=p.is_bound,
        grade=p.grade,
        error=p.error,
        interval=p.interval,
        replicates=found.replicates,
        seed=None if found.replicates is None else options.simulation.seed,
        max_sigma=None if math.isnan(most) else most,
        rounding_step=step,
        missing=sample.missing,
        analysis=replace(analysis, jittered=bool(data.jitter)),
        _tested=data,
    )
    if procedure.is_spacing:
        over = found.spacings[0] > found.critical_values
        result = replace(
            result,
            ranks=procedure.ranks,
            spacings=tuple(found.spacings[0].tolist()),
            critical_values=tuple(found.critical_values.tolist()),
            rank_pvalues=tuple(found.rank_pvalues[0].tolist()),
            rejecting_ranks=tuple(np.array(procedure.ranks)[over].tolist()),
        )
    elif sample.counts is None or result.replicates:  # a simulation has held samples this large
        result = replace(result, notes=_remarks(data))
    return replace(result, cautions=tuple(_cautions(result, data)))


def _remarks(data: TestedSample) -> tuple[str, ...]:
    """What the test itself adds, such as a fitted mixture."""
    sample, procedure, whole = data.sample, data.procedure, data.observations()
    location = data.options.location(sample) if procedure.uses_mean else 0.0
    spread = data.options.spread(sample)
    remarks = procedure.remarks(whole, spread, location)
    # A double could not show a location beside the origin, so any that they name stay apart.
    if sample.origin and remarks != procedure.remarks(whole, spread, location + spread):
        return (*remarks, f"Those locations are measured from {write(sample.origin, 30)}.")
    return remarks


def _cautions(result: MixtureTest, data: TestedSample) -> Iterator[Caution]:
    options = data.options
    if data.sample.is_constant:
        message = "All the values are equal, which no density gives: is this the right column?"
        yield Caution(Kind.CONSTANT, message)
    elif result.ranks and result.pvalue > BLIND and not options.resolution:
        where = "lower" if data.procedure.known_mean else "narrower"
        message = (
            f"The data are far {where} than this null predicts: check σ, or the test is blind."
        )
        yield Caution(Kind.NARROW, message)
    yield from about_precision(data)
    if result.reject and result.max_sigma and result.max_sigma < FRAGILE * options.sigma:
        excess = math.ceil(1000 * (result.max_sigma / options.sigma - 1)) / 10
        message = f"The rejection rests on σ: if the true one is {excess:g}% larger, it goes."
        yield Caution(Kind.RESTS_ON_SIGMA, message)
    low, high = result.interval or (result.pvalue + side * (result.error or 0) for side in (-1, 1))
    if low <= options.alpha <= high:
        message = "The p-value is within its own error of α, so the decision is too close to call."
        yield Caution(Kind.CLOSE_CALL, message)
