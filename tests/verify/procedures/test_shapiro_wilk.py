import numpy as np
import pytest
from scipy import stats

import verify
from bounds import InputError
from verify.procedures import read_test


@pytest.mark.parametrize("n", [3, 4, 5, 6, 11, 12, 420, 5000])
def test_the_statistic_is_scipys(n):
    x, test = (
        np.random.default_rng(n).exponential(size=(3, n)),
        read_test("shapiro", "normal").at(n),
    )
    found = [test.reported(value) for value in test.statistics(1e-9 * x + 1e-7)[0]]
    assert found == pytest.approx(stats.shapiro(x, axis=1).statistic, abs=1e-8)


@pytest.mark.filterwarnings("error")
def test_a_sample_beyond_scipys_range():
    x = np.random.default_rng(2).normal(size=6033)
    mixed = x + 3 * (np.arange(6033) < 100)
    result = verify.mixture_test([x, mixed], axis=1, sigma="unknown", replicates=1000)
    assert result.reject.tolist() == [False, True]
    assert result.statistic[0] == pytest.approx(stats.probplot(x)[1][2] ** 2, abs=2e-4)
    assert read_test("shapiro", "normal").at(6033).remarks(x, 1, 0) == ()


def test_equal_values_show_no_departure():
    assert read_test("shapiro", "normal").at(120).statistics(np.full((1, 120), 1e100)) == 0


def test_an_unknown_sigma_means_this_test():
    result = verify.power(n=50, eps=0.1, tau=3, sigma="unknown", replicates=6000)
    assert (result.inputs["test"], result.inputs["sigma"]) == ("shapiro", "unknown")
    assert "not the paper's test" in result.notes[0]
    rng = np.random.default_rng(1)
    x = 7 * (rng.normal(size=(2000, 50)) + 3 * (rng.random((2000, 50)) < 0.1))
    assert result.power == pytest.approx((stats.shapiro(x, axis=1).pvalue < 0.05).mean(), abs=0.05)


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ({"n": 2}, "from 3 to"),
        ({"n": 10**6 + 1}, "from 3 to"),
        ({"test": "spacing"}, "the spacing test needs σ"),
        ({"density": "laplace"}, "Gaussian density only"),
    ],
)
def test_refusals(given, problem):
    with pytest.raises(InputError, match=problem):
        verify.power(**{"n": 50, "eps": 0.1, "tau": 3, "sigma": "unknown"} | given)
