"""The functions that sympy lacks, each with its derivative, its LaTeX and its numerical value.

For `evalf` and `lambdify`, numpy arrays go to `FLOATS` and mpmath numbers to `BALLS`. So mpmath's
own working precision, which every thread shares, is never changed.
"""

from collections.abc import Callable
from typing import Any

import mpmath
import sympy as sp
from flint import arb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, precision, precisions, to_fraction


def in_numpy(method: str, *arguments: Number) -> Number:
    import numpy as np

    from bounds.arithmetic.floats import FLOATS

    with np.errstate(all="ignore"):  # a branch that is not taken is computed too
        return getattr(FLOATS, method)(*(np.asarray(it, dtype=float) for it in arguments))[()]


def in_mpmath(method: str, *arguments: Number, bits: int | None = None) -> mpmath.mpf:
    """To `bits`, by default mpmath's working precision; nan where it has no value."""
    bits, numbers = bits or mpmath.mp.prec, [mpmath.mpmathify(it) for it in arguments]
    if not all(isinstance(it, mpmath.mpf) for it in numbers) or mpmath.isnan(numbers[-1]):
        return mpmath.nan
    if mpmath.isinf(numbers[-1]):
        return mpmath.mpf(numbers[-1] < 0) if method.endswith("_sf") else mpmath.nan
    *parameters, x = map(arb, numbers)
    parameters = [BALLS.exact(to_fraction(it)) for it in parameters]
    for working in precisions(bits + 32, 8 * bits + 1024):
        with precision(working):
            value = getattr(BALLS, method)(*parameters, x)
        if not value.is_finite():
            return mpmath.nan
        if value.rel_accuracy_bits() > bits + 8:
            break
    return mpmath.mpf(0 if value.contains(0) else value, prec=bits)


def least_in_numpy(
    n: Number, term: Callable[[Number], Number], shown: Callable[[Number], Number]
) -> Number:
    """`shown` at the rank of K_n where `term` is least."""
    import numpy as np

    least: Number = np.inf
    with np.errstate(all="ignore"):
        value = shown(1.0) + 0.0 * np.asarray(n, dtype=float)
        for k in (2.0**j for j in range(int(np.max(n)).bit_length() - 1)):
            here = np.where(2 * k <= n, term(k), np.inf)
            value, least = np.where(here < least, shown(k), value), np.fmin(here, least)
    return value[()]


def least_in_mpmath(
    n: Number, term: Callable[[Number], Number], shown: Callable[[Number], Number]
) -> Number:
    return shown(min((mpmath.mpf(2**j) for j in range(int(n).bit_length() - 1)), key=term))


def floor_log2(n: Number) -> Number:
    return mpmath.mpf(int(n).bit_length() - 1)


def _call(printer: Any, function: str, *arguments: str) -> str:
    """Code for `lambdify`, which imports whatever has been through `_module_format`."""
    return f"{printer._module_format(f'{__name__}.{function}')}({', '.join(arguments)})"


class _Special(sp.Function):
    """The `method` of an `Arithmetic`, as a function of its last argument."""

    method: str
    notation: str

    def slope(self) -> sp.Expr:
        raise NotImplementedError

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.slope() if argindex == len(self.args) else super().fdiff(argindex)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if self.free_symbols:
            return None
        try:
            numbers = [argument._to_mpmath(2 * prec + 64) for argument in self.args]
        except ValueError:
            return None
        return sp.Expr._from_mpmath(in_mpmath(self.method, *numbers, bits=prec), prec)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        *parameters, x = (printer._print(argument) for argument in self.args)
        text = rf"{self.notation % tuple(parameters)}\left({x}\right)"
        return rf"\left[{text}\right]^{{{exp}}}" if exp else text

    def _numpycode(self, printer: Any) -> str:
        return _call(printer, "in_numpy", repr(self.method), *map(printer._print, self.args))

    def _mpmathcode(self, printer: Any) -> str:
        return _call(printer, "in_mpmath", repr(self.method), *map(printer._print, self.args))

    _pythoncode = _numpycode


class _Inverse(_Special):
    inverts: type[_Special]

    def slope(self) -> sp.Expr:
        return 1 / self.inverts(*self.args[:-1], self).slope()


class LogGamma(_Special):
    """Of a constant. sympy's own changes mpmath's precision, and has no numpy form."""

    method, notation = "log_gamma", r"\log\Gamma"

    def slope(self) -> sp.Expr:
        return sp.digamma(self.args[0])


class Q(_Special):
    """The Gaussian survival function."""

    method, notation = "normal_sf", r"\bar\Phi_G"

    def slope(self) -> sp.Expr:
        return -sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)

    def _eval_rewrite_as_erfc(self, x: sp.Expr, **hints: object) -> sp.Expr:
        return sp.erfc(x / sp.sqrt(2)) / 2


class Qinv(_Inverse):
    """The inverse of `Q`."""

    method, notation, inverts = "normal_isf", r"\bar\Phi_G^{-1}", Q


class StudentQ(_Special):
    """The survival function of Student's t; the degrees of freedom come first."""

    method, notation = "student_sf", r"\bar\Phi_{t(%s)}"

    def slope(self) -> sp.Expr:
        df, x = self.args
        height = sp.exp(LogGamma((df + 1) / 2) - LogGamma(df / 2)) / sp.sqrt(sp.pi * df)
        return -height * (1 + x**2 / df) ** (-(df + 1) / 2)


class StudentQinv(_Inverse):
    """The inverse of `StudentQ`."""

    method, notation, inverts = "student_isf", r"\bar\Phi_{t(%s)}^{-1}", StudentQ


class GennormQ(_Special):
    """The survival function of the generalised normal; the shape comes first."""

    method, notation = "gennorm_sf", r"\bar\Phi_{\mathrm{gennorm}(%s)}"

    def slope(self) -> sp.Expr:
        shape, x = self.args
        return -sp.exp(-sp.Pow(x**2, shape / 2, evaluate=False) - LogGamma(1 + 1 / shape)) / 2


class GennormQinv(_Inverse):
    """The inverse of `GennormQ`."""

    method, notation, inverts = "gennorm_isf", r"\bar\Phi_{\mathrm{gennorm}(%s)}^{-1}", GennormQ


class FloorLog2(_Special):
    """|K_n|. As a quotient of logarithms, it could round to the wrong side at a power of two."""

    method = "floor_log2"

    @classmethod
    def eval(cls, n: sp.Expr) -> sp.Expr | None:
        if n.is_Number and n.is_finite and n >= 1:
            return sp.Integer(int(n).bit_length() - 1)
        return None

    def slope(self) -> sp.Expr:
        return sp.S.Zero  # between its steps

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = rf"\left\lfloor \log_2\left({printer._print(self.args[0])}\right) \right\rfloor"
        return f"{text}^{{{exp}}}" if exp else text

    def _sympystr(self, printer: Any) -> str:
        return f"floor(log({printer._print(self.args[0])})/log(2))"

    def _mpmathcode(self, printer: Any) -> str:
        return _call(printer, "floor_log2", printer._print(self.args[0]))


def _branch_taken(expression: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Substitute, without touching a branch that does not apply and may have no value."""
    if isinstance(expression, sp.Piecewise):
        for i, (branch, condition) in enumerate(expression.args):
            holds = condition.xreplace(values)
            if holds == sp.true:
                return _branch_taken(branch, values)
            if holds != sp.false:
                return sp.Piecewise(*expression.args[i:]).xreplace(values)
    return expression.xreplace(values)


class MinOverRanks(sp.Expr):
    """The least value of a `Lambda` over k in K_n; `doit` writes it out for a numeric n.

    With a second `Lambda` after n, it is that one's value at the rank where the first is least.
    A derivative takes this form, since the best rank changes only in steps.
    """

    is_commutative = True

    def _at_ranks(self, function: sp.Lambda, ranks: list[int]) -> list[sp.Expr]:
        return [_branch_taken(function.expr, {function.variables[0]: sp.Integer(k)}) for k in ranks]

    @property
    def _ranks(self) -> list[int]:
        return [2**j for j in range(int(self.args[1]).bit_length() - 1)]

    @property
    def _shown(self) -> sp.Lambda:
        return self.args[2] if len(self.args) > 2 else self.args[0]

    def doit(self, **hints: object) -> sp.Expr:
        term, n, *derivative = self.args
        if derivative or not n.is_Integer:
            return self
        return sp.Min(*self._at_ranks(term, self._ranks), evaluate=False)

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        slope = sp.Lambda(self._shown.variables, self._shown.expr.diff(x))
        return MinOverRanks(*self.args[:2], slope)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if self.free_symbols:
            return None
        digits = mpmath.libmp.prec_to_dps(prec) + 2
        values = [term.evalf(digits) for term in self._at_ranks(self.args[0], self._ranks)]
        best = self._ranks[values.index(min(values))]
        return self._at_ranks(self._shown, [best])[0].evalf(digits)

    def _latex(self, printer: Any) -> str:
        term, n, *derivative = self.args
        k = printer._print(term.variables[0])
        least = (
            rf"\min_{{{k} \in \mathcal{{K}}_{{{printer._print(n)}}}}} {printer._print(term.expr)}"
        )
        if not derivative:
            return least
        return rf"\left. {printer._print(self._shown.expr)} \right|_{{{k} = \arg{least}}}"

    def _code(self, printer: Any, function: str) -> str:
        term, shown = (
            f"lambda {printer._print(it.variables[0])}: {printer._print(it.expr)}"
            for it in (self.args[0], self._shown)
        )
        return _call(printer, function, printer._print(self.args[1]), term, shown)

    def _numpycode(self, printer: Any) -> str:
        return self._code(printer, "least_in_numpy")

    def _mpmathcode(self, printer: Any) -> str:
        return self._code(printer, "least_in_mpmath")

    _pythoncode = _mpmathcode
