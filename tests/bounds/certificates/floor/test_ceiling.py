"""The ceiling on power, against tests whose power is known exactly."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from bounds.certificates.floor.ceiling import find_ceilings, power_ceiling
from bounds.certificates.floor.sizes import covers_smaller_shifts
from bounds.inputs import Mixture

ALPHA = Fraction(1, 20)


def test_it_lies_just_above_the_power_of_the_z_test():
    sizes = np.array([1, 30, 300, 1000, 3000, 10**6])
    mixture = Mixture.read(1, 0.05, allow_null=True)
    found = [power for power, _ in find_ceilings(mixture, sizes, ALPHA, known_mean=True)]
    excess = found - stats.norm.sf(stats.norm.isf(0.05) - 0.05 * np.sqrt(sizes))
    assert (excess >= 0).all()
    assert (excess < [0.01, 0.003, 0.001, 0.001, 0.001, 1e-15]).all()


@pytest.mark.parametrize(("density", "law"), [("laplace", stats.laplace), ("t:4", stats.t(4))])
def test_at_one_observation_it_lies_just_above_the_sorted_likelihood_ratio(density, law):
    edges = np.r_[-np.inf, np.linspace(-20, 20, 10_001), np.inf]
    null, moved = np.diff(law.cdf(edges)), np.diff(law.cdf(edges - 3))
    order = np.argsort(-moved / null)
    best = np.interp(0.05, null[order].cumsum(), (0.7 * null + 0.3 * moved)[order].cumsum())
    found = power_ceiling(Mixture.read(0.3, 3, density), 1, ALPHA, known_mean=True)
    assert best < found < best + 0.01
    rough = power_ceiling(Mixture.read(0.3, 3, density), 1, ALPHA, known_mean=True, certify=False)
    assert rough == pytest.approx(found, abs=1e-3)


def test_a_wide_shift_is_missed_when_no_observation_has_it():
    found = power_ceiling(Mixture.read(0.005, 100), 100, ALPHA)
    assert found == pytest.approx(1 - 0.95 * 0.995**100, rel=1e-12)


def test_a_null_or_a_level_beyond_floats_still_gets_a_true_ceiling():
    assert (
        0
        <= Fraction(power_ceiling(Mixture.read(0.3, 0, allow_null=True), 9, ALPHA)) - ALPHA
        < 1e-17
    )
    assert 0 < power_ceiling(Mixture.read(0.25, 2), 2, Fraction(1, 10**900)) < 0.1


def test_no_order_in_the_shift_is_claimed_for_a_density_that_is_not_self_decomposable():
    claimed = {
        name: covers_smaller_shifts(Mixture.read(0.5, 1, name).density)
        for name in ("gaussian", "t:3", "gennorm:1", "gennorm:4", stats.uniform())
    }
    assert list(claimed.values()) == [True, True, True, False, False]
