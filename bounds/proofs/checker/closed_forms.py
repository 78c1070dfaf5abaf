"""The integrals and expectations whose closed forms are known here."""

from functools import cache

import sympy as sp

from bounds.proofs.language.claims import Expr, put
from bounds.proofs.language.functions import Mean


def explicit(e: Expr) -> Expr:
    """`e` with a closed form for each integral and mean, or nan where none is known."""
    return put(e, {sp.Integral: _integral, Mean: lambda polynomial: Mean(polynomial).doit()})


@cache
def _integral(function: Expr, *ranges: Expr) -> Expr:
    x = ranges[0][0]
    if ranges != ((x, -sp.oo, sp.oo),):
        return sp.nan
    return sum(_bell_integral(term, x) for term in sp.Add.make_args(sp.expand(function)))


def _bell_integral(term: Expr, x: Expr) -> Expr:
    """The integral over the line of a constant times exp(a x² + b x + c), with a < 0."""
    constant, rest = term.as_independent(x, as_Add=False)
    factors = sp.Mul.make_args(rest)
    if not all(isinstance(factor, sp.exp) for factor in factors):
        return sp.nan
    exponent = sp.Add(*(factor.args[0] for factor in factors)).as_poly(x)
    if exponent is None or exponent.degree() != 2:
        return sp.nan
    a, b, c = exponent.all_coeffs()
    if not (a.is_Rational and a < 0):
        return sp.nan
    return constant * sp.sqrt(sp.pi / -a) * sp.exp(sp.expand(c - b**2 / (4 * a)))
