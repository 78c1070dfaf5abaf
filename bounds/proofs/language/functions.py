"""The symbolic functions that claims and their values need, beyond those of `definitions`."""

from typing import Any

import sympy as sp

from bounds.proofs.language.claims import Expr

Z = sp.Symbol("Z", real=True)
VARIANCE = sp.Symbol("v", positive=True)
FOURTH_MOMENT = sp.Symbol("m_4", positive=True)


class Tail(sp.Function):
    """The survival function of an even density about which nothing else is known."""

    is_real = True


class TailInverse(sp.Function):
    is_real = True


class AtLeast(sp.Function):
    """P(Bin(n, p) >= k), with arguments n, p, k."""

    is_real = True


class Fewer(sp.Function):
    """P(Bin(n, p) < k), with arguments n, p, k."""

    is_real = True


class Mean(sp.Function):
    """The expectation of a polynomial in Z of degree at most 4, where Z has an even density."""

    def doit(self, **hints: Any) -> Expr:
        moments = (1, 0, VARIANCE, 0, FOURTH_MOMENT)
        polynomial = self.args[0].as_poly(Z)
        if polynomial is None or polynomial.degree() >= len(moments):
            return sp.nan
        return sum(c * moments[power] for (power,), c in polynomial.terms())
