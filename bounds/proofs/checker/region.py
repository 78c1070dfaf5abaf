"""Where a claim is made, and points that are certified to lie there.

A point can refute a claim, or show that it is about something. It never proves one.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice

import sympy as sp
from flint import arb

from bounds.arithmetic.balls import precision, sign_verdict, to_fraction
from bounds.densities import GAUSSIAN, LAPLACE, Density, read_density
from bounds.grades import Verdict
from bounds.proofs.checker.enclosure import Point
from bounds.proofs.language.claims import Expr, Range
from bounds.proofs.language.functions import Tail, TailInverse

BITS = 192

_MOST_TRIES = 150
_PLAIN_TRIES = 20
_CLOSENESS = 16
_LARGEST = 10**300
_END_SHARE = Fraction(1, 8)


@dataclass(frozen=True)
class Region:
    """The values of the letters that lie in the ranges `given` and meet what is `assumed`.

    A search for points may be held `near` one, whose values and density it then keeps.
    """

    given: tuple[Range, ...] = ()
    assumed: tuple[Expr, ...] = ()
    near: "Witness | None" = None

    @cached_property
    def conditions(self) -> list[Expr]:
        return [*(condition for span in self.given for condition in span.conditions), *self.assumed]

    def assuming(self, *conditions: Expr) -> "Region":
        return replace(self, assumed=(*self.assumed, *conditions))

    def covering(self, claim: Expr) -> "Region":
        """With a range for every letter: those that had none come first, and are unbounded."""
        letters = sp.Tuple(claim, *self.conditions).free_symbols
        placed = {*(span.letter for span in self.given), *(self.near.values if self.near else ())}
        free = sorted(letters - placed, key=sp.default_sort_key)
        return replace(self, given=(*map(Range, free), *self.given))

    @property
    def is_ordered(self) -> bool:
        """Whether each letter has one range, which uses only letters before it."""
        for i, span in enumerate(self.given):
            ends = sp.Tuple(*(end for end in (span.low, span.high) if end is not None))
            later = [other.letter for other in self.given[i:]]
            if not span.letter.is_Symbol or ends.has(*later) or span.letter in later[1:]:
                return False
        return True


@dataclass(frozen=True)
class Witness:
    """A point of a region. Each value is a rational, or a closed end of the letter's range."""

    values: Mapping[Expr, Expr]
    density: Density | None

    def point(self) -> Point:
        return Point(self.values, self.density)


def refutation(claim: Expr, region: Region, points: int) -> Witness | None:
    """One of the region's first few points at which the claim is certainly false."""
    with precision(BITS):
        first = islice(witnesses(claim, region), points)
        return next((w for w in first if w.point().verdict(claim) is Verdict.FAILS), None)


def refutation_near(claim: Expr, region: Region, hint: Mapping[Expr, Fraction]) -> Witness | None:
    """The point that z3 or a search suggests, if it lies in the region and refutes the claim."""
    region = region.covering(claim)
    with precision(BITS):
        for density in _densities(claim, region):
            for digits in (3, 8, None):
                values = {}
                for span in region.given:
                    value = hint.get(span.letter, Fraction(1))
                    values[span.letter] = (
                        span.low if _is_single(span) else _written(span, value, digits)
                    )
                witness = Witness(values, density)
                if _lies_in(witness, region) and witness.point().verdict(claim) is Verdict.FAILS:
                    return witness
    return None


def witnesses(claim: Expr, region: Region) -> Iterator[Witness]:
    """Points spread by a Halton sequence, closed ends among them. Call it inside `precision`."""
    region = region.covering(claim)
    densities = _densities(claim, region)
    bases = list(islice(sp.primerange(2, 1000), len(region.given)))
    for index in range(1, _MOST_TRIES if region.given else len(densities) + 1):
        values = dict(region.near.values if region.near else {})
        witness = Witness(values, densities[(index - 1) % len(densities)])
        for span, base in zip(region.given, bases, strict=True):
            value = _place(span, _share(index, base), witness.point())
            if value is None:
                break
            values[span.letter] = value
        else:
            if _lies_in(witness, region):
                yield witness


def _densities(claim: Expr, region: Region) -> list[Density | None]:
    if region.near:
        return [region.near.density]
    if sp.Tuple(claim, *region.conditions).has(Tail, TailInverse):
        return [GAUSSIAN, read_density("cauchy"), LAPLACE]
    return [None]


def _is_single(span: Range) -> bool:
    return span.low is not None and span.low == span.high


def _lies_in(witness: Witness, region: Region) -> bool:
    point = witness.point()
    for span in region.given:
        letter, value = span.letter, witness.values[span.letter]
        ball = arb(point(value))
        if (letter.is_integer and not ball.is_integer()) or (letter.is_positive and not ball > 0):
            return False
        if letter.is_nonnegative and not ball >= 0:
            return False
        if letter.is_nonpositive or letter.is_even or letter.is_odd:  # no point is placed for these
            return False
        for end, closed, side in (
            (span.low, span.low_closed, 1),
            (span.high, span.high_closed, -1),
        ):
            if end is None or (closed and end == value and ball.is_finite()):
                continue
            if not sign_verdict(side * (point(value) - point(end)), strict=not closed):
                return False
    return all(map(point.verdict, region.assumed))


@cache
def _share(index: int, base: int) -> Fraction:
    """How far through its range a letter lies. Later points also come very close to the ends."""
    # Stepping by a large prime keeps the first points of the larger bases apart.
    share = _halton(index * 1009, base)
    if index < _PLAIN_TRIES or index % 7 > 1:
        return share
    return share**_CLOSENESS if index % 7 else 1 - share**_CLOSENESS


def _halton(index: int, base: int) -> Fraction:
    """The digits of the index, reflected in the point."""
    top, bottom = 0, 1
    while index:
        index, digit = divmod(index, base)
        top, bottom = top * base + digit, bottom * base
    return Fraction(top, bottom)


def _place(span: Range, share: Fraction, point: Point) -> Expr:
    """A short value that lies this share through the range; None if an end is out of reach."""
    if _is_single(span):
        return span.low
    if not span.letter.is_integer:
        if span.low_closed and share < _END_SHARE:
            return span.low
        if span.high_closed and share > 1 - _END_SHARE:
            return span.high
    ends = [None if end is None else point(end) for end in (span.floor, span.high)]
    if not all(end is None or abs(arb(end)) < _LARGEST for end in ends):
        return None
    tiny = arb(1) / _LARGEST
    low, high = (
        None if end is None else Fraction(0) if abs(arb(end)) < tiny else to_fraction(end)
        for end in ends
    )
    reach = (share / (1 - share)) ** 3 * (30 if span.letter.is_integer else 1)
    if low is None:
        value = (2 * share - 1) / (share * (1 - share)) if high is None else high - reach
    else:
        value = low + reach if high is None else low + share * (high - low)
    if span.letter.is_integer:
        whole = math.floor(value)
        too_low = low is not None and (whole < low or (whole == low and not span.low_closed))
        return sp.Integer(whole + too_low)
    for digits in (2, 4, 8, 16):
        short = _written(span, value, digits)
        moved = abs(Fraction(short.p, short.q) - value)
        # A point that is close to an end must stay so.
        if all(end is None or 2 * moved < abs(value - end) for end in (low, high)):
            return short
    return _written(span, value, None)


def _written(span: Range, value: Fraction, digits: int | None) -> Expr:
    """A short decimal, so that a counterexample can be printed as it is."""
    if span.letter.is_integer:
        return sp.Integer(round(value))
    if digits and value:
        leading = len(str(abs(value.numerator))) - len(str(value.denominator))
        value = round(value, digits - leading)
    return sp.Rational(value.numerator, value.denominator)
