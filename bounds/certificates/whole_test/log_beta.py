"""The law of log B for B ~ Beta(p, r), enclosed on a lattice, at a cost free of p and r.

Its density is log-concave. So on each cell it lies above the exponential of its logarithm's chord
and below that of a tangent, and a tangent bounds the mass beyond each end.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb

from bounds.arithmetic.balls import precision
from bounds.certificates.whole_test.distribution import Table
from bounds.certificates.whole_test.intervals import Array, Intervals


@dataclass(frozen=True)
class Lattice:
    """The points i × `step`, for i from `first` to `last`. Each is exactly a float."""

    step: float
    first: int
    last: int

    @classmethod
    def covering(cls, span: tuple[float, float], step: float) -> "Lattice":
        return cls(step, math.floor(span[0] / step), min(math.ceil(span[1] / step), 0))

    @property
    def cells(self) -> int:
        return self.last - self.first

    @property
    def points(self) -> Array:
        return np.arange(self.first, self.last + 1) * self.step

    def divided(self, parts: int) -> "Lattice":
        """`parts` must be a power of two."""
        return Lattice(self.step / parts, self.first * parts, self.last * parts)


def round_step(step: float) -> float:
    """Down to three bits, so that its multiples are exact and two steps share a fine lattice."""
    mantissa, exponent = math.frexp(step)
    return math.ldexp(math.floor(8 * mantissa), exponent - 3)


def spread(p: int, r: int) -> float:
    """About the standard deviation of log B."""
    return math.sqrt(r / (p * (p + r)))


def span(p: int, r: int, depth: float) -> tuple[float, float]:
    """Where log B has about exp(-depth) beyond each end. No bound relies on that."""
    centre = -math.log1p(r / p)

    def is_inside(offset: float) -> bool:
        change = -p / r * math.expm1(offset)
        return change > -1 and p * offset + r * math.log1p(change) > -depth

    def end(outside: float) -> float:
        inside = 0.0
        for _ in range(50):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if is_inside(middle) else (inside, middle)
        return centre + outside

    return end(-2 * (depth + 1) / math.sqrt(p)), end(-centre)


class LogBeta:
    """`masses` and `densities` are for the lattice's cells, `cdf` and `log_slopes` for its points.

    `log_slopes` is the derivative of the log density, which falls.
    """

    def __init__(self, p: int, r: int, lattice: Lattice) -> None:
        self.lattice = lattice
        log_density, self.log_slopes = _log_density(p, r, lattice.points)
        density, step = log_density.exp(), lattice.step
        left, rise = log_density[:-1], self.log_slopes[:-1] * step
        # The mean of exp(t x) over 0 < x < 1 lies from exp(t / 2) to exp(t / 2 + t² / 24).
        chord, tangent = (left + log_density[1:]) * 0.5, left + rise * (rise / 24 + 0.5)
        self.masses = (Intervals(chord.lower, tangent.upper).exp() * step).within(0, 1)
        highest = (left + np.maximum(rise.upper, 0)).exp().upper
        self.densities = Intervals(density.between_neighbours().lower, highest).within(0)

        # Where a slope has the wrong sign, the quotient is infinite and so says nothing.
        before = Intervals(0.0, (density[0] / self.log_slopes[0]).upper).within(0, 1)
        beyond = (density[-1] / -self.log_slopes[-1]).upper if lattice.last else 0.0
        after = Intervals(0.0, beyond).within(0, 1)
        self._outside = before + after
        below = self.masses.running_sums() + before
        above = self.masses[::-1].running_sums()[::-1] + after
        self.cdf = below.meet(1 - above).within(0, 1).rising()

    @cached_property
    def table(self) -> Table:
        """For P(log B < s) between the points."""
        return Table(self.lattice.points, self.cdf, self.densities)

    def mean(self, values: Intervals) -> Intervals:
        """The expectation of a function from 0 to 1, given its range on each cell."""
        values = values.within(0, 1)
        direct = (self.masses * values).sum() + self._outside
        complement = (self.masses * (1 - values)).sum() + self._outside
        return direct.meet(1 - complement).within(0, 1)


def _log_density(p: int, r: int, s: Array) -> tuple[Intervals, Intervals]:
    """And its derivative. Measured from the point nearest the centre, so that little cancels."""
    origin = s[np.abs(s[:-1] + math.log1p(r / p)).argmin()]
    with precision(160):
        rest = -arb(origin).expm1()
        scale = arb(p + r).lgamma() - arb(p).lgamma() - arb(r).lgamma()
        there = scale + p * arb(origin) + (r - 1) * rest.log()
        constants = Intervals.of_balls([there, (1 - rest) / rest])
    offset = Intervals.of(s - origin)  # exact, on a lattice
    value, slope = constants[0] + offset * p, Intervals.of(np.full(s.size, p))
    if r > 1:
        value += (-constants[1] * offset.expm1()).log1p() * (r - 1)
        slope -= Intervals.of(r - 1) / Intervals.of(-s).expm1()
    return value.within(), slope.within()
