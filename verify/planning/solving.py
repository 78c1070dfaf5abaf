"""Finds a question's answers in turn, and holds them to the order that they must be in."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from bounds.errors import Contradiction, OutOfReach
from bounds.progress import Progress, stage
from bounds.theorems.findings import Size
from verify.planning.answers import exact, floor, of_a_class, paper, proved, simulated
from verify.planning.answers.of_a_class import ClassAnswer
from verify.planning.answers.simulated import SimulatedSize
from verify.planning.question import Answer, Question
from verify.planning.unknowns import Unknown
from verify.planning.work import Least, Work


class Solver(NamedTuple):
    """It raises `OutOfReach` where it has no answer. `cost` is about its share of the work."""

    least_size: Callable[[Work], Size]
    least_value: Callable[[Work, Unknown], Least]
    size_type: type[Size]
    cost: int


_SOLVERS = {
    Answer.FLOOR: Solver(floor.least_size, floor.least_value, floor.FloorSize, 2),
    Answer.EXACT: Solver(exact.least_size, exact.least_value, exact.ExactSize, 10),
    Answer.SIMULATED: Solver(simulated.least_size, simulated.least_value, SimulatedSize, 30),
    Answer.PROVED: Solver(proved.least_size, proved.least_value, proved.ProvedSize, 4),
    Answer.PAPER: Solver(paper.least_size, paper.least_value, Size, 2),
    Answer.VARIANCE: Solver(exact.least_size, exact.least_value, exact.ExactSize, 1),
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


def size_of(answer: Answer, work: Work) -> Size:
    solver = _solvers(work.question)[answer]
    try:
        return solver.least_size(work)
    except OutOfReach as error:
        return solver.size_type(grade=work.question.grade(answer), reason=error.reason)


def solve_size(question: Question, wanted: tuple[Answer, ...], progress: Progress | None) -> Work:
    """The answers with n as the unknown. All but the paper's start from the floor."""
    first = () if wanted == (Answer.PAPER,) else (Answer.FLOOR,)
    work = _in_turn(question, (*first, *wanted), size_of, progress)
    least = {answer: size.n for answer, size in work.found.items()}
    if isinstance(real := work.found.get(Answer.EXACT), exact.ExactSize) and real._fails_up_to:
        least[Answer.EXACT] = max(real._fails_up_to + 1, work.least_n)
    stable = {answer: size.n_stable for answer, size in work.found.items()}
    _require_order(question, least, "n")
    _require_order(question, stable, "n_stable")
    return work


def solve_value(
    question: Question, unknown: Unknown, wanted: tuple[Answer, ...], progress: Progress | None
) -> Work:
    """The answers for any other unknown. A simulated interval stops at the floor."""
    hopeless = floor.is_hopeless(question, unknown)

    def value_of(answer: Answer, work: Work) -> Least:
        if hopeless:
            return Least(question.grade(answer), reason=hopeless, covers_range=True)
        try:
            return _solvers(work.question)[answer].least_value(work, unknown)
        except OutOfReach as error:
            return Least(question.grade(answer), reason=error.reason)

    first = (Answer.FLOOR,) if Answer.SIMULATED in wanted else ()
    work = _in_turn(question, (*first, *wanted), value_of, progress)
    least = {answer: it.first_working for answer, it in work.found.items()}
    _require_order(question, least, unknown.name)
    return work


def _in_turn(
    question: Question,
    wanted: tuple[Answer, ...],
    solve: Callable[[Answer, Work], Any],
    progress: Progress | None,
) -> Work:
    solvers, sharp = _solvers(question), question.sharp and Answer.PROVED in wanted
    if sharp or (question.is_about_a_class and Answer.PROVED in wanted):
        wanted += (question.proved_test,)  # such a certificate starts from the exact answer
    needed = [answer for answer in solvers if answer in wanted]
    costs = (_SHARP_COST if sharp and it is Answer.PROVED else solvers[it].cost for it in needed)
    work, ends = Work(question), [0, *accumulate(costs)]
    for answer, (start, end) in zip(needed, pairwise(ends), strict=True):
        work.question = question.by_rival if answer is Answer.VARIANCE else question
        work.progress = part = stage(progress, start / ends[-1], end / ends[-1])
        work.found[answer] = solve(answer, work)
        if part:
            part(1, 1)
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
