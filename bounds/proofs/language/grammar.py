"""The closed list of forms that a claim may have, and the sort of each.

sympy can write far more, such as i, ∞ or a logarithm with a base. Neither the checker nor the join
would read those as sympy does, so a claim that has one is refused.
"""

from enum import Enum
from functools import lru_cache

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from bounds.arithmetic.symbols import Q, Qinv
from bounds.proofs.language import functions
from bounds.proofs.language import probability as terms
from bounds.proofs.language.claims import Either, Expr, assumes_only, relations


class Refused(ValueError):
    """A fault in how a proof is written, for which it is not checked at all."""


class Sort(Enum):
    NUMBER = "a real number"
    CLAIM = "a claim"
    LAW = "a law"


NUMBER, CLAIM, LAW = Sort
_ANY_COUNT = (sp.Add, sp.Mul, sp.Min, sp.Max, sp.Piecewise, sp.Tuple)
_SIGNATURES: dict[tuple[tuple[Sort, ...], Sort], tuple[type, ...]] = {
    ((NUMBER,), NUMBER): (
        sp.Add, sp.Mul, sp.Min, sp.Max, sp.Piecewise, sp.Abs, sp.exp, sp.log, sp.floor,
        Q, Qinv, functions.Tail, functions.TailInverse, functions.Mean,
        terms.Ordered, terms.Spacing, terms.RankBelow,
    ),
    ((NUMBER, NUMBER), NUMBER): (sp.Pow, terms.Count, terms.Critical, terms.Minimax),
    ((NUMBER, CLAIM), NUMBER): (ExprCondPair,),
    ((LAW,), NUMBER): (terms.Excess,),
    ((LAW, NUMBER), NUMBER): (terms.Expect, terms.Variance),
    ((LAW, CLAIM), NUMBER): (terms.Prob,),
    ((), CLAIM): (type(sp.true), type(sp.false)),
    ((NUMBER,), CLAIM): (terms.IsRank, terms.Whole, terms.Finite),
    ((NUMBER, NUMBER), CLAIM): (sp.Eq, sp.Ne, sp.Le, sp.Lt, sp.Ge, sp.Gt),
    ((CLAIM,), CLAIM): (sp.Tuple, terms.SomeRank),
    ((CLAIM, CLAIM), CLAIM): (sp.Implies, Either),
    ((), LAW): (terms.Null, terms.Unnamed, terms.Law),
    ((NUMBER, NUMBER, NUMBER), LAW): (terms.Mixture,),
}  # fmt: skip
_FORMS = {form: signature for signature, forms in _SIGNATURES.items() for form in forms}
_KINDS_OF_LETTER = ("", "real", "positive", "nonnegative", "integer", "positive integer")
_INFINITE = (sp.oo, -sp.oo)


@lru_cache(maxsize=8192, typed=True)
def sort_of(e: Expr) -> Sort:
    """Raises `Refused` for any form that is not on the list."""
    if not isinstance(e, sp.Basic):
        raise Refused(f"{e!r} is no sympy object")
    if e.is_Rational or e in (sp.pi, sp.E):
        return NUMBER
    if type(e) in (sp.Symbol, terms.Varying, terms.Bound) and assumes_only(e, *_KINDS_OF_LETTER):
        return NUMBER
    if type(e) is sp.Integral:
        return _of_integral(e)
    if type(e) in _FORMS:
        arguments, sort = _FORMS[type(e)]
        if tuple(map(sort_of, e.args)) == arguments * (len(e.args) if type(e) in _ANY_COUNT else 1):
            return sort
    raise Refused(f"{e} has a form that a proof may not use")


def _of_integral(e: Expr) -> Sort:
    """Over a letter, between two ends that may be infinite."""
    body, *ranges = e.args
    for letter, *ends in ranges:
        if not letter.is_Symbol or len(ends) != 2:
            raise Refused(f"{e} has a form that a proof may not use")
        # sympy simplifies by what it assumes of a letter, so that must hold wherever it runs.
        if not assumes_only(letter, "", "real"):
            raise Refused(f"{letter} would run beyond what is assumed of it in {e}")
        require(NUMBER, body, letter, *(end for end in ends if end not in _INFINITE))
    return NUMBER


def require(sort: Sort, *expressions: Expr) -> None:
    for e in expressions:
        if sort_of(e) is not sort:
            raise Refused(f"{e} is not {sort.value}")


def require_claim_or_limits(claim: Expr) -> None:
    """A limit may be infinite, so it is no number. It can only be a whole side of a relation."""
    for part in relations(claim):
        if getattr(part, "is_Relational", False) and type(part.lhs) is sp.Limit:
            sequence, letter, end = part.lhs.args[:3]
            if letter != terms.n or end is not sp.oo:
                raise Refused(f"{part.lhs} has a form that a proof may not use")
            require(NUMBER, sequence, *({part.rhs} - {*_INFINITE}))
        else:
            require(CLAIM, part)
