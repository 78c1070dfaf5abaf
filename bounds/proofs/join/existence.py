"""Whether a term has a real value, which the join asks of every term in every goal.

Each term of a claim that is proved or assumed has one. Any other term has one under the conditions
of its form. A moment has no such form: a hypothesis or a fact must say that it is finite.
"""

from collections.abc import Collection, Iterator
from functools import lru_cache

import sympy as sp

from bounds.proofs.checker.domain import domain
from bounds.proofs.language import probability as terms
from bounds.proofs.language.claims import Either, Expr, Notation, gt
from bounds.proofs.language.facts import between
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean
from bounds.proofs.language.probability import Finite, bound_by, depends_on, varies

_ONLY_IF_KNOWN = (terms.Expect, terms.Variance, sp.Limit, sp.Integral)
_CONDITIONAL = (sp.Implies, Either, sp.Piecewise)


@lru_cache(maxsize=4096)
def terms_of(claim: Expr, notation: Notation) -> frozenset[Expr]:
    """The terms that have a value if the claim is true."""
    if claim in notation.values:
        inner = [notation.values[claim]]
    elif isinstance(claim, _CONDITIONAL):
        inner = []
    elif isinstance(claim, sp.Limit):
        # From some n on, which must be the same n for every value of a running letter.
        inner = [] if varies(claim) else claim.args[:1]
    elif bound_by(claim):
        inner = [part for part in claim.args if isinstance(part, terms.Mixture)]
    else:
        inner = claim.args
    return frozenset([claim]).union(*(terms_of(part, notation) for part in inner))


def conditions_for(e: Expr, notation: Notation, known: Collection[Expr]) -> list[Expr]:
    """What gives every term of `e` a value, if those that are `known` have one."""
    # The "if X > 0" before a probability says nothing of the X that runs inside it.
    unguarded: list[Expr] = []

    def needed(part: Expr) -> list[Expr]:
        return domain(part, notation, instead=of_model)

    def of_model(term: Expr) -> list[Expr] | None:
        if term in known:
            return []
        if isinstance(term, _ONLY_IF_KNOWN) or (isinstance(term, Mean) and term.doit() is sp.nan):
            return [Finite(term)]
        if term in (VARIANCE, FOURTH_MOMENT):
            return [] if FOURTH_MOMENT in known else [Finite(term)]
        if isinstance(term, (*terms.MODEL_TERMS, Either, Mean)):
            inner = [it for part in term.args for it in needed(part)]
            unguarded.extend(it for it in inner if depends_on(it).intersection(bound_by(term)))
            return [*inner, *_own(term, known)]
        return None

    return [*dict.fromkeys(needed(e) + unguarded)]


def _own(term: Expr, known: Collection[Expr]) -> Iterator[Expr]:
    if isinstance(term, terms.Mixture):
        yield from between(0, term.args[0], 1)
    elif isinstance(term, terms.Count):
        yield from between(0, term.args[1], 1)
    elif isinstance(term, terms.Critical):
        yield from between(0, term.args[0], 1, strict=True)
    elif isinstance(term, terms.RankBelow):
        yield gt(term.args[0], 0)
    elif isinstance(term, Mean) and FOURTH_MOMENT not in known:
        yield Finite(FOURTH_MOMENT)
