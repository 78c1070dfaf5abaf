"""Where Theorem 6.1 loses its sharpness.

Its proof bounds the power in five ways. Each is replaced in turn by the exact quantity, and the
first sample size that reaches the power is found again. The last replacement leaves the real test.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import special

from bounds.arithmetic.floats import FLOATS
from bounds.formulas import definitions
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N_EXACT
from bounds.search import first_true
from bounds.search.sampled import Shape, find_sizes
from bounds.theorems.findings import Size
from bounds.theorems.theorem_6_1 import guaranteed_size
from verify.exact.engines import TwoSided
from verify.exact.logit_beta import LogitBeta
from verify.exact.mesh import RESOLUTIONS
from verify.exact.spacing import calibrated
from verify.law import Array, Law
from verify.planning.answers.exact import ExactSize, beyond_limit
from verify.planning.scores import check_rates
from verify.planning.sizes import size

Row = tuple[str, str, Callable[[], Size]]
"""What is replaced, by what, and how to find the size then."""
Bound = Callable[[int, Law, float], tuple[float, float]]
"""From n, the mixture and α, a lower bound on the power, and the error in computing it."""

_ZOOMS, _GRID = 5, 33
"""The last step is 5e-7 of the bracket, and a smooth minimum is missed by about its square."""
_ROUNDING = 1e-7
"""Covers scipy's incomplete beta function at the largest n."""
BEYOND_REACH = ExactSize(Grade.EXACT, reason=beyond_limit(MAX_N_EXACT))


def table(mixture: Mixture, rates: Rates) -> list[Row]:
    """From the theorem's sample size down to the test's."""

    def above(below: Callable[[], ExactSize], bound: Bound) -> Callable[[], ExactSize]:
        return cache(lambda: _first_size(bound, mixture, rates, below()))

    test = cache(real("exact", mixture, rates))
    one_rank = above(test, best_rank)
    spacing = above(one_rank, best_rank_at_bonferroni)
    quantile = above(spacing, binomial_threshold)
    return [
        ("nothing", "Theorem 6.1 as proved", partial(guaranteed_size, mixture, rates)),
        ("Chebyshev's inequality", "the two binomial tails", above(quantile, binomial_tails)),
        ("Bernstein's inequality", "a binomial quantile for t", quantile),
        ("the split into two tails", "the law of the spacing", spacing),
        ("Bonferroni's level α/K", "α_n", one_rank),
        ("the use of one rank", "all ranks at once", test),
    ]


def real(answer: str, against: Mixture | MixtureClass, rates: Rates) -> Callable[[], Any]:
    """How to find one of the answers of `size`."""
    is_one = isinstance(against, Mixture)
    names = ("eps", "tau") if is_one else ("rho", "M")
    given = {name: getattr(against, name) for name in (*names, "density")}
    given |= {"sigma": against.given_sigma, "alpha": rates.alpha, "beta": rates.beta}
    field = "impossible" if is_one and answer == "floor" else answer
    return lambda: getattr(size(only=answer, **given), field)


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


def _first_size(bound: Bound, mixture: Mixture, rates: Rates, below: ExactSize) -> ExactSize:
    """The size in the row `below` is a good guess for this one, and a floor under it."""
    if below.n is None:
        return below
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
        return BEYOND_REACH
    n = sizes.n
    start, unit = max(floor, 2 ** (n.bit_length() - 1)), max(1, int(8 * n * power(n)[1]))
    steps = first_true(lambda i: sum(power(n + i * unit)) >= target, -((n - start) // unit), 0, -1)
    low = max(start, n + ((steps or 0) - 1) * unit + 1)
    return ExactSize(Grade.EXACT, n, n_range=(low, n) if low < n else None)
