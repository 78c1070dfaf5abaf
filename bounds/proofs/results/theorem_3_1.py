"""Theorem 3.1: below ρ*, no test detects every Gaussian mixture of the class."""

from dataclasses import replace

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language import probability as terms
from bounds.proofs.language.argument import Conclusion, Hypothesis, Scenario
from bounds.proofs.language.claims import Expr, Values, both, eq, ge, gt, le, lt, ne
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.language.probability import ANY_TEST, NULL, Expect, Finite, Minimax, Prob
from bounds.proofs.results import letters, names, setting
from bounds.proofs.results.letters import M, alpha, beta, eps, half, mu1, n, tau, y

proof = Draft(
    name="3.1",
    title="Theorem 3.1",
    section="section 6.3",
    density=GAUSSIAN,
    setting=(
        setting.model(GAUSSIAN),
        f"{setting.SEPARATION} The class holds every mixture with $τ ≤ M$ and $d ≥ ρ$.",
        "A test $T$ is 1 if it rejects and otherwise 0. The minimax separation $R(β, M)$ is the "
        "least $ρ$ at which some test of level $α$ has the power against the whole class. The "
        "theorem bounds it below by a number $ρ*$ of order $1/√n$. Its tools are two distances "
        "between densities. Write the likelihood ratio $f(X)/φ(X)$ as $1 + Y$, and the null's mean "
        "as $E_0$. Then $χ²$ is $E_0(Y²)$, and the affinity $A$ is $E_0(√(1 + Y))$, which is 1 if "
        "the densities are equal.",
    ),
    statement="Let $α + β < 1$, $ρ < ρ*$ and $ρ ≤ M²/4$. Then the Gaussian mixture with equal "
    "weights and the means $-√ρ$ and $√ρ$ has $τ ≤ M$ and $d ≥ ρ$, and every test of level $α$ "
    "misses it with probability above $β$. So the minimax separation is at least $ρ$. The paper "
    "omits $ρ ≤ M²/4$, without which there is no such mixture.",
    idea="A mixture with the same mean as the null differs from it only at second order, so one "
    "observation has a $χ²$ distance of order $d²$. The distances of independent observations "
    "roughly add, and so $n$ of them still look like the null while $n d²$ is small. No test can "
    "behave very differently on two samples that look alike.",
    remarks=(
        "As $ρ$ may be as close as one likes to the smaller of $ρ*$ and $M²/4$, the minimax "
        "separation is at least that.",
        "The theorem is about the hardest mixture of a class. Another with the same $d$ may be far "
        "easier.",
    ),
    notebook="5-why-no-test-beats-rho-star.ipynb",
)

rho = sp.Symbol("ρ", positive=True)

let = proof.let
let(eps, half, "the weight. Equal weights give the most separation for their shift")
let(tau, 2 * sp.sqrt(rho), "the shift at which they give the separation $ρ$")
d = names.separation(proof)
needed = let(
    "c(α,β)",
    definitions.affinity_required(SYMBOLS, alpha, beta),
    "the affinity to beat. With more than this in the whole sample, the last part shows that a "
    "test misses with probability above $β$",
)
C = let(
    "C(M)", definitions.chi_square_constant(SYMBOLS, M), "the constant in the bound $χ² ≤ C(M)² d²$"
)
rho_star = let(
    "ρ*",
    definitions.rho_star(SYMBOLS, n, alpha, beta, M),
    "the separation at which the bound on $χ²$ uses up all the affinity that can be spared",
)
U = let(
    "U",
    definitions.largest_separation(SYMBOLS, M),
    "the largest separation in the class, and a bound on this mixture's squared means",
)
let(mu1, -eps * tau, "the first mean, placed so that the mixture has mean 0 like the null")
mu2 = let("μ_2", (1 - eps) * tau, "the second mean, $τ$ to the right of the first")
f = terms.Mixture(eps, mu1, mu2 - mu1)
Y = terms.Excess(f)
chi = let(
    "χ²",
    Expect(NULL, Y**2),
    "the distance from the null that has a closed form for Gaussian mixtures",
)
A = let(
    "A",
    Expect(NULL, sp.sqrt(1 + Y)),
    "the Hellinger affinity of one observation. That of $n$ is simply $A^n$",
)


def _taylor(u: Expr) -> Expr:
    return u + u**2 / 2 + sp.exp(U) * sp.Abs(u, evaluate=False) ** 3 / 6


_WEIGHTS = ((1 - eps) ** 2, eps**2, 2 * eps * (1 - eps))
_PRODUCTS = (mu1**2, mu2**2, mu1 * mu2)
bound = let(
    "B",
    sum(w * _taylor(u) for w, u in zip(_WEIGHTS, _PRODUCTS, strict=True)),
    "$χ²$ with each exponential replaced by Taylor's bound on it",
)
_CLOSED_FORM = sum(w * (sp.exp(u) - 1) for w, u in zip(_WEIGHTS, _PRODUCTS, strict=True))
_SERIES = d**2 / 2 + sp.exp(U) * d**2 * tau**2 * (eps**2 + (1 - eps) ** 2) ** 2 / 6
_MULTIPLE = half + M**2 * sp.exp(U) / 6
_LOG_SHARE = sp.log(needed) / n
_MISSES, _REJECTS = eq(ANY_TEST, 0), ne(ANY_TEST, 0)
_MISSED = gt(Prob(f, _MISSES), beta)

LEVEL = Hypothesis(
    "level",
    terms.HAS_LEVEL,
    "The test $T$ is any of level $α$. It is 1 to reject, and otherwise 0.",
)
proof.hypotheses += [setting.RATES, LEVEL]
proof.assume("below", lt(rho, rho_star), "The separation is below the bound.")
proof.assume("nonempty", le(rho, U), "Some mixture of the class has this separation.")

proof.part(
    "Build a hard mixture",
    "Find a mixture of the class that has the null's mean, and means close to 0.",
)
proof["mixture"] = shown(
    "The mixture has just the separation $ρ$.",
    both(eq(eps, half), eq(d, rho)),
    why="With equal weights $d = τ²/4$, and $τ² = 4ρ$.",
)
proof["hard"] = deduced(
    "As $ρ$ is at most $M²/4$, the shift is at most $M$, so the mixture is in the class. Its two "
    "means are within $M/2$ of 0, which is all that the next part needs of them.",
    both(
        lt(eps, 1),
        eq(d, rho),
        le(tau, M),
        *facts.between(-M / 2, mu1, 0),
        *facts.between(0, mu2, M / 2),
    ),
    uses="nonempty mixture",
    unfold=(d, U, mu1, mu2),
    equation="(6.7) to (6.9)",
    departure="This needs $ρ ≤ M²/4$. Beyond that the class is empty, so the bound is the smaller "
    "of $ρ*$ and $M²/4$.",
    errata=(1,),
)

proof.part(
    "One observation says little",
    "Show that $χ²$ is at most a constant times $d²$. That it is of order $d²$, and not $d$, gives "
    "the rate.",
)
proof["closed-form"] = shown(
    "For a Gaussian mixture, $χ²$ has a closed form. It is this integral over $x$.",
    eq(model.chi_square_integral(f), _CLOSED_FORM),
    for_all(mu1, mu2),
    why="Multiply out the square. By completing the square in the exponent, $φ(x - μ_1)φ(x - "
    "μ_2)/φ(x)$ has the integral $exp(μ_1 μ_2)$, and likewise for the other pairs of means.",
    cites=(model.likelihood_ratio(f),),
    then=eq(chi, _CLOSED_FORM),
    uses="hard",
    unfold=(chi,),
)
proof["taylor"] = shown(
    "Each of the three products of means is at most $U$ in size, so a polynomial bounds its "
    "exponential.",
    le(sp.exp(y) - 1, _taylor(y)),
    for_all(U > 0, y >= -U, y <= U),
    why="This is Taylor's formula at 0. The third derivative of the exponential is at most "
    "$exp(U)$ between 0 and $y$.",
    split=sp.S.Zero,
    each=tuple({y: product} for product in _PRODUCTS),
    then=le(chi, bound),
    uses="hard closed-form",
    unfold=(U, bound),
    departure="The remainder has the factor $exp(U)$, not $exp(U²)$.",
    errata=(7,),
)
proof["collect"] = shown(
    "Sort that sum by powers of the means. The first power drops out: this is why the mixture was "
    "given the null's mean.",
    eq(bound, _SERIES),
    for_all(eps < 1),
    why="The terms of first order add up to $((1 - ε)μ_1 + εμ_2)²$, which is 0. Those of second "
    "order add up to $((1 - ε)μ_1² + εμ_2²)²/2$, which is $d²/2$. Those of third order form a "
    "square in the same way.",
    uses="hard",
    equation="(6.7)",
)
proof["constant"] = shown(
    "So what multiplies $d²$ is at most a constant.",
    both(le(_SERIES, _MULTIPLE * d**2), le(_MULTIPLE, C**2), gt(C, 0)),
    for_all(eps < 1, tau <= M),
    why="Use $τ ≤ M$ and $ε² + (1 - ε)² ≤ 1$. The factor $2/3$ in $C(M)$ is four times the $1/6$ "
    "that this needs.",
    then=both(le(chi, C**2 * rho**2), gt(C, 0)),
    uses="hard taylor collect",
)

proof.part(
    "So do $n$ of them",
    "Show that the affinity $A^n$ of the whole sample stays so close to 1 that the last part can "
    "fool any test.",
)
proof["ratio"] = deduced(
    "Write the likelihood ratio of one observation as $1 + Y$. Under the null $Y$ has mean 0, and "
    "the two means that the next step compares are finite.",
    both(ge(Y, -1), eq(Expect(NULL, Y), 0), Finite(chi), Finite(A)),
    model.likelihood_ratio(f),
    uses="hard",
    routine=True,
)
proof["affinity"] = shown(
    "A small $χ²$ means an affinity near 1. Put $Y$ into this inequality and average over the "
    "null: the linear term vanishes, and the square gives $χ²$.",
    ge(sp.sqrt(1 + y), 1 + y / 2 - y**2 / 2),
    for_all(y >= -1),
    why="The left side less the right is $(√(1 + y) - 1)² √(1 + y) (√(1 + y) + 2)/2$, which is not "
    "negative.",
    each=({y: Y},),
    cites=(facts.average(NULL, sp.sqrt(1 + Y), 1, (half, Y), (-half, Y**2)),),
    then=ge(A, 1 - chi / 2),
    uses="ratio",
    unfold=(A, chi),
)
proof["target"] = shown(
    "The affinity to beat lies between $1/2$ and 1.",
    both(gt(needed, half), lt(needed, 1), lt(sp.log(needed), 0)),
    for_all(alpha < 1, beta < 1 - alpha),
    uses="rates",
)
proof["series"] = shown(
    "For $A^n$ to beat $c(α,β)$, each observation must keep an affinity above $exp(y)$, where "
    "$y = log(c(α,β))/n$ is negative. We ask a little more, to avoid the exponential.",
    le(sp.exp(y), 1 + y + y**2 / 2),
    for_all(y <= 0),
    why="In Taylor's formula at 0, the remainder after these three terms has the sign of $y³$.",
    each=({y: _LOG_SHARE},),
    uses="target",
)
proof["budget"] = shown(
    "At the separation $ρ*$, the lower bound on $A$ equals those three terms. Below $ρ*$ it "
    "exceeds them.",
    eq(1 - C**2 * rho_star**2 / 2, 1 + _LOG_SHARE + _LOG_SHARE**2 / 2),
    for_all(needed > half, needed < 1, C > 0),
    why="Solve this equation for $ρ*$: that is where its formula comes from.",
    then=gt(A, sp.exp(_LOG_SHARE)),
    uses="below constant affinity target series",
)
proof["power"] = shown(
    "Raise both sides to the power $n$.",
    both(gt(A, 0), gt(A**n, needed)),
    for_all(needed > 0, A > sp.exp(_LOG_SHARE)),
    uses="target budget",
)

proof.part(
    "No test can tell the two apart", "Turn the affinity into a bound on the chance of a miss."
)
proof["le-cam"] = deduced(
    "The test accepts the null with probability at least $1 - α$. The mixture can lower that "
    "chance by no more than the total variation distance, which the affinity bounds.",
    both(le(A**n, 1), ge(Prob(f, _MISSES), 1 - alpha - sp.sqrt(2 * (1 - A**n)))),
    facts.complement(NULL, _REJECTS),
    facts.total_variation(f, _MISSES, A),
    uses="level ratio",
    unfold=(A,),
    reported={"A": A},
)
proof["miss"] = shown(
    "With an affinity $y = A^n$ above $c(α,β)$, that bound exceeds $β$.",
    gt(1 - alpha - sp.sqrt(2 * (1 - y)), beta),
    for_all(alpha < 1, beta < 1 - alpha, y > needed, y <= 1),
    why="The left side rises with $y$, and equals $β$ where $2(1 - y) = (1 - α - β)²$. That point "
    "is $c(α,β)$.",
    each=({y: A**n},),
    uses="rates power le-cam",
)
proof["minimax"] = deduced(
    "The test was any of level $α$. So none has the power against the whole class at the "
    "separation $ρ$, nor at a smaller one, whose class holds this mixture too.",
    ge(Minimax(beta, M), rho),
    model.minimax_at_least(f, rho, beta, M),
    uses="hard le-cam miss",
    unfold=(d, mu1, mu2),
)

proof.conclude(
    "The hard mixture is in the class, and every test of level $α$ misses it with probability "
    "above $β$. So the minimax separation is at least $ρ$.",
    both(le(tau, M), ge(d, rho), _MISSED, ge(Minimax(beta, M), rho)),
    uses="hard le-cam miss minimax",
)

proof.try_altering(
    "mu_1=2",
    "The mixture then has another mean than the null, and the terms of first order in $χ²$ no "
    "longer cancel. Matching the means is what makes a mixture hard to detect.",
)
proof.try_dropping(
    "nonempty",
    "This is the theorem as printed. Beyond $M²/4$ no mixture of the class has the separation $ρ$, "
    "so there is nothing for a test to miss.",
)
proof.try_altering(
    "rho_star=2",
    "At twice the separation, the bound on $χ²$ spends more affinity than the sample can spare. "
    "With $C(M)$ as it is, $ρ*$ is nearly all that this argument can give.",
)


def _choose(scenario: Scenario) -> Values:
    values = letters.inputs(scenario)
    own = definitions.separation(SYMBOLS, values[eps], values[tau])
    del values[mu1], values[eps], values[tau]
    return values | {rho: own, chi: _CLOSED_FORM, A: sp.Max(0, 1 - chi / 2), Y: sp.sqrt(chi)}


ARGUMENT = proof.finished(
    choose=_choose,
    choice="$ρ$ is your mixture's separation. From here on $ε$ and $τ$ are those of the hard "
    "mixture, and $A$ is its lower bound $1 - χ²/2$.",
    stand_ins=(A,),
    example={"n": 100, "eps": "0.1", "tau": "0.5"},
    reported={"ε": eps, "τ": tau, "μ_1": mu1, "μ_2": mu2, "U": U},
)

FOR_ANY_WEIGHT = replace(
    ARGUMENT,
    hypotheses=(
        *ARGUMENT.hypotheses,
        Hypothesis("mixture", both(lt(eps, 1), le(tau, M / 2), eq(d, rho)), "It is given."),
    ),
    notation=proof.notation.without(eps, tau),
    parts=tuple(part.without("mixture", "minimax") for part in ARGUMENT.parts),
    conclusion=Conclusion(_MISSED, "le-cam miss", ""),
)
"""The same steps for a given mixture with τ ≤ M/2. Corollary 3.1 cites this, and so checks it."""
