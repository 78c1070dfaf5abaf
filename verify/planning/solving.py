"""Finds a question's answers in turn, and holds them to the order that they must be in."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from bounds.errors import Contradiction, OutOfReach
from bounds.progress import Progress, in_stages
from bounds.theorems.findings import Size
from verify.planning.answers import exact, floor, of_a_class, paper, proved, simulated
from verify.planning.findings import (
    ClassAnswer,
    ExactSize,
    FloorSize,
    Least,
    ProvedSize,
    SimulatedSize,
)
from verify.planning.question import Answer, Question
from verify.planning.unknowns import Unknown
from verify.planning.work import Work


class Solver(NamedTuple):
    """It raises `OutOfReach` where it has no answer. `cost` is about its share of the work."""

    least_size: Callable[[Work], Size]
    least_value: Callable[[Work, Unknown], Least]
    size_type: type[Size]
    cost: int


_SOLVERS = {
    Answer.FLOOR: Solver(floor.least_size, floor.least_value, FloorSize, 2),
    Answer.EXACT: Solver(exact.least_size, exact.least_value, ExactSize, 10),
    Answer.SIMULATED: Solver(simulated.least_size, simulated.least_value, SimulatedSize, 30),
    Answer.PROVED: Solver(proved.least_size, proved.least_value, ProvedSize, 4),
    Answer.PAPER: Solver(paper.least_size, paper.least_value, Size, 2),
    Answer.VARIANCE: Solver(exact.least_size, exact.least_value, ExactSize, 1),
}
_CLASS_SOLVERS = {
    Answer.FLOOR: Solver(of_a_class.floor_size, of_a_class.floor_value, ClassAnswer, 4),
    Answer.EXACT: Solver(of_a_class.exact_size, of_a_class.exact_value, ClassAnswer, 10),
    Answer.VARIANCE: Solver(of_a_class.exact_size, of_a_class.exact_value, ClassAnswer, 10),
    Answer.PROVED: Solver(of_a_class.proved_size, of_a_class.proved_value, ClassAnswer, 4),
}
_SHARP_COST = 30


def _solvers(question: Question) -> dict[Answer, Solver]:
    """In the order in which they run."""
    return _CLASS_SOLVERS if question.is_about_a_class else _SOLVERS


def size_of(work: Work) -> Size:
    solver = _solvers(work.question)[work.answer]
    try:
        return solver.least_size(work)
    except OutOfReach as error:
        return solver.size_type(work.grade, reason=error.reason)


def solve_size(question: Question, wanted: tuple[Answer, ...], progress: Progress | None) -> Work:
    """The answers with n as the unknown. All but the paper's start from the floor."""
    first = () if wanted == (Answer.PAPER,) else (Answer.FLOOR,)
    work = _in_turn(question, (*first, *wanted), size_of, progress)
    least = {answer: size.n for answer, size in work.found.items()}
    if isinstance(real := work.found.get(Answer.EXACT), ExactSize) and real._fails_up_to:
        least[Answer.EXACT] = max(real._fails_up_to + 1, work.least_n)
    _require_order(question, least, "n")
    _require_order(question, {name: size.n_stable for name, size in work.found.items()}, "n_stable")
    return work


def solve_value(
    question: Question, unknown: Unknown, wanted: tuple[Answer, ...], progress: Progress | None
) -> Work:
    """The answers for any other unknown. A simulated interval stops at the floor."""
    hopeless = floor.is_hopeless(question, unknown)

    def value_of(work: Work) -> Least:
        if hopeless:
            return Least(work.grade, reason=hopeless, covers_range=True)
        try:
            return _solvers(question)[work.answer].least_value(work, unknown)
        except OutOfReach as error:
            return Least(work.grade, reason=error.reason)

    first = (Answer.FLOOR,) if Answer.SIMULATED in wanted else ()
    work = _in_turn(question, (*first, *wanted), value_of, progress)
    least = {answer: it.first_working for answer, it in work.found.items()}
    _require_order(question, least, unknown.name)
    return work


def _in_turn(
    question: Question,
    wanted: tuple[Answer, ...],
    solve: Callable[[Work], Any],
    progress: Progress | None,
) -> Work:
    if Answer.PROVED in wanted and (question.sharp or question.is_about_a_class):
        wanted += (question.proved_test,)  # such a certificate starts from the exact answer
    costs = {answer: it.cost for answer, it in _solvers(question).items() if answer in wanted}
    if question.sharp and Answer.PROVED in costs:
        costs[Answer.PROVED] = _SHARP_COST
    work = Work(question)
    for answer, part in zip(costs, in_stages(progress, [*costs.values()]), strict=True):
        work.question, work.answer, work.progress = question.put_to(answer), answer, part
        work.found[answer] = solve(work)
    return work


def _require_order(
    question: Question, least: Mapping[Answer, Fraction | float | None], quantity: str
) -> None:
    """No test beats the bound on all tests, and no guarantee beats the real test."""
    guarantees = [(question.proved_test, Answer.PROVED), (Answer.EXACT, Answer.PAPER)]
    for lower, higher in [*((Answer.FLOOR, answer) for answer in Answer), *guarantees]:
        low, high = least.get(lower), least.get(higher)
        if low and high and high < low:
            below = f"{higher} {quantity} = {float(high):.12g}"
            raise Contradiction(f"{below} is below {lower} {quantity} = {float(low):.12g}")
