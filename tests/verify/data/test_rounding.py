import numpy as np
import pytest
from scipy import stats

import verify
from verify.data.rounding import jittered, significant_digits

UNKNOWN = {"sigma": "unknown", "replicates": 2000}


def rounded(x, step):
    return np.round(x / step) * step


def test_jittered_values_stay_in_their_steps_and_are_gaussian_by_scipy():
    x = np.sort(rounded(np.random.default_rng(0).normal(3.3, 2, 200_000), 2))
    drawn = jittered(x, np.full(x.size, 2), seed=0)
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


def to_digits(x, digits):
    unit = 10.0 ** (np.floor(np.log10(np.abs(x))) + 1 - digits)
    return np.round(x / unit) * unit


@pytest.mark.parametrize(("mean", "sd", "digits"), [(10, 2, 2), (-101, 2, 3)])
def test_an_unknown_sigma_keeps_its_level_where_the_step_grows_at_a_power_of_ten(mean, sd, digits):
    x = to_digits(np.random.default_rng(5).normal(mean, sd, (200, 400)), digits)
    result = verify.mixture_test(x, axis=1, **UNKNOWN)
    assert stats.binomtest(int(result.reject.sum()), 200, 0.05).pvalue > 0.001
    assert not result.level_broken.any()
    assert (stats.shapiro(x, axis=1).pvalue < 0.05).mean() > 0.8


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_significant_digits_are_told_from_decimals(kind):
    x = np.sort(np.random.default_rng(6).normal(0, 8, 300))

    def found(values):
        return significant_digits(values.astype(kind).astype(float))

    assert (found(to_digits(x, 2)).digits, found(to_digits(x, 2)).step) == (2, 1)
    assert found(to_digits(x, 3).round(2)).finest == 0.01
    assert [found(it) for it in (x, x.round(), x.round(1), rounded(x, 0.25), 0 * x)] == [None] * 5


@pytest.mark.parametrize("x", [[9.7, 9.8, 9.9, *[10] * 9], [8.5, 9, 9.5, *[10] * 8, 11]])
def test_a_grid_that_ends_just_past_a_power_of_ten_is_still_a_grid(x):
    assert significant_digits(np.array(x, float)) is None
