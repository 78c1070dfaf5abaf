"""What must be proved for each step to take its place in a proof, and what the step then gives.

Every premise of a link is true for every outcome of the sample, so a goal that z3 proves with the
random variables left free is true for every outcome too. That is how one event is shown to lie
inside another. In a result about large n, every premise is true from some n on, and a proof has
finitely many: the links are checked at one n beyond them all.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS, Q, Qinv
from bounds.densities import GAUSSIAN
from bounds.proofs.join.citing import look_up
from bounds.proofs.join.statement import require_well_formed
from bounds.proofs.join.substitution import substitute
from bounds.proofs.language.argument import Argument, ResultCitation
from bounds.proofs.language.claims import (
    Citation,
    Expr,
    Notation,
    Step,
    Values,
    both,
    eq,
    implies,
    put,
    relations,
)
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean, Tail, TailInverse
from bounds.proofs.language.grammar import Refused
from bounds.proofs.language.probability import Finite

CONCLUSION = "conclusion"
OWN_CLAIM = "its claim"

_GAUSSIAN_TERMS = {
    Tail: Q,
    TailInverse: Qinv,
    VARIANCE: GAUSSIAN.variance(SYMBOLS),
    FOURTH_MOMENT: GAUSSIAN.fourth_moment(SYMBOLS),
}


@dataclass(frozen=True)
class Goal:
    """A `claim` to prove, its `role` in words, and the `facts` that the step has by then.

    The `definitions` that it may read do not say, as facts do, that their terms have values.
    """

    claim: Expr
    role: str
    facts: tuple[Expr, ...] = ()
    definitions: tuple[Expr, ...] = ()

    @property
    def premises(self) -> tuple[Expr, ...]:
        return (*self.facts, *self.definitions)


@dataclass(frozen=True)
class Link:
    """The `goals` must follow from what the step `uses`, its `definitions` and its case `when`."""

    id: str
    uses: tuple[str, ...]
    definitions: tuple[Expr, ...]
    when: Expr
    goals: tuple[Goal, ...]
    claim: Expr

    @property
    def gives(self) -> Expr:
        return implies(self.when, self.claim)


@lru_cache(maxsize=64)
def links_of(argument: Argument) -> tuple[Link, ...]:
    """One for each step, and the last for the conclusion. Raises `Refused` if ill written."""
    require_well_formed(argument)
    known = [hypothesis.id for hypothesis in argument.hypotheses]
    conclusion = argument.conclusion
    last = Step("", conclusion.claim, id=CONCLUSION, uses=(*conclusion.uses.split(),), deduced=True)
    links = []
    for step in (*argument.steps, last):
        if step.id in known or not set(step.uses) <= set(known):
            raise Refused(f"{step.id} must have an id of its own, and use only what is before it")
        known.append(step.id)
        links.append(_link(step, argument))
    return tuple(links)


def _link(step: Step, argument: Argument) -> Link:
    notation = argument.notation
    goals: list[Goal] = []
    claims: list[Expr] = []
    for instance in step.each or ({},):
        values = _free_letters(step, notation) | dict(instance)
        if not notation.values.keys() & values <= {span.letter for span in step.given}:
            raise Refused(f"{step.id}: a value cannot be put in for a name that no range frees")
        ranges = both(*step.conditions)
        at = substitute(ranges, step.claim, values, notation, notation)
        needed = [*at.conditions, *(() if step.case else at(ranges))]
        if not step.deduced and any(isinstance(e, Mean) for e in notation.parts(step.claim)):
            needed.append(Finite(FOURTH_MOMENT))  # the checker takes the moments to exist
        goals += [Goal(condition, "one of its conditions") for condition in needed]
        if step.deduced:
            cites = (replace(cite, terms=tuple(map(at, cite.terms))) for cite in step.cites)
            goals += _deduction(at(step.claim), tuple(cites), (), argument)
        claims += relations(implies(at(ranges), at(step.claim)) if step.case else at(step.claim))
    if step.then is not None:
        goals += _deduction(step.then, step.cites, tuple(claims), argument)
    return Link(
        id=step.id,
        uses=step.uses,
        definitions=tuple(eq(name, notation.values[name]) for name in step.unfold),
        when=step.when,
        goals=tuple(goals),
        claim=both(*claims) if step.then is None else step.then,
    )


def _free_letters(step: Step, notation: Notation) -> dict[Expr, Expr]:
    """Each letter that the checker took for any fixed number, standing for itself."""
    if step.deduced:
        return {}
    ranged = [span.letter for span in step.given]
    parts = notation.parts(sp.Tuple(step.claim, *step.conditions, *ranged), keep=ranged)
    return {e: e for e in parts if e.is_Symbol and (e in ranged or e not in notation.values)}


def _deduction(
    claim: Expr, cites: tuple[Citation, ...], facts: tuple[Expr, ...], argument: Argument
) -> Iterator[Goal]:
    """Each citation's conditions in turn, and then the claim."""
    terms: Values = _GAUSSIAN_TERMS if argument.density == GAUSSIAN else {}
    own = argument.notation.values
    for cite in cites:
        cited = look_up(cite, argument)
        for equation in (put(e, terms) for e in cited.definitions):
            name = equation.lhs
            ours = (eq(name, own[name]),) if name in own else ()
            if equation not in ours:
                yield Goal(equation, f"a definition in {cite.title}", facts, ours)
        kind = "hypothesis" if isinstance(cite, ResultCitation) else "condition"
        for condition in (put(e, terms) for it in cited.conditions for e in relations(it)):
            yield Goal(condition, f"a {kind} of {cite.title}", facts)
        facts = (*facts, put(cited.claim, terms))
    yield from (Goal(relation, OWN_CLAIM, facts) for relation in relations(claim))
