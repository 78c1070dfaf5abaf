"""The calibrated spacing test, with error estimates.

Every number is computed at two resolutions. The finer is reported, and its error is taken from
their difference, which mostly measures the coarser. Resolutions rise until the target is met.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from bounds.densities import Density
from bounds.errors import OutOfReach
from verify.exact.engines import OneSided, TwoSided
from verify.exact.estimates import Estimate
from verify.exact.mesh import DROPPED, RESOLUTIONS
from verify.law import Array, Law

POWER_TARGET = 1e-5
LEVEL_TARGET = 1e-4
"""For α_n, in relative terms."""

_SAFETY = 2
_SHARED_ERROR = 1e-7
"""What two resolutions share, and so cannot reveal: special functions and rounding."""
_SOLVED = 3e-8
_USELESS = 0.01


@dataclass(frozen=True)
class Refinement:
    """One test's engines, from coarse to fine, accurate in relative terms down to `level`."""

    n: int
    ranks: tuple[int, ...]
    density: Density
    known_mean: bool
    level: float

    @property
    def null(self) -> Law:
        return Law(self.density)

    @lru_cache(maxsize=12)  # noqa: B019  (equal refinements share their engines)
    def engine(self, i: int) -> OneSided | TwoSided:
        self.density.require_accuracy(self.n, _SHARED_ERROR)
        kind = OneSided if self.known_mean else TwoSided
        return kind(self.n, self.ranks, self.density, RESOLUTIONS[i], self.level)

    def rejection(self, law: Law, q: Array, target: float = POWER_TARGET / 2) -> Estimate:
        """The probability of rejecting with the critical values `q`."""
        coarse, slow = self.engine(0).rejection(law, q), self.engine(0).converges_slowly(law)
        # Where it converges slowly, the change before the last one counts too.
        earlier = math.inf if slow else 0.0
        # Only under the null is the mass beyond the grids small beside the probability itself.
        dropped = 0 if law.is_null else 2 * DROPPED * len(self.ranks)
        for i in range(1, len(RESOLUTIONS)):
            value, tails = self.engine(i).rejection(law, q)
            change = max(abs(value - coarse[0]), float(np.abs(tails - coarse[1]).max()))
            # The second term is what a boundary may be off by.
            shared = self.irreducible_error + _SAFETY * RESOLUTIONS[i].tolerance
            error = _SAFETY * change + earlier / 2 + shared * value + dropped
            if error <= target:
                break
            coarse, earlier = (value, tails), change if slow else 0.0
        if not error < _USELESS:
            raise OutOfReach("density", law.density, "is too rough for the exact method; simulate")
        tails = np.clip(tails, 0, 1)
        return Estimate(min(max(value, float(tails.max())), 1.0), error, tuple(tails.tolist()))

    @property
    def irreducible_error(self) -> float:
        """The relative error that refining leaves, with the mass beyond each grid's four edges."""
        return _SHARED_ERROR + 4 * DROPPED * len(self.ranks)


@dataclass(frozen=True)
class Calibrated:
    """α_n and its critical values `q`. Any rank's level is within a relative `level_error`."""

    engines: Refinement
    alpha_n: float
    q: Array
    level_error: float
    q_errors: Array

    def power(self, law: Law, scale: float = 1.0) -> Estimate:
        estimate = self.engines.rejection(law, self.q / scale)
        # Power rises more slowly than in proportion to the level, unless the data are narrower.
        error = estimate.error + self.level_error * estimate.value / min(scale, 1) ** 2
        if scale != 1:  # the grids were laid out for another level
            error += 2 * DROPPED * len(self.q)
        return replace(estimate, error=error)


def _log_hazard(p: float) -> float:
    """On this scale, the level of K independent ranks is that of one plus log K."""
    return math.log(-math.log1p(-min(max(p, 1e-300), 1 - 1e-16)))


@dataclass(frozen=True)
class _Solution:
    """A `level` for each rank, with its critical values `q`, that nearly gives the test level α.

    On the scale of `_log_hazard`, the whole test's level has this `slope` in it.
    """

    alpha: float
    level: float
    slope: float
    q: Array = None

    def improved(self, engines: Refinement, i: int, tolerance: float, unchecked: bool) -> Self:
        """By the secant method on engine i, until the level's relative miss is within `tolerance`.

        If `unchecked`, one more step follows, which about squares that miss.
        """
        engine, level, slope, q = engines.engine(i), self.level, self.slope, self.q
        previous, miss = None, 1.0 if q is None else tolerance
        for _ in range(30):
            if unchecked and abs(miss) < tolerance:
                q = engine.critical_values(level, q, tolerance / 30)
                break
            # While α_n is far off, rough critical values serve: their own mean level is used.
            roughest = min(0.01, (1 - level) / 50)  # near 1, a level's complement is what counts
            q = engine.critical_values(level, q, min(max(2 * miss**2, _SOLVED / 3), roughest))
            reached, tails = engine.rejection(engines.null, q)
            x, miss = _log_hazard(tails.mean()), _log_hazard(reached) - _log_hazard(self.alpha)
            if not unchecked and abs(miss) < tolerance:
                break
            if previous and abs(x - previous[0]) > 1e-3:
                slope = min(max((miss - previous[1]) / (x - previous[0]), 0.3), 1.2)
            previous = x, miss
            if len(tails) > 1:
                level = -math.expm1(-math.exp(x - miss / slope))
        return replace(self, level=level, slope=slope, q=q)


@lru_cache(maxsize=1024)
def _roughly_solved(engines: Refinement, alpha: float) -> _Solution:
    # A fit to solved cases: K ranks act as K^slope independent ones. It is poorer at a large α.
    slope, tolerance = max(1 - 0.25 * alpha**0.36, 0.85), 0.03 if alpha <= 0.1 else 0.003
    count = len(engines.ranks)
    level = -math.expm1(math.log1p(-alpha) / count**slope) if count > 1 else alpha
    return _Solution(alpha, level, slope).improved(engines, 0, tolerance, unchecked=True)


def rough_power(n: int, ranks: tuple[int, ...], alpha: float, law: Law) -> float:
    """Good to about 0.0005 in its normal quantile, for a search that is far from its target."""
    engines = Refinement(n, ranks, law.density, False, alpha / len(ranks))
    return engines.engine(0).rejection(law, _roughly_solved(engines, alpha).q)[0]


@lru_cache(maxsize=4)
def calibrated(
    n: int, ranks: tuple[int, ...], density: Density, known_mean: bool, alpha: float
) -> Calibrated:
    """The test on `ranks`, all at the one level α_n that gives it level `alpha` overall."""
    engines = Refinement(n, ranks, density, known_mean, alpha / len(ranks))
    solution = _roughly_solved(engines, alpha).improved(engines, 0, 0.003, unchecked=True)
    for i in range(1, len(RESOLUTIONS)):
        solution = solution.improved(engines, i, _SOLVED, unchecked=False)
        level, q = solution.level, solution.q
        coarse, rough = engines.engine(i - 1).rejection(engines.null, q)
        fine, tails = engines.engine(i).rejection(engines.null, q)
        overall = _SAFETY * abs(fine - coarse) + abs(fine - alpha)
        overall += engines.irreducible_error * alpha
        own = _SAFETY * np.abs(tails - rough) + np.abs(tails - level)
        # How far α_n moves for an error in the overall level.
        hazards = math.log1p(-level) * (1 - level) / (math.log1p(-alpha) * (1 - alpha))
        level_error = (overall * hazards / solution.slope + 2 * float(own.max())) / level
        if level_error <= POWER_TARGET / 2:
            break
    if not level_error < _USELESS:
        raise OutOfReach("alpha", alpha, "is beyond the accuracy of the exact method at this n")
    slopes = engines.engine(i).null_tails(q)[1]
    q_errors = level_error * level / np.maximum(slopes, 1e-300) + 4 * np.spacing(np.abs(q))
    return Calibrated(engines, level, q, level_error, q_errors)
