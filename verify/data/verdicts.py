"""The verdict on one sample, or on each of many, with the doubts about it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bounds.errors import InputError
from bounds.grades import Grade
from bounds.numerals import write
from bounds.progress import in_stages
from verify.data.cautions import Caution, Kind, about_precision, check_digits
from verify.data.groups import Groups
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.options import DataTestOptions, TestedSample
from verify.data.pvalues import run_test
from verify.data.results import MixtureTest, MixtureTests
from verify.data.rounding import rounding_step
from verify.data.samples import Sample

_FRAGILE = 1.1
"""A rejection that a σ this much larger would undo gets a caution."""
_BLIND = 0.999
"""The spacing test's p-value is above this if the data are far narrower than its null."""


def run_one(sample: Sample, options: DataTestOptions) -> MixtureTest:
    """With the remarks and cautions that there is room for beside a single verdict."""
    if sample.n < 2:
        raise InputError("x", None, f"must hold at least 2 numbers, not {sample.n}")
    check_digits(sample, options)
    (result,), step = run_test([sample], options), sample.step
    if options.analysis.z_scores and not step:  # whatever was rounded, they may show a step too
        step = rounding_step(sample.values, sample.n, sample.float_gap)
    # Remarks need all n values. A table of counts may be vast, unless it could be simulated.
    has_remarks = not result.ranks and (sample.counts is None or result.replicates)
    notes = _remarks(result._tested) if has_remarks else ()
    return replace(result, rounding_step=step, notes=notes, cautions=tuple(_doubts(result)))


def _remarks(data: TestedSample) -> tuple[str, ...]:
    """What the test itself adds, such as a fitted mixture."""
    sample, procedure, whole = data.sample, data.procedure, data.observations()
    spread, location = data.options.spread(sample), data.options.location(sample)
    remarks = procedure.remarks(whole, spread, location)
    # A double could not show a location beside the origin, so any that they name stay apart.
    if sample.origin and remarks != procedure.remarks(whole, spread, location + spread):
        return (*remarks, f"Those locations are measured from {write(sample.origin, 30)}.")
    return remarks


def _doubts(result: MixtureTest) -> Iterator[Caution]:
    data, options = result._tested, result._tested.options
    if data.sample.is_constant:
        message = "All the values are equal, which no density gives: is this the right column?"
        yield Caution(Kind.CONSTANT, message)
    elif side := _blind_side(result.pvalue, options):
        message = f"The data are far {side} than this null predicts: check σ, or the test is blind."
        yield Caution(Kind.NARROW, message)
    yield from about_precision(data, "The data are")
    if result.reject and result.max_sigma and result.max_sigma < _FRAGILE * options.sigma:
        excess = math.ceil(1000 * (result.max_sigma / options.sigma - 1)) / 10
        message = f"The rejection rests on σ: if the true one is {excess:g}% larger, it goes."
        yield Caution(Kind.RESTS_ON_SIGMA, message)
    if _is_close_call(result):
        message = "The p-value is within its own error of α, so the decision is too close to call."
        yield Caution(Kind.CLOSE_CALL, message)


def _blind_side(pvalue: float, options: DataTestOptions) -> str | None:
    """How the data differ from the spacing test's null, if it is in a way that it cannot see."""
    if pvalue > _BLIND and options.test.kind.is_spacing and not options.resolution:
        return "lower" if options.test.known_mean else "narrower"
    return None


def _is_close_call(result: MixtureTest) -> bool:
    error = result.error or 0
    low, high = result.interval or (result.pvalue - error, result.pvalue + error)
    return low <= float(result._tested.options.alpha) <= high


def run_many(
    samples: list[Sample], groups: Groups, options: DataTestOptions, adjust: str
) -> MixtureTests:
    """Each sample's own result in arrays, with p-values adjusted for the number of tests."""
    tested, refused = _run_each(samples, options)
    rows, shape = range(len(samples)), groups.shape

    def gathered(field: str, untested: bool | float) -> Any:
        values = [getattr(tested[row], field) if row in tested else untested for row in rows]
        return np.array(values, type(untested)).reshape(shape)

    intervals = np.full((len(samples), 2), np.nan)
    intervals[list(tested)] = [one.interval or (np.nan, np.nan) for one in tested.values()]
    pvalue = gathered("pvalue", np.nan)
    adjusted = ADJUSTMENTS[adjust](pvalue.ravel()).reshape(shape)
    replicates = min((one.replicates for one in tested.values() if one.replicates), default=None)
    left_out = {
        "Samples that are not tested, and not counted in the adjustment": len(rows) - len(tested),
        "Values left out because they have no group": groups.unlabelled,
    }
    jittered = any(one.analysis.jittered for one in tested.values())
    result = MixtureTests(
        n=np.reshape([sample.n for sample in samples], shape),
        reject=gathered("reject", False),
        statistic=gathered("statistic", np.nan),
        statistic_is_bound=gathered("statistic_is_bound", False),
        pvalue=pvalue,
        pvalue_is_bound=gathered("pvalue_is_bound", False),
        adjusted_pvalue=adjusted,
        adjusted_reject=adjusted <= float(options.alpha),
        adjust=adjust,
        grade=Grade.SIMULATED if replicates else Grade.EXACT,
        error=gathered("error", np.nan),
        interval=intervals.reshape(*shape, 2),
        replicates=replicates,
        seed=options.simulation.seed if replicates else None,
        max_sigma=gathered("max_sigma", np.nan),
        missing=np.reshape([sample.missing for sample in samples], shape),
        groups=groups.labels,
        level_broken=np.zeros(shape, bool),
        analysis=replace(options.analysis, jittered=jittered),
        notes=tuple(f"{what}: {count:,}." for what, count in left_out.items() if count),
    )
    cautions = (*_about_precision(tested, groups), *_shared_doubts(result, tested, options))
    return replace(result, cautions=(*cautions, *_refusals(refused, groups)))


def _run_each(
    samples: list[Sample], options: DataTestOptions
) -> tuple[dict[int, MixtureTest], dict[int, InputError]]:
    """By row: the results, from the largest sample down, and why others would be refused alone.

    A sample with too few values for the test is in neither.
    """
    least, of_size = options.test.sizes[0], defaultdict(list)
    tested, refused = dict[int, MixtureTest](), dict[int, InputError]()
    for row, sample in enumerate(samples):
        try:
            if sample.n >= least:
                check_digits(sample, options)
                of_size[sample.n].append(row)
        except InputError as error:
            refused[row] = error
    stages = in_stages(options.simulation.progress, [1] * len(of_size))
    for progress, (_, rows) in zip(stages, sorted(of_size.items(), reverse=True), strict=True):
        part = replace(options, simulation=replace(options.simulation, progress=progress))
        try:
            tested.update(zip(rows, run_test([samples[row] for row in rows], part), strict=True))
        except InputError as error:
            refused |= dict.fromkeys(rows, error)
    if not tested:
        too_few = InputError("x", None, f"must hold at least {least} numbers in some sample")
        raise next(iter(refused.values()), too_few)
    return tested, refused


def _about_precision(tested: dict[int, MixtureTest], groups: Groups) -> Iterator[Caution]:
    """One caution of each kind, in the words of its largest sample."""
    found = defaultdict(list)
    for row, one in tested.items():
        subject = f"Sample {groups.name(row)} (n = {one.n:,}) is"
        for caution in about_precision(one._tested, subject):
            found[caution.kind].append((row, caution.message))
    for kind, pairs in found.items():
        rows, messages = zip(*pairs, strict=True)
        yield Caution(kind, messages[0], tuple(sorted(rows)))


def _shared_doubts(
    result: MixtureTests, tested: dict[int, MixtureTest], options: DataTestOptions
) -> Iterator[Caution]:
    constant = [row for row, one in tested.items() if one._tested.sample.is_constant]
    close = [row for row, one in tested.items() if _is_close_call(one)]
    fragile = np.flatnonzero(result.adjusted_reject & (result.max_sigma < _FRAGILE * options.sigma))
    loose = np.flatnonzero(result.pvalue_is_bound & ~result.adjusted_reject)
    goes = f"the rejection goes if the true σ is {_FRAGILE - 1:.0%} larger"
    too_loose = "the p-value is only bounded, too loosely to reject once adjusted"
    for kind, where, doubt in (
        (Kind.CONSTANT, constant, "all the values are equal, which no density gives"),
        (Kind.RESTS_ON_SIGMA, fragile, goes),
        (Kind.CLOSE_CALL, close, "the p-value is within its own error of α"),
        (Kind.LOOSE_BOUND, loose, f"{too_loose}; give more replicates"),
    ):
        if rows := tuple(sorted(map(int, where))):
            yield Caution(kind, f"In {len(rows):,} of the {len(tested):,} samples, {doubt}.", rows)
    if side := _blind_side(float(np.nanmedian(result.pvalue)), options):
        yield Caution(Kind.NARROW, f"Most samples are far {side} than this null predicts: check σ.")


def _refusals(refused: dict[int, InputError], groups: Groups) -> Iterator[Caution]:
    """One caution for each argument at fault, with the first sample's reason."""
    for name in dict.fromkeys(error.name for error in refused.values()):
        rows = sorted(row for row, error in refused.items() if error.name == name)
        others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        reason = f"{'it' if name == 'x' else name} {refused[rows[0]].problem}"
        message = f"Could not test sample {groups.name(rows[0])}{others}: {reason}."
        yield Caution(Kind.NOT_TESTED, message, tuple(rows))
