"""The power of section 5's tests on whole samples, with the exact value wherever there is one."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import special

from bounds.densities import GAUSSIAN, LAPLACE, Density
from bounds.grades import Verdict
from verify.cross_checks.intervals import Rate, critical_range, draw_statistics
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

    @property
    def procedures(self) -> list[Procedure]:
        return [TESTS[test](self.n, self.density, self.known_mean) for test in self.tests]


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
    exact: float | None = None
    error: float | None = None
    printed: float | None = None
    tolerance: float | None = None
    verdict: Verdict | None = None


def calibrate_rivals(
    experiment: Experiment, seed: tuple[int, ...], count: int, risk: float
) -> dict[str, Array]:
    """A `critical_range` for each test that has no exact critical value."""
    tests = [test for test in experiment.procedures if not test.has_exact_law]
    if not tests:
        return {}
    drawn = draw_statistics(tests, Law(experiment.density), generator(*seed), count)
    ranges = (critical_range(values[0], float(ALPHA), risk) for values in drawn)
    return dict(zip((test.name for test in tests), ranges, strict=True))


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
    law, rows = Law(experiment.density, eps, tau), []
    drawn = draw_statistics(experiment.procedures, law, generator(*seed), count)
    for test, values in zip(experiment.procedures, drawn, strict=True):
        if test.name in critical:
            rate = Rate.beyond(values[0], critical[test.name], risk)
            found = Estimate(float(ALPHA), 0.0) if tau == 0 else None
        else:
            rate = Rate.exceeding(values, test.exact(ALPHA).q, risk)
            found = test.exact(ALPHA).power(law)
        row = PaperRow(experiment.source, test.name, eps, tau, **vars(rate))
        if found:
            verdict = Verdict.HOLDS if rate.admits(found.value, found.error) else Verdict.FAILS
            row = replace(row, exact=found.value, error=found.error, verdict=verdict)
        rows.append(row)
    return rows


def mean_test_power(n: int, eps: float, tau: float) -> float:
    """Of the one-sided Gaussian test on the sample mean, which section 5.1 mentions in passing."""
    second = np.arange(n + 1)
    weights = special.binom(n, second) * eps**second * (1 - eps) ** (n - second)
    return float(weights @ special.ndtr(special.ndtri(float(ALPHA)) + second * tau / math.sqrt(n)))
