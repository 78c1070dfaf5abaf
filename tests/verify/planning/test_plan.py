"""`size` and `detect` for other tests, other knowledge, and the whole test's certificate."""

import json

import numpy as np
import pytest
from scipy import stats

import bounds
import mixbounds
import verify
from bounds import InputError

MIX = {"eps": 0.25, "tau": 2}


@pytest.mark.parametrize(
    "test", [{"known_mean": True}, {"test": "variance"}, {"test": "ks", "known_mean": True}]
)
def test_an_exact_size_and_shift_put_back(test):
    found = verify.size(**MIX, **test)
    short, enough = (verify.power(n=found.exact.n + step, **MIX, **test).power for step in (-1, 0))
    assert short < 0.8 <= enough
    assert found.impossible_below <= found.exact.n
    assert found.proved is found.paper is found.simulated is None
    limits = verify.detect(n=found.exact.n, eps=0.25, **test)
    assert limits.impossible_below.tau < limits.exact.tau <= 2
    assert verify.power(n=found.exact.n, eps=0.25, tau=limits.exact.tau, **test).power >= 0.8


def test_a_simulated_size_covers_the_exact_one_of_the_same_statistic():
    found = verify.size(**MIX, test=lambda x, axis: x.var(axis=axis), replicates=4000)
    low, high = found.simulated.n_range
    assert found.exact is None
    assert low <= verify.size(**MIX, only="variance").variance.n <= high < 1.5 * low
    assert f"Plan with n = {high}:" in repr(mixbounds.show(found))


@pytest.mark.parametrize(
    ("knows", "floor"), [({"known_mean": True}, 149), ({"sigma": "unknown"}, 281)]
)
def test_the_floor_follows_what_is_known(knows, floor):
    """The bound in floats with a far wider minorant gives these."""
    found = verify.size(eps=0.05, tau=2.5, power=0.9, only="impossible", **knows)
    assert 0.97 * floor <= found.impossible_below <= floor


def test_with_a_known_mean_a_sample_of_the_second_component_alone_is_no_null():
    assert verify.detect(n=2, eps=0.99, only="exact").exact.tau is None
    assert verify.detect(n=2, eps=0.99, known_mean=True, only="exact").exact.tau < 3


def test_a_sharp_size_comes_with_a_certificate_that_survives_json(cli):
    found = cli("size --eps 0.25 --tau 2 --sharp --only proved --json").json["proved"]
    assert 49 <= found["n"] <= 51 and found["grade"] == "certified"
    assert bounds.check_sharp_certificate(
        certificate=found["certificate"], n=found["n"], **MIX
    ).verdict


def test_a_sharp_shift_is_just_above_the_exact_one():
    found = verify.detect(n=12, eps=0.25, sharp=True)
    assert found.exact.tau <= found.proved.tau < 1.02 * found.exact.tau
    scenario = {"n": 12, "eps": 0.25, "tau": found.proved.tau}
    assert bounds.check_sharp_certificate(certificate=found.proved.certificate, **scenario).verdict


def test_a_density_in_floats_is_never_said_to_be_proved():
    shown = mixbounds.show(verify.size(eps=0.4, tau=5, density=stats.skewnorm(0), sharp=True))
    assert "one rank was used" in json.loads(shown.json())["notes"][0]
    table = repr(shown).partition("The whole test")[0]
    assert not any(word in table for word in ("prove", "provab", "certif"))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"test": "ks", "sharp": True}, "spacing test only"),
        ({"replicates": 1000}, "has no effect"),
        ({"test": "lrt", "only": "paper"}, "impossible, simulated"),
        ({"sigma": "unknown", "test": "spacing"}, "needs σ"),
    ],
)
def test_refusals(inputs, message):
    with pytest.raises(InputError, match=message):
        verify.size(**MIX, **inputs)


def test_beyond_its_exact_law_a_test_is_graded_as_simulated(monkeypatch):
    scenario = {"n": 20, "eps": 0.5, "test": "hc", "known_mean": True}
    exact = verify.detect(**scenario, only="exact").exact.tau
    monkeypatch.setattr("verify.procedures.band_test.MAX_N_BAND", 19)
    found = verify.detect(**scenario, replicates=500)
    assert found.simulated.tau_range[0] < exact < found.simulated.tau_range[1]
    assert "exact" not in repr(mixbounds.show(found))


def test_a_search_too_large_to_simulate_is_refused_at_once():
    found = verify.detect(n=10**7, eps=0.3, test="ks", known_mean=True, only="simulated")
    assert found.exact is None and found.simulated.grade == "simulated"
    assert "simulated values" in found.simulated.reason


def test_with_a_known_mean_only_the_weights_up_to_a_half_are_ruled_out():
    found = verify.detect(n=2, tau=9, known_mean=True)
    assert verify.power(n=2, eps=0.9, tau=9, known_mean=True).power > 0.8
    assert "up to 1/2" in found.impossible_below.reason
    assert repr(mixbounds.show(found)).startswith("No weight up to 1/2")


def test_the_variance_test_has_its_power_up_to_a_weight_of_a_half():
    found = verify.detect(n=20, tau=3, test="variance", only="exact")
    rival = verify.detect(n=20, tau=3, only="variance").variance
    assert (found.exact.eps, found.exact.covers_range) == (rival.eps, True)
    assert f"from ε = {rival.eps} to 1/2" in repr(mixbounds.show(found))


def test_a_simulated_interval_leaves_out_what_no_test_can_do():
    scenario = {"n": 20, "tau": 4, "known_mean": True}
    found = verify.detect(**scenario, test=lambda x, axis: x.max(axis), replicates=100)
    low, high = found.simulated.eps_range
    assert found.impossible_below.eps == low <= found.simulated.eps <= high


def test_a_statistic_may_need_more_observations_than_the_floor():
    def inner_range(x, axis):
        return x[:, -4] - x[:, 3] if x.shape[1] >= 8 else np.full(len(x), np.nan)

    found = verify.size(eps=0.5, tau=9, test=inner_range, replicates=200)
    assert found.impossible_below < 8 <= found.simulated.n_range[0]
    assert mixbounds.plot(found).axes[0].lines[0].get_xdata()[0] >= 8


def test_a_statistic_is_not_tried_on_more_than_memory_holds():
    with pytest.raises(InputError, match="must lie from 2 to"):
        verify.power(n=10**10, **MIX, test=np.ptp)


def test_with_a_known_mean_one_observation_can_be_enough():
    # Rejecting above 1.645 has level 0.05, and power above 0.9 Φ(6 - 1.645) = 0.89999.
    scenario = {"eps": 0.9, "tau": 6, "known_mean": True}
    result = verify.size(**scenario)
    assert (result.impossible_below, result.exact.n) == (1, 2)
    assert verify.compare(**scenario, tests=["spacing"]).impossible_below == 1


def test_size_and_compare_have_one_floor():
    faint = {"eps": 0.25, "tau": 0.05}
    floor = verify.size(**faint, only="impossible").impossible_below
    assert verify.compare(**faint, tests="shapiro").impossible_below == floor > 10**6


def test_with_a_known_mean_a_sample_that_is_all_shifted_has_a_power():
    shifted = {"n": 5, "eps": 1, "tau": 1}
    assert "has level 0.05" in repr(mixbounds.show(verify.power(**shifted)))
    assert "has power" in repr(mixbounds.show(verify.power(**shifted, known_mean=True)))


def test_a_shift_is_measured_in_the_datas_own_standard_deviation():
    found = verify.power(n=5, **MIX, density="laplace", sigma=2, true_sigma=3)
    assert found.sd == pytest.approx(stats.laplace(scale=3).std())


def test_a_statistic_that_ignores_the_scale_is_not_said_to_assume_it():
    found = verify.compare(n=10, **MIX, tests=[stats.skew, np.ptp], replicates=100)
    assert [row.assumes for row in found.rows] == ["density, any σ", "density and σ"]


@pytest.mark.parametrize(("target", "sizes"), [(0.1, (40, 48)), (0.1112, (42, 49))])
def test_a_band_tests_sizes_span_the_teeth_of_its_power(target, sizes):
    """From a scan of every n up to 170: power drops at 45 and 46."""
    scenario = {"eps": 0.1, "tau": 300, "density": "cauchy", "alpha": 0.001}
    found = verify.size(**scenario, power=target, test="hc", known_mean=True, only="exact").exact
    assert (found.n, found.n_stable) == sizes
