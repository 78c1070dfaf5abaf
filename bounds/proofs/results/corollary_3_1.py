"""Corollary 3.1: the detection boundary in the dense regime."""

from functools import partial

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS, Q
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language.claims import Expr, both, eq, ge, gt, implies, le, lt, put
from bounds.proofs.language.draft import Draft, deduced, for_all, for_large_n, shown
from bounds.proofs.language.probability import ANY_TEST, SPACING_TEST, VARIANCE_TEST, Mixture, Prob
from bounds.proofs.results import letters, names, proposition_3_1, setting, theorem_3_1, theorem_3_2
from bounds.proofs.results.letters import M, alpha, beta, delta, eps, half, k, mu1, n, r, tau

proof = Draft(
    name="C3.1",
    title="Corollary 3.1",
    section="section 3.4, where the proof is omitted",
    density=GAUSSIAN,
    setting=(
        setting.model(GAUSSIAN),
        "The spacing test $Ψ$ rejects if the $k$-th largest and $k$-th smallest values are too far "
        "apart, for some rank $k$, and the variance test $ψ$ if the sample variance is too large. "
        "$T$ is any test. Each is 1 if it rejects, and otherwise 0.",
        f"{setting.SEPARATION} Among mixtures with $τ ≤ M$, Theorem 3.1 says that no test detects "
        "every $d$ below some $ρ*$ of order $1/√n$. Theorem 3.2 and Proposition 3.1 say that the "
        "two tests detect a $d$ of nearly that order. Here the mixture fades as $n$ grows: $ε$ at "
        "the rate $δ$, and $τ$ at the rate $r$. The boundary $r*$ is the rate beyond which it is "
        "lost.",
    ),
    statement="Let the Gaussian mixture have $ε = n^(-δ)$ and $τ = n^(-r)$ with $δ$ and $r$ "
    "positive, let $α + β < 1$, and let $r* = 1/4 - δ/2$. If $r < r*$, then for all large $n$ the "
    "spacing test and the variance test each miss it with probability at most $β$. If $r > r*$, "
    "then for all large $n$ every test of level $α$ misses it with probability above $β$, when it "
    f"has the null's mean. {setting.EXACT_RATES}",
    idea="The results of section 3 agree, up to a logarithm, that a mixture can be detected when "
    "$d$ is large beside $1/√n$ and not when it is small. Here $d$ is nearly $n^(-δ-2r)$, a power "
    "of $n$. A power beats any constant and any logarithm, so the boundary is where "
    "$δ + 2r = 1/2$.",
    remarks=(
        "The paper also asks that $δ ≤ 1/2$ and $r < 1/2$. The proof needs only that both are "
        "positive.",
    ),
    notebook="6-detection-boundaries.ipynb",
)

_UNIT = {M: sp.S.One}


def _at_unit(name: Expr) -> Expr:
    """A name of Theorem 3.2, written out at M = 1."""
    return put(theorem_3_2.ARGUMENT.notation.unfold(name), _UNIT)


let = proof.let
let(eps, definitions.regime_eps(SYMBOLS, n, delta), "the weight, as in (3.6)")
let(tau, definitions.regime_tau(SYMBOLS, n, r, "dense"), "the shift, as in (3.6)")
boundary = let(
    "r*",
    definitions.boundary(SYMBOLS, delta, "dense"),
    "the boundary: the $r$ at which $d$ is of order $1/√n$",
)
d = names.separation(proof)
gamma = let("γ", half - delta - 2 * r, "the exponent of $d√n$, whose sign decides everything")
g0 = let(
    "g_0",
    _at_unit(theorem_3_2.g0),
    "the least curvature of the Gaussian tail that Theorem 3.2 relies on, at $M = 1$",
)
C1 = let(
    "C_1",
    _at_unit(theorem_3_2.C),
    "the constant of Theorem 3.2 at $M = 1$. All that matters is that it is free of $n$",
)
C2 = let(
    "C_2",
    definitions.variance_constant(SYMBOLS, alpha, beta, sp.S.One, GAUSSIAN.fourth_moment(SYMBOLS)),
    "the constant of Proposition 3.1 for the Gaussian, at $M = 1$",
)
needed = let(
    "c(α,β)",
    definitions.affinity_required(SYMBOLS, alpha, beta),
    "the part of $ρ*$ that holds the two error rates",
)
C3 = let(
    "C_3",
    definitions.chi_square_constant(SYMBOLS, sp.S.One),
    "the constant in Theorem 3.1's bound on how much one observation says, at $M = 1$",
)
rho_star = let(
    "ρ*",
    definitions.rho_star(SYMBOLS, n, alpha, beta, sp.S.One),
    "the lower bound of Theorem 3.1 at $M = 1$",
)

_GROWTH = (1 - eps) * n**gamma
_LOG_LOG = sp.log(sp.log(n))
_BELOW, _ABOVE = lt(r, boundary), gt(r, boundary)
_RANK = _at_unit(theorem_3_2.k0)
_FLOOR = sp.sqrt(-sp.log(needed)) / C3
_SPACING_MISS, _VARIANCE_MISS = (
    le(Prob(Mixture(eps, mu1, tau), eq(test, 0)), beta) for test in (SPACING_TEST, VARIANCE_TEST)
)
_CENTRED = theorem_3_1.FOR_ANY_WEIGHT.notation.unfold(theorem_3_1.f)
_ANY_MISS = gt(Prob(_CENTRED, eq(ANY_TEST, 0)), beta)

proof.hypotheses += [setting.RATES, theorem_3_1.LEVEL]

proof.part("Measure $d$ against $1/√n$", "Reduce the question to the sign of one exponent.")
proof["growth"] = shown(
    "Measured against $1/√n$, the separation is nearly a power of $n$.",
    eq(d * sp.sqrt(n), _GROWTH),
    why="The factors $ε$, $τ²$ and $√n$ are the powers $-δ$, $-2r$ and $1/2$ of $n$.",
    equation="(3.6)",
)
proof["exponent"] = shown(
    "Its exponent is positive exactly below the boundary.",
    eq(gamma, 2 * (boundary - r)),
    why="Both sides are $1/2 - δ - 2r$.",
)
proof["in-class"] = for_large_n(
    "The weight and the shift tend to 0, so the mixture is soon in the class with $M = 1$.",
    both(lt(eps, 1), lt(tau, half)),
)

proof.part(
    "Below the boundary, both tests detect",
    "Check the hypotheses of Theorem 3.2 and Proposition 3.1 for all large $n$.",
    when=_BELOW,
)
proof["tail"] = shown(
    "The Gaussian has some mass beyond 1, and its tail is curved there.",
    both(gt(Q(1), 0), gt(g0, 0)),
)
proof["finite"] = shown(
    "So the two constants are finite.",
    both(gt(C1, 0), gt(C2, 0)),
    for_all(alpha < 1, g0 > 0),
    uses="rates tail",
)
proof["size"] = for_large_n(
    "The conditions on $n$ in Theorem 3.2 are met in the end.",
    both(gt(n, 3), gt(_LOG_LOG, 1), lt(definitions.dense_tail_required(SYMBOLS, n, alpha), Q(1))),
    uses="tail",
)
proof["outgrows"] = for_large_n(
    "So $d√n$ outgrows what either result asks of it, whatever the constants.",
    both(gt(_GROWTH / sp.sqrt(_LOG_LOG), C1), gt(_GROWTH, C2)),
    for_all(gamma > 0),
    why="The factor $1 - ε$ tends to 1, and a positive power of $n$ outgrows any logarithm.",
    uses="exponent finite",
)
proof["spacing"] = deduced(
    "So $d$ exceeds what Theorem 3.2 asks of it.",
    _SPACING_MISS,
    theorem_3_2.ARGUMENT.applied(_UNIT | {k: _RANK, theorem_3_2.C: C1}, case=0),
    uses="rates growth in-class tail size outgrows",
    equation="(3.3)",
)
proof["variance"] = deduced(
    "It also exceeds what Proposition 3.1 asks, as the Gaussian has the fourth moment 3.",
    _VARIANCE_MISS,
    proposition_3_1.ARGUMENT.applied(_UNIT | {proposition_3_1.B: sp.S(3), proposition_3_1.C: C2}),
    uses="rates growth in-class outgrows",
    equation="(3.5)",
)

proof.part(
    "Above the boundary, no test does",
    "Show that $d$ falls below the bound $ρ*$ of Theorem 3.1.",
    when=_ABOVE,
)
proof["constants"] = shown(
    "As $α + β < 1$, the affinity in $ρ*$ is below 1, and so this constant is positive.",
    both(gt(needed, half), lt(needed, 1), lt(sp.log(needed), 0), gt(C3, 0)),
    for_all(alpha < 1, beta < 1 - alpha),
    then=both(gt(needed, half), lt(needed, 1), gt(C3, 0), gt(_FLOOR, 0)),
    uses="rates",
)
proof["vanishes"] = for_large_n(
    "Now $d√n$ falls below any positive constant.",
    lt(_GROWTH, _FLOOR),
    for_all(gamma < 0),
    why="It is at most $n^γ$, and $γ$ is negative.",
    uses="exponent constants",
)
proof["floor"] = shown(
    "But $ρ*√n$ stays above that constant, so $d$ falls below $ρ*$.",
    ge(rho_star * sp.sqrt(n), _FLOOR),
    for_all(needed > half, needed < 1, C3 > 0),
    why="Their ratio is $√(2 + log(c(α,β))/n)$, and the logarithm is above $-1$.",
    then=lt(d, rho_star),
    uses="growth constants vanishes",
)
proof["impossible"] = deduced(
    "So every test misses this very mixture, centred at 0.",
    _ANY_MISS,
    theorem_3_1.FOR_ANY_WEIGHT.applied(_UNIT | {theorem_3_1.rho: d, theorem_3_1.C: C3}),
    uses="rates level in-class floor",
    unfold=(d,),
    reported={"x": C3**2 * d**2 / 2},
    departure="The paper's Theorem 3.1 speaks only of the hardest mixture of a class. Its steps "
    "cover this one too, and that wider form is checked along with this proof.",
)

proof.conclude(
    "For all large $n$, both tests detect the mixture below the boundary, and no test does above "
    "it.",
    both(implies(_BELOW, both(_SPACING_MISS, _VARIANCE_MISS)), implies(_ABOVE, _ANY_MISS)),
    uses="in-class spacing variance impossible",
)

proof.try_altering(
    "r_star=2",
    "The boundary is then no longer where the exponent of $d√n$ changes sign, and that sign is all "
    "that the proof uses.",
)
proof.try_dropping(
    "rates", "If $α + β ≥ 1$, tossing a coin is test enough, and nothing is impossible."
)

ARGUMENT = proof.finished(
    choose=partial(letters.exponents, regime="dense"),
    choice="$δ$ and $r$ are read off your $ε$ and $τ$ at this $n$. The result is about large $n$ "
    "only.",
    example={"n": 10**40, "eps": "0.1", "tau": "0.1"},
)
