import numpy as np
import pytest
from scipy import stats

import verify
from bounds.densities import GAUSSIAN, LAPLACE, read_density
from verify.cross_checks.guarantees.simulator import Simulator, bin_masses
from verify.law import Law


def simulator(replicates=20_000):
    return Simulator(np.random.default_rng(0), replicates, 1e-4)


@pytest.mark.parametrize("n", [20, 10**4, 10**12])
def test_against_a_pure_shift_it_has_the_power_of_the_z_test(n):
    rate = simulator().likelihood_ratio(n, Law(GAUSSIAN, 1.0, 2.5 / n**0.5), 0.5 / n**0.5, 0.05)
    assert rate.admits(stats.norm.sf(stats.norm.isf(0.05) - 2))
    assert rate.high - rate.low < 0.12


def test_at_an_atom_it_tosses_a_coin():
    # One Laplace value: the ratio is constant above the shift, where the null has mass 0.18.
    rate = simulator().likelihood_ratio(1, Law(LAPLACE, 1.0, 1.0), 0.0, 0.05)
    assert rate.simulated == pytest.approx(0.05 * np.e, abs=0.03)


@pytest.mark.parametrize("name", ["gaussian", "laplace", "t:5", "cauchy"])
@pytest.mark.parametrize(("eps", "tau"), [(0.3, 0.02), (0.3, 0.4), (0.001, 4.0)])
def test_bins_keep_the_hellinger_distance_of_a_fine_grid(name, eps, tau):
    law, null = Law(read_density(name), eps, tau), Law(read_density(name))
    masses = bin_masses(10**5, law, eps * tau)
    x = np.sinh(np.linspace(-12, 12, 200_001))
    whole = np.trapezoid((law.pdf(x) ** 0.5 - null.pdf(x - eps * tau) ** 0.5) ** 2, x)
    assert masses.sum(axis=1) == pytest.approx(1, abs=1e-12)
    assert 0.99 * whole < (np.diff(masses**0.5, axis=0) ** 2).sum() <= whole


@pytest.mark.parametrize(("n", "tau"), [(60, 1.2), (10**12, 0.004)])
def test_gaussian_variance_draws_match_the_exact_power(n, tau):
    exact = verify.power(n=n, eps=0.2, tau=tau, test="variance").power
    assert 0.2 < exact < 0.8
    assert simulator().variance(n, Law(GAUSSIAN, 0.2, tau), 0.05).admits(exact)
