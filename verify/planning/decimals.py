"""Solving for a positive quantity among the decimals of a few significant digits.

The answer is then a number that was itself tried, so no rounding can spoil it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

from bounds.search import crossing

_LEAST = Fraction(1, 10**300)


@dataclass(frozen=True)
class Neighbours:
    """Two neighbours: a value that `fails`, and the next, which `works`.

    If all that were tried work, `fails` is None. If none does, `works` is None.
    """

    fails: Fraction | None
    works: Fraction | None


def _value(index: int, first: int) -> Fraction:
    """The decimals are counted from 1, with 9 times `first` of them in each decade."""
    decade, place = divmod(index, 9 * first)
    return (first + place) * Fraction(10) ** decade / first


def _index(value: Fraction, first: int) -> int:
    """Of the largest such decimal that is at most `value`."""
    decade = len(str(value.numerator)) - len(str(value.denominator))
    decade -= value < Fraction(10) ** decade
    return decade * 9 * first + math.floor(value * first / Fraction(10) ** decade) - first


def find_bracket(
    score: Callable[[Fraction], float],
    guess: Fraction,
    most: Fraction,
    least: Fraction | None = None,
    digits: int = 4,
) -> Neighbours:
    """Where the score turns positive, from `least` to `most`.

    >>> find_bracket(lambda x: float(x * x - 2), Fraction(1, 100), Fraction(50))
    Neighbours(fails=Fraction(707, 500), works=Fraction(283, 200))
    >>> find_bracket(lambda x: -1, Fraction(1), Fraction(50))
    Neighbours(fails=Fraction(50, 1), works=None)
    """
    first = 10 ** (digits - 1)
    value, index = partial(_value, first=first), partial(_index, first=first)
    at = cache(lambda place: score(value(place)) or -math.ulp(0))
    here, factor = index(min(guess, most)), Fraction(2)
    downward = at(here) > 0
    while True:
        moved = value(here) / factor if downward else value(here) * factor
        there = index(min(max(moved, least or _LEAST), most))
        if there == here:
            return Neighbours(None, value(here)) if downward else Neighbours(value(here), None)
        if (at(there) > 0) != downward:
            works = crossing(at, *sorted((here, there)))
            return Neighbours(value(works - 1), value(works))
        here, factor = there, Fraction(math.ceil(factor**1.3))
