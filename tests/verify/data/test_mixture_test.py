import numpy as np
import pytest
from scipy import special, stats

import verify
from bounds import InputError
from verify.data.rounding import rounding_step

NORMAL = np.random.default_rng(1).normal(size=1000)


@pytest.mark.parametrize(
    ("density", "gap", "truth"),
    [
        *(("gaussian", it, special.erfc(it / 2)) for it in (0.01, 1, 5, 11)),
        *(("cauchy", it, 2 / np.pi * np.arctan(2 / it)) for it in (1, 1e6, 1e14)),
    ],
)
def test_the_p_value_keeps_its_relative_accuracy_against_closed_forms(density, gap, truth):
    result = verify.mixture_test([3, 3 + gap], sigma=1, density=density)
    assert abs(result.pvalue - truth) <= result.error < 1e-5 * truth


@pytest.mark.parametrize("test", ["spacing", "variance", "ks"])
def test_a_tiny_p_value_is_a_bound_and_never_zero(test):
    result = verify.mixture_test([0, 1, 2, 1e9] * 5, sigma=1, test=test)
    assert result.reject and result.pvalue_is_bound and 0 < result.pvalue < 1e-4


@pytest.mark.parametrize(
    ("n", "sigma", "known_mean"),
    [(3, 0.75, False), (4, 1, True), (41, 0.8, False), (300, 0.9, True)],
)
def test_the_p_value_and_max_sigma_are_where_the_decision_turns(n, sigma, known_mean):
    def run(**inputs):
        return verify.mixture_test(
            NORMAL[:n], **{"sigma": sigma, "known_mean": known_mean} | inputs
        )

    result = run()
    assert [run(alpha=result.pvalue * it).reject for it in (0.9999, 1.0001)] == [False, True]
    assert [run(sigma=result.max_sigma * it).reject for it in (0.9999, 1.0001)] == [True, False]


def test_the_p_value_against_the_least_rank_p_value_of_sorted_samples():
    result = verify.mixture_test(NORMAL[:20], sigma=0.55)
    q = [
        verify.calibrate(n=20, k=k, alpha=result.statistic).critical_values[0] for k in result.ranks
    ]
    x, k = np.sort(np.random.default_rng(2).normal(size=(100_000, 20))), np.array(result.ranks)
    hits = (x[:, -k] - x[:, k - 1] > q).any(axis=1).sum()
    assert stats.binomtest(hits, 100_000, result.pvalue).pvalue > 1e-4


def test_the_rivals_against_scipy():
    x = 5 + 2 * NORMAL[:60]
    statistic, pvalue = verify.mixture_test(x, sigma=1.5, test="variance")
    assert (statistic, pvalue) == pytest.approx(
        (x.var(ddof=1) / 2.25, stats.chi2.sf(59 * statistic, 59))
    )
    result = verify.mixture_test(x, sigma=2, mean=5.3, test="ks", replicates=20_000)
    assert abs(result.pvalue - stats.kstest(x, "norm", (5.3, 2)).pvalue) < np.ptp(result.interval)


def test_location_units_order_and_container_change_nothing():
    x = NORMAL[:50]
    expected = verify.mixture_test(x, sigma=0.8).pvalue
    for same in (x[::-1].tolist(), iter(x), x[:, None], np.ma.masked_array(x)):
        assert verify.mixture_test(same, sigma=0.8).pvalue == expected
    assert verify.mixture_test(100 - 5 * x, sigma=4).pvalue == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, np.nan, 3], "1 missing, the first at index 1"),
        (np.ma.masked_array([1, 2, 3], [0, 0, 1]), "1 missing"),
        ([1, np.inf], "holds inf"),
        ([1], "at least 2"),
        ([[1, 2], [3, 4]], "one column"),
        (["1", "a"], "real numbers"),
        ([1j, 2], "real numbers"),
        ("data.csv", "sequence"),
        (7, "real numbers"),
    ],
)
def test_bad_samples_are_refused(x, message):
    with pytest.raises(InputError, match=message):
        verify.mixture_test(x, sigma=1)


def test_missing_values_are_counted_when_left_out():
    result = verify.mixture_test([1, None, 3, np.nan, 2], sigma=1, nan_policy="omit")
    assert (result.n, result.missing) == (3, 2)


@pytest.mark.parametrize("step", [0.001, 0.1, 0.25, 1 / 3, 5])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_the_rounding_step_is_found(step, kind):
    x = (7.3 + np.round(NORMAL[:200] * 3 / step) * step).astype(kind).astype(float)
    assert rounding_step(np.sort(x)) == pytest.approx(step, rel=2e-3)


@pytest.mark.parametrize("n", [2, 3, 5, 1000])
def test_no_step_is_seen_in_unrounded_data(n):
    assert rounding_step(np.sort(NORMAL[:n])) is None


@pytest.fixture(scope="module")
def null_ends():
    """The k-th smallest and k-th largest of 5,000 null samples of 1,000, for k = 1, 2, 4, ..."""
    x, k = np.sort(np.random.default_rng(3).standard_normal((5000, 1000), "f4")), 2 ** np.arange(9)
    return np.array([x[:, k - 1], x[:, -k]], float)


@pytest.mark.parametrize(("step", "broken"), [(0.1, 0.07), (0.25, 0.38)])
def test_rounding_breaks_the_level_and_the_resolution_restores_it(null_ends, step, broken):
    x = np.round(NORMAL / step) * step
    plain, mended = (verify.mixture_test(x, sigma=1, resolution=it) for it in (None, step))
    allowance = np.subtract(plain.spacings, mended.spacings)
    lower, upper = step * np.round((null_ends + np.random.default_rng(4).random((5000, 1))) / step)
    spacings = upper - lower
    assert (spacings > plain.critical_values).any(axis=1).mean() == pytest.approx(broken, rel=0.2)
    assert (spacings - allowance > mended.critical_values).any(axis=1).mean() < 0.05
    assert any("rounded to" in it and "real level" in it for it in plain.warnings)
    assert not any("rounded" in it for it in mended.warnings)


def test_harmless_rounding_gets_no_warning():
    result = verify.mixture_test(NORMAL.round(3), sigma=1)
    assert (result.rounding_step, result.warnings) == (0.001, ())


def test_a_rejection_that_rests_on_sigma_is_flagged():
    assert "rests on σ" in verify.mixture_test(NORMAL, sigma=0.9).warnings[0]


def test_a_scale_three_percent_too_small_inflates_the_level_fivefold(null_ends):
    (lower, upper), q = null_ends, verify.calibrate(n=1000, sigma=1 / 1.03).critical_values
    assert (upper - lower > q).any(axis=1).mean() == pytest.approx(0.27, abs=0.03)
