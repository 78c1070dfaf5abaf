"""The paper's formulas, each written once over an `Arithmetic`, at scale sigma = 1.

Nothing here checks a hypothesis. `catalogue` wraps some for users, who see their docstrings.
"""

from fractions import Fraction

from bounds.arithmetic import Arithmetic, Number
from bounds.densities import GAUSSIAN, LAPLACE, Density

_HALF = Fraction(1, 2)


def ranks(n: int) -> tuple[int, ...]:
    """K_n: the powers of two up to n/2."""
    return tuple(2**j for j in range(n.bit_length() - 1))


def rank_count(ar: Arithmetic, n: Number) -> Number:
    """|K_n| = floor(log2 n), the number of ranks that the test reads (section 2.1).

    >>> from bounds import rank_count
    >>> print(rank_count(n=1000))
    9
    """
    return ar.floor_log2(n)


def bonferroni_level(ar: Arithmetic, n: Number, alpha: Number) -> Number:
    """α/K, which is at most α_n and stands in for it wherever a result is certified."""
    return alpha / rank_count(ar, n)


def rank_level(n: int, alpha: Fraction) -> Fraction:
    """`bonferroni_level`, as a rational."""
    return alpha / len(ranks(n))


def separation(ar: Arithmetic, eps: Number, tau: Number) -> Number:
    """d = ε(1 - ε)τ², the mixture's distance from the null (section 3).

    >>> from bounds import separation
    >>> print(separation(eps=0.25, tau=2))
    0.75
    """
    return eps * (1 - eps) * tau**2


def mixture_sf(ar: Arithmetic, density: Density, eps: Number, tau: Number, x: Number) -> Number:
    """P(X > x), with the components at 0 and tau."""
    return (1 - eps) * density.sf(ar, x) + eps * density.sf(ar, x - tau)


def mixture_cdf(ar: Arithmetic, density: Density, eps: Number, tau: Number, x: Number) -> Number:
    """P(X <= x), as a tail of its own and never as 1 - sf."""
    return (1 - eps) * density.sf(ar, -x) + eps * density.sf(ar, tau - x)


def mixture_pdf(ar: Arithmetic, density: Density, eps: Number, tau: Number, x: Number) -> Number:
    return (1 - eps) * density.pdf(ar, x) + eps * density.pdf(ar, x - tau)


# Theorem 3.1


def _affinity_deficit(alpha: Number, beta: Number) -> Number:
    return (1 - alpha - beta) ** 2 / 2


def affinity_required(ar: Arithmetic, alpha: Number, beta: Number) -> Number:
    """c(α,β) = 1 - (1 - α - β)²/2, of Theorem 3.1.

    Needs α + β < 1. If the Hellinger affinity of the whole sample to the null exceeds it, no
    level-α test has power 1 - β.

    >>> from bounds import affinity_required
    >>> print(affinity_required(alpha=0.05, beta=0.2))
    0.71875
    """
    return 1 - _affinity_deficit(alpha, beta)


def chi_square_constant(ar: Arithmetic, M: Number) -> Number:
    """C(M) of Theorem 3.1, in units of sigma.

    For Gaussian mixtures with τ ≤ M, the χ² divergence in the proof is at most (C(M) d)².

    >>> from bounds import chi_square_constant
    >>> print(chi_square_constant(M=1, digits=20))
    1.1644814058019536804
    """
    return ar.sqrt(ar.exact(_HALF) + 2 * M**2 / 3 * ar.exp(M**2 / 4))


def rho_star(ar: Arithmetic, n: Number, alpha: Number, beta: Number, M: Number) -> Number:
    """ρ*, the lower bound of Theorem 3.1, as printed.

    Needs a Gaussian density and α + β < 1. For ρ below it, and at most M²/4, no level-α test has
    power 1 - β against every mixture with τ ≤ M and d ≥ ρ.

    >>> from bounds import rho_star
    >>> print(rho_star(n=1000, M=1))
    0.0220679772783897
    """
    log_c = ar.log1p(-_affinity_deficit(alpha, beta))
    return 1 / chi_square_constant(ar, M) * ar.sqrt(-2 * log_c / n) * ar.sqrt(1 + log_c / (2 * n))


def largest_separation(ar: Arithmetic, M: Number) -> Number:
    """The largest d with τ <= M. A class that asks for more is empty."""
    return M**2 / 4


# Theorem 6.1


def least_rank(ar: Arithmetic, alpha: Number) -> Number:
    """2 log(4/α): t is finite for the ranks above it."""
    return 2 * ar.log(4 / alpha)


def null_tail_mass(ar: Arithmetic, n: Number, k: Number, alpha: Number) -> Number:
    """Φ̄(t/2), the right side of (6.1)."""
    return k / n * (1 - ar.sqrt(least_rank(ar, alpha) / k))


def spacing_threshold(
    ar: Arithmetic, n: Number, k: Number, alpha: Number, density: Density = GAUSSIAN
) -> Number:
    """t_{α,k} of (6.1), an upper bound on the critical value of rank k.

    Needs k ≤ n/2. It is infinite unless k > 2 log(4/α). α is this one rank's level.

    >>> from bounds import spacing_threshold
    >>> print(spacing_threshold(n=1000, k=64, alpha=0.05, digits=6))
    3.49405
    >>> print(spacing_threshold(n=1000, k=8))
    inf
    """
    return ar.if_positive(
        k - least_rank(ar, alpha),
        lambda: 2 * density.isf(ar, null_tail_mass(ar, n, k, alpha)),
        lambda: ar.inf,
    )


def chebyshev_excess(ar: Arithmetic, k: Number, beta: Number) -> Number:
    """n ρ(k,n) - k: the expected count that a tail needs beyond k."""
    return (1 + ar.sqrt(1 + 2 * k * beta)) / beta


def tail_mass_required(ar: Arithmetic, n: Number, k: Number, beta: Number) -> Number:
    """ρ(k,n) of Theorem 6.1, the mass that each tail must exceed at rank k.

    Needs k ≤ n/2.

    >>> from bounds import tail_mass_required
    >>> print(tail_mass_required(n=1000, k=64, beta=0.2, digits=6))
    0.0947876
    """
    return k / n + chebyshev_excess(ar, k, beta) / n


def miss_bound(ar: Arithmetic, n: Number, k: Number, mass: Number) -> Number:
    """The β at which ρ(k,n) equals `mass`, for a mass above k/n."""
    return 2 * n * mass / (n * mass - k) ** 2


def upper_mass(
    ar: Arithmetic, density: Density, eps: Number, tau: Number, t: Number, c: Number
) -> Number:
    """The left side of the first condition of (6.2); it rises with c."""
    return mixture_sf(ar, density, eps, tau, t - c + eps * tau)


def lower_mass(ar: Arithmetic, density: Density, eps: Number, tau: Number, c: Number) -> Number:
    """The left side of the second condition of (6.2); it falls with c."""
    return mixture_cdf(ar, density, eps, tau, eps * tau - c)


def least_n(ar: Arithmetic, level: Number) -> Number:
    """8 log(4/α_n), which Theorem 6.1 needs n to reach."""
    return 4 * least_rank(ar, level)


# Theorem 3.2 and Proposition 3.1, with the constants that the paper leaves unnamed


def dense_tail_required(ar: Arithmetic, n: Number, alpha: Number) -> Number:
    """The side of Theorem 3.2's condition on n that must not exceed Φ̄_G(M)."""
    log2_half_n = ar.log(n / 2) / ar.log(ar.exact(2))
    return ar.exact(Fraction(33, 4)) * ar.log(4 * log2_half_n / alpha) / n


def curvature(ar: Arithmetic, x: Number) -> Number:
    """-φ_G'(x). It has one peak for x > 0, so its least value on an interval is at an end."""
    return x * GAUSSIAN.pdf(ar, x)


def rank_separation_required(
    ar: Arithmetic, n: Number, k: Number, level: Number, beta: Number, M: Number
) -> Number:
    """The d above which rank k alone gives Theorem 3.2; infinite unless t/2 exceeds M."""
    mass = null_tail_mass(ar, n, k, level)

    def required() -> Number:
        u = GAUSSIAN.isf(ar, mass)
        counts = chebyshev_excess(ar, k, beta) + ar.sqrt(k * least_rank(ar, level))
        return 2 * counts / (n * ar.min(curvature(ar, u - M), curvature(ar, u + M)))

    return ar.if_positive(
        k - least_rank(ar, level),
        lambda: ar.if_positive(GAUSSIAN.sf(ar, M) - mass, required, lambda: ar.inf),
        lambda: ar.inf,
    )


def spacing_separation_required(
    ar: Arithmetic, n: Number, alpha: Number, beta: Number, M: Number
) -> Number:
    """The separation above which Theorem 3.2 gives the spacing test power 1 - β at this n.

    Needs a Gaussian density and τ ≤ M. It comes from the repaired proof, at its best rank, and is
    far below the right side of (3.3). It is infinite where no rank serves.

    >>> from bounds import spacing_separation_required
    >>> print(spacing_separation_required(n="1e9", beta=0.05, M=1, digits=6))
    0.00382082
    """
    level = bonferroni_level(ar, n, alpha)
    return ar.min_over_ranks(n, lambda k: rank_separation_required(ar, n, k, level, beta, M))


def spacing_constant(ar: Arithmetic, alpha: Number, beta: Number, M: Number) -> Number:
    """C(α,β,M) of Theorem 3.2, made explicit by the repaired proof.

    Needs a Gaussian density, τ ≤ M and the theorem's condition on n. Then the spacing test has
    power 1 - β once d ≥ C sqrt(log log n / n), which is (3.3).

    >>> from bounds import spacing_constant
    >>> print(spacing_constant(beta=0.05, M=1, digits=6))
    8014.93
    """
    tail = GAUSSIAN.sf(ar, M)
    p = ar.exact(Fraction(99, 100)) * tail
    near, far = GAUSSIAN.isf(ar, p) - M, GAUSSIAN.isf(ar, tail / 8) + M
    log_term = 1 + ar.log(4 / (alpha * ar.log(ar.exact(2))))
    terms = 1 / (3 * beta) + ar.sqrt(2 * p / beta) + ar.sqrt(2 * p * log_term)
    return 2 / ar.min(curvature(ar, near), curvature(ar, far)) * terms


def stated_separation_required(
    ar: Arithmetic, n: Number, alpha: Number, beta: Number, M: Number
) -> Number:
    """The right side of (3.3), for n >= 3."""
    return spacing_constant(ar, alpha, beta, M) * ar.sqrt(ar.log(ar.log(n)) / n)


def variance_constant(
    ar: Arithmetic, alpha: Number, beta: Number, M: Number, fourth_moment: Number
) -> Number:
    """C(α,β,M,B) of Proposition 3.1, for n >= 3."""
    return ar.sqrt(fourth_moment / alpha) + (M**2 + ar.sqrt(fourth_moment)) / ar.sqrt(beta)


def variance_separation_required(
    ar: Arithmetic, n: Number, alpha: Number, beta: Number, M: Number, fourth_moment: Number
) -> Number:
    """The d from which Proposition 3.1 gives the variance test power 1 - β."""
    return variance_constant(ar, alpha, beta, M, fourth_moment) / ar.sqrt(n)


# The asymptotic regimes; `regime` is "dense" or "sparse"


def boundary(
    ar: Arithmetic,
    delta: Number,
    regime: str,
    density: Density = GAUSSIAN,
    known_mean: bool = False,
) -> Number:
    """r*(δ), the asymptotic detection boundary.

    Dense regime (Gaussian, δ ≤ 1/2, Corollary 3.1): detection is possible for r below it, and a
    known mean raises it to 1/2 - δ. Sparse regime (δ > 1/2; Gaussian, Theorem 4.1, or Laplace,
    Theorem 4.2): detection is possible for r above it, with the mean known or not.

    >>> from bounds import boundary
    >>> print(boundary(regime="sparse", delta=0.6))
    0.1
    """
    half = ar.exact(_HALF)
    if regime == "dense":
        return half - delta if known_mean else half / 2 - delta / 2
    if density == LAPLACE:
        return 2 * delta - 1
    return ar.if_positive(
        ar.exact(Fraction(3, 4)) - delta,
        lambda: delta - half,
        lambda: (1 - ar.sqrt(1 - delta)) ** 2,
    )


def regime_eps(ar: Arithmetic, n: Number, delta: Number) -> Number:
    """ε = n^(-δ), as in (3.6), (4.1) and (4.2).

    >>> from bounds import regime_eps
    >>> print(regime_eps(n=1000, delta=0.6, digits=6))
    0.0158489
    """
    return ar.power(n, -delta)


def regime_delta(ar: Arithmetic, n: Number, eps: Number) -> Number:
    """δ = -log ε / log n, the inverse of `regime_eps`.

    >>> from bounds import regime_delta
    >>> print(regime_delta(n=1000, eps=0.01, digits=6))
    0.666667
    """
    return -ar.log(eps) / ar.log(n)


def regime_tau(
    ar: Arithmetic, n: Number, r: Number, regime: str, density: Density = GAUSSIAN
) -> Number:
    """τ at exponent r: n^(-r) if dense; if sparse, sqrt(2 r log n), or r log n for Laplace.

    These are (3.6), (4.1) and (4.2).

    >>> from bounds import regime_tau
    >>> print(regime_tau(regime="sparse", n=1000, r=0.5, digits=6))
    2.62826
    """
    if regime == "dense":
        return ar.power(n, -r)
    return r * ar.log(n) if density == LAPLACE else ar.sqrt(2 * r * ar.log(n))


def regime_r(
    ar: Arithmetic, n: Number, tau: Number, regime: str, density: Density = GAUSSIAN
) -> Number:
    """The exponent r of a shift τ, the inverse of `regime_tau`.

    >>> from bounds import regime_r
    >>> print(regime_r(regime="sparse", n=1000, tau=2, digits=6))
    0.289530
    """
    if regime == "dense":
        return -ar.log(tau) / ar.log(n)
    return tau / ar.log(n) if density == LAPLACE else tau**2 / (2 * ar.log(n))
