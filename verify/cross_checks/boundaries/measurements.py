"""The computations behind the boundary checks, each small enough to be one worker's task."""

from dataclasses import dataclass

import numpy as np

from bounds.grades import Grade
from bounds.limits import MAX_N_EXACT
from verify.cross_checks.boundaries.regimes import (
    RATES,
    Crossing,
    Regime,
    guaranteed_from,
    half_power,
    impossible_until,
)
from verify.power_methods import exact_measure, simulated_measure
from verify.procedures import TESTS
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import Simulation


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


def cell_centres(span: tuple[float, float], cells: int) -> list[float]:
    return np.linspace(*span, 2 * cells + 1)[1::2].round(6).tolist()


def powers(regime: Regime, test: str, n: int, delta: float, rs: list[float]) -> list[RegimePower]:
    measure = exact_measure(TESTS[test](n, regime.density), RATES.alpha)
    found = {r: measure(regime.mixture(n, delta, r)) for r in rs}
    return [
        RegimePower(
            regime=regime.name,
            density=regime.density.name,
            test=test,
            n=n,
            delta=delta,
            r=r,
            power=result.power,
            error=result.error or 0,
        )
        for r, result in found.items()
    ]


def half_powers(regime: Regime, curve: str, n: int, simulation: Simulation) -> list[Crossing]:
    """One calibration serves all the δ that the regime follows."""
    procedure = Spacing(n, regime.density, known_mean=curve == "known mean")
    if n <= MAX_N_EXACT:
        measure, grade = exact_measure(procedure, RATES.alpha), Grade.EXACT
    else:
        measure, grade = simulated_measure(procedure, RATES.alpha, simulation), Grade.SIMULATED
    found = (half_power(regime, n, delta, measure, curve, grade) for delta in regime.deltas)
    return list(filter(None, found))


def guarantees(regime: Regime, n: int, deltas: list[float]) -> list[Crossing]:
    return list(filter(None, (guaranteed_from(regime, n, delta) for delta in deltas)))


def floors(regime: Regime, n: int, deltas: list[float], known_mean: bool = False) -> list[Crossing]:
    return list(filter(None, (impossible_until(regime, n, delta, known_mean) for delta in deltas)))
