from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from bounds.densities import GAUSSIAN
from verify.law import Law
from verify.procedures import read_test
from verify.simulation.monte_carlo import Simulation, count_beyond
from verify.simulation.samplers import in_single_precision

LAW = Law(GAUSSIAN, 0.2, 1.5)


def sampler(name, n, law=LAW, known_mean=False):
    return read_test(name, "gaussian", known_mean).at(n).sampler(in_single_precision(law))


def test_single_precision_samples_against_scipys_normal_law():
    samples = sampler("ks", 7).samples(np.random.default_rng(0), 30_001)
    assert samples.dtype == np.float32

    def mixed(x):
        return 0.8 * stats.norm.cdf(x) + 0.2 * stats.norm.cdf(x - 1.5)

    assert stats.kstest(samples.ravel().astype(float), mixed).pvalue > 0.01
    # The largest value's law shows whether those in one sample are independent.
    assert stats.kstest(samples.max(axis=1).astype(float), lambda x: mixed(x) ** 7).pvalue > 0.01


@pytest.mark.parametrize("name", ["ks", "hc", "lrt", "shapiro"])
def test_statistics_in_single_precision_are_those_in_double(name):
    quick, ends = sampler(name, 200), np.array([[-np.inf], [np.inf]])
    found = quick.draw(np.random.default_rng(1), 50).settled(*ends)
    doubles = quick.samples(np.random.default_rng(1), 50).astype(float)
    expected = read_test(name, "gaussian").at(200).statistics(doubles)
    assert found == pytest.approx(expected, rel=1e-4)


def test_power_in_single_precision_against_the_exact_law_in_any_threads():
    band = read_test("hc", "gaussian", True).at(30).exact(Fraction(1, 20))
    quick = sampler("hc", 30, known_mean=True)
    alone, shared = (
        count_beyond(quick, band.q, Simulation(30_000, threads=threads))[0]
        for threads in (False, True)
    )
    assert alone == shared and stats.binomtest(alone, 30_000, band.power(LAW).value).pvalue > 0.01


def test_a_far_shift_is_drawn_in_doubles():
    far = sampler("ks", 5, Law(GAUSSIAN, 0.5, 1e5))
    assert far.samples(np.random.default_rng(0), 2).dtype == np.float64
