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
from functools import cache, partial

import numpy as np

from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor import MAX_N_IMPOSSIBLE, estimate_observations
from bounds.errors import OutOfReach
from bounds.inputs import Mixture, Rates, read_n
from bounds.limits import MAX_SHIFT
from bounds.search import crossing
from bounds.theorems.tail_mass import GuaranteeScore
from verify.planning.scores import SpacingScore, check_rates

Point = tuple[float, float]
Score = Callable[[Mixture], float]

_DIAGONALS = 23
_STEPS = 600
"""Along the side of the picture; a boundary is placed to within one."""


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
    plane = _Plane(mixture, _widened(*weights), _widened(*shifts))
    boundaries, unit = {}, float(mixture.sigma)
    for name, score in _scores(n, rates).items():
        with suppress(OutOfReach):
            points = plane.boundary(score, through=(weight, shift))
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
    def above_floor(mixture: Mixture) -> float:
        read_n(n, MAX_N_IMPOSSIBLE // 100)
        return math.log(n / max(estimate_observations(mixture, rates), 1e-200))

    def real_power(mixture: Mixture) -> float:
        check_rates(rates)
        return SpacingScore(rates).estimate(n, mixture) - float(rates.power)

    return {
        "impossible": above_floor,
        "exact": real_power,
        "paper": partial(GuaranteeScore(rates), n=n),
    }


@dataclass(frozen=True)
class _Plane:
    """Its points are whole numbers (x, y) from 0 to `_STEPS`, and a diagonal has one x - y."""

    mixture: Mixture
    weights: tuple[float, float]
    shifts: tuple[float, float]

    def point(self, diagonal: int, x: int) -> Point:
        places = ((self.weights, x), (self.shifts, x - diagonal))
        eps, tau = (low * (high / low) ** (place / _STEPS) for (low, high), place in places)
        return eps, tau

    def boundary(self, score: Score, through: Point) -> list[Point]:
        """One diagonal passes `through` the user's point, so that it falls on the right side."""
        x, y = (
            _STEPS * math.log(value / low) / math.log(high / low)
            for value, (low, high) in zip(through, (self.weights, self.shifts), strict=True)
        )
        diagonals = {round(x - y), *np.linspace(-_STEPS, _STEPS, _DIAGONALS + 2).astype(int)}
        found = {-_STEPS: 0}
        for diagonal in sorted(map(int, diagonals))[1:]:
            found[diagonal] = self._crossing(score, diagonal, _extrapolate(found, diagonal))
        for diagonal in _bends(found):
            found[diagonal] = self._crossing(score, diagonal, _extrapolate(found, diagonal))
        return [self.point(diagonal, found[diagonal]) for diagonal in sorted(found)]

    def _crossing(self, score: Score, diagonal: int, guess: int) -> int:
        @cache
        def along(x: int) -> float:
            eps, tau = map(Fraction, map(min, self.point(diagonal, x), (0.5, MAX_SHIFT)))
            mixture = replace(self.mixture, eps=eps, tau=tau * self.mixture.sigma)
            return math.asinh(score(mixture)) or -math.ulp(0)

        first, last = max(diagonal, 0), min(_STEPS + diagonal, _STEPS)
        here = min(max(guess, first), last)
        stride = -2 if along(here) > 0 else 2
        while (there := min(max(here + stride, first), last)) != here:
            if (along(there) > 0) != (along(here) > 0):
                return crossing(along, *sorted((here, there)))
            here, stride = there, 3 * stride
        return here


def _extrapolate(found: dict[int, int], diagonal: int) -> int:
    """Along the line through the two nearest crossings."""
    nearest = sorted(found, key=lambda known: abs(known - diagonal))[:2]
    a, b = nearest[0], nearest[-1]
    return found[a] + ((found[b] - found[a]) * (diagonal - a) // (b - a) if a != b else 0)


def _bends(found: dict[int, int]) -> set[int]:
    """More diagonals, on both sides of the three places where the boundary turns most."""
    known = sorted(found)
    turns = np.abs(np.diff(np.diff([found[diagonal] for diagonal in known]) / np.diff(known)))
    sharpest = np.argsort(-turns)[:3] + 1
    return {(known[i] + known[i + side]) // 2 for i in sharpest for side in (-1, 1)} - set(known)
