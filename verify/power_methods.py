"""The three ways to find a test's power: from its exact law, by simulation, or enclosed."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from bounds.brief import brief
from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture, read_choice
from bounds.progress import Progress
from verify.exact.spacing import POWER_TARGET
from verify.procedures.base import Procedure
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import (
    DEFAULT_REPLICATES,
    Simulation,
    simulate_power,
    simulate_thresholds,
)

_VALUES_BY_DEFAULT = 5 * 10**8

if TYPE_CHECKING:
    from bounds.certificates.whole_test.certificate import SharpCertificate

Real = TypeVar("Real", float, NDArray[np.float64])


@brief("power", "grade", "error", "interval", "level")
@dataclass(frozen=True)
class Power(Generic[Real]):
    """The chance that a test rejects, by `method` "exact", "simulate" or "certify".

    An exact one lies within `error`. A simulated one has a 95% `interval` that allows for the
    error of calibrating on `null_replicates` other samples. A certified one surely lies in
    `interval`, and `power` is its lower end, which the `certificate` proves. `rank_power` is that
    of each of `ranks` alone, at level `alpha_n`. If `eps` and `tau` were arrays, so are `power`,
    `error`, the two ends of `interval` and each entry of `rank_power`.

    With `true_sigma`, `level` is the real level, within `level_error` or `level_interval`. An
    exact "ks" or "hc" has `power` ± `error` as its `interval`, and 0 for its `replicates`. `sd` is
    one component's standard deviation in the data, and `title` the test's name in words.

    `alpha` is the level at which the test is run. If that was solved for, it has an `alpha_grade`,
    and if by simulation it is the upper end of `alpha_range`, a 95% interval.
    """

    power: Real
    method: str
    grade: Grade
    error: Real | None = None
    interval: tuple[Real, Real] | None = None
    replicates: int | None = None
    null_replicates: int | None = None
    seed: int | None = None
    alpha_n: float | None = None
    ranks: tuple[int, ...] = ()
    rank_power: tuple[Real, ...] = ()
    eps: Real | None = None
    tau: Real | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    level: float | None = None
    level_error: float | None = None
    level_interval: tuple[float, float] | None = None
    sd: float | None = None
    title: str = ""
    certificate: "SharpCertificate | None" = None
    alpha: float | None = None
    alpha_grade: Grade | None = None
    alpha_range: tuple[float, float] | None = None

    @property
    def span(self) -> tuple[Real, Real]:
        """Its interval, or else the power less and plus its error."""
        error = 0.0 if self.error is None else self.error
        return self.interval or (self.power - error, self.power + error)

    def __float__(self) -> float:
        return float(self.power)


def choose_method(
    procedure: Procedure, alpha: Fraction, method: object, replicates: object = None
) -> str:
    """Exact if it exists, unless the user asks for simulation or for a number of replicates."""
    if method is not None:
        chosen = read_choice("method", method, ("exact", "simulate", "certify"))
        if chosen == "exact" and not procedure.has_exact_law:
            problem = f"does not exist for the {procedure.title} here; use simulate"
            raise InputError("method", method, problem)
        if chosen != "simulate" and replicates is not None:
            problem = "has no effect unless the method is simulate"
            raise InputError("replicates", replicates, problem)
        return chosen
    if replicates is not None or not procedure.has_exact_law:
        return "simulate"
    try:
        procedure.check_exact_reach(alpha)
    except OutOfReach as error:
        if error.name == "alpha":
            raise
        return "simulate"
    return "exact"


def default_replicates(procedure: Procedure) -> int:
    """Fewer for a large sample, if the test needs the whole of it."""
    values = 1 if procedure.ranks else procedure.n
    return min(DEFAULT_REPLICATES, max(_VALUES_BY_DEFAULT // values // 1000, 2) * 1000)


def unused_effort(simulates: bool, **given: object) -> tuple[str, ...]:
    """A note on each of a simulation's options that was given where there is none."""
    names = [] if simulates else [name for name, value in given.items() if value is not None]
    return tuple(f"Nothing here is simulated, so “{name}” has no effect." for name in names)


@dataclass(frozen=True)
class Measure:
    """The power of a test that has been calibrated once, against any mixture.

    `find` takes the data's own mixture, and the ratio of its σ to the one that the test assumes.
    """

    procedure: Procedure
    alpha: Fraction
    find: Callable[[Mixture, float, Progress | None], Power[float]]

    def __call__(
        self, mixture: Mixture, true_sigma: Fraction | None = None, progress: Progress | None = None
    ) -> Power[float]:
        """The test assumes the mixture's σ, and the data have `true_sigma` if there is one."""
        scale = true_sigma / mixture.given_sigma if true_sigma else Fraction(1)
        real, procedure = replace(mixture, sigma=mixture.sigma * scale), self.procedure
        result = self.find(real, float(scale), progress)
        return replace(
            result,
            ranks=procedure.ranks,
            eps=float(mixture.eps),
            tau=float(mixture.tau),
            inputs=procedure.inputs(mixture, alpha=self.alpha, true_sigma=true_sigma),
            notes=procedure.notes + result.notes,
            sd=real.sd,
            title=procedure.title,
            alpha=float(self.alpha),
        )


def exact_measure(procedure: Procedure, alpha: Fraction, seed: int = 0) -> Measure:
    """From the test's exact law. The `seed` is only echoed, where `always_has_interval` asks."""
    test = procedure.exact(alpha)

    def find(mixture: Mixture, scale: float, progress: Progress | None) -> Power[float]:
        found, notes = test.power(procedure.law(mixture), scale), []
        if found.error > POWER_TARGET:
            notes.append("The error is above the usual 1e-5, even at the finest grid.")
        if np.isinf(test.q).all():
            notes.append("t is infinite at every rank, so this test never rejects.")
        result = Power(
            power=found.value,
            method="exact",
            grade=Grade.EXACT,
            error=found.error,
            alpha_n=test.alpha_n,
            rank_power=found.by_rank,
            notes=tuple(notes),
        )
        if procedure.always_has_interval:
            interval = max(found.value - found.error, 0.0), min(found.value + found.error, 1.0)
            result = replace(result, interval=interval, replicates=0, null_replicates=0, seed=seed)
        return result

    return Measure(procedure, alpha, find)


def simulated_measure(procedure: Procedure, alpha: Fraction, simulation: Simulation) -> Measure:
    """Every mixture is measured on the same random numbers.

    Calibrating reports to the simulation's own progress.
    """
    null = simulate_thresholds(procedure.sampler(), float(alpha), simulation)
    q = procedure.in_use(null.q, null.levels[:, None])

    def find(mixture: Mixture, scale: float, progress: Progress | None) -> Power[float]:
        reporting = replace(simulation, progress=progress)
        sampler = procedure.sampler(procedure.law(mixture), scale)
        power, interval, by_rank = simulate_power(sampler, q, reporting)
        return Power(
            power=power,
            method="simulate",
            grade=Grade.SIMULATED,
            interval=interval,
            replicates=simulation.replicates,
            null_replicates=null.samples,
            seed=simulation.seed,
            alpha_n=float(null.levels[1]) if procedure.ranks else None,
            rank_power=tuple(by_rank.tolist()) if procedure.ranks else (),
        )

    return Measure(procedure, alpha, find)


def certified_measure(procedure: Procedure, alpha: Fraction, progress: Progress | None) -> Measure:
    from verify.certified.enclosures import CertifiedTest

    if not isinstance(procedure, Spacing):
        raise InputError("method", "certify", f"exists for the {Spacing.title} only")
    test = CertifiedTest(procedure, alpha, progress=progress)

    def find(mixture: Mixture, scale: float, progress: Progress | None) -> Power[float]:
        low, high = map(float, test.power(mixture))
        result = Power(power=low, method="certify", grade=Grade.CERTIFIED, interval=(low, high))
        return replace(result, certificate=test.certificate(mixture.sigma))

    return Measure(procedure, alpha, find)


def measure_by(
    method: str, procedure: Procedure, alpha: Fraction, simulation: Simulation
) -> Measure:
    """Calibrate the test by a method that `choose_method` gave."""
    if method == "exact":
        return exact_measure(procedure, alpha, simulation.seed)
    if method == "certify":
        return certified_measure(procedure, alpha, simulation.progress)
    return simulated_measure(procedure, alpha, simulation)
