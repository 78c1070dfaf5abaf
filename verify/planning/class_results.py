"""What `size`, `detect` and `power` return for a class of mixtures."""

from dataclasses import dataclass, field, replace
from typing import Any

from bounds.brief import brief
from bounds.certificates.floor import ceiling_certificate
from bounds.certificates.variance_class import least_power
from bounds.errors import OutOfReach
from bounds.progress import Progress
from bounds.theorems.checks import ClassSize, paper_sizes
from verify.certified.class_floor import power_floor
from verify.planning import paper_limits
from verify.planning.answers.of_a_class import ClassAnswer, about, at_its_worst, worst
from verify.planning.question import Answer, Question
from verify.planning.solving import solve_size, solve_value
from verify.planning.unknowns import Separation
from verify.planning.work import Least
from verify.power_methods import Power, exact_measure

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
    question: Question, only: object, seed: object, progress: Progress | None
) -> ClassSampleSize:
    wanted = question.answers(only)
    found = solve_size(question, wanted, progress).found
    paper = replace(paper_sizes(question.mixtures, question.rates), inputs=question.inputs())
    asked = {answer: found[answer] for answer in wanted if answer in found}
    return ClassSampleSize(**vars(paper), **_shared(question, asked, question.unused(wanted, seed)))


def class_separations(
    question: Question, only: object, seed: object, progress: Progress | None
) -> ClassDetection:
    def described(it: Least) -> ClassAnswer:
        rho = it.value and float(it.value)
        return about(it.member, it.grade, rho=rho, reason=it.reason, certificate=it.certificate)

    wanted = question.answers(only)
    found = solve_value(question, Separation(), wanted, progress).found
    asked = {answer: described(found[answer]) for answer in wanted if answer in found}
    return ClassDetection(
        **_shared(question, asked, ()) | {"notes": question.unused(wanted, seed)},
        solved_for="rho",
        largest_rho=float(question.mixtures.largest_rho),
        theorems=paper_limits.separations(question),
        inputs=question.inputs(without="rho"),
    )


def class_powers(question: Question, only: object) -> ClassPower:
    """The test's own least power is always found."""
    wanted, own = question.answers(only), worst(question)
    found = {Answer.EXACT: at_its_worst(own)}
    for answer in (Answer.FLOOR, Answer.PROVED, Answer.VARIANCE):
        if answer in wanted:
            found[answer] = _other_power(answer, question)
    power = exact_measure(question.procedure, question.rates.alpha)(own.member)
    fields = vars(power) | _shared(question, found, power.notes)
    fields |= {"error": own.error, "inputs": question.inputs(without="beta")}
    theorems = paper_limits.powers(question) if Answer.PAPER in wanted else {}
    if question.test.options:  # Theorem 3.2 is about the whole spacing test, with its own q
        theorems.pop("3.2", None)
    return ClassPower(**fields, worst=found[Answer.EXACT], theorems=theorems)


def _other_power(answer: Answer, question: Question) -> ClassAnswer:
    n, mixtures, alpha = question.n, question.mixtures, question.rates.alpha
    grade = question.grade(answer)
    try:
        if answer is Answer.VARIANCE:
            return at_its_worst(worst(question.by_rival))
        if answer is Answer.PROVED:
            return ClassAnswer(grade, power=float(least_power(n, mixtures, alpha)))
        member, power = power_floor(n, mixtures, alpha)
        return about(member, grade, power=power, certificate=ceiling_certificate(member, n, alpha))
    except OutOfReach as error:
        return ClassAnswer(grade, reason=error.reason)
