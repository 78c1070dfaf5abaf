"""For each guarantee, the scenario on its edge: where its condition only just holds.

Each shift is a decimal of four digits at which the calculator's own condition holds, while it fails
at the next one. A shift that the user gave is kept, if the condition holds there.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from bounds.arithmetic import Number
from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import least_observations
from bounds.formulas import definitions
from bounds.inputs import Mixture
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_SHIFT
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2
from bounds.theorems.dense_class import DenseClass
from bounds.theorems.hypotheses import AT_LEAST_THREE, Condition
from bounds.theorems.theorem_6_1 import GuaranteeScore
from verify.cross_checks.guarantees.scenarios import NoCheck, Scenario
from verify.planning.decimals import find_bracket
from verify.planning.detection import detect
from verify.planning.findings import ClassAnswer
from verify.planning.scores import ExactScore
from verify.procedures.base import Procedure
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance
from verify.worst_case import worst_member

VACUOUS = "vacuous at this n and ε"
SILENT = "silent at this τ"
_FAR = Fraction(1000)
_SCANNED = np.geomspace(1e-4, 1e3, 400)


def _last_inside(
    case: Scenario, inside: Callable[[Fraction], float], guess: Fraction, *, above: bool = True
) -> Scenario:
    """`inside` is positive at the shifts where a guarantee speaks: `above` its edge, or below."""
    if case.tau:
        if inside(case.tau) <= 0:
            raise NoCheck(SILENT)
        return case
    found = find_bracket(inside if above else lambda tau: -inside(tau), guess, Fraction(MAX_SHIFT))
    if found.fails and found.works:
        return case.at(found.works if above else found.fails)
    # A condition that never changes may hold everywhere, as a badly wrong one would.
    boldest = Fraction(1, MAX_SHIFT) if above else _FAR
    if inside(boldest) <= 0:
        raise NoCheck(VACUOUS)
    return case.at(boldest)


def _class_of(case: Scenario, tau: Fraction, M: Fraction | None = None) -> DenseClass:
    """The least class that holds the mixture, on which the guarantees are at their boldest."""
    return DenseClass(case.eps * (1 - case.eps) * tau**2, M or tau, case.rates)


def _dense_shift(
    case: Scenario, required: Callable[..., Number], *conditions: Callable[[DenseClass], Condition]
) -> Scenario:
    """The d `required` grows with M = τ, so the shifts that work may form a window: scan for it."""
    if not AT_LEAST_THREE.verdict(case.n):
        raise NoCheck("needs n ≥ 3")
    numbers = (float(case.n), float(case.rates.alpha), float(case.rates.beta), _SCANNED)
    with np.errstate(all="ignore"):
        needed = required(FLOATS, *numbers)
    works = _SCANNED[definitions.separation(FLOATS, float(case.eps), _SCANNED) > needed]
    if not works.size and not case.tau:
        raise NoCheck(VACUOUS)

    def inside(tau: Fraction) -> float:
        return min(condition(_class_of(case, tau)).score(case.n) for condition in conditions)

    return _last_inside(case, inside, case.tau or Fraction(works[min(2, works.size // 2)]))


def null(case: Scenario) -> Scenario:
    """For a guarantee about the null, which has no edge and ignores a shift that was given."""
    return case.at(Fraction(0))


def shift_with_power(case: Scenario, test: type[Procedure], guess: Fraction) -> Fraction:
    """The shift at which the test's exact power reaches 1 - β."""
    excess = ExactScore(case.rates).excess
    found = find_bracket(lambda tau: excess(case.at(tau).exact_power(test).value), guess, _FAR)
    if found.works is None:
        raise NoCheck(f"no shift up to {_FAR} gives this power")
    if found.fails is None:
        raise NoCheck("every shift tried gives this power")
    return found.works


def for_exact_power(case: Scenario) -> Scenario:
    return case.at(case.tau or shift_with_power(case, Spacing, Fraction(1)))


def for_theorem_6_1(case: Scenario) -> Scenario:
    """As printed, at level α_n, where its set is larger than at α/K."""
    test = Spacing(case.n, case.density).exact(case.rates.alpha)
    alpha_n = Fraction(test.alpha_n * (1 - test.level_error))
    score = GuaranteeScore(replace(case.rates, alpha=alpha_n * len(test.q)))
    return _last_inside(case, lambda tau: score(case.at(tau).mixture, case.n), Fraction(1))


def for_theorem_3_2(case: Scenario) -> Scenario:
    """With the threshold of its best rank."""
    conditions = (theorem_3_2.enough_for_spacings, theorem_3_2.enough_in_the_tail)
    return _dense_shift(case, definitions.spacing_separation_required, *conditions)


def for_constant(case: Scenario) -> Scenario:
    """Theorem 3.2 in the form (3.3), with C(α,β,M)."""
    conditions = (theorem_3_2.enough_as_stated, theorem_3_2.enough_in_the_tail)
    return _dense_shift(case, definitions.stated_separation_required, *conditions)


def for_proposition_3_1(case: Scenario) -> Scenario:
    moment = case.density.fourth_moment(FLOATS)
    if moment is None:
        raise NoCheck("needs a finite fourth moment")
    return _dense_shift(
        case,
        lambda *inputs: definitions.variance_separation_required(*inputs, moment),  # type: ignore[call-arg]
        lambda dense: proposition_3_1.enough_for_variance(dense, case.density),
    )


def for_theorem_3_1(case: Scenario) -> Scenario:
    """The mixture that its proof hides has both means within M/2 of the null's."""
    reach = 2 * max(case.eps, 1 - case.eps)

    def inside(tau: Fraction) -> float:
        return theorem_3_1.below_lower_bound(_class_of(case, tau, reach * tau)).score(case.n)

    return _last_inside(case, inside, Fraction(1, 2), above=False)


def _detected(case: Scenario, answer: str, **alternative: Any) -> Any:
    """At the σ that undoes the density's own scale, so that the answer is in the case's units."""
    unit: dict[str, Any] = {"density": case.density, "sigma": 1 / case.density.scale}
    return detect(n=case.n, only=answer, **unit, **vars(case.rates), **alternative)


def for_floor(case: Scenario) -> Scenario:
    """The shift that `detect` gives as impossible."""
    found = None if case.tau else _detected(case, "impossible", eps=case.eps).impossible_below
    if found and found.tau:
        return case.at(Fraction(repr(found.tau)))
    edge = case.at(case.tau or _FAR)
    if case.n >= least_observations(edge.mixture, case.rates):
        raise NoCheck(SILENT if case.tau else "no shift is enough for any test")
    return edge


def _class_answer(case: Scenario, answer: str) -> ClassAnswer:
    found = getattr(_detected(case, answer, M=case.M), answer)
    if found.rho is None:
        raise NoCheck(found.reason)
    return found


def for_class(case: Scenario, answer: str = "exact") -> Scenario:
    """The ρ that this answer of `detect` gives, and the member that it names."""
    found = _class_answer(case, answer)
    eps, tau = (Fraction(repr(value)) for value in (found.eps, found.tau))
    return replace(case, eps=eps, tau=tau, rho=found.rho)


def for_class_certificate(case: Scenario) -> Scenario:
    """The certified ρ, and the variance test's worst member there."""
    rho = _class_answer(case, "proved").rho
    mixtures = MixtureClass(min(Fraction(repr(rho)), case.M**2 / 4), case.M, case.density)

    def power(n: int, member: Mixture) -> tuple[float, float]:
        found = replace(case, eps=member.eps, tau=member.tau).exact_power(Variance)
        return found.value, found.error

    worst = worst_member(case.n, mixtures, power).member
    return replace(case, eps=worst.eps, tau=worst.tau, rho=rho)
