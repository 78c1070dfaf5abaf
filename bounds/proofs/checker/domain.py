"""The conditions under which an expression has a real value."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from bounds.arithmetic.symbols import Q, Qinv
from bounds.proofs.checker.formulas import CONNECTIVES
from bounds.proofs.checker.translation import is_whole
from bounds.proofs.language.claims import Expr, Values, ge, gt, implies, lt
from bounds.proofs.language.functions import AtLeast, Fewer, Mean, Tail, TailInverse, Z

_ALWAYS_DEFINED = (sp.Add, sp.Mul, sp.Abs, sp.Min, sp.Max, sp.exp, sp.floor, sp.ceiling, Q, Tail)


def domain(
    e: Expr,
    definitions: Values | None = None,
    *,
    inside: Expr = None,
    instead: Callable[[Expr], list[Expr] | None] = lambda term: None,
) -> list[Expr]:
    """The conditions, those of inner terms first. A form that is not known gives `false`.

    The `definitions` of names are searched too, since writing them out could cancel a zero.
    With `inside`, a root of that letter must be positive, so that `e` has a derivative in it.
    `instead` is asked first about each term, and gives its conditions or None.

    >>> x = sp.Symbol("x", real=True)
    >>> domain(1 / sp.log(x))
    [x > 0, Ne(log(x), 0)]
    """
    walk = _Walk(definitions or {}, instead, smooth=inside is not None, letter=inside)
    return list(dict.fromkeys(walk.conditions(e)))


def plainly_positive(e: Expr) -> bool:
    """Whether the form alone makes `e` positive wherever it has a value."""
    if e.is_Atom:
        return bool(e.is_positive and e.is_finite)
    if e.is_Add or e.is_Mul:
        return all(map(plainly_positive, e.args))
    if isinstance(e, sp.log):
        return bool(e.args[0].is_Rational and e.args[0] > 1)
    return plainly_positive(e.base) if e.is_Pow else isinstance(e, sp.exp | Q)


@dataclass(frozen=True)
class _Walk:
    """If `smooth`, roots of `letter` must be positive; all roots must if there is no letter."""

    names: Values
    instead: Callable[[Expr], list[Expr] | None]
    smooth: bool
    letter: Expr

    def conditions(self, e: Expr) -> list[Expr]:
        of = self.conditions
        if (answer := self.instead(e)) is not None:
            return answer
        if e.is_Symbol:
            return of(self.names[e]) if e in self.names else []
        if e.is_Rational or e in (sp.pi, sp.E, sp.true, sp.false):
            return []
        if isinstance(e, sp.Piecewise):
            needed = [sp.false]  # unless some case is taken
            for value, condition in reversed(e.args):
                needed = of(condition) + _if(condition, of(value)) + _if(sp.Not(condition), needed)
            return needed
        if isinstance(e, sp.Implies):
            return of(e.args[0]) + _if(e.args[0], of(e.args[1]))
        if isinstance(e, sp.Derivative):
            return replace(self, smooth=True, letter=None).conditions(e.expr)
        if isinstance(e, sp.Integral | sp.Sum | Mean):
            bound, ends = (Z, ()) if isinstance(e, Mean) else (e.limits[0][0], e.limits[0][1:])
            at_ends = [needed for end in ends if not end.is_infinite for needed in of(end)]
            # What must hold for every value of a bound letter is not looked into.
            return at_ends + [sp.false if _uses(c, bound, self.names) else c for c in of(e.args[0])]
        smooth = self.smooth and (self.letter is None or e.has(self.letter))
        return [needed for part in e.args for needed in of(part)] + _own_conditions(e, smooth)


def _own_conditions(e: Expr, smooth: bool) -> list[Expr]:
    if e.is_Pow:
        base, exponent = e.args
        if plainly_positive(base) or (exponent.is_Integer and exponent > 0):
            return []
        if exponent.is_Integer:
            return [sp.Ne(base, 0, evaluate=False)]
        root = exponent.is_Rational and exponent > 0
        return [ge(base, 0) if root and not smooth else gt(base, 0)]
    if isinstance(e, sp.log):
        return [] if plainly_positive(e.args[0]) else [gt(e.args[0], 0)]
    if isinstance(e, Qinv | TailInverse):
        return [gt(e.args[0], 0), lt(e.args[0], 1)]
    if isinstance(e, AtLeast | Fewer) and is_whole(e.args[0]) and is_whole(e.args[2]):
        return [ge(e.args[0], 0), gt(e.args[1], 0), lt(e.args[1], 1)]
    return [] if e.is_Relational or isinstance(e, CONNECTIVES + _ALWAYS_DEFINED) else [sp.false]


def _if(premise: Expr, conditions: list[Expr]) -> list[Expr]:
    guard = sp.Implies if isinstance(premise, Boolean) else implies  # sympy's decides what it can
    return [c for c in (guard(premise, c) for c in conditions) if c is not sp.true]


def _uses(e: Expr, letter: Expr, names: Values) -> bool:
    return any(
        x == letter or (x in names and _uses(names[x], letter, names)) for x in e.free_symbols
    )
