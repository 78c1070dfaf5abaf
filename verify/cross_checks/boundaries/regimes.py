"""The three asymptotic regimes, and where in each a test's power passes 1/2 at a finite n."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import estimate_observations, least_observations
from bounds.densities import GAUSSIAN, LAPLACE, Density
from bounds.formulas import definitions
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.search import crossing
from bounds.theorems.theorem_6_1 import GuaranteeScore
from verify.power_methods import Measure
from verify.simulation.power_bounds import normal_score

RATES = Rates(Fraction(1, 20), Fraction(1, 2))
"""The level of every test here, and the half power that marks a crossing."""

STEPS = 10_000
"""r is solved for among the multiples of 1/STEPS."""
_FURTHEST = 4 * STEPS

FLOORS = {"half power": "floor", "known mean": "known-mean floor"}
"""The name of the floor that lies beside each measured curve."""


@dataclass(frozen=True)
class Regime:
    """`deltas` are followed as n grows; `plane` is the range of δ and that of r to be mapped."""

    name: str
    density: Density
    deltas: tuple[float, ...]
    plane: tuple[tuple[float, float], tuple[float, float]]

    @property
    def easier(self) -> int:
        """The way that r moves to make detection easier."""
        return -1 if self.name == "dense" else 1

    def boundary(self, delta: float, known_mean: bool = False) -> float:
        return float(definitions.boundary(FLOATS, delta, self.name, self.density, known_mean))

    def mixture(self, n: int, delta: float, r: float) -> Mixture:
        eps = definitions.regime_eps(FLOATS, float(n), delta)
        tau = definitions.regime_tau(FLOATS, float(n), r, self.name, self.density)
        return Mixture(Fraction(float(eps)), Fraction(float(tau)), self.density)


REGIMES = (
    Regime("dense", GAUSSIAN, (0.1, 0.25, 0.4), ((0, 0.5), (0, 0.3))),
    Regime("sparse", GAUSSIAN, (0.6, 0.75, 0.9), ((0.5, 1), (0, 1))),
    Regime("sparse", LAPLACE, (0.6, 0.75, 0.9), ((0.5, 1), (0, 1))),
)


@dataclass(frozen=True)
class Crossing:
    """The `r` at which a `curve` is reached, at one `n` and `delta` of a `regime` and `density`.

    It lies from `low` to `high`. The curve is "half power", or "known mean" for that of the test of
    section 5.1. Or it is certified: at `r`, "Theorem 6.1" gives half power, while by the "floor"
    and the "known-mean floor" no test has it. The other end of the range is then the nearest r
    where that was not shown.
    """

    regime: str
    density: str
    curve: str
    delta: float
    n: int
    r: float
    low: float
    high: float
    grade: Grade


class _Line:
    """The mixtures at one n and δ, numbered so that detection gets easier as the number rises."""

    def __init__(self, regime: Regime, n: int, delta: float) -> None:
        self._regime, self._n, self._delta = regime, n, delta
        self.stride = int(STEPS / math.log(n))  # a crossing is about 1 / log n from its limit
        # A sparse r must be positive. A dense one may be negative, which only means τ > 1.
        self._least = 1 if regime.easier > 0 else -STEPS
        self._most = _FURTHEST if regime.easier > 0 else int(STEPS * 5 / math.log(n))

    def mixture(self, index: int) -> Mixture:
        return self._regime.mixture(self._n, self._delta, self._regime.easier * index / STEPS)

    def index(self, r: float) -> int:
        return round(self._regime.easier * r * STEPS)

    def first(self, score: Callable[[int], float], start: int, stride: int) -> int | None:
        """The first index with a positive score; None if the sign never changes.

        Scores are costly. Strides that double bracket it, and the secant method does the rest.
        """
        here = min(max(start, self._least), self._most)
        stride *= -1 if score(here) > 0 else 1
        while (there := min(max(here + stride, self._least), self._most)) != here:
            if (score(there) > 0) != (score(here) > 0):
                # `crossing` would take a score of exactly 0 to be positive.
                return crossing(lambda i: score(i) or -math.ulp(0), *sorted((here, there)))
            here, stride = there, 2 * stride
        return None

    def crossing(self, curve: str, grade: Grade, index: int, ends: tuple[int, int]) -> Crossing:
        regime = self._regime
        r, *span = (regime.easier * i / STEPS for i in (index, *ends))
        return Crossing(
            regime=regime.name,
            density=regime.density.name,
            curve=curve,
            delta=self._delta,
            n=self._n,
            r=r,
            low=min(span),
            high=max(span),
            grade=grade,
        )


def half_power(
    regime: Regime, n: int, delta: float, measure: Measure, curve: str, grade: Grade
) -> Crossing | None:
    """The range runs from the last r whose power is surely below 1/2 to the first surely above."""
    line = _Line(regime, n, delta)
    found = cache(lambda index: measure(line.mixture(index)))

    def first(power: Callable[[int], float], start: int, stride: int) -> int | None:
        return line.first(lambda index: float(normal_score(power(index), 1e-6)), start, stride)

    start = line.index(regime.boundary(delta, curve == "known mean")) + line.stride // 2
    middle = first(lambda index: found(index).power, start, line.stride // 2)
    if middle is None:
        return None
    reach = 1 if grade is Grade.EXACT else line.stride // 20
    above = first(lambda index: found(index).span[0], middle, reach)
    below = first(lambda index: found(index).span[1], middle, reach)
    if above is None or below is None:
        return None
    return line.crossing(curve, grade, middle, (below - 1, above))


def guaranteed_from(regime: Regime, n: int, delta: float) -> Crossing | None:
    """Where Theorem 6.1, at level α/K, begins to guarantee half power; None if it never does."""
    line, guarantee = _Line(regime, n, delta), GuaranteeScore(RATES)
    # The score grows as a power of n on one side, so the search needs it tamed.
    score = cache(lambda index: math.asinh(guarantee(line.mixture(index), n)))
    first = line.first(score, line.index(regime.boundary(delta)) + 2 * line.stride, line.stride)
    if first is None:
        return None
    return line.crossing("Theorem 6.1", Grade.CERTIFIED, first, (first - 1, first))


def impossible_until(regime: Regime, n: int, delta: float, known_mean: bool) -> Crossing | None:
    """The last r at which the floor denies every test half power; None if there is no last one."""
    line = _Line(regime, n, delta)

    @cache
    def score(index: int) -> float:
        needed = estimate_observations(line.mixture(index), RATES, known_mean=known_mean)
        return math.log(n / needed)

    first = line.first(score, line.index(regime.boundary(delta, known_mean)), line.stride)
    if first is None:
        return None
    curve = FLOORS["known mean" if known_mean else "half power"]
    for last in (first - back for back in (1, 2, 4, 8)):
        if n < least_observations(line.mixture(last), RATES, known_mean=known_mean):
            return line.crossing(curve, Grade.CERTIFIED, last, (last, first))
    return None
