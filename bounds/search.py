"""The first n that works, and the n from which every one does, when more data can hurt.

K_n grows at each power of two, and power drops there, so bisection over all n is wrong. The
search goes by blocks [2^j, 2^(j+1)) instead. It rests on one assumption: what works at some place
in a block works at the same place in every later block. Within a block the score is either
`rising`, so that its two ends tell all, or it is probed on a grid whose peaks and dips are
refined. The smallest blocks are scanned whole.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

Score = Callable[[int], float]
"""Positive where n works, negative where it fails, and zero where it is too close to call."""

_SCANNED_BELOW = {True: 32, False: 64}
_GRID = (0, 1 / 64, 1 / 4, 1 / 2, 3 / 4, 63 / 64)


@dataclass(frozen=True)
class Sizes:
    """`n` is the first that works; all from `n_stable` do, which is None if past the limit."""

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


def find_sizes(
    score: Score, most: int, *, rising: bool, guess: int = 64, stable: bool = True
) -> Sizes | None:
    """The sizes among 2 to `most`, or None if no n there works. `stable` asks for `n_stable` too.

    >>> find_sizes(lambda n: n - 2 * n.bit_length() - 48.5, 10**6, rising=True)
    Sizes(n=61, n_stable=61)
    >>> find_sizes(lambda n: n - 4 * n.bit_length() - 38.5, 10**6, rising=True)
    Sizes(n=63, n_stable=67)
    """
    score, top = cache(score), most.bit_length() - 1

    def end(j: int) -> int:
        return min(2 ** (j + 1) - 1, most)

    @cache
    def probes(j: int) -> list[int]:
        if 2**j < _SCANNED_BELOW[rising]:
            return list(range(2**j, end(j) + 1))
        return [2**j, end(j)] if rising else _probe_block(score, 2**j, end(j))

    def some_work(j: int) -> bool:
        if rising and 2**j >= _SCANNED_BELOW[rising]:
            return score(end(j)) >= 0
        return any(score(n) >= 0 for n in probes(j))

    j = first_true(lambda j: score(end(j)) >= 0, 1, top, guess.bit_length() - 1) or top + 1
    while j > 1 and some_work(j - 1):
        j -= 1
    if j > top:
        return None
    i = next(i for i, n in enumerate(probes(j)) if score(n) >= 0)
    first = crossing(score, probes(j)[i - 1], probes(j)[i]) if i else 2**j
    if not stable:
        return Sizes(first, None)
    seen: list[int] = []
    for block in range(j, top + 1):
        seen += probes(block)
        if all(score(n) >= 0 for n in probes(block)) and (block > j or j == top):
            failing = [i for i, n in enumerate(seen) if score(n) < 0]
            last = failing[-1] if failing else None
            return Sizes(first, first if last is None else crossing(score, *seen[last : last + 2]))
    return Sizes(first, None)


def _probe_block(score: Score, start: int, end: int) -> list[int]:
    """A grid over the block, with any peak that works and any dip that fails between its points."""
    grid = sorted({start + int(Fraction(step) * (end - start)) for step in _GRID} | {end})
    extra = []
    for left, middle, right in zip(grid, grid[1:], grid[2:], strict=False):
        sign = 1 if score(middle) < 0 else -1
        if sign * score(middle) > max(sign * score(left), sign * score(right)):
            extra.append(_climb(lambda n, sign=sign: sign * score(n), left, middle, right))  # type: ignore[misc]
    return sorted({*grid, *extra})


def _climb(height: Score, left: int, peak: int, right: int) -> int:
    """Close in on a bracketed peak, stopping early if it rises above zero."""
    while height(peak) < 0 and right - left > max(2, peak // 4096):
        wide = right if right - peak > peak - left else left
        n = peak + (max(1, (wide - peak) * 2 // 5) if wide > peak else (wide - peak) * 2 // 5)
        if height(n) > height(peak):
            left, peak, right = (peak, n, right) if n > peak else (left, n, peak)
        else:
            left, right = (left, n) if n > peak else (n, right)
    return peak
