"""The three asymptotic regimes, and where in each a test's power passes 1/2 at a finite n."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import estimate_observations, least_observations
from bounds.densities import GAUSSIAN, LAPLACE, Density
from bounds.formulas import definitions
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_N_EXACT
from bounds.search import crossing
from bounds.theorems.theorem_6_1 import GuaranteeScore
from verify.power_methods import Measure, exact_measure, simulated_measure
from verify.procedures import TESTS
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import Simulation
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
    def key(self) -> tuple[str, str]:
        """Its `regime` and `density` in the rows and points of a result."""
        return self.name, self.density.name

    @property
    def easier(self) -> int:
        """The way that r moves to make detection easier."""
        return -1 if self.name == "dense" else 1

    def boundary(self, delta: float, known_mean: bool = False) -> float:
        return float(definitions.boundary(FLOATS, delta, self.name, self.density, known_mean))

    @property
    def curves(self) -> tuple[str, ...]:
        """Those that are measured. A known mean moves the dense boundary only."""
        return tuple(FLOORS) if self.name == "dense" else ("half power",)


def of_regime(key: tuple[str, str], items: Iterable[Any]) -> list[Any]:
    return [item for item in items if (item.regime, item.density) == key]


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


@dataclass(frozen=True)
class RegimePower:
    """The exact `power` of a `test`, within `error`.

    It is at sample size `n`, and at the exponents `delta` and `r` of a `regime` and `density`.
    """

    regime: str
    density: str
    test: str
    n: int
    delta: float
    r: float
    power: float
    error: float
    grade: Grade = Grade.EXACT


@lru_cache(maxsize=1)
def _measure(test: Spacing, simulation: Simulation) -> Measure:
    """One calibration serves all the δ that a regime follows."""
    if test.n <= MAX_N_EXACT:
        return exact_measure(test, RATES.alpha)
    return simulated_measure(test, RATES.alpha, simulation)


class Line:
    """A regime's mixtures at one n and δ, for the measured `curve`.

    They are numbered so that detection gets easier as the index rises. Each public method is small
    enough to be one worker's task.
    """

    def __init__(self, regime: Regime, n: int, delta: float, curve: str = "half power") -> None:
        self._regime, self._n, self._delta = regime, n, delta
        self._curve, self._known_mean = curve, curve == "known mean"
        name, density = regime.key
        self._place: dict[str, Any] = {"regime": name, "density": density, "n": n, "delta": delta}
        self._limit = round(regime.easier * regime.boundary(delta, self._known_mean) * STEPS)
        self._stride = int(STEPS / math.log(n))  # a crossing is about 1 / log n from its limit
        # A sparse r must be positive. A dense one may be negative, which only means τ > 1.
        self._least = 1 if regime.easier > 0 else -STEPS
        self._most = _FURTHEST if regime.easier > 0 else int(STEPS * 5 / math.log(n))

    def _r(self, index: int) -> float:
        return self._regime.easier * index / STEPS

    def _mixture(self, r: float) -> Mixture:
        n, regime = float(self._n), self._regime
        eps = definitions.regime_eps(FLOATS, n, self._delta)
        tau = definitions.regime_tau(FLOATS, n, r, regime.name, regime.density)
        return Mixture(Fraction(float(eps)), Fraction(float(tau)), regime.density)

    def _first(self, score: Callable[[int], float], start: int, stride: int) -> int | None:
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

    def _crossing(self, curve: str, grade: Grade, index: int, ends: tuple[int, int]) -> Crossing:
        r, (low, high) = self._r(index), sorted(map(self._r, ends))
        return Crossing(**self._place, curve=curve, r=r, low=low, high=high, grade=grade)

    def power(self, test: str, r: float) -> RegimePower:
        measure = exact_measure(TESTS[test](self._n, self._regime.density), RATES.alpha)
        found = measure(self._mixture(r))
        return RegimePower(**self._place, test=test, r=r, power=found.power, error=found.error or 0)

    def half_power(self, simulation: Simulation) -> Crossing | None:
        """Its range runs from the last r with power surely below 1/2 to the first surely above."""
        measure = _measure(Spacing(self._n, self._regime.density, self._known_mean), simulation)
        found = cache(lambda index: measure(self._mixture(self._r(index))))

        def first(power: Callable[[int], float], start: int, stride: int) -> int | None:
            return self._first(lambda index: float(normal_score(power(index), 1e-6)), start, stride)

        half = self._stride // 2
        middle = first(lambda index: found(index).power, self._limit + half, half)
        if middle is None:
            return None
        grade = found(middle).grade
        reach = 1 if grade is Grade.EXACT else self._stride // 20
        above = first(lambda index: found(index).span[0], middle, reach)
        below = first(lambda index: found(index).span[1], middle, reach)
        if above is None or below is None:
            return None
        return self._crossing(self._curve, grade, middle, (below - 1, above))

    def guaranteed_from(self) -> Crossing | None:
        """Where Theorem 6.1, at level α/K, begins to guarantee half power, if it ever does."""
        guarantee = GuaranteeScore(RATES)
        # The score grows as a power of n on one side, so the search needs it tamed.
        score = cache(lambda index: math.asinh(guarantee(self._mixture(self._r(index)), self._n)))
        first = self._first(score, self._limit + 2 * self._stride, self._stride)
        if first is None:
            return None
        return self._crossing("Theorem 6.1", Grade.CERTIFIED, first, (first - 1, first))

    def impossible_until(self) -> Crossing | None:
        """The last r at which the floor denies every test half power; None if there is no last."""

        def needed(floor: Callable[..., Any], index: int) -> Any:
            return floor(self._mixture(self._r(index)), RATES, known_mean=self._known_mean)

        score = cache(lambda index: math.log(self._n / needed(estimate_observations, index)))
        first = self._first(score, self._limit, self._stride)
        if first is None:
            return None
        for last in (first - back for back in (1, 2, 4, 8)):
            if self._n < needed(least_observations, last):
                return self._crossing(FLOORS[self._curve], Grade.CERTIFIED, last, (last, first))
        return None
