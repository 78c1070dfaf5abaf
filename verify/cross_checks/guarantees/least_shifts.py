"""For each guarantee, the shift at which its condition only just holds.

Each is a decimal of four digits at which the calculator's own condition holds, while it fails
at the next one. A shift that the user gave is kept, if the condition holds there.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import BALLS, exact
from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.sizes import least_observations
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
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

Inside = Callable[[Fraction], float]
"""Positive at the shifts where a guarantee speaks."""

VACUOUS = "vacuous at this n and ε"
SILENT = "silent at this τ"
_FAR = Fraction(1000)
_SCANNED = np.geomspace(1e-4, 1e3, 400)


def _last_inside(
    case: Scenario, inside: Inside, guess: Fraction, *, above: bool = True
) -> Fraction:
    if case.tau:
        if inside(case.tau) <= 0:
            raise NoCheck(SILENT)
        return case.tau
    found = find_bracket(inside if above else lambda tau: -inside(tau), guess, Fraction(MAX_SHIFT))
    if found.fails and found.works:
        return found.works if above else found.fails
    # A condition that never changes may hold everywhere, as a badly wrong one would.
    boldest = Fraction(1, MAX_SHIFT) if above else _FAR
    if inside(boldest) <= 0:
        raise NoCheck(VACUOUS)
    return boldest


def _class_of(case: Scenario, tau: Fraction, M: Fraction | None = None) -> DenseClass:
    """The least class that holds the mixture, on which the guarantees are at their boldest."""
    return DenseClass(case.eps * (1 - case.eps) * tau**2, M or tau, case.rates)


def gaussian_only(case: Scenario) -> None:
    if case.density != GAUSSIAN:
        raise NoCheck("proved for the Gaussian only")


def _dense_shift(
    case: Scenario, required: Callable[..., Number], *conditions: Callable[[DenseClass], Condition]
) -> Fraction:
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


def for_theorem_6_1(case: Scenario, alpha_n: float) -> Fraction:
    """As printed, at level α_n, where its set is larger than at α/K."""
    count = len(definitions.ranks(case.n))
    score = GuaranteeScore(replace(case.rates, alpha=Fraction(alpha_n) * count))
    return _last_inside(case, lambda tau: score(case.mixture(tau), case.n), Fraction(1))


def for_theorem_3_2(case: Scenario) -> Fraction:
    """With the threshold of its best rank."""
    gaussian_only(case)
    conditions = (theorem_3_2.enough_for_spacings, theorem_3_2.enough_in_the_tail)
    return _dense_shift(case, definitions.spacing_separation_required, *conditions)


def _by_constant(ar: Arithmetic, n: Number, alpha: Number, beta: Number, M: Number) -> Number:
    """The right side of (3.3)."""
    return definitions.spacing_constant(ar, alpha, beta, M) * ar.sqrt(ar.log(ar.log(n)) / n)


def for_theorem_3_2_constant(case: Scenario) -> Fraction:
    """In the form (3.3), with C(α,β,M)."""
    gaussian_only(case)

    def enough(dense: DenseClass) -> Condition:
        return Condition(
            lambda n: _by_constant(BALLS, *exact(n, dense.rates.alpha, dense.rates.beta, dense.M)),
            lambda n: BALLS.exact(dense.separation),
        )

    return _dense_shift(case, _by_constant, enough, theorem_3_2.enough_in_the_tail)


def for_proposition_3_1(case: Scenario) -> Fraction:
    moment = case.density.fourth_moment(FLOATS)
    if moment is None:
        raise NoCheck("needs a finite fourth moment")
    return _dense_shift(
        case,
        lambda *inputs: definitions.variance_separation_required(*inputs, moment),  # type: ignore[call-arg]
        lambda dense: proposition_3_1.enough_for_variance(dense, case.density),
    )


def for_theorem_3_1(case: Scenario) -> Fraction:
    """The mixture that its proof hides has both means within M/2 of the null's."""
    gaussian_only(case)
    reach = 2 * max(case.eps, 1 - case.eps)

    def inside(tau: Fraction) -> float:
        return theorem_3_1.below_lower_bound(_class_of(case, tau, reach * tau)).score(case.n)

    return _last_inside(case, inside, Fraction(1, 2), above=False)


def for_floor(case: Scenario) -> Fraction:
    """The shift that `detect` gives as impossible."""
    if not case.tau:
        n, eps, alpha, beta = case.n, case.eps, case.rates.alpha, case.rates.beta
        found = detect(
            n=n, eps=eps, alpha=alpha, beta=beta, density=case.density, only="impossible"
        )
        if found.impossible_below and found.impossible_below.tau:
            return Fraction(repr(found.impossible_below.tau))
    tau = case.tau or _FAR
    if case.n >= least_observations(case.mixture(tau), case.rates):
        raise NoCheck(SILENT if case.tau else "no shift is enough for any test")
    return tau


def for_class(case: Scenario, answer: str) -> ClassAnswer:
    """One answer of `detect` for the class: a ρ, and the member that decides it."""
    rates = {"alpha": case.rates.alpha, "beta": case.rates.beta}
    found = getattr(detect(n=case.n, M=case.M, density=case.density, only=answer, **rates), answer)
    if found.rho is None:
        raise NoCheck(found.reason)
    return found


def for_power(case: Scenario, power: Callable[[Fraction], float], guess: Fraction) -> Fraction:
    """The shift at which the exact `power` reaches 1 - β."""
    found = find_bracket(lambda tau: ExactScore(case.rates).excess(power(tau)), guess, _FAR)
    if found.works is None:
        raise NoCheck(f"no shift up to {_FAR} gives this power")
    if found.fails is None:
        raise NoCheck("every shift tried gives this power")
    return found.works
