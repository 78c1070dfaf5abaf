"""A sympy expression as a ball that contains its value, at the present precision.

A finite ball also shows that the expression has a value: where any part has none, or is of a form
that is not known, the whole is not a number.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import Any

import sympy as sp
from flint import arb, fmpq

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, sign_verdict
from bounds.arithmetic.symbols import Q, Qinv
from bounds.densities import Density
from bounds.grades import Verdict
from bounds.proofs.checker import binomial
from bounds.proofs.checker.closed_forms import explicit
from bounds.proofs.language.claims import Expr, Values, is_strict
from bounds.proofs.language.functions import AtLeast, Fewer, Mean, Tail, TailInverse

_OPPOSITE = {Verdict.HOLDS: Verdict.FAILS, Verdict.FAILS: Verdict.HOLDS}
_LONGEST_PRODUCT = 64
_LARGEST_WHOLE_BITS = 2**16


class Unbound(LookupError):
    """A letter has no value."""


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on all of several claims together."""
    found = set(verdicts)
    return next((v for v in (Verdict.FAILS, Verdict.UNDECIDED) if v in found), Verdict.HOLDS)


def opposite(verdict: Verdict) -> Verdict:
    return _OPPOSITE.get(verdict, verdict)


class Point:
    """Values for letters, each a ball or an expression in other letters.

    `density` is the one whose tail is meant by Φ̄. Without it, Φ̄ has no value.
    """

    def __init__(self, values: Values, density: Density | None = None) -> None:
        self.values, self.density = dict(values), density
        self._known: dict[Expr, Number] = {}

    def __call__(self, expression: Expr) -> Number:
        if expression not in self._known:
            try:
                self._known[expression] = self._enclose(expression)
            except ZeroDivisionError:
                self._known[expression] = arb.nan()
        return self._known[expression]

    def verdict(self, claim: Expr) -> Verdict:
        """Whether the claim is true throughout the balls. An equation holds only if exactly so."""
        if claim is sp.true or claim is sp.false:
            return Verdict.HOLDS if claim else Verdict.FAILS
        if claim.is_Relational:
            return self._compare(claim)
        if isinstance(claim, sp.Implies):
            premise, conclusion = map(self.verdict, claim.args)
            return opposite(worst([premise, opposite(conclusion)]))
        return worst(map(self.verdict, claim)) if isinstance(claim, sp.Tuple) else Verdict.UNDECIDED

    def _compare(self, relation: Expr) -> Verdict:
        left, right = self(relation.lhs), self(relation.rhs)
        if not (_is_finite(left) and _is_finite(right)):
            return Verdict.UNDECIDED
        margin = right - left if relation.rel_op in ("<", "<=") else left - right
        if relation.lhs == relation.rhs:
            margin = fmpq(0)
        if relation.rel_op not in ("==", "!="):
            return sign_verdict(margin, strict=is_strict(relation))
        equal = worst(sign_verdict(side, strict=False) for side in (margin, -margin))
        return equal if relation.rel_op == "==" else opposite(equal)

    def _enclose(self, e: Expr) -> Number:
        if e.is_Symbol:
            if e not in self.values:
                raise Unbound(e)
            value = self.values[e]
            return self(value) if isinstance(value, sp.Basic) else value
        if e.is_Rational:
            return fmpq(int(e.p), int(e.q))
        if e in (sp.pi, sp.E):
            return arb.pi() if e is sp.pi else arb.const_e()
        if isinstance(e, sp.Integral | Mean):
            return self(explicit(e))
        if isinstance(e, sp.Piecewise):
            return self._branch(e)
        if e.is_Pow:
            return self._power(self(e.base), e.exp)
        if e.func is sp.floor and isinstance(natural := e.args[0] * sp.log(2), sp.log):
            whole = as_whole(self(natural.args[0]))  # no ball could tell floor(log2 8)
            if whole and whole > 0:
                return fmpq(whole.bit_length() - 1)
        function = _FUNCTIONS.get(e.func)
        if self.density and e.func in _OF_A_DENSITY:
            function = partial(_OF_A_DENSITY[e.func], self.density)
        if function is None:
            return arb.nan()
        arguments = [self(part) for part in e.args]
        return function(*arguments) if all(map(_is_finite, arguments)) else arb.nan()

    def _branch(self, piecewise: Expr) -> Number:
        for value, condition in piecewise.args:
            verdict = self.verdict(condition)
            if verdict is not Verdict.FAILS:
                return self(value) if verdict else arb.nan()
        return arb.nan()

    def _power(self, base: Number, exponent: Expr) -> Number:
        if not _is_finite(base):
            return arb.nan()
        if exponent.is_Rational and exponent.q <= 2 and abs(exponent.p) <= _LONGEST_PRODUCT:
            root = BALLS.sqrt(base) if exponent.q == 2 else base
            # By products: Arb's own power of a ball around zero is not a number.
            power = math.prod([root] * abs(int(exponent.p)))
            return power if exponent > 0 else 1 / power
        height = self(exponent)
        if base > 0 or exponent.is_Integer or (base == 0 and height > 0):
            return BALLS.power(base, height) if _is_finite(height) else arb.nan()
        return arb.nan()


def _is_finite(x: Number) -> bool:
    return not isinstance(x, arb) or bool(x.is_finite())


def as_whole(x: Number) -> int | None:
    """The whole number that x is exactly, if it is one of a size that can be written out."""
    if not isinstance(x, arb):
        return int(fmpq(x).p) if fmpq(x).q == 1 else None
    writable = x.is_integer() and abs(x) < arb(2) ** _LARGEST_WHOLE_BITS
    return int(x.unique_fmpz()) if writable else None


def _floor(x: Number) -> Number:
    if not isinstance(x, arb):
        return fmpq(fmpq(x).floor())
    whole = as_whole(x.floor())
    return x.floor() if whole is None else fmpq(whole)


def _binomial(tail: Callable[..., Number], n: Number, p: Number, k: Number) -> Number:
    size, count = as_whole(n), as_whole(k)
    return arb.nan() if size is None or count is None or size < 0 else tail(size, p, count)


_FUNCTIONS: dict[object, Any] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Min: lambda *values: reduce(BALLS.min, values),
    sp.Max: lambda *values: -reduce(BALLS.min, (-value for value in values)),
    sp.exp: BALLS.exp,
    sp.log: BALLS.log,
    sp.Abs: abs,
    sp.floor: _floor,
    Q: lambda x: BALLS.normal_sf(arb(x)),
    Qinv: lambda p: BALLS.normal_isf(p) if 0 < p < 1 else arb.nan(),
    AtLeast: partial(_binomial, binomial.at_least),
    Fewer: partial(_binomial, binomial.fewer),
}
_OF_A_DENSITY: dict[object, Any] = {
    Tail: lambda density, x: density.sf(BALLS, arb(x)),
    TailInverse: lambda density, p: density.isf(BALLS, arb(p)) if 0 < p < 1 else arb.nan(),
}
