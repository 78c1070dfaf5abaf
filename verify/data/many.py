"""One test for each of many samples, with p-values adjusted for their number."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bounds.errors import InputError
from bounds.grades import Grade
from bounds.progress import stage
from verify.data.analysis import Analysis
from verify.data.cautions import BLIND, FRAGILE, Caution, Kind, about_precision, check_digits
from verify.data.groups import Groups
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.options import DataTestOptions, TestedSample
from verify.data.pvalues import run_test
from verify.data.results import MixtureTests
from verify.data.samples import Sample
from verify.procedures.base import Procedure


def run_many(
    samples: list[Sample],
    groups: Groups,
    procedure_at: Callable[[int], Procedure],
    least: int,
    options: DataTestOptions,
    analysis: Analysis,
    adjust: str,
) -> MixtureTests:
    """A sample is left untested if it has fewer than `least` values, or would be refused alone."""
    of_size, refused = defaultdict(list), dict[int, InputError]()
    for row, sample in enumerate(samples):
        try:
            if sample.n >= least:
                check_digits(sample, options, analysis.uses_mean)
                of_size[sample.n].append(row)
        except InputError as error:
            refused[row] = error
    statistic, pvalue, errors, max_sigma, low, high = np.full((6, len(samples)), np.nan)
    reject, is_bound, statistic_is_bound = np.zeros((3, len(samples)), bool)
    tested, replicates = dict[int, TestedSample](), []
    for done, (n, rows) in enumerate(sorted(of_size.items(), reverse=True)):
        share = done / len(of_size), (done + 1) / len(of_size)
        progress = stage(options.simulation.progress, *share)
        part = replace(options, simulation=replace(options.simulation, progress=progress))
        try:
            procedure = procedure_at(n)
            found = run_test(procedure, [samples[row] for row in rows], part)
        except InputError as error:
            refused |= dict.fromkeys(rows, error)
            continue
        tested |= {row: TestedSample(samples[row], procedure, options) for row in rows}
        statistic[rows] = list(map(procedure.reported, found.statistics))
        statistic_is_bound[rows] = found.statistic_is_bound
        reject[rows], max_sigma[rows] = found.reject, found.max_sigma
        for row, p in zip(rows, found.pvalues, strict=True):
            pvalue[row], errors[row], is_bound[row] = p.value, p.error, p.is_bound
            low[row], high[row] = p.interval or (np.nan, np.nan)
        replicates += [found.replicates] if found.replicates else []
        if progress:
            progress(1, 1)
    if not tested:
        too_few = InputError("x", None, f"must hold at least {least} numbers in some sample")
        raise next(iter(refused.values()), too_few)
    adjusted, shape = ADJUSTMENTS[adjust](pvalue), groups.shape
    result = MixtureTests(
        n=np.reshape([sample.n for sample in samples], shape),
        reject=reject.reshape(shape),
        statistic=statistic.reshape(shape),
        statistic_is_bound=statistic_is_bound.reshape(shape),
        pvalue=pvalue.reshape(shape),
        pvalue_is_bound=is_bound.reshape(shape),
        adjusted_pvalue=adjusted.reshape(shape),
        adjusted_reject=(adjusted <= float(options.alpha)).reshape(shape),
        adjust=adjust,
        grade=Grade.SIMULATED if replicates else Grade.EXACT,
        error=errors.reshape(shape),
        interval=np.column_stack([low, high]).reshape(*shape, 2),
        replicates=min(replicates, default=None),
        seed=options.simulation.seed if replicates else None,
        max_sigma=max_sigma.reshape(shape),
        missing=np.reshape([sample.missing for sample in samples], shape),
        groups=groups.labels,
        level_broken=np.zeros(shape, bool),
        analysis=replace(analysis, jittered=any(data.jitter for data in tested.values())),
        notes=tuple(_notes(len(samples) - len(tested), groups.unlabelled)),
    )
    cautions = (*_about_precision(tested, groups), *_doubts(result, tested))
    return replace(result, cautions=(*cautions, *_refusals(refused, groups)))


def _notes(untested: int, unlabelled: int) -> Iterator[str]:
    if untested:
        yield f"Samples that are not tested, and not counted in the adjustment: {untested:,}."
    if unlabelled:
        yield f"Values left out because they have no group: {unlabelled:,}."


def _about_precision(tested: dict[int, TestedSample], groups: Groups) -> Iterator[Caution]:
    """One caution of each kind, for its largest sample. `tested` runs from large to small."""
    found = defaultdict(list)
    for row, data in tested.items():
        subject = f"Sample {groups.name(row)} (n = {data.sample.n:,}) is"
        for caution in about_precision(data, subject):
            found[caution.kind].append((row, caution.message))
    for kind, pairs in found.items():
        rows, messages = zip(*pairs, strict=True)
        yield Caution(kind, messages[0], tuple(sorted(rows)))


def _doubts(result: MixtureTests, tested: dict[int, TestedSample]) -> Iterator[Caution]:
    largest = next(iter(tested.values()))
    procedure, options, alpha = largest.procedure, largest.options, float(largest.options.alpha)
    low = np.fmin(result.interval[..., 0], result.pvalue - result.error)
    high = np.fmax(result.interval[..., 1], result.pvalue + result.error)
    constant = [row in tested and tested[row].sample.is_constant for row in range(result.n.size)]
    fragile = result.adjusted_reject & (result.max_sigma < FRAGILE * options.sigma)
    close, loose = (
        (low <= alpha) & (alpha <= high),
        result.pvalue_is_bound & ~result.adjusted_reject,
    )
    goes = f"the rejection goes if the true σ is {FRAGILE - 1:.0%} larger"
    too_loose = "the p-value is only bounded, too loosely to reject once adjusted"
    for kind, where, doubt in (
        (Kind.CONSTANT, constant, "all the values are equal, which no density gives"),
        (Kind.RESTS_ON_SIGMA, fragile, goes),
        (Kind.CLOSE_CALL, close, "the p-value is within its own error of α"),
        (Kind.LOOSE_BOUND, loose, f"{too_loose}; give more replicates"),
    ):
        if rows := tuple(np.flatnonzero(where).tolist()):
            yield Caution(kind, f"In {len(rows):,} of the {len(tested):,} samples, {doubt}.", rows)
    if np.nanmedian(result.pvalue) > BLIND and procedure.is_spacing and not options.resolution:
        side = "lower" if procedure.known_mean else "narrower"
        yield Caution(Kind.NARROW, f"Most samples are far {side} than this null predicts: check σ.")


def _refusals(refused: dict[int, InputError], groups: Groups) -> Iterator[Caution]:
    """One caution for each argument at fault, with the first sample's reason."""
    for name in dict.fromkeys(error.name for error in refused.values()):
        rows = sorted(row for row, error in refused.items() if error.name == name)
        others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        reason = f"{'it' if name == 'x' else name} {refused[rows[0]].problem}"
        message = f"Could not test sample {groups.name(rows[0])}{others}: {reason}."
        yield Caution(Kind.NOT_TESTED, message, tuple(rows))
