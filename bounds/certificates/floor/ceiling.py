"""The most power that any test can have on n observations."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb

from bounds.arithmetic.balls import precision
from bounds.certificates.floor.closed_forms import HALF, counting_miss_bound, hellinger_miss_bound
from bounds.certificates.floor.integrals import GUARD_BITS, integrate, require_accuracy
from bounds.certificates.floor.minorant import Minorant, rough_logs
from bounds.certificates.floor.nearest import LEAST_DISTANCE, fit_null
from bounds.certificates.floor.sizes import FloorCertificate
from bounds.inputs import Mixture

_LEAST_MISS = Fraction(1, 20)
"""The minorant is chosen as for this β, so that its aliases cost about 0.0001 of power at most."""


def power_ceiling(mixture: Mixture, n: int, alpha: Fraction, **options: Any) -> float:
    """No test of level α has more power on n observations. It is rounded up.

    The `options` are those of `find_ceilings`.

    >>> round(power_ceiling(Mixture.read(0.25, 2), 20, Fraction(1, 20)), 2)
    0.64
    """
    return find_ceilings(mixture, [n], alpha, **options)[0][0]


def find_ceilings(
    mixture: Mixture,
    sizes: Sequence[int],
    alpha: Fraction,
    *,
    known_mean: bool = False,
    known_scale: bool = True,
    bandwidth: float = 32,
    certify: bool = True,
) -> list[tuple[float, FloorCertificate | None]]:
    """`power_ceiling` at each of `sizes`, with its hints where the minorant is what gives it.

    The integrals are shared, so a further n costs little. A minorant of greater `bandwidth` is
    sharper, and slower. Without `certify` the integrals are in floats, which is enough to search
    and draw with, and proves nothing.
    """
    # With a known mean, the second component alone is not a null.
    if mixture.is_null and not (known_mean and mixture.eps == 1 and mixture.tau):
        level = float(alpha) if float(alpha) >= alpha else math.nextafter(float(alpha), 2)
        return [(level, None)] * len(sizes)
    pair = fit_null(mixture, known_mean=known_mean, known_scale=known_scale)
    require_accuracy(pair)
    minorant = Minorant.suited_to(alpha, _LEAST_MISS, bandwidth)
    # Past 100 / distance the ceiling is 1 for every purpose.
    largest = min(max(sizes, default=1), 100 / max(pair.grid.distance, LEAST_DISTANCE))
    rarity = (math.log2(alpha.denominator) - math.log2(alpha.numerator)) / 2
    bits = math.ceil(22 + min(rarity, 40) + math.log2(largest))
    ceilings = []
    with precision(bits + GUARD_BITS):
        affinity, *on_line = integrate(pair, [HALF], minorant, bits if certify else None)
        logs = rough_logs(on_line)
        for n in map(int, sizes):
            by_counting = counting_miss_bound(pair.eps, n, alpha, known_mean=True)
            misses, hints = [by_counting, hellinger_miss_bound(affinity.real, n, alpha)], None
            if minorant and n <= largest:
                s = minorant.estimate_miss(logs, n, float(alpha))[1]
                misses.append(minorant.enclose_miss(on_line, n, alpha, s))
                hints = FloorCertificate.of_minorant(minorant, s).with_null(pair, mixture, n)
            miss = max((bound.lower() for bound in misses if bound > 0), default=arb(0))
            ceiling = min(math.nextafter(float((1 - miss).upper()), 2), 1.0)
            ceilings.append((ceiling, hints if misses[-1] > max(0.9999 * miss, 1e-3) else None))
    return ceilings
