"""Writing a proof down, from top to bottom in the order in which it is read."""

from dataclasses import replace
from typing import Any

import sympy as sp

from bounds.densities import Density
from bounds.proofs.language import facts
from bounds.proofs.language.argument import (
    Argument,
    Citation,
    Conclusion,
    Experiment,
    Hypothesis,
    Method,
    Part,
    Range,
    Step,
)
from bounds.proofs.language.claims import Expr, Notation, is_strict, relations


def for_all(*bounds: Expr) -> tuple[Range, ...]:
    """A step's ranges. Each bound has its letter on the left, and a bare letter has no bound.

    sympy decides what it can see at once, such as n >= 1. Write that as `ge(n, 1)`, as claims are.

    >>> x, y = sp.symbols("x y", real=True)
    >>> [span.conditions for span in for_all(y, x > 0, x <= y)]
    [[], [x > 0, x <= y]]
    """
    spans: dict[Expr, Range] = {}
    for bound in bounds:
        letter = bound.lhs if bound.is_Relational else bound
        span = spans.get(letter, Range(letter))
        if isinstance(bound, sp.Gt | sp.Ge):
            span = replace(span, low=bound.rhs, low_closed=not is_strict(bound))
        elif isinstance(bound, sp.Lt | sp.Le):
            span = replace(span, high=bound.rhs, high_closed=not is_strict(bound))
        elif not bound.is_Symbol:
            raise ValueError(f"{bound} is no bound on a letter")
        spans[letter] = span
    return tuple(spans.values())


def shown(
    reason: str, claim: Expr, given: tuple[Range, ...] = (), *, uses: str = "", **details: Any
) -> Step:
    """A claim that the checker proves alone. It is routine unless it says `why` it is true."""
    routine = "why" not in details
    return Step(reason, claim, given, uses=tuple(uses.split()), routine=routine, **details)


def deduced(reason: str, claim: Expr, *cites: Citation, uses: str = "", **details: Any) -> Step:
    """A claim that the join derives from what the step cites and uses."""
    details["method"] = Method.CITED if cites else Method.SYMBOLIC
    return Step(reason, claim, uses=tuple(uses.split()), cites=cites, deduced=True, **details)


def for_large_n(reason: str, bounds: Expr, given: tuple[Range, ...] = (), **details: Any) -> Step:
    """Each `sequence < bound` by a limit of 0, and each `sequence > bound` by an infinite one."""
    cites = tuple(map(facts.in_the_end, relations(bounds)))
    limits = sp.Tuple(*(cite.conditions[0] for cite in cites))
    return shown(reason, limits, given, cites=cites, then=bounds, **details)


class Draft:
    """An `Argument` while it is written. It opens and is `finished` with that class's fields.

    `proof[id] = step` adds a step to the latest part, and `proof[id]` reads it back.
    """

    def __init__(self, *, density: Density | None = None, **opening: Any) -> None:
        self.density, self._opening = density, opening
        self.notation = Notation()
        self.let = self.notation.let
        self.hypotheses: list[Hypothesis] = []
        self._parts: list[Part] = []
        self._experiments: list[Experiment] = []

    def assume(self, id: str, claim: Expr, meaning: str) -> None:
        self.hypotheses.append(Hypothesis(id, claim, meaning))

    def part(self, title: str, goal: str, when: Expr = None) -> None:
        """`when` is the case in which all its steps are made."""
        self._parts.append(Part(title, goal, ()))
        self._case = when

    def __setitem__(self, id: str, step: Step) -> None:
        step = replace(step, id=id, when=step.when if self._case is None else self._case)
        self._parts[-1] = replace(self._parts[-1], steps=(*self._parts[-1].steps, step))

    def __getitem__(self, id: str) -> Step:
        return next(step for part in self._parts for step in part.steps if step.id == id)

    def conclude(self, reason: str, claim: Expr, uses: str) -> None:
        self._conclusion = Conclusion(claim, uses, reason)

    def try_dropping(self, id: str, shows: str) -> None:
        self._experiments.append(Experiment(drop=(id,), shows=shows))

    def try_altering(self, change: str, shows: str) -> None:
        self._experiments.append(Experiment(alter=(change,), shows=shows))

    def finished(self, **scenario: Any) -> Argument:
        return Argument(
            density=self.density,
            notation=self.notation,
            hypotheses=tuple(self.hypotheses),
            parts=tuple(self._parts),
            conclusion=self._conclusion,
            experiments=tuple(self._experiments),
            **self._opening,
            **scenario,
        )
