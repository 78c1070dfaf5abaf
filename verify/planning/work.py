"""One question while it is being answered. Each answer starts from what the earlier ones found."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from bounds.errors import Contradiction
from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.numerals import write
from bounds.progress import Progress
from verify.planning.decimals import Neighbours, find_bracket
from verify.planning.question import Answer, Question
from verify.planning.scores import reporting
from verify.planning.unknowns import Unknown


@dataclass(frozen=True)
class Least:
    """An answer's `value` of an unknown other than n, or the `reason` that there is none.

    `first_working` is the least value that the answer leaves possible, which may be infinity. A
    simulated answer has an `interval`, each end of which was checked on `replicates` samples. For a
    class, `member` is the mixture that decides it.
    """

    grade: Grade
    value: Fraction | None = None
    reason: str | None = None
    covers_range: bool = False
    certificate: Any = None
    first_working: Fraction | float | None = None
    interval: tuple[Fraction, Fraction] | None = None
    replicates: int | None = None
    member: Mixture | None = None


@dataclass
class Work:
    """`found` has the answers so far, and `question` and `progress` are for the one in hand."""

    question: Question
    found: dict[Answer, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    progress: Progress | None = None
    latest: Fraction | None = None

    def size(self, answer: Answer) -> int | None:
        return self.found[answer].n if answer in self.found else None

    @property
    def least_n(self) -> int:
        """A size below which no test has the power."""
        return max(2, self.size(Answer.FLOOR) or 2)

    def bracket(
        self, unknown: Unknown, score: Callable[[Question], float], *, quiet: bool = False
    ) -> Neighbours:
        """Where the score turns positive. A `quiet` search is a second try, with no progress."""
        question, along = self.question, reporting(score, None if quiet else self.progress)
        guess, most = self.latest or unknown.guess(question), unknown.most(question)
        least, digits = unknown.least(question), unknown.digits
        found = find_bracket(lambda it: along(unknown.at(question, it)), guess, most, least, digits)
        if found.fails and found.works:
            self.latest = found.works
        return found

    def conclude(
        self, answer: Answer, unknown: Unknown, found: Neighbours, certificate: Any = None
    ) -> Least:
        """The floor is the last value that fails, and any other answer the first that works."""
        grade, is_floor = self.question.grade(answer), answer is Answer.FLOOR
        if found.fails is None:
            if found.works and unknown.least(self.question):
                reason = f"every {unknown.noun} down to {write(found.works)} is enough"
                return Least(grade, reason=reason)
            if not is_floor:
                raise Contradiction(f"{answer} has the power with no {unknown.noun} at all")
            reason = f"this bound is too weak here to rule out any {unknown.noun}"
            return Least(grade, reason=reason)
        covers = unknown.covers_range(answer, self.question, found)
        if found.works is None:
            covers = covers and answer is not Answer.PROVED  # a certificate shows no necessity
            tried, whom = "" if covers else " that was tried", " for any test" if is_floor else ""
            reason = f"no {unknown.span(self.question)}{tried} is enough{whom}"
            return Least(grade, None, reason, covers, first_working=math.inf)
        value = found.fails if is_floor else found.works
        return Least(grade, value, None, covers, certificate, first_working=found.works)
