"""A result and its proof: hypotheses, parts made of steps, and a conclusion."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from bounds.densities import Density
from bounds.proofs.language import facts
from bounds.proofs.language.claims import (
    Citation,
    Expr,
    Method,
    Notation,
    Range,
    Scenario,
    Step,
    Values,
    both,
    relations,
)


def shown(id: str, reason: str, claim: Expr, *given: Range, uses: str = "", **details: Any) -> Step:
    """A claim that the checker proves alone, for all letters in the ranges."""
    return Step(reason, claim, given, id=id, uses=tuple(uses.split()), **details)


def deduced(
    id: str, reason: str, claim: Expr, *cites: Citation, uses: str = "", **details: Any
) -> Step:
    """A claim that the join derives from what the step cites and uses."""
    method = Method.CITED if cites else Method.SYMBOLIC
    return shown(id, reason, claim, uses=uses, method=method, cites=cites, deduced=True, **details)


def for_large_n(id: str, reason: str, bounds: Expr, *given: Range, **details: Any) -> Step:
    """Each `sequence < bound` by a limit of 0, and each `sequence > bound` by an infinite one."""
    cites = tuple(map(facts.in_the_end, relations(bounds)))
    limits = both(*(cite.conditions[0] for cite in cites))
    return shown(id, reason, limits, *given, cites=cites, then=bounds, **details)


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


def part(title: str, goal: str, *steps: Step, when: Expr = None) -> Part:
    """`when` is the case in which all the steps are made."""
    return Part(title, goal, steps if when is None else tuple(replace(s, when=when) for s in steps))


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


def dropping(id: str, shows: str) -> Experiment:
    return Experiment(drop=(id,), shows=shows)


def altering(change: str, shows: str) -> Experiment:
    return Experiment(alter=(change,), shows=shows)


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
        return ResultCitation(tuple(map(sp.S, values.values())), tuple(values), self, case)


@dataclass(frozen=True)
class ResultCitation(Citation):
    """Of a `result`, with the `terms` for its `letters`."""

    letters: tuple[Expr, ...]
    result: Argument
    case: int | None

    @property
    def source(self) -> str:
        return self.result.name

    @property
    def title(self) -> str:
        return self.result.title
