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
from bounds.proofs.join.admission import admit, bound_in, require_well_formed, substitute
from bounds.proofs.language import probability as terms
from bounds.proofs.language.argument import Argument, ResultCitation, Step
from bounds.proofs.language.claims import Either, Expr, Notation, both, eq, implies, put, relations
from bounds.proofs.language.facts import Event, FactCitation, Statement
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean, Tail, TailInverse
from bounds.proofs.language.grammar import CLAIM, LAW, NUMBER, Refused
from bounds.proofs.language.model import FORMS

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
        at, needed = substitute(ranges, step.claim, values, notation, notation)
        ranges, claim = put(ranges, at), put(step.claim, at)
        needed += () if step.case else ranges
        if not step.deduced and any(isinstance(e, Mean) for e in notation.parts(step.claim)):
            needed.append(terms.Finite(FOURTH_MOMENT))  # the checker takes the moments to exist
        goals += [Goal(condition, "one of its conditions") for condition in needed]
        if step.deduced:
            cites = (replace(it, terms=tuple(put(e, at) for e in it.terms)) for it in step.cites)
            goals += _deduction(replace(step, claim=claim, cites=tuple(cites)), (), argument)
        claims += relations(implies(ranges, claim) if step.case else claim)
    if step.then is not None:
        goals += _deduction(replace(step, claim=step.then), tuple(claims), argument)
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


def _deduction(step: Step, facts: tuple[Expr, ...], argument: Argument) -> Iterator[Goal]:
    """The conditions of each citation in turn, and then the claim.

    A citation only says what it is of. What it gives is looked up in the fact or the result.
    """
    notation = argument.notation
    known = _GAUSSIAN_TERMS if argument.density == GAUSSIAN else {}
    for cite in step.cites:
        if type(cite) is FactCitation and cite.form in FORMS:
            kind, density, definitions = "condition", cite.form.fact.density, both()
            conditions, claim = _of_fact(cite, notation)
        elif type(cite) is ResultCitation:
            kind, density = "hypothesis", cite.result.density
            definitions, conditions, claim = _of_result(cite, notation)
        else:
            raise Refused("a step may cite only a fact of the list, or a result with its proof")
        if density not in (None, argument.density):
            raise Refused(f"{cite.title} is about another density")
        for equation in put(definitions, known):
            name = equation.lhs
            ours = (eq(name, notation.values[name]),) if name in notation.values else ()
            if equation not in ours:
                yield Goal(equation, f"a definition in {cite.title}", facts, ours)
        for condition in (put(e, known) for it in conditions for e in relations(it)):
            yield Goal(condition, f"a {kind} of {cite.title}", facts)
        facts = (*facts, put(claim, known))
    yield from (Goal(relation, OWN_CLAIM, facts) for relation in relations(step.claim))


def _of_fact(cite: FactCitation, notation: Notation) -> Statement:
    """A term may depend on a running letter only if the general letter in its place does."""
    form = cite.form
    conditions, claim = form.state(*form.general)
    barred = terms.RUNNING | bound_in(notation.parts(both(*conditions, claim)))
    admitted = []
    for general, term in _paired(form.general[: len(cite.terms)], cite.terms):
        allowed = terms.depends_on(general)
        if terms.OUTCOME in allowed:
            allowed |= {terms.ANY_RANK, terms.ANY_TEST}
        sort = LAW if isinstance(general, terms.Law | terms.Mixture) else NUMBER
        sort = CLAIM if isinstance(general, Event) else sort
        admitted += admit(term, sort, False, barred - allowed, notation)
    conditions, claim = form.state(*cite.terms)
    return [*admitted, *conditions], claim


def _paired(generals: tuple[Expr, ...], given: tuple[Expr, ...]) -> Iterator[tuple[Expr, Expr]]:
    """Each general letter with its term. A relation or a pair is matched side by side."""
    for general, term in zip(generals, given, strict=True):
        if not (general.is_Relational or isinstance(general, sp.Tuple)):
            yield general, term
        elif term.is_Relational if general.is_Relational else isinstance(term, sp.Tuple):
            yield from _paired(general.args, term.args)
        else:
            raise Refused(f"{term} must have the form {general}")


def _of_result(cite: ResultCitation, ours: Notation) -> tuple[Expr, list[Expr], Expr]:
    """Its definitions, its conditions and its conclusion, in our letters.

    A name that both proofs have, or that is given a value, must mean the same in both.
    """
    result, theirs = cite.result, cite.result.notation
    if result.for_large_n:
        raise Refused(f"{result.title} is about large n, and cannot be applied")
    given = dict(zip(cite.letters, cite.terms, strict=True))
    hypotheses = [
        it.claim.args[cite.case]
        if isinstance(it.claim, Either) and cite.case is not None
        else it.claim
        for it in result.hypotheses
    ]
    parts = theirs.parts(both(*hypotheses, result.conclusion.claim))
    shared = [x for x in theirs.values if x in parts and (x in given or x in ours.values)]
    definitions = both(*(eq(name, theirs.values[name]) for name in shared))
    free = (x for x in parts if terms.is_free_letter(x) and x not in theirs.values)
    values = {letter: letter for letter in (*free, *shared)} | given
    # A copy, so that the two are told apart even where one proof has the other's notation.
    premises, theirs = both(*hypotheses, *definitions), theirs.redefined({})
    at, conditions = substitute(premises, result.conclusion.claim, values, theirs, ours)
    conditions += (put(hypothesis, at) for hypothesis in hypotheses)
    return put(definitions, at), conditions, put(result.conclusion.claim, at)
