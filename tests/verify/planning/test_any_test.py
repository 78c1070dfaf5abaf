from fractions import Fraction

import numpy as np
import pytest

import verify
from bounds.inputs import Mixture, Rates
from bounds.search import Sizes
from verify.planning import simulated_search
from verify.planning.any_test import least_effect, required_size
from verify.planning.band_sizes import band_sizes
from verify.planning.simulated_search import Effort
from verify.procedures import read_test

MIXTURE, RATES = Mixture.read(0.25, 2), Rates.read(0.05)
# It is the variance test, whose exact answers are known, but it can only be simulated.
SIMULATED = read_test(np.var, "gaussian")


@pytest.mark.parametrize(
    ("test", "eps", "options"),
    [("spacing", 0.4, {}), ("ks", 0.6, {}), ("hc", 0.4, {}), ("hc", 0.25, {"hc_fraction": 0.2})],
)
def test_an_exact_size_against_a_scan(test, eps, options):
    chosen = read_test(test, "gaussian", True, **options)
    found = required_size(chosen, Mixture.read(eps, 2.5), RATES, Effort())
    scenario = {"eps": eps, "tau": 2.5, "test": test, "known_mean": True, **options}
    works = {n: verify.power(n=n, **scenario).power >= 0.8 for n in range(chosen.sizes[0], 18)}
    assert found.grade == "exact" and found.n == min(n for n in works if works[n])
    assert found.n_stable == 1 + max(n for n in works if not works[n])


@pytest.mark.parametrize("target", range(60, 80))
def test_a_drop_at_each_step_is_found(target):
    def score(n):
        return (n - 6 * (n // 10) - target / 2 - 0.25) / 1000

    works = [n for n in range(10, 200) if score(n) >= 0]
    stable = 1 + max(set(range(200)) - set(works))
    assert band_sizes(score, lambda n: n // 10, lambda n: 0.1, 10, 500) == Sizes(works[0], stable)


@pytest.mark.parametrize("unknown", ["tau", "eps"])
def test_an_exact_effect_is_put_back(unknown):
    found = least_effect(read_test("hc", "gaussian", True), 40, MIXTURE, RATES, unknown, Effort())
    scenario = {"eps": found.eps, "tau": found.tau}
    scenario[unknown] *= np.array([0.999, 1])
    short, enough = verify.power(n=40, test="hc", known_mean=True, **scenario).power
    assert short < 0.8 <= enough


def test_simulated_ranges_cover_the_exact_size():
    truth = verify.size(eps=0.25, tau=2, only="variance").variance.n
    found = [required_size(SIMULATED, MIXTURE, RATES, Effort(1000, seed)) for seed in range(20)]
    assert sum(size.n_range[0] <= truth <= size.n_range[1] for size in found) >= 19
    assert all(size.n_range[0] <= size.n <= size.n_range[1] < 2 * truth for size in found)
    assert np.mean([size.n for size in found]) == pytest.approx(truth, abs=1.5)


@pytest.mark.parametrize("error", [-0.25, 0.25])
def test_a_misleading_pilot_costs_width_but_not_coverage(monkeypatch, error):
    line = simulated_search._Line(np.log(38) + error, 1.2)
    monkeypatch.setattr(simulated_search.Search, "_pilot", lambda *_: (line, 0.08))
    low, high = required_size(SIMULATED, MIXTURE, RATES, Effort(4000)).n_range
    assert low <= verify.size(eps=0.25, tau=2, only="variance").variance.n <= high


@pytest.mark.parametrize("unknown", ["tau", "eps"])
def test_a_simulated_effect_against_the_exact_one(unknown):
    mixture, steps = Mixture.read(0.25, 200, sigma=100), []
    effort = Effort(5000, progress=lambda done, total: steps.append(Fraction(done, total)))
    found = least_effect(SIMULATED, 60, mixture, RATES, unknown, effort)
    exact = least_effect(read_test("variance", "gaussian"), 60, mixture, RATES, unknown, Effort())
    low, high = getattr(found, f"{unknown}_range")
    assert low < getattr(exact, unknown) < high < 1.4 * low
    assert low <= getattr(found, unknown) <= high
    assert steps == sorted(steps) and 0.5 < steps[-1] <= 1


def test_answers_at_the_ends_of_the_range():
    effort, shapiro = Effort(200), read_test("shapiro", "gaussian")
    easy = required_size(SIMULATED, Mixture.read(0.5, 100), Rates.read(0.05, power=0.2), effort)
    assert (easy.n, easy.n_range) == (2, (2, 2))
    faint = required_size(shapiro, Mixture.read(0.1, 0.1), RATES, effort, 200_000)
    assert "100,000" in faint.reason
    hopeless = least_effect(SIMULATED, 10, Mixture.read(0.01, 1), RATES, "tau", effort)
    assert hopeless.tau is None and "no shift" in hopeless.reason


def test_a_target_near_the_level():
    mixture, rates = Mixture.read(0.25, 0.7), Rates.read(0.05, power=0.09)
    truth = required_size(read_test("variance", "gaussian"), mixture, rates, Effort()).n
    low, high = required_size(SIMULATED, mixture, rates, Effort(10_000)).n_range
    assert low <= truth <= high


def test_too_few_replicates_are_named_as_the_cause():
    found = least_effect(SIMULATED, 40, MIXTURE, Rates.read(0.05, power=0.99), "tau", Effort(100))
    assert found.tau is None and "replicates are too few" in found.reason
