"""The search along a curve of which nothing is proved, such as a test's real power.

Inside a block the score is smooth, with its finest features near the block's two ends. It is
sampled until no gap between samples could hide a change of sign, given how sharply the curve
bends nearby. A score is on the scale of a normal quantile: a difference of 1 is a large one.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

from bounds.arithmetic.balls import BALLS, START_BITS, precision
from bounds.densities import GAUSSIAN, LOGISTIC
from bounds.errors import OutOfReach
from bounds.inputs import Mixture
from bounds.search import Onset, Score, crossing, first_true

_SCANNED_BELOW = 8
_RISING_FROM = 16
_HOPELESS = -2.0
"""Below a block that stays under this score, no earlier one is searched."""
_STRETCH = (0.04, 0.01)
"""The weight given to the logarithm of the distance from a block's start, and from its end."""
_CURVATURES = (6.0, 24.0)
"""For a gentle curve and for any other: twice or more what the scanned curves of power need."""
_SAFETY = 3
"""A gap may bend this many times as sharply as the samples around it do."""
_NARROWEST = 2**-12


@dataclass(frozen=True)
class Shape:
    """What is known of a curve before it is sampled.

    A `rising` one rises within each block. Any other may have a second derivative of
    `max_curvature` that no sample shows, over a block of width about 1, and a narrow peak at the
    share `peak_position` of a block. Once a block scores `stop_score` or more throughout, every
    later one is taken to work.
    """

    rising: bool = False
    peak_position: float | None = None
    max_curvature: float = _CURVATURES[1]
    stop_score: float = 1.0

    @classmethod
    def of_spacings(cls, mixture: Mixture) -> "Shape":
        """For a score of the spacing test against this mixture.

        Where a density has a corner at its centre, mixing flattens it over a width τ. The middle
        spacing sees that best when it spans about that width: just after a power of two.
        """
        density, peak_position = mixture.density, None
        if density.kinks:
            with precision(START_BITS):
                peak_position = float(1 - 2 * density.sf(BALLS, BALLS.exact(mixture.shift)))
        # With heavy tails, a rank loses a far component abruptly, once its threshold passes τ.
        gentle = density.log_concave or (mixture.shift <= 3 and not density.kinks)
        return cls(
            rising=density in (GAUSSIAN, LOGISTIC),
            peak_position=peak_position,
            max_curvature=_CURVATURES[not gentle],
        )


def find_sizes(
    score: Score, most: int, shape: Shape, *, guess: int = 64, least: int = 2, stable: bool = True
) -> Onset | None:
    """The sizes up to `most`, or None if no n there works. `stable` asks for `n_stable` too.

    No block before that of `least` is searched.

    >>> find_sizes(lambda n: n - 2 * n.bit_length() - 48.5, 10**6, Shape(rising=True))
    Onset(n=61, n_stable=61)
    >>> find_sizes(lambda n: n - 4 * n.bit_length() - 38.5, 10**6, Shape())
    Onset(n=63, n_stable=67)
    """
    score, bottom, top = cache(score), least.bit_length() - 1, most.bit_length() - 1
    block = cache(partial(_Block, score, shape, most))
    found = first_true(lambda j: score(block(j).end) >= 0, bottom, top, guess.bit_length() - 1)
    lowest = None
    for j in range(found or top, bottom - 1, -1):
        if block(j).some_work():
            lowest = j
        elif block(j).highest() < _HOPELESS:
            break
    if lowest is None:
        return None
    first = block(lowest).first_working()
    return Onset(
        first, _stable_from(first, map(block, range(lowest, top + 1)), shape) if stable else None
    )


def _stable_from(first: int, blocks: Iterable["_Block"], shape: Shape) -> int | None:
    """None unless a whole block that works, after the last n that fails, is within reach."""
    latest, confirmed = None, False
    with suppress(OutOfReach):
        for block in blocks:
            confirmed = not block.some_fail()
            if not confirmed:
                latest = block
            elif block.lowest() >= shape.stop_score:
                break
    if not confirmed:
        return None
    return latest.last_failing() + 1 if latest else first


class _Block:
    """The n from 2^j to 2^(j+1) - 1, and those of them at which the score has been sampled."""

    def __init__(self, score: Score, shape: Shape, most: int, j: int) -> None:
        self.start, self.end = 2**j, min(2 ** (j + 1) - 1, most)
        self._score, self._shape = score, shape
        self._rising = shape.rising and self.start >= _RISING_FROM
        self._samples = {self.start, self.end}
        if self.start < _SCANNED_BELOW:
            self._samples = set(range(self.start, self.end + 1))
        elif shape.peak_position:
            shares = (shape.peak_position / 3, shape.peak_position, 3 * shape.peak_position)
            near = (self.start + int(share * self.start) for share in shares if 0 < share < 0.25)
            self._samples |= {n for n in near if n < self.end}

    def highest(self) -> float:
        return max(map(self._score, self._likeliest_first()))

    def lowest(self) -> float:
        return min(map(self._score, [self.start] if self._rising else self._samples))

    def _likeliest_first(self) -> list[int]:
        """The samples that may be the highest, since one that works spares scoring the rest."""
        if self._rising:
            return [self.end]
        peak = self.start * (1 + (self._shape.peak_position or 1))
        return sorted(self._samples, key=lambda n: min(abs(n - peak), abs(n - self.end) + 1))

    def some_work(self) -> bool:
        while all(self._score(n) < 0 for n in self._likeliest_first()):
            if not self._refine(self.start, self.end):
                return False
        return True

    def some_fail(self) -> bool:
        while self._score(self.start) >= 0 and self.lowest() >= 0:
            if not self._refine(self.start, self.end):
                return False
        return True

    def first_working(self) -> int:
        """In a block where some n works."""
        while True:
            sizes = sorted(self._samples)
            i = next(i for i, n in enumerate(sizes) if self._score(n) >= 0)
            n = crossing(self._sample, *sizes[i - 1 : i + 1]) if i else self.start
            if not self._refine(self.start, n):
                return n

    def last_failing(self) -> int:
        """In a block where some n fails. Where a score is zero, an n near the last."""
        while True:
            sizes = sorted(self._samples, reverse=True)
            i = next(i for i, n in enumerate(sizes) if self._score(n) < 0)
            n = crossing(self._sample, sizes[i], sizes[i - 1]) - 1 if i else self.end
            if not self._refine(sizes[i], self.end):
                return n

    def _sample(self, n: int) -> float:
        self._samples.add(n)
        return self._score(n)

    def _place(self, n: int) -> float:
        """log2 n, stretched near the block's ends so that halving nears them geometrically."""
        after, before = n - self.start, 2 * self.start - 1 - n
        stretch = _STRETCH[0] * math.asinh(after / 2) - _STRETCH[1] * math.asinh(before / 2)
        return math.log2(1 + after / self.start) + stretch

    def _refine(self, low: int, high: int) -> bool:
        """Halve one gap that may hide a change of sign between these samples, if there is one."""
        if self._rising:
            return False
        sizes = sorted(self._samples)
        for left, right in pairwise(n for n in sizes if low <= n <= high):
            if right - left > 1 and self._may_hide_a_change(sizes, left, right):
                middle = (self._place(left) + self._place(right)) / 2
                n = first_true(lambda n: self._place(n) >= middle, left + 1, right - 1, left)  # noqa: B023
                self._samples.add(n or right - 1)
                return True
        return False

    def _may_hide_a_change(self, sizes: list[int], left: int, right: int) -> bool:
        """A curve that bends by at most M stays within M w² s(1 - s)/2 of its chord of width w."""
        width = self._place(right) - self._place(left)
        ends = [self._score(left), self._score(right)]
        if width < _NARROWEST or not any(ends):
            return False
        room = sum(math.sqrt(abs(end) if math.isfinite(end) else -_HOPELESS) for end in ends)
        curvature = self._shape.max_curvature + _SAFETY * self._curvature_around(sizes, left, right)
        return room**2 < curvature * width**2 / 2

    def _curvature_around(self, sizes: list[int], left: int, right: int) -> float:
        """The larger second derivative of the parabolas through a gap and either neighbour.

        A neighbour much nearer than the gap is wide would only magnify the score's own error.
        """
        apart = (self._place(right) - self._place(left)) / 8
        before = bisect_right(sizes, self._place(left) - apart, key=self._place) - 1
        after = bisect_left(sizes, self._place(right) + apart, key=self._place)
        curvatures = [0.0]
        for third in (sizes[i] for i in (before, after) if 0 <= i < len(sizes)):
            (a, b, c), (u, v, w) = (
                [function(n) for n in (left, right, third)]
                for function in (self._place, self._score)
            )
            curvatures.append(abs(2 * ((w - v) / (c - b) - (v - u) / (b - a)) / (c - a)))
        return max(filter(math.isfinite, curvatures))
