"""What `size`, `detect` and `power` return for a class of mixtures."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from bounds.brief import brief
from bounds.certificates.floor import ceiling_certificate
from bounds.certificates.variance_class import least_power
from bounds.errors import OutOfReach
from bounds.progress import Progress
from bounds.theorems.class_sizes import ClassSize, paper_sizes
from verify.certified.class_floor import power_floor
from verify.planning import paper_limits
from verify.planning.answers.of_a_class import ClassAnswer, about, worst
from verify.planning.answers.variance import by_rival
from verify.planning.question import Answer, Question
from verify.planning.solving import solve_size, solve_value
from verify.planning.unknowns import Separation
from verify.power_methods import Power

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
    return {
        "floor": found.get(Answer.FLOOR),
        **{it.value: found.get(it) for it in (Answer.EXACT, Answer.VARIANCE, Answer.PROVED)},
        "title": question.procedure.title,
        "sd": question.mixtures.sd,
        "notes": notes + (_SINGLE,) * question.mixtures.is_single,
        "_question": question,
    }


def class_sizes(
    question: Question,
    wanted: tuple[Answer, ...],
    notes: tuple[str, ...],
    progress: Progress | None,
) -> ClassSampleSize:
    found = solve_size(question, wanted, progress).found
    paper = replace(paper_sizes(question.mixtures, question.rates), inputs=question.inputs())
    asked = {answer: found[answer] for answer in wanted if answer in found}
    return ClassSampleSize(**vars(paper), **_shared(question, asked, notes))


def class_separations(
    question: Question,
    wanted: tuple[Answer, ...],
    notes: tuple[str, ...],
    progress: Progress | None,
) -> ClassDetection:
    asked = {
        answer: about(
            it.member,
            it.grade,
            rho=it.value and float(it.value),
            reason=it.reason,
            certificate=it.certificate,
        )
        for answer, it in solve_value(question, Separation(), wanted, progress).found.items()
        if answer in wanted
    }
    return ClassDetection(
        **_shared(question, asked, ()) | {"notes": notes},
        solved_for="rho",
        largest_rho=float(question.mixtures.largest_rho),
        theorems=paper_limits.separations(question),
        inputs={name: text for name, text in question.inputs().items() if name != "rho"},
    )


def class_powers(
    question: Question, only: object, measure: Callable[..., Power[float]]
) -> ClassPower:
    """`measure` gives the test's exact power against one mixture. That answer is always found."""
    wanted = question.answers(only)
    n, mixtures, alpha = question.n, question.mixtures, question.rates.alpha

    def ceiling() -> ClassAnswer:
        member, power = power_floor(n, mixtures, alpha)
        certificate = ceiling_certificate(member, n, alpha)
        return about(member, question.grade(Answer.FLOOR), power=power, certificate=certificate)

    def guarantee() -> ClassAnswer:
        return ClassAnswer(
            question.grade(Answer.PROVED), power=float(least_power(n, mixtures, alpha))
        )

    def rival() -> ClassAnswer:
        it = worst(by_rival(question))
        return about(it.member, question.grade(Answer.VARIANCE), power=it.power, error=it.error)

    own = worst(question)
    found = {
        Answer.EXACT: about(
            own.member, question.grade(Answer.EXACT), power=own.power, error=own.error
        )
    }
    for answer, solve in {
        Answer.FLOOR: ceiling,
        Answer.PROVED: guarantee,
        Answer.VARIANCE: rival,
    }.items():
        try:
            found |= {answer: solve()} if answer in wanted else {}
        except OutOfReach as error:
            found[answer] = ClassAnswer(question.grade(answer), reason=error.reason)
    power = measure(own.member)
    fields = vars(power) | _shared(question, found, power.notes) | {"error": own.error}
    fields["inputs"] = {name: text for name, text in question.inputs().items() if name != "beta"}
    theorems = paper_limits.powers(question) if Answer.PAPER in wanted else {}
    return ClassPower(**fields, worst=found[Answer.EXACT], theorems=theorems)
