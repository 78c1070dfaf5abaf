"""Where the three results about a class lose their sharpness.

As for Theorem 6.1, each bound of a proof is replaced in turn by the exact quantity, and the sample
size is found again. Everything is in units of sigma.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from bounds.arithmetic.balls import BALLS, precision
from bounds.arithmetic.floats import FLOATS
from bounds.densities import GAUSSIAN
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N, MAX_N_EXACT
from bounds.search import first_true
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2
from bounds.theorems.dense_class import DenseClass
from bounds.theorems.findings import Size
from bounds.theorems.hypotheses import solve_rising
from bounds.theorems.theorem_6_1 import GuaranteeScore, guaranteed_size
from verify.walkthrough.sharpness import BEYOND_REACH, Row, real
from verify.worst_case import exchange_size

_LOG_LOG_FALLS = 16
"""From this n on, log(log n)/n falls. Theorem 3.2's condition on n rules out all before it."""


def _first(works: Callable[[int], bool], least: int = 2) -> Size:
    """For a condition in floats that holds from some n on."""
    n = first_true(works, least, MAX_N_EXACT, 1024)
    return Size(Grade.EXACT, n) if n else BEYOND_REACH


def _lower_bound(mixtures: MixtureClass, rates: Rates) -> list[Row]:
    rho, hard = float(mixtures.rho), mixtures.member(0)
    needed = math.log1p(-(float(1 - rates.alpha - rates.beta) ** 2) / 2)

    def as_proved() -> Size:
        n = theorem_3_1.first_not_ruled_out(DenseClass.of(mixtures, rates))
        return Size(Grade.CERTIFIED, n=n or MAX_N)

    def by_affinity(deficit: float) -> Size:
        """From 1 - A: the first n at which A^n no longer exceeds c(α,β)."""
        return _first(lambda n: deficit >= 1 or n * math.log1p(-deficit) <= needed)

    # With equal weights χ² is cosh(ρ) - 1. From ρ = 2 on, half of it exceeds 1 and says nothing.
    half_chi_square = math.sinh(min(rho, 2) / 2) ** 2
    return [
        ("nothing", "Theorem 3.1 as proved", as_proved),
        ("the bound C(M)²d²", "χ² itself", partial(by_affinity, half_chi_square)),
        ("the bound 1 - χ²/2", "the affinity itself", lambda: by_affinity(affinity_deficit(rho))),
        ("Le Cam's bound", "Neyman and Pearson's", real("floor", hard, rates)),
        ("equal weights", "the hardest mixture", real("floor", mixtures, rates)),
        ("a lower bound", "the variance test's need", real("variance", mixtures, rates)),
    ]


def affinity_deficit(rho: float) -> float:
    """1 - A for the mixture with equal weights and means ±√ρ, as half the mean of (√(1 + Y) - 1)².

    The integrand is analytic and falls like a Gaussian, so the trapezoidal rule is all but exact.
    """
    root = math.sqrt(min(rho, 400))  # beyond this A is below 1e-20
    x, step = np.linspace(-12 - root, 12 + root, 2001, retstep=True)
    log_ratio = np.logaddexp(0, math.log(2) + 2 * np.log(np.abs(np.sinh(root * x / 2)) + 1e-300))
    excess = np.expm1((log_ratio - root**2 / 2) / 2)
    return float(np.sum(excess**2 * GAUSSIAN.pdf(FLOATS, x)) * step / 2)


def _spacing_test(mixtures: MixtureClass, rates: Rates) -> list[Row]:
    dense = DenseClass.of(mixtures, rates)

    def as_stated() -> Size:
        tail, stated = theorem_3_2.enough_in_the_tail(dense), theorem_3_2.enough_as_stated(dense)
        return solve_rising(tail.score, lambda n: stated.score(max(n, _LOG_LOG_FALLS)))

    def by_theorem_6_1() -> Size:
        score = GuaranteeScore(rates)

        def merit(n: int, member: Mixture) -> tuple[float, float]:
            """It serves as a power with no error, which is 1/2 where the theorem just applies."""
            return float(special.expit(score(member, n))), 0.0

        guess = theorem_3_2.sizes(dense).n or MAX_N_EXACT
        solve = partial(guaranteed_size, rates=rates)
        found = exchange_size(mixtures, 0.5, merit, solve, guess=guess)
        return Size(Grade.EXACT, found.n) if found and found.n <= MAX_N_EXACT else BEYOND_REACH

    return [
        ("nothing", "Theorem 3.2 as stated", as_stated),
        ("the constant C", "D at the best rank", partial(theorem_3_2.sizes, dense)),
        ("Taylor's formula", "the masses of Theorem 6.1", by_theorem_6_1),
        ("Theorem 6.1's bounds", "the spacing test itself", real("exact", mixtures, rates)),
    ]


def _variance_test(mixtures: MixtureClass, rates: Rates) -> list[Row]:
    dense, density = DenseClass.of(mixtures, rates), mixtures.density
    alpha, beta, d, M = map(float, (rates.alpha, rates.beta, mixtures.rho, mixtures.M))
    with precision(64):
        variance, moment = density.variance(BALLS), density.fourth_moment(BALLS)
    assert variance is not None and moment is not None  # the proof refuses any other density
    v, m4 = float(variance), float(moment)

    def noise(n: int, second: float, fourth: float) -> float:
        return math.sqrt((fourth - second**2 * (n - 3) / (n - 1)) / n)

    def by_chebyshev(margin: Callable[[int], float]) -> Size:
        # The class's worst member has the largest fourth moment, and so the shift M.
        fourth = m4 + 6 * d * v + d * (M**2 - 3 * d)
        return _first(lambda n: d - margin(n) >= noise(n, v + d, fourth) / math.sqrt(beta), 3)

    def by_critical_value() -> Size:
        if density != GAUSSIAN:
            return Size(Grade.EXACT, reason="the law of S² is known for the Gaussian only")
        return by_chebyshev(lambda n: special.chdtri(n - 1, alpha) / (n - 1) - 1)

    exact_variances = partial(by_chebyshev, lambda n: noise(n, v, m4) / math.sqrt(alpha))
    return [
        ("nothing", "Proposition 3.1 as proved", partial(proposition_3_1.sizes, dense, density)),
        ("the bounds B/n and B₁/n", "the variances of S²", exact_variances),
        ("Chebyshev under the null", "the critical value", by_critical_value),
        ("Chebyshev under the mixture", "the test itself", real("variance", mixtures, rates)),
    ]


TABLES = {"3.1": _lower_bound, "3.2": _spacing_test, "P3.1": _variance_test}
"""Each runs from the paper's constant to the class's real sample size."""
