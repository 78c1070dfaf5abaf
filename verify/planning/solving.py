"""Finds a question's answers in turn, and holds them to the order that they must be in."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, Protocol

from bounds.errors import Contradiction, OutOfReach
from bounds.progress import Progress, stage
from bounds.theorems.findings import Size
from verify.planning.answers import exact, floor, of_a_class, paper, proved, simulated, variance
from verify.planning.question import Answer, Question
from verify.planning.unknowns import Unknown
from verify.planning.work import Least, Work


class Solver(Protocol):
    """The module of one answer. It raises `OutOfReach` where it has none."""

    @property
    def COST(self) -> int:
        """About its share of the work."""

    @property
    def SIZE(self) -> type[Size]: ...

    def least_size(self, work: Work) -> Size: ...

    def least_value(self, work: Work, unknown: Unknown) -> Least: ...


_SOLVERS: dict[Answer, Solver] = {
    Answer.FLOOR: floor,
    Answer.EXACT: exact,
    Answer.SIMULATED: simulated,
    Answer.PROVED: proved,
    Answer.PAPER: paper,
    Answer.VARIANCE: variance,
}
_CLASS_SOLVERS: dict[Answer, Solver] = {
    Answer.FLOOR: of_a_class.Floor(),
    Answer.EXACT: of_a_class.Exact(),
    Answer.VARIANCE: of_a_class.Exact(rival=True),
    Answer.PROVED: of_a_class.Proved(),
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
        return solver.SIZE(grade=work.question.grade(answer), reason=error.reason)


def solve_size(question: Question, wanted: tuple[Answer, ...], progress: Progress | None) -> Work:
    """The answers with n as the unknown. All but the paper's start from the floor."""
    first = () if wanted == (Answer.PAPER,) else (Answer.FLOOR,)
    work = _in_turn(question, (*first, *wanted), size_of, progress)
    floor_n = work.size(Answer.FLOOR) or 0
    least = {answer: size.n for answer, size in work.found.items()}
    if searched := getattr(work.found.get(Answer.EXACT), "_fails_up_to", None):
        least[Answer.EXACT] = max(searched + 1, floor_n)
    _require_order(question, least, "n")
    _require_order(
        question, {answer: size.n_stable for answer, size in work.found.items()}, "n_stable"
    )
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
    _require_order(
        question, {answer: it.first_working for answer, it in work.found.items()}, unknown.name
    )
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
    costs = (_SHARP_COST if sharp and it is Answer.PROVED else solvers[it].COST for it in needed)
    work, ends = Work(question), [0, *accumulate(costs)]
    for answer, (start, end) in zip(needed, pairwise(ends), strict=True):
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
