"""The sample size below which no test has the power: estimated in floats, then certified."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np
from flint import acb, arb
from scipy import special

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, precision, to_fraction
from bounds.certificates.floor.closed_forms import HALF, counting_floor, log_decision_affinity
from bounds.certificates.floor.integrals import GUARD_BITS, integrate, require_accuracy
from bounds.certificates.floor.minorant import Minorant, rough_logs
from bounds.certificates.floor.nearest import LEAST_DISTANCE, fit_null
from bounds.certificates.floor.pair import Pair
from bounds.densities import CAUCHY, GAUSSIAN, LAPLACE, LOGISTIC, Density
from bounds.densities.analytic import GeneralisedNormal, Student
from bounds.inputs import Mixture, Rates
from bounds.numerals import write
from bounds.search import crossing

MAX_N_IMPOSSIBLE = 10**30
"""The bound is cut off here, where the quadrature's precision begins to cost seconds."""

_ORDERS = tuple(Fraction(k, 16) for k in (8, 1, 2, 4, 12, 14, 15))
"""Those that are tried for Rényi's bound, from Hellinger's on."""
_RETREATS = (0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1)
"""The shares by which n is lowered in turn, until the balls confirm what the floats found."""


@dataclass(frozen=True)
class FloorCertificate:
    """What lets a checker prove a floor with no search. docs/floor.md has the three bounds.

    The `bound` is "counting", "renyi" or "fourier". The last two compare the mixture with the null
    at `location`, in the data's units from the first component, and of `scale` times σ. Rényi's
    has its `order` z. Fourier's has its `threshold` s, `period` T and number of `terms`.
    """

    bound: str
    location: str = "0"
    scale: str = "1"
    order: str | None = None
    threshold: str | None = None
    period: int | None = None
    terms: int | None = None

    @classmethod
    def of_minorant(cls, minorant: Minorant, threshold: float) -> "FloorCertificate":
        return cls("fourier", threshold=f"{threshold:.12g}", **vars(minorant))

    def with_null(self, pair: Pair, mixture: Mixture, n: int) -> "FloorCertificate":
        """To more digits than n observations could resolve."""
        digits, location = 12 + len(str(n)) // 2, pair.location_for(mixture.eps) * mixture.sigma
        return replace(self, location=write(location, digits), scale=write(pair.scale, digits))


@dataclass(frozen=True)
class Floor:
    """No test has the power on fewer than `observations`, even against the null at `location`.

    That is measured from the first component, in units of σ.
    """

    observations: Fraction
    location: Fraction
    certificate: FloorCertificate


_Proved = tuple[Fraction, FloorCertificate]
"""A number of observations that is too few, and why."""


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
    pair = fit_null(mixture, known_mean=known_mean, known_scale=known_scale)
    floors = [float(_by_counting(pair, rates))]
    if floors[0] < float(MAX_N_IMPOSSIBLE):
        floors += _estimate(pair, rates)[1:]
    return min(max(floors), float(MAX_N_IMPOSSIBLE))


def find_floor(
    mixture: Mixture, rates: Rates, *, known_mean: bool = False, known_scale: bool = True
) -> Floor:
    """`least_observations`, with the null that it rests on."""
    pair = fit_null(mixture, known_mean=known_mean, known_scale=known_scale)
    floors = [(_by_counting(pair, rates), FloorCertificate("counting"))]
    if floors[0][0] < MAX_N_IMPOSSIBLE:
        floors += _by_integrals(pair, rates)
    observations, certificate = max(floors, key=lambda floor: floor[0])
    if certificate.bound == "counting":
        pair = replace(pair, location=Fraction(0), scale=Fraction(1))
    certificate = certificate.with_null(pair, mixture, math.ceil(observations))
    return Floor(observations, pair.location_for(mixture.eps), certificate)


def covers_smaller_shifts(density: Density, *, known_scale: bool = True) -> bool:
    """Whether the best test's power is proved to rise with τ, so that a floor covers smaller ones.

    It is where noise added to the data can lower τ, and turn every null into a null: for a
    self-decomposable density, and with an unknown scale for a stable one.

    >>> covers_smaller_shifts(LAPLACE), covers_smaller_shifts(LAPLACE, known_scale=False)
    (True, False)
    """
    shape = density.shape if isinstance(density, GeneralisedNormal) else None
    if density in (GAUSSIAN, CAUCHY) or shape == 2:
        return True
    decomposable = density in (LAPLACE, LOGISTIC) or isinstance(density, Student) or shape == 1
    return known_scale and decomposable


def covers_smaller_weights(*, known_mean: bool = False, known_scale: bool = True) -> bool:
    """The same for ε. It is where there is one null, whose draws can replace some of the data."""
    return known_mean and known_scale


def _by_counting(pair: Pair, rates: Rates) -> Fraction:
    with precision(128):
        return _lower_end(counting_floor(pair.eps, rates))


def _estimate(pair: Pair, rates: Rates) -> tuple[Fraction, float, float]:
    """In floats: Rényi's best order, its floor, and the minorant's floor if higher, or else 0."""
    require_accuracy(pair)
    excess = pair.grid.excess(np.array(_ORDERS, dtype=float))
    logs = np.log1p(np.clip(excess, 1e-16 - 1, -LEAST_DISTANCE / 4))
    by_order = np.array([float(log_decision_affinity(rates, z)) for z in _ORDERS]) / logs
    # Every order but 1/2 widens the range to integrate over, so it has to earn that.
    best = by_order.argmax() if by_order.max() > 1.001 * by_order[0] else 0
    minorant, by_minorant = _choose_minorant(rates), 0.0
    if minorant and by_order[best] < MAX_N_IMPOSSIBLE:
        on_line = special.log1p(pair.grid.excess(minorant.points))
        by_minorant = _crossing(minorant, on_line, rates, by_order[best])
    return _ORDERS[best], float(by_order[best]), by_minorant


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


def _by_integrals(pair: Pair, rates: Rates) -> list[_Proved]:
    """Each floor that the integrals prove: Rényi's at one or two orders, and the minorant's."""
    best_order, by_renyi, by_minorant = _estimate(pair, rates)
    minorant = _choose_minorant(rates) if by_minorant else None
    if by_minorant > 1.01 * by_renyi:
        # A rare event under either law matters in proportion to the error rates.
        rarity = -math.log2(rates.alpha * rates.beta) / 2
        orders, sharpness = [HALF], 22 + min(rarity, 40)
    else:
        orders, sharpness = list({HALF, best_order}), 40
    # A floor beyond the cut-off needs only as much accuracy as one at the cut-off.
    enough = -float(log_decision_affinity(rates, HALF)) / MAX_N_IMPOSSIBLE
    bits = math.ceil(sharpness - math.log2(max(pair.grid.distance, enough, LEAST_DISTANCE)))
    with precision(bits + GUARD_BITS):
        floors, values = [], integrate(pair, orders, minorant, bits)
        for order, value in zip(orders, values, strict=False):
            floor = _lower_end(log_decision_affinity(rates, order) / value.real.lower().log())
            floors.append((floor, FloorCertificate("renyi", order=write(order))))
        if minorant:
            floors += _confirm(minorant, values[len(orders) :], rates, by_renyi)
    return floors


def _confirm(minorant: Minorant, on_line: list[acb], rates: Rates, start: float) -> list[_Proved]:
    """The minorant's floor, if the balls confirm it. One n that falls short rules out all below."""
    logs = rough_logs(on_line)
    found = min(Fraction(_crossing(minorant, logs, rates, start)), Fraction(MAX_N_IMPOSSIBLE))
    for retreat in _RETREATS:
        floor = found * (1 - Fraction(retreat))
        n = math.ceil(floor) - 1
        if n < 1:
            break
        threshold = minorant.estimate_miss(logs, n, float(rates.alpha))[1]
        if minorant.enclose_miss(on_line, n, rates.alpha, threshold) > BALLS.exact(rates.beta):
            return [(floor, FloorCertificate.of_minorant(minorant, threshold))]
    return []


def _lower_end(floor: arb) -> Fraction:
    if floor > MAX_N_IMPOSSIBLE:
        return Fraction(MAX_N_IMPOSSIBLE)
    return to_fraction(floor.lower()) if floor > 0 else Fraction(0)
