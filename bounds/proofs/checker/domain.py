"""The conditions under which an expression has a real value."""

from collections.abc import Callable

import sympy as sp
from sympy.logic.boolalg import Boolean

from bounds.arithmetic.symbols import Q, Qinv
from bounds.proofs.checker.closed_forms import explicit
from bounds.proofs.language.claims import Expr, Notation, ge, gt, implies, lt, ne
from bounds.proofs.language.functions import Mean, Tail, TailInverse
from bounds.proofs.language.probability import bound_by

_ALWAYS_DEFINED = (sp.Tuple, sp.Add, sp.Mul, sp.Abs, sp.Min, sp.Max, sp.exp, sp.floor, Q, Tail)
_NO_NAMES = Notation()


def domain(
    e: Expr,
    notation: Notation = _NO_NAMES,
    *,
    smooth_in: Expr = None,
    instead: Callable[[Expr], list[Expr] | None] = lambda term: None,
) -> list[Expr]:
    """The conditions, those of inner terms first. A form that is not known gives `false`.

    The definitions of names are searched too, since writing them out could cancel a zero.
    A root of the letter `smooth_in` must be positive, so that `e` has a derivative in it.
    `instead` is asked first about each term, and gives its conditions or None.

    >>> x = sp.Symbol("x", real=True)
    >>> domain(1 / sp.log(x))
    [x > 0, Ne(log(x), 0)]
    """

    def of(e: Expr) -> list[Expr]:
        if (answer := instead(e)) is not None:
            return answer
        if e.is_Symbol:
            return of(notation.values[e]) if e in notation.values else []
        if e.is_Rational or e in (sp.pi, sp.E, sp.true, sp.false):
            return []
        if isinstance(e, sp.Piecewise):
            needed = [sp.false]  # unless some case is taken
            for value, condition in reversed(e.args):
                needed = of(condition) + _if(condition, of(value)) + _if(sp.Not(condition), needed)
            return needed
        if isinstance(e, sp.Implies):
            return of(e.args[0]) + _if(e.args[0], of(e.args[1]))
        if isinstance(e, sp.Integral | Mean):
            # What must hold for every value of the bound letter is not looked into.
            needed = of(e.args[0])
            running = bound_by(e)[0] in notation.parts(sp.Tuple(*needed))
            return [sp.false] if running or explicit(notation.unfold(e)).has(sp.nan) else needed
        smooth = smooth_in is not None and e.has(smooth_in)
        return [needed for part in e.args for needed in of(part)] + _own_conditions(e, smooth)

    return list(dict.fromkeys(of(e)))


def plainly_positive(e: Expr) -> bool:
    """Whether the form alone makes `e` positive wherever it has a value."""
    if e.is_Atom:
        return bool(e.is_positive and e.is_finite)
    if e.is_Add or e.is_Mul:
        return all(map(plainly_positive, e.args))
    if isinstance(e, sp.log):
        return bool(e.args[0].is_Rational and e.args[0] > 1)
    return plainly_positive(e.base) if e.is_Pow else isinstance(e, sp.exp | Q)


def _own_conditions(e: Expr, smooth: bool) -> list[Expr]:
    if e.is_Pow:
        base, exponent = e.args
        if plainly_positive(base) or (exponent.is_Integer and exponent > 0):
            return []
        if exponent.is_Integer:
            return [ne(base, 0)]
        root = exponent.is_Rational and exponent > 0
        return [ge(base, 0) if root and not smooth else gt(base, 0)]
    if isinstance(e, sp.log):
        return [] if plainly_positive(e.args[0]) else [gt(e.args[0], 0)]
    if isinstance(e, Qinv | TailInverse):
        return [gt(e.args[0], 0), lt(e.args[0], 1)]
    return [] if e.is_Relational or isinstance(e, _ALWAYS_DEFINED) else [sp.false]


def _if(premise: Expr, conditions: list[Expr]) -> list[Expr]:
    guard = sp.Implies if isinstance(premise, Boolean) else implies  # sympy's decides what it can
    return [c for c in (guard(premise, c) for c in conditions) if c is not sp.true]
