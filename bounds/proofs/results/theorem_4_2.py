"""Theorem 4.2: the spacing test reaches the sparse Laplace boundary."""

from functools import partial

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.densities import LAPLACE
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language.argument import (
    Argument,
    Conclusion,
    altering,
    deduced,
    dropping,
    for_large_n,
    part,
    shown,
)
from bounds.proofs.language.claims import Expr, Notation, both, eq, ge, gt, le, lt, where
from bounds.proofs.language.functions import Tail
from bounds.proofs.language.probability import SPACING_TEST, Mixture, Prob, RankBelow
from bounds.proofs.results import letters, setting, spacing_names, sparse_steps, theorem_6_1
from bounds.proofs.results.letters import (
    ALPHA,
    BETA,
    EXACT_RATES,
    a,
    beta,
    c,
    delta,
    eps,
    exponents,
    half,
    k,
    mu1,
    n,
    r,
    x,
)

notation = Notation()
let = notation.let
let(eps, definitions.regime_eps(SYMBOLS, n, delta), "the weight, as in (4.2)")
tau = let("τ", definitions.regime_tau(SYMBOLS, n, r, "sparse", LAPLACE), "the shift, as in (4.2)")
boundary = let(
    "r*", definitions.boundary(SYMBOLS, delta, "sparse", LAPLACE), "the detection boundary"
)
Delta = let(
    "Δ",
    r + (r - boundary) * (1 - r) / 2,
    "which sets the rank: we aim at a share $n^(-Δ)$ of the sample. A larger rank has less noise, "
    "so $Δ$ is taken just above $r$, where the window still ends beyond the shift",
)
gamma = let(
    "γ",
    r - delta + (1 - Delta) / 2,
    "the exponent by which the signal $y = n^(r-δ)$ beats the noise, which is nearly $1/√k_0 = "
    "n^(-(1-Δ)/2)$",
)
k0 = let("k_0", n ** (1 - Delta), "the rank that is aimed at")
let(k, RankBelow(2 * k0), "the first rank above $k_0$")
K = spacing_names.rank_count(notation)
spacing_names.bonferroni_level(notation)
L, null_mass, t = spacing_names.threshold(notation)
L1 = sparse_steps.largest_exponent(notation)
rho = spacing_names.mass_required(notation)
b = sparse_steps.chebyshev_constant(notation)
u = let("u", t / 2, "half the threshold, where the null's tail of mass $p_k$ starts")
w = let("w", rho / null_mass - 1, "the noise: the share by which each tail must exceed the null's")
h = let(
    "h",
    sp.log((1 + w) / (1 - eps)),
    "how far the window moves to the right: just enough for the first component to fill the lower "
    "tail",
)
upper, lower = spacing_names.tail_masses(notation, eps=eps, tau=tau, t=t, c=u - h)
gain = let(
    "y", eps * sp.exp(tau), "the signal: the share that the second component adds to the upper tail"
)
loss = let(
    "z",
    eps * (2 + tau),
    "the share that the upper tail loses to the first component's smaller weight and shift",
)

_NOISE = b + sp.sqrt(2 * L1)
_SHARE_IS_SMALL = lt(k0 * sp.exp(tau + 2) / n, half / 2)
_OFFSETS = (-h - eps * tau, -h + (1 - eps) * tau, h + eps * tau, h - (1 - eps) * tau)
_MISS = Prob(Mixture(eps, mu1, tau), eq(SPACING_TEST, 0))
_SIGNS = (where(eps, below=1), where(tau, above=0), where(null_mass, above=0), where(w, above=0))


def _moved(offset: Expr) -> Expr:
    return null_mass * sp.exp(-offset)


RANK = part(
    "Choose the rank",
    "Find a rank that grows like a power of $n$, and whose window ends just beyond the shift.",
    shown(
        "exponent",
        "Above the boundary there is room for $Δ$ between $r$ and 1.",
        both(gt(Delta, r), lt(Delta, 1)),
        where(delta, above=half, below=1),
        where(r, above=boundary, below=1),
        why="$Δ$ lies a share $(r - r*)/2$ of the way from $r$ to 1, and that share is between 0 "
        "and $1/2$.",
        uses="sparse boundary reach",
        departure="The paper takes $Δ = r + r_0$ for a small $r_0$. Here it is explicit, and "
        "shown to stay below 1.",
    ),
    for_large_n(
        "large",
        "The rank aimed at grows faster than $L_1$, but is a vanishing share of $n$.",
        both(gt(n, 3), gt(tau, 0), gt(k0, 1), lt(k0 / n, half / 2), lt(L1 / k0, half / 4)),
        where(Delta, above=0, below=1),
        uses="exponent",
        routine=True,
    ),
    sparse_steps.rank_exists(k0, uses="large"),
    sparse_steps.rank_count(K, uses="large"),
    sparse_steps.exponent_at_most(K, L, L1, uses="alpha large ranks"),
    shown(
        "null-mass",
        "So $k$ is at least $8L$, and the null's tail keeps at least half of $k/n$.",
        both(ge(k, 8 * L), ge(null_mass, k / (2 * n)), lt(null_mass, k / n)),
        where(L, above=0),
        where(k, least=8 * L),
        uses="large rank-exists log-log",
        routine=True,
    ),
)

NOISE = part(
    "The noise vanishes",
    "Show that each side needs only a little more mass than the null gives it: a share of order "
    "$1/√k$.",
    sparse_steps.mass_required(rho, b, uses="beta rank-exists"),
    shown(
        "noise",
        "That share is of order $1/√k$.",
        both(gt(w, 0), le(w, 2 * (b + sp.sqrt(2 * L)) / sp.sqrt(k))),
        where(b, above=0),
        where(L, above=0),
        where(k, least=8 * L),
        where(rho, above=k / n, most=k / n * (1 + b / sp.sqrt(k))),
        why="$ρ(k,n) - p_k$ is at most $(b + √(2L))√k/n$. Divide by $p_k$, which is at least half "
        "of $k/n$.",
        uses="log-log null-mass required",
        equation="(6.22)",
        departure="The multiple is not a constant: it grows like $√(log log n)$.",
    ),
    shown(
        "noise-bound",
        "Put the bounds $L_1$ and $k_0$ in place of $L$ and $k$, so that limits can be taken.",
        le(w * sp.sqrt(k0), 2 * _NOISE),
        where(b, above=0),
        where(L, above=0),
        where(L1, least=L),
        where(k0, above=0),
        where(k, least=k0),
        where(w, most=2 * (b + sp.sqrt(2 * L)) / sp.sqrt(k)),
        uses="rank-exists log-log required noise",
        routine=True,
    ),
    for_large_n(
        "quiet",
        "That bound on $w$ tends to 0, and so does the weight.",
        both(lt(_NOISE / sp.sqrt(k0), half), lt(eps, half)),
        where(Delta, below=1),
        where(b, above=0),
        uses="exponent required",
        routine=True,
    ),
    shown(
        "small-move",
        "So the window moves only a little.",
        both(le(w, 1), gt(h, 0), lt(h, 2)),
        where(eps, below=half),
        where(w, above=0, most=1),
        uses="large noise noise-bound quiet",
        routine=True,
    ),
)

TAILS = part(
    "Every tail is an exponential",
    "Show that the window ends beyond both components, where a shift just multiplies a tail.",
    for_large_n(
        "beyond",
        "The rank's share of the sample is far below the tail beyond $τ + 2$.",
        _SHARE_IS_SMALL,
        where(Delta, above=r),
        why="Here $k_0/n = n^(-Δ)$ and $exp(τ) = n^r$, and $Δ$ exceeds $r$.",
        uses="exponent",
    ),
    shown(
        "window",
        "So $p_k$ is lighter than that tail, and starts further out.",
        lt(null_mass, sp.exp(-tau - 2) / 2),
        where(tau),
        where(k0, above=0),
        where(null_mass, below=2 * k0 / n),
        why="$p_k$ is below $2k_0/n$, which the step before puts below $exp(-τ - 2)/2$. That is "
        "the Laplace tail at $τ + 2$.",
        assuming=(_SHARE_IS_SMALL,),
        cites=(
            model.laplace_tail(tau + 2),
            facts.tail_at_inverse(null_mass),
            facts.inverse_is_least(null_mass, tau + 2),
        ),
        then=both(eq(Tail(u), null_mass), gt(u, tau + 2)),
        uses="large rank-exists null-mass beyond",
        unfold=(u, t),
        equation="(6.18), (6.21)",
    ),
    shown(
        "product",
        "The exponential of a sum is a product.",
        eq(sp.exp(-u - x), sp.exp(-u) * sp.exp(-x)),
        where(u),
        each=tuple({x: offset} for offset in _OFFSETS),
        uses="small-move window",
        routine=True,
    ),
    deduced(
        "shifted",
        "The two masses need the tail at four points, each some distance $x$ from $u$. All are to "
        "the right of 0, so each tail is $p_k$ times an exponential.",
        eq(Tail(u + x), _moved(x)),
        model.laplace_tail(u),
        model.laplace_tail(u + x),
        each=tuple({x: offset} for offset in _OFFSETS),
        uses="large quiet small-move window product",
    ),
)

_LOWER = (1 - eps) * _moved(_OFFSETS[0]) + eps * _moved(_OFFSETS[1])
_UPPER = (1 - eps) * _moved(_OFFSETS[2]) + eps * _moved(_OFFSETS[3])
_FACTOR = (1 - eps) * sp.exp(-eps * tau) * (1 - eps + gain)
_UPPER_AT_LEAST = ge(upper * (1 + w), null_mass * (1 - loss) * (1 + gain))

CONDITIONS = part(
    "The signal beats the noise",
    "Check the two conditions of Theorem 6.1, for the window that starts $c = u - h$ below the "
    "centre.",
    shown(
        "lower",
        "The move was chosen to fill the lower tail, so the second condition holds.",
        gt(_LOWER, (1 + w) * null_mass),
        *_SIGNS,
        why="By the definition of $h$, $(1 - ε)exp(h)$ is $1 + w$. The factor $exp(ετ)$ and the "
        "second component only add to that.",
        then=gt(lower, rho),
        uses="large null-mass noise quiet shifted",
        unfold=(lower, w),
        departure="The paper takes $c = t/2$, for which the second condition fails for all large "
        "$n$.",
        errata=(6,),
    ),
    shown(
        "upper",
        "The upper tail pays for that move, so it meets the noise twice. But it gains the second "
        "component, whose tail is $exp(τ)$ times as heavy.",
        eq(_UPPER * (1 + w), null_mass * _FACTOR),
        *_SIGNS,
        why="Take the factor $exp(-h - ετ)$ out of both terms, and put in $exp(-h) = (1 - ε)/(1 + "
        "w)$.",
        then=eq(upper * (1 + w), null_mass * _FACTOR),
        uses="large null-mass noise quiet shifted",
        unfold=(upper, u),
        equation="(6.20)",
    ),
    shown(
        "margin",
        "Above the boundary that exponent is positive. This is where the boundary comes from.",
        gt(gamma, 0),
        where(delta, above=half, below=1),
        where(r, above=boundary, below=1),
        why="At $Δ = r$ it would be $(r - r*)/2$, and our larger $Δ$ takes away less than half of "
        "that.",
        uses="sparse boundary reach",
    ),
    for_large_n(
        "outgrows",
        "So the signal outgrows both the noise and the loss.",
        both(gt(n**gamma / _NOISE, 24), lt(loss / gain, half / 2)),
        where(gamma, above=0),
        where(b, above=0),
        why="A positive power of $n$ outgrows $√(log log n)$. And $z/y$ is $(2 + τ)exp(-τ)$, "
        "where $τ$ grows without bound.",
        uses="required margin",
    ),
    shown(
        "signal",
        "In the terms of the upper tail, that says that $y$ outweighs $z$ and $w$ together.",
        both(gt(gain, 0), eq(gain * sp.sqrt(k0), n**gamma)),
        where(Delta),
        why="Multiply $y = n^(r-δ)$ by $√k_0 = n^((1-Δ)/2)$.",
        then=both(gt(gain, 0), gt(gain, 2 * loss + 6 * w)),
        uses="large noise-bound outgrows",
    ),
    for_large_n("small-loss", "The loss tends to 0.", lt(loss, half), routine=True),
    shown(
        "tangent",
        "The exponential lies above its tangent, which separates the loss from the gain.",
        ge(_FACTOR, (1 - loss) * (1 + gain)),
        where(gain, above=0),
        where(tau, above=0),
        where(eps, below=1 / (2 + tau)),
        then=_UPPER_AT_LEAST,
        uses="large null-mass small-loss signal upper",
        unfold=(loss,),
        routine=True,
    ),
    shown(
        "outweighs",
        "So the first condition holds.",
        gt(upper, (1 + w) * null_mass),
        where(loss, most=half),
        where(w, above=0, most=1),
        where(gain, above=0),
        where(null_mass, above=0),
        where(upper),
        why="It is enough that $(1 - z)(1 + y)$ exceed $(1 + w)²$. The first is at least $1 - z + "
        "y/2$, and the second at most $1 + 3w$.",
        assuming=(gt(gain, 2 * loss + 6 * w), _UPPER_AT_LEAST),
        then=gt(upper, rho),
        uses="null-mass noise small-loss small-move signal tangent",
        unfold=(w,),
    ),
    deduced(
        "power",
        "The other hypotheses of Theorem 6.1 hold too, at the level $α/K$.",
        le(_MISS, beta),
        theorem_6_1.ARGUMENT.applied({letters.tau: tau, c: u - h}, case=1),
        uses="alpha large rank-exists null-mass quiet lower outweighs",
        unfold=(a,),
    ),
)


ARGUMENT = Argument(
    name="4.2",
    title="Theorem 4.2",
    section="section 6.7",
    setting=(
        setting.model(setting.LAPLACE),
        setting.SPACING_TEST,
        setting.WINDOW,
        setting.SPARSE,
    ),
    statement="Let the Laplace mixture have $ε = n^(-δ)$ and $τ = r log n$, with $1/2 < δ < 1$ "
    "and $2δ - 1 < r < 1$. Then for all large $n$ the spacing test misses it with probability at "
    f"most $β$. {EXACT_RATES}",
    idea="Beyond the shift, the second component adds the same share $ε exp(τ) = n^(r-δ)$ to "
    "every tail, while a tail that holds $k$ observations has a relative noise of $1/√k$. So the "
    "best rank is the largest whose window still ends beyond the shift, near $k = n^(1-r)$. There "
    "the signal beats the noise exactly when $r > 2δ - 1$.",
    hypotheses=(
        ALPHA,
        BETA,
        sparse_steps.SPARSE,
        sparse_steps.above_boundary(boundary),
        sparse_steps.REACH,
    ),
    notation=notation,
    parts=(RANK, NOISE, TAILS, CONDITIONS),
    conclusion=Conclusion(
        le(_MISS, beta), "power", "Theorem 6.1 gives the power for all large $n$."
    ),
    experiments=(
        dropping(
            "boundary",
            "There is then no rank at which the window ends beyond the shift and the signal still "
            "outgrows the noise.",
        ),
        altering(
            "h=1/1000",
            "This is nearly the paper's choice, a window that is not moved. The rare component "
            "adds nothing to the lower tail, so the second condition fails.",
        ),
        dropping(
            "reach",
            "The window would have to end beyond the largest observation, and no rank reaches "
            "that far.",
        ),
    ),
    notebook="6-detection-boundaries.ipynb",
    choose=partial(exponents, regime="sparse"),
    choice="$δ$ and $r$ are read off your $ε$ and $τ$ at this $n$. The result is about large $n$ "
    "only: the check command says what holds at yours.",
    example={"n": 10**60, "eps": "1e-36", "tau": 70},
    reported={"Δ": Delta, "k": k},
    density=LAPLACE,
)
