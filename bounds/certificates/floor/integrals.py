"""M(z) = ∫ N^(1-z) F^z in balls, at many z from one set of Gauss-Legendre nodes.

The integral runs over some panels only. That needs no correction: leaving out a part of the line
can only lower the floor (docs/floor.md), so the choice of panels bears on sharpness alone.

Let the integrand be holomorphic and at most K in size on the Bernstein ellipse of parameter 3 about
a panel of half-width w. Then m nodes are off by at most 6 K w / 9^m.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise, repeat
from operator import mul

import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpq

from bounds.arithmetic.balls import BALLS, exact
from bounds.arithmetic.floats import FLOATS
from bounds.arithmetic.holomorphic import Holomorphic
from bounds.certificates.floor.minorant import Minorant
from bounds.certificates.floor.pair import Grid, Pair
from bounds.errors import OutOfReach

GUARD_BITS = 64
"""The working precision exceeds the quadrature's goal by this much."""
_LEAST_FLOAT_DISTANCE = 1e-18
_LOG_9 = math.log(9)
_MOST_DEGREE = 96
_MOST_PANELS = 20_000


def integrate(
    pair: Pair, orders: Sequence[Fraction], minorant: Minorant | None, bits: int | None
) -> list[acb]:
    """M at these real orders, which include 1/2, and then at the minorant's points.

    Each is enclosed to about 2^-bits. With no `bits` it is a float's estimate, with no allowance.
    """
    if bits is not None and pair.density.rigorous:
        quadrature = Quadrature(pair, orders, minorant.bandwidth if minorant else 0, bits)
        on_line = quadrature.on_line(minorant.period, minorant.terms) if minorant else []
        return [*map(acb, quadrature.at_orders()), *on_line]
    z = np.r_[[float(order) for order in orders], minorant.points if minorant else []]
    if bits is None:
        return [1 + acb(value) for value in pair.grid.excess(z).tolist()]
    # A density in floats has a fine grid, give or take ten times its gap from a coarse one.
    coarse, fine = (Grid(pair, degree).excess(z) for degree in (16, 40))
    errors = 10 * np.abs(fine - coarse) + 1e-7 * np.abs(fine)
    return [
        1 + acb(arb(value.real, error), arb(value.imag, error))
        for value, error in zip(fine.tolist(), errors.tolist(), strict=True)
    ]


def require_accuracy(pair: Pair) -> None:
    """Refuse a distance that is lost in the rounding of a density in floats."""
    if not pair.density.rigorous and not pair.grid.distance > _LEAST_FLOAT_DISTANCE:
        raise OutOfReach("density", pair.density, "is not accurate enough for so small an effect")


class Quadrature:
    """Enclosures of M at real `orders`, which include 1/2, and at 1/2 + it for t to `bandwidth`.

    Every z has the same `panels`, each off by 2^-bits at most. It works at Arb's present precision.
    """

    def __init__(self, pair: Pair, orders: Sequence[Fraction], bandwidth: float, bits: int) -> None:
        self._pair, self._bandwidth, self._bits = pair, bandwidth, bits
        self._densities = pair.densities(BALLS)
        self._tolerance = arb(2) ** -bits
        self._orders = exact(*orders)
        self._nodes: list[tuple[arb, arb]] = []  # the weight times sqrt(N F), and log(F/N)
        self.panels: list[tuple[fmpq, fmpq]] = []
        errors = arb(0)
        for left, right, degree, error in self._choose_panels():
            self.panels.append((left, right))
            errors += error
            middle, half = arb((left + right) / 2), arb((right - left) / 2)
            for node, weight in _gauss_legendre(degree, ctx.prec):
                null, mixture = self._densities(middle + half * node)
                root, log_ratio = (null * mixture).sqrt(), (mixture / null).log()
                self._nodes.append((half * weight * root, log_ratio))
        self._error = arb(0, errors.upper())

    def at_orders(self) -> Iterator[arb]:
        for order in self._orders:
            tilt = order - fmpq(1, 2)
            terms = (mass * (tilt * log_ratio).exp() for mass, log_ratio in self._nodes)
            yield sum(terms, arb(0)) + self._error

    def on_line(self, period: int, count: int) -> list[acb]:
        """M(1/2 + 2πij / period), for j below `count`."""
        spacing = 2 * arb.pi() / period
        assert spacing * (count - 1) <= self._bandwidth
        # With j = side·a + b, all the sums are one product of two narrow matrices.
        side = math.isqrt(count - 1) + 1
        rows: list[acb] = []
        columns: list[acb] = []
        for mass, log_ratio in self._nodes:
            turn = acb(0, spacing * log_ratio).exp()
            *small, stride = accumulate(repeat(turn, side), mul, initial=acb(1))
            columns += small
            rows += accumulate(repeat(stride, side - 1), mul, initial=acb(mass))
        shape = (len(self._nodes), side)
        sums = acb_mat(*shape, rows).transpose() * acb_mat(*shape, columns)
        return [total + acb(self._error, self._error) for total in sums.entries()[:count]]

    def _choose_panels(self) -> Iterator[tuple[fmpq, fmpq, int, arb]]:
        """The ends of each panel that is kept, its number of nodes, and a bound on its error."""
        ends = [(x, *self._densities(arb(x))) for x in exact(*self._first_cuts())]
        waiting = list(pairwise(ends))
        for _ in range(_MOST_PANELS):
            if not waiting:
                return
            low, high = waiting.pop()
            (left, right), nulls, mixtures = zip(low, high, strict=True)
            # Every centre is a cut, so each component is largest at one end.
            if not self._size(sum(nulls), sum(mixtures)) * (right - left) > self._tolerance:
                continue
            constant = self._error_constant(left, right)
            if constant.is_finite():
                degree = math.ceil(float((constant / self._tolerance).log()) / _LOG_9)
                if degree <= _MOST_DEGREE:
                    degree = max(degree + degree % 2, 2)
                    yield left, right, degree, constant / 9**degree
                    continue
            middle = (left + right) / 2
            cut = (middle, *self._densities(arb(middle)))
            waiting += [(low, cut), (cut, high)]

    def _first_cuts(self) -> list[Fraction]:
        pair, tail = self._pair, 2.0**-self._bits
        reach = Fraction(2 ** math.ceil(math.log2(pair.density.isf(FLOATS, tail)))) * pair.scale
        return sorted({*pair.centres, min(pair.centres) - reach, max(pair.centres) + reach})

    def _size(self, null: arb, mixture: arb) -> arb:
        """An upper bound on N^(1-z) F^z at each order, given upper bounds on N and F."""
        null, ratio = null.upper(), mixture.upper() / null.upper()
        return max((null * ratio**order).upper() for order in self._orders)

    def _error_constant(self, left: fmpq, right: fmpq) -> arb:
        """6 K w. It is not finite unless both densities stay in the right half-plane."""
        half = (right - left) / 2
        box = acb(arb(left + half, arb(half * 5 / 3).upper()), arb(0, arb(half * 4 / 3).upper()))
        sides = (Holomorphic(1 if left >= centre else -1) for centre in exact(*self._pair.centres))
        null, mixture = self._densities(box, *sides)
        if not (null.real > 0 and mixture.real > 0):
            return arb.nan()
        turning = (abs(null.arg()) + abs(mixture.arg())) * self._bandwidth
        return (6 * half * self._size(abs(null), abs(mixture)) * turning.upper().exp()).upper()


@lru_cache(maxsize=256)
def _gauss_legendre(degree: int, bits: int) -> tuple[tuple[arb, arb], ...]:
    """Nodes and weights on [-1, 1]. `bits`, the present precision, keeps the cache apart."""
    return tuple(arb.legendre_p_root(degree, k, weight=True) for k in range(degree))
