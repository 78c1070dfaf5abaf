from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import pytest
from scipy import stats

import verify
from bounds.inputs import Mixture, Rates
from verify.planning import band_sizes as module
from verify.planning.band_sizes import band_sizes, tooth_height
from verify.planning.findings import ExactSize
from verify.procedures import read_test

RATES = Rates.read(0.05)


def exact(**scenario):
    return verify.size(**scenario, known_mean=True, only="exact").exact


def test_kolmogorov_smirnov_dips_just_after_its_first_size():
    scenario = {"test": "ks", "density": "logistic", "eps": 0.36, "tau": 82.5, "alpha": 0.001}
    found = exact(**scenario, power=0.065183)
    assert (found.n, found.n_stable, found.n_checked) == (2, 7, None)
    powers = [verify.power(n=n, **scenario, known_mean=True).power for n in (2, 5, 6, 7)]
    assert [power >= 0.065183 for power in powers] == [True, True, False, True]


def test_higher_criticism_clears_a_tooth_as_wide_as_n():
    scenario = {"test": "hc", "density": "cauchy", "eps": 0.005, "tau": 2700}
    found = exact(**scenario)
    assert (found.n, found.n_stable, found.n_checked) == (312, 561, None)
    short, enough = (verify.power(n=n, **scenario, known_mean=True).power for n in (560, 561))
    assert short < 0.8 <= enough


def counting(n):
    """Higher Criticism at ε = 0.0005 and τ = 27,000 for the Cauchy, as a test on a count."""
    tail = n * stats.cauchy.sf(27_000)
    needed = 1 + int(tail + 4.75 * tail**0.5)
    power = 0.05 + 0.95 * stats.binom.sf(needed - 1, n, 0.0005)
    return stats.norm.ppf(power) - stats.norm.ppf(0.8)


def test_a_sawtooth_not_cleared_by_the_limit_gives_the_range_searched(monkeypatch):
    assert counting(3115) < 0 <= counting(3116) and counting(5850) < 0 <= counting(5851)
    monkeypatch.setattr(module, "MAX_N_BAND", 7000)
    test, mixture = read_test("hc", "cauchy", True), Mixture.read(0.0005, 27_000, "cauchy")
    found = band_sizes(counting, test, mixture, RATES, 2000)
    assert found == ExactSize("exact", 3116, n_checked=(5851, 7000))


def test_a_peak_is_found_when_the_limit_falls_short(monkeypatch):
    monkeypatch.setattr(module, "MAX_N_BAND", 4500)
    test, mixture = read_test("hc", "cauchy", True), Mixture.read(0.0005, 27_000, "cauchy")
    found = band_sizes(counting, test, mixture, RATES, 2000)
    assert (found.n, found.n_stable) == (3116, None)
    assert all(counting(n) >= 0 for n in found.n_checked)


@pytest.fixture(scope="module")
def stepped():
    """Higher Criticism on a tenth of the p-values, made once at each size."""
    return SimpleNamespace(at=cache(read_test("hc", "gaussian", True, hc_fraction=0.1).at))


@pytest.mark.parametrize("target", range(60, 80))
def test_a_drop_at_each_step_is_found(stepped, target):
    def score(n):
        return (n - 6 * (n // 10) - target / 2 - 0.25) / 1000

    works = [n for n in range(10, 200) if score(n) >= 0]
    stable = 1 + max(set(range(200)) - set(works))
    found = band_sizes(score, stepped, Mixture.read(0.1, 1), RATES, 10)
    assert found == ExactSize("exact", works[0], stable)


def test_a_tooth_is_the_loss_from_needing_one_more_point():
    one, two = (0.05 + 0.95 * stats.binom.sf(k, 300, 0.01) for k in (0, 1))
    height = stats.norm.ppf(one) - stats.norm.ppf(two)
    for side, target in ((1, two), (-1, one)):
        rates = Rates(Fraction(1, 20), 1 - Fraction(target))
        assert tooth_height(300, 0.01, rates, side) == pytest.approx(height)
