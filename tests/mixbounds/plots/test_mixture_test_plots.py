import numpy as np
import pytest
from scipy import stats

import mixbounds
import verify

X = np.random.default_rng(0).normal(10, 2, 200) + 9 * (np.arange(200) < 10)


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_the_bins_against_numpy_and_the_null_against_scipy():
    axes = mixbounds.plot(verify.mixture_test(X, sigma=2)).axes[0]
    heights, edges, _ = axes.patches[0].get_data()
    assert heights == pytest.approx(np.histogram(X, edges, density=True)[0])
    x, null = lines(axes)["one density, σ = 2"].T
    assert null == pytest.approx(stats.norm.pdf(x, np.median(X), 2))


def test_each_spacing_is_drawn_on_its_side_of_the_critical_value():
    result = verify.mixture_test(X, sigma=2)
    drawn, ordered = lines(mixbounds.plot(result).axes[1]), np.sort(X)
    critical = dict(drawn["critical value"].tolist())
    for name, side in (("data, above it", 1), ("data, below it", -1)):
        for k, spacing in drawn[name]:
            assert spacing == pytest.approx(ordered[-int(k)] - ordered[int(k) - 1])
            assert np.sign(spacing - critical[k]) == side
    assert len(drawn["data, above it"]) + len(drawn["data, below it"]) == len(result.ranks)


def test_the_p_values_of_groups_against_their_null_medians():
    result = verify.mixture_test([0, 1, 0, 6, 0, 2], by=list("aabbcc"), sigma=1)
    (axes,) = mixbounds.plot(result).axes
    drawn, medians = lines(axes), stats.beta.median([1, 2, 3], [3, 2, 1])
    points = np.vstack([drawn["rejects, after adjustment"], drawn["does not reject"]])
    assert points == pytest.approx(np.column_stack([medians, np.sort(result.pvalue)]))
    assert [text.get_text() for text in axes.texts] == ["b"]


@pytest.mark.parametrize("options", [{}, {"by": ["a"] * 200}])
def test_the_title_opens_with_a_broken_level(options):
    figure = mixbounds.plot(verify.mixture_test(2 * (X / 2).round(), sigma=2, **options))
    alarm, verdict = figure.get_suptitle().split("\n")
    assert alarm == "The level is broken by rounding." and "rejects" in verdict


def test_two_values_too_far_apart_for_bins_between_them():
    axes = mixbounds.plot(verify.mixture_test([0, 10**20], sigma=1, test="variance")).axes[0]
    heights, edges, _ = axes.patches[0].get_data()
    assert heights @ np.diff(edges) == pytest.approx(0.5)
