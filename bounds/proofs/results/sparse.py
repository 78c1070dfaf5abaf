"""What Theorems 4.1 and 4.2 share: the regime, the rank, the margins, and the steps about them."""

from functools import partial
from typing import Any

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.densities import Density
from bounds.formulas import definitions
from bounds.proofs.language import model
from bounds.proofs.language.argument import Argument, Step
from bounds.proofs.language.claims import Expr, both, ge, gt, le, lt
from bounds.proofs.language.draft import Draft, deduced, for_all, shown
from bounds.proofs.language.probability import IsRank, RankBelow
from bounds.proofs.results import letters, names, setting
from bounds.proofs.results.letters import alpha, beta, delta, eps, half, k, n, r

_SETTING = (
    "Here the mixture is sparse: the weight $ε$ falls as the power $-δ$ of $n$, and the shift "
    "grows, with a strength $r$. The boundary $r*$ is the strength that is needed. The proof "
    "looks at a tail that starts at $u$ and holds a share $n^(-Δ)$ of the sample. There the rare "
    "component's signal is $n^γ$ times the other's noise, so it needs $γ > 0$."
)
_LOG2_N = sp.log(n) / sp.log(2)


def draft(density: Density, **opening: Any) -> Draft:
    paragraphs = (setting.model(density), setting.SPACING_TEST, setting.WINDOW, _SETTING)
    return Draft(
        density=density, setting=paragraphs, notebook="6-detection-boundaries.ipynb", **opening
    )


def regime(proof: Draft, equation: str) -> tuple[Expr, Expr]:
    """Defines ε, τ and r*, and makes all the hypotheses. Returns τ and r*."""
    assert proof.density
    proof.let(eps, definitions.regime_eps(SYMBOLS, n, delta), f"the weight, as in {equation}")
    shift = definitions.regime_tau(SYMBOLS, n, r, "sparse", proof.density)
    tau = proof.let("τ", shift, f"the shift, as in {equation}")
    least = definitions.boundary(SYMBOLS, delta, "sparse", proof.density)
    boundary = proof.let("r*", least, "the detection boundary")
    proof.hypotheses += [setting.ALPHA, setting.BETA]
    proof.assume(
        "sparse",
        both(gt(delta, half), lt(delta, 1)),
        "The regime is sparse: $ε$ is far below $1/√n$, but $nε$ still grows.",
    )
    proof.assume("boundary", gt(r, boundary), "The shift is above the detection boundary.")
    proof.assume(
        "reach", lt(r, 1), "The shift is smaller than the largest of $n$ null observations."
    )
    return tau, boundary


def rank(proof: Draft, k0: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    """Defines k and the level a. Returns K, and L, p_k and t at that rank and level."""
    proof.let(k, RankBelow(2 * k0), "the first rank above $k_0$")
    K = names.rank_count(proof)
    names.bonferroni_level(proof)
    return K, *names.threshold(proof)


def margins(proof: Draft, t: Expr) -> tuple[Expr, Expr, Expr, Expr]:
    """L_1, ρ(k,n), b and u."""
    L1 = proof.let(
        "L_1",
        sp.log(4 * _LOG2_N / alpha),
        "the price of trying every rank: a bound on the exponent in the window's width, with no "
        "rounding in it",
    )
    rho = names.mass_required(proof)
    b = proof.let(
        "b",
        2 / beta + sp.sqrt(2 / beta),
        "Chebyshev's margin: a tail needs to expect at most $b√k$ observations beyond $k$",
    )
    u = proof.let("u", t / 2, "half the threshold, where the null's tail of mass $p_k$ starts")
    return L1, rho, b, u


def rank_exists(k0: Expr) -> Step:
    return deduced(
        "Each rank is twice the one before, so one lies between $k_0$ and $2k_0$.",
        both(IsRank(k), gt(k, k0), le(k, 2 * k0), ge(k, 1), le(k, n / 2)),
        model.rank_below(2 * k0),
        model.rank_range(k),
        uses="large",
        unfold=(k,),
        departure="The rank is rounded to a power of two, so that it is one that the test tries.",
    )


def rank_count(K: Expr, *more: Expr) -> Step:
    return shown(
        "The number of ranks is $log2(n)$, rounded down.",
        both(ge(K, 1), le(K, _LOG2_N), *more),
        for_all(n >= 3),
        uses="large",
    )


def exponent_at_most(K: Expr, L: Expr, L1: Expr) -> Step:
    return shown(
        "So $L$ grows no faster than $log log n$.",
        both(gt(L, 0), le(L, L1)),
        for_all(n >= 3, alpha < 1, K >= 1, K <= _LOG2_N),
        uses="alpha large ranks",
    )


def mass_required(rho: Expr, b: Expr) -> Step:
    return shown(
        "The mass that Theorem 6.1 asks for exceeds $k/n$ by a share of at most $b/√k$.",
        both(gt(b, 0), gt(rho, k / n), le(rho, k / n * (1 + b / sp.sqrt(k)))),
        for_all(beta < 1, k >= 1),
        uses="beta rank-exists",
    )


def finished(proof: Draft, Delta: Expr, example: dict[str, Any]) -> Argument:
    proof.conclude("Theorem 6.1 gives the power for all large $n$.", proof["power"].claim, "power")
    return proof.finished(
        choose=partial(letters.exponents, regime="sparse"),
        choice="$δ$ and $r$ are read off your $ε$ and $τ$ at this $n$. The result is about large "
        "$n$ only: the check command says what holds at yours.",
        example=example,
        reported={"Δ": Delta, "k": k},
    )
