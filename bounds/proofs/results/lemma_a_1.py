"""Lemma A.1: an order statistic rarely passes a point whose tail is light enough."""

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.formulas import definitions
from bounds.proofs.language import facts
from bounds.proofs.language.argument import Scenario
from bounds.proofs.language.claims import Values, both, eq, ge, gt, le, put
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.language.probability import Law, Ordered, Prob, Whole, X
from bounds.proofs.results import letters, setting
from bounds.proofs.results.letters import alpha, c, k, n

proof = Draft(
    name="A.1",
    title="Lemma A.1",
    section="the appendix",
    setting=(
        "We observe $n$ independent values with the distribution function $F$, of which $X$ is any "
        "one, and write their probabilities as $P_F$. Sorted, $X_(i)$ is the $i$-th smallest. The "
        "lemma bounds, by a given $α$, the chance that the $k$-th largest passes a point $c$ far "
        "to the right, or the $k$-th smallest a point $d$ far to the left. Theorem 6.1 uses it to "
        "keep a null spacing short. $Bin(n, p)$ counts the values in a tail of mass $p$, and its "
        "mean lies some distance $z$ below $k$.",
    ),
    statement="Take $n$ independent observations with one continuous distribution function $F$, "
    "and a whole number $k$ with $2 log(2/α) < k ≤ n$. Let $1 - F(c)$ and $F(d)$ be at most "
    "$(k/n)(1 - √(2 log(2/α)/k))$. Then the $k$-th largest observation reaches $c$ with "
    "probability at most $α$, and the $k$-th smallest is at most $d$ with probability at most $α$. "
    "The paper omits independence and continuity.",
    idea="The $k$-th largest observation passes a point only if $k$ observations do, so the "
    "question is about a binomial count. The hypothesis puts the mean of that count about "
    "$√(2 log(2/α))$ standard deviations below $k$. Bernstein's inequality says that such a rise "
    "has a chance of at most $α/2$, as it would for a Gaussian.",
    notebook="4-proof-of-theorem-6-1.ipynb",
)

F = Law("F")
d, p = sp.symbols("d p", real=True)

let = proof.let
# (6.1) is this lemma at half its level.
lam = let(
    "λ", definitions.least_rank(SYMBOLS, 2 * alpha) / 2, "the exponent at which $exp(-λ)$ is $α/2$"
)
heaviest = let(
    "p_0",
    definitions.null_tail_mass(SYMBOLS, n, k, 2 * alpha),
    "the heaviest tail allowed: it expects $√(2kλ)$ observations fewer than $k$",
)
upper = let("p_1", Prob(F, ge(X, c)), "the mass of the upper tail, $1 - F(c)$ for a continuous $F$")
lower = let("p_2", Prob(F, le(X, d)), "the mass of the lower tail, $F(d)$")
rise = let("z", k - n * p, "how far the count of a tail of mass $p$ must rise above its mean")
w = let("w", n * p * (1 - p) + rise / 3, "the count's variance, with Bernstein's correction")
exponent = let(
    "y",
    rise**2 / (2 * w),
    "the exponent in Bernstein's inequality, which we want to be at least $λ$",
)

_BOTH_TAILS = ({p: upper}, {p: lower})
_HIGH, _LOW = Prob(F, ge(Ordered(n - k + 1), c)), Prob(F, le(Ordered(k), d))

proof.hypotheses += [setting.ALPHA]
proof.assume(
    "rank", both(Whole(k), *facts.between(1, k, n)), "There is a $k$-th largest observation."
)
proof.assume(
    "room",
    gt(k, 2 * lam),
    "This only makes $p_0$ positive, so that some tail can meet the next two.",
)
proof.assume("upper", le(upper, heaviest), "The tail from $c$ upward is light.")
proof.assume("lower", le(lower, heaviest), "The tail from $d$ downward is light.")

proof.part(
    "Count the tail",
    "Turn each statement about an order statistic into one about a binomial count.",
)
proof["count"] = deduced(
    "The $k$-th largest value reaches $c$ exactly when at least $k$ values do, and each does so "
    "independently. The lower tail is counted in the same way.",
    both(eq(_HIGH, facts.reaches(upper, k)), eq(_LOW, facts.reaches(lower, k))),
    facts.order_statistic(F, k, ge(X, c), upper),
    facts.order_statistic(F, k, le(X, d), lower),
    uses="rank",
    unfold=(upper, lower),
    departure="Independence is added to the hypotheses.",
    errata=(9,),
)
proof["masses"] = deduced(
    "Both masses are probabilities.",
    both(*facts.between(0, upper, 1), *facts.between(0, lower, 1)),
    facts.complement(F, ge(X, c)),
    facts.complement(F, le(X, d)),
    unfold=(upper, lower),
    routine=True,
)

proof.part(
    "Bound the count",
    "Show that a tail as light as the hypothesis asks holds $k$ observations with probability at "
    "most $α/2$.",
)
proof["positive"] = shown(
    "The exponent that is aimed for is positive.", gt(lam, 0), for_all(alpha < 1), uses="alpha"
)
proof["gap"] = shown(
    "Let $p$ be either mass. It is so small that the mean count stays well below $k$.",
    both(ge(rise, sp.sqrt(2 * k * lam)), gt(rise, 0)),
    for_all(lam > 0, p <= heaviest),
    why="The mean count $np$ is at most $n p_0$, which is $k - √(2kλ)$.",
    each=_BOTH_TAILS,
    uses="upper lower positive",
    equation="(A.1)",
)
proof["bernstein"] = deduced(
    "So a count of $k$ is a large deviation, and Bernstein's inequality bounds its chance.",
    le(facts.reaches(p, k), sp.exp(-exponent)),
    facts.bernstein(p, k),
    each=_BOTH_TAILS,
    uses="masses gap",
    departure="One tail of the count is enough, so the paper's factor 2 is left out.",
)
proof["exponent"] = shown(
    "That gap is just what brings the exponent up to $λ$.",
    both(gt(w, 0), ge(exponent, lam)),
    for_all(lam > 0, p >= 0, p <= 1),
    why="As $np = k - z$, $w$ is at most $k - z + z/3$, and so at most $k$. Then $y = z²/(2w)$ is "
    "at least $2kλ/(2k)$.",
    assuming=(ge(rise, sp.sqrt(2 * k * lam)),),
    each=_BOTH_TAILS,
    uses="masses positive gap",
)
proof["chance"] = shown(
    "An exponent that large leaves a probability of at most $α/2$.",
    le(sp.exp(-exponent), alpha / 2),
    for_all(exponent >= lam),
    each=_BOTH_TAILS,
    uses="exponent",
)

proof.conclude(
    "Each order statistic passes its point as often as its count reaches $k$, and that has "
    "probability at most $α/2$, which is less than $α$.",
    both(le(_HIGH, alpha), le(_LOW, alpha)),
    uses="count bernstein chance",
)

proof.try_altering(
    "p_0=1.2",
    "A heavier tail expects more observations, which leaves less room below $k$ than Bernstein's "
    "inequality needs.",
)
proof.try_altering(
    "lambda=1/2",
    "Half the exponent leaves Bernstein's bound at $√(α/2)$, which is far above $α/2$.",
)


def _choose(scenario: Scenario) -> Values:
    values = letters.inputs(scenario) | {k: letters.rank_for_lemma(scenario)}
    if put(proof.notation.unfold(k - 2 * lam), values).is_positive:  # else no tail is light enough
        values |= dict.fromkeys((p, Prob(F, ge(X, c)), Prob(F, le(X, d))), heaviest)
    return values


ARGUMENT = proof.finished(
    choose=_choose,
    choice="$k$ is the first rank from $8 log(4K/α)$, and both tails are as heavy as the lemma "
    "allows.",
    example={"n": 2000},
    reported={"p": heaviest},
    needs_mixture=False,
)
