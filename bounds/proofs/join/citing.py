"""What a citation gives, and on which conditions. The citation itself only says what it is of."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from bounds.proofs.join.substitution import admit, bound_in, substitute
from bounds.proofs.language.argument import Argument, ResultCitation
from bounds.proofs.language.claims import Citation, Either, Expr, Notation, both, eq
from bounds.proofs.language.facts import Event, FactCitation
from bounds.proofs.language.grammar import CLAIM, LAW, NUMBER, Refused
from bounds.proofs.language.model import FORMS
from bounds.proofs.language.probability import (
    ANY_RANK,
    ANY_TEST,
    OUTCOME,
    RUNNING,
    Law,
    Mixture,
    depends_on,
    is_free_letter,
)


@dataclass(frozen=True)
class Cited:
    """The `claim` is true once the `conditions` are, and each name has the definition given."""

    conditions: tuple[Expr, ...]
    claim: Expr
    definitions: tuple[Expr, ...] = ()


def look_up(cite: Citation, argument: Argument) -> Cited:
    if type(cite) is FactCitation and cite.form in FORMS:
        density, cited = cite.form.fact.density, _of_fact(cite, argument.notation)
    elif type(cite) is ResultCitation:
        density, cited = cite.result.density, _of_result(cite, argument.notation)
    else:
        raise Refused("a step may cite only a fact of the list, or a result with its proof")
    if density not in (None, argument.density):
        raise Refused(f"{cite.title} is about another density")
    return cited


def _of_fact(cite: FactCitation, notation: Notation) -> Cited:
    """A term may depend on a running letter only if the general letter in its place does."""
    form = cite.form
    conditions, claim = form.state(*form.general)
    barred = RUNNING | bound_in(notation.parts(both(*conditions, claim)))
    admitted = []
    for general, term in _paired(form.general[: len(cite.terms)], cite.terms):
        allowed = depends_on(general)
        if OUTCOME in allowed:
            allowed |= {ANY_RANK, ANY_TEST}
        sort = LAW if isinstance(general, Law | Mixture) else NUMBER
        sort = CLAIM if isinstance(general, Event) else sort
        admitted += admit(term, sort, False, barred - allowed, notation)
    conditions, claim = form.state(*cite.terms)
    return Cited((*admitted, *conditions), claim)


def _paired(generals: tuple[Expr, ...], terms: tuple[Expr, ...]) -> Iterator[tuple[Expr, Expr]]:
    """Each general letter with its term. A relation or a pair is matched side by side."""
    for general, term in zip(generals, terms, strict=True):
        if not (general.is_Relational or isinstance(general, sp.Tuple)):
            yield general, term
        elif term.is_Relational if general.is_Relational else isinstance(term, sp.Tuple):
            yield from _paired(general.args, term.args)
        else:
            raise Refused(f"{term} must have the form {general}")


def _of_result(cite: ResultCitation, ours: Notation) -> Cited:
    """A name that both proofs have, or that is given a value, must mean the same in both."""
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
    definitions = [eq(name, theirs.values[name]) for name in shared]
    free = (x for x in parts if is_free_letter(x) and x not in theirs.values)
    values = {letter: letter for letter in (*free, *shared)} | given
    # A copy, so that the two are told apart even where one proof has the other's notation.
    premises, theirs = both(*hypotheses, *definitions), theirs.redefined({})
    put = substitute(premises, result.conclusion.claim, values, theirs, ours)
    return Cited(
        (*put.conditions, *map(put, hypotheses)),
        put(result.conclusion.claim),
        tuple(map(put, definitions)),
    )
