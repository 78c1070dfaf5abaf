"""Where a claim is made, what z3 proves there, and points that are certified to lie there.

A point can refute a claim, or show that it is about something. It never proves one.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import islice

import sympy as sp
from flint import arb

from bounds.arithmetic.balls import precision, to_fraction
from bounds.grades import Verdict
from bounds.proofs.checker.enclosure import Point
from bounds.proofs.checker.lemmas import Lemmas
from bounds.proofs.checker.solver import FULL, QUICK, Answer, implies
from bounds.proofs.language.argument import Range
from bounds.proofs.language.claims import Expr, put

BITS = 192
MANY_POINTS = 100

_FEW_TERMS = 3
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
    near: Point = field(default_factory=partial(Point, {}))

    @cached_property
    def conditions(self) -> list[Expr]:
        return [*(condition for span in self.given for condition in span.conditions), *self.assumed]

    def assuming(self, *conditions: Expr) -> "Region":
        return replace(self, assumed=(*self.assumed, *conditions))

    def implies(self, goal: Expr) -> bool:
        """Arb is asked first about plain numbers, since every call of z3 has a fixed cost."""
        with precision(BITS):
            is_plain = not goal.free_symbols and Point({}).verdict(goal)
        return bool(is_plain or self.ask(goal).verdict)

    def ask(self, goal: Expr, effort: int = QUICK) -> Answer:
        """z3's answer. Every lemma slows it, so a large problem gets them only as needed."""
        asked = sp.Tuple(goal, *self.conditions)
        terms = asked.atoms(sp.Function) | {x for x in asked.atoms(sp.Pow) if not x.exp.is_Rational}
        if len(terms) <= _FEW_TERMS:
            answer = implies(self.conditions, goal, Lemmas.TANGENTS, effort)
            if answer.verdict is not Verdict.UNDECIDED:
                return answer
        if not terms:
            # Algebra alone will settle it. But z3 can take minutes to find that it is false.
            if refutation(goal, self, MANY_POINTS):
                return Answer(Verdict.FAILS)
            return implies(self.conditions, goal, Lemmas.ROOTS, FULL)
        answer = Answer(Verdict.UNDECIDED)
        for lemmas in (Lemmas.ROOTS, Lemmas.SIGNS, Lemmas.ORDER, Lemmas.TANGENTS):
            latest = implies(self.conditions, goal, lemmas, effort)
            if latest.verdict:
                return latest
            answer = latest if latest.values else answer
        return answer

    def covering(self, claim: Expr) -> "Region":
        """With a range for every letter: those that had none come first, and are unbounded."""
        letters = sp.Tuple(claim, *self.conditions).free_symbols
        placed = {*(span.letter for span in self.given), *self.near.values}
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


def refutation(claim: Expr, region: Region, points: int) -> Point | None:
    """One of the region's first few points at which the claim is certainly false."""
    region = region.covering(claim)
    return _first_false(claim, region, _spread(region), points)


def refutation_near(claim: Expr, region: Region, hint: Mapping[Expr, Fraction]) -> Point | None:
    """The point that a hint suggests, in the fewest digits that leave it a refutation."""
    region = region.covering(claim)

    def rounded(digits: int | None) -> Iterator[tuple[Expr, Expr]]:
        for span in region.given:
            value = _written(span, hint.get(span.letter, Fraction(1)), digits)
            yield span.letter, span.low if _is_single(span) else value

    return _first_false(claim, region, (Point(dict(rounded(digits))) for digits in (3, 8, None)))


def _first_false(
    claim: Expr, region: Region, tried: Iterable[Point], most: int | None = None
) -> Point | None:
    with precision(BITS):
        inside = islice((point for point in tried if _lies_in(point, region)), most)
        return next((point for point in inside if point.verdict(claim) is Verdict.FAILS), None)


def _lies_in(point: Point, region: Region) -> bool:
    if not all(map(point.verdict, region.assumed)):
        return False
    for span in region.given:
        letter, ball = span.letter, arb(point(span.letter))
        if (letter.is_integer and not ball.is_integer()) or (letter.is_positive and not ball > 0):
            return False
        if letter.is_nonnegative and not ball >= 0:
            return False
        # With the value put in, a closed end can be met by itself, which no ball would show.
        if not all(point.verdict(put(c, {letter: point.values[letter]})) for c in span.conditions):
            return False
    return True


def _spread(region: Region) -> Iterator[Point]:
    """Points from a Halton sequence. Each value is a rational, or a closed end of its range."""
    bases = list(islice(sp.primerange(1000), len(region.given)))
    for index in range(1, _MOST_TRIES if region.given else 2):
        point = region.near
        for span, base in zip(region.given, bases, strict=True):
            value = _place(span, _share(index, base), point)
            if value is None:
                break
            point = Point(point.values | {span.letter: value}, point.density)
        else:
            yield point


def _is_single(span: Range) -> bool:
    return span.low is not None and span.low == span.high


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
