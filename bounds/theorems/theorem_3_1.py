"""Theorem 3.1: no test has the power against a whole class whose separation is below ρ*."""

from dataclasses import replace

from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.grades import Grade
from bounds.limits import MAX_N
from bounds.numerals import write_exactly
from bounds.theorems.dense_class import GAUSSIAN_ONLY, DenseCheck, DenseClass, not_for_this_density
from bounds.theorems.findings import Finding, judge
from bounds.theorems.hypotheses import Condition, require_agreement, solve_rising


def below_lower_bound(dense: DenseClass) -> Condition:
    """The separation is below ρ*."""
    return Condition(dense.d, dense.side(definitions.rho_star), strict=True)


def first_not_ruled_out(dense: DenseClass) -> int | None:
    """The least n at which Theorem 3.1 no longer applies; None if past the limit.

    ρ* falls as n grows, so it applies at every smaller n.
    """
    condition = below_lower_bound(dense)
    return solve_rising(lambda n: -condition.score(n)).n


def check(case: DenseCheck) -> Finding:
    title = "Theorem 3.1"
    if case.mixture.density != GAUSSIAN:
        return not_for_this_density(title, GAUSSIAN_ONLY)
    main = case.on_separation("ρ*", below_lower_bound(case.dense), mirrored=False)
    last = (first_not_ruled_out(case.dense) or MAX_N + 1) - 1
    require_agreement(main, case.n, inside=case.n <= last, outside=case.n > last)
    main = replace(main, holds_up_to=last if last >= 2 else None)
    conclusion = "Silent: it rules out no test on this class (it is not about one mixture)."
    if main.verdict:
        conclusion = (
            f"Applies to a class, not your one mixture: no test has power "
            f"{write_exactly(case.rates.power)} against every mixture with τ ≤ M and at least "
            "this d."
        )
    notes = []
    if below_lower_bound(case.dense.widest).verdict(case.n):
        notes.append("Theorem 3.1's ρ* exceeds M²/4, the largest d, so its bound is M²/4.")
    return judge(title, Grade.CERTIFIED, [case.bounded_shift(), main], conclusion, *notes)
