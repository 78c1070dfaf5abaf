"""What `size`, `detect` and `power` return for a class of mixtures."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

from bounds.arithmetic.balls import BALLS
from bounds.brief import brief
from bounds.certificates.variance_class import least_power
from bounds.densities import GAUSSIAN
from bounds.errors import OutOfReach
from bounds.inputs import Mixture
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2
from bounds.theorems.checks import ClassSize, paper_sizes
from bounds.theorems.dense_class import GAUSSIAN_ONLY, NEEDS_MOMENT, DenseClass
from bounds.theorems.hypotheses import AT_LEAST_THREE, Condition
from verify.certified.class_floor import power_floor
from verify.planning.answers.of_a_class import at_its_worst, class_score, worst
from verify.planning.decimals import find_bracket
from verify.planning.findings import ClassAnswer, Least, answer_at
from verify.planning.question import Answer, Question
from verify.power_methods import Power, exact_measure
from verify.worst_case import worst_member

_BEYOND = 10**30
"""The paper's guarantee is given even where it asks for more than M²/4, up to this many σ²."""
_SINGLE = "ρ is M²/4, so the class holds one mixture: ε = 1/2 and τ = M."


@dataclass(frozen=True, kw_only=True)
class ClassAnswers:
    """`floor` is the limit on all tests. `exact` is the test's own worst case, and `variance` that
    of the variance test. `proved` is certified of the variance test, for the whole class. An answer
    that was not asked for is None. `title` is the test's name in words, and `sd` one component's
    standard deviation.
    """

    floor: ClassAnswer | None
    exact: ClassAnswer | None
    variance: ClassAnswer | None
    proved: ClassAnswer | None
    title: str
    sd: float | None
    notes: tuple[str, ...]
    _question: Question = field(repr=False, compare=False)


@brief("floor.n", "exact.n_stable", "variance.n", "proved.n")
@dataclass(frozen=True, kw_only=True)
class ClassSampleSize(ClassAnswers, ClassSize):
    """The real sample sizes for a class, as `ClassAnswers`, beside the paper's of `ClassSize`."""


@brief("floor.rho", "exact.rho", "variance.rho", "proved.rho")
@dataclass(frozen=True, kw_only=True)
class ClassDetection(ClassAnswers):
    """The least separations ρ, as `ClassAnswers`. The minimax one is at least that of `floor`, and
    at most that of `proved`. `theorems` has the paper's, under "3.1", "3.2" and "P3.1".

    `solved_for` is "rho", and `largest_rho` is M²/4. If the floor reaches that,
    no ρ is enough for any test.
    """

    solved_for: str
    largest_rho: float
    theorems: dict[str, ClassAnswer]
    inputs: dict[str, str]


@brief("power", "worst", "floor.power", "proved.power")
@dataclass(frozen=True, kw_only=True)
class ClassPower(ClassAnswers, Power[float]):
    """The `Power` of a test against its `worst` member, with the others as `ClassAnswers`.

    No test has more power than `floor`. `theorems` has the paper's limits on power.
    """

    worst: ClassAnswer
    theorems: dict[str, ClassAnswer]


def _shared(question: Question, found: dict[Answer, ClassAnswer], notes: tuple[str, ...]) -> Any:
    """The fields of `ClassAnswers`."""
    return {
        "floor": found.get(Answer.FLOOR),
        **{it.value: found.get(it) for it in (Answer.EXACT, Answer.VARIANCE, Answer.PROVED)},
        "title": question.procedure.title,
        "sd": question.mixtures.sd,
        "notes": (*notes, _SINGLE) if question.mixtures.is_single else notes,
        "_question": question,
    }


def class_sizes(
    question: Question, found: dict[Answer, ClassAnswer], notes: tuple[str, ...]
) -> ClassSampleSize:
    paper = replace(paper_sizes(question.mixtures, question.rates), inputs=question.inputs())
    return ClassSampleSize(**vars(paper), **_shared(question, found, notes))


def class_separations(
    question: Question, found: dict[Answer, Least], notes: tuple[str, ...]
) -> ClassDetection:
    def described(it: Least) -> ClassAnswer:
        fields = {"reason": it.reason, "certificate": it.certificate}
        return answer_at(it.member, it.grade, rho=it.value and float(it.value), **fields)

    answers = {name: described(it) for name, it in found.items()}
    return ClassDetection(
        **_shared(question, answers, ()) | {"notes": notes},  # its ρ is a stand-in, with no note
        solved_for="rho",
        largest_rho=float(question.mixtures.largest_rho),
        theorems=_paper_limits(question, "rho"),
        inputs=question.inputs("rho"),
    )


def class_powers(question: Question, only: object) -> ClassPower:
    """The test's own least power is always found."""
    wanted, score = question.answers(only), class_score(question)
    measure = cache(exact_measure(question.procedure, question.rates.alpha))

    def power(n: int, member: Mixture) -> tuple[float, float]:
        return measure(member).power, measure(member).error or 0.0

    own = worst_member(question.n, question.mixtures, power, None if score.test else score.estimate)
    found, result = {Answer.EXACT: at_its_worst(own)}, measure(own.member)
    for answer in (Answer.FLOOR, Answer.PROVED, Answer.VARIANCE):
        if answer in wanted:
            found[answer] = _other_power(answer, question)
    fields = vars(result) | _shared(question, found, result.notes)
    fields |= {"error": own.error, "inputs": question.inputs("beta")}
    theorems = _paper_limits(question, "power") if Answer.PAPER in wanted else {}
    if question.test.options:  # Theorem 3.2 is about the whole spacing test, with its own q
        theorems.pop("3.2", None)
    return ClassPower(**fields, worst=found[Answer.EXACT], theorems=theorems)


def _other_power(answer: Answer, question: Question) -> ClassAnswer:
    n, mixtures, alpha = question.n, question.mixtures, question.rates.alpha
    grade = question.grade(answer)
    try:
        if answer is Answer.VARIANCE:
            return at_its_worst(worst(question.put_to(answer)))
        if answer is Answer.PROVED:
            return ClassAnswer(grade, power=float(least_power(n, mixtures, alpha)))
        member, power, certificate = power_floor(n, mixtures, alpha)
        return answer_at(member, grade, power=power, certificate=certificate)
    except OutOfReach as error:
        return ClassAnswer(grade, reason=error.reason)


def _paper_limits(question: Question, sought: str) -> dict[str, ClassAnswer]:
    """What section 3 says at one n, of "rho" or of "power".

    No test has the power at the value of "3.1". The other two are guarantees for their tests. The
    search is along ρ or β, since the power is easier to have as either grows.
    """
    mixtures, rates, density = question.mixtures, question.rates, question.test.density
    if sought == "rho":
        least, largest, beyond = None, mixtures.largest_rho, _BEYOND * mixtures.sigma**2
    else:
        least, largest = Fraction(1, 10**6), (1 - rates.alpha) * Fraction(999, 1000)
        beyond = largest

    def limit(conditions: Callable[[DenseClass], list[Condition]], sign: int = 1) -> ClassAnswer:
        def score(value: Fraction) -> float:
            """A condition that is undecided counts as unmet."""
            if sought == "rho":
                dense = DenseClass.of(replace(mixtures, rho=value), rates)
            else:
                dense = DenseClass.of(mixtures, replace(rates, beta=value))
            return sign * min(it.score(question.n) for it in conditions(dense))

        ends = find_bracket(score, largest / 2, beyond if sign > 0 else largest, least)
        if value := ends.works if sign > 0 else ends.fails:
            number = float(value if sought == "rho" else 1 - value)
            return answer_at(None, density.best_grade, **{sought: number})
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
