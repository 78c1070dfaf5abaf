"""Where no test has the power, where the spacing test has it, and where Theorem 6.1 says so.

On logarithmic axes each boundary falls from the upper left to the lower right, and may be upright
at one end and level at the other. So it is found where it crosses a set of rising diagonals. This
is done in floats, for a picture: it certifies nothing.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import MAX_N_IMPOSSIBLE, estimate_observations
from bounds.errors import OutOfReach
from bounds.inputs import Mixture, Rates, read_n
from bounds.limits import MAX_SHIFT
from bounds.theorems.theorem_6_1 import GuaranteeScore
from verify.planning.scores import ExactScore, check_rates

Point = tuple[float, float]
Score = Callable[[Mixture], float]

_DIAGONALS, _DIAGONALS_IF_SMOOTH = 12, 8
"""On each side of the middle one. A smooth log-concave density's boundaries have no stairs."""
_LAST_STEP, _NEAR = 0.012, 0.25
"""A secant step this short, from a score this near 0, places a boundary to a few pixels."""
_FINEST = 0.001


@dataclass(frozen=True)
class Regions:
    """The axes' ends, and `boundaries` as (ε, τ) from the upper left corner to the lower right.

    Their names are those of `detect`'s answers; one that is out of reach is left out. Each runs
    a little beyond the picture. `yours` has ε or 1 - ε, up to 1/2.
    """

    weights: tuple[float, float]
    shifts: tuple[float, float]
    boundaries: dict[str, list[Point]]
    yours: Point


def regions(n: int, mixture: Mixture, rates: Rates) -> Regions:
    weight, shift = float(min(mixture.eps, 1 - mixture.eps)), float(mixture.shift)
    if min(weight, shift) < 1e-200:
        raise OutOfReach("eps" if weight < shift else "tau", None, "is too small to draw")
    far = float(mixture.density.isf(FLOATS, np.array(1 / min(max(n, 20), 1e30))))
    # A corner at the centre shows a shift of order n^(-1/3), and a smooth density one of n^(-1/4).
    near = 1.5 * n ** (-1 / 3 if mixture.density.kinks else -1 / 4)
    weights = (min(0.3 / n, weight / 3, 0.01), 0.5)
    shifts = (min(near, shift / 2), min(max(3 * far, 2 * shift, 10), MAX_SHIFT))
    ends = _widened(*weights), _widened(*shifts)
    boundaries, unit = {}, float(mixture.sigma)
    for name, score in _scores(n, rates).items():
        with suppress(OutOfReach):
            points = _Boundary(score, mixture, *ends).trace(through=(weight, shift))
            boundaries[name] = [(eps, unit * tau) for eps, tau in points]
    return Regions(
        weights=weights,
        shifts=(unit * shifts[0], unit * shifts[1]),
        boundaries=boundaries,
        yours=(weight, unit * shift),
    )


def _widened(low: float, high: float) -> tuple[float, float]:
    """So that a boundary leaves the picture on its own course."""
    return low, high * (high / low) ** 0.08


def _scores(n: int, rates: Rates) -> dict[str, Score]:
    exact, guarantee = ExactScore(rates), partial(GuaranteeScore(rates), n=n)

    def above_floor(mixture: Mixture) -> float:
        read_n(n, MAX_N_IMPOSSIBLE // 100)
        return math.log(n / max(estimate_observations(mixture, rates), 1e-200))

    def real_power(mixture: Mixture) -> float:
        check_rates(rates)
        return exact.excess(exact.estimate(n, mixture))

    return {"impossible": above_floor, "exact": real_power, "paper": guarantee}


class _Boundary:
    """Where a score is 0. Both axes run from 0 to 1, and a diagonal has one x - y."""

    def __init__(self, score: Score, mixture: Mixture, weights: Point, shifts: Point) -> None:
        self._score, self._mixture = score, mixture
        self._low, self._span = np.log([weights[0], shifts[0]]), np.diff(np.log([weights, shifts]))
        self._found = {-1.0: 0.0, 1.0: 1.0}
        """The x at which it meets each diagonal."""
        self._slopes = {0.0: 10.0}
        """Of the score along each diagonal."""

    def _point(self, diagonal: float, x: float) -> Point:
        eps, tau = np.exp(self._low + self._span.ravel() * [x, x - diagonal]).tolist()
        return eps, tau

    def trace(self, through: Point) -> list[Point]:
        """One diagonal passes `through` the user's point, so that it falls on the right side."""
        x, y = ((np.log(through) - self._low) / self._span.ravel()).tolist()
        smooth = self._mixture.density.log_concave and not self._mixture.density.kinks
        count = _DIAGONALS_IF_SMOOTH if smooth else _DIAGONALS
        self._meet(0.0)
        for side in (-1, 1):
            for step in range(count - 1):
                if not self._is_inside(side * step / count):  # it never comes back
                    break
                self._meet(side * (step + 1) / count)
        for _ in range(2):
            for diagonal in self._around_the_bend():
                self._meet(diagonal)
        self._meet(x - y, _FINEST if abs(self._guess(x - y) - x) < 0.05 else _LAST_STEP)
        return [self._point(*pair) for pair in sorted(self._found.items())]

    def _is_inside(self, diagonal: float) -> bool:
        return self._found[diagonal] not in _ends(diagonal)

    def _guess(self, diagonal: float) -> float:
        """Along the line through the two nearest points found."""
        a, b, *_ = sorted(self._found, key=lambda known: abs(known - diagonal))
        slope = (self._found[b] - self._found[a]) / (b - a)
        return self._found[a] + slope * (diagonal - a)

    def _around_the_bend(self) -> list[float]:
        """A diagonal on each side of the place in the picture where the boundary turns most."""
        known, x = np.array(sorted(self._found.items())).T
        turns = np.abs(np.diff(np.diff(x) / np.diff(known))) * (known[2:] - known[:-2])
        turns *= [self._is_inside(diagonal) for diagonal in known[1:-1]]
        i = turns.argmax() + 1
        return [float(known[i] + known[i + side]) / 2 for side in (-1, 1)] if turns.any() else []

    def _along(self, diagonal: float, x: float) -> float:
        eps, tau = map(Fraction, map(min, self._point(diagonal, x), (0.5, MAX_SHIFT)))
        mixture = replace(self._mixture, eps=eps, tau=tau * self._mixture.sigma)
        return math.asinh(self._score(mixture))

    def _meet(self, diagonal: float, last_step: float = _LAST_STEP) -> None:
        """The secant method, from the nearest known slope. It stops at the picture's edge."""
        first, last = _ends(diagonal)
        slope = self._slopes[min(self._slopes, key=lambda known: abs(known - diagonal))]
        low, high, before = -math.inf, math.inf, None
        x = min(max(self._guess(diagonal), first), last)
        for _ in range(20 if first < last else 0):
            score = self._along(diagonal, x)
            low, high = (low, x) if score > 0 else (x, high)
            if before and 0 < (secant := (score - before[1]) / (x - before[0])) < math.inf:
                slope = secant
            step = max(-0.25, min(-score / slope, 0.25))
            if abs(score) >= _NEAR:  # it may be a jump, or flat
                step = math.copysign(max(abs(step), last_step), step)
            before, inside = (x, score), low < x + step < high or not step
            x = min(max(x + step if inside else (low + high) / 2, first), last)
            if abs(x - before[0]) < (last_step if abs(score) < _NEAR else _FINEST):
                break
        self._found[diagonal], self._slopes[diagonal] = x, slope


def _ends(diagonal: float) -> tuple[float, float]:
    """The least and the largest x at which it is in the picture."""
    return max(diagonal, 0), min(1 + diagonal, 1)
