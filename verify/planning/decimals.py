"""Solving for a positive quantity among the decimals of four significant digits.

The answer is then a number that was itself tried, so no rounding can spoil it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from bounds.search import crossing

_FIRST, _PER_DECADE = 1000, 9000
_LEAST = Fraction(1, 10**300)


@dataclass(frozen=True)
class Neighbours:
    """Two neighbours: a value that `fails`, and the next, which `works`.

    If all that were tried work, `fails` is None. If none does, `works` is None.
    """

    fails: Fraction | None
    works: Fraction | None


def _value(index: int) -> Fraction:
    decade, place = divmod(index, _PER_DECADE)
    return (_FIRST + place) * Fraction(10) ** decade / _FIRST


def _index(value: Fraction) -> int:
    """Of the largest such decimal that is at most `value`."""
    decade = len(str(value.numerator)) - len(str(value.denominator))
    decade -= value < Fraction(10) ** decade
    return decade * _PER_DECADE + math.floor(value * _FIRST / Fraction(10) ** decade) - _FIRST


def find_bracket(score: Callable[[Fraction], float], guess: Fraction, most: Fraction) -> Neighbours:
    """Where the score turns positive, up to `most`.

    >>> find_bracket(lambda x: float(x * x - 2), Fraction(1, 100), Fraction(50))
    Neighbours(fails=Fraction(707, 500), works=Fraction(283, 200))
    >>> find_bracket(lambda x: -1, Fraction(1), Fraction(50))
    Neighbours(fails=Fraction(50, 1), works=None)
    """
    at = cache(lambda index: score(_value(index)) or -math.ulp(0))
    here, factor = _index(min(guess, most)), Fraction(2)
    downward = at(here) > 0
    while True:
        moved = _value(here) / factor if downward else _value(here) * factor
        there = _index(min(max(moved, _LEAST), most))
        if there == here:
            return Neighbours(None, _value(here)) if downward else Neighbours(_value(here), None)
        if (at(there) > 0) != downward:
            works = crossing(at, *sorted((here, there)))
            return Neighbours(_value(works - 1), _value(works))
        here, factor = there, Fraction(math.ceil(factor**1.3))
