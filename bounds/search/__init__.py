"""The first n that works, and the n from which every one does, when more data can hurt.

K_n gains a rank at each power of two, so bisection over all n is wrong. Every search goes by
blocks: block j holds the n from 2^j to 2^(j+1) - 1. `proved` searches cover each n by an
argument; `sampled` ones follow a curve of which nothing is proved.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

Score = Callable[[int], float]
"""Positive where n works, negative where it fails, and zero where it is too close to call."""


@dataclass(frozen=True)
class Onset:
    """`n` is the first size that works; all from `n_stable` do, which is None if past the limit."""

    n: int
    n_stable: int | None


def crossing(score: Score, fails: int, works: int) -> int:
    """The first n in (fails, works] that works, for a score that changes sign once there."""
    older, newer, widths = fails, works, [math.inf] * 3
    while works - fails > 1 and score(works) != 0:
        rise = score(newer) - score(older)
        n = (fails + works) // 2
        if math.isfinite(rise) and rise:
            secant = newer - math.floor(Fraction(score(newer)) / Fraction(rise) * (newer - older))
            # The secant may close in from one side, so its progress is judged by its steps.
            if fails <= secant <= works and 2 * abs(secant - newer) < widths[-2]:
                n = min(max(secant, fails + 1), works - 1)
        widths.append(abs(n - newer))
        older, newer = newer, n
        fails, works = (fails, n) if score(n) >= 0 else (n, works)
    return works


def first_true(test: Callable[[int], bool], least: int, most: int, guess: int) -> int | None:
    """The least integer in [least, most] that passes a monotone test, searching from a guess."""
    low, high, step = least - 1, most + 1, 1
    probe = min(max(guess, least), most)
    while high - low > 1:
        if test(probe):
            high = probe
        else:
            low = probe
        if low >= least and high <= most:
            probe = (low + high) // 2
        else:
            probe = max(high - step, least) if high <= most else min(low + step, most)
            step *= 2
    return high if high <= most else None
