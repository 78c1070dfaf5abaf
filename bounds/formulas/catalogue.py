"""The public formulas: each definition with its statement, its unit and its caveats."""

from typing import Any

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import BALLS, decide, to_digits
from bounds.densities import GAUSSIAN, Density
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.formulas.evaluation import Formula
from bounds.inputs import read_n
from bounds.numerals import Numeral
from bounds.parameters import documented


@documented()
def ranks(*, n: Numeral) -> tuple[int, ...]:
    """K_n: the ranks whose spacings the test reads, the powers of two up to n/2 (section 2.1).

    Returns
    -------
    tuple of int
        The ranks, in rising order.

    Examples
    --------
    >>> ranks(n=100)
    (1, 2, 4, 8, 16, 32)
    """
    return definitions.ranks(read_n(n))


def _rho_star_notes(n: Number, alpha: Number, beta: Number, M: Number) -> list[str]:
    largest = definitions.largest_separation(BALLS, M)
    if decide(lambda: definitions.rho_star(BALLS, n, alpha, beta, M) - largest):
        return ["This exceeds M²/4, the largest d in the class: the bound that holds is M²/4."]
    return []


def _threshold_notes(k: Number, alpha: Number, **others: Any) -> list[str]:
    if decide(lambda: k - definitions.least_rank(BALLS, alpha)):
        return []
    least = to_digits(lambda: definitions.least_rank(BALLS, alpha), 6)
    return [f"t is infinite unless k exceeds 2 log(4/α) = {least}."]


def _separation_notes(n: Number, alpha: Number, beta: Number, M: Number) -> list[str]:
    largest = definitions.largest_separation(BALLS, M)
    if decide(lambda: largest - definitions.spacing_separation_required(BALLS, n, alpha, beta, M)):
        return []
    return ["Vacuous at this n: no mixture with τ ≤ M has a d above M²/4."]


def _variance_constant(
    ar: Arithmetic,
    alpha: Number,
    beta: Number,
    M: Number,
    fourth_moment: Number = None,
    density: Density = GAUSSIAN,
) -> Number:
    if fourth_moment is None:
        fourth_moment = density.fourth_moment(ar)
    if fourth_moment is None:
        raise InputError("density", density, "has no fourth moment, which Proposition 3.1 needs")
    return definitions.variance_constant(ar, alpha, beta, M, fourth_moment)


affinity_required = Formula(
    "c(α,β)",
    definitions.affinity_required,
    """c(α,β) = 1 - (1 - α - β)²/2, of Theorem 3.1.

    Needs α + β < 1. If the Hellinger affinity of the whole sample to the null exceeds it, no
    level-α test has power 1 - β.

    >>> print(affinity_required(alpha=0.05, beta=0.2))
    0.71875
    """,
)

chi_square_constant = Formula(
    "C(M)",
    definitions.chi_square_constant,
    """C(M) of Theorem 3.1, in units of sigma.

    For Gaussian mixtures with τ ≤ M, the χ² divergence in the proof is at most (C(M) d)².

    >>> print(chi_square_constant(M=1, digits=20))
    1.1644814058019536804
    """,
)

rho_star = Formula(
    "ρ*",
    definitions.rho_star,
    """ρ*, the lower bound of Theorem 3.1, as printed.

    Needs a Gaussian density and α + β < 1. For ρ below it, and at most M²/4, no level-α test has
    power 1 - β against every mixture with τ ≤ M and d ≥ ρ.

    >>> print(rho_star(n=1000, M=1))
    0.0220679772783897
    """,
    length_power=2,
    notes=_rho_star_notes,
    parts={"c(α,β)": affinity_required, "C(M)": chi_square_constant},
)

rank_count = Formula(
    "|K_n|",
    definitions.rank_count,
    """|K_n| = floor(log2 n), the number of ranks that the test reads (section 2.1).

    >>> print(rank_count(n=1000))
    9
    """,
)

spacing_threshold = Formula(
    "t",
    definitions.spacing_threshold,
    """t_{α,k} of (6.1), an upper bound on the critical value of rank k.

    Needs k ≤ n/2. It is infinite unless k > 2 log(4/α). α is this one rank's level.

    >>> print(spacing_threshold(n=1000, k=64, alpha=0.05, digits=6))
    3.49405
    >>> print(spacing_threshold(n=1000, k=8))
    inf
    """,
    length_power=1,
    notes=_threshold_notes,
    left_side="t_{α,k}",
)

tail_mass_required = Formula(
    "ρ(k,n)",
    definitions.tail_mass_required,
    """ρ(k,n) of Theorem 6.1, the mass that each tail must exceed at rank k.

    Needs k ≤ n/2.

    >>> print(tail_mass_required(n=1000, k=64, beta=0.2, digits=6))
    0.0947876
    """,
)

separation = Formula(
    "d",
    definitions.separation,
    """d = ε(1 - ε)τ², the mixture's distance from the null (section 3).

    >>> print(separation(eps=0.25, tau=2))
    0.75
    """,
    length_power=2,
)

spacing_separation_required = Formula(
    "d required",
    definitions.spacing_separation_required,
    """The separation above which Theorem 3.2 gives the spacing test power 1 - β at this n.

    Needs a Gaussian density and τ ≤ M. It comes from the repaired proof, at its best rank, and is
    far below the right side of (3.3). It is infinite where no rank serves.

    >>> print(spacing_separation_required(n="1e9", beta=0.05, M=1, digits=6))
    0.00382082
    """,
    length_power=2,
    notes=_separation_notes,
    parts={"K": rank_count},
)

spacing_constant = Formula(
    "C(α,β,M)",
    definitions.spacing_constant,
    """C(α,β,M) of Theorem 3.2, made explicit by the repaired proof.

    Needs a Gaussian density, τ ≤ M and the theorem's condition on n. Then the spacing test has
    power 1 - β once d ≥ C sqrt(log log n / n), which is (3.3).

    >>> print(spacing_constant(beta=0.05, M=1, digits=6))
    8014.93
    """,
    length_power=2,
)

variance_constant = Formula(
    "C(α,β,M,B)",
    _variance_constant,
    """C(α,β,M,B) of Proposition 3.1, made explicit.

    Needs n ≥ 3 and τ ≤ M; B is `fourth_moment`, by default the density's own. Then the variance
    test has power 1 - β once d ≥ C / sqrt(n), which is (3.5).

    >>> print(variance_constant(beta=0.05, M=1, digits=6))
    19.9641
    """,
    length_power=2,
)

boundary = Formula(
    "r*(δ)",
    definitions.boundary,
    """r*(δ), the asymptotic detection boundary.

    Dense regime (Gaussian, δ ≤ 1/2, Corollary 3.1): detection is possible for r below it, and a
    known mean raises it to 1/2 - δ. Sparse regime (δ > 1/2; Gaussian, Theorem 4.1, or Laplace,
    Theorem 4.2): detection is possible for r above it, with the mean known or not.

    >>> print(boundary(regime="sparse", delta=0.6))
    0.1
    """,
)

regime_eps = Formula(
    "ε",
    definitions.regime_eps,
    """ε = n^(-δ), as in (3.6), (4.1) and (4.2).

    >>> print(regime_eps(n=1000, delta=0.6, digits=6))
    0.0158489
    """,
)

regime_delta = Formula(
    "δ",
    definitions.regime_delta,
    """δ = -log ε / log n, the inverse of `regime_eps`.

    >>> print(regime_delta(n=1000, eps=0.01, digits=6))
    0.666667
    """,
)

regime_tau = Formula(
    "τ",
    definitions.regime_tau,
    """τ at exponent r: n^(-r) if dense; if sparse, sqrt(2 r log n), or r log n for Laplace.

    These are (3.6), (4.1) and (4.2).

    >>> print(regime_tau(regime="sparse", n=1000, r=0.5, digits=6))
    2.62826
    """,
    length_power=1,
)

regime_r = Formula(
    "r",
    definitions.regime_r,
    """The exponent r of a shift τ, the inverse of `regime_tau`.

    >>> print(regime_r(regime="sparse", n=1000, tau=2, digits=6))
    0.289530
    """,
)
