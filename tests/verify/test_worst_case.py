import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from scipy import special

from bounds.errors import OutOfReach
from bounds.inputs import Mixture, Rates
from bounds.inputs.mixture_class import MixtureClass
from bounds.search import Onset
from verify.planning.decimals import find_bracket
from verify.planning.scores import ExactScore
from verify.procedures.variance import Variance
from verify.worst_case import exchange_separation, exchange_size, worst_member

SPACING = ExactScore(Rates.read(0.05))


def variance(n, mixture, alpha="0.05"):
    procedure = Variance(n, mixture.density)
    found = procedure.exact(Fraction(alpha)).power(procedure.law(mixture))
    return found.value, found.error


def scan(mixtures, along):
    """The edge, laid out by ε, and each of its points moved into the class."""
    rho, M = float(mixtures.rho), float(mixtures.M)
    for eps in np.geomspace((1 - (1 - 4 * rho / M**2) ** 0.5) / 2, 0.5, along):
        least = (rho / eps / (1 - eps)) ** 0.5
        for tau in (least, least**0.9 * M**0.1):
            yield Mixture(Fraction(eps), Fraction(tau), mixtures.density)


# From a separate program, on a grid of members: so the true least may be a little lower.
@pytest.mark.parametrize(
    ("n", "rho", "M", "by_spacings", "by_variance"),
    [
        (2153, 0.1, 1, 0.79994, 0.92941),
        (101, 0.5, 3, 0.80157, 0.82439),
        (260, 0.3, 6, 0.79854, 0.72398),
    ],
)
def test_reference_powers(n, rho, M, by_spacings, by_variance):
    mixtures = MixtureClass.read(rho, M)
    worst = worst_member(n, mixtures, SPACING.power, SPACING.estimate)
    assert by_spacings - 2e-4 < worst.power < by_spacings + 1e-5
    assert 0 < worst.place < 1
    assert worst.member in mixtures
    assert worst.error < 1e-5
    assert worst_member(n, mixtures, variance).power == pytest.approx(by_variance, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_no_member_of_a_scan_is_worse(seed):
    rng = np.random.default_rng(seed)
    n, alpha = round(10 ** rng.uniform(1.3, 3)), f"{10 ** rng.uniform(-9, -1):.1g}"
    rho = (1 - special.ndtri(float(alpha))) * rng.uniform(1, 4) / n**0.5
    density = "gaussian" if seed else "logistic"
    mixtures = MixtureClass.read(rho, 2 * rho**0.5 * 10 ** rng.uniform(0.1, 1), density)
    power = partial(variance, alpha=alpha) if seed else SPACING.power
    rough = (lambda *it: power(*it)[0]) if seed else SPACING.estimate
    worst = worst_member(n, mixtures, power, rough)
    lowest = min(scan(mixtures, 60 if seed else 15), key=partial(rough, n))
    assert worst.power - worst.error <= sum(power(n, lowest))


def test_a_dip_just_short_of_an_end_is_found_where_the_first_samples_lie_on_a_line():
    score = ExactScore(Rates.read(0.011))
    worst = worst_member(46, MixtureClass.read(1.9, 6.67, "laplace"), score.power, score.estimate)
    assert 0.3622 < worst.power < 0.362303  # the least of a scan; at τ = M it is 0.3634


@pytest.mark.parametrize("start", [None, 1e-12, 0.3, 0.51, 1])
@pytest.mark.parametrize("centre", [0.5, 0.93, 1.58])
def test_a_narrow_dip_is_preferred_to_a_wide_and_shallower_one(centre, start):
    def power(n, mixture):
        x = math.log(mixture.tau)
        wide, narrow = math.exp(-((x - 2.5) ** 2) * 4), math.exp(-(((x - centre) / 0.08) ** 2))
        return 0.8 - max(0.1 * wide, 0.101 * narrow), 0.0

    worst = worst_member(10, MixtureClass.read(0.25, 20), power, start=start)
    assert math.log(worst.member.tau) == pytest.approx(centre, abs=1e-3)
    assert 0 <= worst.power - 0.699 <= worst.error + 1e-15 < 1e-5


def test_the_exact_power_decides_between_minima_that_the_rough_one_cannot_tell_apart():
    def rough(n, mixture):
        return 0.7 + 0.01 * math.cos(2 * math.pi * math.log(mixture.tau)) + 1e-5 * (mixture.tau > 3)

    def power(n, mixture):
        return rough(n, mixture) + (2e-5 if mixture.tau < 3 else -2e-5), 0.0

    worst = worst_member(10, MixtureClass.read(0.25, 7), power, rough)
    assert math.log(worst.member.tau) == pytest.approx(1.5, abs=0.01)


def test_a_class_of_one_and_a_density_whose_worst_member_may_be_inside():
    single = Mixture.read(0.5, 1)
    worst = worst_member(100, MixtureClass.read(0.25, 1), variance)
    assert (worst.member, worst.power) == (single, variance(100, single)[0])
    with pytest.raises(OutOfReach, match="log-concave"):
        worst_member(100, MixtureClass.read(0.1, 1, "cauchy"), SPACING.power)


def by_scan(power, target, most):
    def solve(member):
        works = [n for n in range(2, most) if power(n, member)[0] >= target]
        fails = set(range(1, most)) - set(works)
        return Onset(works[0], max(fails) + 1) if works else None

    return solve


@pytest.mark.parametrize("target", [0.5, 0.61, 0.63, 0.645, 0.66, 0.7, 3])
def test_exchange_agrees_with_a_scan_where_the_members_dip_by_different_amounts(target):
    """The first end is the worst below 64, and the other, which falls further there, just above."""
    mixtures = MixtureClass.read(0.25, 2)

    def power(n, member):
        return n / 100 + float(member.tau - 1) * (0.03 - 0.08 * (n >= 64)) - 0.01 * (n >= 64), 0.0

    def least(n, _):
        return (min(power(n, mixtures.member(end))[0] for end in (0, 1)),)

    found = exchange_size(mixtures, target, power, by_scan(power, target, 200), guess=20)
    assert (found and Onset(found.n, found.n_stable)) == by_scan(least, target, 200)(None)


def test_reference_size_of_the_variance_test():
    found = exchange_size(MixtureClass.read(0.5, 3), 0.8, variance, by_scan(variance, 0.8, 120))
    assert (found.n, found.n_stable, found.worst.member.tau) == (93, 93, 3)


def separation(n, M, power, rough=None):
    mixtures = MixtureClass.read(None, M)

    def solve(member_at, guess):
        def score(rho):
            return (rough(n, member_at(rho)) if rough else power(n, member_at(rho))[0]) - 0.8

        return find_bracket(score, guess, mixtures.largest_rho).works

    found = exchange_separation(n, mixtures, 0.8, power, solve, rough)
    return found and float(found[0])


@pytest.mark.parametrize(
    ("n", "M", "by_spacings", "by_variance"), [(1000, 1, 0.145, 0.11729), (100, 3, 0.50168, 0.4773)]
)
def test_reference_separations(n, M, by_spacings, by_variance):
    assert separation(n, M, SPACING.power, SPACING.estimate) == pytest.approx(by_spacings, rel=1e-3)
    assert separation(n, M, variance) == pytest.approx(by_variance, rel=1e-3)


def test_no_separation_is_enough_or_only_the_largest():
    assert separation(10, 1, variance) is None

    def power(n, member):
        return float(member.eps > 0.499), 0.0

    assert separation(10, "1/3", power) == 1 / 36
