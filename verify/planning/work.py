"""One question while it is being answered. Each answer starts from what the earlier ones found."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from typing import Any

from bounds.errors import Contradiction
from bounds.grades import Grade
from bounds.numerals import write
from bounds.progress import Progress
from verify.planning.decimals import Neighbours, find_bracket
from verify.planning.findings import Least
from verify.planning.question import Answer, Question
from verify.planning.unknowns import Unknown

_USUAL_STEPS = 30


def reporting(score: Callable[..., float], progress: Progress | None) -> Callable[..., float]:
    """The score, with progress after each call. A search's length is unknown, so it slows."""
    steps = count(1)

    def reported(*arguments: Any) -> float:
        value, done = score(*arguments), next(steps)
        if progress:
            progress(done, done + _USUAL_STEPS)
        return value

    return reported


@dataclass
class Work:
    """The `answer` in hand, with its `question` and `progress`. `found` has the earlier ones.

    `latest` is the last value that a search ended on, and the next one's guess.
    """

    question: Question
    answer: Answer = Answer.FLOOR
    found: dict[Answer, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    progress: Progress | None = None
    latest: Fraction | None = None

    @property
    def grade(self) -> Grade:
        return self.question.grade(self.answer)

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

    def conclude(self, unknown: Unknown, found: Neighbours, certificate: Any = None) -> Least:
        """The floor is the last value that fails, and any other answer the first that works."""
        answer, grade, is_floor = self.answer, self.grade, self.answer is Answer.FLOOR
        if found.fails is None:
            if found.works and unknown.least(self.question):
                reason = f"every {unknown.noun} down to {write(found.works)} is enough"
            elif is_floor:
                reason = f"this bound is too weak here to rule out any {unknown.noun}"
            else:
                raise Contradiction(f"{answer} has the power with no {unknown.noun} at all")
            return Least(grade, reason=reason)
        covers = unknown.covers_range(answer, self.question, found)
        if found.works is None:
            covers = covers and answer is not Answer.PROVED  # a certificate shows no necessity
            tried, whom = "" if covers else " that was tried", " for any test" if is_floor else ""
            reason = f"no {unknown.span(self.question)}{tried} is enough{whom}"
            return Least(grade, None, reason, covers, first_working=math.inf)
        value = found.fails if is_floor else found.works
        return Least(grade, value, None, covers, certificate, first_working=found.works)
