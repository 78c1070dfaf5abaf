"""Each guarantee as a bound on one probability, with what that probability turns out to be."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction

import numpy as np

from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import find_floor
from bounds.formulas import definitions
from bounds.inputs import Mixture
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N_EXACT
from verify.cross_checks.guarantees import least_shifts
from verify.cross_checks.guarantees.monte_carlo import Simulator
from verify.cross_checks.guarantees.scenarios import NoCheck, Scenario, Span
from verify.cross_checks.intervals import Rate
from verify.exact.estimates import Estimate
from verify.exact.spacing import Calibrated
from verify.law import Law
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance
from verify.worst_case import worst_member


@dataclass(frozen=True)
class Outcome:
    """The claim "probability `relation` `bound`", with the `rate` simulated and the exact value
    `found`. `GuaranteeRow` explains the other fields."""

    relation: str
    bound: float
    rate: Rate
    _: KW_ONLY
    found: Estimate | None = None
    ratio: float | None = None
    tau: Fraction | None = None
    k: int | None = None
    location: float | None = None
    eps: Fraction | None = None
    rho: float | None = None


def _spacing_test(case: Scenario) -> tuple[Spacing, Calibrated]:
    procedure = Spacing(case.n, case.density)
    return procedure, procedure.exact(case.rates.alpha)


def level(case: Scenario, simulator: Simulator) -> Outcome:
    """Ψα rejects with probability α under the null, wherever that is centred."""
    procedure, test = _spacing_test(case)
    if simulator.whole_samples(case.n):
        location = float(
            f"{simulator.rng.choice([-1, 1]) * 10 ** simulator.rng.uniform(-1, 6):.3g}"
        )
        rate = simulator.sorted_samples(procedure, location, test.q)
    else:  # A mixture with all its weight on the second component is the null, moved.
        location = float(f"{10 ** simulator.rng.uniform(-1, 2):.3g}")
        rate = simulator.order_statistics(procedure, Law(case.density, 1.0, location), test.q)
    found = test.power(Law(case.density))
    return Outcome("=", float(case.rates.alpha), rate, found=found, location=location)


def exact_power(case: Scenario, simulator: Simulator) -> Outcome:
    """The two engines agree where power is 1 - β. The theorems' powers, near 1, cannot show it."""
    tau = case.tau or least_shifts.for_power(case, _spacing_power(case), Fraction(1))
    outcome = _spacing_outcome(case, simulator, tau)
    assert outcome.found
    return replace(outcome, relation="=", bound=outcome.found.value)


def order_statistic_tail(case: Scenario, simulator: Simulator) -> Outcome:
    """Lemma A.1: X_(n-k+1) passes c with probability at most α, when c meets its condition."""
    n, alpha = case.n, float(case.rates.alpha)
    least = math.floor(definitions.least_rank(FLOATS, 2 * alpha)) + 1
    if least > n // 2:
        raise NoCheck("vacuous: no rank up to n/2 exceeds 2 log(2/α)")
    k = round(least * (n // 2 / least) ** simulator.rng.random())
    # The lemma has log(2/α) where (6.1) has log(4/α), so c is half of t at level 2α.
    c = definitions.spacing_threshold(FLOATS, float(n), np.array([k]), 2 * alpha, case.density) / 2
    procedure, null = Spacing(n, case.density, known_mean=True, k=k), Law(case.density)
    found = procedure.refinement(alpha).rejection(null, c)
    rate = simulator.order_statistics(procedure, null, c)
    return Outcome("≤", alpha, rate, found=found, k=k)


def quantile_bound(case: Scenario, simulator: Simulator) -> Outcome:
    """q ≤ t: a null spacing passes t with probability at most α. The worst rank is simulated."""
    procedure, alpha = Spacing(case.n, case.density), float(case.rates.alpha)
    t, null = procedure.thresholds(alpha), Law(case.density)
    if np.isinf(t).all():
        raise NoCheck("vacuous: t is infinite at every rank")
    tails = procedure.refinement(alpha).rejection(null, t).by_rank
    worst = int(np.where(np.isinf(t), -1, tails).argmax())
    single, t = replace(procedure, k=procedure.ranks[worst]), t[worst : worst + 1]
    test = single.exact(case.rates.alpha)
    found, rate = test.engines.rejection(null, t), simulator.order_statistics(single, null, t)
    return Outcome("≤", alpha, rate, found=found, ratio=float(t[0] / test.q[0]), k=single.k)


def _spacing_power(case: Scenario) -> Callable[[Fraction], float]:
    test = _spacing_test(case)[1]
    return lambda tau: test.power(Law.of(case.mixture(tau))).value


def _spacing_outcome(case: Scenario, simulator: Simulator, tau: Fraction) -> Outcome:
    (procedure, test), law = _spacing_test(case), Law.of(case.mixture(tau))
    found, rate = test.power(law), simulator.order_statistics(procedure, law, test.q)
    return Outcome("≥", float(case.rates.power), rate, found=found, tau=tau)


def _ratio(case: Scenario, power: Callable[[Fraction], float], tau: Fraction) -> float | None:
    with suppress(NoCheck):
        return float(tau / least_shifts.for_power(case, power, tau / 2))
    return None


def _spacing_guarantee(least_shift: Callable[[Scenario], Fraction]) -> "Check":
    def check(case: Scenario, simulator: Simulator) -> Outcome:
        tau = least_shift(case)
        ratio = _ratio(case, _spacing_power(case), tau)
        return replace(_spacing_outcome(case, simulator, tau), ratio=ratio)

    return check


def _for_theorem_6_1(case: Scenario) -> Fraction:
    test = _spacing_test(case)[1]
    return least_shifts.for_theorem_6_1(case, test.alpha_n * (1 - test.level_error))


def _variance_power(case: Scenario, mixture: Mixture) -> Estimate:
    return Variance(case.n, case.density).exact(case.rates.alpha).power(Law.of(mixture))


def _variance_outcome(case: Scenario, simulator: Simulator, tau: Fraction) -> Outcome:
    mixture, is_exact = case.mixture(tau), Variance(case.n, case.density).has_exact_law
    rate = simulator.variance(case.n, Law.of(mixture), float(case.rates.alpha))
    found = _variance_power(case, mixture) if is_exact else None
    return Outcome("≥", float(case.rates.power), rate, found=found, tau=tau)


def variance_guarantee(case: Scenario, simulator: Simulator) -> Outcome:
    """Proposition 3.1: the variance test has power 1 - β."""
    tau = least_shifts.for_proposition_3_1(case)
    outcome = _variance_outcome(case, simulator, tau)
    if not outcome.found:
        return outcome
    ratio = _ratio(case, lambda shift: _variance_power(case, case.mixture(shift)).value, tau)
    return replace(outcome, ratio=ratio)


def _best_test(case: Scenario, simulator: Simulator, tau: Fraction, location: Fraction) -> Outcome:
    """A test of the whole null is also one of the null at `location`, so this one beats it."""
    # `Law.of` would mirror a weight above 1/2, and the location is that of the mixture as given.
    law, alpha = Law(case.density, float(case.eps), float(tau)), float(case.rates.alpha)
    rate = simulator.likelihood_ratio(case.n, law, float(location), alpha)
    return Outcome("≤", float(case.rates.power), rate, tau=tau, location=float(location))


def lower_bound(case: Scenario, simulator: Simulator) -> Outcome:
    """Theorem 3.1: no test has the power against the mixture that its proof picks."""
    tau = least_shifts.for_theorem_3_1(case)
    return _best_test(case, simulator, tau, case.eps * tau)


def _floor_outcome(case: Scenario, simulator: Simulator, tau: Fraction) -> Outcome:
    return _best_test(case, simulator, tau, find_floor(case.mixture(tau), case.rates).location)


def floor(case: Scenario, simulator: Simulator) -> Outcome:
    """No test has the power below the floor, not even against the one null that it rests on."""
    return _floor_outcome(case, simulator, least_shifts.for_floor(case))


def _at_named_member(answer: str, outcome: Callable[..., Outcome]) -> "Check":
    """The `outcome` against the member that this answer of `detect` names."""

    def check(case: Scenario, simulator: Simulator) -> Outcome:
        found = least_shifts.for_class(case, answer)
        eps, tau = (Fraction(repr(value)) for value in (found.eps, found.tau))
        return replace(outcome(replace(case, eps=eps), simulator, tau), eps=eps, rho=found.rho)

    return check


def class_certificate(case: Scenario, simulator: Simulator) -> Outcome:
    """At the certified ρ, the variance test has power 1 - β against its worst member."""
    least_shifts.gaussian_only(case)
    rho = least_shifts.for_class(case, "proved").rho
    mixtures = MixtureClass(min(Fraction(repr(rho)), case.M**2 / 4), case.M, case.density)

    def power(n: int, member: Mixture) -> tuple[float, float]:
        found = _variance_power(case, member)
        return found.value, found.error

    worst = worst_member(case.n, mixtures, power)
    outcome = _variance_outcome(replace(case, eps=worst.member.eps), simulator, worst.member.tau)
    return replace(outcome, eps=worst.member.eps, rho=rho)


Check = Callable[[Scenario, Simulator], Outcome]

FLOOR = "impossible rung"
"""The name of the floor's rows in JSON and CSV."""

GUARANTEES: dict[str, tuple[Check, Span]] = {
    "level": (level, Span(2, 10**6)),
    "exact power": (exact_power, Span(10, MAX_N_EXACT)),
    "Lemma A.1": (order_statistic_tail, Span(20, MAX_N_EXACT)),
    "q ≤ t": (quantile_bound, Span(20, MAX_N_EXACT)),
    "Theorem 6.1": (_spacing_guarantee(_for_theorem_6_1), Span(100, MAX_N_EXACT)),
    "Theorem 3.2": (
        _spacing_guarantee(least_shifts.for_theorem_3_2),
        Span(10**5, MAX_N_EXACT, sparsest=0.3, gaussian=True),
    ),
    "Theorem 3.2, C": (
        _spacing_guarantee(least_shifts.for_theorem_3_2_constant),
        Span(10**8, MAX_N_EXACT, sparsest=0.1, gaussian=True),
    ),
    "Proposition 3.1": (variance_guarantee, Span(100, 10**4, sparsest=0.3)),
    "Theorem 3.1": (lower_bound, Span(5, 10**5, gaussian=True)),
    FLOOR: (floor, Span(5, 10**5)),
    "class, spacing": (
        _at_named_member("exact", _spacing_outcome),
        Span(20, MAX_N_EXACT, sparsest=0.6, of_a_class=True),
    ),
    "class, certified": (
        class_certificate,
        Span(20, MAX_N_EXACT, sparsest=0.6, gaussian=True, of_a_class=True),
    ),
    "class, floor": (_at_named_member("floor", _floor_outcome), Span(5, 10**5, of_a_class=True)),
}
