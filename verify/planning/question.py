"""What a planning command is asked, and which answers that question has."""

from dataclasses import dataclass, field
from typing import TypedDict

from bounds.errors import InputError
from bounds.grades import Grade, Word
from bounds.inputs import Mixture, Rates, read_choice
from verify.procedures import ChosenTest
from verify.procedures.base import Procedure
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance
from verify.simulation.monte_carlo import Effort


class Answer(Word):
    """The kinds of answer, in the order in which they are found and shown."""

    FLOOR = "impossible"
    EXACT = "exact"
    SIMULATED = "simulated"
    PROVED = "proved"
    PAPER = "paper"
    VARIANCE = "variance"


class Knowledge(TypedDict):
    """What the floor may take a test to know."""

    known_mean: bool
    known_scale: bool


@dataclass(frozen=True)
class Question:
    """Has the `test` the power of `rates` against the `alternative`, on `n` observations?

    The quantity that is solved for holds a stand-in; for `n` that is 0. If `sharp`, "proved" comes
    from a certificate of the whole test, and not of one rank.
    """

    test: ChosenTest
    alternative: Mixture
    rates: Rates
    effort: Effort = field(default_factory=Effort)
    sharp: bool = False
    n: int = 0

    @property
    def procedure(self) -> Procedure:
        """The test at `n`, or else at its least size, to ask what holds at any n."""
        return self.test.unchecked(self.n or self.test.sizes[0])

    @property
    def knowledge(self) -> Knowledge:
        return Knowledge(known_mean=self.test.known_mean, known_scale=self.test.known_sigma)

    @property
    def is_two_sided_spacing(self) -> bool:
        """Whether the test is Ψα, which Theorem 6.1 and the one-rank certificate speak of."""
        return self.test.kind is Spacing and not self.test.known_mean

    @property
    def own_answer(self) -> Answer:
        """The answer that says what the test itself needs."""
        return Answer.EXACT if self.procedure.has_exact_law else Answer.SIMULATED

    def grade(self, answer: Answer) -> Grade:
        if answer is Answer.SIMULATED:
            return Grade.SIMULATED
        exact = answer in (Answer.EXACT, Answer.VARIANCE)
        return Grade.EXACT if exact else self.test.density.best_grade

    def answers(self, only: object = None) -> tuple[Answer, ...]:
        """All that it has, or `only` one of them. It refuses an option that none would use."""
        if self.sharp and self.test.kind is not Spacing:
            raise InputError("sharp", None, f"belongs to the {Spacing.title} only")
        if self.effort.replicates and self.own_answer is Answer.EXACT:
            problem = f"has no effect: the law of the {self.procedure.title} is exact"
            raise InputError("replicates", self.effort.replicates, problem)
        answers = [Answer.FLOOR, self.own_answer]
        if self.is_two_sided_spacing or self.sharp:
            answers.append(Answer.PROVED)
        if self.is_two_sided_spacing:
            answers.append(Answer.PAPER)
            if Variance(2, self.test.density).has_exact_law:
                answers.append(Answer.VARIANCE)
        if only is None:
            return tuple(answers)
        name = Answer.FLOOR if only in ("impossible_below", "floor") else only
        return (Answer(read_choice("only", name, answers)),)

    def inputs(self) -> dict[str, str]:
        sharp = "true" if self.sharp else None
        return self.procedure.inputs(self.alternative, self.rates, n=self.n or None, sharp=sharp)
