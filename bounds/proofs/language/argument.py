"""A result and its proof: hypotheses, parts made of steps, and a conclusion."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from bounds.densities import Density
from bounds.proofs.language.claims import Citation, Expr, Notation, Scenario, Step, Values


@dataclass(frozen=True)
class Hypothesis:
    id: str
    claim: Expr
    meaning: str


@dataclass(frozen=True)
class Part:
    """Steps with one `goal`."""

    title: str
    goal: str
    steps: tuple[Step, ...]

    def without(self, *ids: str) -> "Part":
        return replace(self, steps=tuple(step for step in self.steps if step.id not in ids))


@dataclass(frozen=True)
class Conclusion:
    """The formal `claim` of a result, the steps and hypotheses that it `uses`, and why in words."""

    claim: Expr
    uses: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """An instructive way to break a proof: `prove(result, drop=it.drop, alter=it.alter)`.

    `drop` has ids of steps and hypotheses, and `alter` definitions, each as "NAME=FACTOR". `shows`
    says what the break teaches, with its mathematics between dollar signs.
    """

    drop: tuple[str, ...] = ()
    alter: tuple[str, ...] = ()
    shows: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Argument:
    """One result and its proof. `density` is None if any will do.

    The paragraphs of the `setting` introduce every letter that the statement and the idea use.
    `choose` gives the letters their values in a scenario, as `choice` describes. `example` is a
    scenario that meets the hypotheses, for showing a broken proof in numbers. `reported` has
    further terms whose values a scenario gives, under keys that users' programs read.
    """

    name: str
    title: str
    section: str
    setting: tuple[str, ...] = ()
    statement: str
    idea: str
    hypotheses: tuple[Hypothesis, ...]
    notation: Notation
    parts: tuple[Part, ...]
    conclusion: Conclusion
    remarks: tuple[str, ...] = ()
    experiments: tuple[Experiment, ...] = ()
    notebook: str
    choose: Callable[[Scenario], Values]
    choice: str
    example: Mapping[str, Any]
    reported: Mapping[str, Expr] = field(default_factory=dict)
    density: Density | None = None
    needs_mixture: bool = True

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(step for part in self.parts for step in part.steps)

    @property
    def citations(self) -> Iterable[Citation]:
        return (cite for step in self.steps for cite in step.cites)

    @property
    def for_large_n(self) -> bool:
        return any(step.claim.has(sp.Limit) for step in self.steps)

    def applied(self, values: Values, case: int | None = None) -> "ResultCitation":
        """This result inside another proof, with `values` for some of its letters.

        Its hypotheses become conditions; `case` picks one side of any that offers two.
        """
        terms = tuple(map(sp.S, values.values()))
        return ResultCitation(terms, self.name, self.title, tuple(values), self, case)


@dataclass(frozen=True)
class ResultCitation(Citation):
    """Of a `result`, with the `terms` for its `letters`."""

    letters: tuple[Expr, ...]
    result: Argument
    case: int | None
