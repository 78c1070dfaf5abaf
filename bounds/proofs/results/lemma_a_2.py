"""Lemma A.2: how large the Gaussian threshold t can be."""

import math

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS, Q
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language import facts
from bounds.proofs.language.argument import Scenario
from bounds.proofs.language.claims import Values, both, eq, ge, gt, le, lt
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.results import letters, names
from bounds.proofs.results.letters import Delta, a, alpha, k, n, x

proof = Draft(
    name="A.2",
    title="Lemma A.2",
    section="the appendix",
    density=GAUSSIAN,
    setting=(
        "Under the null we observe $n$ standard Gaussian values, and $Q(x)$ is the mass beyond "
        "$x$. The spacing test compares the $k$-th largest with the $k$-th smallest, for $K$ ranks "
        "$k$. To have level $α$ in all, it tests each rank at a level $a$: its own $α_n$, or the "
        "smaller $α/K$. Theorem 6.1 bounds such a spacing by the threshold $t$, the distance "
        "between the two tails of mass $p_k$, where $p_k$ is a little less than $k/n$. This lemma "
        "bounds $t$ when the rank is at least a share $n^(-Δ)$ of the sample, by finding a point "
        "$s$ beyond $t/2$.",
    ),
    statement="Let the density be Gaussian, and let each rank have a level $a$, such as $α_n$ or "
    "$α/K$. If $8 log(4/a) ≤ k ≤ n/2$ and $k/n ≥ n^(-Δ)$, then the threshold (6.1) has "
    "$t ≤ 2√(2Δ log n)$. The paper leaves the density and $k ≤ n/2$ unsaid.",
    idea="Half the threshold is the point beyond which the null has mass $p_k$, and $p_k$ is at "
    "least half of $n^(-Δ)$. The Gaussian tail lies under half the bell curve $exp(-x²/2)$. So the "
    "tail has fallen to $p_k$ by the time that the bell curve has fallen to $n^(-Δ)$.",
    notebook="6-detection-boundaries.ipynb",
)

L, null_mass, t = names.threshold(proof)
s = proof.let(
    "s",
    sp.sqrt(2 * Delta * sp.log(n)),
    "the point at which the bell curve $exp(-x²/2)$ has fallen to $n^(-Δ)$",
)

proof.assume("level", both(gt(a, 0), lt(a, 1)), "The level of one rank is a probability.")
proof.assume("rank", ge(k, 8 * L), "The rank is large enough for $p_k$ to be near $k/n$.")
proof.assume("half", le(k, n / 2), "The rank is at most half the sample.")
proof.assume("share", ge(k / n, n ** (-Delta)), "The rank is not too small a share of the sample.")

proof.part("The tail beyond $t/2$ is not too light", "Show that $p_k$ is at least half of $k/n$.")
proof["positive"] = names.exponent_positive(L, uses="level")
proof["null-mass"] = shown(
    "A large rank loses little to the correction in $p_k$.",
    both(ge(null_mass, k / (2 * n)), lt(null_mass, k / n)),
    for_all(L > 0, k >= 8 * L),
    why="From $k = 8L$ on, the root $√(2L/k)$ is at most $1/2$.",
    uses="rank positive",
    equation="(6.1)",
)

proof.part(
    "A tail further out is lighter",
    "Find a point whose tail is lighter than $p_k$, and which therefore lies beyond $t/2$.",
)
proof["reach"] = shown(
    "By the choice of $s$, the bell curve there is a power of $n$.",
    both(ge(s, 0), eq(sp.exp(-(s**2) / 2), n ** (-Delta))),
    for_all(ge(n, 1)),
)
proof["bell"] = shown(
    "The Gaussian tail lies under half the bell curve.",
    le(Q(x), sp.exp(-(x**2) / 2) / 2),
    for_all(x >= 0),
    why="The right side less the left has the derivative $exp(-x²/2)(1/√(2π) - x/2)$. So it rises "
    "from 0 at $x = 0$ up to $x = √(2/π)$, and then falls back to 0.",
    split=sp.sqrt(2 / sp.pi),
    each=({x: s},),
    uses="reach",
    departure="The statement is restricted to the Gaussian, which this step needs.",
    errata=(12,),
)
proof["invert"] = deduced(
    "So the tail beyond $s$ is at most half of $k/n$, and so at most $p_k$. The tail falls, and "
    "reaches $p_k$ at $t/2$.",
    le(t / 2, s),
    facts.inverse_is_least(null_mass, s),
    uses="half share null-mass reach bell",
    unfold=(t,),
    departure="Nothing needs $Δ < 1$, so the lemma also covers $Δ = 1$, where section 6.6 uses it.",
)

proof.conclude("Doubling both sides gives the bound.", le(t, 2 * s), uses="invert")

proof.try_dropping(
    "rank", "At a small rank $p_k$ may be far below $k/n$, and then $t$ is as large as one likes."
)
proof.try_altering(
    "s=0.9",
    "The bell curve at $s$ is then a larger power of $n$, too large to show that the tail there is "
    "below $p_k$.",
)


def _choose(scenario: Scenario) -> Values:
    rank = letters.rank_for_lemma(scenario)
    least = 1 - math.log(int(rank)) / math.log(scenario.n)
    level = definitions.bonferroni_level(SYMBOLS, n, alpha)
    return letters.inputs(scenario) | {
        a: level,
        k: rank,
        Delta: sp.Rational(int(1000 * least) + 1, 1000),
    }


ARGUMENT = proof.finished(
    choose=_choose,
    choice="$a$ is $α/K$, $k$ is the first rank from $8L$, and $Δ$ is the least that the lemma "
    "allows, rounded up.",
    example={"n": 2000},
    needs_mixture=False,
)
