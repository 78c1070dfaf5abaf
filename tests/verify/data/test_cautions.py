import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import verify
from verify.data.rounding import Grid

NORMAL = np.random.default_rng(1).normal(size=2000)
RATIOS, RATIO_SE = np.array([1.1, 0.9, 1.05, 0.8, 1.02, 0.97]), [0.1, 0.2, 0.05, 0.3, 0.02, 0.04]


def kinds(x, **options):
    return [caution.kind for caution in verify.mixture_test(x, **options).cautions]


def stated_level(result):
    assert result.level_broken
    return float(re.search(r"real level is about ([\d.]+)", " ".join(result.warnings))[1])


def spacing_level(z, result):
    z, k = np.sort(z), np.array(result.ranks)
    return (z[:, -k] - z[:, k - 1] > result.critical_values).any(axis=1).mean()


def test_ratios_break_the_level_and_their_logarithms_do_not():
    result = verify.mixture_test(RATIOS, se=RATIO_SE)
    assert result.level_broken and result.cautions[0].kind == "ratios"
    assert "level_broken=True" in repr(result) and "t:DF" in " ".join(result.notes)
    logs = verify.mixture_test(np.log(RATIOS), se=RATIO_SE)
    assert (logs.pvalue, logs.cautions) == (pytest.approx(0.337, abs=5e-4), ())
    assert verify.mixture_test(RATIOS, se=RATIO_SE, by=list("aaabbb")).level_broken.all()


def test_a_name_or_a_mean_settles_whether_they_are_ratios():
    assert "ratios" in kinds(pd.Series(9 * RATIOS, name="Hazard ratio"), se=RATIO_SE)
    assert "ratios" in kinds(pd.DataFrame({"OR": 9 * RATIOS}), se=RATIO_SE)
    assert "ratios" not in kinds(pd.Series(RATIOS, name="log_OR"), se=RATIO_SE)
    assert "ratios" not in kinds(RATIOS, se=RATIO_SE, mean=1)


def test_the_level_on_rounded_p_values_against_whole_samples():
    hundredths = (100 * np.random.default_rng(2).random((1500, 2000), "f4")).round().astype(int)
    result = verify.mixture_test(hundredths[0] / 100, p_values=True)
    scores = stats.norm.isf(np.linspace(0, 1, 101).clip(0.005, 0.995))
    truth = spacing_level(scores.astype("f4")[hundredths], result)
    assert stated_level(result) == pytest.approx(truth, abs=0.03)
    assert not verify.mixture_test(stats.norm.sf(NORMAL).round(4), p_values=True).level_broken


def test_the_level_on_rounded_estimates_against_whole_samples():
    rng = np.random.default_rng(3)
    se = rng.uniform(0.005, 0.02, 300)
    estimates = (se * rng.normal(size=(3000, 300))).round(2)
    result = verify.mixture_test(estimates[0], se=se)
    assert stated_level(result) == pytest.approx(spacing_level(estimates / se, result), abs=0.03)
    assert not verify.mixture_test((se * NORMAL[:300]).round(4), se=se).level_broken


def test_the_level_on_significant_digits_against_whole_samples():
    rng = np.random.default_rng(4)
    x = rng.normal(rng.uniform(9.5, 10.5, (3000, 1)), 2, (3000, 200))
    x = np.where(x < 10, x.round(1), x.round())
    result = verify.mixture_test(x[0], sigma=2)
    assert stated_level(result) == pytest.approx(spacing_level(x, result), abs=0.03)
    assert "2 significant digits" in result.warnings[0] and result.rounding_step == 1
    assert not verify.mixture_test(x[0], sigma=2, resolution=1).cautions


@pytest.mark.parametrize(("mean", "is_broken"), [(0.3, True), (0.4, False)])
def test_the_level_at_a_known_means_place_in_the_grid_against_whole_samples(mean, is_broken):
    x = np.round(2 * np.random.default_rng(5).normal(mean, 1, (2000, 200))) / 2
    result = verify.mixture_test(x[0], sigma=1, mean=mean)
    largest = np.sort(x)[:, -np.array(result.ranks)]
    truth = (largest - mean > result.critical_values).any(axis=1).mean()
    assert result.level_broken == (truth > 0.05) == is_broken
    if is_broken:
        assert stated_level(result) == pytest.approx(truth, abs=0.03)


def test_a_known_mean_has_no_place_among_values_that_only_seem_to_be_on_a_grid():
    assert Grid(0.5).about(0.1, np.array([-1, 0.5, 2])).mean == pytest.approx(0.1)
    assert Grid(0.6).about(0.1, np.array([0, 0.6, 1.1, 1.7, 2.2])).mean is None


def test_a_bound_on_the_level_is_rounded_up_from_scipys_law_of_the_range():
    result = verify.mixture_test([0, 2, 3], sigma=3, alpha=1e-4)
    bound = stats.studentized_range.sf((result.critical_values[0] - 1) / 3, 3, np.inf)
    assert 0.00027 < bound < 0.000275 and "as high as 0.00028," in result.warnings[0]


@pytest.mark.parametrize(("unit", "said"), [(0.05, "0.05"), (1 / 41, "0.024")])
def test_p_values_on_a_grid_that_is_not_decimal_get_no_figure(unit, said):
    p = (np.round(stats.norm.sf(NORMAL) / unit) * unit).round(6)
    result = verify.mixture_test(p, p_values=True)
    assert result.level_broken and "unmeasured_rounding" in [it.kind for it in result.cautions]
    assert f"in steps of {said}: the real level may be above" in " ".join(result.warnings)


@pytest.mark.parametrize("name", ["LOG10P", "neg_log_p", "-log(p)", "log.p.value", "logP"])
def test_names_of_logarithms_of_p_values(name):
    found = kinds(pd.Series([0.2, 1.7], name=name), sigma=1, test="variance")
    assert ("log_p_values" in found) == (name != "logP")


def test_the_variance_tests_level_against_sheppards_correction():
    result = verify.mixture_test(NORMAL[:200].round(), sigma=1, test="variance")
    truth = stats.chi2.sf(stats.chi2.isf(0.05, 199) / (1 + 1 / 12), 199)
    assert stated_level(result) == pytest.approx(truth, abs=0.03)


def test_rounding_that_leaves_another_tests_level_alone_is_only_slight():
    (caution,) = verify.mixture_test(NORMAL[:200].round(2), sigma=1, test="hc", mean=0).cautions
    assert caution.kind == "slight_rounding" and "σ, but the real level stays" in caution.message


def test_a_level_that_cannot_be_simulated_may_be_broken():
    result = verify.mixture_test(NORMAL[:200].round(), sigma=1, alpha=1e-6)
    assert result.level_broken and result.cautions[0].kind == "unmeasured_rounding"
    vast = {"counts": [10**8, 4 * 10**8, 10**8], "sigma": 0.5, "test": "variance"}
    assert "unmeasured_rounding" in kinds([-1, 0, 1], **vast)
    assert "unmeasured_rounding" in kinds([0, 1] * 20, sigma="unknown", replicates=1000)


def test_each_sample_has_its_own_rounding():
    x = np.array([NORMAL[:100], NORMAL[100:200].round(), NORMAL[200:300].round(3)])
    assert verify.mixture_test(x, sigma=1, axis=1).level_broken.tolist() == [False, True, False]


def test_a_few_values_on_a_coarse_grid_by_chance_are_not_coarsely_rounded():
    x = [[0, 2, 6], [0.1, 0.3, 0.6]]
    assert verify.mixture_test(x[0], sigma=1).level_broken
    assert not verify.mixture_test(x, sigma=1, axis=1).level_broken.any()


@pytest.mark.parametrize(
    ("options", "unused"),
    [
        ({"seed": 3}, "seed"),
        ({"test": "variance", "mean": 0}, "known mean"),
        ({"test": "shapiro", "replicates": 1000}, "σ that was given"),
        ({"test": "ks", "replicates": 10}, "too few"),
    ],
)
def test_an_option_that_has_no_effect_is_named(options, unused):
    (caution,) = verify.mixture_test(NORMAL[:10], sigma=1, **options).cautions
    assert caution.kind == "unused_option" and unused in caution.message
