"""Theorem 3.2: the power of the spacing test against Gaussian mixtures with a bounded shift."""

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS, Q, Qinv
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language.argument import (
    Argument,
    Conclusion,
    Hypothesis,
    altering,
    deduced,
    dropping,
    part,
    shown,
)
from bounds.proofs.language.claims import (
    Either,
    Expr,
    Method,
    Notation,
    Scenario,
    Values,
    both,
    eq,
    ge,
    gt,
    implies,
    le,
    lt,
    put,
    where,
)
from bounds.proofs.language.functions import finite_branch
from bounds.proofs.language.probability import (
    ANY_POINT,
    SPACING_TEST,
    IsRank,
    Mixture,
    Prob,
    RankBelow,
)
from bounds.proofs.results import setting, spacing_names, theorem_6_1
from bounds.proofs.results.letters import (
    ALPHA,
    WEIGHT,
    M,
    a,
    alpha,
    beta,
    c,
    eps,
    half,
    inputs,
    k,
    mu1,
    n,
    phi,
    tau,
    x,
    y,
    z,
)


def _curvature(point: Expr) -> Expr:
    return definitions.curvature(SYMBOLS, point)


def _least_curvature(near: Expr, far: Expr) -> Expr:
    return SYMBOLS.min(_curvature(near), _curvature(far))


_SHARE = sp.Rational(99, 100)
_LEAST_N = 32

notation = Notation()
let = notation.let
d = let(
    "d", definitions.separation(SYMBOLS, eps, tau), "the separation: the variance that mixing adds"
)
K = spacing_names.rank_count(notation)
spacing_names.bonferroni_level(notation)
L, null_mass, t = spacing_names.threshold(notation, GAUSSIAN)
rho = spacing_names.mass_required(notation)
u = let(
    "u", t / 2, "half the threshold. The window runs from $-u$ to $u$ about the mixture's centre"
)
upper, lower = spacing_names.tail_masses(notation, eps=eps, tau=tau, t=t, c=u, density=GAUSSIAN)
q = let("q", Q(M), "the Gaussian tail beyond $M$. A window with lighter tails ends beyond $M$")
q0 = let(
    "q_0",
    definitions.dense_tail_required(SYMBOLS, n, alpha),
    "the left side of the paper's condition on $n$",
)
p = let(
    "p",
    _SHARE * q,
    "the share of the sample that the rank aims at: just under $q$, to keep $u$ clear of $M$",
)
k0 = let("k_0", RankBelow(n * p), "the paper's rank: the last one up to $np$")
g = let(
    "g",
    _least_curvature(u - M, u + M),
    "the least curvature of the tail within $M$ of $u$, where the second derivative of $Q$ is "
    "$xφ(x)$",
)
near = let("x_1", Qinv(p) - M, "a lower bound on $u - M$ that is free of $n$")
far = let("x_2", Qinv(q / 8) + M, "an upper bound on $u + M$ that is free of $n$")
g0 = let("g_0", _least_curvature(near, far), "a lower bound on $g$ that is free of $n$")
lam = let("λ", sp.log(sp.log(n)), "the part of $L$ that grows: the price of trying every rank")
A = let("A", sp.log(4 / (alpha * sp.log(2))), "the part of $L$ that is free of $n$")
_formula = notation.fold(
    finite_branch(definitions.rank_separation_required(SYMBOLS, n, k, a, beta, M))
)
D = let(
    "D",
    put(_formula, {Qinv(null_mass): u}),
    "the separation at which rank $k$ gains just enough mass. The calculator uses the least $D$ "
    "of any rank",
)
_TERMS = (1 / (3 * beta), sp.sqrt(2 * p / beta), sp.sqrt(2 * p * (1 + A)))
G = let("G", sum(_TERMS), "the sum of those three constants")
_formula = notation.fold(definitions.spacing_constant(SYMBOLS, alpha, beta, M))
C = let(
    "C",
    put(_formula, {q: p / _SHARE}),
    "the paper's $C(α,β,M)$: it is to $G$ and $g_0$ what $D$ is to the gap and $g$",
)

_LOG2 = sp.log(n / 2) / sp.log(2)
_NEARLY_L = sp.log(4 * y / alpha)
_AT_LEVEL_ONE = definitions.dense_tail_required(SYMBOLS, n, sp.S.One)
_RATE = sp.sqrt(lam / n)
_SHIFTS = (eps * tau, -(1 - eps) * tau, -eps * tau, (1 - eps) * tau)
_PAPERS_RANK = eq(k, k0)
_UNIMODAL = (
    both(
        implies(le(y, 1), ge(_curvature(y), _curvature(x))),
        implies(ge(y, 1), ge(_curvature(y), _curvature(z))),
    ),
    where(y, above=0),
    where(x, above=0, most=y),
    where(z, least=y),
)
_MISS = Prob(Mixture(eps, mu1, tau), eq(SPACING_TEST, 0))


def _parabola(shift: Expr, slope: Expr) -> Expr:
    return null_mass - shift * slope + g * shift**2 / 2


SIZE = part(
    "What the condition on $n$ buys",
    "Show that the number of observations expected beyond $M$ is large beside the price of trying "
    "$K$ ranks.",
    shown(
        "tail",
        "The tail beyond $M$ is less than half the Gaussian.",
        both(gt(q, 0), lt(q, half)),
        routine=True,
    ),
    shown(
        "easiest",
        "The condition on $n$ is easiest to meet at $α = 1$.",
        ge(q0, _AT_LEVEL_ONE),
        where(n, least=3),
        where(alpha, most=1),
        uses="alpha three",
        errata=(2,),
        routine=True,
    ),
    shown(
        "not-small",
        "Even there it fails for small $n$, since $q$ is below $1/2$.",
        gt(_AT_LEVEL_ONE, half),
        where(n, least=3, most=_LEAST_N),
        method=Method.CERTIFIED,
        case=True,
        then=gt(n, _LEAST_N),
        uses="three size tail easiest",
        routine=True,
    ),
    shown(
        "ranks",
        "There are at most $log2(n)$ ranks, which is one more than $log2(n/2)$.",
        both(ge(K, 1), le(K, sp.log(n) / sp.log(2)), le(K, _LOG2 + 1), ge(_LOG2, 4)),
        where(n, least=_LEAST_N),
        uses="not-small",
        routine=True,
    ),
    shown(
        "nearly",
        "The condition on $n$ has $y = log2(n/2)$ where $L$ has $K$. That costs little, so the "
        "condition bounds $L$ by a share of $nq$.",
        both(
            eq(L, _NEARLY_L + sp.log(K / y)),
            le(sp.log(K / y), K / y - 1),
            ge(_NEARLY_L, 2),
            gt(L, 1),
        ),
        where(y, least=4),
        where(alpha, most=1),
        where(K, least=1),
        why="The logarithm lies under its tangent at 1. As $K ≤ y + 1$ and $y ≥ 4$, the extra "
        "term is at most $1/4$, and so at most an eighth of $log(4y/α)$. The condition bounds "
        "that by $nq/8.25$.",
        each=({y: _LOG2},),
        then=both(gt(L, 1), le(L, 3 * n * q / 22)),
        uses="alpha size ranks",
        unfold=(q0,),
        departure="$K$ exceeds $log2(n/2)$, so the difference is paid for here.",
        errata=(3,),
    ),
)

RANK = part(
    "Choose the rank",
    "Find a rank whose tail is a fixed share of the null, and lighter than $q$.",
    deduced(
        "rank-exists",
        "By the bound on $L$, $np$ is at least 1. So there is a rank within a factor of 2 below "
        "it.",
        both(IsRank(k0), gt(k0, n * p / 2), le(k0, n * p)),
        model.rank_below(n * p),
        uses="tail nearly",
        unfold=(p, k0),
    ),
    shown(
        "rank-mass",
        "At that rank, $p_k$ keeps a fixed share of $q$.",
        both(gt(k, 2 * L), gt(null_mass, q / 8), lt(null_mass, p), lt(p, q)),
        where(q, above=0),
        where(L, above=0, most=3 * n * q / 22),
        where(k, above=n * p / 2, most=n * p),
        why="Here $k > 0.495nq$ and $2L ≤ 3nq/11$, so $√(2L/k)$ is below $0.743$. That leaves "
        "$p_k$ more than $0.495 × 0.257$ of $q$, which exceeds $1/8$.",
        when=_PAPERS_RANK,
        uses="nearly rank-exists",
        departure="The product in $p_k$ is kept whole, which gives $q/8$ in place of $q/200$.",
        errata=(5,),
    ),
    shown(
        "null-mass",
        "So for the paper's rank, as for the calculator's, the null has a tail of mass $p_k$ that "
        "is lighter than $q$.",
        gt(null_mass, 0),
        where(L, above=0),
        where(k, above=2 * L),
        then=both(IsRank(k), gt(k, 2 * L), gt(null_mass, 0), lt(null_mass, q)),
        uses="separation nearly rank-exists rank-mass",
        routine=True,
    ),
    deduced(
        "window",
        "That tail starts at $u$, which therefore lies beyond $M$.",
        both(eq(Q(u), null_mass), gt(u, M)),
        facts.tail_at_inverse(null_mass),
        facts.inverse_is_least(null_mass, M),
        uses="tail null-mass",
        unfold=(u, t, q),
    ),
)

GAIN = part(
    "Mixing fattens both tails",
    "Show that both masses of Theorem 6.1 exceed $ρ(k,n)$ as soon as $d > D$.",
    shown(
        "convex",
        "To the right of 0 the second derivative of $Q$ is positive.",
        gt(g, 0),
        where(u, above=M),
        uses="window",
        routine=True,
    ),
    shown(
        "one-peak",
        "On an interval from $x$ to $z$, that second derivative is least at an end. So it is at "
        "least $g$ at every point $ξ$ within $M$ of $u$.",
        *_UNIMODAL,
        why="The derivative of $yφ(y)$ is $(1 - y²)φ(y)$, so it rises up to 1 and then falls.",
        each=({x: u - M, y: ANY_POINT, z: u + M},),
        case=True,
        uses="window",
    ),
    deduced(
        "taylor",
        "Each component is shifted from the mixture's centre by some $y$ of size at most $M$. "
        "Over that distance, Taylor's formula puts $Q$ above a parabola.",
        ge(Q(u + y), _parabola(y, phi(u))),
        facts.taylor(Q(ANY_POINT), u, M, g, y),
        each=tuple({y: shift} for shift in _SHIFTS),
        uses="eps tau window one-peak",
        unfold=(g,),
    ),
    shown(
        "gain",
        "Centre the window, with $c = u$. Each mass then averages two such tails, $x$ and $y$, "
        "and so gains $gd/2$ on the null's, whatever the parabola's slope $z$.",
        ge((1 - eps) * x + eps * y, null_mass + g * d / 2),
        where(eps, below=1),
        where(null_mass),
        where(g),
        where(z),
        where(x, least=_parabola(eps * tau, z)),
        where(y, least=_parabola(-(1 - eps) * tau, z)),
        why="The two shifts average to 0, so the terms of first order cancel. Their squares "
        "average to $d$.",
        each=tuple(
            {x: Q(u + side * eps * tau), y: Q(u - side * (1 - eps) * tau), z: side * phi(u)}
            for side in (1, -1)
        ),
        then=both(ge(upper, null_mass + g * d / 2), ge(lower, null_mass + g * d / 2)),
        uses="eps taylor",
        unfold=(upper, lower, u),
        equation="(6.10), (6.11)",
    ),
    shown(
        "enough",
        "At $d = D$ that gain just closes the gap from $p_k$ to $ρ(k,n)$.",
        eq(null_mass + g * D / 2, rho),
        where(L, above=0),
        where(g, above=0),
        why="Solve this equation for $D$: that is where its formula comes from.",
        uses="nearly convex",
        equation="(6.12)",
        departure="The right side of (6.12) is replaced by $gD$, which keeps every term of "
        "$ρ(k,n)$.",
        errata=(4,),
    ),
)

RATE = part(
    "Read off the rate",
    "Show that at the paper's rank $D$ is less than $C√(log(log n)/n)$.",
    deduced(
        "bracket",
        "As $p_k$ lies between $q/8$ and $p$, the point $u$ stays in an interval that is free of "
        "$n$.",
        both(gt(near, 0), le(near, u - M), le(u + M, far)),
        facts.inverse_is_least(p, M),
        facts.inverse_is_least(p, u),
        facts.tail_at_inverse(q / 8),
        facts.inverse_is_least(null_mass, Qinv(q / 8)),
        uses="tail rank-mass window",
        unfold=(near, far, q, u, t),
    ),
    shown(
        "uniform",
        "So the curvature $g$ has a lower bound that is free of $n$.",
        *_UNIMODAL,
        why="As before, $yφ(y)$ rises up to 1 and then falls, so between $x$ and $z$ it is least "
        "at an end.",
        each=({x: near, y: u - M, z: far}, {x: near, y: u + M, z: far}),
        then=ge(g, g0),
        uses="bracket",
        unfold=(g, g0),
    ),
    shown(
        "uniform-positive",
        "Both ends are to the right of 0.",
        gt(g0, 0),
        where(near, above=0),
        where(far, above=0),
        uses="bracket",
        routine=True,
    ),
    shown(
        "log-log",
        "The exponent $L$ grows no faster than $λ$. This is the only source of the factor $√(log "
        "log n)$ in the rate.",
        both(le(L, A + lam), gt(A, 0), ge(lam, sp.Rational(36, _LEAST_N))),
        where(n, least=_LEAST_N),
        where(alpha, most=1),
        where(K, least=1, most=sp.log(n) / sp.log(2)),
        why="Put $K ≤ log(n)/log(2)$ into $L = log(4K/α)$, and split the logarithm.",
        uses="alpha not-small ranks",
    ),
    shown(
        "gap",
        "The gap from $p_k$ to $ρ(k,n)$ has three terms, once a root is split.",
        lt(rho - null_mass, 2 / (n * beta) + sp.sqrt(2 * k / beta) / n + sp.sqrt(2 * k * L) / n),
        where(L, above=0),
        uses="nearly",
        routine=True,
    ),
    shown(
        "terms",
        "The gap from $p_k$ to $ρ(k,n)$ has three terms, and each is at most a constant times "
        "$√(λ/n)$.",
        both(
            le(2 / (n * beta), _TERMS[0] * _RATE),
            le(sp.sqrt(2 * k / beta) / n, _TERMS[1] * _RATE),
            le(sp.sqrt(2 * k * L) / n, _TERMS[2] * _RATE),
        ),
        where(lam, least=1),
        where(A, above=0),
        where(p, above=0),
        where(L, above=0, most=A + lam),
        where(n, least=36 / lam),
        where(k, most=n * p),
        why="The first needs only $√(nλ) ≥ 6$. For the others use $k ≤ np$ and $λ ≥ 1$, which "
        "also makes $L ≤ (1 + A)λ$.",
        then=lt(rho - null_mass, sum(term * _RATE for term in _TERMS)),
        uses="not-small nearly rank-exists log-log gap",
    ),
    shown(
        "constant",
        "So the gap is below $Gy$, where $y$ is the rate $√(λ/n)$, and $D$ is below $Cy$.",
        both(eq(C, 2 * G / g0), eq(G * y, sum(term * y for term in _TERMS)), gt(G, 0)),
        where(g0, above=0),
        where(p, above=0),
        where(A, above=0),
        why="$D$ is twice the gap over $g$, and $C$ is twice $G$ over the smaller number $g_0$.",
        each=({y: _RATE},),
        then=lt(D, C * _RATE),
        uses="rank-exists enough uniform uniform-positive log-log terms",
        equation="(3.3)",
    ),
    when=_PAPERS_RANK,
)

POWER = part(
    "Apply Theorem 6.1",
    "Check its hypotheses, at the level $α/K$.",
    deduced(
        "power",
        "In either case $d$ exceeds $D$, so both conditions hold. The bound on $L$ also gives "
        "$n ≥ 8L$.",
        le(_MISS, beta),
        theorem_6_1.ARGUMENT.applied({c: u}, case=1),
        uses="alpha eps separation tail nearly null-mass convex gain enough constant",
        unfold=(a,),
    ),
)


def _choose(scenario: Scenario) -> Values:
    # Unless u exceeds M no separation is enough, and the formula for D means nothing.
    enough = sp.Piecewise((notation.values[D], u > M), (sp.nan, True))
    return inputs(scenario) | {k: k0, D: enough, ANY_POINT: u}


ARGUMENT = Argument(
    name="3.2",
    title="Theorem 3.2",
    section="section 6.4",
    setting=(
        setting.model(setting.GAUSSIAN),
        setting.SPACING_TEST,
        setting.WINDOW,
        f"{setting.SEPARATION} The proof takes the window from $-u$ to $u$, near whose ends $Q$ "
        "has a curvature of at least $g$. It finds the separation $D$ that one rank needs, for "
        "any shift up to $M$, and then bounds that with a constant $C$.",
    ),
    statement="Let $n ≥ 3$ and $8.25 log(4 log2(n/2)/α)/n ≤ Q(M)$. There is a constant $C$, which "
    "depends only on $α$, $β$ and $M$, such that the spacing test misses every Gaussian mixture "
    "with $τ ≤ M$ and $d ≥ C√(log(log n)/n)$ with probability at most $β$. Already $d > D$ is "
    "enough, at any rank whose window ends beyond $M$.",
    idea="Far from the centre the Gaussian tail is convex, so splitting the density into two "
    "shifted copies adds mass to both tails, in proportion to $d$. At a rank that is a fixed "
    "share of $n$, Theorem 6.1 asks for an added mass of order $1/√n$, times a price for trying "
    "$K$ ranks. That price grows like $√(log K)$, so a separation of order $√(log(log n)/n)$ is "
    "enough.",
    hypotheses=(
        ALPHA,
        WEIGHT,
        Hypothesis("tau", le(tau, M), "The mixture is in the class: its shift is bounded."),
        Hypothesis("three", ge(n, 3), "The logarithm in $q_0$ has a value."),
        Hypothesis("size", le(q0, q), "The sample reaches far enough into the tail beyond $M$."),
        Hypothesis(
            "separation",
            Either(
                both(_PAPERS_RANK, ge(d, C * _RATE)),
                both(IsRank(k), gt(k, 2 * L), lt(null_mass, q), gt(d, D)),
            ),
            "The first case is the paper's (3.3), where the proof picks the rank. The second is "
            "the calculator's, which tries every rank and needs far less.",
        ),
    ),
    notation=notation,
    parts=(SIZE, RANK, GAIN, RATE, POWER),
    conclusion=Conclusion(le(_MISS, beta), "power", "Theorem 6.1 gives the power."),
    experiments=(
        dropping(
            "tau",
            "A component may then lie beyond the window's end, where the tail is no longer "
            "convex. The bound $M$ on the shift is what keeps Taylor's formula in range.",
        ),
        altering(
            "g=2",
            "This claims twice the curvature that the Gaussian tail has. All the mass that mixing "
            "adds to a tail comes from that curvature.",
        ),
        altering(
            "lambda=1/10",
            "The exponent $L$ then outgrows its bound. The factor $√(log log n)$ in the rate is "
            "the price of trying $log2(n)$ ranks.",
        ),
    ),
    notebook="2-do-the-theorems-apply.ipynb",
    choose=_choose,
    choice="$k$ is the paper's rank $k_0$. The check command tries every rank, and may need less "
    "than this $D$.",
    example={"n": 10**9, "eps": "0.25", "tau": 1},
    density=GAUSSIAN,
)
