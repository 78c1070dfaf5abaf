"""All that the proofs take on trust: textbook theorems here, and the paper's model in `model`.

Each form of a fact is a function from its letters to its conditions and its claim. A step cites it
at terms of its own, and the join must then prove the conditions. The general letters say what a
term may be: a law for F, an event for A, a random variable for Y, and a fixed number for x. Every
term must have a value. Nothing here is built from the formulas of the calculator, so a fault in
those cannot hide in a fact.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef

from bounds.arithmetic.symbols import Q
from bounds.densities import Density
from bounds.proofs.language.argument import Citation
from bounds.proofs.language.claims import Either, Expr, both, eq, ge, gt, implies, le, lt, ne
from bounds.proofs.language.functions import Tail, TailInverse
from bounds.proofs.language.grammar import Refused
from bounds.proofs.language.probability import (
    ANY_POINT,
    ANY_RANK,
    NULL,
    OWN_LAW,
    RANK_COUNT,
    SAMPLE_VARIANCE,
    Count,
    Critical,
    Excess,
    Expect,
    Finite,
    IsRank,
    Law,
    Ordered,
    Prob,
    SomeRank,
    Variance,
    Varying,
    Whole,
    X,
    n,
)

Statement = tuple[list[Expr], Expr]
"""Conditions, and the claim that they give."""


@dataclass(frozen=True, eq=False)
class Fact:
    """A "theorem" or a "definition", in words and in `forms`. `density` is None if any will do."""

    id: str
    name: str
    statement: str
    kind: str = "theorem"
    density: Density | None = None
    forms: list["Form"] = field(default_factory=list)

    def form(self, *general: Expr) -> Callable[[Callable[..., Statement]], "Form"]:
        def register(state: Callable[..., Statement]) -> Form:
            self.forms.append(Form(self, general, state))
            return self.forms[-1]

        return register


@dataclass(frozen=True, eq=False)
class Form:
    """One formal statement of a fact. Calling it at some terms cites it."""

    fact: Fact
    general: tuple[Expr, ...]
    state: Callable[..., Statement]

    def __call__(self, *terms: Expr) -> "FactCitation":
        return FactCitation(tuple(map(sp.S, terms)), self.fact.id, self.fact.name, self)


@dataclass(frozen=True)
class FactCitation(Citation):
    form: Form

    @property
    def conditions(self) -> list[Expr]:
        return self.form.state(*self.terms)[0]

    @property
    def claim(self) -> Expr:
        return self.form.state(*self.terms)[1]


class Event(Varying):
    """A general letter for any relation between random variables."""


def between(low: Expr, middle: Expr, high: Expr, *, strict: bool = False) -> list[Expr]:
    return [gt(middle, low), lt(middle, high)] if strict else [ge(middle, low), le(middle, high)]


def opposite(event: Expr) -> Expr:
    return {"<": ge, "<=": gt, ">": le, ">=": lt, "!=": eq, "==": ne}[event.rel_op](*event.args)


def reaches(mass: Expr, count: Expr) -> Expr:
    """The chance that a tail of this mass holds at least so many of the n observations."""
    return Prob(OWN_LAW, ge(Count(n, mass), count))


def require_tail(tail: Expr) -> None:
    if tail.lhs != X or tail.rel_op not in ("<", "<=", ">", ">="):
        raise Refused(f"{tail} does not compare one observation with a number")


F = Law("F")
A, B, C = map(Event, "ABC")
U, V, Y = (Varying(name, real=True) for name in "UVY")
b, c, g, k, p, u, v, w, x, y, z, mu = sp.symbols("b c g k p u v w x y z μ", real=True)

UNION = Fact(
    "union",
    "the union bound",
    "If an event cannot happen without one of some others, its probability is at most the sum of "
    "theirs. With one other event, this says that probability is monotone.",
)


@UNION.form(F, A, B, C)
def union(law: Expr, event: Expr, first: Expr, second: Expr = None) -> Statement:
    if second is None:
        return [implies(event, first)], le(Prob(law, event), Prob(law, first))
    cover = implies(event, Either(first, second))
    return [cover], le(Prob(law, event), Prob(law, first) + Prob(law, second))


@UNION.form(F, Event("A_j"), b)
def union_over_ranks(law: Expr, event: Expr, bound: Expr) -> Statement:
    each = implies(IsRank(ANY_RANK), le(Prob(law, event), bound))
    return [each], le(Prob(law, SomeRank(event)), RANK_COUNT * bound)


COMPLEMENT = Fact(
    "complement",
    "the complement rule",
    "A probability lies between 0 and 1, and those of an event and its opposite add up to 1.",
)


@COMPLEMENT.form(F, gt(U, V))
def complement(law: Expr, event: Expr) -> Statement:
    chance = Prob(law, event)
    return [], both(*between(0, chance, 1), eq(Prob(law, opposite(event)), 1 - chance))


EXPECTATION = Fact(
    "expectation",
    "the monotonicity of expectation",
    "An inequality that holds for every outcome holds for the expectations, where they are "
    "finite. Expectation is linear.",
)


@EXPECTATION.form(F, Y, b, both(u, U), both(v, V))
def average(law: Expr, larger: Expr, constant: Expr, *terms: Expr) -> Statement:
    """Each term is a coefficient and a random variable."""
    smaller = constant + sum(weight * variable for weight, variable in terms)
    mean = constant + sum(weight * Expect(law, variable) for weight, variable in terms)
    finite = [Finite(Expect(law, it)) for it in (larger, *(variable for _, variable in terms))]
    return [*finite, ge(larger, smaller)], ge(Expect(law, larger), mean)


TAIL = Fact(
    "tail",
    "the tail of an even density",
    "The tail $Φ̄$ of an even density is symmetric about the point $(0, 1/2)$. It is continuous "
    "and never rises, so there is a least point $Φ̄⁻¹(p)$ at which it equals $p$.",
)


@TAIL.form(x)
def evenness(point: Expr) -> Statement:
    return [], eq(Tail(-point), 1 - Tail(point))


@TAIL.form(p)
def tail_at_inverse(mass: Expr) -> Statement:
    return between(0, mass, 1, strict=True), eq(Tail(TailInverse(mass)), mass)


@TAIL.form(p, x)
def inverse_is_least(mass: Expr, point: Expr) -> Statement:
    light, beyond = le(Tail(point), mass), ge(point, TailInverse(mass))
    return between(0, mass, 1, strict=True), both(implies(light, beyond), implies(beyond, light))


QUANTILE = Fact(
    "quantile",
    "the critical value",
    "The critical value $q(u; Y)$ of a statistic $Y$ at level $u$ is the least number that $Y$ "
    "exceeds with probability at most $u$ under the null.",
    kind="definition",
)


@QUANTILE.form(u, Y)
def critical_level(level: Expr, statistic: Expr) -> Statement:
    exceeds = Prob(NULL, gt(statistic, Critical(level, statistic)))
    return between(0, level, 1, strict=True), le(exceeds, level)


@QUANTILE.form(u, Y, x)
def critical_at_most(level: Expr, statistic: Expr, point: Expr) -> Statement:
    rare = le(Prob(NULL, gt(statistic, point)), level)
    conditions = [*between(0, level, 1, strict=True), rare]
    return conditions, le(Critical(level, statistic), point)


ORDER_STATISTIC = Fact(
    "order-statistic",
    "the law of an order statistic",
    "The $k$-th largest of $n$ independent observations lies in an upper tail exactly when at "
    "least $k$ of them do, and that count is binomial. So it is for the $k$-th smallest and a "
    "lower tail.",
)


@ORDER_STATISTIC.form(F, k, gt(X, x), p)
def order_statistic(law: Expr, rank: Expr, tail: Expr, mass: Expr) -> Statement:
    """`tail` compares one observation with a number, and has the probability `mass`."""
    require_tail(tail)
    extreme = Ordered(n - rank + 1 if ">" in tail.rel_op else rank)
    in_tail = Prob(law, tail.func(extreme, tail.rhs, evaluate=False))
    conditions = [Whole(rank), *between(1, rank, n), eq(Prob(law, tail), mass)]
    return conditions, eq(in_tail, reaches(mass, rank))


BINOMIAL = Fact(
    "binomial",
    "the moments of a binomial count",
    "A count of $n$ independent events of probability $p$ has mean $np$ and variance $np(1 - p)$.",
)


@BINOMIAL.form(p)
def binomial_moments(mass: Expr) -> Statement:
    count = Count(n, mass)
    mean, spread = Expect(OWN_LAW, count), Variance(OWN_LAW, count)
    claim = both(eq(mean, n * mass), eq(spread, n * mass * (1 - mass)))
    return between(0, mass, 1), claim


CHEBYSHEV = Fact(
    "chebyshev",
    "Chebyshev's inequality",
    "A random variable of finite variance is $z$ or more from its mean with probability at most "
    "its variance over $z²$.",
)


def strays(law: Expr, variable: Expr, distance: Expr) -> Expr:
    """The event that Chebyshev's inequality is about."""
    return ge(sp.Abs(variable - Expect(law, variable), evaluate=False), distance)


@CHEBYSHEV.form(F, Y, z)
def chebyshev(law: Expr, variable: Expr, distance: Expr) -> Statement:
    chance = Prob(law, strays(law, variable, distance))
    spread = Variance(law, variable)
    return [Finite(spread), gt(distance, 0)], le(chance, spread / distance**2)


BERNSTEIN = Fact(
    "bernstein",
    "Bernstein's inequality",
    "A binomial count of variance $v$ exceeds its mean by $z$ or more with probability at most "
    "$exp(-z²/(2v + 2z/3))$.",
)


@BERNSTEIN.form(p, k)
def bernstein(mass: Expr, count: Expr) -> Statement:
    rise, spread = count - n * mass, n * mass * (1 - mass)
    bound = sp.exp(-(rise**2) / 2 / (spread + rise / 3))
    conditions = [*between(0, mass, 1), gt(rise, 0)]
    return conditions, le(reaches(mass, count), bound)


SAMPLE_MOMENTS = Fact(
    "sample-variance",
    "the moments of a sample variance",
    "Let one observation have the variance $v$ and a finite fourth central moment $w$. Then the "
    "sample variance $S²$ is unbiased, and its own variance depends only on $v$, $w$ and $n$.",
)


@SAMPLE_MOMENTS.form(F, mu, v, w)
def sample_variance(law: Expr, mean: Expr, second: Expr, fourth: Expr) -> Statement:
    moments = [
        eq(Expect(law, (X - mean) ** power), value)
        for power, value in ((1, 0), (2, second), (4, fourth))
    ]
    spread = (fourth - second**2 * (n - 3) / (n - 1)) / n
    claim = both(
        eq(Expect(law, SAMPLE_VARIANCE), second), eq(Variance(law, SAMPLE_VARIANCE), spread)
    )
    return [ge(n, 2), Finite(Expect(law, (X - mean) ** 4)), *moments], claim


TOTAL_VARIATION = Fact(
    "total-variation",
    "Le Cam's bound on total variation",
    "Let one observation have the affinity $A = E_0(√(1 + Y))$, where $1 + Y$ is its likelihood "
    "ratio. No event about $n$ observations changes its probability by more than $√(2(1 - A^n))$.",
)


@TOTAL_VARIATION.form(F, B, sp.Symbol("A", real=True))
def total_variation(law: Expr, event: Expr, affinity: Expr) -> Statement:
    distance = sp.sqrt(2 * (1 - affinity**n))
    claim = both(le(affinity**n, 1), le(Prob(NULL, event) - Prob(law, event), distance))
    return [eq(Expect(NULL, sp.sqrt(1 + Excess(law))), affinity)], claim


TAYLOR = Fact(
    "taylor",
    "Taylor's formula",
    "If a smooth function has second derivative at least $g$ at every point $ξ$ within $b$ of $x$, "
    "then within $b$ of $x$ it lies above the parabola of that curvature which touches it at $x$.",
)


def _is_smooth(e: Expr) -> bool:
    """Whether its form makes `e` smooth in ξ on the whole line. A general h is taken to be."""
    if e == ANY_POINT or not e.has(ANY_POINT):
        return True
    power = e.is_Pow and e.exp.is_Integer and e.exp > 0
    known = power or isinstance(e, sp.Add | sp.Mul | sp.exp | Q | AppliedUndef)
    return known and all(map(_is_smooth, e.args))


@TAYLOR.form(sp.Function("h")(ANY_POINT), x, b, g, y)
def taylor(function: Expr, point: Expr, radius: Expr, least: Expr, step: Expr) -> Statement:
    """`function` is an expression in ξ."""
    if not _is_smooth(function):
        raise Refused(f"{function} is not plainly smooth")
    slope = function.diff(ANY_POINT)
    near = both(*between(point - radius, ANY_POINT, point + radius))
    curved = implies(near, ge(slope.diff(ANY_POINT), least))
    here, rise = (e.subs(ANY_POINT, point) for e in (function, slope))
    claim = ge(function.subs(ANY_POINT, point + step), here + step * rise + least * step**2 / 2)
    return [curved, *between(-radius, step, radius)], claim


LIMIT = Fact(
    "limit",
    "the meaning of a limit",
    "A sequence that tends to 0 is below any positive $b$ for all large $n$, and one that tends to "
    "infinity is above any $b$. The bound $b$ must not depend on $n$.",
    kind="definition",
)


def tends_to(sequence: Expr, limit: Expr) -> Expr:
    return eq(sp.Limit(sequence, n, sp.oo), limit)


@LIMIT.form(sp.Function("x")(n), b)
def _small(sequence: Expr, bound: Expr) -> Statement:
    return [tends_to(sequence, 0), gt(bound, 0)], lt(sequence, bound)


@LIMIT.form(sp.Function("x")(n), b)
def _large(sequence: Expr, bound: Expr) -> Statement:
    return [tends_to(sequence, sp.oo)], gt(sequence, bound)


def in_the_end(inequality: Expr) -> FactCitation:
    """`sequence < bound` from a limit of 0, or `sequence > bound` from an infinite one."""
    form = {"<": _small, ">": _large}[inequality.rel_op]
    return form(*inequality.args)


THEOREMS = (
    UNION,
    COMPLEMENT,
    EXPECTATION,
    TAIL,
    ORDER_STATISTIC,
    BINOMIAL,
    CHEBYSHEV,
    BERNSTEIN,
    SAMPLE_MOMENTS,
    TOTAL_VARIATION,
    TAYLOR,
    QUANTILE,
    LIMIT,
)
