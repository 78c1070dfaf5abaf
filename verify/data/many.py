"""One test for each of many samples, with p-values adjusted for their number."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bounds.errors import InputError
from bounds.grades import Grade
from bounds.progress import stage
from verify.data import cautions
from verify.data.groups import Groups
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.pvalues import DataTestOptions, run_test
from verify.data.results import MixtureTests, TestedSample
from verify.data.rounding import rounding_step
from verify.data.samples import Sample
from verify.procedures.base import Procedure


def run_many(
    samples: list[Sample],
    groups: Groups,
    procedure_at: Callable[[int], Procedure],
    least: int,
    setup: DataTestOptions,
    adjust: str,
) -> MixtureTests:
    """A sample of fewer than `least` values is not tested."""
    sizes, count = np.array([sample.n for sample in samples]), len(samples)
    of_size = defaultdict(list)
    for index in np.flatnonzero(sizes >= least).tolist():
        of_size[int(sizes[index])].append(index)
    if not of_size:
        raise InputError("x", None, f"must hold at least {least} numbers in some sample")
    procedures = {n: procedure_at(n) for n in sorted(of_size, reverse=True)}
    statistic, pvalue, error, max_sigma, low, high = np.full((6, count), np.nan)
    reject, is_bound = np.zeros((2, count), bool)
    replicates = []
    for done, (n, procedure) in enumerate(procedures.items()):
        progress = stage(setup.simulation.progress, done / len(of_size), (done + 1) / len(of_size))
        part, rows = (
            replace(setup, simulation=replace(setup.simulation, progress=progress)),
            of_size[n],
        )
        found = run_test(procedure, [samples[row] for row in rows], part)
        statistic[rows], reject[rows] = (
            list(map(procedure.reported, found.statistics)),
            found.reject,
        )
        max_sigma[rows] = found.max_sigma
        for row, p in zip(rows, found.pvalues, strict=True):
            pvalue[row], error[row], is_bound[row] = p.value, p.error, p.is_bound
            low[row], high[row] = p.interval or (np.nan, np.nan)
        replicates += [found.replicates] if found.replicates else []
        if progress:
            progress(1, 1)
    adjusted, shape = ADJUSTMENTS[adjust](pvalue), groups.shape
    largest = max(procedures)
    result = MixtureTests(
        n=sizes.reshape(shape),
        reject=reject.reshape(shape),
        statistic=statistic.reshape(shape),
        pvalue=pvalue.reshape(shape),
        pvalue_is_bound=is_bound.reshape(shape),
        adjusted_pvalue=adjusted.reshape(shape),
        adjusted_reject=(adjusted <= float(setup.alpha)).reshape(shape),
        adjust=adjust,
        grade=Grade.SIMULATED if replicates else Grade.EXACT,
        error=error.reshape(shape),
        interval=np.column_stack([low, high]).reshape(*shape, 2),
        replicates=min(replicates, default=None),
        seed=setup.simulation.seed if replicates else None,
        max_sigma=max_sigma.reshape(shape),
        missing=np.array([sample.missing for sample in samples]).reshape(shape),
        groups=groups.labels,
        notes=tuple(_notes(int((sizes < least).sum()), groups.unlabelled)),
        _problem=TestedSample(samples[of_size[largest][0]], procedures[largest], setup),
    )
    return replace(result, warnings=tuple(_warnings(result, samples)))


def _notes(untested: int, unlabelled: int) -> Iterator[str]:
    if untested:
        yield f"Samples that are not tested, and not counted in the adjustment: {untested:,}."
    if unlabelled:
        yield f"Values left out because they have no group: {unlabelled:,}."


def _warnings(result: MixtureTests, samples: list[Sample]) -> Iterator[str]:
    tested = [samples[row] for row in np.flatnonzero(~np.isnan(result.pvalue))]
    data = result._problem
    alpha, sigma = float(data.setup.alpha), data.setup.sigma
    coarsest = max(sample.float_gap for sample in tested)
    largest = replace(data, sample=replace(data.sample, float_gap=coarsest))
    step = rounding_step(data.sample.values, data.sample.n, data.sample.float_gap)
    for warning in cautions.about_precision(largest, step):
        yield warning.replace("The data are", f"The largest sample (n = {data.sample.n:,}) is")
    low = np.fmin(result.interval[..., 0], result.pvalue - result.error)
    high = np.fmax(result.interval[..., 1], result.pvalue + result.error)
    doubts: dict[str, ArrayLike] = {
        "all the values are equal, which no density gives": [
            sample.values[0] == sample.values[-1] for sample in tested
        ],
        f"the rejection goes if the true σ is {cautions.FRAGILE - 1:.0%} larger": (
            result.adjusted_reject & (result.max_sigma < cautions.FRAGILE * sigma)
        ),
        "the p-value is within its own error of α": (low <= alpha) & (alpha <= high),
        "the p-value is only bounded, too loosely to reject once adjusted; give more replicates": (
            result.pvalue_is_bound & ~result.adjusted_reject
        ),
    }
    for doubt, where in doubts.items():
        if count := np.count_nonzero(where):
            yield f"In {count:,} of the {len(tested):,} samples, {doubt}."
    if np.nanmedian(result.pvalue) > 0.999 and data.procedure.ranks and not data.setup.resolution:
        where = "lower" if data.procedure.known_mean else "narrower"
        yield f"Most samples are far {where} than this null predicts: check σ."
