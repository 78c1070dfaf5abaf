"""Judging a boundary by the trend of its crossings, since no n within reach is close to the limit.

A crossing behaves as r* + g(n) / log n, where g changes as slowly as log log n. The straight line
in 1 / log n through the crossings at √N and N, the largest n, removes all of g but that change.
A boundary cannot tell ε from ε log n, and over the same stretch that factor is a change of
h = log 2 / log √N in δ. So the line must end between r*(δ - h) and r*(δ + h). The width of that
window is a convention with a reason, and no theorem.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from bounds.grades import Verdict
from verify.cross_checks.boundaries.regimes import FLOORS, RATES, Crossing, Regime, RegimePower

NEAR = 0.01
"""How close to α, and to 1, the two powers of section 4.3 must end."""


@dataclass(frozen=True)
class BoundaryRow:
    """One check of a `regime` and `density`, with what was found in a sentence, its `detail`.

    A trend's `check` is the name of its curve. That must close in on the `boundary` r* at `delta`
    as n grows, and its extrapolated `limit` must lie from `least` to `most`.
    """

    check: str
    regime: str
    density: str
    verdict: Verdict
    detail: str
    delta: float | None = None
    boundary: float | None = None
    limit: float | None = None
    least: float | None = None
    most: float | None = None


def _row(check: str, regime: Regime, holds: bool, detail: str, **trend: float) -> BoundaryRow:
    verdict = Verdict.HOLDS if holds else Verdict.FAILS
    return BoundaryRow(check, regime.name, regime.density.name, verdict, detail, **trend)


def _ends(regime: Regime, crossing: Crossing) -> list[float]:
    """Its range on a scale where larger is easier to detect."""
    return sorted(regime.easier * end for end in (crossing.low, crossing.high))


def judge_trend(
    regime: Regime, curve: str, delta: float, crossings: Sequence[Crossing], largest: int
) -> BoundaryRow:
    """One curve at one δ, followed up to n = `largest`."""
    own = {point.n: point for point in crossings if (point.curve, point.delta) == (curve, delta)}
    boundary = partial(regime.boundary, known_mean=curve == "known mean")
    target, middle = boundary(delta), math.isqrt(largest)
    if largest not in own or middle not in own:
        detail = "the curve was not found at large n"
        return _row(curve, regime, False, detail, delta=delta, boundary=target)
    far, near, h = own[middle], own[largest], math.log(2) / math.log(middle)
    least, most = sorted(boundary(delta + side * h) for side in (-1, 1))
    ranges = [_ends(regime, own[n]) for n in sorted(own)]
    problems = {
        "it crosses r*": any(high < regime.easier * target for _, high in ranges),
        "it moves away from r*": any(later[0] > now[1] for now, later in pairwise(ranges)),
        "its limit is not r*": 2 * near.high - far.low < least or 2 * near.low - far.high > most,
    }
    detail = "; ".join(text for text, found in problems.items() if found)
    trend = {"limit": round(2 * near.r - far.r, 6), "least": least, "most": most}
    holds, detail = not detail, detail or "it closes in on r*"
    return _row(curve, regime, holds, detail, delta=delta, boundary=target, **trend)


def _pairs(crossings: Sequence[Crossing], first: str, second: str) -> list[tuple[Crossing, ...]]:
    """The two curves, wherever both are known at one n and δ."""
    ones, others = (
        {(point.n, point.delta): point for point in crossings if point.curve == curve}
        for curve in (first, second)
    )
    return [(ones[place], others[place]) for place in ones if place in others]


def judge_guarantee(regime: Regime, crossings: Sequence[Crossing]) -> BoundaryRow:
    """Theorem 6.1 never guarantees half power before the test has it."""
    pairs = _pairs(crossings, "Theorem 6.1", "half power")
    kept = sum(regime.easier * proved.r >= _ends(regime, real)[0] for proved, real in pairs)
    detail = f"the test has half power where Theorem 6.1 says, at {kept} of {len(pairs)} points"
    return _row("guarantee", regime, 0 < kept == len(pairs), detail)


def judge_floor(regime: Regime, crossings: Sequence[Crossing]) -> BoundaryRow:
    """The test never has half power where the floor denies it to every test."""
    pairs = [pair for curve, floor in FLOORS.items() for pair in _pairs(crossings, floor, curve)]
    kept = sum(regime.easier * floor.r < _ends(regime, real)[1] for floor, real in pairs)
    detail = f"the test has half power only beyond the floor, at {kept} of {len(pairs)} points"
    return _row("floor", regime, 0 < kept == len(pairs), detail)


def judge_unknown_mean(regime: Regime, crossings: Sequence[Crossing]) -> BoundaryRow:
    """In the dense regime, a known mean lets the test see smaller shifts."""
    pairs = _pairs(crossings, "known mean", "half power")
    kept = sum(known.low > unknown.high for known, unknown in pairs)
    detail = f"a known mean detects a smaller shift at {kept} of {len(pairs)} pairs of n and δ"
    return _row("unknown mean", regime, 0 < kept == len(pairs), detail)


def judge_variance(regime: Regime, points: Sequence[RegimePower]) -> BoundaryRow:
    """Section 4.3: inside the detectable region, the variance test's power falls to its level."""
    spacing, variance = (
        max((point for point in points if point.test == test), key=lambda point: point.n)
        for test in ("spacing", "variance")
    )
    holds = spacing.power > 1 - NEAR and variance.power < RATES.alpha + NEAR
    detail = (
        f"at δ = {spacing.delta}, r = {spacing.r} the variance test's power ends at "
        f"{variance.power:.3f}, and the spacing test's at {spacing.power:.3f}"
    )
    return _row("variance test", regime, holds, detail)
