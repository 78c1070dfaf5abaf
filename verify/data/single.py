"""The test on one sample, with all that it shows."""

import math
from dataclasses import replace

import numpy as np

from bounds.numerals import write
from verify.data import cautions
from verify.data.pvalues import run_test
from verify.data.results import MixtureTest, TestedSample
from verify.data.rounding import rounding_step


def run_one(data: TestedSample) -> MixtureTest:
    sample, procedure, setup = data.sample, data.procedure, data.setup
    found = run_test(procedure, [sample], setup)
    p, most = found.pvalues[0], float(found.max_sigma[0])
    result = MixtureTest(
        n=sample.n,
        reject=bool(found.reject[0]),
        statistic=procedure.reported(float(found.statistics[0])),
        pvalue=p.value,
        pvalue_is_bound=p.is_bound,
        grade=p.grade,
        error=p.error,
        interval=p.interval,
        replicates=found.replicates,
        seed=None if found.replicates is None else setup.simulation.seed,
        max_sigma=None if math.isnan(most) else most,
        rounding_step=rounding_step(sample.values, sample.n, sample.float_gap),
        missing=sample.missing,
        _problem=data,
    )
    if procedure.ranks:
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
    return replace(result, warnings=tuple(cautions.about_one_test(result)))


def _remarks(data: TestedSample) -> tuple[str, ...]:
    """What the test itself adds, such as a fitted mixture."""
    sample, procedure, setup = data.sample, data.procedure, data.setup
    standard = setup.standardised(sample, procedure.uses_mean)
    whole = standard if sample.counts is None else standard.repeat(sample.counts)
    location, spread = setup.location(sample) * procedure.uses_mean, setup.spread(sample)
    remarks = procedure.remarks(whole, spread, location)
    # A double could not show a location beside the origin, so any that they name stay apart.
    if sample.origin and remarks != procedure.remarks(whole, spread, location + spread):
        return (*remarks, f"Those locations are measured from {write(sample.origin, 30)}.")
    return remarks
