import numpy as np
import pytest
from scipy import stats

import verify
from bounds import InputError

SCENARIO = {"n": 20, "eps": 0.2, "tau": 2, "replicates": 1000}


@pytest.mark.parametrize("statistic", [np.var, lambda x: x.std()])
def test_the_variance_by_hand_is_the_variance_test(statistic):
    own, built_in = (verify.power(**SCENARIO, test=test) for test in (statistic, "variance"))
    assert (own.power, own.interval, own.notes) == (built_in.power, built_in.interval, ())


def test_a_result_of_scipy_is_ranked_by_its_p_value():
    def one_sided(x, axis):
        return stats.ttest_1samp(x, 0, axis=axis, alternative="greater")

    def t(x, axis):
        return x.mean(axis) / x.std(axis)

    first, second = (verify.power(**SCENARIO, test=f, known_mean=True) for f in (one_sided, t))
    assert first.power == second.power > 0.3
    assert first.inputs["test"] == "one_sided"


def test_ties_keep_the_level():
    def beyond_two(x, axis):
        return (x > 2).sum(axis)

    result = verify.power(n=20, tau=0, test=beyond_two, known_mean=True, replicates=20_000)
    assert result.interval[0] <= stats.binom.sf(2, 20, stats.norm.sf(2)) <= result.interval[1]
    assert result.power < 0.05


@pytest.mark.parametrize(("mean", "where"), [(None, "at any σ"), (0, "at this mean and any σ")])
def test_a_rejection_speaks_of_no_one_sigma_if_that_is_unknown(mean, where):
    def studentised_range(x, axis):
        return np.ptp(x, axis=axis) / x.std(axis=axis)

    options = {"sigma": "unknown", "mean": mean, "test": studentised_range, "replicates": 1000}
    assert verify.mixture_test([0.3, -0.9, 0.1, 9.2], **options).analysis.finding.endswith(where)


def test_a_statistic_that_falls_gets_a_note():
    assert "negate it" in verify.power(**SCENARIO, test=lambda x, axis: -x.var(axis)).notes[0]


@pytest.mark.parametrize(
    ("statistic", "given", "problem"),
    [
        (np.max, {}, "changes when the sample is shifted"),
        (np.var, {"sigma": "unknown"}, "changes when the sample is scaled"),
        (lambda x, axis: x.var(), {}, "one real number for each sample"),
        (lambda x: "wide", {}, "one real number for each sample"),
        (lambda x: (1, 2, [3]), {}, "one real number for each sample"),
        (lambda x, axis: x.max(axis) - x.mean(), {}, "its own sample alone"),
        (lambda x: np.nan, {}, "finite"),
    ],
)
def test_refusals(statistic, given, problem):
    with pytest.raises(InputError, match=problem):
        verify.power(**SCENARIO, test=statistic, **given)
