import numpy as np
import pytest
from scipy import stats

import verify
from verify.data.rounding import jittered

UNKNOWN = {"sigma": "unknown", "replicates": 2000}


def rounded(x, step):
    return np.round(x / step) * step


def test_jittered_values_stay_in_their_steps_and_are_gaussian_by_scipy():
    x = np.sort(rounded(np.random.default_rng(0).normal(3.3, 2, 200_000), 2))
    drawn = jittered(x, 2, seed=0)
    assert np.abs(drawn - x).max() <= 1
    assert stats.kstest(drawn, "norm", (3.3, 2)).pvalue > 0.001


def test_an_unknown_sigma_keeps_its_level_on_rounded_data():
    rng = np.random.default_rng(1)
    x = rounded(rng.normal(rng.random((500, 1)), 1, (500, 400)), 0.25)
    result = verify.mixture_test(x, axis=1, **UNKNOWN)
    assert stats.binomtest(int(result.reject.sum()), 500, 0.05).pvalue > 0.001
    assert result.analysis.jittered and not result.level_broken.any()
    assert (stats.shapiro(x, axis=1).pvalue < 0.05).mean() > 0.8


def test_it_still_sees_a_mixture_and_a_far_value():
    x = rounded(np.random.default_rng(2).normal(size=400), 0.5)
    assert verify.mixture_test(x + 4 * (np.arange(400) < 30), **UNKNOWN).reject
    assert verify.mixture_test([*x, 500], resolution=0.5, **UNKNOWN).reject


def test_the_jitter_follows_the_seed_and_not_the_order_or_units():
    x = rounded(np.random.default_rng(3).normal(size=100), 0.5)
    statistic = verify.mixture_test(x, **UNKNOWN).statistic
    assert verify.mixture_test(7 + 20 * x[::-1], **UNKNOWN).statistic == pytest.approx(statistic)
    assert verify.mixture_test(x, seed=1, **UNKNOWN).statistic != pytest.approx(statistic)


def test_a_resolution_of_0_leaves_the_values_alone_and_breaks_the_level():
    x = rounded(np.random.default_rng(4).normal(size=100), 0.5)
    result = verify.mixture_test(x, resolution=0, **UNKNOWN)
    assert result.statistic == pytest.approx(stats.shapiro(x).statistic) and result.level_broken
