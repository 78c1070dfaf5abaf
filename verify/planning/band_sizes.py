"""The exact sample size of Kolmogorov-Smirnov or Higher Criticism, with a known mean.

With components far apart their power is a sawtooth. The test then rejects on a count of shifted
points, and power drops each time that count must grow by one. So the teeth are spaced in nε, the
expected count, and one tooth can be as wide as n itself.

Higher Criticism on a fraction of the p-values also has steps, where it starts to read one more.
Power may jump there either way, so both sides of a step are tried.

The search first moves away from a crossing until no tooth could reach the target. It then walks
back. Drops are sudden but rises are slow, so a score well above 0 clears the sizes just below it,
and one well below 0 those just above. None of this is proved: benchmarks/searches.py tests it.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import cast

import numpy as np
from scipy import special

from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.search import Score, crossing, first_true
from verify.exact.bands import MAX_N_BAND
from verify.planning.findings import ExactSize
from verify.procedures import ChosenTest
from verify.procedures.band_test import BandTest

_EVERY_SIZE_BELOW = 32
_SAFETY = 1.5
"""A rise may be this many times as steep as the steepest seen."""
_STEPS_UP_TO = 24
"""Once the test reads more observations than this, a step is taken to be no worse than a tooth."""
_SMALL_DROP = 0.1
"""The most that the score falls by where there are no teeth."""
_LEAST_SHARE = 0.01
"""A tooth's depth is judged at this power or more: far lower, each can be deeper than the last."""


def band_sizes(
    score: Score, test: ChosenTest, mixture: Mixture, rates: Rates, least: int
) -> ExactSize | None:
    """None if no size from `least` was found to work. The `score` should be cached."""
    if least > MAX_N_BAND:
        return None
    fails, n = None, least
    while score(n) < 0 and n < MAX_N_BAND:
        fails, n = n, min(_next_size(score, fails, n), MAX_N_BAND)
    if fails is not None and score(n) >= 0:
        n = crossing(score, fails, n)
    teeth = _Sawtooth(score, test, mixture, rates, least, n)
    if (first := teeth.first(n)) is None:
        return None
    crossed = n if score(n) >= 0 else first
    last, cleared = teeth.clear_above(crossed)
    start = teeth.start_of_run(last, crossed)
    if cleared:
        return ExactSize(Grade.EXACT, first, start)
    return ExactSize(Grade.EXACT, first, n_checked=(start, last))


def _next_size(score: Score, earlier: int | None, latest: int) -> int:
    """A little past where the score would reach 0 if it were straight in √n; large n is costly."""
    if earlier is None or score(latest) <= score(earlier):
        return 2 * latest
    slope = (score(latest) - score(earlier)) / (math.sqrt(latest) - math.sqrt(earlier))
    root = min(math.sqrt(latest) - score(latest) / slope, 2 * math.sqrt(latest))
    return math.ceil(1.03 * root**2)


def tooth_height(n: int, eps: float, rates: Rates, side: int) -> float:
    """How far the score must be from 0, on this side, to keep its sign over one tooth.

    The worst test rejects exactly when the count of shifted points reaches some k, and otherwise
    at its level. Its power is the target at one k, and this is its score at k - `side`.
    """
    alpha, target = float(rates.alpha), float(rates.power)
    share = max((target - alpha) / (1 - alpha), _LEAST_SHARE)
    counts = np.arange(-2, n + 2)
    at_least = np.r_[1, 1, special.bdtrc(counts[1:-2], n, min(eps, 0.5)), 0]
    k = np.interp(-share, -at_least, counts)
    power = alpha + (1 - alpha) * np.interp(k - side, counts, at_least)
    return abs(float(special.ndtri(power) - special.ndtri(target)))


class _Sawtooth:
    """The curve of score against n, which is near 0 at the size `near`."""

    def __init__(
        self, score: Score, test: ChosenTest, mixture: Mixture, rates: Rates, least: int, near: int
    ) -> None:
        self._score, self._eps, self._rates, self._least = score, float(mixture.eps), rates, least
        self._at = cast(Callable[[int], BandTest], cache(test.at))
        self._has_teeth = self._at(near).has_teeth
        # With no data the power is α, so this is the mean slope up to the crossing.
        rise = special.ndtri(float(rates.power)) - special.ndtri(float(rates.alpha))
        self._steepest = float(rise) / math.sqrt(near)
        if score(near) >= 0:
            self._note(max(near - 1, least), near)

    def _step(self, n: int, later: int = 0) -> range | None:
        """The sizes at which the test reads as many observations as at n, or `later` more."""
        depth = self._at(n).depth
        if depth == n or depth > _STEPS_UP_TO:
            return None

        def start(reads: int) -> int | None:
            return first_true(lambda m: self._at(m).depth >= reads, self._least, MAX_N_BAND, n)

        return range(start(depth + later) or MAX_N_BAND, start(depth + later + 1) or MAX_N_BAND + 1)

    def _note(self, low: int, high: int) -> None:
        """Rises are measured against √n, along which a smooth score is about straight."""
        if low < high and self._step(low) == self._step(high):
            rise = (self._score(high) - self._score(low)) / (math.sqrt(high) - math.sqrt(low))
            self._steepest = max(self._steepest, rise)

    def _stride(self, n: int, change: float, side: int) -> int:
        """From n, the nearest size on that side at which the score could have changed so much."""
        root = max(math.sqrt(n) + side * change / self._steepest, 0)
        there = max(math.floor(root**2), n + 1) if side > 0 else min(math.ceil(root**2), n - 1)
        return min(max(there, self._least), MAX_N_BAND)

    def _shortfall(self, n: int, side: int) -> float:
        """How much further from 0 the score must be for no size on that side to change sign."""
        height = tooth_height(n, self._eps, self._rates, side)
        if not self._has_teeth:
            height = min(height, _SMALL_DROP)
        return 1.1 * height - side * self._score(n)

    def _away(self, n: int, side: int) -> int:
        change = min(1.3 * self._shortfall(n, side) + 0.02, 0.4 * self._steepest * math.sqrt(n))
        return self._stride(n, change, side)

    def _past_steps(self, n: int, side: int) -> int:
        """Where moving away from n starts: beyond the nearest steps, if there are any."""
        step = self._step(n, side * (3 if self._has_teeth else 1))
        if step is None:
            return n
        return step.start if side > 0 else max(step.stop - 1, self._least)

    def _toward(self, n: int, goal: int) -> int:
        """The next size to try on the way back: the score keeps its sign up to there."""
        side = 1 if goal > n else -1
        change = abs(self._score(n)) / _SAFETY if n >= _EVERY_SIZE_BELOW else 0
        stops = [self._stride(n, change, side), goal]
        if step := self._step(n):
            end = step[-1] if side > 0 else step[0]
            stops.append(n + side if n == end else end)
        there = min(stops, key=lambda stop: abs(stop - n))
        self._note(*sorted((n, there)))
        return there

    def first(self, limit: int) -> int | None:
        """The first size that works, up to `limit`."""
        n = self._past_steps(limit, -1)
        while n > self._least and (n < _EVERY_SIZE_BELOW or self._shortfall(n, -1) > 0):
            n = self._away(n, -1)
        before = n - 1
        while self._score(n) < 0:
            if n == limit:
                return None
            before, n = n, self._toward(n, limit)
        return crossing(self._score, before, n)

    def clear_above(self, n: int) -> tuple[int, bool]:
        """From an n that works: the largest that was found to, and whether all larger ones do."""
        last, n = n, self._past_steps(n, 1)
        while self._shortfall(n, 1) > 0:
            last = n if self._score(n) >= 0 else last
            if n == MAX_N_BAND:
                return last, False
            n = self._away(n, 1)
        return n, True

    def start_of_run(self, n: int, crossed: int) -> int:
        """The least size, from `crossed` on, from which every one works up to an n that does."""
        while n > crossed:
            before, n = n, self._toward(n, crossed)
            if self._score(n) < 0:
                return crossing(self._score, n, before)
        return n
