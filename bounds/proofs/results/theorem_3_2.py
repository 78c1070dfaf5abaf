"""Theorem 3.2: the power of the spacing test against Gaussian mixtures with a bounded shift."""

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS, Q, Qinv
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language.argument import Method, Scenario
from bounds.proofs.language.claims import Either, Expr, both, eq, ge, gt, implies, le, lt, put
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.language.probability import ANY_POINT, IsRank, RankBelow
from bounds.proofs.results import letters, names, setting, theorem_6_1
from bounds.proofs.results.letters import M, a, alpha, beta, eps, half, k, n, phi, tau, x, y, z

proof = Draft(
    name="3.2",
    title="Theorem 3.2",
    section="section 6.4",
    density=GAUSSIAN,
    setting=(
        setting.model(GAUSSIAN),
        setting.SPACING_TEST,
        setting.WINDOW,
        f"{setting.SEPARATION} The proof takes the window from $-u$ to $u$, near whose ends $Q$ "
        "has a curvature of at least $g$. It finds the separation $D$ that one rank needs, for any "
        "shift up to $M$, and then bounds that with a constant $C$.",
    ),
    statement="Let $n ≥ 3$ and $8.25 log(4 log2(n/2)/α)/n ≤ Q(M)$. There is a constant $C$, which "
    "depends only on $α$, $β$ and $M$, such that the spacing test misses every Gaussian mixture "
    "with $τ ≤ M$ and $d ≥ C√(log(log n)/n)$ with probability at most $β$. Already $d > D$ is "
    "enough, at any rank whose window ends beyond $M$.",
    idea="Far from the centre the Gaussian tail is convex, so splitting the density into two "
    "shifted copies adds mass to both tails, in proportion to $d$. At a rank that is a fixed share "
    "of $n$, Theorem 6.1 asks for an added mass of order $1/√n$, times a price for trying $K$ "
    "ranks. That price grows like $√(log K)$, so a separation of order $√(log(log n)/n)$ is "
    "enough.",
    notebook="2-do-the-theorems-apply.ipynb",
)


def _curvature(point: Expr) -> Expr:
    return definitions.curvature(SYMBOLS, point)


def _least_curvature(near: Expr, far: Expr) -> Expr:
    return SYMBOLS.min(_curvature(near), _curvature(far))


_SHARE = sp.Rational(99, 100)
_LEAST_N = 32

let, fold = proof.let, proof.notation.fold
d = names.separation(proof)
K = names.rank_count(proof)
names.bonferroni_level(proof)
L, null_mass, t = names.threshold(proof)
rho = names.mass_required(proof)
u = let(
    "u", t / 2, "half the threshold. The window runs from $-u$ to $u$ about the mixture's centre"
)
upper, lower = names.tail_masses(proof, tau=tau, t=t, c=u)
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
_REQUIRED = names.finite_branch(definitions.rank_separation_required(SYMBOLS, n, k, a, beta, M))
D = let(
    "D",
    put(fold(_REQUIRED), {Qinv(null_mass): u}),
    "the separation at which rank $k$ gains just enough mass. The calculator uses the least $D$ of "
    "any rank",
)
_TERMS = (1 / (3 * beta), sp.sqrt(2 * p / beta), sp.sqrt(2 * p * (1 + A)))
G = let("G", sum(_TERMS), "the sum of those three constants")
C = let(
    "C",
    put(fold(definitions.spacing_constant(SYMBOLS, alpha, beta, M)), {q: p / _SHARE}),
    "the paper's $C(α,β,M)$: it is to $G$ and $g_0$ what $D$ is to the gap and $g$",
)

_LOG2 = sp.log(n / 2) / sp.log(2)
_NEARLY_L = sp.log(4 * y / alpha)
_AT_LEVEL_ONE = definitions.dense_tail_required(SYMBOLS, n, sp.S.One)
_RATE = sp.sqrt(lam / n)
_SHIFTS = (eps * tau, -(1 - eps) * tau, -eps * tau, (1 - eps) * tau)
_PAPERS_RANK = eq(k, k0)
_UNIMODAL = both(
    implies(le(y, 1), ge(_curvature(y), _curvature(x))),
    implies(ge(y, 1), ge(_curvature(y), _curvature(z))),
)


def _parabola(shift: Expr, slope: Expr) -> Expr:
    return null_mass - shift * slope + g * shift**2 / 2


proof.hypotheses += [setting.ALPHA, setting.WEIGHT, setting.SHIFT]
proof.assume("three", ge(n, 3), "The logarithm in $q_0$ has a value.")
proof.assume("size", le(q0, q), "The sample reaches far enough into the tail beyond $M$.")
proof.assume(
    "separation",
    Either(
        both(_PAPERS_RANK, ge(d, C * _RATE)),
        both(IsRank(k), gt(k, 2 * L), lt(null_mass, q), gt(d, D)),
    ),
    "The first case is the paper's (3.3), where the proof picks the rank. The second is the "
    "calculator's, which tries every rank and needs far less.",
)

proof.part(
    "What the condition on $n$ buys",
    "Show that the number of observations expected beyond $M$ is large beside the price of trying "
    "$K$ ranks.",
)
proof["tail"] = shown(
    "The tail beyond $M$ is less than half the Gaussian.", both(gt(q, 0), lt(q, half))
)
proof["easiest"] = shown(
    "The condition on $n$ is easiest to meet at $α = 1$.",
    ge(q0, _AT_LEVEL_ONE),
    for_all(n >= 3, alpha <= 1),
    uses="alpha three",
    errata=(2,),
)
proof["not-small"] = shown(
    "Even there it fails for small $n$, since $q$ is below $1/2$.",
    gt(_AT_LEVEL_ONE, half),
    for_all(n >= 3, n <= _LEAST_N),
    method=Method.CERTIFIED,
    case=True,
    then=gt(n, _LEAST_N),
    uses="three size tail easiest",
)
proof["ranks"] = shown(
    "There are at most $log2(n)$ ranks, which is one more than $log2(n/2)$.",
    both(ge(K, 1), le(K, sp.log(n) / sp.log(2)), le(K, _LOG2 + 1), ge(_LOG2, 4)),
    for_all(n >= _LEAST_N),
    uses="not-small",
)
proof["nearly"] = shown(
    "The condition on $n$ has $y = log2(n/2)$ where $L$ has $K$. That costs little, so the "
    "condition bounds $L$ by a share of $nq$.",
    both(
        eq(L, _NEARLY_L + sp.log(K / y)), le(sp.log(K / y), K / y - 1), ge(_NEARLY_L, 2), gt(L, 1)
    ),
    for_all(y >= 4, alpha <= 1, K >= 1),
    why="The logarithm lies under its tangent at 1. As $K ≤ y + 1$ and $y ≥ 4$, the extra term is "
    "at most $1/4$, and so at most an eighth of $log(4y/α)$. The condition bounds that by "
    "$nq/8.25$.",
    each=({y: _LOG2},),
    then=both(gt(L, 1), le(L, 3 * n * q / 22)),
    uses="alpha size ranks",
    unfold=(q0,),
    departure="$K$ exceeds $log2(n/2)$, so the difference is paid for here.",
    errata=(3,),
)

proof.part(
    "Choose the rank", "Find a rank whose tail is a fixed share of the null, and lighter than $q$."
)
proof["rank-exists"] = deduced(
    "By the bound on $L$, $np$ is at least 1. So there is a rank within a factor of 2 below it.",
    both(IsRank(k0), gt(k0, n * p / 2), le(k0, n * p)),
    model.rank_below(n * p),
    uses="tail nearly",
    unfold=(p, k0),
)
proof["rank-mass"] = shown(
    "At that rank, $p_k$ keeps a fixed share of $q$.",
    both(gt(k, 2 * L), gt(null_mass, q / 8), lt(null_mass, p), lt(p, q)),
    for_all(q > 0, L > 0, L <= 3 * n * q / 22, k > n * p / 2, k <= n * p),
    why="Here $k > 0.495nq$ and $2L ≤ 3nq/11$, so $√(2L/k)$ is below $0.743$. That leaves $p_k$ "
    "more than $0.495 × 0.257$ of $q$, which exceeds $1/8$.",
    when=_PAPERS_RANK,
    uses="nearly rank-exists",
    departure="The product in $p_k$ is kept whole, which gives $q/8$ in place of $q/200$.",
    errata=(5,),
)
proof["null-mass"] = shown(
    "So for the paper's rank, as for the calculator's, the null has a tail of mass $p_k$ that is "
    "lighter than $q$.",
    gt(null_mass, 0),
    for_all(L > 0, k > 2 * L),
    then=both(IsRank(k), gt(k, 2 * L), gt(null_mass, 0), lt(null_mass, q)),
    uses="separation nearly rank-exists rank-mass",
)
proof["window"] = deduced(
    "That tail starts at $u$, which therefore lies beyond $M$.",
    both(eq(Q(u), null_mass), gt(u, M)),
    facts.tail_at_inverse(null_mass),
    facts.inverse_is_least(null_mass, M),
    uses="tail null-mass",
    unfold=(u, t, q),
)

proof.part(
    "Mixing fattens both tails",
    "Show that both masses of Theorem 6.1 exceed $ρ(k,n)$ as soon as $d > D$.",
)
proof["convex"] = shown(
    "To the right of 0 the second derivative of $Q$ is positive.",
    gt(g, 0),
    for_all(u > M),
    uses="window",
)
proof["one-peak"] = shown(
    "On an interval from $x$ to $z$, that second derivative is least at an end. So it is at least "
    "$g$ at every point $ξ$ within $M$ of $u$.",
    _UNIMODAL,
    for_all(y > 0, x > 0, x <= y, z >= y),
    why="The derivative of $yφ(y)$ is $(1 - y²)φ(y)$, so it rises up to 1 and then falls.",
    each=({x: u - M, y: ANY_POINT, z: u + M},),
    case=True,
    uses="window",
)
proof["taylor"] = deduced(
    "Each component is shifted from the mixture's centre by some $y$ of size at most $M$. Over "
    "that distance, Taylor's formula puts $Q$ above a parabola.",
    ge(Q(u + y), _parabola(y, phi(u))),
    facts.taylor(Q(ANY_POINT), u, M, g, y),
    each=tuple({y: shift} for shift in _SHIFTS),
    uses="eps tau window one-peak",
    unfold=(g,),
)
proof["gain"] = shown(
    "Centre the window, with $c = u$. Each mass then averages two such tails, $x$ and $y$, and so "
    "gains $gd/2$ on the null's, whatever the parabola's slope $z$.",
    ge((1 - eps) * x + eps * y, null_mass + g * d / 2),
    for_all(
        eps < 1, null_mass, g, z, x >= _parabola(eps * tau, z), y >= _parabola(-(1 - eps) * tau, z)
    ),
    why="The two shifts average to 0, so the terms of first order cancel. Their squares average to "
    "$d$.",
    each=tuple(
        {x: Q(u + side * eps * tau), y: Q(u - side * (1 - eps) * tau), z: side * phi(u)}
        for side in (1, -1)
    ),
    then=both(ge(upper, null_mass + g * d / 2), ge(lower, null_mass + g * d / 2)),
    uses="eps taylor",
    unfold=(upper, lower, u),
    equation="(6.10), (6.11)",
)
proof["enough"] = shown(
    "At $d = D$ that gain just closes the gap from $p_k$ to $ρ(k,n)$.",
    eq(null_mass + g * D / 2, rho),
    for_all(L > 0, g > 0),
    why="Solve this equation for $D$: that is where its formula comes from.",
    uses="nearly convex",
    equation="(6.12)",
    departure="The right side of (6.12) is replaced by $gD$, which keeps every term of $ρ(k,n)$.",
    errata=(4,),
)

proof.part(
    "Read off the rate",
    "Show that at the paper's rank $D$ is less than $C√(log(log n)/n)$.",
    when=_PAPERS_RANK,
)
proof["bracket"] = deduced(
    "As $p_k$ lies between $q/8$ and $p$, the point $u$ stays in an interval that is free of $n$.",
    both(gt(near, 0), le(near, u - M), le(u + M, far)),
    facts.inverse_is_least(p, M),
    facts.inverse_is_least(p, u),
    facts.tail_at_inverse(q / 8),
    facts.inverse_is_least(null_mass, Qinv(q / 8)),
    uses="tail rank-mass window",
    unfold=(near, far, q, u, t),
)
proof["uniform"] = shown(
    "So the curvature $g$ has a lower bound that is free of $n$.",
    _UNIMODAL,
    for_all(y > 0, x > 0, x <= y, z >= y),
    why="As before, $yφ(y)$ rises up to 1 and then falls, so between $x$ and $z$ it is least at an "
    "end.",
    each=({x: near, y: u - M, z: far}, {x: near, y: u + M, z: far}),
    then=ge(g, g0),
    uses="bracket",
    unfold=(g, g0),
)
proof["uniform-positive"] = shown(
    "Both ends are to the right of 0.", gt(g0, 0), for_all(near > 0, far > 0), uses="bracket"
)
proof["log-log"] = shown(
    "The exponent $L$ grows no faster than $λ$. This is the only source of the factor "
    "$√(log log n)$ in the rate.",
    both(le(L, A + lam), gt(A, 0), ge(lam, sp.Rational(36, _LEAST_N))),
    for_all(n >= _LEAST_N, alpha <= 1, K >= 1, K <= sp.log(n) / sp.log(2)),
    why="Put $K ≤ log(n)/log(2)$ into $L = log(4K/α)$, and split the logarithm.",
    uses="alpha not-small ranks",
)
proof["gap"] = shown(
    "The gap from $p_k$ to $ρ(k,n)$ has three terms, once a root is split.",
    lt(rho - null_mass, 2 / (n * beta) + sp.sqrt(2 * k / beta) / n + sp.sqrt(2 * k * L) / n),
    for_all(L > 0),
    uses="nearly",
)
proof["terms"] = shown(
    "The gap from $p_k$ to $ρ(k,n)$ has three terms, and each is at most a constant times "
    "$√(λ/n)$.",
    both(
        le(2 / (n * beta), _TERMS[0] * _RATE),
        le(sp.sqrt(2 * k / beta) / n, _TERMS[1] * _RATE),
        le(sp.sqrt(2 * k * L) / n, _TERMS[2] * _RATE),
    ),
    for_all(lam >= 1, A > 0, p > 0, L > 0, L <= A + lam, n >= 36 / lam, k <= n * p),
    why="The first needs only $√(nλ) ≥ 6$. For the others use $k ≤ np$ and $λ ≥ 1$, which also "
    "makes $L ≤ (1 + A)λ$.",
    then=lt(rho - null_mass, sum(term * _RATE for term in _TERMS)),
    uses="not-small nearly rank-exists log-log gap",
)
proof["constant"] = shown(
    "So the gap is below $Gy$, where $y$ is the rate $√(λ/n)$, and $D$ is below $Cy$.",
    both(eq(C, 2 * G / g0), eq(G * y, sum(term * y for term in _TERMS)), gt(G, 0)),
    for_all(g0 > 0, p > 0, A > 0),
    why="$D$ is twice the gap over $g$, and $C$ is twice $G$ over the smaller number $g_0$.",
    each=({y: _RATE},),
    then=lt(D, C * _RATE),
    uses="rank-exists enough uniform uniform-positive log-log terms",
    equation="(3.3)",
)

proof.part("Apply Theorem 6.1", "Check its hypotheses, at the level $α/K$.")
proof["power"] = theorem_6_1.gives_power(
    "In either case $d$ exceeds $D$, so both conditions hold. The bound on $L$ also gives "
    "$n ≥ 8L$.",
    shift=tau,
    start=u,
    uses="alpha eps separation tail nearly null-mass convex gain enough constant",
)

proof.conclude("Theorem 6.1 gives the power.", proof["power"].claim, uses="power")

proof.try_dropping(
    "tau",
    "A component may then lie beyond the window's end, where the tail is no longer convex. The "
    "bound $M$ on the shift is what keeps Taylor's formula in range.",
)
proof.try_altering(
    "g=2",
    "This claims twice the curvature that the Gaussian tail has. All the mass that mixing adds to "
    "a tail comes from that curvature.",
)
proof.try_altering(
    "lambda=1/10",
    "The exponent $L$ then outgrows its bound. The factor $√(log log n)$ in the rate is the price "
    "of trying $log2(n)$ ranks.",
)


def _choose(scenario: Scenario) -> dict[Expr, Expr]:
    # Unless u exceeds M no separation is enough, and the formula for D means nothing.
    enough = sp.Piecewise((proof.notation.values[D], u > M), (sp.nan, True))
    return letters.inputs(scenario) | {k: k0, D: enough, ANY_POINT: u}


ARGUMENT = proof.finished(
    choose=_choose,
    choice="$k$ is the paper's rank $k_0$. The check command tries every rank, and may need less "
    "than this $D$.",
    example={"n": 10**9, "eps": "0.25", "tau": 1},
)
