"""Proposition 3.1: the power of the variance test."""

import sympy as sp

from bounds.arithmetic.balls import BALLS, precision
from bounds.arithmetic.symbols import SYMBOLS
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language import probability as terms
from bounds.proofs.language.argument import Scenario
from bounds.proofs.language.claims import Values, both, eq, ge, gt, le
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean, Z
from bounds.proofs.language.probability import NULL, Critical, Expect, Mixture, Prob, Variance, X
from bounds.proofs.results import letters, names, setting
from bounds.proofs.results.letters import M, alpha, beta, eps, mu1, n, tau

proof = Draft(
    name="P3.1",
    title="Proposition 3.1",
    section="section 6.5",
    setting=(
        setting.model(),
        "A value $Z$ from $φ$ has the variance $v$, and a fourth moment $m_4$ that is at most $B$. "
        f"{setting.SEPARATION} The class holds the mixtures with $τ ≤ M$.",
        "The variance test rejects, $ψ = 1$, if the sample variance $S²$ exceeds its critical "
        "value $q(α; S²)$, and otherwise $ψ = 0$. That value is the least number that $S²$ exceeds "
        "under the null with probability at most $α$; the proof puts it within a margin $h$ of "
        "$v$, and gives the constant $C$ its formula. $E$ is a mean and $Var$ a variance, with the "
        "index 0 or $f$ for the law.",
    ),
    statement="Let the density be even, with variance $v$ and fourth moment $m_4 ≤ B$. There is a "
    "constant $C$, which depends only on $α$, $β$, $M$ and $B$, such that the variance test misses "
    "every mixture with $τ ≤ M$ and $d ≥ C/√n$ with probability at most $β$.",
    idea="Mixing adds $d$ to the variance, so the sample variance is centred at $v$ under the null "
    "and at $v + d$ under the mixture. A bound on the fourth moment keeps its noise of order "
    "$1/√n$ in both cases. Once $d$ exceeds the two noises together, Chebyshev's inequality tells "
    "them apart.",
    notebook="2-do-the-theorems-apply.ipynb",
)

B = sp.Symbol("B", positive=True)
v, m4, S2 = VARIANCE, FOURTH_MOMENT, terms.SAMPLE_VARIANCE
f = Mixture(eps, mu1, tau)

let = proof.let
d = names.separation(proof)
C = let(
    "C",
    definitions.variance_constant(SYMBOLS, alpha, beta, M, B),
    "the paper's $C(α,β,M,B)$. Its first term pays for the null's noise, and its second for the "
    "mixture's",
)
h = let(
    "h",
    sp.sqrt(B / (n * alpha)),
    "the margin: the distance from $v$ at which Chebyshev's bound under the null is $α$",
)
centre = let("μ", mu1 + eps * tau, "the mixture's mean")
w = let(
    "w",
    eps * (1 - eps) * (eps**3 + (1 - eps) ** 3) * tau**4,
    "the fourth central moment of the random shift alone",
)
ceiling = let(
    "B_1",
    (M**2 + sp.sqrt(B)) ** 2,
    "a bound on the mixture's fourth central moment, for the whole class",
)

_REQUIRED = proof.notation.fold(
    definitions.variance_separation_required(SYMBOLS, n, alpha, beta, M, B)
)
_FOURTH = m4 + 6 * d * v + w
_MOMENT_BITS = 256
_POWERS = (1, 2, 4)
_ACCEPTS = eq(terms.VARIANCE_TEST, 0)

proof.hypotheses += [setting.ALPHA, setting.BETA, setting.WEIGHT, setting.SHIFT]
proof.assume("moment", both(terms.Finite(m4), le(m4, B)), "The density has a finite fourth moment.")
proof.assume(
    "separation", ge(d, _REQUIRED), "The mixture is far enough from the null, as in (3.5)."
)

proof.part(
    "The sample is not tiny",
    "Show that the hypotheses force $n ≥ 3$, which the bound on the variance of $S²$ needs.",
)
proof["bounded"] = shown(
    "A bounded shift adds only so much variance.",
    both(gt(d, 0), le(d, M**2 / 4)),
    for_all(eps < 1, tau <= M),
    uses="eps tau",
)
proof["size"] = shown(
    "The hypothesis on $d$ cannot be met by a tiny sample.",
    gt(n, 16),
    for_all(beta < 1, d <= M**2 / 4),
    why="As $β < 1$, the constant $C$ exceeds $M²$. So $C/√n ≤ d ≤ M²/4$ needs $√n > 4$.",
    assuming=(ge(d, _REQUIRED),),
    uses="beta separation bounded",
    departure="The paper's bound $B/n$ on the variance of $S²$ is false at $n = 2$. This step "
    "shows that the class is empty there, so the proposition stands as printed.",
    errata=(8,),
)

proof.part(
    "Under the null, $S²$ stays near $v$",
    "Show that the critical value exceeds $v$ by at most a margin of order $1/√n$.",
)
proof["null-moments"] = shown(
    "The even density has mean 0, variance $v$ and fourth moment $m_4$.",
    both(eq(Mean(Z), 0), eq(Mean(Z**2), v), eq(Mean(Z**4), m4)),
    uses="moment",
)
proof["null-variance"] = deduced(
    "So $S²$ has mean $v$, and a finite variance $(m_4 - v²(n - 3)/(n - 1))/n$. From $n = 3$ on, "
    "the second term can be dropped.",
    both(eq(Expect(NULL, S2), v), le(Variance(NULL, S2), B / n)),
    *(model.mean(NULL, X**power) for power in _POWERS),
    facts.sample_variance(NULL, 0, v, m4),
    uses="moment size null-moments",
    equation="(6.13)",
)
proof["margin"] = shown(
    "The margin $h$ is chosen so that this bound over $h²$ is $α$.",
    both(gt(h, 0), eq(B / (n * h**2), alpha)),
)
proof["critical-value"] = deduced(
    "By Chebyshev's inequality, $S²$ exceeds $v + h$ with probability at most $α$.",
    le(Critical(alpha, S2), v + h),
    facts.union(NULL, gt(S2, v + h), facts.strays(NULL, S2, h)),
    facts.chebyshev(NULL, S2, h),
    facts.critical_at_most(alpha, S2, v + h),
    uses="alpha null-variance margin",
    equation="(3.4)",
    reported={"z": h, "Var(S²)": (m4 - v**2 * (n - 3) / (n - 1)) / n},
)

proof.part(
    "Under the mixture, $S²$ stays near $v + d$",
    "Find the mean of $S²$, and bound its variance over the whole class.",
)
proof["moments"] = shown(
    "Find the first, second and fourth central moments of the mixture. Mixing adds $d$ to the "
    "variance.",
    both(
        *(
            eq(model.mixed_mean(f, (X - centre) ** power), value)
            for power, value in zip(_POWERS, (0, v + d, _FOURTH), strict=True)
        )
    ),
    why="A centred observation is $Z$ plus an independent shift, which has mean 0, variance $d$ "
    "and fourth moment $w$. Expand each power: the odd moments of $Z$ vanish.",
    uses="moment",
)
proof["square"] = shown(
    "The mean of a square is not negative, so $v²$ is at most $m_4$.",
    eq(Mean((Z**2 - v) ** 2), m4 - v**2),
    cites=(model.mean(NULL, (X**2 - v) ** 2), facts.average(NULL, (X**2 - v) ** 2, 0)),
    then=le(v**2, m4),
    uses="moment",
)
proof["shift"] = shown(
    "A bounded shift has a bounded fourth moment.",
    le(w, M**4),
    for_all(eps < 1, tau <= M),
    uses="eps tau",
)
proof["ceiling"] = shown(
    "One number bounds that fourth moment for the whole class.",
    le(_FOURTH, ceiling),
    for_all(m4 <= B, d > 0, d <= M**2 / 4, w <= M**4),
    why="Compare term by term with $B + 2M²√B + M⁴$, using $v ≤ √B$ and $6d ≤ 3M²/2$.",
    assuming=(le(v**2, m4),),
    uses="moment bounded square shift",
)
proof["mixture-variance"] = deduced(
    "As under the null, that bounds the variance of $S²$.",
    both(eq(Expect(f, S2), v + d), le(Variance(f, S2), ceiling / n)),
    *(model.mean(f, (X - centre) ** power) for power in _POWERS),
    facts.sample_variance(f, centre, v + d, _FOURTH),
    uses="eps size moments ceiling",
    equation="(6.13)",
)

proof.part(
    "The two do not overlap",
    "Show that $S²$ falls back to the critical value with probability at most $β$.",
)
proof["room"] = shown(
    "The hypothesis leaves enough room between the critical value and the mixture's mean of $S²$. "
    "This is where the formula for $C$ comes from.",
    both(gt(d, h), le(ceiling / (n * (d - h) ** 2), beta)),
    for_all(d >= _REQUIRED),
    why="The formula makes $C/√n$ equal to $h + √(B_1/(nβ))$. So $(d - h)²$ is at least "
    "$B_1/(nβ)$.",
    uses="separation",
    equation="(3.5)",
)
proof["miss"] = deduced(
    "The test misses only if $S²$ is at most $v + h$, which is $d - h$ below its mean. Chebyshev's "
    "inequality bounds that chance.",
    le(Prob(f, _ACCEPTS), Variance(f, S2) / (d - h) ** 2),
    model.variance_accepts(),
    facts.union(f, _ACCEPTS, facts.strays(f, S2, d - h)),
    facts.chebyshev(f, S2, d - h),
    uses="critical-value mixture-variance room",
)

proof.conclude(
    "The variance of $S²$ is at most $B_1/n$, so the bound on a miss is at most $β$.",
    le(Prob(f, _ACCEPTS), beta),
    uses="mixture-variance room miss",
)

proof.try_dropping(
    "moment",
    "Without a fourth moment, $S²$ may have no finite variance, and Chebyshev's inequality says "
    "nothing. So the variance test has no guarantee for heavy tails, where the spacing test keeps "
    "its own.",
)
proof.try_altering(
    "h=1/2",
    "Half the margin makes Chebyshev's bound under the null $4α$, so the critical value is no "
    "longer known to lie within it.",
)
proof.try_altering(
    "C=1/2", "The two centres of $S²$ are then too close for the two noises to fit between them."
)


def _choose(scenario: Scenario) -> Values:
    density = scenario.density
    with precision(_MOMENT_BITS):  # in balls, since not every density has moments in closed form
        variance, moment = density.variance(BALLS), density.fourth_moment(BALLS)
    if moment is None:
        raise InputError("density", density.name, "Proposition 3.1 needs a finite fourth moment")
    return letters.inputs(scenario) | {v: variance, m4: moment, B: m4}


ARGUMENT = proof.finished(
    choose=_choose,
    choice="$B$ is the density's own fourth moment.",
    example={"n": 2000, "eps": "0.25", "tau": 2},
    reported={"v": v},
)
