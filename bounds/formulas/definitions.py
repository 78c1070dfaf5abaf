"""The paper's formulas, each written once over an `Arithmetic`, at scale sigma = 1.

Nothing here checks a hypothesis: `catalogue` wraps these for users.
"""

from fractions import Fraction

from bounds.arithmetic import Arithmetic, Number
from bounds.densities import GAUSSIAN, LAPLACE, Density

_HALF = Fraction(1, 2)


def ranks(n: int) -> tuple[int, ...]:
    """K_n: the powers of two up to n/2."""
    return tuple(2**j for j in range(n.bit_length() - 1))


def rank_count(ar: Arithmetic, n: Number) -> Number:
    """K = |K_n|."""
    return ar.floor_log2(n)


def bonferroni_level(ar: Arithmetic, n: Number, alpha: Number) -> Number:
    """α/K, which is at most α_n and stands in for it wherever a result is certified."""
    return alpha / rank_count(ar, n)


def rank_level(n: int, alpha: Fraction) -> Fraction:
    """`bonferroni_level`, as a rational."""
    return alpha / len(ranks(n))


def separation(ar: Arithmetic, eps: Number, tau: Number) -> Number:
    """d, the variance that mixing adds."""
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
    """c(α,β)."""
    return 1 - _affinity_deficit(alpha, beta)


def chi_square_constant(ar: Arithmetic, M: Number) -> Number:
    """C(M)."""
    return ar.sqrt(ar.exact(_HALF) + 2 * M**2 / 3 * ar.exp(M**2 / 4))


def rho_star(ar: Arithmetic, n: Number, alpha: Number, beta: Number, M: Number) -> Number:
    """ρ*, as printed."""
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
    """t_{α,k} of (6.1)."""
    return ar.if_positive(
        k - least_rank(ar, alpha),
        lambda: 2 * density.isf(ar, null_tail_mass(ar, n, k, alpha)),
        lambda: ar.inf,
    )


def chebyshev_excess(ar: Arithmetic, k: Number, beta: Number) -> Number:
    """n ρ(k,n) - k: the expected count that a tail needs beyond k."""
    return (1 + ar.sqrt(1 + 2 * k * beta)) / beta


def tail_mass_required(ar: Arithmetic, n: Number, k: Number, beta: Number) -> Number:
    """ρ(k,n)."""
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
    """The d above which Theorem 3.2's repaired proof gives power 1 - β, at its best rank."""
    level = bonferroni_level(ar, n, alpha)
    return ar.min_over_ranks(n, lambda k: rank_separation_required(ar, n, k, level, beta, M))


def spacing_constant(ar: Arithmetic, alpha: Number, beta: Number, M: Number) -> Number:
    """C(α,β,M) of (3.3)."""
    tail = GAUSSIAN.sf(ar, M)
    p = ar.exact(Fraction(99, 100)) * tail
    near, far = GAUSSIAN.isf(ar, p) - M, GAUSSIAN.isf(ar, tail / 8) + M
    log_term = 1 + ar.log(4 / (alpha * ar.log(ar.exact(2))))
    terms = 1 / (3 * beta) + ar.sqrt(2 * p / beta) + ar.sqrt(2 * p * log_term)
    return 2 / ar.min(curvature(ar, near), curvature(ar, far)) * terms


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
    """r*(δ) of Corollary 3.1 and Theorems 4.1 and 4.2, or the known-mean dense boundary."""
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
    return ar.power(n, -delta)


def regime_delta(ar: Arithmetic, n: Number, eps: Number) -> Number:
    return -ar.log(eps) / ar.log(n)


def regime_tau(
    ar: Arithmetic, n: Number, r: Number, regime: str, density: Density = GAUSSIAN
) -> Number:
    if regime == "dense":
        return ar.power(n, -r)
    return r * ar.log(n) if density == LAPLACE else ar.sqrt(2 * r * ar.log(n))


def regime_r(
    ar: Arithmetic, n: Number, tau: Number, regime: str, density: Density = GAUSSIAN
) -> Number:
    if regime == "dense":
        return -ar.log(tau) / ar.log(n)
    return tau / ar.log(n) if density == LAPLACE else tau**2 / (2 * ar.log(n))
