"""Each guarantee as a bound on one probability, with what that probability turns out to be."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import find_floor
from bounds.formulas import definitions
from bounds.grades import Verdict
from bounds.numerals import write_exactly
from verify.cross_checks.guarantees import edges
from verify.cross_checks.guarantees.scenarios import NoCheck, Scenario, Span
from verify.cross_checks.guarantees.simulator import Simulator
from verify.cross_checks.intervals import Rate
from verify.exact.estimates import Estimate
from verify.law import Law
from verify.procedures.base import Procedure
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance


@dataclass(frozen=True)
class GuaranteeRow:
    """One check of a `guarantee`'s claim that a probability of rejecting is `relation` `bound`.

    The scenario is `n`, `eps`, `tau`, `alpha`, `beta` and `density`, at σ = 1, with the rank `k`
    and the null's centre `location`. An input that plays no part is None. A row about a class has
    its `rho` and `M`, and the ε and τ of its worst member.

    The probability was `simulated` within [`low`, `high`], and is `exact` within `error` where that
    exists. `slack` is its distance from an inequality's bound, positive on the claimed side.
    `ratio` is the same in other units: τ over the shift that really gives power 1 - β, or t over q.
    A `problem` says why the `verdict` is fails.
    """

    guarantee: str
    verdict: Verdict
    n: int
    eps: str | None
    tau: str | None
    alpha: str
    beta: str | None
    density: str
    k: int | None
    location: float | None
    relation: str
    bound: float
    simulated: float
    low: float
    high: float
    replicates: int
    exact: float | None
    error: float | None
    slack: float | None
    ratio: float | None
    problem: str | None
    rho: float | None = None
    M: str | None = None


def _problem(relation: str, bound: float, rate: Rate, found: Estimate | None) -> str | None:
    """The exact error also covers that of the critical values which the simulation used."""
    error, ranges = found.error if found else 0.0, {"simulated": (rate.low, rate.high)}
    if found:
        ranges["exact"] = (found.value, found.value)
    for grade, (low, high) in ranges.items():
        if relation != "≥" and low - error > bound:
            return f"the {grade} probability is above the bound"
        if relation != "≤" and high + error < bound:
            return f"the {grade} probability is below the bound"
    if found and not rate.admits(found.value, error):
        return "the exact and simulated probabilities disagree"
    return None


def _row(
    case: Scenario,
    relation: str,
    bound: float,
    rate: Rate,
    found: Estimate | None,
    *,
    k: int | None = None,
    location: float | None = None,
    ratio: float | None = None,
) -> GuaranteeRow:
    """The claim beside the `rate` simulated and the exact value `found`, in the user's units."""
    problem, scale = _problem(relation, bound, rate, found), case.density.scale
    best = found.value if found else rate.simulated
    return GuaranteeRow(
        guarantee=case.guarantee,
        verdict=Verdict.FAILS if problem else Verdict.HOLDS,
        n=case.n,
        eps=write_exactly(case.eps) if case.tau else None,
        tau=write_exactly(case.tau * scale) if case.tau else None,
        alpha=write_exactly(case.rates.alpha),
        beta=write_exactly(case.rates.beta) if case.tau else None,
        density=case.density.name,
        relation=relation,
        bound=bound,
        **vars(rate),
        k=k,
        location=location and location * float(scale),
        ratio=ratio,
        exact=found.value if found else None,
        error=found.error if found else None,
        slack={"≥": best - bound, "≤": bound - best, "=": None}[relation],
        problem=problem,
        rho=case.rho and case.rho * float(scale) ** 2,
        M=write_exactly(case.M * scale) if case.rho else None,
    )


def level(case: Scenario, simulator: Simulator) -> GuaranteeRow:
    """Ψα rejects with probability α under the null, wherever that is centred."""
    procedure, null, rng = Spacing(case.n, case.density), Law(case.density), simulator.rng
    test = procedure.exact(case.rates.alpha)
    if simulator.whole_samples(case.n):
        location = float(f"{rng.choice([-1, 1]) * 10 ** rng.uniform(-1, 6):.3g}")
        spacings = simulator.statistics(procedure, null, location)
        rate = Rate.exceeding(spacings, test.q, simulator.risk)
    else:  # A mixture with all its weight on the second component is the null, moved.
        location = float(f"{10 ** rng.uniform(-1, 2):.3g}")
        rate = simulator.order_statistics(procedure, Law(case.density, 1.0, location), test.q)
    return _row(case, "=", float(case.rates.alpha), rate, test.power(null), location=location)


def order_statistic_tail(case: Scenario, simulator: Simulator) -> GuaranteeRow:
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
    return _row(case, "≤", alpha, rate, found, k=k)


def quantile_bound(case: Scenario, simulator: Simulator) -> GuaranteeRow:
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
    return _row(case, "≤", alpha, rate, found, ratio=float(t[0] / test.q[0]), k=single.k)


def _spacing_rate(case: Scenario, simulator: Simulator) -> Rate:
    test = Spacing(case.n, case.density)
    return simulator.order_statistics(test, Law.of(case.mixture), test.exact(case.rates.alpha).q)


def exact_power(case: Scenario, simulator: Simulator) -> GuaranteeRow:
    """The two engines agree where power is 1 - β. The theorems' powers, near 1, cannot show it."""
    found = case.exact_power(Spacing)
    return _row(case, "=", found.value, _spacing_rate(case, simulator), found)


def _ratio(case: Scenario, test: type[Procedure]) -> float | None:
    """Of τ to the shift that really gives the power. The row of a class has none."""
    if case.rho:
        return None
    try:
        return float(case.tau / edges.shift_with_power(case, test, case.tau / 2))
    except NoCheck:
        return None


def spacing_power(case: Scenario, simulator: Simulator) -> GuaranteeRow:
    """The spacing test has power 1 - β."""
    found, ratio = case.exact_power(Spacing), _ratio(case, Spacing)
    rate = _spacing_rate(case, simulator)
    return _row(case, "≥", float(case.rates.power), rate, found, ratio=ratio)


def variance_power(case: Scenario, simulator: Simulator) -> GuaranteeRow:
    """The variance test has power 1 - β."""
    rate = simulator.variance(case.n, Law.of(case.mixture), float(case.rates.alpha))
    found = ratio = None
    if Variance(case.n, case.density).has_exact_law:
        found, ratio = case.exact_power(Variance), _ratio(case, Variance)
    return _row(case, "≥", float(case.rates.power), rate, found, ratio=ratio)


def _best_test(case: Scenario, simulator: Simulator, location: Fraction) -> GuaranteeRow:
    """A test of the whole null is also one of the null at `location`, so this one beats it."""
    law = Law.of(case.mixture, one_sided=True)  # the location is that of the mixture as given
    rate = simulator.likelihood_ratio(case.n, law, float(location), float(case.rates.alpha))
    return _row(case, "≤", float(case.rates.power), rate, None, location=float(location))


def lower_bound(case: Scenario, simulator: Simulator) -> GuaranteeRow:
    """Theorem 3.1: no test has the power against the mixture that its proof picks."""
    return _best_test(case, simulator, case.eps * case.tau)


def floor(case: Scenario, simulator: Simulator) -> GuaranteeRow:
    """No test has the power below the floor, not even against the one null that it rests on."""
    return _best_test(case, simulator, find_floor(case.mixture, case.rates).location)


FLOOR = "impossible rung"
"""The name of the floor's rows in JSON and CSV."""

Edge = Callable[[Scenario], Scenario]
Check = Callable[[Scenario, Simulator], GuaranteeRow]

GUARANTEES: dict[str, tuple[Span, Edge, Check]] = {
    "level": (Span(2, 10**6), edges.null, level),
    "exact power": (Span(10), edges.for_exact_power, exact_power),
    "Lemma A.1": (Span(20), edges.null, order_statistic_tail),
    "q ≤ t": (Span(20), edges.null, quantile_bound),
    "Theorem 6.1": (Span(100), edges.for_theorem_6_1, spacing_power),
    "Theorem 3.2": (Span(10**5, sparsest=0.3, gaussian=True), edges.for_theorem_3_2, spacing_power),
    "Theorem 3.2, C": (Span(10**8, sparsest=0.1, gaussian=True), edges.for_constant, spacing_power),
    "Proposition 3.1": (Span(100, 10**4, sparsest=0.3), edges.for_proposition_3_1, variance_power),
    "Theorem 3.1": (Span(5, 10**5, gaussian=True), edges.for_theorem_3_1, lower_bound),
    FLOOR: (Span(5, 10**5), edges.for_floor, floor),
    "class, spacing": (Span(20, sparsest=0.6, of_a_class=True), edges.for_class, spacing_power),
    "class, certified": (
        Span(20, sparsest=0.6, gaussian=True, of_a_class=True),
        edges.for_class_certificate,
        variance_power,
    ),
    "class, floor": (
        Span(5, 10**5, of_a_class=True),
        partial(edges.for_class, answer="floor"),
        floor,
    ),
}
"""Where each is drawn, how that scenario is moved to its edge, and what is checked there."""
