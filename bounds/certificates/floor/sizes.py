"""The sample size below which no test has the power: estimated in floats, then certified."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb
from scipy import special

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, precision, to_fraction
from bounds.certificates.floor.closed_forms import (
    HALF,
    ORDERS,
    counting_floor,
    log_decision_affinity,
)
from bounds.certificates.floor.hints import FloorCertificate
from bounds.certificates.floor.integrals import GUARD_BITS, Integrals, enclose, require_accuracy
from bounds.certificates.floor.minorant import Minorant
from bounds.certificates.floor.nearest import LEAST_DISTANCE, Fit, fit_null
from bounds.inputs import Mixture, Rates
from bounds.numerals import write
from bounds.search import crossing

MAX_N_IMPOSSIBLE = 10**30
"""The bound is cut off here, where the quadrature's precision begins to cost seconds."""

_RETREATS = (0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1)
"""The shares by which n is lowered in turn, until the balls confirm what the floats found."""


_Proved = tuple[Fraction, FloorCertificate]
"""A number of observations that is too few, and why."""


@dataclass(frozen=True)
class Floor:
    """No test has the power on fewer than `observations`, even against this one null.

    The null's `location`, measured from the first component, and its `scale` are in units of σ.
    """

    observations: Fraction
    location: Fraction
    scale: Fraction
    certificate: FloorCertificate


def least_observations(
    mixture: Mixture, rates: Rates, *, known_mean: bool = False, known_scale: bool = True
) -> Fraction:
    """A number x such that no test of level α has the power on fewer than x observations.

    >>> math.ceil(least_observations(Mixture.read(0.25, 2), Rates.read(0.05)))
    33
    """
    return find_floor(mixture, rates, known_mean=known_mean, known_scale=known_scale).observations


def estimate_observations(
    mixture: Mixture, rates: Rates, *, known_mean: bool = False, known_scale: bool = True
) -> float:
    """`least_observations` in floats, to search with. It proves nothing, and may be a little high.

    >>> round(estimate_observations(Mixture.read(0.25, 2), Rates.read(0.05)))
    33
    """
    fit = fit_null(mixture, known_mean=known_mean, known_scale=known_scale)
    guess = _Guess.of(fit, rates)
    return min(max(guess.by_counting, guess.by_renyi, guess.by_minorant), float(MAX_N_IMPOSSIBLE))


def find_floor(
    mixture: Mixture, rates: Rates, *, known_mean: bool = False, known_scale: bool = True
) -> Floor:
    """`least_observations`, with the null that it rests on."""
    fit = fit_null(mixture, known_mean=known_mean, known_scale=known_scale)
    pair = fit.pair
    with precision(128):
        by_counting = _lower_end(counting_floor(pair.eps, rates))
    floors = [(by_counting, FloorCertificate("counting"))]
    if by_counting < MAX_N_IMPOSSIBLE:
        floors += _certify(fit, rates)
    observations, certificate = max(floors, key=lambda floor: floor[0])
    if observations == by_counting:
        pair = replace(pair, location=Fraction(0), scale=Fraction(1))
    certificate = certificate.with_null(pair, mixture, math.ceil(observations))
    return Floor(observations, pair.location_for(mixture), pair.scale, certificate)


@dataclass(frozen=True)
class _Guess:
    """Each of the three floors in floats, with the best Rényi `order` and the `minorant` used."""

    by_counting: float
    by_renyi: float
    by_minorant: float
    order: Fraction
    minorant: Minorant | None

    @classmethod
    def of(cls, fit: Fit, rates: Rates) -> "_Guess":
        with precision(64):
            by_counting = float(counting_floor(fit.pair.eps, rates))
        if by_counting < MAX_N_IMPOSSIBLE:
            require_accuracy(fit)
        excess = fit.grid.excess(np.array(ORDERS, dtype=float))
        logs = np.log1p(np.clip(excess, 1e-16 - 1, -LEAST_DISTANCE / 4))
        by_order = np.array([float(log_decision_affinity(rates, z)) for z in ORDERS]) / logs
        # Every order but 1/2 widens the range to integrate over, so it has to earn that.
        best = by_order.argmax() if by_order.max() > 1.001 * by_order[0] else 0
        minorant, by_minorant = _choose_minorant(rates), 0.0
        if minorant and by_order[best] < MAX_N_IMPOSSIBLE:
            on_line = special.log1p(fit.grid.excess(minorant.points))
            by_minorant = _crossing(minorant, on_line, rates, by_order[best])
        return cls(
            by_counting=by_counting,
            by_renyi=float(by_order[best]),
            by_minorant=by_minorant,
            order=ORDERS[best],
            minorant=minorant if by_minorant else None,
        )


def _choose_minorant(rates: Rates) -> Minorant | None:
    """One whose bandwidth resolves log L, which at the floor spreads over about z_α + z_β."""
    spread = -float(special.ndtri(float(rates.alpha)) + special.ndtri(float(rates.beta)))
    bandwidth = np.clip(40 / spread, 12, 64) if spread > 0 else 64
    return Minorant.suited_to(rates.alpha, rates.beta, bandwidth)


def _crossing(minorant: Minorant, logs: Number, rates: Rates, start: float) -> float:
    """The n beyond `start` at which the bound on the miss rate falls to β, or else 0.

    The bound holds at whole n only, and is interpolated between them.
    """
    alpha, beta = float(rates.alpha), float(rates.beta)

    @cache
    def surplus(n: int) -> float:
        return minorant.estimate_miss(logs, n, alpha)[0] / beta - 1

    low = max(int(start), 1)
    if not surplus(low) > 0:
        return 0.0
    while surplus(2 * low) > 0:
        low *= 2
        if low > 4 * MAX_N_IMPOSSIBLE:
            return low
    # Zero within a hair of β, which spares a vast n its last digits.
    enough = crossing(lambda n: -surplus(n) * (abs(surplus(n)) > 1e-10), low, 2 * low)
    before, at = surplus(enough - 1), surplus(enough)
    return enough - at / (at - before) if before > 0 >= at else enough


def _certify(fit: Fit, rates: Rates) -> list[_Proved]:
    """Each floor that the integrals prove: Rényi's at one or two orders, and the minorant's."""
    guess = _Guess.of(fit, rates)
    orders: tuple[Fraction, ...]
    if guess.by_minorant > 1.01 * guess.by_renyi:
        # A rare event under either law matters in proportion to the error rates.
        rarity = -math.log2(rates.alpha * rates.beta) / 2
        orders, sharpness = (HALF,), 22 + min(rarity, 40)
    else:
        orders, sharpness = tuple({HALF, guess.order}), 40
    # A floor beyond the cut-off needs only as much accuracy as one at the cut-off.
    enough = -float(log_decision_affinity(rates, HALF)) / MAX_N_IMPOSSIBLE
    bits = math.ceil(sharpness - math.log2(max(fit.distance, enough, LEAST_DISTANCE)))
    with precision(bits + GUARD_BITS):
        integrals = enclose(fit, orders, guess.minorant, bits)
        floors = []
        for order, value in integrals.at_orders.items():
            floor = _lower_end(log_decision_affinity(rates, order) / value.lower().log())
            floors.append((floor, FloorCertificate("renyi", order=write(order))))
        if guess.minorant:
            floors += _confirm(guess.minorant, integrals, rates, guess.by_renyi)
    return floors


def _confirm(minorant: Minorant, integrals: Integrals, rates: Rates, start: float) -> list[_Proved]:
    """The minorant's floor, if the balls confirm it. One n that falls short rules out all below."""
    logs = integrals.logs_on_line()
    found = min(Fraction(_crossing(minorant, logs, rates, start)), Fraction(MAX_N_IMPOSSIBLE))
    for retreat in _RETREATS:
        floor = found * (1 - Fraction(retreat))
        n = math.ceil(floor) - 1
        if n < 1:
            break
        threshold = minorant.estimate_miss(logs, n, float(rates.alpha))[1]
        miss = minorant.enclose_miss(integrals.on_line, n, rates.alpha, threshold)
        if miss > BALLS.exact(rates.beta):
            return [(floor, FloorCertificate.of_minorant(minorant, threshold))]
    return []


def _lower_end(floor: arb) -> Fraction:
    if floor > MAX_N_IMPOSSIBLE:
        return Fraction(MAX_N_IMPOSSIBLE)
    return to_fraction(floor.lower()) if floor > 0 else Fraction(0)
