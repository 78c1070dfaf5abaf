"""Symbolic arithmetic in sympy, with the paper's notation for printing."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from bounds.arithmetic import Number, special
from bounds.arithmetic.special import Q, Qinv

_SYMBOL_NAMES = {"eps": "varepsilon", "fourth_moment": "B"}


def symbol(name: str) -> sp.Symbol:
    """The positive symbol that stands for the input `name`."""
    whole = {"integer": True} if name in ("n", "k") else {}
    return sp.Symbol(_SYMBOL_NAMES.get(name, name), positive=True, **whole)


class _Latex(LatexPrinter):
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        """1 - α - β, not -α - β + 1."""
        return sorted(
            super()._as_ordered_terms(expr, order), key=lambda it: bool(it.as_coeff_Mul()[0] < 0)
        )


def latex(expression: Any) -> str:
    return str(_Latex().doprint(expression))


class Symbols:
    """The `Arithmetic` of sympy expressions."""

    pi = sp.pi
    inf = sp.oo
    exp = sp.exp
    log = sp.log
    abs = sp.Abs
    atan2 = sp.atan2
    log_gamma = special.LogGamma
    normal_sf, normal_isf = Q, Qinv
    student_sf, student_isf = special.StudentQ, special.StudentQinv
    gennorm_sf, gennorm_isf = special.GennormQ, special.GennormQinv

    def exact(self, value: Fraction | int) -> Number:
        return sp.Rational(value.numerator, value.denominator)

    def sqrt(self, x: Number) -> Number:
        return self.power(x, sp.S.Half)

    def log1p(self, x: Number) -> Number:
        return sp.log(1 + x)

    def power(self, x: Number, y: Number) -> Number:
        x, y = sp.S(x), sp.S(y)
        if x.is_Rational and y.is_Rational and (y.q > 1000 or max(abs(x.p), x.q) > 10**30):
            # sympy would try to factor x, or to take a root of enormous order.
            return sp.Pow(sp.UnevaluatedExpr(x), y)
        return x**y

    def abs_power(self, x: Number, y: Number) -> Number:
        return sp.Abs(x) ** y

    def min(self, x: Number, y: Number) -> Number:
        return sp.Min(x, y, evaluate=False)

    def floor_log2(self, n: Number) -> Number:
        if sp.S(n).is_Integer:
            return sp.Integer(int(n).bit_length() - 1)
        return sp.floor(sp.log(n) / sp.log(2))

    def cot_pi(self, x: Number) -> Number:
        return sp.cos(sp.pi * x, evaluate=False) / sp.sin(sp.pi * x, evaluate=False)

    def if_positive(
        self, x: Number, then: Callable[[], Number], otherwise: Callable[[], Number]
    ) -> Number:
        condition = sp.S(x) > 0
        if condition in (sp.true, sp.false):
            return then() if condition else otherwise()
        return sp.Piecewise((then(), condition), (otherwise(), True), evaluate=False)

    def min_over_ranks(self, n: Number, term: Callable[[Number], Number]) -> Number:
        k = sp.Dummy("k", positive=True, integer=True)
        function = sp.Lambda(k, term(k))
        if all(it.name != "k" for it in function.free_symbols | n.free_symbols):
            function = sp.Lambda(symbol("k"), term(symbol("k")))
        return special.MinOverRanks(function, n)


class PortableSymbols(Symbols):
    """For users' expressions, which must evaluate alike in numpy and in mpmath.

    The proofs keep to `Symbols`, whose |K_n| is one that sympy can reason about.
    """

    def floor_log2(self, n: Number) -> Number:
        return special.FloorLog2(n)


SYMBOLS = Symbols()
PORTABLE_SYMBOLS = PortableSymbols()
