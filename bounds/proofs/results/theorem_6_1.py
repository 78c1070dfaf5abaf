"""Theorem 6.1: the power of the spacing test, for any even density."""

from fractions import Fraction

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language import probability as terms
from bounds.proofs.language.argument import Scenario, Step
from bounds.proofs.language.claims import Either, Expr, Values, both, eq, ge, gt, le, lt
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.language.functions import Tail
from bounds.proofs.language.probability import NULL, OWN_LAW, Count, Mixture, Prob, Spacing, X
from bounds.proofs.results import lemma_a_1, letters, names, setting
from bounds.proofs.results.letters import a, alpha, beta, c, eps, half, k, mu1, n, tau

proof = Draft(
    name="6.1",
    title="Theorem 6.1",
    section="section 6.2",
    setting=(
        setting.model(),
        setting.SPACING_TEST,
        "Too large, at a level $a$, means above the critical value $q(a; S_k)$: the least number "
        "that $S_k$ exceeds under the null with probability at most $a$. That has no formula, so "
        "the theorem uses a larger number $t$, the distance between the null's two tails of some "
        "mass $p_k$. Lay a window of width $t$ over the mixture, starting $c$ below its centre. "
        "Let $m_1$ be the mass above the window and $m_2$ the mass below, and let $ρ(k,n)$ be a "
        "little more than $k/n$. The proof gives each its formula. $Bin(n, p)$ is the number of "
        "successes in $n$ trials of chance $p$.",
    ),
    statement="Let the density be even, let $a$ be $α_n$ or $α/K$, and let $n ≥ 8 log(4/a)$. "
    "Suppose that for some rank $k > 2 log(4/a)$ and some number $c$ the mixture meets the two "
    "conditions of (6.2): the masses $m_1$ and $m_2$ both exceed $ρ(k,n)$. Then the spacing test "
    "has level $α$, and misses the mixture with probability at most $β$.",
    idea="Under the null, a window of width $t$ at the centre nearly always has fewer than $k$ "
    "observations on each side, so a spacing of rank $k$ above $t$ is enough to reject. A mixture "
    "is more spread out, and the two conditions say that some window of that width has a mass "
    "above $ρ(k,n)$ on each side. By Chebyshev's inequality each side then holds $k$ observations "
    "but for a chance of $β/2$, and when both do, the spacing exceeds $t$.",
    remarks=(
        "The proof holds without $n ≥ 8L$. The last rank exceeds $n/4$, so that hypothesis only "
        "ensures that some rank exceeds $2L$: where none does, the theorem is about no mixture.",
        "The null is centred at 0. A spacing does not change with a shift, so the level is the "
        "same at every location.",
    ),
    notebook="4-proof-of-theorem-6-1.ipynb",
)

m = sp.Symbol("m", real=True)
f, alpha_n = Mixture(eps, mu1, tau), terms.CALIBRATED_LEVEL

K = names.rank_count(proof)
L, null_mass, t = names.threshold(proof)
rho = names.mass_required(proof)
upper, lower = names.tail_masses(proof, tau=tau, t=t, c=c)
edge = proof.let(
    "x_0",
    mu1 + eps * tau - c,
    "the window's lower end, $c$ below the mixture's centre. Measured so, the unknown location "
    "cancels",
)

_SHARE = proof.notation.fold(definitions.bonferroni_level(SYMBOLS, n, alpha))
_LARGEST, _SMALLEST = terms.Ordered(n - k + 1), terms.Ordered(k)
_NONE_ABOVE, _NONE_BELOW = le(_LARGEST, edge + t), gt(_SMALLEST, edge)
_MISSES = eq(terms.SPACING_TEST, 0)
_HAS_LEVEL = le(Prob(NULL, eq(terms.SPACING_TEST, 1)), alpha)
_BOTH_MASSES = ({m: upper}, {m: lower})
_CHEBYSHEV = definitions.miss_bound(SYMBOLS, n, k, m) / 2


def _too_few(mass: Expr) -> Expr:
    return Prob(OWN_LAW, lt(Count(n, mass), k))


proof.hypotheses += [setting.ALPHA, setting.WEIGHT]
proof.assume(
    "level",
    Either(eq(a, alpha_n), eq(a, _SHARE)),
    "The paper takes $t$ at the test's own level $α_n$. The calculator takes it at $α/K$.",
)
proof.assume(
    "size",
    ge(n, proof.notation.fold(definitions.least_n(SYMBOLS, a))),
    "This only keeps the set of mixtures from being empty. No step uses it.",
)
proof.assume("rank", terms.IsRank(k), "The rank is one that the test tries.")
proof.assume("finite", gt(k, 2 * L), "The threshold $t$ is finite at this rank.")
proof.assume("upper", gt(upper, rho), "The first condition, (6.4).")
proof.assume("lower", gt(lower, rho), "The second condition, (6.5).")

proof.part(
    "Share out the level",
    "The test has level $α$ by its definition. Show that it tests each rank at a level of at least "
    "$a$.",
)
proof["ranks"] = deduced(
    "A rank is a whole number up to $n/2$, and there are $K$ of them.",
    both(
        terms.Whole(k),
        *facts.between(1, k, n / 2),
        ge(K, terms.RANK_COUNT),
        ge(terms.RANK_COUNT, 1),
    ),
    model.rank_range(k),
    model.rank_count(),
    uses="rank",
    unfold=(K,),
    routine=True,
    reported={"x": 2**K / 2},
)
proof["bonferroni"] = deduced(
    "Suppose that every rank $j$ were tested at level $α/K$. By the union bound, a false alarm at "
    "some rank would have probability at most $α$.",
    le(Prob(NULL, terms.SomeRank(model.exceeds(_SHARE))), alpha),
    facts.critical_level(_SHARE, Spacing(terms.ANY_RANK)),
    facts.union_over_ranks(NULL, model.exceeds(_SHARE), _SHARE),
    uses="alpha ranks",
    departure="The paper bounds $α_n$ below by $α/log2(n/2)$, but there are more ranks than that.",
    errata=(3,),
)
proof["calibration"] = deduced(
    "The test uses the largest level $α_n$ that keeps false alarms to $α$. So $α_n$ is at least "
    "$α/K$, and with either choice of $a$ it is at least $a$.",
    both(gt(a, 0), le(a, alpha_n), lt(alpha_n, 1), _HAS_LEVEL),
    model.calibrated(),
    model.calibrated_is_largest(_SHARE),
    uses="alpha level ranks bonferroni",
    equation="(2.1)",
)

proof.part(
    "Under the null, the spacing stays below $t$",
    "Replace the critical value of rank $k$, which has no formula, by the larger number $t$.",
)
proof["positive"] = names.exponent_positive(L, uses="calibration")
proof["null-mass"] = shown(
    "As $k$ exceeds $2L$, there is a tail of mass $p_k$, and it is less than half the null.",
    both(gt(null_mass, 0), lt(null_mass, half)),
    for_all(L > 0, k > 2 * L, n >= 2 * k),
    uses="finite ranks positive",
)
proof["upper-tail"] = deduced(
    "The threshold is defined so that the null has mass $p_k$ beyond $t/2$.",
    both(gt(t, 0), le(Tail(t / 2), null_mass)),
    facts.evenness(0),
    facts.inverse_is_least(null_mass, 0),
    facts.inverse_is_least(null_mass, t / 2),
    uses="null-mass",
    unfold=(t,),
    equation="(6.1)",
)
proof["evenness"] = deduced(
    "The density is even, so one observation falls below $-t/2$ as rarely as above $t/2$.",
    both(le(Prob(NULL, ge(X, t / 2)), null_mass), le(Prob(NULL, le(X, -t / 2)), null_mass)),
    model.mass(NULL, ge(X, t / 2)),
    model.mass(NULL, le(X, -t / 2)),
    facts.evenness(t / 2),
    uses="upper-tail",
)
proof["null-extremes"] = deduced(
    "That mass is exactly what Lemma A.1 allows at level $a/2$. So each of the two order "
    "statistics rarely leaves the interval from $-t/2$ to $t/2$.",
    both(le(Prob(NULL, ge(_LARGEST, t / 2)), a / 2), le(Prob(NULL, le(_SMALLEST, -t / 2)), a / 2)),
    lemma_a_1.ARGUMENT.applied(
        {
            lemma_a_1.F: NULL,
            alpha: a / 2,
            c: t / 2,
            lemma_a_1.d: -t / 2,
            lemma_a_1.lam: L,
            lemma_a_1.heaviest: null_mass,
        }
    ),
    uses="finite ranks calibration evenness",
)
proof["critical-value"] = deduced(
    "Their spacing can exceed $t$ only if one of them leaves that interval. That has probability "
    "at most $a$, which is at most $α_n$. So the critical value is at most $t$.",
    le(terms.Critical(alpha_n, Spacing(k)), t),
    model.spacing(k),
    facts.union(NULL, gt(Spacing(k), t), ge(_LARGEST, t / 2), le(_SMALLEST, -t / 2)),
    facts.critical_at_most(alpha_n, Spacing(k), t),
    uses="rank calibration null-extremes",
    reported={"x": t / 4, "y": -t / 4},
)

proof.part(
    "Under the mixture, a miss needs a thin tail",
    "Lay a window of width $t$ over the mixture, and bound the chance of a miss by two binomial "
    "probabilities, one for each side of it.",
)
proof["split"] = deduced(
    "If $k$ observations fall above the window and $k$ below it, the spacing of rank $k$ exceeds "
    "$t$ and the test rejects. So a miss needs one of the two sides to fail.",
    le(Prob(f, _MISSES), Prob(f, _NONE_ABOVE) + Prob(f, _NONE_BELOW)),
    model.spacing(k),
    model.spacing_accepts(k),
    facts.union(f, _MISSES, _NONE_ABOVE, _NONE_BELOW),
    uses="eps rank critical-value",
    equation="(6.3), (6.6)",
    reported={"x": edge + 2 * t, "y": edge},
)
proof["masses"] = deduced(
    "One observation falls above the window with probability $m_1$. As the density is even, it "
    "falls below with probability $m_2$. Neither depends on where the mixture lies.",
    both(eq(Prob(f, gt(X, edge + t)), upper), eq(Prob(f, le(X, edge)), lower)),
    model.mass(f, gt(X, edge + t)),
    model.mass(f, le(X, edge)),
    facts.evenness(edge - mu1),
    facts.evenness(edge - mu1 - tau),
    uses="eps upper-tail",
    unfold=(edge, upper, lower),
    equation="(6.4), (6.5)",
)
proof["at-most-one"] = deduced(
    "Being probabilities, the two masses lie between 0 and 1.",
    both(*facts.between(0, upper, 1), *facts.between(0, lower, 1)),
    facts.complement(f, gt(X, edge + t)),
    facts.complement(f, le(X, edge)),
    uses="masses",
    routine=True,
)
proof["counts"] = deduced(
    "A side fails exactly when it holds fewer than $k$ observations, and its count is binomial.",
    both(eq(Prob(f, _NONE_ABOVE), _too_few(upper)), eq(Prob(f, _NONE_BELOW), _too_few(lower))),
    facts.order_statistic(f, k, gt(X, edge + t), upper),
    facts.order_statistic(f, k, le(X, edge), lower),
    facts.complement(f, _NONE_ABOVE),
    facts.complement(f, _NONE_BELOW),
    facts.complement(OWN_LAW, lt(Count(n, upper), k)),
    facts.complement(OWN_LAW, lt(Count(n, lower), k)),
    uses="ranks masses at-most-one",
)

proof.part(
    "A heavy tail is rarely thin",
    "Show that a side whose mass exceeds $ρ(k,n)$ holds fewer than $k$ observations with "
    "probability below $β/2$.",
)
proof["surplus"] = shown(
    "Let $m$ be either mass. Its side expects more than $k$ observations.",
    gt(n * m, k),
    for_all(m > rho),
    each=_BOTH_MASSES,
    uses="upper lower",
)
proof["chebyshev"] = deduced(
    "A side of mass $m$ expects $nm$ observations. To hold fewer than $k$, its count must fall "
    "$nm - k$ below that mean. Its variance is at most $nm$, so Chebyshev's inequality bounds that "
    "chance.",
    le(_too_few(m), _CHEBYSHEV),
    facts.binomial_moments(m),
    facts.union(OWN_LAW, lt(Count(n, m), k), facts.strays(OWN_LAW, Count(n, m), n * m - k)),
    facts.chebyshev(OWN_LAW, Count(n, m), n * m - k),
    each=_BOTH_MASSES,
    uses="at-most-one surplus",
)
proof["root"] = shown(
    "That bound is below $β/2$ as soon as the mass $m$ exceeds $ρ(k,n)$. This is where the formula "
    "for $ρ(k,n)$ comes from.",
    lt(_CHEBYSHEV, beta / 2),
    for_all(m > rho),
    why="The claim says that $β(nm - k)² - 2nm > 0$. That is a quadratic in $nm$, whose larger "
    "root is $k + (1 + √(1 + 2kβ))/β$, or $n$ times $ρ(k,n)$.",
    each=_BOTH_MASSES,
    uses="upper lower",
)

proof.conclude(
    "The level holds by the choice of $α_n$. A miss needs one of two sides to fail, and each fails "
    "with probability below $β/2$.",
    both(_HAS_LEVEL, le(Prob(f, _MISSES), beta)),
    uses="calibration split counts chebyshev root",
)

proof.try_altering(
    "t=1/2",
    "A narrower window would make the two conditions easier to meet. But the null would then have "
    "too much mass outside it: $t$ is the price of keeping false alarms rare.",
)
proof.try_altering(
    "rho=0.9",
    "A side that is only a little lighter is too likely to hold fewer than $k$ observations, by "
    "Chebyshev's bound. That bound leaves $ρ(k,n)$ no slack at all.",
)
proof.try_dropping(
    "evenness",
    "Only the upper tail of the null is then known to be light. This is how the theorem uses that "
    "the density is even.",
)


def _choose(scenario: Scenario) -> Values:
    # The search is needed for a scenario alone, and the proofs that use this one never run it.
    from bounds.theorems.membership import SetChoice, decide_membership

    assert scenario.mixture
    member = decide_membership(scenario.mixture, SetChoice.of_theorem(scenario.n, scenario.rates))
    chosen = {a: _SHARE, k: sp.Integer(member.k or definitions.ranks(scenario.n)[-1]), c: t / 2}
    if member.witness:
        chosen[c] = SYMBOLS.exact(Fraction(member.witness) / scenario.mixture.sigma)
    return letters.inputs(scenario) | chosen


ARGUMENT = proof.finished(
    choose=_choose,
    choice="$a$ is $α/K$. The rank $k$ and the window's place $c$ are the best that meet the "
    "conditions, or else the nearest miss, and $m$ is the smaller of the two masses.",
    example={"n": 2000, "eps": "0.25", "tau": 2},
    reported={"μ_1": mu1, "m": sp.Min(upper, lower, evaluate=False)},
)


def gives_power(reason: str, *, shift: Expr, start: Expr, uses: str) -> Step:
    """The step of another proof that applies this theorem at the level α/K.

    `shift` is that proof's τ, and its window begins `start` below the mixture's centre.
    """
    miss = Prob(Mixture(eps, mu1, shift), _MISSES)
    theorem = ARGUMENT.applied({tau: shift, c: start}, case=1)
    return deduced(reason, le(miss, beta), theorem, uses=uses, unfold=(a,))
