"""What the three results of section 3 say of a class at one n: a limit on ρ, or on the power."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from bounds.arithmetic.balls import BALLS
from bounds.densities import GAUSSIAN
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2
from bounds.theorems.dense_class import GAUSSIAN_ONLY, NEEDS_MOMENT, DenseClass
from bounds.theorems.hypotheses import AT_LEAST_THREE, Condition
from verify.planning.answers.of_a_class import ClassAnswer
from verify.planning.decimals import find_bracket
from verify.planning.question import Question

_BEYOND = 10**30
"""A guarantee is given even where it asks for more than M²/4, up to this many times σ²."""


def separations(question: Question) -> dict[str, ClassAnswer]:
    """No test has the power up to the ρ of "3.1". The other two are enough for their tests."""
    mixtures = question.mixtures
    return _limits(
        question,
        lambda rho: DenseClass.of(replace(mixtures, rho=rho), question.rates),
        lambda rho: {"rho": float(rho)},
        (mixtures.largest_rho, _BEYOND * mixtures.sigma**2),
    )


def powers(question: Question) -> dict[str, ClassAnswer]:
    """No test has the power of "3.1". The other two are guaranteed."""
    most = (1 - question.rates.alpha) * Fraction(999, 1000)
    return _limits(
        question,
        lambda beta: DenseClass.of(question.mixtures, replace(question.rates, beta=beta)),
        lambda beta: {"power": float(1 - beta)},
        (most, most),
        least=Fraction(1, 10**6),
    )


def _limits(
    question: Question,
    at: Callable[[Fraction], DenseClass],
    fields: Callable[[Fraction], dict],
    most: tuple[Fraction, Fraction],
    least: Fraction | None = None,
) -> dict[str, ClassAnswer]:
    """The power is easier to have at a larger value. `most` is for "3.1", and for the others."""
    n, density = question.n, question.test.density

    def limit(conditions: Callable[[DenseClass], list[Condition]], sign: int = 1) -> ClassAnswer:
        def score(value: Fraction) -> float:
            """A condition that is undecided counts as unmet."""
            return sign * min(it.score(n) for it in conditions(at(value)))

        found = find_bracket(score, most[0] / 2, most[sign > 0], least)
        if value := found.works if sign > 0 else found.fails:
            return ClassAnswer(density.best_grade, **fields(value))
        return ClassAnswer(density.best_grade, reason="it says nothing at this n")

    found = dict.fromkeys(("3.1", "3.2"), ClassAnswer(density.best_grade, reason=GAUSSIAN_ONLY))
    found["P3.1"] = ClassAnswer(density.best_grade, reason=NEEDS_MOMENT)
    if density == GAUSSIAN:
        found["3.1"] = limit(lambda it: [theorem_3_1.below_lower_bound(it)], -1)
        found["3.2"] = limit(
            lambda it: [theorem_3_2.enough_in_the_tail(it), theorem_3_2.enough_for_spacings(it)]
        )
    if density.fourth_moment(BALLS) is not None:
        enough = proposition_3_1.enough_for_variance
        found["P3.1"] = limit(lambda it: [AT_LEAST_THREE, enough(it, density)])
    return found
