"""The most power that any test can have on n observations."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb

from bounds.arithmetic.balls import precision
from bounds.certificates.floor.closed_forms import HALF, counting_miss_bound, hellinger_miss_bound
from bounds.certificates.floor.hints import FloorCertificate
from bounds.certificates.floor.integrals import GUARD_BITS, enclose, estimate, require_accuracy
from bounds.certificates.floor.minorant import Minorant
from bounds.certificates.floor.nearest import LEAST_DISTANCE, Fit, fit_null
from bounds.inputs import Mixture

_BANDWIDTH = 32
_LEAST_MISS = Fraction(1, 20)
"""The minorant is chosen as for this β, so that its aliases cost about 0.0001 of power at most."""


def power_ceiling(mixture: Mixture, n: int, alpha: Fraction, **options: Any) -> float:
    """No test of level α has more power on n observations. It is rounded up.

    The `options` are those of `power_ceilings`.

    >>> round(power_ceiling(Mixture.read(0.25, 2), 20, Fraction(1, 20)), 2)
    0.64
    """
    return power_ceilings(mixture, [n], alpha, **options)[0]


def power_ceilings(
    mixture: Mixture,
    sizes: Sequence[int],
    alpha: Fraction,
    *,
    known_mean: bool = False,
    known_scale: bool = True,
    bandwidth: float = _BANDWIDTH,
    certify: bool = True,
) -> list[float]:
    """`power_ceiling` at each of `sizes`. The integrals are shared, so a further n costs little.

    A minorant of greater `bandwidth` is sharper, and slower. Without `certify` the integrals are
    in floats, which is enough to draw with and proves nothing.
    """
    if _is_null(mixture, known_mean):
        return [_round_up(alpha)] * len(sizes)
    fit = fit_null(mixture, known_mean=known_mean, known_scale=known_scale)
    return _ceilings(fit, [int(n) for n in sizes], alpha, bandwidth, certify=certify)


def estimate_power_ceiling(mixture: Mixture, n: int, alpha: Fraction, **options: Any) -> float:
    """`power_ceiling` from integrals in floats. It proves nothing."""
    return power_ceiling(mixture, n, alpha, certify=False, **options)


def ceiling_certificate(mixture: Mixture, n: int, alpha: Fraction) -> FloorCertificate | None:
    """The hints behind `power_ceiling` at an unknown mean, if the minorant is what gives it."""
    fit = fit_null(mixture, known_mean=False, known_scale=True)
    minorant = Minorant.suited_to(alpha, _LEAST_MISS, _BANDWIDTH)
    if minorant is None:
        return None
    logs = estimate(fit, (), minorant).logs_on_line()
    miss, threshold = minorant.estimate_miss(logs, n, float(alpha))
    if miss < max(0.9999 * (1 - _ceilings(fit, [n], alpha, _BANDWIDTH, certify=False)[0]), 1e-3):
        return None
    return FloorCertificate.of_minorant(minorant, threshold).with_null(fit.pair, mixture, n)


def _is_null(mixture: Mixture, known_mean: bool) -> bool:
    """Whether the mixture is a null. With a known mean, the second component alone is not."""
    return 0 in (mixture.tau, mixture.eps) if known_mean else mixture.is_null


def _ceilings(
    fit: Fit, sizes: list[int], alpha: Fraction, bandwidth: float, *, certify: bool
) -> list[float]:
    require_accuracy(fit)
    minorant = Minorant.suited_to(alpha, _LEAST_MISS, bandwidth)
    # Past 100 / distance the ceiling is 1 for every purpose.
    largest = min(max(sizes, default=1), 100 / max(fit.distance, LEAST_DISTANCE))
    rarity = (math.log2(alpha.denominator) - math.log2(alpha.numerator)) / 2
    bits = math.ceil(22 + min(rarity, 40) + math.log2(largest))
    ceilings = []
    with precision(bits + GUARD_BITS):
        orders = (HALF,)
        integrals = (
            enclose(fit, orders, minorant, bits) if certify else estimate(fit, orders, minorant)
        )
        logs = integrals.logs_on_line()
        for n in sizes:
            misses = [
                counting_miss_bound(fit.pair.eps, n, alpha, known_mean=True),
                hellinger_miss_bound(integrals.at_orders[HALF], n, alpha),
            ]
            if minorant and n <= largest:
                threshold = minorant.estimate_miss(logs, n, float(alpha))[1]
                misses.append(minorant.enclose_miss(integrals.on_line, n, alpha, threshold))
            miss = max((bound.lower() for bound in misses if bound > 0), default=arb(0))
            ceilings.append(min(math.nextafter(float((1 - miss).upper()), 2), 1.0))
    return ceilings


def _round_up(value: Fraction) -> float:
    return float(value) if float(value) >= value else math.nextafter(float(value), 2)
