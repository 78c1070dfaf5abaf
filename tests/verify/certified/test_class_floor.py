from fractions import Fraction

import pytest

from bounds.certificates.floor.sizes import least_observations
from bounds.inputs import Mixture, Rates
from bounds.inputs.mixture_class import MixtureClass
from verify.certified.class_floor import hardest_member, power_floor, separation_floor

RATES = Rates.read(0.05)


def size_floor(mixtures, rates):
    member = hardest_member(mixtures, rates)
    return member, least_observations(member, rates)


# The references are the Neyman-Pearson test's own, by Fourier inversion on a grid of members.
@pytest.mark.parametrize(
    ("rho", "M", "best"), [(0.1, 1, 1340), (0.5, 3, 68), (0.02, 2, 31432), (0.3, 6, 186)]
)
def test_the_floor_is_within_one_percent_of_the_best_tests_size(rho, M, best):
    mixtures = MixtureClass.read(rho, M)
    member, floor = size_floor(mixtures, RATES)
    assert member in mixtures
    assert 0.99 * best < floor <= best


@pytest.mark.parametrize(
    ("n", "M", "best"), [(1000, 1, 0.11645), (100, 3, 0.40162), (10**6, 1, 0.0035204)]
)
def test_the_separation_is_within_one_percent_and_its_member_shows_it(n, M, best):
    rho, member, _ = separation_floor(n, MixtureClass.read(None, M), RATES)
    assert 0.99 * best < rho <= best
    assert member in MixtureClass.read(rho, M)
    assert n < least_observations(member, RATES)


def test_a_tiny_sample_rules_out_every_rho():
    rho, member, _ = separation_floor(10, MixtureClass.read(0.001, "1/3"), RATES)
    assert (rho, member) == (Fraction(1, 36), Mixture.read(0.5, "1/3"))


def test_the_ceiling_crosses_the_target_at_the_floor_in_any_units():
    mixtures = MixtureClass.read(30, 60, "laplace", 10)
    floor = size_floor(mixtures, RATES)[1]
    assert floor == pytest.approx(size_floor(MixtureClass.read(0.3, 6, "laplace"), RATES)[1], 1e-4)
    below, above = (power_floor(int(k * floor), mixtures, RATES.alpha)[1] for k in (0.99, 1.02))
    assert below < 0.8 < above
