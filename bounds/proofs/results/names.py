"""The names that several proofs define, each from the calculator's own formula."""

from typing import cast

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.densities import GAUSSIAN, Density
from bounds.formulas import definitions
from bounds.proofs.language.argument import Step
from bounds.proofs.language.claims import Expr, gt
from bounds.proofs.language.draft import Draft, for_all, shown
from bounds.proofs.language.functions import Tail, TailInverse
from bounds.proofs.results.letters import a, alpha, beta, eps, k, n, tau


class _AnyDensity:
    """Stands in for a `Density` where a formula must be stated for all of them at once."""

    def sf(self, ar: object, x: Expr) -> Expr:
        return Tail(x)

    def isf(self, ar: object, p: Expr) -> Expr:
        return TailInverse(p)


def _density(proof: Draft) -> Density:
    """Only the Gaussian tail has a function of its own in a claim."""
    return GAUSSIAN if proof.density == GAUSSIAN else cast(Density, _AnyDensity())


def finite_branch(formula: Expr) -> Expr:
    """A formula of `definitions` where it is not infinite; a proof must show that."""
    while isinstance(formula, sp.Piecewise):
        formula = formula.args[0].expr
    return formula


def separation(proof: Draft) -> Expr:
    d = definitions.separation(SYMBOLS, eps, tau)
    return proof.let("d", d, "the separation: the variance that mixing adds")


def rank_count(proof: Draft) -> Expr:
    K = definitions.rank_count(SYMBOLS, n)
    return proof.let("K", K, "the number of ranks that the test tries")


def bonferroni_level(proof: Draft) -> Expr:
    return proof.let(
        a,
        definitions.bonferroni_level(SYMBOLS, n, alpha),
        "an equal share of $α$ for each rank. It stands in for $α_n$, which has no closed form",
    )


def threshold(proof: Draft) -> tuple[Expr, Expr, Expr]:
    """L, p_k and t at the level a."""
    L = proof.let(
        "L",
        definitions.least_rank(SYMBOLS, a) / 2,
        "the exponent that Lemma A.1 needs to keep each end of a null spacing in place, but for a "
        "chance of $a/2$",
    )
    mass = proof.let(
        "p_k",
        definitions.null_tail_mass(SYMBOLS, n, k, a),
        "the mass that the null is to have on each side of the window. It is a little less than "
        "$k/n$, so that such a tail rarely holds $k$ observations",
    )
    t = proof.let(
        "t",
        finite_branch(definitions.spacing_threshold(SYMBOLS, n, k, a, _density(proof))),
        "the window's width, which is the threshold (6.1): the distance between the null's two "
        "tails of mass $p_k$",
    )
    return L, mass, t


def exponent_positive(L: Expr, uses: str) -> Step:
    return shown("The exponent $L$ is positive.", gt(L, 0), for_all(a > 0, a < 1), uses=uses)


def mass_required(proof: Draft) -> Expr:
    return proof.let(
        "ρ(k,n)",
        definitions.tail_mass_required(SYMBOLS, n, k, beta),
        "the mass that the mixture needs on each side. It is a little more than $k/n$: just "
        "enough for Chebyshev's inequality to give that side $k$ observations, but for a chance "
        "of $β/2$",
    )


def tail_masses(proof: Draft, *, tau: Expr, t: Expr, c: Expr) -> tuple[Expr, Expr]:
    """m_1 and m_2."""
    upper = proof.let(
        "m_1",
        definitions.upper_mass(SYMBOLS, _density(proof), eps, tau, t, c),
        "the mixture's mass above the window, which is the left side of (6.4)",
    )
    lower = proof.let(
        "m_2",
        definitions.lower_mass(SYMBOLS, _density(proof), eps, tau, c),
        "the mixture's mass below the window, which is the left side of (6.5)",
    )
    return upper, lower
