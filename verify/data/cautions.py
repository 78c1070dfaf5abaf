"""Doubts about the data, which may not be what they seem."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from bounds.errors import InputError
from verify.data.options import DataTestOptions, TestedSample
from verify.data.real_level import NEGLIGIBLE_SHIFT, RoundedNull, broken_level
from verify.data.rounding import Grid, PValueSteps
from verify.data.samples import Columns, Sample
from verify.law import Array

_COARSE_FLOATS, _USELESS_FLOATS = 1e-4, 0.5
"""Gaps between floats, in units of σ."""
_COARSEST_JITTERED = 1.8
"""In the sample's standard deviations; about 2σ. Beyond it Sheppard's correction fails."""

_NAMED_PVALUES = re.compile(r"(?i)(.*[\W_])?(p|p[\W_]?val(ue)?s?|p[\W_]?adj)([\W_].*)?")
_NAMED_LOG_PVALUES = re.compile(  # a bare "logP" is a measurement in chemistry
    r"(?i)(.*log_?10|(neg|minus|-)[\W_]*log|log(?=[\W_]*p[\W_]?val))[\W_]*p([\W_]?val(ue)?s?)?\)?"
)
_NAMED_RATIOS = re.compile(r"(?i)(.*[\W_])?(a?or|a?hr|i?rr|(odds|hazard|risk|rate)?.?ratios?)")
_NAMED_EFFECTS = re.compile(r"(?i)(?<![a-z])(log|ln|beta|smd|diff)")


class Kind(StrEnum):
    """What a caution is about."""

    ROUNDING = "rounding"
    UNMEASURED_ROUNDING = "unmeasured_rounding"
    RATIOS = "ratios"
    PVALUES = "p_values"
    LOG_PVALUES = "log_p_values"
    LOST_DIGITS = "lost_digits"
    SLIGHT_ROUNDING = "slight_rounding"
    CONSTANT = "constant"
    NARROW = "narrow"
    RESTS_ON_SIGMA = "rests_on_sigma"
    CLOSE_CALL = "close_call"
    LOOSE_BOUND = "loose_bound"
    NOT_TESTED = "not_tested"
    UNUSED_OPTION = "unused_option"


BREAKING = (Kind.RATIOS, Kind.PVALUES, Kind.LOG_PVALUES, Kind.ROUNDING, Kind.UNMEASURED_ROUNDING)
"""The kinds that break the level, the gravest first."""


@dataclass(frozen=True)
class Caution:
    """A doubt about the data or the decision.

    `kind` is a word for programs to act on, such as "rounding", and `message` has the doubt and its
    remedy. `samples` has the flat indices of those that it concerns, and is empty for all.
    """

    kind: Kind
    message: str
    samples: tuple[int, ...] = ()


def check_digits(sample: Sample, options: DataTestOptions) -> None:
    """Refuse a sample whose spread is hidden in digits that its floats do not have."""
    gap, reach = sample.float_gap, float(sample.values[-1] - sample.values[0])
    spread = options.spread(sample)
    if options.analysis.uses_mean and gap <= _USELESS_FLOATS * spread:
        location = options.location(sample)
        gap, reach = math.ulp(location), float(np.abs(sample.values - location).min())
    coarse = gap > max(_USELESS_FLOATS * spread, options.resolution or 0)
    if coarse and reach < 1e6 * gap:
        problem = (
            f"holds floats that lie {gap:.3g} apart, while the scale is {spread:g}, so the digits "
            "that matter are lost; subtract the offset before the values become floats, or give "
            "them as integers, Decimal or text"
        )
        raise InputError("x", None, problem)


def about_meaning(
    name: str, columns: Columns, samples: list[Sample], options: DataTestOptions, mean_given: bool
) -> Iterator[Caution]:
    """Of values that look like another kind of thing, or whose column's `name` says so."""
    if columns.se is not None:
        if not mean_given and _look_like_ratios(name, columns):
            yield Caution(
                Kind.RATIOS,
                "The estimates look like ratios, whose null value is 1, but were tested against 0. "
                "If they are odds, risk or hazard ratios, give their logarithms, with the standard "
                "errors of those.",
            )
    elif _NAMED_LOG_PVALUES.fullmatch(name):
        yield Caution(
            Kind.LOG_PVALUES,
            "The column is named like logarithms of p-values, which the test does not take. If it "
            "holds -log10 p, give 10^-x, with --p-values (p_values=True).",
        )
    elif not columns.p_values and _look_like_pvalues(name, samples, options):
        yield Caution(
            Kind.PVALUES,
            "The values look like p-values, but were tested as measurements. If they are one-sided "
            "p-values, give --p-values (p_values=True) to test their z-scores.",
        )


def _look_like_ratios(name: str, columns: Columns) -> bool:
    """Whether all are positive, and are named so, or lie about 1 and well clear of 0."""
    used, _ = columns.map(np.ravel).observed()
    x: Array = used.x.doubles
    if (x <= 0).any() or _NAMED_EFFECTS.search(name):
        return False
    estimates, scores = Sample.of(x, used.counts), Sample.of(x / used.se, used.counts)
    about_one = estimates.n > 2 and 0.4 < estimates.median < 3 and scores.median > 2
    return bool(about_one or _NAMED_RATIOS.fullmatch(name))


def _look_like_pvalues(name: str, samples: list[Sample], options: DataTestOptions) -> bool:
    """Whether all lie from 0 to 1, and are named so, fill that range or are far too narrow."""
    if any(s.origin or s.values[0] < 0 or s.values[-1] > 1 for s in samples):
        return False
    n = sum(sample.n for sample in samples)
    zeros, low, not_high, not_one = np.sum([s.below([5e-324, 0.1, 0.9, 1]) for s in samples], 0)
    filled = n >= 20 and low >= 0.04 * n and n - not_high >= 0.02 * n
    # A bound on the chance that n values of the Gaussian null fall in so short a range.
    scale = options.scale or 0
    too_narrow = scale >= 0.4 and math.erf(0.5 / scale / math.sqrt(2)) ** n < 0.01
    by_values = not_one > zeros and n >= 5 and (filled or too_narrow)
    return bool(by_values or _NAMED_PVALUES.fullmatch(name))


def about_precision(data: TestedSample, subject: str) -> Iterator[Caution]:
    """Of a sample that came as coarse floats, or was rounded. `subject` opens the sentence."""
    gap, sigma = data.sample.float_gap, data.options.spread(data.sample)
    if gap > max(_COARSE_FLOATS * sigma, data.options.resolution or 0):
        yield Caution(
            Kind.LOST_DIGITS,
            f"Floats of this size lie {gap:.2g} apart, or {gap / sigma:.2g} σ, so the data may "
            "have lost digits. Subtract their offset before they become floats.",
        )
    if caution := _about_rounding(data, subject):
        yield caution


def _about_rounding(data: TestedSample, subject: str) -> Caution | None:
    procedure, options, rounding = data.procedure, data.options, data.sample.rounding
    sigma, given, step = options.spread(data.sample), options.resolution or 0, data.sample.step
    jitter = data.jitter.step if data.jitter else 0
    if jitter > _COARSEST_JITTERED * sigma:
        too_coarse = f"{subject} rounded to {jitter:g}, too coarsely to show a shape."
        return Caution(Kind.UNMEASURED_ROUNDING, too_coarse)
    if not rounding or (step and max(given, jitter) >= 0.99 * step):
        return None
    if isinstance(rounding, PValueSteps) and not options.scale:
        sigma = 1.0  # that of uniform p-values
    if isinstance(rounding, Grid) and procedure.uses_mean:
        rounding = rounding.about(options.location(data.sample), data.sample.probe())
    null = RoundedNull(procedure, options.alpha, rounding, sigma, given, options.simulation.seed)
    broken, alpha = broken_level(null), f"{float(options.alpha):g}"
    what = f"{subject} {rounding.describe(sigma)}"
    if step and given:
        what += ", which is coarser than the resolution given"
    if not broken:
        is_worth_a_word = step and (given or _is_noticeable(data, step / sigma))
        kept = f"{what}, but the real level stays near {alpha}, or below."
        return Caution(Kind.SLIGHT_ROUNDING, kept) if is_worth_a_word else None
    kind = Kind.ROUNDING if broken.measured else Kind.UNMEASURED_ROUNDING
    figure = f"{broken.phrase}, not" if broken.phrase else "may be above"
    level = f"real level {figure} {alpha}."
    if step and given:
        return Caution(kind, f"{what}. The {level}")
    if procedure.is_spacing or not step:
        remedy = f"A resolution of {step:g} keeps the level." if step else "Give more digits."
        return Caution(kind, f"{what}: the {level} {remedy}")
    other = "; the spacing test has a remedy" if options.scale else ""
    return Caution(kind, f"{what}, which can raise this test's level{other}. The {level}")


def _is_noticeable(data: TestedSample, step: float) -> bool:
    """Whether rounding that leaves the level alone is worth a word all the same."""
    if data.options.scale:
        shift = data.procedure.rounding_shift(step)
        return shift > NEGLIGIBLE_SHIFT and not data.procedure.is_spacing
    return step * math.sqrt(data.sample.n) > NEGLIGIBLE_SHIFT
