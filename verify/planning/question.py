"""What a planning command is asked, and which answers that question has."""

from dataclasses import dataclass, field, replace

from bounds.errors import InputError
from bounds.grades import Grade, Word
from bounds.inputs import Mixture, Rates, read_choice
from bounds.inputs.mixture_class import MixtureClass
from verify.power_methods import unused_effort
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


def read_alternative(
    test: ChosenTest, eps: object, tau: object, rho: object, M: object, *, needs_rho: bool = True
) -> Mixture | MixtureClass:
    """One mixture, or with `M` a class. A class that is given no `rho` has the largest."""
    if rho is None and M is None:
        return Mixture.read(eps, tau, test.density, test.sigma)
    for name, value in (("eps", eps), ("tau", tau)):
        if value is not None:
            problem = "is for one mixture, but rho and M describe a class; give one or the other"
            raise InputError(name, value, problem)
    way = "for one mixture, give eps and tau in place of rho and M"
    if test.known_mean or not test.known_sigma:
        name, value = ("known_mean", None) if test.known_mean else ("sigma", "unknown")
        raise InputError(name, value, f"a class has an unknown mean and a known σ; {way}")
    if test.kind not in (Spacing, Variance):
        problem = f"a class's worst member is known for spacing and variance only; {way}"
        raise InputError("test", test.kind.name, problem)
    if rho is None and needs_rho:
        raise InputError("rho", None, "is required with M; `detect` solves for it")
    return MixtureClass.read(rho, M, test.density, test.sigma)


@dataclass(frozen=True)
class Question:
    """Has the `test` the power of `rates` against the `alternative`, on `n` observations?

    The quantity that is solved for holds a stand-in; for `n` that is 0. If `sharp`, "proved" comes
    from a certificate of the whole test, and not of one rank.
    """

    test: ChosenTest
    alternative: Mixture | MixtureClass
    rates: Rates
    effort: Effort = field(default_factory=Effort)
    sharp: bool = False
    n: int = 0

    @property
    def is_about_a_class(self) -> bool:
        return isinstance(self.alternative, MixtureClass)

    @property
    def mixture(self) -> Mixture:
        assert isinstance(self.alternative, Mixture)
        return self.alternative

    @property
    def mixtures(self) -> MixtureClass:
        assert isinstance(self.alternative, MixtureClass)
        return self.alternative

    @property
    def procedure(self) -> Procedure:
        """The test at `n`, or else at its least size, to ask what holds at any n."""
        return self.test.unchecked(self.n or self.test.sizes[0])

    @property
    def knowledge(self) -> dict[str, bool]:
        """What the floor may take a test to know."""
        return {"known_mean": self.test.known_mean, "known_scale": self.test.known_sigma}

    @property
    def is_two_sided_spacing(self) -> bool:
        """Whether the test is Ψα, which Theorem 6.1 and the one-rank certificate speak of."""
        return self.test.kind.is_spacing and not self.test.known_mean

    def put_to(self, answer: Answer) -> "Question":
        """The variance test, which is the spacing test's rival in section 3, has its own answer."""
        rival = replace(self.test, kind=Variance, options=())
        return replace(self, test=rival) if answer is Answer.VARIANCE else self

    @property
    def own_answer(self) -> Answer:
        """The answer that says what the test itself needs."""
        exact = self.procedure.has_exact_law or self.is_about_a_class
        return Answer.EXACT if exact else Answer.SIMULATED

    @property
    def proved_test(self) -> Answer:
        """The exact answer of the test that "proved" is about: for a class, the variance test."""
        rival = self.is_about_a_class and self.test.kind is not Variance
        return Answer.VARIANCE if rival else Answer.EXACT

    def grade(self, answer: Answer) -> Grade:
        if answer is Answer.SIMULATED:
            return Grade.SIMULATED
        exact = answer in (Answer.EXACT, Answer.VARIANCE)
        return Grade.EXACT if exact else self.test.density.best_grade

    def answers(self, only: object = None) -> tuple[Answer, ...]:
        """All that it has, or `only` one of them. It refuses an option that none would use."""
        if self.sharp and self.is_about_a_class:
            way = "leave it out, since a class's certificate is always sharp"
            raise InputError("sharp", None, f"is for one mixture; {way}")
        if self.sharp and not self.test.kind.is_spacing:
            raise InputError("sharp", None, f"belongs to the {Spacing.title} only")
        if self.effort.replicates and self.own_answer is Answer.EXACT:
            problem = f"has no effect: the law of the {self.procedure.title} is exact"
            raise InputError("replicates", self.effort.replicates, problem)
        answers = {Answer.FLOOR, self.own_answer}
        if self.is_about_a_class:
            answers |= {Answer.PROVED, Answer.PAPER, self.proved_test}
        elif self.is_two_sided_spacing:
            answers |= {Answer.PROVED, Answer.PAPER}
            if Variance(2, self.test.density).has_exact_law:
                answers.add(Answer.VARIANCE)
        elif self.sharp:
            answers.add(Answer.PROVED)
        names = tuple(answer for answer in Answer if answer in answers)
        if only is None:
            return names
        name = Answer.FLOOR if only in ("impossible_below", "floor") else only
        return (Answer(read_choice("only", name, names)),)

    def unused(self, wanted: tuple[Answer, ...], seed: object) -> tuple[str, ...]:
        """A note on each option that was given, and that none of the `wanted` answers uses."""
        notes = unused_effort(Answer.SIMULATED in wanted, seed=seed, jobs=self.effort.jobs)
        if self.sharp and Answer.PROVED not in wanted:
            notes += ("The answer “proved” was not asked for, so “sharp” has no effect.",)
        return notes

    def inputs(self, *without: str) -> dict[str, str]:
        """`without` names those that hold a stand-in."""
        sharp = "true" if self.sharp else None
        echo = self.procedure.inputs(self.alternative, self.rates, n=self.n or None, sharp=sharp)
        return {name: text for name, text in echo.items() if name not in without}
