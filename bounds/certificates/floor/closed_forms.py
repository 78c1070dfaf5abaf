"""Two floors in closed form, for the corners where the minorant is not sharp.

One counts the samples that miss the second component, and is sharp for a wide shift. The other
is Rényi's, from M at one real order z; order 1/2 is Hellinger's. It serves extreme error rates.
"""

import math
from fractions import Fraction
from functools import lru_cache, partial

from flint import arb

from bounds.arithmetic.balls import BALLS, decide, exact, precision
from bounds.grades import Verdict
from bounds.inputs import Mixture, Rates

HALF = Fraction(1, 2)


def counting_miss_bound(eps: Fraction, n: int, alpha: Fraction, *, known_mean: bool) -> arb:
    """A lower bound on every test's β at any shift, since a sample may be all of one component.

    The first component is a null, and so is the second unless the mean is known.
    """
    weights = (1 - eps,) if known_mean else (1 - eps, eps)
    return BALLS.exact(1 - alpha) * sum((n * _log(weight)).exp() for weight in weights)


def is_hopeless(
    mixture: Mixture, n: int, alpha: Fraction, beta: Fraction, *, known_mean: bool
) -> bool:
    """Whether counting proves that at this weight every test misses more often than β, at any τ."""
    eps = mixture.eps
    bound = partial(counting_miss_bound, eps, n, alpha, known_mean=known_mean)
    verdict = decide(lambda: bound() - BALLS.exact(beta), cap=8192)
    if verdict is not Verdict.UNDECIDED or n * eps.denominator.bit_length() > 10**5:
        return bool(verdict)
    # A tie is enough where the density is positive everywhere: a mixed sample may be missed too.
    least = (1 - alpha) * ((1 - eps) ** n + (0 if known_mean else eps**n))
    return least >= beta if mixture.density.rigorous else least > beta


def counting_floor(eps: Fraction, rates: Rates) -> arb:
    """The real n at which the first component's share of that bound equals β."""
    return _log(rates.beta / (1 - rates.alpha)) / _log(1 - eps)


def _log(x: Fraction) -> arb:
    """log x, accurate near 1 too."""
    return BALLS.log1p(BALLS.exact(x - 1)) if x > HALF else BALLS.log(BALLS.exact(x))


@lru_cache(maxsize=64)
def log_decision_affinity(rates: Rates, order: Fraction) -> arb:
    """log M(z) for the test's decision alone. Reducing data cannot lower M: n log M(z) ≤ this."""
    lost = math.log2((rates.power - rates.alpha).denominator)  # it is near 0 if the two are close
    with precision(128 + 2 * math.ceil(lost)):
        alpha, beta, z = exact(rates.alpha, rates.beta, order)
        rejecting = BALLS.power(alpha, 1 - z) * BALLS.power(1 - beta, z)
        accepting = BALLS.power(1 - alpha, 1 - z) * BALLS.power(beta, z)
        return (rejecting + accepting).log()


def hellinger_miss_bound(affinity: arb, n: int, alpha: Fraction) -> arb:
    """Order 1/2 solved for β: the angles arccos √β and arcsin √α differ by arccos M^n at most."""
    whole = affinity.lower().max(arb(0)) ** n
    level = BALLS.exact(alpha)
    root = whole * arb(1 - level).sqrt() - ((1 - whole * whole) * level).sqrt()
    return root * root if root > 0 else arb(0)
