from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import verify
from bounds.densities import read_density
from verify.law import Law
from verify.procedures import TESTS, read_test
from verify.procedures.base import Procedure
from verify.simulation.monte_carlo import Simulation, largest_null_values

LAWS = {"gaussian": stats.norm, "laplace": stats.laplace, "logistic": stats.logistic}
LAWS |= {"cauchy": stats.cauchy, "t:5": stats.t(5)}
SAMPLES = np.random.default_rng(0).logistic(0.2, 0.8, size=(5, 40))


@pytest.mark.parametrize("density", LAWS)
@pytest.mark.parametrize("known_mean", [False, True])
def test_statistics_against_scipy(density, known_mean):
    law = LAWS[density]
    ks, hc = (
        TESTS[test](40, read_density(density), known_mean).statistics(SAMPLES)[0]
        for test in ("ks", "hc")
    )
    for i, x in enumerate(SAMPLES):
        x = x if known_mean else x - x.mean()
        p = np.sort(law.sf(x))
        assert ks[i] == pytest.approx(40**0.5 * stats.kstest(x, law.cdf).statistic)
        assert hc[i] == pytest.approx(
            max(40**0.5 * (np.arange(1, 41) / 40 - p) / np.sqrt(p * (1 - p)))
        )


@pytest.mark.parametrize("test", ["variance", "ks", "hc"])
def test_the_unknown_mean_forms_ignore_a_shift(test):
    procedure = TESTS[test](40, read_density("gaussian"))
    assert procedure.statistics(SAMPLES + 17) == pytest.approx(procedure.statistics(SAMPLES))


def known_mean(test, n, density="gaussian", **options):
    return read_test(test, density, True, **options).at(n)


@pytest.mark.parametrize("n", [2, 7, 100, 140])
@pytest.mark.parametrize("alpha", ["1e-5", "0.05", "0.995"])
def test_kolmogorov_smirnov_against_kstwo(n, alpha):
    test = known_mean("ks", n)
    q = test.exact(Fraction(alpha)).q[0]
    assert stats.kstwo.sf(q / n**0.5, n) == pytest.approx(float(alpha), rel=1e-7, abs=0)
    assert test.exact_pvalue(q).value == pytest.approx(float(alpha), rel=1e-7, abs=0)


def test_a_p_value_at_ten_thousand_against_kstwo():
    found = known_mean("ks", 10**4).exact_pvalue(1.3)
    assert found.value == pytest.approx(stats.kstwo.sf(0.013, 10**4), abs=1e-7)
    assert found.error < 1e-7


def test_higher_criticism_against_settest():
    """R's SetTest: critical values from 0.3.0, and powers over i <= 50 from 0.1.0.

    At n = 100 its critical value has level 0.050013, which also moves its powers by 2e-5.
    """
    levels = [known_mean("hc", n).exact_pvalue(q).value for n, q in ((10, 4.6615), (100, 4.7238))]
    assert levels == pytest.approx([0.05, 0.05], abs=2e-5)
    scenario = {"n": 100, "test": "hc", "known_mean": True, "hc_fraction": 0.5}
    result = verify.power(eps=[0.05, 0.15], tau=[2, 1], **scenario)
    assert result.power == pytest.approx([0.49341, 0.26622], abs=3e-5)


@pytest.mark.parametrize(("test", "options"), [("ks", {}), ("hc", {"hc_fraction": 0.3})])
@pytest.mark.parametrize(("density", "alpha"), [("cauchy", 0.05), ("laplace", 0.7)])
def test_exact_power_against_whole_samples(test, options, density, alpha):
    procedure = known_mean(test, 20, density, **options)
    exact, law = procedure.exact(Fraction(str(alpha))), Law(procedure.density, 0.2, 3.0)
    values = procedure.statistics(law.sample(np.random.default_rng(0), (40_000, 20)))
    assert exact.power(law).value == pytest.approx((values > exact.q).mean(), abs=0.01)  # 4 sd


@pytest.mark.parametrize("test", ["ks", "hc"])
def test_an_exact_result_keeps_the_fields_of_a_simulated_one(test):
    result = verify.power(n=30, eps=0.2, tau=1, test=test, known_mean=True, seed=3)
    assert result.grade == "exact" and result.error < 1e-6
    assert result.interval[0] < result.power < result.interval[1] < result.interval[0] + 2e-6
    assert (result.replicates, result.null_replicates, result.seed) == (0, 0, 3)


@pytest.mark.parametrize(
    ("test", "options"), [("ks", {}), ("hc", {}), ("hc", {"hc_fraction": 0.1}), ("lrt", {})]
)
@pytest.mark.parametrize("known", [False, True])
def test_screening_changes_no_simulated_value(monkeypatch, test, options, known):
    procedure, simulation = read_test(test, "gaussian", known, **options).at(30), Simulation(1000)
    scenario = {"n": 30, "eps": 0.1, "tau": 2, "test": test, "known_mean": known, **options}

    def simulate():
        largest = largest_null_values(procedure.sampler(), 60, simulation)[0][0]
        result = verify.power(**scenario, replicates=500)
        return [*largest, result.power, *result.interval]

    screened = simulate()
    monkeypatch.setattr(type(procedure), "screen", Procedure.screen)
    monkeypatch.setattr(type(procedure), "wants_cutoff", False)
    assert screened == pytest.approx(simulate(), rel=1e-9)


def test_the_simulated_variance_test_against_the_exact_one():
    scenario = {"n": 50, "eps": 0.1, "tau": 2, "test": "variance"}
    result = verify.power(**scenario, replicates=40_000)
    assert abs(result.power - verify.power(**scenario).power) < np.ptp(result.interval) < 0.02


def test_higher_criticism_is_not_blind_to_a_mirror_image():
    power = verify.power(n=50, eps=[0.05, 0.95], tau=3.5, test="hc", replicates=4000).power
    assert power[0] > power[1] + 0.1
