"""How small an error in σ doubles a test's level, and how large a pilot study that calls for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING
from fractions import Fraction

from scipy import special

from bounds.densities import GAUSSIAN
from bounds.errors import OutOfReach
from bounds.grades import Grade
from bounds.numerals import write
from bounds.search import first_true
from verify.law import Law
from verify.procedures.base import Procedure
from verify.simulation.monte_carlo import Simulation, count_rejections, simulate_thresholds
from verify.simulation.power_bounds import normal_score

PILOT_CONFIDENCE = 0.95

_LARGEST_EXCESS = 9
_FALSE_ALARMS = 400
"""A simulation expects this many at the level α."""
_MOST_VALUES = 2 * 10**7


@dataclass(frozen=True)
class SigmaTolerance:
    """The level is 2α where the true σ is 1 + `excess` times the one assumed.

    `pilot` is for the Gaussian: the least size of an independent sample whose standard deviation
    errs by less than that, on the low side, with probability 0.95. It is rounded up to two digits.
    An exact `excess` has three digits. A simulated one has two, and is good to about a tenth.
    """

    excess: float
    pilot: int | None
    grade: Grade


def sigma_tolerance(procedure: Procedure, alpha: Fraction, seed: int = 0) -> SigmaTolerance | None:
    """None if no σ up to ten times too small doubles the level, or if that is out of reach."""
    if alpha >= Fraction(1, 2) or not procedure.depends_on_sigma:
        return None
    exact, guess = procedure.has_exact_law, 0.3 / math.sqrt(procedure.n)
    try:
        if exact:
            excess = _doubling(_exact_level(procedure, alpha), float(alpha), guess, 1e-4)
        else:
            excess = _doubling(_simulated_level(procedure, alpha, seed), float(alpha), guess, 0.02)
    except OutOfReach:
        return None
    if excess is None:
        return None
    return SigmaTolerance(
        excess=float(f"{excess:.{3 if exact else 2}g}"),
        pilot=_pilot_size(excess) if procedure.density == GAUSSIAN else None,
        grade=Grade.EXACT if exact else Grade.SIMULATED,
    )


def _exact_level(procedure: Procedure, alpha: Fraction) -> Callable[[float], float]:
    test, null = procedure.exact(alpha), Law(procedure.density)
    return lambda scale: test.power(null, scale).value


def _simulated_level(procedure: Procedure, alpha: Fraction, seed: int) -> Callable[[float], float]:
    count = math.ceil(_FALSE_ALARMS / alpha)
    if count * max(procedure.n, 100) > _MOST_VALUES:
        raise OutOfReach("n", procedure.n, "is too large to simulate in passing")
    simulation, null = Simulation(count, seed, jobs=1), Law(procedure.density)
    q = simulate_thresholds(procedure.sampler(), float(alpha), simulation).q[[1, 1, 1]]
    return lambda scale: count_rejections(procedure.sampler(null, scale), q, simulation)[1] / count


def _doubling(
    level: Callable[[float], float], alpha: float, guess: float, tolerance: float
) -> float | None:
    """The level's normal score rises about in proportion to the excess, so secants are quick."""
    low, high, excess = 0.0, math.inf, guess
    target = float(special.ndtri(2 * alpha))
    before = 0.0, float(special.ndtri(alpha)) - target
    for _ in range(60):
        miss = float(normal_score(level(1 + excess), 1e-16)) - target
        if miss < 0 and excess == _LARGEST_EXCESS:
            return None
        low, high = (excess, high) if miss < 0 else (low, excess)
        slope = (miss - before[1]) / (excess - before[0])
        proposal = excess - miss / slope if slope > 0 else math.inf
        if not low <= proposal <= min(high, 8 * excess):
            proposal = 4 * excess if math.isinf(high) else (low + high) / 2
        if abs(proposal - excess) < tolerance * excess:
            return proposal
        before, excess = (excess, miss), min(proposal, _LARGEST_EXCESS)
    return None


def _pilot_size(excess: float) -> int | None:
    """(m - 1) S²/σ² is chi-square, and S must exceed σ / (1 + excess)."""

    def enough(m: int) -> bool:
        return bool(special.chdtrc(m - 1, (m - 1) / (1 + excess) ** 2) >= PILOT_CONFIDENCE)

    least = first_true(enough, 2, 10**18, int(1.35 / excess**2))
    return least and int(Fraction(write(least, 2, ROUND_CEILING)))
