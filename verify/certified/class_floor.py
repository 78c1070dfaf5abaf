"""What no test can do against a class: the floor of the member whose floor is highest.

A test of the class is a test of each member, so any one member's floor is the class's. Floats
choose the member, and that choice needs no proof. The member lies in every class of smaller ρ.
"""

import math
from dataclasses import replace
from decimal import ROUND_FLOOR
from fractions import Fraction
from functools import cache, partial

from bounds.certificates.floor.ceiling import find_ceilings, power_ceiling
from bounds.certificates.floor.sizes import (
    MAX_N_IMPOSSIBLE,
    FloorCertificate,
    estimate_observations,
    find_floor,
)
from bounds.inputs import Mixture, Rates, read_n
from bounds.inputs.mixture_class import MixtureClass
from bounds.numerals import write
from bounds.search import crossing, first_true
from verify.worst_case import edge_minima, path

_TOLERANCE = 1e-4
_STEP = 1e-5
"""ρ is sought among M²/4 times the powers of exp(-this)."""
_RETREATS = ("0", "0.0002", "0.001", "0.005", "0.02", "0.1", "0.5")
"""The shares by which ρ is lowered in turn, until the balls confirm what the floats found."""


def _log_floor(member: Mixture, rates: Rates) -> float:
    return math.log(max(estimate_observations(member, rates), 1e-200))


def _hardest_place(mixtures: MixtureClass, rates: Rates) -> float:
    minima, _ = edge_minima(mixtures, lambda member: -_log_floor(member, rates), _TOLERANCE)
    return minima[0][1]


def hardest_member(mixtures: MixtureClass, rates: Rates) -> Mixture:
    """The member whose floor on n is estimated to be the highest."""
    return mixtures.member(_hardest_place(mixtures, rates))


def power_floor(
    n: int, mixtures: MixtureClass, alpha: Fraction
) -> tuple[Mixture, float, FloorCertificate | None]:
    """A member, the most power that any test of level α can have against it, and the hints."""
    estimate = partial(power_ceiling, n=n, alpha=alpha, certify=False)
    minima, _ = edge_minima(mixtures, estimate, _TOLERANCE)
    member = mixtures.member(minima[0][1])
    return member, *find_ceilings(member, [n], alpha)[0]


def separation_floor(
    n: int, mixtures: MixtureClass, rates: Rates
) -> tuple[Fraction, Mixture, FloorCertificate] | None:
    """A ρ up to which no test has the power on n observations, with a member that shows it.

    The ρ of `mixtures` is a first guess. None if no ρ is ruled out.
    """
    read_n(n, MAX_N_IMPOSSIBLE // 100, "this bound")
    rho, place = min(mixtures.rho, mixtures.largest_rho), None
    for _ in range(4):
        previous, place = place, _hardest_place(replace(mixtures, rho=rho), rates)
        if place == previous:
            break
        rho = _ruled_out(n, replace(mixtures, rho=rho), rates, place)
    assert place is not None
    for retreat in map(Fraction, _RETREATS):
        lower = rho * (1 - retreat)
        if lower < mixtures.largest_rho:
            lower = Fraction(write(lower, 4, ROUND_FLOOR))
        member = path(mixtures, place)(lower)
        floor = find_floor(member, rates)
        if n < floor.observations:
            return lower, member, floor.certificate
    return None


def _ruled_out(n: int, mixtures: MixtureClass, rates: Rates, place: float) -> Fraction:
    """The largest ρ at which the estimated floor of the member at `place` exceeds n."""

    def rho(steps: int) -> Fraction:
        return mixtures.largest_rho * Fraction(math.exp(-steps * _STEP))

    score = cache(lambda steps: _log_floor(path(mixtures, place)(rho(steps)), rates) - math.log(n))
    unit = round(1 / _STEP)
    whole = first_true(lambda i: score(i * unit) > 0, 0, 200, round(2 * mixtures.length))
    return rho(crossing(score, (whole - 1) * unit, whole * unit) if whole else 0)
