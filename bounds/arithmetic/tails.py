"""The tails of Student's t and of the generalised normal, and their inverses, in balls.

Arb's incomplete beta and gamma functions magnify a radius and lose bits to cancellation. So each
tail is computed at exact points with bits to spare, and extended to a ball by monotonicity.
"""

from collections.abc import Callable
from functools import partial

from flint import arb, ctx

from bounds.arithmetic import Number
from bounds.arithmetic.precision import precision
from bounds.arithmetic.roots import enclose_quantile


def _even_sf(upper_tail: Callable[[arb], arb], x: arb) -> arb:
    """The survival function on the ball x, from its values at exact points that are >= 0."""
    if not x.is_finite():
        return arb.nan()

    def at(point: arb) -> arb:
        tail = upper_tail(abs(point))
        return tail if point >= 0 else 1 - tail

    return at(x) if x.is_exact() else at(x.lower()).union(at(x.upper()))


def _student_upper_tail(df: Number, x: arb) -> arb:
    square, half = x * x, arb(1) / 2
    if square.mid() > df:
        return (df / (df + square)).beta_lower(arb(df) / 2, half, regularized=True) / 2
    return (1 - (square / (df + square)).beta_lower(half, arb(df) / 2, regularized=True)) / 2


def student_sf(df: Number, x: Number) -> arb:
    x = arb(x)
    with precision(ctx.prec + 32 + 2 * int(df)):  # the series lose about df bits
        return _even_sf(partial(_student_upper_tail, df), x)


def student_isf(df: Number, p: Number) -> arb:
    """For df >= 1, where no quantile lies beyond Cauchy's."""

    def slope(x: arb) -> arb:
        a = arb(df) / 2
        log_beta = a.lgamma() + arb.pi().log() / 2 - (a + 0.5).lgamma()
        return (-log_beta - (a + 0.5) * (x * x / df).log1p()).exp() / arb(df).sqrt()

    return enclose_quantile(partial(student_sf, df), slope, arb(p), lambda tail: 1 / tail)


def _gennorm_upper_tail(shape: Number, x: arb) -> arb:
    # The series for Γ(a, z) cancels up to 3z bits; past z = prec an asymptotic one takes over.
    z = x ** arb(shape)
    with precision(ctx.prec + (3 * int(float(z)) if z < ctx.prec else 0)):
        return (x ** arb(shape)).gamma_upper(arb(1 / shape), regularized=1) / 2


def _gennorm_slope(shape: Number, x: arb) -> arb:
    """-sf' at an exact point."""
    return (-(abs(x) ** arb(shape))).exp() / (2 * arb(1 + 1 / shape).gamma())


def gennorm_sf(shape: Number, x: Number) -> arb:
    x = arb(x)
    with precision(ctx.prec + 24):
        if x.is_exact() or x.rel_accuracy_bits() < 48:
            return _even_sf(partial(_gennorm_upper_tail, shape), x)
        # On a narrow ball, one value and the steepest slope cost half as much as both ends.
        change = x.rad() * _gennorm_slope(shape, x.abs_lower())
        return _even_sf(partial(_gennorm_upper_tail, shape), x.mid()) + change * arb(0, 1)


def gennorm_isf(shape: Number, p: Number) -> arb:
    def beyond(tail: arb) -> arb:
        """By Chernoff's bound, P(|X|^shape > z) <= 2^(1/shape) exp(-z/2)."""
        return (2 / shape - 2 * tail.log()) ** arb(1 / shape)

    sf, slope = partial(gennorm_sf, shape), partial(_gennorm_slope, shape)
    return enclose_quantile(sf, slope, arb(p), beyond)
