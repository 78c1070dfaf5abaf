"""The verdict on one sample, or on each of many, with the doubts about it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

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
_BY_CHANCE = 0.01
"""Of many samples, a few are that narrow by chance. More than this chance allows get a caution."""


def run_one(sample: Sample, options: DataTestOptions) -> MixtureTest:
    """With the remarks and cautions that there is room for beside a single verdict."""
    if sample.n < 2:
        raise InputError("x", None, f"must hold at least 2 numbers, not {sample.n}")
    check_digits(sample, options)
    (result,), step = run_test([sample], options), sample.step
    if options.analysis.z_scores and not step:  # whatever was rounded, they may show a step too
        step = rounding_step(sample.values, sample.n, sample.float_gap)
    # Only simulated tests have remarks, which need all n values: a table of counts may be vast.
    notes = _remarks(result._tested) if result.replicates else ()
    cautions = tuple(_doubts(result, "The data are"))
    return replace(result, rounding_step=step, notes=notes, cautions=cautions)


def _remarks(data: TestedSample) -> tuple[str, ...]:
    """What the test itself adds, such as a fitted mixture."""
    sample, procedure, whole = data.sample, data.procedure, data.observations()
    spread, location = data.options.spread(sample), data.options.location(sample)
    remarks = procedure.remarks(whole, spread, location)
    # A double could not show a location beside the origin, so any that they name stay apart.
    if sample.origin and remarks != procedure.remarks(whole, spread, location + spread):
        return (*remarks, f"Those locations are measured from {write(sample.origin, 30)}.")
    return remarks


def _doubts(result: MixtureTest, subject: str) -> Iterator[Caution]:
    """Of one sample, judged alone. `subject` opens a sentence on its rounding."""
    data, options = result._tested, result._tested.options
    if data.sample.is_constant:
        message = "All the values are equal, which no density gives: is this the right column?"
        yield Caution(Kind.CONSTANT, message)
    elif result.ranks and result.pvalue > _BLIND and not options.resolution:
        yield Caution(Kind.NARROW, f"The data are {_too_narrow(options)}, or the test is blind.")
    yield from about_precision(data, subject)
    if result.reject and result.max_sigma and result.max_sigma < _FRAGILE * options.sigma:
        excess = math.ceil(1000 * (result.max_sigma / options.sigma - 1)) / 10
        message = f"The rejection rests on σ: if the true one is {excess:g}% larger, it goes."
        yield Caution(Kind.RESTS_ON_SIGMA, message)
    low, high = _ends(result)
    if low <= float(options.alpha) <= high:
        message = "The p-value is within its own error of α, so the decision is too close to call."
        yield Caution(Kind.CLOSE_CALL, message)


def _too_narrow(options: DataTestOptions) -> str:
    side = "lower" if options.test.known_mean else "narrower"
    return f"far {side} than this null predicts: check σ"


def _ends(result: MixtureTest) -> tuple[float, float]:
    """Where the true p-value lies."""
    error = result.error or 0
    return result.interval or (result.pvalue - error, result.pvalue + error)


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
    moved = sum(samples[row].moved for row in tested)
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
        analysis=replace(options.analysis, jittered=jittered, moved_pvalues=moved),
        notes=tuple(f"{what}: {count:,}." for what, count in left_out.items() if count),
    )
    cautions = _shared_doubts(result, tested, groups, options)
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


def _shared_doubts(
    result: MixtureTests, tested: dict[int, MixtureTest], groups: Groups, options: DataTestOptions
) -> Iterator[Caution]:
    """One caution of each kind: the samples' own doubts, and those about the adjusted verdicts."""
    rows, first_message = defaultdict(set), dict[Kind, str]()
    ends = np.full((2, result.n.size), np.nan)
    for row, one in tested.items():
        ends[:, row] = _ends(one)
        for caution in _doubts(one, f"Sample {groups.name(row)} (n = {one.n:,}) is"):
            rows[caution.kind].add(row)
            first_message.setdefault(caution.kind, caution.message)
    low, high = map(ADJUSTMENTS[result.adjust], ends)
    alpha, rejected = float(options.alpha), result.adjusted_reject.ravel()
    loose = result.pvalue_is_bound.ravel() & ~rejected
    rows[Kind.LOOSE_BOUND].update(np.flatnonzero(loose))
    rows[Kind.CLOSE_CALL].update(np.flatnonzero((low <= alpha) & (alpha <= high) & ~loose))
    rows[Kind.RESTS_ON_SIGMA].intersection_update(np.flatnonzero(rejected))
    if special.bdtrc(len(rows[Kind.NARROW]) - 1, len(tested), 1 - _BLIND) > _BY_CHANCE:
        rows[Kind.NARROW].clear()
    goes = f"the rejection goes if the true σ is {_FRAGILE - 1:.0%} larger"
    too_loose = "the p-value is only bounded, too loosely to reject once adjusted"
    counted = {
        Kind.CONSTANT: "all the values are equal, which no density gives",
        Kind.RESTS_ON_SIGMA: f"{goes}, even without the adjustment",
        Kind.CLOSE_CALL: "the p-value, alone or adjusted, is within its own error of α",
        Kind.LOOSE_BOUND: f"{too_loose}; give more replicates" if result.replicates else too_loose,
        Kind.NARROW: f"the data are {_too_narrow(options)}",
    }
    # A doubt about rounding or lost digits has figures, which are those of its largest sample.
    messages = {kind: message for kind, message in first_message.items() if kind not in counted}
    for kind, doubt in counted.items():
        messages[kind] = f"In {len(rows[kind]):,} of the {len(tested):,} samples, {doubt}."
    for kind, message in messages.items():
        if rows[kind]:
            yield Caution(kind, message, tuple(sorted(map(int, rows[kind]))))


def _refusals(refused: dict[int, InputError], groups: Groups) -> Iterator[Caution]:
    """One caution for each argument at fault, with the first sample's reason."""
    for name in dict.fromkeys(error.name for error in refused.values()):
        rows = sorted(row for row, error in refused.items() if error.name == name)
        others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        reason = f"{'it' if name == 'x' else name} {refused[rows[0]].problem}"
        message = f"Could not test sample {groups.name(rows[0])}{others}: {reason}."
        yield Caution(Kind.NOT_TESTED, message, tuple(rows))
