"""One rank: its cells, its rejection boundary under a mixture, and its own chance to reject.

With a = F(X_(k)) and b = 1 - F(X_(n-k+1)), the rank rejects where b is below a boundary that falls
with a. The cells are squares in (log a, log b). Each column of cells is cut into narrow strips,
and on each strip the boundary lies between its values at the two sides.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from bounds.certificates.whole_test.distribution import Accuracy, Distribution
from bounds.certificates.whole_test.intervals import Intervals
from bounds.certificates.whole_test.log_beta import Lattice, LogBeta, round_step, span, spread

_MOST_CELLS = 1200


@dataclass(frozen=True)
class Cells:
    """About `resolution` cells to a standard deviation, out to a probability of exp(-`depth`).

    They decide how narrow the bounds are, never whether they hold.
    """

    resolution: int
    depth: int

    @property
    def strips(self) -> int:
        """In each cell. Their loss is of first order, so they must narrow faster than the cells."""
        return 1 << (self.resolution - 1).bit_length()


class Rank:
    """What does not depend on the density: the `lattice` of cells and the two Beta laws."""

    def __init__(self, n: int, k: int, cells: Cells) -> None:
        self.n, self.k, self.cells = n, k, cells
        low, high = span(k, n - k + 1, cells.depth)
        # The lowest ranks get narrower cells, since their kernels have a corner.
        step = max(1 / (cells.resolution * math.sqrt(k + 1)), (high - low) / _MOST_CELLS)
        self.lattice = Lattice.covering((low, high), round_step(step))
        self.strips = self.lattice.divided(cells.strips)

    @cached_property
    def marginal(self) -> LogBeta:
        """Of log a, on the strips."""
        return LogBeta(self.k, self.n - self.k + 1, self.strips)

    @cached_property
    def conditional(self) -> LogBeta:
        """Of log c, where c = b / (1 - a) is independent of a."""
        shapes = self.k, self.n - 2 * self.k + 1
        step = round_step(spread(*shapes) / (8 * self.cells.resolution))
        return LogBeta(*shapes, Lattice.covering(span(*shapes, self.cells.depth), step))

    @cached_property
    def a(self) -> Intervals:
        """At the sides of the strips."""
        return Intervals.of(self.strips.points).exp().within(0, 1)

    @cached_property
    def log_rest(self) -> Intervals:
        """log(1 - a) on each strip."""
        return (-self.a).log1p().between_neighbours()


class Boundary:
    """A rank's boundary for any threshold q, given a law and its mirror image."""

    def __init__(self, rank: Rank, law: Distribution, mirror: Distribution) -> None:
        self.rank, k = rank, rank.k
        strip = rank.strips.step
        aim = Accuracy(
            low=float(rank.a.lower[0]),
            high=float(rank.a.upper[-1]),
            tolerance=2 * strip * math.sqrt(k) * spread(k, rank.n - 2 * k + 1),
            least_mass=2 * strip,
        )
        self._lower_tail = law.table(aim)
        self._upper_tail = self._lower_tail if mirror is law else mirror.table(aim)
        self._x = self._lower_tail.quantile(rank.a)

    def _b(self, q: Fraction) -> Intervals:
        """At the sides of the strips."""
        return self._upper_tail.cdf_at(-self._x - Intervals.of_fraction(q))

    def log_b(self, q: Fraction) -> Intervals:
        """The boundary's range on each strip."""
        return self._b(q).log().between_neighbours().within(upper=0)

    def rejects_given_a(self, q: Fraction) -> Intervals:
        """The range on each strip of P(spacing > q | a)."""
        rank, b = self.rank, self._b(q)
        log_c = b.log().between_neighbours() - rank.log_rest
        if 4 * rank.k > rank.n:
            log_c = log_c.meet(self._log_c_by_middle_mass(b, q))
        return rank.conditional.table.cdf_at(log_c)

    def _log_c_by_middle_mass(self, b: Intervals, q: Fraction) -> Intervals:
        """Just above a power of two, 1 - a - b varies far less over a strip than a and b do.

        It is the integral of f from x to x + q, and its derivative in a is f(x + q) / f(x) - 1.
        """
        a, x, width = self.rank.a, self._x.between_neighbours(), Intervals.of_fraction(q)
        slope = self._upper_tail.density_over(-x - width) / self._lower_tail.density_over(x) - 1
        middle = (1 - a - b)[:-1] + slope * Intervals(0.0, (a[1:] - a[:-1]).upper)
        middle = middle.meet(self._lower_tail.density_over(x.hull(x + width)) * width)
        return (-(middle / (1 - a.between_neighbours())).within(0, 1)).log1p()

    def rejects(self, q: Fraction) -> Intervals:
        """P(spacing > q)."""
        given = self.rejects_given_a(q)
        if self.rank.strips.last < 0:
            return self.rank.marginal.mean(given)
        given.lower[-1] = given.upper[-1] = 0
        return (self.rank.marginal.mean(given) + self._rejects_in_last_strip(q)).within(0, 1)

    def _rejects_in_last_strip(self, q: Fraction) -> Intervals:
        """Where a reaches 1, c has no upper bound, which a tiny n at a tiny level would feel.

        So exchange the two tails: b has the law of a, and a / (1 - b) that of c, independently.
        """
        rank, side = self.rank, Intervals.of(self.rank.strips.points[-2])
        b = self._upper_tail.cdf_at(-self._x[-2] - Intervals.of_fraction(q))
        both = rank.marginal.table.cdf_at(b.log()) * (1 - rank.conditional.table.cdf_at(side))
        return Intervals(0.0, both.upper)
