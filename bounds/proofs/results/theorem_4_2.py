"""Theorem 4.2: the spacing test reaches the sparse Laplace boundary."""

import sympy as sp

from bounds.densities import LAPLACE
from bounds.proofs.language import facts, model
from bounds.proofs.language.claims import Expr, both, eq, ge, gt, le, lt
from bounds.proofs.language.draft import deduced, for_all, for_large_n, shown
from bounds.proofs.language.functions import Tail
from bounds.proofs.results import names, setting, sparse, theorem_6_1
from bounds.proofs.results.letters import delta, eps, half, k, n, r, x

proof = sparse.draft(
    name="4.2",
    title="Theorem 4.2",
    section="section 6.7",
    density=LAPLACE,
    statement="Let the Laplace mixture have $ε = n^(-δ)$ and $τ = r log n$, with $1/2 < δ < 1$ and "
    "$2δ - 1 < r < 1$. Then for all large $n$ the spacing test misses it with probability at most "
    f"$β$. {setting.EXACT_RATES}",
    idea="Beyond the shift, the second component adds the same share $ε exp(τ) = n^(r-δ)$ to every "
    "tail, while a tail that holds $k$ observations has a relative noise of $1/√k$. So the best "
    "rank is the largest whose window still ends beyond the shift, near $k = n^(1-r)$. There the "
    "signal beats the noise exactly when $r > 2δ - 1$.",
)

let = proof.let
tau, boundary = sparse.regime(proof, "(4.2)")
Delta = let(
    "Δ",
    r + (r - boundary) * (1 - r) / 2,
    "which sets the rank: we aim at a share $n^(-Δ)$ of the sample. A larger rank has less noise, "
    "so $Δ$ is taken just above $r$, where the window still ends beyond the shift",
)
gamma = let(
    "γ",
    r - delta + (1 - Delta) / 2,
    "the exponent by which the signal $y = n^(r-δ)$ beats the noise, which is nearly "
    "$1/√k_0 = n^(-(1-Δ)/2)$",
)
k0 = let("k_0", n ** (1 - Delta), "the rank that is aimed at")
K, L, null_mass, t = sparse.rank(proof, k0)
L1, rho, b, u = sparse.margins(proof, t)
w = let("w", rho / null_mass - 1, "the noise: the share by which each tail must exceed the null's")
h = let(
    "h",
    sp.log((1 + w) / (1 - eps)),
    "how far the window moves to the right: just enough for the first component to fill the lower "
    "tail",
)
upper, lower = names.tail_masses(proof, tau=tau, t=t, c=u - h)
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
_SIGNS = (eps < 1, tau > 0, null_mass > 0, w > 0)


def _moved(offset: Expr) -> Expr:
    return null_mass * sp.exp(-offset)


proof.part(
    "Choose the rank",
    "Find a rank that grows like a power of $n$, and whose window ends just beyond the shift.",
)
proof["exponent"] = shown(
    "Above the boundary there is room for $Δ$ between $r$ and 1.",
    both(gt(Delta, r), lt(Delta, 1)),
    for_all(delta > half, delta < 1, r > boundary, r < 1),
    why="$Δ$ lies a share $(r - r*)/2$ of the way from $r$ to 1, and that share is between 0 and "
    "$1/2$.",
    uses="sparse boundary reach",
    departure="The paper takes $Δ = r + r_0$ for a small $r_0$. Here it is explicit, and shown to "
    "stay below 1.",
)
proof["large"] = for_large_n(
    "The rank aimed at grows faster than $L_1$, but is a vanishing share of $n$.",
    both(gt(n, 3), gt(tau, 0), gt(k0, 1), lt(k0 / n, half / 2), lt(L1 / k0, half / 4)),
    for_all(Delta > 0, Delta < 1),
    uses="exponent",
)
proof["rank-exists"] = sparse.rank_exists(k0)
proof["ranks"] = sparse.rank_count(K)
proof["log-log"] = sparse.exponent_at_most(K, L, L1)
proof["null-mass"] = shown(
    "So $k$ is at least $8L$, and the null's tail keeps at least half of $k/n$.",
    both(ge(k, 8 * L), ge(null_mass, k / (2 * n)), lt(null_mass, k / n)),
    for_all(L > 0, k >= 8 * L),
    uses="large rank-exists log-log",
)

proof.part(
    "The noise vanishes",
    "Show that each side needs only a little more mass than the null gives it: a share of order "
    "$1/√k$.",
)
proof["required"] = sparse.mass_required(rho, b)
proof["noise"] = shown(
    "That share is of order $1/√k$.",
    both(gt(w, 0), le(w, 2 * (b + sp.sqrt(2 * L)) / sp.sqrt(k))),
    for_all(b > 0, L > 0, k >= 8 * L, rho > k / n, rho <= k / n * (1 + b / sp.sqrt(k))),
    why="$ρ(k,n) - p_k$ is at most $(b + √(2L))√k/n$. Divide by $p_k$, which is at least half of "
    "$k/n$.",
    uses="log-log null-mass required",
    equation="(6.22)",
    departure="The multiple is not a constant: it grows like $√(log log n)$.",
)
proof["noise-bound"] = shown(
    "Put the bounds $L_1$ and $k_0$ in place of $L$ and $k$, so that limits can be taken.",
    le(w * sp.sqrt(k0), 2 * _NOISE),
    for_all(b > 0, L > 0, L1 >= L, k0 > 0, k >= k0, w <= 2 * (b + sp.sqrt(2 * L)) / sp.sqrt(k)),
    uses="rank-exists log-log required noise",
)
proof["quiet"] = for_large_n(
    "That bound on $w$ tends to 0, and so does the weight.",
    both(lt(_NOISE / sp.sqrt(k0), half), lt(eps, half)),
    for_all(Delta < 1, b > 0),
    uses="exponent required",
)
proof["small-move"] = shown(
    "So the window moves only a little.",
    both(le(w, 1), gt(h, 0), lt(h, 2)),
    for_all(eps < half, w > 0, w <= 1),
    uses="large noise noise-bound quiet",
)

proof.part(
    "Every tail is an exponential",
    "Show that the window ends beyond both components, where a shift just multiplies a tail.",
)
proof["beyond"] = for_large_n(
    "The rank's share of the sample is far below the tail beyond $τ + 2$.",
    _SHARE_IS_SMALL,
    for_all(Delta > r),
    why="Here $k_0/n = n^(-Δ)$ and $exp(τ) = n^r$, and $Δ$ exceeds $r$.",
    uses="exponent",
)
proof["window"] = shown(
    "So $p_k$ is lighter than that tail, and starts further out.",
    lt(null_mass, sp.exp(-tau - 2) / 2),
    for_all(tau, k0 > 0, null_mass < 2 * k0 / n),
    why="$p_k$ is below $2k_0/n$, which the step before puts below $exp(-τ - 2)/2$. That is the "
    "Laplace tail at $τ + 2$.",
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
)
proof["product"] = shown(
    "The exponential of a sum is a product.",
    eq(sp.exp(-u - x), sp.exp(-u) * sp.exp(-x)),
    for_all(u),
    each=tuple({x: offset} for offset in _OFFSETS),
    uses="small-move window",
)
proof["shifted"] = deduced(
    "The two masses need the tail at four points, each some distance $x$ from $u$. All are to the "
    "right of 0, so each tail is $p_k$ times an exponential.",
    eq(Tail(u + x), _moved(x)),
    model.laplace_tail(u),
    model.laplace_tail(u + x),
    each=tuple({x: offset} for offset in _OFFSETS),
    uses="large quiet small-move window product",
)

_LOWER = (1 - eps) * _moved(_OFFSETS[0]) + eps * _moved(_OFFSETS[1])
_UPPER = (1 - eps) * _moved(_OFFSETS[2]) + eps * _moved(_OFFSETS[3])
_FACTOR = (1 - eps) * sp.exp(-eps * tau) * (1 - eps + gain)
_UPPER_AT_LEAST = ge(upper * (1 + w), null_mass * (1 - loss) * (1 + gain))

proof.part(
    "The signal beats the noise",
    "Check the two conditions of Theorem 6.1, for the window that starts $c = u - h$ below the "
    "centre.",
)
proof["lower"] = shown(
    "The move was chosen to fill the lower tail, so the second condition holds.",
    gt(_LOWER, (1 + w) * null_mass),
    for_all(*_SIGNS),
    why="By the definition of $h$, $(1 - ε)exp(h)$ is $1 + w$. The factor $exp(ετ)$ and the second "
    "component only add to that.",
    then=gt(lower, rho),
    uses="large null-mass noise quiet shifted",
    unfold=(lower, w),
    departure="The paper takes $c = t/2$, for which the second condition fails for all large $n$.",
    errata=(6,),
)
proof["upper"] = shown(
    "The upper tail pays for that move, so it meets the noise twice. But it gains the second "
    "component, whose tail is $exp(τ)$ times as heavy.",
    eq(_UPPER * (1 + w), null_mass * _FACTOR),
    for_all(*_SIGNS),
    why="Take the factor $exp(-h - ετ)$ out of both terms, and put in $exp(-h) = (1 - ε)/(1 + w)$.",
    then=eq(upper * (1 + w), null_mass * _FACTOR),
    uses="large null-mass noise quiet shifted",
    unfold=(upper, u),
    equation="(6.20)",
)
proof["margin"] = shown(
    "Above the boundary that exponent is positive. This is where the boundary comes from.",
    gt(gamma, 0),
    for_all(delta > half, delta < 1, r > boundary, r < 1),
    why="At $Δ = r$ it would be $(r - r*)/2$, and our larger $Δ$ takes away less than half of "
    "that.",
    uses="sparse boundary reach",
)
proof["outgrows"] = for_large_n(
    "So the signal outgrows both the noise and the loss.",
    both(gt(n**gamma / _NOISE, 24), lt(loss / gain, half / 2)),
    for_all(gamma > 0, b > 0),
    why="A positive power of $n$ outgrows $√(log log n)$. And $z/y$ is $(2 + τ)exp(-τ)$, where $τ$ "
    "grows without bound.",
    uses="required margin",
)
proof["signal"] = shown(
    "In the terms of the upper tail, that says that $y$ outweighs $z$ and $w$ together.",
    both(gt(gain, 0), eq(gain * sp.sqrt(k0), n**gamma)),
    for_all(Delta),
    why="Multiply $y = n^(r-δ)$ by $√k_0 = n^((1-Δ)/2)$.",
    then=both(gt(gain, 0), gt(gain, 2 * loss + 6 * w)),
    uses="large noise-bound outgrows",
)
proof["small-loss"] = for_large_n("The loss tends to 0.", lt(loss, half))
proof["tangent"] = shown(
    "The exponential lies above its tangent, which separates the loss from the gain.",
    ge(_FACTOR, (1 - loss) * (1 + gain)),
    for_all(gain > 0, tau > 0, eps < 1 / (2 + tau)),
    then=_UPPER_AT_LEAST,
    uses="large null-mass small-loss signal upper",
    unfold=(loss,),
)
proof["outweighs"] = shown(
    "So the first condition holds.",
    gt(upper, (1 + w) * null_mass),
    for_all(loss <= half, w > 0, w <= 1, gain > 0, null_mass > 0, upper),
    why="It is enough that $(1 - z)(1 + y)$ exceed $(1 + w)²$. The first is at least "
    "$1 - z + y/2$, and the second at most $1 + 3w$.",
    assuming=(gt(gain, 2 * loss + 6 * w), _UPPER_AT_LEAST),
    then=gt(upper, rho),
    uses="null-mass noise small-loss small-move signal tangent",
    unfold=(w,),
)
proof["power"] = theorem_6_1.gives_power(
    "The other hypotheses of Theorem 6.1 hold too, at the level $α/K$.",
    shift=tau,
    start=u - h,
    uses="alpha large rank-exists null-mass quiet lower outweighs",
)

proof.try_dropping(
    "boundary",
    "There is then no rank at which the window ends beyond the shift and the signal still outgrows "
    "the noise.",
)
proof.try_altering(
    "h=1/1000",
    "This is nearly the paper's choice, a window that is not moved. The rare component adds "
    "nothing to the lower tail, so the second condition fails.",
)
proof.try_dropping(
    "reach",
    "The window would have to end beyond the largest observation, and no rank reaches that far.",
)

ARGUMENT = sparse.finished(proof, Delta, example={"n": 10**60, "eps": "1e-36", "tau": 70})
