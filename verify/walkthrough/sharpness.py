"""Where Theorem 6.1 loses its sharpness.

Its proof bounds the power in five ways. Each is replaced in turn by the exact quantity, and the
first sample size that reaches the power is found again. The last replacement leaves the real test.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial

import numpy as np
from scipy import special

from bounds.arithmetic.floats import FLOATS
from bounds.errors import OutOfReach
from bounds.formulas import definitions
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_N_EXACT
from bounds.search import first_true
from bounds.search.sampled import Shape, find_sizes
from bounds.theorems.theorem_6_1 import guaranteed_size
from verify.exact.engines import TwoSided
from verify.exact.logit_beta import LogitBeta
from verify.exact.mesh import RESOLUTIONS
from verify.exact.spacing import calibrated
from verify.law import Array, Law
from verify.planning.answers.exact import beyond_limit
from verify.planning.scores import check_rates
from verify.planning.sizes import size
from verify.walkthrough.sharpening import Sharpening

Bound = Callable[[int, Law, float], tuple[float, float]]
"""From n, the mixture and α, a lower bound on the power, and the error in computing it."""

_ZOOMS, _GRID = 5, 33
"""The last step is 5e-7 of the bracket, and a smooth minimum is missed by about its square."""
_ROUNDING = 1e-7
"""Covers scipy's incomplete beta function at the largest n."""


def _two_tails(n: int, law: Law, ranks: Array, widths: Array) -> tuple[float, float]:
    """The best of 1 - P(too few below x) - P(too few above x + width), over the ranks and x."""
    k, width = ranks[np.isfinite(widths), None], widths[np.isfinite(widths), None]
    if not k.size:
        return 0.0, 0.0
    # Outside this bracket one of the two tails is nearly sure to hold too few.
    edge = special.logit(special.betaincinv(k, n - k + 1, 1e-9))
    low, high = law.quantile(edge), law.quantile(-edge) - width
    for _ in range(_ZOOMS):
        x = low + (high - low) * np.linspace(0, 1, _GRID)
        miss = special.betaincc(k, n - k + 1, [law.cdf(x), law.sf(x + width)]).sum(axis=0)
        best, step = np.take_along_axis(x, miss.argmin(axis=1)[:, None], 1), x[:, 1:2] - low
        low, high = best - step, best + step
    return 1 - float(miss.min()), _ROUNDING


def binomial_tails(n: int, law: Law, alpha: float) -> tuple[float, float]:
    """With the paper's t."""
    ranks = np.array(definitions.ranks(n), dtype=float)
    t = definitions.spacing_threshold(FLOATS, float(n), ranks, alpha / len(ranks), law.density)
    return _two_tails(n, law, ranks, t)


def binomial_threshold(n: int, law: Law, alpha: float) -> tuple[float, float]:
    """With the t at which each null tail has exactly half the rank's level."""
    ranks = np.array(definitions.ranks(n), dtype=float)
    return _two_tails(n, law, ranks, 2 * law.density.isf(FLOATS, null_mass(n, ranks, alpha)))


def null_mass(n: int, ranks: Array, alpha: float) -> Array:
    # Not scipy's inverse, which near n = 10^12 can miss the level by a part in a thousand.
    return special.expit(LogitBeta.of(ranks, n - ranks + 1).quantile(alpha / len(ranks) / 2))


def best_rank_at_bonferroni(n: int, law: Law, alpha: float) -> tuple[float, float]:
    ranks = definitions.ranks(n)
    level, q, powers = alpha / len(ranks), None, []
    for resolution in RESOLUTIONS[:2]:
        engine = TwoSided(n, ranks, law.density, resolution, level)
        q = engine.critical_values(level, q, _ROUNDING)
        powers.append(float(engine.tails(law, q).max()))
    return powers[1], 2 * abs(powers[1] - powers[0]) + 3 * _ROUNDING


def best_rank(n: int, law: Law, alpha: float) -> tuple[float, float]:
    found = calibrated(n, definitions.ranks(n), law.density, False, alpha).power(law)
    return max(found.by_rank), found.error


_REPLACEMENTS: tuple[tuple[str, str, Bound], ...] = (
    ("Chebyshev's inequality", "the two binomial tails", binomial_tails),
    ("Bernstein's inequality", "a binomial quantile for t", binomial_threshold),
    ("the split into two tails", "the law of the spacing", best_rank_at_bonferroni),
    ("Bonferroni's level α/K", "α_n", best_rank),
)


@lru_cache(maxsize=64)  # a table serves every n of a scenario
def sharpness(mixture: Mixture, rates: Rates) -> tuple[Sharpening, ...]:
    """Six rows, from the theorem's sample size down to the test's."""
    paper = guaranteed_size(mixture, rates)
    first = Sharpening(
        "nothing", "Theorem 6.1 as proved", paper.grade, n=paper.n, reason=paper.reason
    )
    inputs = {name: getattr(mixture, name) for name in ("eps", "tau", "density")}
    inputs["sigma"] = mixture.given_sigma
    real = size(**inputs, alpha=rates.alpha, beta=rates.beta, only="exact").exact
    assert real
    last = Sharpening(
        "the use of one rank", "all ranks at once", real.grade, real.n, real.n_range, real.reason
    )
    rows = [last]
    # From the real test upward: each size is a good guess for the next, and a floor under it.
    for replaced, by, bound in reversed(_REPLACEMENTS):
        row = partial(Sharpening, replaced, by, Grade.EXACT)
        try:
            rows.append(_first_size(row, bound, mixture, rates, rows[-1]))
        except OutOfReach as error:
            rows.append(row(reason=error.reason))
    rows.append(first)
    return tuple(reversed(rows))


def _first_size(
    row: Callable[..., Sharpening], bound: Bound, mixture: Mixture, rates: Rates, below: Sharpening
) -> Sharpening:
    if below.n is None:
        return row(reason=below.reason)
    check_rates(rates)
    law, target = Law.of(mixture), float(rates.power)
    power = cache(lambda n: bound(n, law, float(rates.alpha)))
    floor = below.n_range[0] if below.n_range else below.n

    def score(n: int) -> float:
        if n < floor:
            return -np.inf
        value, error = power(n)
        excess = special.ndtri(np.clip(value - error, 1e-9, 1 - 1e-9)) - special.ndtri(target)
        return 0.0 if 0 <= excess < error else float(excess)

    sizes = find_sizes(score, MAX_N_EXACT, Shape.of_spacings(mixture), guess=below.n, stable=False)
    if sizes is None:
        return row(reason=beyond_limit(MAX_N_EXACT))
    n = sizes.n
    start, unit = max(floor, 2 ** (n.bit_length() - 1)), max(1, int(8 * n * power(n)[1]))
    steps = first_true(lambda i: sum(power(n + i * unit)) >= target, -((n - start) // unit), 0, -1)
    low = max(start, n + ((steps or 0) - 1) * unit + 1)
    return row(n, (low, n) if low < n else None)
