"""Proving a formula for all values in a region: by z3, or else by calculus in the last letter.

The margin of an inequality is not negative if it is monotone in that letter, and not negative at
the end where it is least. Its value at an end is taken by continuity only where every part of it
is defined there; otherwise it is a limit.
"""

from dataclasses import replace

import sympy as sp

from bounds.arithmetic.symbols import Q
from bounds.proofs.checker.domain import domain
from bounds.proofs.checker.limits import limits
from bounds.proofs.checker.region import Region, refutation
from bounds.proofs.language.argument import Range
from bounds.proofs.language.claims import Expr, eq, ge, gt, is_strict, le, lt, put

_MOST_DERIVATIVES = 4
_POINTS = 6
_LARGE = sp.Symbol("large value", positive=True)


def establish(
    claim: Expr, region: Region, split: Expr = None, derivatives: int = _MOST_DERIVATIVES
) -> bool:
    """True only if the claim is proved, wherever it is defined. `split` cuts the last range.

    >>> x = sp.Symbol("x", real=True)
    >>> region = Region((Range(x, sp.S.Zero, low_closed=True),))
    >>> [establish(ge(sp.exp(x), 1 + x + x**2 / c), region) for c in (2, 1)]
    [True, False]
    """
    if split is not None and region.given:
        *rest, last = region.given
        halves = (
            replace(last, high=split, high_closed=True),
            replace(last, low=split, low_closed=True),
        )
        parts = (replace(region, given=(*rest, half)) for half in halves)
        return all(establish(claim, part, None, derivatives) for part in parts)
    if region.implies(claim):
        return True
    is_inequality = isinstance(claim, sp.Lt | sp.Le | sp.Gt | sp.Ge)
    # A few points spare a search that must fail.
    if not (derivatives and is_inequality) or refutation(claim, region, _POINTS):
        return False
    e = _without_cases(claim.gts - claim.lts, region)
    return _by_monotonicity(e, is_strict(claim), region.covering(claim), derivatives)


def establish_all(conditions: list[Expr], region: Region) -> bool:
    """The conditions of a domain, each of which may rest on those before it."""
    if sp.false in conditions:
        return False
    if region.implies(sp.Tuple(*conditions)):
        return True
    return all(
        establish(condition, region.assuming(*conditions[:i]), derivatives=1)
        for i, condition in enumerate(conditions)
    )


def _without_cases(e: Expr, region: Region) -> Expr:
    """With each absolute value, minimum or case that the region decides replaced by its value."""

    def chosen(part: Expr) -> Expr:
        if isinstance(part, sp.Piecewise):
            conditions = [condition for _, condition in part.args]
            options = [
                (value, sp.Tuple(condition, *map(sp.Not, conditions[:i])))
                for i, (value, condition) in enumerate(part.args)
            ]
        else:
            values = (part.args[0], -part.args[0]) if isinstance(part, sp.Abs) else part.args
            options = [(value, eq(part, value)) for value in values]
        return next((value for value, taken in options if region.implies(taken)), part)

    return e.replace(lambda part: isinstance(part, sp.Abs | sp.Min | sp.Max | sp.Piecewise), chosen)


def _by_monotonicity(e: Expr, strict: bool, region: Region, derivatives: int) -> bool:
    """Whether e ≥ 0, or e > 0, for the reason that the module gives."""
    if not region.given:
        return False
    *earlier, span = region.given
    assumed = [condition for condition in region.assumed if not condition.has(span.letter)]
    if span.floor is not None and span.high is not None:
        closed = span.low_closed and span.high_closed
        assumed.append((le if closed else lt)(span.floor, span.high))
    rest = Region(tuple(earlier), tuple(assumed))
    if not e.has(span.letter):
        return _by_monotonicity(e, strict, rest, derivatives)
    if not _is_smooth(e, span.letter):
        return False
    # The letter must run through the whole interval, even if it is whole or positive by name.
    x = sp.Symbol(f"{span.letter.name} as a real", real=True)
    e = e.xreplace({span.letter: x})
    if span.low is None and span.letter.is_positive and span.letter.is_integer:
        span = replace(span, low=sp.S.One, low_closed=True)
    interior = replace(rest, given=(*earlier, Range(x, span.floor, span.high)))
    slope = e.diff(x)
    for direction, end, closed in (
        (1, span.floor, span.low_closed),
        (-1, span.high, span.high_closed),
    ):
        if refutation(ge(direction * slope, 0), interior, _POINTS):
            continue
        if strict and _at_end(e, x, end, direction, gt, rest, derivatives):
            rises = ge
        elif not (strict and closed) and _at_end(e, x, end, direction, ge, rest, derivatives):
            rises = gt if strict else ge
        else:
            continue
        ends = sp.Tuple(*(end for end in (span.floor, span.high) if end is not None))
        smooth = domain(ends) + domain(e, smooth_in=x) + domain(slope)
        if establish_all(smooth, interior) and establish(
            rises(direction * slope, 0), interior, derivatives=derivatives - 1
        ):
            return True
    return False


def _is_smooth(e: Expr, x: Expr) -> bool:
    """Whether `e` depends on x through arithmetic, powers, exp, log and Q alone."""
    if e.is_Symbol or not e.has(x):
        return True
    known = isinstance(e, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.log | Q)
    return known and all(_is_smooth(part, x) for part in e.args)


def _at_end(
    e: Expr, x: Expr, end: Expr, direction: int, above: Expr, rest: Region, derivatives: int
) -> bool:
    """Whether e is `above` zero at the low end (direction 1) or the high one, or in the limit."""
    if end is not None:
        defined = [put(c, {x: end}) for c in domain(e)]
        if establish_all(domain(end) + defined, rest):
            return establish(above(e.xreplace({x: end}), 0), rest, derivatives=derivatives)
    approach = e.xreplace({x: -direction * _LARGE if end is None else end + direction / _LARGE})
    for case, limit in limits(approach, _LARGE, rest):
        if limit is None or limit is -sp.oo:
            return False
        if limit is not sp.oo and not establish(above(limit, 0), case, derivatives=derivatives):
            return False
    return True
