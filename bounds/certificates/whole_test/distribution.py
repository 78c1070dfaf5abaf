"""A mixture's distribution function and its inverse, enclosed from a table of Arb values.

Every built-in density falls away from its centre. So on a cell of the table each component's
density lies between its values at the two ends, or reaches its peak if the centre is inside, and
the mean value theorem does the rest.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from bounds.arithmetic.balls import BALLS, precision
from bounds.certificates.whole_test.intervals import Array, Intervals
from bounds.densities import Density
from bounds.formulas import definitions

_BITS = 96
_FARTHEST = 2.0**512
_FINEST = 2.0**-49
"""A relative tolerance below this would be lost in the rounding to floats."""
_MOST_POINTS = 40_000
_MOST_CELLS_MET = 64


@dataclass(frozen=True)
class Accuracy:
    """What a table aims at where the distribution function lies from `low` to `high`.

    It is good to a relative `tolerance`, but no cell with less than a relative `least_mass` is
    halved, since a cusp of the density could call for any number of them.
    """

    low: float
    high: float
    tolerance: float
    least_mass: float


class Table:
    """A law, from its `cdf` at rising `points` and the range of its density on each cell between.

    Two more cells reach out to ±∞, on which nothing is known of the density.
    """

    def __init__(self, points: Array, cdf: Intervals, densities: Intervals) -> None:
        self.points = np.r_[-np.inf, points, np.inf]
        self.cdf = Intervals(np.r_[0, cdf.lower, 1], np.r_[0, cdf.upper, 1])
        least, most = np.r_[0, densities.lower, 0], np.r_[np.inf, densities.upper, np.inf]
        self.densities = Intervals(least, most)

    def _cell(self, ends: Array, values: Array, side: str = "right") -> Array:
        """The cell that holds each value, by `ends` that are the points or the cdf at them."""
        return np.clip(ends.searchsorted(values, side) - 1, 0, self.points.size - 2)

    def _cdf_at(self, x: Array) -> Intervals:
        cell = self._cell(self.points, x)
        found = self.cdf[cell] + self.densities[cell] * (Intervals.of(x) - self.points[cell])
        return found.within(self.cdf.lower[cell], self.cdf.upper[cell + 1])

    def cdf_at(self, x: Intervals) -> Intervals:
        x = x.within()
        return Intervals(self._cdf_at(x.lower).lower, self._cdf_at(x.upper).upper)

    def _quantile_in(self, cell: Array, mass: Intervals) -> Intervals:
        """The quantile, or the nearer end of the cell if it lies outside."""
        left, right = self.points[cell], self.points[cell + 1]
        found = ((mass - self.cdf[cell]) / self.densities[cell] + left).within(left, right)
        return Intervals(np.minimum(found.lower, right), np.maximum(found.upper, left))

    def quantile(self, mass: Intervals) -> Intervals:
        starts_below = self._cell(self.cdf.upper, mass.lower)
        ends_above = self._cell(self.cdf.lower, mass.upper, "left")
        return Intervals(
            self._quantile_in(starts_below, mass).lower, self._quantile_in(ends_above, mass).upper
        )

    def density_over(self, x: Intervals) -> Intervals:
        """Nothing is said of an interval that meets many cells."""
        x = x.within()
        first, last = self._cell(self.points, x.lower), self._cell(self.points, x.upper)
        short = last - first < _MOST_CELLS_MET
        slices = np.column_stack([first, np.where(short, last + 1, first + 1)]).ravel()
        least = np.minimum.reduceat(np.append(self.densities.lower, 0), slices)[::2]
        most = np.maximum.reduceat(np.append(self.densities.upper, 0), slices)[::2]
        return Intervals(np.where(short, least, 0), np.where(short, most, np.inf))


class Distribution:
    """(1 - eps) φ(x) + eps φ(x - shift). The shift may be negative, for a mirror image."""

    def __init__(self, density: Density, eps: Fraction, shift: Fraction) -> None:
        self._density, self._eps, self._shift = density, BALLS.exact(eps), BALLS.exact(shift)
        parts = [(1 - eps, Fraction(0)), (eps, shift)] if eps else [(Fraction(1), Fraction(0))]
        self._components = [(BALLS.exact(weight), BALLS.exact(at)) for weight, at in parts]
        self._centres = [float(at) for _, at in parts]
        with precision(_BITS):
            peak = density.pdf(BALLS, arb(0))
            self._peaks = Intervals.of_balls(weight * peak for weight, _ in self._components).upper
        self._balls: dict[float, list[arb]] = {}
        self._floats: dict[float, list[float]] = {}

    def _cdf(self, x: arb) -> arb:
        if not self._eps:
            return self._density.sf(BALLS, -x)
        return definitions.mixture_cdf(BALLS, self._density, self._eps, self._shift, x)

    def cdf_at(self, x: Fraction) -> Intervals:
        with precision(_BITS):
            return Intervals.of_balls([self._cdf(arb(BALLS.exact(x)))])[0].within(0, 1)

    def _at(self, x: float) -> list[float]:
        """The distribution function and then each component's share of the density, roughly."""
        if x not in self._floats:
            point, pdf = arb(x), self._density.pdf
            shares = [weight * pdf(BALLS, point - at) for weight, at in self._components]
            self._balls[x] = [self._cdf(point), *shares]
            self._floats[x] = [float(ball) for ball in self._balls[x]]
        return self._floats[x]

    def _is_coarse(self, left: float, right: float, aim: Accuracy) -> bool:
        (below, *first), (above, *last) = self._at(left), self._at(right)
        mass = max(below, aim.low)
        if above < aim.low or below > aim.high or above - below <= aim.least_mass * mass:
            return False
        change = sum(
            peak - min(one, other) if left < centre < right else abs(one - other)
            for one, other, centre, peak in zip(
                first, last, self._centres, self._peaks, strict=True
            )
        )
        return bool(change * (right - left) > max(aim.tolerance, _FINEST) * mass)

    def _points(self, aim: Accuracy) -> list[float]:
        """Any rising points would be valid: these only make the enclosures narrow."""
        done, waiting = [-2.0], [2.0, 0.0]
        while self._at(done[0])[0] > aim.low and done[0] > -_FARTHEST:
            waiting.append(done[0])
            done[0] *= -done[0]
        while self._at(waiting[0])[0] < min(aim.high, 1 - aim.tolerance) and waiting[0] < _FARTHEST:
            waiting.insert(0, waiting[0] ** 2)
        while waiting:
            left, right = done[-1], waiting[-1]
            coarse = self._is_coarse(left, right, aim) and len(done) < _MOST_POINTS
            if coarse and left < (middle := _halve(left, right)) < right:
                waiting.append(middle)
            else:
                done.append(waiting.pop())
        return done

    def table(self, aim: Accuracy) -> Table:
        with precision(_BITS):
            inner = self._points(aim)
            cdf, *shares = map(Intervals.of_balls, zip(*map(self._balls.get, inner), strict=True))
        points, densities = np.array(inner), Intervals.of(0)
        for share, centre, peak in zip(shares, self._centres, self._peaks, strict=True):
            ends = share.between_neighbours()
            # Rounding the centre to a float cannot carry it past one of the points.
            holds_centre = (points[:-1] <= centre) & (centre <= points[1:])
            densities += Intervals(ends.lower, np.where(holds_centre, peak, ends.upper))
        return Table(points, cdf.within(0, 1).rising(), densities.within(0))


def _halve(left: float, right: float) -> float:
    """By exponent far out, for heavy tails. Either way, different tables share their points."""
    near, far = sorted((abs(left), abs(right)))
    if near and far > 4 * near:
        exponent = (math.frexp(near)[1] + math.frexp(far)[1]) // 2 - 1
        return math.copysign(2.0**exponent, left)
    return (left + right) / 2
