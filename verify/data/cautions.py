"""Warnings that the data, or the decision, may not be what they seem."""

import math
from collections.abc import Iterator

import numpy as np

from bounds.errors import InputError
from verify.data.pvalues import DataTestOptions
from verify.data.results import MixtureTest, TestedSample
from verify.data.rounding import level_when_rounded
from verify.data.samples import Sample
from verify.procedures.spacing import Spacing

LIKE_PVALUES = (
    "The values look like p-values, but were tested as measurements. If they are one-sided "
    "p-values, give --p-values (p_values=True) to test their z-scores."
)
FRAGILE = 1.1
"""A rejection that a σ this much larger would undo gets a warning."""
_NEGLIGIBLE = 0.05
_COARSE_FLOATS, _USELESS_FLOATS = 1e-4, 0.5
"""Gaps between floats, in units of σ."""


def check_digits(sample: Sample, setup: DataTestOptions, uses_mean: bool) -> None:
    """Refuse a sample whose spread is hidden in digits that its floats do not have."""
    gap, reach = sample.float_gap, float(sample.values[-1] - sample.values[0])
    spread = setup.spread(sample)
    if uses_mean and gap <= _USELESS_FLOATS * spread:
        location = setup.location(sample)
        gap, reach = math.ulp(location), float(np.abs(sample.values - location).min())
    coarse = gap > max(_USELESS_FLOATS * spread, setup.resolution or 0)
    if coarse and reach < 1e6 * gap:
        raise InputError(
            "x",
            None,
            f"holds floats that lie {gap:.3g} apart, while the scale is {spread:g}, so the digits "
            "that matter are lost; subtract the offset before the values become floats, or give "
            "them as integers, Decimal or text",
        )


def look_like_pvalues(samples: list[Sample], setup: DataTestOptions) -> bool:
    """Whether all lie from 0 to 1, and either fill that range or are far too narrow for σ."""
    if any(s.origin or s.values[0] < 0 or s.values[-1] > 1 for s in samples):
        return False
    n = sum(sample.n for sample in samples)
    zeros, low, not_high, not_one = np.sum([s.below([5e-324, 0.1, 0.9, 1]) for s in samples], 0)
    filled = n >= 20 and low >= 0.04 * n and n - not_high >= 0.02 * n
    # A bound on the chance that n values of the Gaussian null fall in so short a range.
    too_narrow = (
        setup.known_sigma
        and setup.scale >= 0.4
        and math.erf(0.5 / setup.scale / math.sqrt(2)) ** n < 0.01
    )
    return bool(not_one > zeros and n >= 5 and (filled or too_narrow))


def about_precision(data: TestedSample, step: float | None) -> Iterator[str]:
    """Of data that were rounded to `step`, or that came as coarse floats."""
    procedure, setup, gap = data.procedure, data.setup, data.sample.float_gap
    alpha, sigma = float(setup.alpha), setup.spread(data.sample)
    if gap > max(_COARSE_FLOATS * sigma, setup.resolution or 0):
        yield (
            f"Floats of this size lie {gap:.2g} apart, or {gap / sigma:.2g} σ, so the data may "
            "have lost digits. Subtract their offset before they become floats."
        )
    if not step or (setup.resolution or 0) >= 0.99 * step:
        return
    rounded = f"The data are rounded to {step:g}, or {step / sigma:.2g} σ"
    if setup.resolution:
        yield f"{rounded}, which is coarser than the resolution given."
    elif isinstance(procedure, Spacing):
        test, seed = procedure.exact(setup.alpha), setup.simulation.seed
        if level := level_when_rounded(procedure, test, alpha, step / sigma, seed):
            remedy = f"A resolution of {step:g} keeps the level."
            yield f"{rounded}: the real level {level}, not {alpha:g}. {remedy}"
    elif procedure.rounding_shift(step / sigma) > _NEGLIGIBLE:
        remedy = "; the spacing test has a remedy" * setup.known_sigma
        yield f"{rounded}, which can raise this test's level{remedy}."


def about_one_test(result: MixtureTest) -> Iterator[str]:
    data = result._problem
    values, setup = data.sample.values, data.setup
    if values[0] == values[-1]:
        yield "All the values are equal, which no density gives: is this the right column?"
    elif result.ranks and result.pvalue > 0.999 and not setup.resolution:
        where = "lower" if data.procedure.known_mean else "narrower"
        yield f"The data are far {where} than this null predicts: check σ, or the test is blind."
    yield from about_precision(data, result.rounding_step)
    if result.reject and result.max_sigma and result.max_sigma < FRAGILE * setup.sigma:
        excess = math.ceil(1000 * (result.max_sigma / setup.sigma - 1)) / 10
        yield f"The rejection rests on σ: if the true one is {excess:g}% larger, it goes."
    low, high = result.interval or (result.pvalue + side * (result.error or 0) for side in (-1, 1))
    if low <= setup.alpha <= high:
        yield "The p-value is within its own error of α, so the decision is too close to call."
