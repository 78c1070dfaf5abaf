"""A lower or an upper bound on the chance that some rank rejects.

S is the chance that a smaller rank rejects, given (log a, log b) at this rank, and R the chance
that this one or a smaller one does. Both fall in a and in b. S is bounded by the bilinear
interpolant of a matrix of values at the cells' corners, and R by its mean over each cell.

The matrices are plain floats. Each entry is a sum of products of numbers that are not negative, so
in any order of summation its relative error is tiny, and `_allow_for_rounding` covers it.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bounds.certificates.whole_test.distribution import Distribution
from bounds.certificates.whole_test.intervals import Array, Intervals
from bounds.certificates.whole_test.kernel import kernel
from bounds.certificates.whole_test.log_beta import Lattice
from bounds.certificates.whole_test.ranks import Boundary, Rank
from bounds.inputs import Mixture

_ROUNDING = 2.0**-39
"""Covers 16,000 roundings in a row. A rank has under 1,600 cells a side, so it takes 4,000."""
_UNDERFLOW = 2.0**-200
"""Far more than underflow can lose, so that subnormal numbers, which are slow, never arise."""
_HEIGHTS = 1024
"""A strip's height is rounded to this share of a cell, so that areas add up exactly."""
_FAR_BELOW = -1e4
"""A logarithm below every lattice."""

Thresholds = Sequence[Fraction]
"""A q for each rank, in units of sigma."""


class TwoSided:
    """Ψα of (2.1): rank k rejects if X_(n-k+1) - X_(k) > q. Each rank is twice the one before.

    `by_rank` encloses one rank's chance to reject, and `by_any_rank` bounds the whole test's.
    """

    def __init__(self, ranks: Sequence[Rank], mixture: Mixture) -> None:
        if mixture.is_null:
            law = mirror = Distribution(mixture.density, Fraction(0), Fraction(0))
        else:
            # The mirror image has the same spacings, and floats resolve x best near 0.
            eps = min(mixture.eps, 1 - mixture.eps)
            law = Distribution(mixture.density, eps, mixture.shift)
            mirror = Distribution(mixture.density, eps, -mixture.shift)
        self._boundaries = [Boundary(rank, law, mirror) for rank in ranks]

    def by_rank(self, index: int, q: Fraction) -> tuple[float, float]:
        found = self._boundaries[index].rejects(q)
        return float(found.lower), float(found.upper)

    def by_any_rank(self, thresholds: Thresholds, *, upper: bool) -> float:
        if len(thresholds) == 1:
            return self.by_rank(0, thresholds[0])[upper]
        smaller = None
        for (boundary, above), q in zip(pairwise(self._boundaries), thresholds, strict=False):
            rank = boundary.rank
            area = _area_below(_heights(boundary.log_b(q), rank.lattice, upper), rank)
            smaller = _next_rank(smaller, area, rank, above.rank, upper)
        last = self._boundaries[-1]
        own = last.rejects_given_a(thresholds[-1]).end(upper)
        return _mean(last.rank, _last_rank_given_a(smaller, own, last.rank, upper), upper)


class OneSided:
    """The known-mean test of section 5.1: rank k rejects if X_(n-k+1) > q. Only b matters."""

    def __init__(self, ranks: Sequence[Rank], mixture: Mixture) -> None:
        self._ranks = ranks
        self._mirror = Distribution(mixture.density, mixture.eps, -mixture.shift)

    def _log_b(self, q: Fraction) -> Intervals:
        return self._mirror.cdf_at(-q).log()

    def by_rank(self, index: int, q: Fraction) -> tuple[float, float]:
        found = self._ranks[index].marginal.table.cdf_at(self._log_b(q))
        return float(found.lower), float(found.upper)

    def by_any_rank(self, thresholds: Thresholds, *, upper: bool) -> float:
        if len(thresholds) == 1:
            return self.by_rank(0, thresholds[0])[upper]
        smaller: Array = None
        for (rank, above), q in zip(pairwise(self._ranks), thresholds, strict=False):
            height = _heights(self._log_b(q), rank.lattice, upper)
            length = np.clip(height - np.arange(rank.lattice.cells), 0, 1)
            smaller = _next_rank(smaller, length, rank, above, upper)
        last = self._ranks[-1]
        weights = _strip_weights(last, upper)
        on_strips = (sliding_window_view(smaller, 2) @ weights.T).ravel()
        sides = last.strips.points[:-1] if upper else last.strips.points[1:]
        rejects = sides <= self._log_b(thresholds[-1]).end(upper)
        return _mean(last, np.where(rejects, 1, on_strips), upper)


def _allow_for_rounding(values: Array, upper: bool) -> Array:
    if upper:
        return values * (1 + _ROUNDING) + _UNDERFLOW
    return np.maximum(values * (1 - _ROUNDING) - _UNDERFLOW, 0)


def _mean(rank: Rank, on_strips: Array, upper: bool) -> float:
    bound = _allow_for_rounding(on_strips, upper)
    found = rank.marginal.mean(Intervals(0.0, bound) if upper else Intervals(bound, 1.0))
    return float(found.end(upper))


def _in_steps(values: Intervals, step: float, upper: bool) -> Array:
    """Logarithms of probabilities as whole numbers of steps, rounded up or down."""
    steps = np.maximum((values / step).within(upper=0).end(upper), _FAR_BELOW / step)
    return np.ceil(steps) if upper else np.floor(steps)


def _heights(log_b: Intervals, lattice: Lattice, upper: bool) -> Array:
    """In cells, from the foot of the lattice."""
    heights = _in_steps(log_b, lattice.step / _HEIGHTS, upper) / _HEIGHTS
    return np.clip(heights, lattice.first, lattice.last) - lattice.first


def _area_below(heights: Array, rank: Rank) -> Array:
    """The share of each cell that lies under the strips' heights. No operation here rounds."""
    count, strips = rank.lattice.cells, rank.cells.strips
    whole = heights.astype(np.int64)
    place = np.arange(count).repeat(strips) * (count + 1) + whole
    ending, partly = (
        np.bincount(place, weights, count * (count + 1)).reshape(count, count + 1)[:, :-1]
        for weights in (None, heights - whole)
    )
    return (strips - ending.cumsum(axis=1) + partly) / strips


def _corners(values: Array) -> list[Array]:
    """For each corner of a cell, the values there; the last corner is the highest."""
    if values.ndim == 1:
        return [values[:-1], values[1:]]
    return [values[:-1, :-1], values[:-1, 1:], values[1:, :-1], values[1:, 1:]]


def _next_rank(smaller: Array, area: Array, rank: Rank, above: Rank, upper: bool) -> Array:
    """S at the rank `above`, from S at this one and the share of each cell where it rejects."""
    either = area
    if smaller is not None:
        corners = _corners(smaller)
        mean = reduce(np.add, corners) / len(corners)
        if upper:  # Harris's inequality: two falling functions are positively correlated
            either = area + (1 - area) * np.minimum(mean, 1)
        else:
            either = np.maximum(mean, area + (1 - area) * corners[-1])
    either = np.pad(either, (1, 0), constant_values=float(upper))  # below the cells
    masses = kernel(rank.k, rank.lattice, above.lattice, rank.cells.depth, upper=upper)
    stepped = masses @ either
    return _allow_for_rounding(stepped @ masses.T if area.ndim == 2 else stepped, upper)


def _strip_weights(rank: Rank, upper: bool) -> Array:
    """A row for each strip of a cell, to interpolate at the side where S is largest, or least."""
    place = (np.arange(rank.cells.strips) + (not upper)) / rank.cells.strips
    return np.column_stack([1 - place, place])


def _last_rank_given_a(smaller: Array, own: Array, rank: Rank, upper: bool) -> Array:
    """On each strip, the chance that any rank rejects, where `own` is that of the last rank.

    Here a and b are dependent: log b = log c + log(1 - a). Move the mass that rejects to b = 0, so
    that the distribution function of log b is at least `own`. Summing by parts, the expectation of
    S is the sum over cells of its fall times the mean of that distribution function.
    """
    count, strips, step = rank.lattice.cells, rank.cells.strips, rank.strips.step
    if upper:
        smaller = np.maximum.accumulate(smaller[:, ::-1], axis=1)[:, ::-1]
    else:
        smaller = np.minimum.accumulate(smaller, axis=1)
    falls = np.maximum(-np.diff(smaller, prepend=1, append=0), 0)

    # The distribution function of log c as stairs, a strip wide, and level for a cell at each end.
    reach = rank.conditional.lattice
    first = int(reach.first * reach.step // step) - strips - 2
    sides = np.arange(first, int(reach.last * reach.step // step) + strips + 4) * step
    stairs = rank.conditional.table.cdf_at(Intervals(sides[:-1], sides[1:])).rising().end(upper)
    cell_means = sliding_window_view(stairs, strips).mean(axis=1)
    starts = rank.strips.first - first - _in_steps(rank.log_rest, step, not upper).astype(np.int64)

    # In the one cell where the stairs pass `own`, the mean of the larger is taken stair by stair.
    crossed = np.clip((stairs.searchsorted(own) - starts) // strips, 0, count - 1)
    weights, within = _strip_weights(rank, upper), np.arange(strips)
    offsets, found = np.arange(count) * strips, np.empty(own.size)
    for column in range(count):
        part = slice(column * strips, (column + 1) * strips)
        start, least, cell = starts[part, None], own[part, None], crossed[part]
        cdf = np.empty((strips, count + 2))
        cdf[:, 1:-1] = cell_means.take(start + offsets, mode="clip")
        crossing = stairs.take(start + offsets[cell, None] + within, mode="clip")
        cdf[within, cell + 1] = np.maximum(crossing, least).mean(axis=1)
        # Off the cells, S counts as 1 below and as level above, or as level below and as 0 above.
        cdf[:, :1] = stairs.take(start, mode="clip") if upper else 0
        cdf[:, -1:] = 1 if upper else stairs.take(start + count * strips, mode="clip")
        found[part] = (np.maximum(cdf, least) @ falls[column : column + 2].T * weights).sum(axis=1)
    return found
