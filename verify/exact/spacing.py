"""The calibrated spacing test, with error estimates.

Every number is computed at two resolutions. The finer is reported, and its error is taken from
their difference, which mostly measures the coarser. Resolutions rise until the target is met.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from bounds.densities import Density
from bounds.errors import OutOfReach
from verify.exact.engines import Engine, OneSided, TwoSided
from verify.exact.estimates import Estimate
from verify.exact.mesh import DROPPED, RESOLUTIONS
from verify.law import Array, Law

POWER_TARGET = 1e-5
LEVEL_TARGET = 1e-4
"""For α_n, in relative terms."""

_SAFETY = 2
_FLOOR = 1e-7
"""What two resolutions share, and so cannot reveal: special functions and rounding."""
_SOLVED = 3e-8
_USELESS = 0.01


class Refinement:
    """One test's engines, from coarse to fine, each built when first needed."""

    def __init__(
        self, n: int, ranks: tuple[int, ...], density: Density, known_mean: bool, level: float
    ) -> None:
        density.require_accuracy(n, _FLOOR)
        kind: type[Engine] = OneSided if known_mean else TwoSided
        self.ranks, self.null = ranks, Law(density)
        self.engine: Callable[[int], Engine] = lru_cache(maxsize=3)(
            lambda i: kind(n, ranks, density, RESOLUTIONS[i], level)
        )

    def rejection(self, law: Law, q: Array, target: float = POWER_TARGET / 2) -> Estimate:
        """The probability of rejecting with the critical values `q`."""
        coarse, slow = self.engine(0).rejection(law, q), self.engine(0).converges_slowly(law)
        earlier = math.inf if slow else 0.0
        # Only under the null is the mass beyond the grids small beside the probability itself.
        dropped = 0 if law.is_null else 2 * DROPPED * len(self.ranks)
        for i in range(1, len(RESOLUTIONS)):
            value, tails = self.engine(i).rejection(law, q)
            change = max(abs(value - coarse[0]), float(np.abs(tails - coarse[1]).max()))
            shared = (
                self.floor + _SAFETY * RESOLUTIONS[i].tolerance
            )  # what a boundary may be off by
            error = _SAFETY * change + earlier / 2 + shared * value + dropped
            if error <= target:
                break
            coarse, earlier = (value, tails), change if slow else 0.0
        if not error < _USELESS:
            raise OutOfReach("density", law.density, "is too rough for the exact method; simulate")
        tails = np.clip(tails, 0, 1)
        return Estimate(min(max(value, float(tails.max())), 1.0), error, tuple(tails.tolist()))

    @property
    def floor(self) -> float:
        """The relative error that refining leaves, with the mass beyond each grid's four edges."""
        return _FLOOR + 4 * DROPPED * len(self.ranks)


@dataclass(frozen=True)
class Calibrated:
    """α_n and its critical values `q`. `drift` bounds the relative error in any rank's level."""

    engines: Refinement
    alpha_n: float
    q: Array
    drift: float
    q_errors: Array

    def power(self, law: Law, scale: float = 1.0) -> Estimate:
        estimate = self.engines.rejection(law, self.q / scale)
        # Power rises more slowly than in proportion to the level, unless the data are narrower.
        error = estimate.error + self.drift * estimate.value / min(scale, 1) ** 2
        if scale != 1:  # the grids were laid out for another level
            error += 2 * DROPPED * len(self.q)
        return replace(estimate, error=error)


def _log_hazard(p: float) -> float:
    return math.log(-math.log1p(-min(max(p, 1e-300), 1 - 1e-16)))


@dataclass
class _Solver:
    """The secant method for α_n, on a scale where independent ranks would give a straight line."""

    engines: Refinement
    alpha: float
    level: float
    slope: float
    q: Array = None

    def solve(self, engine: Engine, tolerance: float, last_step: float = 0.0) -> None:
        """To a relative `tolerance` in the level. A miss below `last_step` is mended unchecked."""
        if len(self.engines.ranks) == 1:
            self.level, self.q = (
                self.alpha,
                engine.critical_values(self.alpha, self.q, tolerance / 3),
            )
            return
        previous, miss = None, 1.0 if self.q is None else last_step
        for _ in range(30):
            # While α_n is far off, rough critical values serve: their own mean level is used.
            accuracy = max(tolerance / 3, min(2 * miss * miss, 0.01))
            self.q = engine.critical_values(self.level, self.q, accuracy)
            if abs(miss) < last_step:
                return
            reached, tails = engine.rejection(self.engines.null, self.q)
            x, miss = _log_hazard(tails.mean()), _log_hazard(reached) - _log_hazard(self.alpha)
            if abs(miss) < tolerance and not last_step:
                return
            if previous and abs(x - previous[0]) > 1e-3:
                self.slope = min(max((miss - previous[1]) / (x - previous[0]), 0.3), 1.2)
            previous = x, miss
            self.level = -math.expm1(-math.exp(x - miss / self.slope))


@lru_cache(maxsize=2)
def _coarsely_solved(
    n: int, ranks: tuple[int, ...], density: Density, known_mean: bool, alpha: float
) -> _Solver:
    engines = Refinement(n, ranks, density, known_mean, alpha / len(ranks))
    # A fit to solved cases: K ranks act as K^slope independent ones.
    slope = max(1 - 0.25 * alpha**0.36, 0.85)
    solver = _Solver(engines, alpha, -math.expm1(math.log1p(-alpha) / len(ranks) ** slope), slope)
    solver.solve(engines.engine(0), 1e-4, last_step=0.03 if alpha <= 0.2 else 0.003)
    return solver


def rough_power(n: int, ranks: tuple[int, ...], alpha: float, law: Law) -> float:
    """At the coarsest resolution and with no error estimate, for a search far from its target."""
    solver = _coarsely_solved(n, ranks, law.density, False, alpha)
    return solver.engines.engine(0).rejection(law, solver.q)[0]


@lru_cache(maxsize=4)
def calibrated(
    n: int, ranks: tuple[int, ...], density: Density, known_mean: bool, alpha: float
) -> Calibrated:
    """The test on `ranks`, all at the one level α_n that gives it level `alpha` overall."""
    solver = replace(_coarsely_solved(n, ranks, density, known_mean, alpha))
    engines = solver.engines
    solver.solve(engines.engine(0), 1e-4, last_step=0.003)
    for i in range(1, len(RESOLUTIONS)):
        solver.solve(engines.engine(i), _SOLVED)
        level, q = solver.level, solver.q
        (coarse, rough), (fine, tails) = (
            engines.engine(j).rejection(engines.null, q) for j in (i - 1, i)
        )
        overall = _SAFETY * abs(fine - coarse) + abs(fine - alpha) + engines.floor * alpha
        own = _SAFETY * np.abs(tails - rough) + np.abs(tails - level)
        # How far α_n moves for an error in the overall level, on the solver's scale.
        leverage = (
            math.log1p(-level) * (1 - level) / (math.log1p(-alpha) * (1 - alpha)) / solver.slope
        )
        drift = (overall * leverage + 2 * float(own.max())) / level
        if drift <= POWER_TARGET / 2:
            break
    if not drift < _USELESS:
        raise OutOfReach("alpha", alpha, "is beyond the accuracy of the exact method at this n")
    slopes = engines.engine(i).null_tails(q)[1]
    q_errors = drift * level / np.maximum(slopes, 1e-300) + 4 * np.spacing(np.abs(q))
    return Calibrated(engines, level, q, drift, q_errors)
