"""Theorem 4.1: the spacing test reaches the sparse Gaussian boundary."""

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS, Q
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language import facts
from bounds.proofs.language.argument import Method
from bounds.proofs.language.claims import both, eq, ge, gt, le, lt
from bounds.proofs.language.draft import deduced, for_all, for_large_n, shown
from bounds.proofs.language.probability import ANY_POINT
from bounds.proofs.results import lemma_a_2, letters, names, setting, sparse, theorem_6_1
from bounds.proofs.results.letters import a, alpha, delta, eps, half, k, n, phi, r, x, y, z

proof = sparse.draft(
    name="4.1",
    title="Theorem 4.1",
    section="section 6.6",
    density=GAUSSIAN,
    statement="Let the Gaussian mixture have $ε = n^(-δ)$ and $τ = √(2r log n)$, with "
    "$1/2 < δ < 1$ and $r* < r < 1$. The boundary $r*$ is $δ - 1/2$ for $δ < 3/4$, and "
    "$(1 - √(1 - δ))²$ from there on. Then for all large $n$ the spacing test misses the mixture "
    f"with probability at most $β$. {setting.EXACT_RATES}",
    idea="The rare component shows only in the upper tail, so the window is moved a little to the "
    "right, until the main component fills the lower tail by itself. That leaves the upper tail "
    "about $√k$ observations short, up to logarithms, and the rare component must supply them. "
    "Both numbers are powers of $n$, and the boundary is where the best rank makes them equal.",
)

_LOG_N = sp.log(n)
_LOG2_HALF_N = sp.log(n / 2) / sp.log(2)
_FARTHEST = sp.sqrt(2 * _LOG_N)
_QUARTER, _THREE_QUARTERS = sp.Rational(1, 4), sp.Rational(3, 4)
_SMALL = sp.Rational(1, 50)

let = proof.let
tau, boundary = sparse.regime(proof, "(4.1)")
Delta = let(
    "Δ",
    SYMBOLS.min(4 * r, sp.S.One),
    "which sets the rank: we aim at a share of about $n^(-Δ)$ of the sample. Any $Δ$ between $r$ "
    "and 1 would do until the last part, which shows that this one gives the rare component its "
    "best chance",
)
k0 = let(
    "k_0",
    n ** (1 - Delta) * _LOG_N**2,
    "the rank that is aimed at. The logarithm keeps it growing even at $Δ = 1$",
)
K, L, null_mass, t = sparse.rank(proof, k0)
L0 = let(
    "L_0",
    sp.log(4 * sp.log(n / 2) / (alpha * sp.log(2))),
    "a lower bound on $L$ with no rounding in it",
)
L1, rho, b, u = sparse.margins(proof, t)
h = let(
    "h",
    2 * sp.sqrt(L / k),
    "how far we move the window to the right, as in (6.17). The null's tail lacks a share "
    "$√(2L/k)$ of $k/n$, and a move of that order lets the first component fill the lower tail",
)
upper, lower = names.tail_masses(proof, tau=tau, t=t, c=u - h)
slope = let("φ_u", phi(u), "the Gaussian density at $u$: the rate at which a move changes a tail")
eta = let(
    "η", h + eps * tau, "how far beyond $u$ the upper tail starts, seen from the first component"
)
noise = let(
    "N",
    4 * (2 + _FARTHEST) * sp.sqrt(2 * L1 * k0) / n,
    "the noise: a bound on that shortfall, which the rare component must make up. Up to logarithms "
    "it is $√k/n$",
)
v = let(
    "v",
    (sp.sqrt(Delta) - sp.sqrt(r)) * _FARTHEST + 1 / _FARTHEST,
    "a bound on the distance from the second component to the upper tail. Its last term covers "
    "$η$, and changes the density at $v$ by only a constant",
)
signal = let(
    "S",
    eps * phi(v) / (1 + v),
    "the signal: a lower bound on what the second component adds to the upper tail",
)
gamma = let(
    "γ",
    (1 + Delta) / 2 - delta - (sp.sqrt(Delta) - sp.sqrt(r)) ** 2,
    "the exponent by which the signal beats the noise. Up to logarithms, $S$ is $ε = n^(-δ)$ times "
    "$φ(v) = n^(-(√Δ - √r)²)$, and $N$ is $n^(-(1+Δ)/2)$, so $S/N$ is $n^γ$. As a function of "
    "$√Δ$, $γ$ is a parabola with its peak at $Δ = 4r$, and no rank has $Δ$ above 1. That is why "
    "$Δ$ was chosen so",
)

# 0.79 is just under √(2/π), and 0.71 just over 1/√2. The proof lives on the gap between them.
_GAIN, _LACK = sp.Rational(79, 100) * h, sp.Rational(71, 100) * h
_GROWN = (1 - eps) * (1 + _GAIN) * null_mass
_HALF_BELL = sp.exp(-(x**2) / 2) / 2
_MILLS = ge(Q(x), phi(x) / (1 + x))
_SHARES = ({y: k / n, z: b / sp.sqrt(k)},)
_NEAR_K_OVER_N = (
    y > 0,
    z > 0,
    h > 0,
    h <= _SMALL,
    eps <= h / 16 - z,
    null_mass >= y * (1 - _LACK),
    null_mass <= y,
    rho <= y * (1 + z),
)

proof.part(
    "Place the window",
    "Choose the rank, and a small move of the window to the right. Then find how far out the "
    "window ends.",
)
proof["beyond-shift"] = shown(
    "The window will end beyond the shift.",
    both(gt(Delta, r), le(Delta, 1)),
    for_all(r < 1),
    uses="reach",
)
proof["large"] = for_large_n(
    "The rank aimed at grows far faster than $L_1 log n$, but is a vanishing share of $n$.",
    both(
        gt(n, 3),
        gt(_LOG_N, 1),
        gt(k0, 1),
        lt(L1 * _LOG_N / k0, (_SMALL / 2) ** 2),
        lt(k0 / n, sp.Rational(1, 20)),
    ),
    for_all(Delta > 0, Delta <= 1),
    uses="beyond-shift",
    equation="(6.16)",
)
proof["rank-exists"] = sparse.rank_exists(k0)
proof["ranks"] = sparse.rank_count(K, ge(K, _LOG2_HALF_N), gt(_LOG2_HALF_N, 0))
proof["log-log"] = sparse.exponent_at_most(K, L, L1)
proof["null-mass"] = shown(
    "The move $h$ is small, and the null's tail lacks less than a share $0.71h$ of $k/n$.",
    both(
        gt(h, 0),
        le(h, _SMALL),
        ge(k, 8 * L),
        ge(null_mass, k / n * (1 - _LACK)),
        lt(null_mass, k / n),
        gt(null_mass, 0),
    ),
    for_all(L > 0, k >= L / (_SMALL / 2) ** 2),
    why="By its definition $p_k$ is $k/n$ times $1 - h/√2$, and $1/√2$ is less than $0.71$.",
    uses="large rank-exists log-log",
)
proof["window"] = shown(
    "That tail is lighter than $1/10$, so it starts beyond 1.",
    gt(Q(1), sp.Rational(1, 10)),
    method=Method.CERTIFIED,
    cites=(facts.tail_at_inverse(null_mass), facts.inverse_is_least(null_mass, 1)),
    then=both(eq(Q(u), null_mass), gt(u, 1)),
    uses="large rank-exists null-mass",
    unfold=(u, t),
)
proof["share"] = shown(
    "The rank is at least a share $n^(-Δ)$ of the sample.",
    both(eq(n ** (1 - Delta), n * n ** (-Delta)), gt(n ** (-Delta), 0)),
    for_all(Delta),
    then=ge(k / n, n ** (-Delta)),
    uses="large rank-exists",
    unfold=(k0,),
)
proof["not-far"] = shown(
    "By Lemma A.2, a tail of such a mass does not start too far out.",
    le(sp.sqrt(Delta) * _FARTHEST, _FARTHEST),
    for_all(n > 1, Delta > 0, Delta <= 1),
    why="The lemma bounds $t/2$ by the left side, and $Δ$ is at most 1.",
    cites=(lemma_a_2.ARGUMENT.applied({letters.Delta: Delta}),),
    then=both(le(u, sp.sqrt(Delta) * _FARTHEST), le(u, _FARTHEST)),
    uses="alpha beyond-shift rank-exists ranks null-mass share",
    unfold=(u, a),
    departure="Lemma A.2 is used up to $Δ = 1$, which its proof covers.",
)

proof.part(
    "The move outweighs every other error",
    "Show that the weight, the shift of the centre and Chebyshev's margin are all small beside "
    "$h$.",
)
proof["required"] = sparse.mass_required(rho, b)
proof["light"] = for_large_n(
    "The weight is so small that the shift $ετ$ of the mixture's centre is below $1/√n$, and so "
    "below $1/√k$.",
    both(lt(eps, 1), gt(tau, 1), lt(eps * tau * sp.sqrt(n), 1)),
    for_all(delta > half),
    why="As $δ > 1/2$, $ε√n$ is a negative power of $n$, which beats the logarithm in $τ$.",
    uses="sparse",
)
proof["log-log-below"] = shown(
    "The exponent $L$ grows at least as fast as $log log n$.",
    ge(L, sp.log(4 * y / alpha)),
    for_all(y > 0, K >= y),
    each=({y: _LOG2_HALF_N},),
    then=ge(L, L0),
    uses="ranks",
    unfold=(L0,),
)
proof["slowly"] = for_large_n(
    "In the end $L$ exceeds any constant. At $β = 0.05$ this one is above 100,000, which no real "
    "sample reaches: the proof says nothing of practical sizes.",
    gt(L0, 64 * (b + 1) ** 2),
    why="$L_0$ is $log log n$ plus a bounded term.",
    departure="The proof runs at level $α/K$, for which $L$ is known to tend to infinity. For "
    "$α_n$ the paper uses this without proof.",
)
proof["outweighs"] = shown(
    "So the move is far larger than the other errors.",
    both(le(eps + b / sp.sqrt(k), h / 16), le(eps * tau, h)),
    for_all(b > 0, L >= 64 * (b + 1) ** 2, k <= n, tau > 1, eps < 1 / (tau * sp.sqrt(n))),
    why="Both $ε$ and $ετ$ are below $1/√k$, while $h = 2√(L/k)$ is at least $16(1 + b)/√k$.",
    uses="rank-exists required light log-log-below slowly",
)

proof.part(
    "The move fills the lower tail",
    "Show that $m_2 > ρ(k,n)$, from the first component alone. The window now starts $c = u - h$ "
    "below the centre.",
)
proof["convex"] = shown(
    "At every point $ξ$ to the right of 0, the second derivative of $Q$ is not negative.",
    ge(definitions.curvature(SYMBOLS, x), 0),
    for_all(x >= 0),
    each=({x: ANY_POINT},),
    case=True,
)
proof["tangent"] = deduced(
    "To the right of 0 the tail $Q$ is convex, so it lies above its tangent at $u$. We need this "
    "at a distance $y$ from $u$, once for each side of the window.",
    ge(Q(u + y), null_mass - y * slope),
    facts.taylor(Q(ANY_POINT), u, u, 0, y),
    each=({y: -h}, {y: eta}),
    uses="null-mass window light outweighs convex",
    unfold=(slope, eta),
)
proof["steep"] = shown(
    "The density at $u$ is at least $0.79$ times the tail there. So by the tangent, the move adds "
    "a share of at least $0.79h$ to the lower tail.",
    both(le(Q(x), _HALF_BELL), ge(phi(x), _GAIN / h * _HALF_BELL)),
    for_all(x >= 0),
    why="The first inequality is proved in Lemma A.2: the difference of its sides rises from 0, "
    "and then falls back to 0. The second says that $√(2/π) > 0.79$.",
    split=sp.sqrt(2 / sp.pi),
    each=({x: u},),
    then=ge(slope, _GAIN / h * null_mass),
    uses="window",
    unfold=(slope,),
)
proof["surplus"] = shown(
    "That gain is more than the lower tail needs. Measure all masses against $y = k/n$, of which "
    "Chebyshev's margin is a share $z = b/√k$.",
    gt(_GROWN, rho),
    for_all(*_NEAR_K_OVER_N),
    why="To first order, the left side exceeds $y$ by a share $0.79h - 0.71h - ε$, and the right "
    "side by at most $z$. But $ε + z ≤ h/16$, and as $h ≤ 1/50$ the terms in $h²$ cannot close the "
    "gap.",
    each=_SHARES,
    uses="null-mass required outweighs",
    equation="(6.15)",
)
proof["lower"] = shown(
    "So the second condition holds.",
    ge(lower, (1 - eps) * Q(u - h)),
    for_all(eps < 1, tau > 0, u, h),
    why="In $m_2$, drop the second component's term. The tail falls, so leaving out $-ετ$ makes "
    "the other term smaller too.",
    then=gt(lower, rho),
    uses="light tangent steep surplus null-mass",
)

proof.part(
    "The move costs the upper tail little",
    "Bound the noise: by how much the first component alone leaves $m_1$ short of $ρ(k,n)$.",
)
proof["mills"] = shown(
    "Mills' bound says that the density is at most $1 + u$ times the tail. So by the tangent, a "
    "tail that starts $η$ beyond $u$ loses a share of at most $η(1 + u)$.",
    _MILLS,
    for_all(x >= 0),
    why="The left side less the right has the derivative $-xφ(x)/(1 + x)²$. So it falls, and as it "
    "tends to 0 it is never negative.",
    each=({x: u},),
    then=ge(Q(u + eta), null_mass * (1 - eta * (1 + u))),
    uses="window light null-mass tangent",
    unfold=(slope, eta),
    departure="This bound is simpler than the paper's $u³$, and serves the second component too.",
)
proof["shortfall"] = shown(
    "Let $x$ be that tail. It leaves the first condition short by only a multiple of $h$, as a "
    "share of $y = k/n$.",
    le(rho - (1 - eps) * x, 2 * (2 + u) * h * y),
    for_all(*_NEAR_K_OVER_N, u > 0, eta >= 0, eta <= 2 * h, x >= null_mass * (1 - eta * (1 + u))),
    why="Add up the shares: $0.71h$ that $p_k$ lacks, $η(1 + u) ≤ 2h(1 + u)$ for the move, and "
    "$h/16$ for the weight and Chebyshev's margin $z$ together.",
    each=(_SHARES[0] | {x: Q(u + eta)},),
    uses="null-mass window required light outweighs mills",
    unfold=(eta,),
    equation="(6.14)",
)
proof["noise"] = shown(
    "As $u$ is at most $x = √(2 log n)$, that is at most $N$.",
    both(le((2 + u) * h * k, 2 * (2 + x) * sp.sqrt(2 * L1 * k0)), gt(sp.sqrt(2 * L1 * k0), 0)),
    for_all(L > 0, L1 >= L, k, k0 >= k / 2, u > 0, x >= u),
    each=({x: _FARTHEST},),
    then=both(le(2 * (2 + u) * h * k / n, noise), gt(noise, 0)),
    uses="rank-exists log-log window not-far",
    unfold=(noise,),
)

proof.part(
    "The rare component adds to the upper tail",
    "Bound the signal: how much the second component adds to $m_1$.",
)
proof["offset"] = shown(
    "The move is small even beside $1/√(log n)$, since $k$ is far above $L log n$.",
    le(2 * h, 1 / sp.sqrt(2 * y)),
    for_all(y > 0, L > 0, k >= 32 * L * y),
    each=({y: _LOG_N},),
    uses="large rank-exists log-log",
)
proof["distance"] = shown(
    "The upper tail starts at $u + η$, and the second component lies at $τ$.",
    both(gt(v, 0), le(u + eta - tau, v)),
    for_all(n > 1, Delta > r, u <= sp.sqrt(Delta) * _FARTHEST, eta <= 1 / _FARTHEST),
    why="Use $u ≤ √(2Δ log n)$ and $τ = √(2r log n)$. What is left over is $η$, which the step "
    "before bounds.",
    uses="beyond-shift large not-far outweighs offset",
    unfold=(eta,),
)
proof["signal"] = shown(
    "So that component, of weight $ε$, adds at least $S$ to the upper tail.",
    _MILLS,
    for_all(x >= 0),
    why="This is Mills' bound again: the difference of the two sides falls to 0.",
    each=({x: v},),
    then=ge(eps * Q(v), signal),
    uses="distance",
    unfold=(signal,),
)
proof["upper"] = shown(
    "So $m_1$ is at least what the first component gives, plus $S$.",
    ge(Q(x), Q(y)),
    for_all(y, x <= y),
    why="A tail that starts further out is lighter.",
    each=({x: u + eta - tau, y: v},),
    then=ge(upper, (1 - eps) * Q(u + eta) + signal),
    uses="distance signal",
    unfold=(upper, u, eta),
)

proof.part(
    "Above the boundary, the signal beats the noise",
    "Both $S$ and $N$ are nearly powers of $n$. Compare the powers: this is where the boundary "
    "comes from.",
)
proof["peak"] = shown(
    "If $δ < 3/4$ and $r ≤ 1/4$, the peak $Δ = 4r$ is in range, and there $γ$ is the distance to "
    "the boundary.",
    eq(gamma, r - boundary),
    for_all(delta < _THREE_QUARTERS, r <= _QUARTER),
    why="With $√Δ = 2√r$, $γ$ is $1/2 + 2r - δ - r$.",
    case=True,
)
proof["strong"] = shown(
    "If $δ < 3/4$ and $r > 1/4$, then $Δ$ is 1, and $γ$ is positive with no further condition.",
    gt(gamma, 0),
    for_all(delta < _THREE_QUARTERS, r > _QUARTER, r < 1),
    why="Now $γ = 1 - δ - (1 - √r)²$, where $1 - δ$ exceeds $1/4$ and the square does not.",
    case=True,
)
proof["exponent"] = shown(
    "If $δ ≥ 3/4$, the boundary is at least $1/4$, so $Δ$ is 1 again. That covers every case.",
    gt(gamma, 0),
    for_all(delta >= _THREE_QUARTERS, delta < 1, r > boundary, r < 1),
    why="Again $γ = 1 - δ - (1 - √r)²$. That rises with $r$, and is 0 at $r = (1 - √(1 - δ))²$, "
    "which is the boundary.",
    case=True,
    then=gt(gamma, 0),
    uses="sparse boundary beyond-shift peak strong",
)
proof["outgrows"] = for_large_n(
    "So the signal outgrows the noise.",
    gt(signal / noise, 1),
    for_all(Delta > r),
    why="$S/N$ is $n^γ$, but for factors that change more slowly than any power of $n$.",
    assuming=(gt(gamma, 0),),
    uses="beyond-shift exponent",
)
proof["power"] = theorem_6_1.gives_power(
    "As $S > N$, the first condition holds. So do the other hypotheses of Theorem 6.1, at the "
    "level $α/K$.",
    shift=tau,
    start=u - h,
    uses="alpha rank-exists null-mass light lower shortfall noise outgrows upper",
)

proof.try_dropping(
    "boundary",
    "The exponent $γ$ may then be negative, so that the noise outgrows the signal. This is the "
    "only use of the boundary.",
)
proof.try_altering(
    "h=1/2",
    "Half the move no longer fills the lower tail: it adds less than the null's tail lacks.",
)
proof.try_altering(
    "Delta=1/2",
    "A rank that is too large puts the window too close to the centre, where the main component's "
    "noise hides the rare one.",
)

ARGUMENT = sparse.finished(proof, Delta, example={"n": 10**30, "eps": "1e-18", "tau": "5.5"})
