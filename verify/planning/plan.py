"""What `size` and `detect` are asked, and which answers that question has."""

from dataclasses import dataclass
from typing import TypedDict

from bounds.errors import InputError
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates, read_choice
from verify.planning.simulated_search import Effort
from verify.procedures import ChosenTest
from verify.procedures.base import Procedure
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance


class Knowledge(TypedDict):
    """What the floor may take a test to know."""

    known_mean: bool
    known_scale: bool


@dataclass(frozen=True)
class Plan:
    """If `sharp`, "proved" comes from a certificate of the whole test, and not of one rank.

    `n` is None where it is solved for.
    """

    test: ChosenTest
    mixture: Mixture
    rates: Rates
    effort: Effort
    sharp: bool = False
    n: int | None = None

    def __post_init__(self) -> None:
        if self.sharp and not isinstance(self.procedure, Spacing):
            raise InputError("sharp", None, f"belongs to the {Spacing.title} only")
        if self.effort.replicates and self.own_answer == "exact":
            problem = f"has no effect: the law of the {self.procedure.title} is exact"
            raise InputError("replicates", self.effort.replicates, problem)

    @property
    def procedure(self) -> Procedure:
        """At `n`, or else to ask what holds at any n."""
        return self.test.unchecked(self.n or self.test.sizes[0])

    @property
    def knowledge(self) -> Knowledge:
        return Knowledge(known_mean=self.test.known_mean, known_scale=self.test.known_sigma)

    @property
    def best_grade(self) -> Grade:
        return self.mixture.density.best_grade

    @property
    def is_two_sided_spacing(self) -> bool:
        """Whether the test is Ψα, which Theorem 6.1 and the one-rank certificate speak of."""
        return isinstance(self.procedure, Spacing) and not self.test.known_mean

    @property
    def own_answer(self) -> str:
        """The name of what the test itself needs."""
        return "exact" if self.procedure.has_exact_law else "simulated"

    def answers(self, only: object = None) -> tuple[str, ...]:
        """All that it has, or `only` one of them."""
        names = ["impossible", self.own_answer]
        if self.is_two_sided_spacing:
            names += ["proved", "paper"]
            names += ["variance"] * Variance(2, self.mixture.density).has_exact_law
        elif self.sharp:
            names.append("proved")
        if only is None:
            return tuple(names)
        return (read_choice("only", "impossible" if only == "impossible_below" else only, names),)

    def inputs(self) -> dict[str, str]:
        sharp = "true" if self.sharp else None
        return self.procedure.inputs(self.mixture, self.rates, n=self.n, sharp=sharp)
