"""The names and steps that Theorems 4.1 and 4.2 share."""

import sympy as sp

from bounds.proofs.language import model
from bounds.proofs.language.argument import Hypothesis, deduced, shown
from bounds.proofs.language.claims import Expr, Notation, Step, both, ge, gt, le, lt, where
from bounds.proofs.language.probability import IsRank
from bounds.proofs.results.letters import alpha, beta, delta, half, k, n, r

SPARSE = Hypothesis(
    "sparse",
    both(gt(delta, half), lt(delta, 1)),
    "The regime is sparse: $ε$ is far below $1/√n$, but $nε$ still grows.",
)
REACH = Hypothesis(
    "reach", lt(r, 1), "The shift is smaller than the largest of $n$ null observations."
)


def above_boundary(boundary: Expr) -> Hypothesis:
    return Hypothesis("boundary", gt(r, boundary), "The shift is above the detection boundary.")


def chebyshev_constant(notation: Notation) -> Expr:
    return notation.let(
        "b",
        2 / beta + sp.sqrt(2 / beta),
        "Chebyshev's margin: a tail needs to expect at most $b√k$ observations beyond $k$",
    )


def largest_exponent(notation: Notation) -> Expr:
    return notation.let(
        "L_1",
        sp.log(4 * sp.log(n) / (alpha * sp.log(2))),
        "the price of trying every rank: a bound on the exponent in the window's width, with no "
        "rounding in it",
    )


def rank_count(K: Expr, *more: Expr, uses: str) -> Step:
    return shown(
        "ranks",
        "The number of ranks is $log2(n)$, rounded down.",
        both(ge(K, 1), le(K, sp.log(n) / sp.log(2)), *more),
        where(n, least=3),
        uses=uses,
        routine=True,
    )


def exponent_at_most(K: Expr, L: Expr, largest: Expr, uses: str) -> Step:
    return shown(
        "log-log",
        "So $L$ grows no faster than $log log n$.",
        both(gt(L, 0), le(L, largest)),
        where(n, least=3),
        where(alpha, below=1),
        where(K, least=1, most=sp.log(n) / sp.log(2)),
        uses=uses,
        routine=True,
    )


def rank_exists(least: Expr, uses: str) -> Step:
    return deduced(
        "rank-exists",
        "Each rank is twice the one before, so one lies between $k_0$ and $2k_0$.",
        both(IsRank(k), gt(k, least), le(k, 2 * least), ge(k, 1), le(k, n / 2)),
        model.rank_below(2 * least),
        model.rank_range(k),
        uses=uses,
        unfold=(k,),
        departure="The rank is rounded to a power of two, so that it is one that the test tries.",
    )


def mass_required(rho: Expr, b: Expr, uses: str) -> Step:
    return shown(
        "required",
        "The mass that Theorem 6.1 asks for exceeds $k/n$ by a share of at most $b/√k$.",
        both(gt(b, 0), gt(rho, k / n), le(rho, k / n * (1 + b / sp.sqrt(k)))),
        where(beta, below=1),
        where(k, least=1),
        uses=uses,
        routine=True,
    )
