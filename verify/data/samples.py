"""A user's data as sorted samples, with nothing dropped and no digit lost silently."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from bounds.errors import InputError
from bounds.limits import MAX_N_EXACT
from bounds.numerals import write_count
from verify.data.arrays import LARGEST, RULES, Numbers, read_numbers
from verify.data.rounding import (
    PROBED,
    Grid,
    Rounding,
    UnevenSteps,
    end_margin,
    pvalue_steps,
    rounding_step,
    significant_digits,
)
from verify.law import Array

LARGE_OFFSET = 1e7
"""In units of σ. Nearer to 0 than this, doubles lie less than 3e-9 σ apart."""
_CHANCE_OF_A_FALSE_STEP = 0.001


@dataclass(frozen=True)
class Sample:
    """Sorted `values`, measured from `origin`. Each occurs once, or `counts` times.

    `float_gap` is the gap between the floats in which the middle values came, or 0 if exact.
    `missing` observations were left out, and `moved` ones were p-values of 0 or 1.
    """

    values: Array
    counts: NDArray[np.int64] | None = None
    origin: Fraction = Fraction(0)
    float_gap: float = 0.0
    missing: int = 0
    moved: int = 0
    rounding: Rounding | None = None

    @classmethod
    def of(cls, values: Array, counts: Array | None, origin: Fraction = Fraction(0)) -> "Sample":
        """From values in any order."""
        ordered = None if counts is None else counts[values.argsort()].astype(np.int64)
        return cls(np.sort(values), ordered, origin)

    @property
    def step(self) -> float | None:
        """Of the values themselves, if they are rounded."""
        return self.rounding.step if isinstance(self.rounding, Grid) else None

    @property
    def n(self) -> int:
        return self.values.size if self.counts is None else int(self.counts.sum())

    @property
    def is_constant(self) -> bool:
        return bool(self.values[0] == self.values[-1])

    @property
    def median(self) -> float:
        return float(self.at([(self.n - 1) // 2, self.n // 2]).mean())

    @cached_property
    def deviation(self) -> float:
        """The standard deviation, with divisor n."""
        deviations = self.values - np.average(self.values, weights=self.counts)
        unit = float(np.abs(deviations).max()) or 1.0  # the squares could underflow
        return unit * math.sqrt(np.average((deviations / unit) ** 2, weights=self.counts))

    def at(self, places: Any) -> Array:
        """The order statistics at these places, from 0."""
        if self.counts is not None:
            places = self.counts.cumsum().searchsorted(places, side="right")
        return self.values[places]

    def probe(self) -> Array:
        """The observations in order, or enough of them at even ranks, with the first and last."""
        if self.n <= PROBED:
            return self.expanded(self.values)
        return self.at(np.linspace(0, self.n - 1, PROBED).round().astype(int))

    def expanded(self, each: Array) -> Array:
        """From a number for each of `values`, one for each observation."""
        return each if self.counts is None else each.repeat(self.counts)

    def below(self, limits: Any) -> Array:
        """How many observations lie below each limit."""
        places = self.values.searchsorted(limits)
        return places if self.counts is None else np.append(0, self.counts.cumsum())[places]


@dataclass(frozen=True)
class Columns:
    """The values, and their `counts` and standard errors where given, all of one shape."""

    x: Numbers
    counts: Array | None
    se: Array | None
    p_values: bool

    @classmethod
    def read(cls, x: Any, counts: Any, se: Any, p_values: bool) -> "Columns":
        if p_values and se is not None:
            raise InputError("se", None, "belongs to estimates, and these are p-values")
        values = read_numbers("x", x, RULES["p_values"] if p_values else None)
        shape = values.doubles.shape
        return cls(values, _beside("counts", counts, shape), _beside("se", se, shape), p_values)

    def map(self, select: Callable[[Any], Any]) -> "Columns":
        """The same part, or rearrangement, of every column."""
        counts, se = (None if it is None else select(it) for it in (self.counts, self.se))
        return Columns(self.x.map(select), counts, se, self.p_values)

    def gaps(self) -> Iterator[tuple[str, NDArray[np.bool_]]]:
        """Each column's name, and where its values are missing."""
        for name, column in (("x", self.x.doubles), ("counts", self.counts), ("se", self.se)):
            if column is not None:
                yield name, np.isnan(column)

    def total(self, rows: NDArray[np.bool_]) -> int:
        """How many observations these rows stand for. One whose count is missing stands for one."""
        return int((rows if self.counts is None else np.nan_to_num(self.counts[rows], nan=1)).sum())

    def observed(self) -> tuple["Columns", int]:
        """The rows that hold observations, and how many observations are missing."""
        absent = reduce(np.logical_or, (gaps for _, gaps in self.gaps()))
        unused = absent if self.counts is None else absent | (self.counts == 0)
        used = self.map(lambda column: column[~unused]) if unused.any() else self
        return used, self.total(absent)

    def sample(self, sigma: float | None, mean: Fraction) -> Sample:
        """Of columns with one dimension. Estimates are taken less `mean`, then standardised."""
        if self.counts is not None and np.nansum(self.counts) > MAX_N_EXACT:
            raise InputError("counts", None, f"must add up to at most {write_count(MAX_N_EXACT)}")
        used, missing = self.observed()
        if not used.x.doubles.size:
            return Sample(used.x.doubles, missing=missing)
        numbers = used._standardised(mean)
        sample = _centred(numbers, used.counts, sigma)
        gap = numbers.float_gap(float(sample.origin) + float(sample.at(sample.n // 2)))
        rounding = used._rounding(sample, gap)
        if mean and used.se is not None:
            gap = max(gap, used.x.float_gap(float(mean)) / float(used.se.min()))
        moved = used.total(_is_at_an_end(used.x)) if self.p_values else 0
        return Sample(sample.values, sample.counts, sample.origin, gap, missing, moved, rounding)

    def _rounding(self, sample: Sample, float_gap: float) -> Rounding | None:
        x, se = self.x.doubles, self.se
        if self.p_values:
            return pvalue_steps(x, self.counts)
        if se is not None and np.ptp(se) and (step := rounding_step(np.sort(x), sample.n)):
            steps = Sample.of(step / se, self.counts).probe()
            return UnevenSteps(tuple(np.quantile(steps, np.arange(0.01, 1, 0.02))))
        if not sample.origin and (digits := significant_digits(sample.probe())):
            return digits
        step = rounding_step(sample.values, sample.n, float_gap)
        return Grid(step) if step else None

    def _standardised(self, mean: Fraction) -> Numbers:
        if self.p_values:
            scores = _z_scores(self.x)
        elif self.se is not None:
            with np.errstate(all="ignore"):
                scores = (self.x.less(mean) if mean else self.x.doubles) / self.se
            if not np.abs(scores).max() <= LARGEST:
                raise InputError("se", None, f"is so small that a z-score exceeds {LARGEST:g}")
        else:
            return self.x
        return Numbers(scores, scores)


def with_shared_step(samples: list[Sample]) -> list[Sample]:
    """A few values may lie on a coarse grid by chance, so the finest step found serves for them."""
    finest = min((it.rounding.step for it in samples if type(it.rounding) is Grid), default=None)

    def settled(sample: Sample, finest: float) -> Sample:
        if sample.step == finest or (sample.rounding and type(sample.rounding) is not Grid):
            return sample
        multiples = np.diff(np.unique(sample.values)) / finest
        evidence = multiples.size * math.log((sample.step or finest) / finest)
        fits = np.allclose(multiples, multiples.round(), rtol=0, atol=0.01)
        by_chance = fits and evidence < math.log(len(samples) / _CHANCE_OF_A_FALSE_STEP)
        return replace(sample, rounding=Grid(finest)) if by_chance else sample

    return [settled(sample, finest) for sample in samples] if finest else samples


def _is_at_an_end(p: Numbers) -> NDArray[np.bool_]:
    """Whether a p-value is exactly 0 or 1, and not just too near for a double."""
    ends = np.isin(p.doubles, (0, 1))
    ends[ends] = (p.given[ends] == 0) | (p.given[ends] == 1)
    return ends


def is_extreme(p: Array) -> NDArray[np.bool_]:
    """Whether a p-value is so near 0 or 1 that its double does not give its z-score."""
    return (p < 1e-300) | (p > 1 - 1e-9)


def _z_scores(p: Numbers) -> Array:
    scores, context = -special.ndtri(p.doubles), Context(prec=20)
    ends = _is_at_an_end(p)
    for index in np.flatnonzero(is_extreme(p.doubles) & ~ends).tolist():
        if p.doubles[index] > 0.5:
            rest = 1 - p.exact(index)
            scores[index] = special.ndtri_exp(math.log(rest.numerator) - math.log(rest.denominator))
        else:
            tiny = p.given[index]
            if isinstance(tiny, Fraction):
                log = math.log(tiny.numerator) - math.log(tiny.denominator)
            else:
                log = float(context.ln(Context(Emin=-(10**17)).create_decimal(str(tiny))))
            scores[index] = -special.ndtri_exp(log)
    if ends.any():
        moved = _scores_at_the_ends(p.given[ends], end_margin(p.doubles) or 0.5)
        # Whatever was written as 0 is no larger than any other p-value, and likewise for 1.
        least, most = scores[~ends].min(initial=0), scores[~ends].max(initial=0)
        scores[ends] = np.where(p.doubles[ends], np.minimum(moved, least), np.maximum(moved, most))
    return scores


def _scores_at_the_ends(p: NDArray[Any], column_margin: float) -> Array:
    """Of 0s and 1s, each moved in by half a unit of its last place: 1.00 becomes 0.995.

    A bare 1 among values with a few places has lost its zeros. Among longer ones it is more likely
    a cap, and a bare 0 an underflow, so their places are not its own.
    """
    places = [-int(it.as_tuple().exponent) if isinstance(it, Decimal) else 0 for it in p]
    margins = np.minimum(0.5 * 0.1 ** np.clip(places, 0, 300), column_margin)
    return np.where(p == 1, 1, -1) * special.ndtri(margins)


def _centred(numbers: Numbers, counts: Array | None, sigma: float | None) -> Sample:
    """Values far from 0 are measured from their median, which every spacing straddles."""
    values, origin = numbers.doubles, Fraction(0)
    while True:
        sample = Sample.of(values, counts, origin)
        median = float(sample.at(sample.n // 2))
        if abs(median) <= LARGE_OFFSET * (sigma or sample.deviation):
            return sample
        # Values that differ may share a double, so the first origin may not be the median.
        origin = numbers.exact(int((values == median).argmax()))
        values = numbers.less(origin)


def _beside(name: str, data: Any, shape: tuple[int, ...]) -> Array | None:
    """The counts or standard errors, if they are given, in the shape of the values."""
    if data is None:
        return None
    column = read_numbers(name, np.array(data) if np.isscalar(data) else data, RULES[name]).doubles
    if column.squeeze().shape == tuple(size for size in shape if size != 1):
        return column.reshape(shape)
    try:
        return np.broadcast_to(column, shape)
    except ValueError:
        raise InputError(name, None, f"has shape {column.shape}, and x has {shape}") from None
