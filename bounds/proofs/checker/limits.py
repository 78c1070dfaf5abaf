"""Limits as n grows, from leading terms.

Each expression is written as (c + o(1)) n^a (log n)^b (log log n)^c (log log log n)^d. Every rule
that needs the sign of a coefficient, or of a difference of exponents, asks for it, so a limit is
never that of the generic case alone. Where leading terms cancel and the rest matters, there is no
answer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce

import sympy as sp

from bounds.arithmetic.symbols import Q
from bounds.proofs.checker.domain import plainly_positive
from bounds.proofs.checker.region import Region
from bounds.proofs.language.claims import Expr, eq, gt, lt

_DEPTH = 4
_MOST_SPLITS = 4
_CONSTANT = (sp.S.Zero,) * _DEPTH


def limits(
    sequence: Expr, n: Expr, region: Region, needed: Sequence[Expr] = (), splits: int = _MOST_SPLITS
) -> Iterator[tuple[Region, Expr]]:
    """Cases that cover the region, each with the limit there: an expression free of n, or ±∞.

    It is None if it is not found, or if the `needed` conditions are not shown for all large n.
    """
    growth, limit = _Growth(n, region), None
    try:
        if all(map(growth.is_true_in_the_end, needed)):
            limit = growth.limit(sequence)
    except _NoLimitFound:
        pass
    except _SignVaries as varies:
        if splits:
            for relation in (gt, eq, lt):
                case = region.assuming(relation(varies.args[0], 0))
                if not case.implies(sp.false):
                    yield from limits(sequence, n, case, needed, splits - 1)
            return
    yield region, limit


class _NoLimitFound(Exception):
    """The expression is not of a form whose leading term is known."""


class _SignVaries(Exception):
    """No one sign was shown for the expression in `args[0]`."""


@lru_cache(maxsize=1024)
def _sign_in(region: Region, e: Expr) -> int:
    if e == 0:
        return 0
    if plainly_positive(e) or plainly_positive(-e):
        return 1 if plainly_positive(e) else -1
    for sign, relation in ((1, gt), (-1, lt), (0, eq)):
        if region.implies(relation(e, 0)):
            return sign
    raise _SignVaries(e)


@dataclass(frozen=True)
class _Term:
    """A zero `coefficient` says only that the expression is small against the `scale`."""

    coefficient: Expr
    scale: tuple[Expr, ...] = _CONSTANT


_VANISHING = _Term(sp.S.Zero)
_BELOW_EVERY_POWER = _Term(sp.S.Zero, (sp.S(-1000), *_CONSTANT[1:]))


def _logarithm_scale(depth: int) -> tuple[Expr, ...]:
    """That of n for depth 0, of log n for depth 1, and so on."""
    return tuple(sp.S(int(i == depth)) for i in range(_DEPTH))


class _Growth:
    """The leading terms in n, throughout a region in which no other letter depends on n."""

    def __init__(self, n: Expr, region: Region) -> None:
        self._n, self._sign = n, partial(_sign_in, region)
        self._zeros = {c.lhs: c.rhs for c in region.assumed if isinstance(c, sp.Eq) and c.rhs == 0}

    def limit(self, e: Expr) -> Expr:
        return self._limit(self._leading(e.xreplace(self._zeros)))

    def is_true_in_the_end(self, condition: Expr) -> bool:
        if not isinstance(condition, sp.Ne | sp.Gt | sp.Ge):
            return False
        sign = self._nonzero(self._leading((condition.lhs - condition.rhs).xreplace(self._zeros)))
        return sign > 0 or isinstance(condition, sp.Ne)

    def _limit(self, term: _Term) -> Expr:
        order = self._compare(term.scale, _CONSTANT)
        if order > 0:
            return self._nonzero(term) * sp.oo
        return term.coefficient if order == 0 else sp.S.Zero

    def _nonzero(self, term: _Term) -> int:
        if sign := self._sign(term.coefficient):
            return sign
        raise _NoLimitFound

    def _positive(self, e: Expr) -> _Term:
        term = self._leading(e)
        if self._nonzero(term) < 0:
            raise _NoLimitFound
        return term

    def _compare(self, first: tuple[Expr, ...], second: tuple[Expr, ...]) -> int:
        signs = (self._sign(a - b) for a, b in zip(first, second, strict=True))
        return next(filter(None, signs), 0)

    def _leading(self, e: Expr) -> _Term:
        if e == self._n:
            return _Term(sp.S.One, _logarithm_scale(0))
        if e.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            raise _NoLimitFound
        if not e.has(self._n):
            return _Term(e)
        if e.is_Add:
            return reduce(self._add, map(self._leading, e.args))
        if e.is_Mul:
            return reduce(_multiply, map(self._leading, e.args))
        if e.is_Pow:
            return self._power(*e.args)
        rules = {sp.exp: self._exponential, sp.log: self._logarithm, Q: self._tail}
        if e.func not in rules:
            raise _NoLimitFound
        return rules[e.func](*e.args)

    def _add(self, first: _Term, second: _Term) -> _Term:
        order = self._compare(first.scale, second.scale)
        if order == 0:
            return _Term(first.coefficient + second.coefficient, first.scale)
        return first if order > 0 else second

    def _power(self, base: Expr, exponent: Expr) -> _Term:
        if exponent.has(self._n):
            self._positive(base)
            return self._exponential(exponent * sp.log(base))
        term = self._leading(base) if exponent.is_Integer else self._positive(base)
        if exponent.is_Integer and exponent < 0:
            self._nonzero(term)
        return _Term(term.coefficient**exponent, tuple(exponent * a for a in term.scale))

    def _tail(self, x: Expr) -> _Term:
        limit = self.limit(x)
        if limit is sp.oo:  # Mills' ratio: Q(x) is close to φ(x)/x
            bell = self._exponential(-(x**2) / 2)
            return _multiply(bell, self._leading(1 / (x * sp.sqrt(2 * sp.pi))))
        return _Term(sp.S.One if limit is -sp.oo else Q(limit))

    def _logarithm(self, x: Expr) -> _Term:
        term = self._positive(x)
        for depth, exponent in enumerate(term.scale, 1):
            if self._sign(exponent):
                if depth == _DEPTH:
                    raise _NoLimitFound
                return _Term(exponent, _logarithm_scale(depth))
        if term.coefficient == 1:  # log(1 + u) is close to u
            return self._leading(x - 1)
        return _Term(sp.log(term.coefficient))

    def _exponential(self, x: Expr) -> _Term:
        term = self._leading(x)
        limit = self._limit(term)
        if limit not in (sp.oo, -sp.oo):
            return _Term(sp.exp(limit))
        logarithm = self._n
        for depth in range(1, _DEPTH):
            logarithm = sp.log(logarithm)
            if self._compare(term.scale, _logarithm_scale(depth)) == 0:
                # exp(c log n + rest) is n^c exp(rest).
                scale = tuple(term.coefficient * a for a in _logarithm_scale(depth - 1))
                rest = sp.expand(x - term.coefficient * logarithm)
                return _multiply(_Term(sp.S.One, scale), self._exponential(rest))
        if limit is sp.oo:
            raise _NoLimitFound
        fast = self._compare(term.scale, _logarithm_scale(1)) > 0
        return _BELOW_EVERY_POWER if fast else _VANISHING


def _multiply(first: _Term, second: _Term) -> _Term:
    scale = tuple(a + b for a, b in zip(first.scale, second.scale, strict=True))
    return _Term(first.coefficient * second.coefficient, scale)
