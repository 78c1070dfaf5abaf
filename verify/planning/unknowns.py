"""The quantities other than n that a question can leave open. Power rises with each, as a rule.

An unknown makes the question at a value, and has a first guess and limits. docs/ranges.md proves
what `covers_range` claims.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR
from fractions import Fraction
from typing import ClassVar

from bounds.certificates.floor.sizes import covers_smaller_shifts, covers_smaller_weights
from bounds.densities.analytic import GeneralisedNormal
from bounds.inputs import Rates
from bounds.limits import MAX_SHIFT
from bounds.numerals import write, write_count
from bounds.theorems.theorem_6_1 import applies_from, silent_up_to
from bounds.theorems.theorem_6_1_ranks import degrees_of_freedom
from verify.exact.estimates import EXACT_LEVELS
from verify.planning.decimals import Neighbours
from verify.planning.question import Answer, Question
from verify.planning.scores import LEAST_BETA
from verify.procedures.variance import Variance


class Unknown(ABC):
    """`name` is its argument's, and `noun` what a sentence calls it."""

    name: ClassVar[str]
    noun: ClassVar[str]
    digits: ClassVar[int] = 4
    may_peak: ClassVar[bool] = False
    """Whether power may fall again toward `most`."""

    def at(self, question: Question, value: Fraction) -> Question:
        return replace(question, alternative=replace(question.alternative, **{self.name: value}))  # type: ignore[arg-type]

    @abstractmethod
    def guess(self, question: Question) -> Fraction: ...

    @abstractmethod
    def most(self, question: Question) -> Fraction: ...

    def least(self, question: Question) -> Fraction | None:
        """None if the power falls to α as it does to 0, so that a search needs no lower end."""
        return None

    def span(self, question: Question) -> str:
        """The values up to `most`, in words."""
        return f"{self.noun} up to {write(self.most(question), 4, ROUND_FLOOR)}"

    def covers_range(self, answer: Answer, question: Question, found: Neighbours) -> bool:
        """Whether the answer is proved of every larger value, or the floor of every smaller."""
        return True


class Shift(Unknown):
    name, noun = "tau", "shift"

    def guess(self, question: Question) -> Fraction:
        mixture, n = question.mixture, question.n
        spread = max(float(mixture.eps * (1 - mixture.eps)), 1 / n)
        return Fraction(min(math.sqrt(2 / math.sqrt(n) / spread), 4)) * mixture.sigma

    def most(self, question: Question) -> Fraction:
        return MAX_SHIFT * question.mixture.sigma

    def span(self, question: Question) -> str:
        if question.test.density.scale != 1:  # σ is then not the whole scale
            return super().span(question)
        return f"shift up to {write_count(MAX_SHIFT)} σ"

    def covers_range(self, answer: Answer, question: Question, found: Neighbours) -> bool:
        test, density = question.test, question.test.density
        if answer is Answer.FLOOR:
            return covers_smaller_shifts(density, known_scale=test.known_sigma)
        # Every spacing widens with τ if φ is log-concave; those of (6.2) do if it is unimodal.
        unimodal = bool(degrees_of_freedom(density)) or isinstance(density, GeneralisedNormal)
        widens = (density.log_concave and density.rigorous) or (unimodal and answer is Answer.PAPER)
        return test.kind is Variance or (test.kind.is_spacing and widens)


class Weight(Unknown):
    name, noun = "eps", "weight"
    may_peak = True

    def guess(self, question: Question) -> Fraction:
        separation = Fraction(2 / math.sqrt(question.n))
        return max(separation / question.mixture.shift**2, Fraction(1, question.n))

    def most(self, question: Question) -> Fraction:
        return Fraction(1, 2)

    def span(self, question: Question) -> str:
        # With an unknown mean ε and 1 - ε are alike, so the weights up to 1/2 stand for all.
        return "weight up to 1/2" if question.test.known_mean else "weight"

    def covers_range(self, answer: Answer, question: Question, found: Neighbours) -> bool:
        if answer is Answer.FLOOR:
            return covers_smaller_weights(**question.knowledge)
        if answer is not Answer.PAPER or not question.test.density.rigorous:
            return question.test.kind is Variance
        return all(
            holds(replace(question.mixture, eps=eps), question.rates, question.n)
            for holds, eps in ((applies_from, found.works), (silent_up_to, found.fails))
            if eps
        )


class Separation(Unknown):
    """A class's ρ. The class shrinks as it grows, so every answer covers its range."""

    name, noun = "rho", "separation"

    def guess(self, question: Question) -> Fraction:
        return Fraction(3.5 / math.sqrt(question.n)) * question.mixtures.sigma**2

    def most(self, question: Question) -> Fraction:
        return question.mixtures.largest_rho

    def span(self, question: Question) -> str:
        return "ρ up to M²/4"


@dataclass(frozen=True)
class Level(Unknown):
    """α, for the type II error `beta` + `balance` α. A test rejects more as its level grows."""

    beta: Fraction = Fraction(0)
    balance: Fraction = Fraction(0)

    name, noun, digits = "alpha", "level", 5

    def at(self, question: Question, value: Fraction) -> Question:
        return replace(question, rates=Rates(value, self.beta + self.balance * value))

    def guess(self, question: Question) -> Fraction:
        return max(self.most(question) / 10, self.least(question))

    def most(self, question: Question) -> Fraction:
        """Just short of where the power asked for is α itself."""
        return min(Fraction("0.9999") * (1 - self.beta) / (1 + self.balance), EXACT_LEVELS[1])

    def least(self, question: Question) -> Fraction:
        least = EXACT_LEVELS[0] if question.own_answer is Answer.EXACT else Fraction(1, 10**4)
        return max(least, 2 * LEAST_BETA / self.balance) if self.balance else least
