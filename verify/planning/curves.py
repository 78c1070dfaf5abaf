"""Power along the quantity that a plan solved for, with the ceiling on it, to be drawn."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bounds.certificates.floor import MAX_N_IMPOSSIBLE, estimate_power_ceiling, power_ceilings
from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT, MAX_SHIFT
from verify.planning.detection import Detection
from verify.planning.plan import Plan
from verify.planning.scores import ExactScore, exact_scores
from verify.planning.sizes import SampleSize
from verify.power_methods import measure_by
from verify.simulation.monte_carlo import Simulation

Scenario = tuple[int, Mixture]

_POINTS = 24
_FEW_POINTS = 8
"""For a test whose power is costly."""
_DROPS_SHOWN = 12
_SETTLED = 6
_REPLICATES, _LARGEST_SIMULATED = 2000, 4000


@dataclass(frozen=True)
class Curve:
    """The `grade` is None for plain floating point."""

    x: list[float]
    power: list[float]
    grade: Grade | None


Curves = dict[str, Curve]
"""By the name of the answer at which each meets the target. One out of reach is left out."""


def _of_tests(plan: Plan, points: dict[float, Scenario]) -> Curves:
    try:
        if not plan.is_two_sided_spacing:
            return {plan.own_answer: _of_any_test(plan, points)}
        return {
            name: _estimated(score, points)
            for name, score in exact_scores(plan.rates).items()
            if points and name in plan.answers()
        }
    except OutOfReach:
        return {}


def _estimated(score: ExactScore, points: dict[float, Scenario]) -> Curve:
    """Once power has been all but 1 at several points in a row, most of the rest are skipped."""
    x, power = list[float](), list[float]()
    for left, (place, scenario) in zip(reversed(range(len(points))), points.items(), strict=True):
        if len(power) < _SETTLED or min(power[-_SETTLED:]) < 0.999 or left % _SETTLED == 0:
            x.append(place)
            power.append(score.estimate(*scenario))
    return Curve(x, power, Grade.EXACT)


def _of_any_test(plan: Plan, points: dict[float, Scenario]) -> Curve:
    exact, (least, most) = plan.procedure.has_exact_law, plan.test.sizes
    most = min(most, MAX_N_EXACT if exact else _LARGEST_SIMULATED)
    simulation = Simulation(_REPLICATES, plan.effort.seed, jobs=1)
    x, power, measure, calibrated_at = [], [], None, 0
    for place, (n, mixture) in points.items():
        with suppress(InputError, ValueError):  # a user's statistic may be undefined at a small n
            if least <= n <= most:
                if measure is None or n != calibrated_at:
                    method = "exact" if exact else "simulate"
                    measure = measure_by(method, plan.test.at(n), plan.rates.alpha, simulation)
                    calibrated_at = n
                power.append(measure(mixture).power)
                x.append(place)
    if len(x) < 2:
        raise OutOfReach("n", None, "is too large to draw")
    return Curve(x, power, Grade.EXACT if exact else Grade.SIMULATED)


def _spread(low: float, high: float, count: int) -> list[int]:
    return sorted({round(n) for n in np.geomspace(low, high, count)}) if low < high else []


def _around_the_drops(result: SampleSize, low: float, high: float) -> Sequence[int]:
    """With both sides of each drop at a power of two."""
    mixture, sizes = result._plan.mixture, set(_spread(low, high, _POINTS))
    drops = [2**j for j in range(2, 40) if low < 2**j < high][:_DROPS_SHOWN]
    sizes |= {n - step for n in drops for step in (0, 1)}
    if mixture.density.kinks:  # the narrow peaks that `Shape.of_spacings` looks for
        shares = [share for j in range(-4, 2) if (share := mixture.shift * Fraction(2) ** j) < 1]
        sizes |= {n + int(n * share) for n in drops for share in shares}
    if result.exact:
        sizes |= {n for n in (result.exact.n, result.exact.n_stable) if n}
    return sorted(n for n in sizes if n <= math.ceil(high))


def power_by_size(result: SampleSize, low: float, high: float) -> Curves:
    """From n = `low` to `high`."""
    plan, curves = result._plan, Curves()
    if sizes := _spread(low, min(high, MAX_N_IMPOSSIBLE), 3 * _POINTS):
        with suppress(OutOfReach):
            ceilings = power_ceilings(plan.mixture, sizes, plan.rates.alpha, **plan.knowledge)
            curves["impossible"] = Curve([*map(float, sizes)], ceilings, plan.best_grade)
    high = min(high, MAX_N_EXACT)
    by_ranks = plan.procedure.ranks
    tried = _around_the_drops(result, low, high) if by_ranks else _spread(low, high, _FEW_POINTS)
    return curves | _of_tests(plan, {float(n): (n, plan.mixture) for n in tried})


def power_by_effect(result: Detection, low: float, high: float) -> Curves:
    """Along τ or ε, whichever was solved for."""
    search, curves = result._search, Curves()
    plan, n = search.plan, search.n
    most = float(MAX_SHIFT * plan.mixture.sigma) if result.solved_for == "tau" else 0.5
    x = np.geomspace(low, min(high, most), 2 * _POINTS + 1).tolist()
    mixtures = [search.at(Fraction(value)) for value in x]
    with suppress(OutOfReach):
        if n <= MAX_N_IMPOSSIBLE:
            alpha, knowledge = plan.rates.alpha, plan.knowledge
            ceilings = [estimate_power_ceiling(at, n, alpha, **knowledge) for at in mixtures]
            curves["impossible"] = Curve(x, ceilings, None)
    points = list(zip(x, mixtures, strict=True))[:: 1 if plan.procedure.ranks else 4]
    return curves | _of_tests(plan, {value: (n, mixture) for value, mixture in points})
