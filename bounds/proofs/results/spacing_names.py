"""The quantities of the spacing test at one rank, each from the calculator's own formula."""

from bounds.arithmetic.symbols import SYMBOLS, Q, Qinv
from bounds.densities import GAUSSIAN, Density
from bounds.formulas import definitions
from bounds.proofs.language.argument import shown
from bounds.proofs.language.claims import Expr, Notation, Step, gt, put, where
from bounds.proofs.language.functions import ANY_DENSITY, Tail, TailInverse, finite_branch
from bounds.proofs.results.letters import a, alpha, beta, k, n


def _for(density: Density | None, formula: Expr) -> Expr:
    return put(formula, {Tail: Q, TailInverse: Qinv}) if density == GAUSSIAN else formula


def rank_count(notation: Notation) -> Expr:
    return notation.let(
        "K", definitions.rank_count(SYMBOLS, n), "the number of ranks that the test tries"
    )


def bonferroni_level(notation: Notation) -> Expr:
    return notation.let(
        a,
        definitions.bonferroni_level(SYMBOLS, n, alpha),
        "an equal share of $α$ for each rank. It stands in for $α_n$, which has no closed form",
    )


def threshold(notation: Notation, density: Density | None = None) -> tuple[Expr, Expr, Expr]:
    """L, p_k and t at the level a."""
    L = notation.let(
        "L",
        definitions.least_rank(SYMBOLS, a) / 2,
        "the exponent that Lemma A.1 needs to keep each end of a null spacing in place, but for a "
        "chance of $a/2$",
    )
    mass = notation.let(
        "p_k",
        definitions.null_tail_mass(SYMBOLS, n, k, a),
        "the mass that the null is to have on each side of the window. It is a little less than "
        "$k/n$, so that such a tail rarely holds $k$ observations",
    )
    formula = notation.fold(
        finite_branch(definitions.spacing_threshold(SYMBOLS, n, k, a, ANY_DENSITY))
    )
    t = notation.let(
        "t",
        _for(density, formula),
        "the window's width, which is the threshold (6.1): the distance between the null's two "
        "tails of mass $p_k$",
    )
    return L, mass, t


def exponent_positive(L: Expr, uses: str) -> Step:
    return shown(
        "positive",
        "The exponent $L$ is positive.",
        gt(L, 0),
        where(a, above=0, below=1),
        uses=uses,
        routine=True,
    )


def mass_required(notation: Notation) -> Expr:
    return notation.let(
        "ρ(k,n)",
        definitions.tail_mass_required(SYMBOLS, n, k, beta),
        "the mass that the mixture needs on each side. It is a little more than $k/n$: just "
        "enough for Chebyshev's inequality to give that side $k$ observations, but for a chance "
        "of $β/2$",
    )


def tail_masses(
    notation: Notation, *, eps: Expr, tau: Expr, t: Expr, c: Expr, density: Density | None = None
) -> tuple[Expr, Expr]:
    """m_1 and m_2."""
    upper = notation.let(
        "m_1",
        _for(density, definitions.upper_mass(SYMBOLS, ANY_DENSITY, eps, tau, t, c)),
        "the mixture's mass above the window, which is the left side of (6.4)",
    )
    lower = notation.let(
        "m_2",
        _for(density, definitions.lower_mass(SYMBOLS, ANY_DENSITY, eps, tau, c)),
        "the mixture's mass below the window, which is the left side of (6.5)",
    )
    return upper, lower
