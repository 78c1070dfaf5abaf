from fractions import Fraction

import numpy as np
import pytest

import verify
from verify.planning import simulated_search

MIXTURE = {"eps": 0.25, "tau": 2}
GIVEN = {"tau": {"eps": 0.25}, "eps": {"tau": 2}}


def simulated(solve, **scenario):
    """np.var is the variance test, whose exact answers are known, but it can only be simulated."""
    return solve(test=np.var, only="simulated", **scenario).simulated


@pytest.mark.parametrize(
    ("test", "eps", "options"),
    [("spacing", 0.4, {}), ("ks", 0.6, {}), ("hc", 0.4, {}), ("hc", 0.25, {"hc_fraction": 0.2})],
)
def test_an_exact_size_against_a_scan(test, eps, options):
    scenario = {"eps": eps, "tau": 2.5, "test": test, "known_mean": True, **options}
    found, least = verify.size(**scenario, only="exact").exact, 5 if options else 2
    works = {n: verify.power(n=n, **scenario).power >= 0.8 for n in range(least, 18)}
    assert found.grade == "exact" and found.n == min(n for n in works if works[n])
    assert found.n_stable == 1 + max(n for n in works if not works[n])


@pytest.mark.parametrize("unknown", ["tau", "eps"])
def test_an_exact_effect_is_put_back(unknown):
    found = verify.detect(n=40, test="hc", known_mean=True, only="exact", **GIVEN[unknown]).exact
    scenario = {"eps": found.eps, "tau": found.tau}
    scenario[unknown] *= np.array([0.999, 1])
    short, enough = verify.power(n=40, test="hc", known_mean=True, **scenario).power
    assert short < 0.8 <= enough


def test_simulated_ranges_cover_the_exact_size():
    truth = verify.size(eps=0.25, tau=2, only="variance").variance.n
    found = [simulated(verify.size, **MIXTURE, replicates=1000, seed=seed) for seed in range(20)]
    assert sum(size.n_range[0] <= truth <= size.n_range[1] for size in found) >= 19
    assert all(size.n_range[0] <= size.n <= size.n_range[1] < 2 * truth for size in found)
    assert np.mean([size.n for size in found]) == pytest.approx(truth, abs=1.5)


@pytest.mark.parametrize("error", [-0.25, 0.25])
def test_a_misleading_pilot_costs_width_but_not_coverage(monkeypatch, error):
    line = simulated_search._Line(np.log(38) + error, 1.2)
    monkeypatch.setattr(simulated_search.SimulatedSearch, "_pilot", lambda *_: (line, 0.02))
    low, high = simulated(verify.size, **MIXTURE, replicates=4000).n_range
    assert low <= verify.size(eps=0.25, tau=2, only="variance").variance.n <= high


@pytest.mark.parametrize("unknown", ["tau", "eps"])
def test_a_simulated_effect_against_the_exact_one(unknown):
    steps, scenario = (
        [],
        {"n": 60, "sigma": 100} | {"tau": {"eps": 0.25}, "eps": {"tau": 200}}[unknown],
    )
    found = simulated(
        verify.detect, **scenario, replicates=5000, progress=lambda *it: steps.append(Fraction(*it))
    )
    exact = verify.detect(**scenario, only="variance").variance
    low, high = getattr(found, f"{unknown}_range")
    assert low < getattr(exact, unknown) < high < 1.4 * low
    assert low <= getattr(found, unknown) <= high
    assert steps == sorted(steps) and 0.5 < steps[-1] <= 1


def test_answers_at_the_ends_of_the_range():
    easy = simulated(verify.size, eps=0.5, tau=100, power=0.2, replicates=200)
    assert (easy.n, easy.n_range) == (2, (2, 2))
    faint = verify.size(eps=0.1, tau=0.1, test="shapiro", replicates=200).simulated
    assert "100,000" in faint.reason
    hopeless = simulated(verify.detect, n=10, eps=0.01, replicates=200)
    assert hopeless.tau is None and "no shift" in hopeless.reason


def test_a_target_near_the_level():
    scenario = {"eps": 0.25, "tau": 0.7, "power": 0.09}
    truth = verify.size(**scenario, only="variance").variance.n
    low, high = simulated(verify.size, **scenario, replicates=10_000).n_range
    assert low <= truth <= high


def test_too_few_replicates_are_named_as_the_cause():
    found = simulated(verify.detect, n=40, eps=0.25, power=0.99, replicates=100)
    assert found.tau is None and "replicates are too few" in found.reason


def test_shapiro_wilk_plans_the_same_whatever_else_is_known():
    given = {"replicates": 1000, "seed": 3, "only": "simulated", "test": "shapiro"}
    blind = verify.size(**given, eps=0.25, tau=4, sigma="unknown").simulated
    for eps in (0.25, 0.75):
        assert verify.size(**given, eps=eps, tau=8, sigma=2, known_mean=True).simulated == blind


def test_a_simulated_shift_is_the_same_in_any_decimal_unit():
    given = {"n": 30, "eps": 0.25, "test": "shapiro", "replicates": 1000, "only": "simulated"}
    usual, tiny = (verify.detect(**given, sigma=it).simulated.tau_range for it in (6, 6e-9))
    assert tiny == pytest.approx([1e-9 * it for it in usual], rel=1e-12, abs=0)
