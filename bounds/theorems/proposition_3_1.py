"""Proposition 3.1: the separation from which the variance test has the power."""

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS
from bounds.densities import Density
from bounds.formulas import definitions
from bounds.theorems.dense_class import NEEDS_MOMENT, DenseCheck, DenseClass, not_for_this_density
from bounds.theorems.findings import Finding, Size
from bounds.theorems.hypotheses import AT_LEAST_THREE, Condition, solve_rising, with_range


def enough_for_variance(dense: DenseClass, density: Density) -> Condition:
    """The separation reaches the explicit threshold."""

    def required(n: int) -> Number:
        moment = density.fourth_moment(BALLS)
        size, alpha, beta, M = dense.numbers(n)
        return definitions.variance_separation_required(BALLS, size, alpha, beta, M, moment)

    return Condition(required, dense.d)


def sizes(dense: DenseClass, density: Density) -> Size:
    """The n at which both conditions hold. C/√n falls as n grows."""
    enough = enough_for_variance(dense, density)
    return solve_rising(AT_LEAST_THREE.score, enough.score, rigorous=density.rigorous)


def check(case: DenseCheck) -> Finding:
    title, density = "Proposition 3.1", case.mixture.density
    if density.fourth_moment(BALLS) is None:
        return not_for_this_density(title, NEEDS_MOMENT, density.best_grade)
    enough = enough_for_variance(case.dense, density)
    main = case.on_separation("C/√n", enough, mirrored=True)
    main = with_range(main, solve_rising(enough.score, rigorous=density.rigorous), case.n)
    hypotheses = [case.at_least_three(), case.bounded_shift(), main]
    widest = enough_for_variance(case.dense.widest, density)
    note = "Proposition 3.1's n ≥ 3 follows from its other two conditions."
    return case.guarantee(title, "variance", hypotheses, widest, note)
