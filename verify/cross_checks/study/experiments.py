"""The power of section 5's tests on whole samples, with the exact value wherever there is one."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import special

from bounds.densities import GAUSSIAN, LAPLACE, Density
from bounds.grades import Verdict
from verify.cross_checks.intervals import Rate, critical_range, in_batches
from verify.exact.estimates import Estimate
from verify.law import Array, Law
from verify.procedures import TESTS
from verify.procedures.base import Procedure
from verify.simulation.monte_carlo import generator

ALPHA = Fraction(1, 20)
"""The paper does not state its level. This one reproduces its table."""


@dataclass(frozen=True)
class Experiment:
    """One table or figure of the paper."""

    source: str
    n: int
    density: Density
    weights: tuple[float, ...]
    tests: tuple[str, ...] = ("spacing", "hc", "ks", "variance")
    known_mean: bool = False

    def procedure(self, test: str) -> Procedure:
        return TESTS[test](self.n, self.density, self.known_mean)

    def exact_power(self, test: str, eps: float, tau: float, alpha: Fraction = ALPHA) -> Estimate:
        return self.procedure(test).exact(alpha).power(Law(self.density, eps, tau))


WEIGHTS = (0.05, 0.15, 0.25, 0.35, 0.45)
TABLE = Experiment("Table 1", 1000, GAUSSIAN, (0.001,), ("spacing", "variance"))
FIGURES = (
    Experiment("Figure 1", 100, GAUSSIAN, WEIGHTS, known_mean=True),
    Experiment("Figure 2", 100, GAUSSIAN, WEIGHTS),
    Experiment("Figure 3", 100, LAPLACE, WEIGHTS),
)


@dataclass(frozen=True)
class PaperRow:
    """The power of one `test` at `eps` and `tau`, in the table or figure `source`.

    It was `simulated` within [`low`, `high`], and is `exact` within `error` where that exists.
    The paper `printed` a value, which its own simulation could have put `tolerance` from the
    truth. The `verdict` is whether these agree, and None where there is nothing to compare.
    """

    source: str
    test: str
    eps: float
    tau: float
    simulated: float
    low: float
    high: float
    replicates: int
    exact: float | None
    error: float | None
    printed: float | None = None
    tolerance: float | None = None
    verdict: Verdict | None = None


def _draw(
    experiment: Experiment, tests: list[str], law: Law, seed: tuple[int, ...], count: int
) -> list[Array]:
    """Each test's statistics, on the same samples, with a row for each of its ranks."""
    rng, procedures = generator(*seed), [experiment.procedure(test) for test in tests]

    def draw(size: int) -> Array:
        samples = law.sample(rng, (size, experiment.n))
        return np.vstack([procedure.statistics(samples) for procedure in procedures])

    rows = np.cumsum([len(procedure.ranks) or 1 for procedure in procedures])
    return np.split(in_batches(draw, count, experiment.n), rows[:-1])


def calibrate_rivals(
    experiment: Experiment, seed: tuple[int, ...], count: int, risk: float
) -> dict[str, Array]:
    """A `critical_range` for each test that has no exact critical value."""
    tests = [test for test in experiment.tests if not experiment.procedure(test).has_exact_law]
    null = _draw(experiment, tests, Law(experiment.density), seed, count) if tests else []
    return {
        test: critical_range(values[0], float(ALPHA), risk)
        for test, values in zip(tests, null, strict=True)
    }


def measure(
    experiment: Experiment,
    eps: float,
    tau: float,
    critical: dict[str, Array],
    seed: tuple[int, ...],
    count: int,
    risk: float,
) -> list[PaperRow]:
    """A row for each test, on `count` samples that the calibration has not seen."""
    tests, rows = list(experiment.tests), []
    drawn = _draw(experiment, tests, Law(experiment.density, eps, tau), seed, count)
    for test, values in zip(tests, drawn, strict=True):
        if test in critical:
            rate = Rate.beyond(values[0], critical[test], risk)
            exact, error = (float(ALPHA), 0.0) if tau == 0 else (None, None)
        else:
            q = experiment.procedure(test).exact(ALPHA).q
            rate = Rate.of(int((values > q[:, None]).any(axis=0).sum()), count, risk)
            found = experiment.exact_power(test, eps, tau)
            exact, error = found.value, found.error
        verdict = None
        if exact is not None:
            verdict = Verdict.HOLDS if rate.admits(exact, error or 0.0) else Verdict.FAILS
        row = PaperRow(
            source=experiment.source,
            test=test,
            eps=eps,
            tau=tau,
            simulated=rate.value,
            low=rate.low,
            high=rate.high,
            replicates=count,
            exact=exact,
            error=error,
            verdict=verdict,
        )
        rows.append(row)
    return rows


def mean_test_power(n: int, eps: float, tau: float) -> float:
    """Of the one-sided Gaussian test on the sample mean, which section 5.1 mentions in passing."""
    second = np.arange(n + 1)
    weights = special.binom(n, second) * eps**second * (1 - eps) ** (n - second)
    return float(weights @ special.ndtr(special.ndtri(float(ALPHA)) + second * tau / math.sqrt(n)))
