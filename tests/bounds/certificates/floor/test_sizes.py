"""The floor, against closed forms, the likelihood-ratio test itself, and Hellinger's bound."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

from bounds.certificates.floor import sizes
from bounds.certificates.floor.sizes import (
    MAX_N_IMPOSSIBLE,
    estimate_observations,
    find_floor,
    least_observations,
)
from bounds.errors import OutOfReach
from bounds.inputs import Mixture, Rates

USUAL = Rates.read(0.05)


def normal_spread(alpha, beta):
    return stats.norm.isf(alpha) + stats.norm.isf(beta)


@pytest.mark.parametrize(
    ("eps", "tau", "density", "power", "known", "expected"),
    [
        (0.25, 2, "gaussian", 0.8, {}, 33),
        (0.001, 4, "gaussian", 0.8, {}, 3311),
        (1e-6, 3, "gaussian", 0.8, {}, 1187031040),
        (0.01, 10, "gaussian", 0.8, {}, 155),
        (0.15, 3, "laplace", 0.8, {}, 46),
        (0.5, 0.3, "laplace", 0.8, {}, 5652),
        (0.05, 2.5, "gaussian", 0.9, {}, 173),
        (0.05, 2.5, "gaussian", 0.9, {"known_mean": True}, 149),
        (0.05, 2.5, "gaussian", 0.9, {"known_scale": False}, 281),
    ],
)
def test_against_a_float_program_of_six_times_the_bandwidth(
    eps, tau, density, power, known, expected
):
    mixture, rates = Mixture.read(eps, tau, density), Rates.read(0.05, power=power)
    found = least_observations(mixture, rates, **known)
    assert math.ceil(found) == pytest.approx(expected, rel=0.005, abs=1)
    assert estimate_observations(mixture, rates, **known) == pytest.approx(float(found), rel=1e-3)


@pytest.mark.parametrize(
    ("alpha", "beta", "share"),
    [(0.05, 0.2, 0.997), (1e-10, 0.01, 0.98), (0.05, 0.9, 0.97), (1e-30, 1e-30, 0.98)],
)
def test_a_pure_shift_of_a_known_mean_needs_what_the_z_test_needs(alpha, beta, share):
    mixture = Mixture.read(1 - Fraction(1, 10**90), 0.01)
    found = least_observations(mixture, Rates.read(alpha, beta), known_mean=True)
    assert share < found / (normal_spread(alpha, beta) / 0.01) ** 2 < 1


def test_a_faint_mixture_needs_what_a_change_of_variance_does():
    """The variance grows by d = ε(1-ε)τ², whose Fisher information is 1/2."""
    eps, tau = Fraction(1, 10**9), Fraction(1, 100)
    expected = 2 * (normal_spread(0.05, 0.2) / float(eps * (1 - eps) * tau**2)) ** 2
    assert 0.997 < least_observations(Mixture.read(eps, tau), USUAL) / expected < 1


def test_a_wide_shift_needs_one_observation_from_the_rare_component():
    expected = math.log(0.2 / 0.95) / math.log(0.99)
    for eps, location in (("0.01", 0), ("0.99", 1000)):
        floor = find_floor(Mixture.read(eps, 1000), USUAL)
        assert float(floor.observations) == pytest.approx(expected, rel=1e-12)
        assert floor.location == location
    assert least_observations(Mixture.read("0.99", 1000), USUAL, known_mean=True) < 1


@pytest.mark.parametrize(
    ("density", "law", "eps", "tau", "known"),
    [
        ("logistic", stats.logistic(), 0.3, 4, {}),
        ("cauchy", stats.cauchy(), 0.8, 4, {}),
        ("t:3", stats.t(3), 0.4, 6, {"known_scale": False}),
        ("gennorm:0.5", stats.gennorm(0.5), 0.4, 12, {}),
        ("gennorm:100", stats.gennorm(100), 0.5, 0.3, {}),
    ],
)
def test_the_simulated_likelihood_ratio_crosses_the_power_at_the_floor(
    density, law, eps, tau, known
):
    floor = find_floor(Mixture.read(eps, tau, density), USUAL, **known)
    n, count, rng = math.ceil(floor.observations), 20_000, np.random.default_rng(1)
    location, scale = float(floor.location), float(floor.certificate.scale)

    def running_log_ratio(x):
        mixed = np.logaddexp(np.log(1 - eps) + law.logpdf(x), np.log(eps) + law.logpdf(x - tau))
        return (mixed - law.logpdf((x - location) / scale) + np.log(scale)).cumsum(axis=1)

    noise = law.rvs((count, n + 1), random_state=rng)
    null = running_log_ratio(location + scale * noise)
    mixed = running_log_ratio(noise + tau * (rng.random(noise.shape) < eps))
    power = (mixed > np.quantile(null, 0.95, axis=0)).mean(axis=0)
    assert power[n - 2] < 0.8 + 0.015  # about three standard errors
    assert power[n] > 0.8 - 0.015


@pytest.mark.parametrize(
    ("tau", "alpha", "beta"),
    [(2, 1e-300, 1e-300), (2, 1e-300, 0.5), (1e-2, 0.05, 0.9499), (12, 1e-30, 0.2)],
)
def test_extreme_rates_stay_at_or_above_hellingers_bound(tau, alpha, beta):
    x, step = np.linspace(-15, 30, 4501, retstep=True)
    root = np.sqrt(0.75 * stats.norm.pdf(x) + 0.25 * stats.norm.pdf(x - tau))

    def distance(location):
        return ((root - np.sqrt(stats.norm.pdf(x - location))) ** 2).sum() * step / 2

    least = optimize.minimize_scalar(distance, bounds=(0, tau / 2), options={"xatol": 1e-12}).fun
    allowed = math.sqrt(alpha * (1 - beta)) + math.sqrt((1 - alpha) * beta)
    found = least_observations(Mixture.read(0.25, tau), Rates.read(alpha, beta))
    assert found >= math.log(allowed) / math.log1p(-least) * (1 - 1e-7)


@pytest.mark.parametrize(
    ("eps", "tau", "power"), [("1e-1000", 1, 0.8), (0.5, "1e-1000", 0.8), (0.25, 1e-11, 0.050001)]
)
def test_a_vanishing_effect_reaches_the_cut_off(eps, tau, power):
    found = least_observations(Mixture.read(eps, tau), Rates.read(0.05, power=power))
    assert found == MAX_N_IMPOSSIBLE


def test_the_balls_refuse_a_search_that_overshoots(monkeypatch):
    mixture = Mixture.read(0.1, 1)
    honest, crossing = least_observations(mixture, USUAL), sizes._crossing
    monkeypatch.setattr(sizes, "_crossing", lambda *given: 1.05 * crossing(*given))
    assert 0.9 * honest < least_observations(mixture, USUAL) < honest


def test_a_scipy_density_agrees_with_its_built_in_twin_or_is_refused():
    named, from_scipy = (
        least_observations(Mixture.read(0.25, 0.5, density), USUAL)
        for density in ("laplace", stats.dgamma(1))
    )
    assert float(from_scipy) == pytest.approx(float(named), rel=1e-3)
    with pytest.raises(OutOfReach, match="not accurate enough"):
        least_observations(Mixture.read(0.25, 1e-9, stats.dgamma(1)), USUAL)


def test_a_uniform_mixture_shows_only_where_it_overhangs():
    """A share ετ of it lies beyond the null, and the overlap is nearly the same under both."""
    found = least_observations(Mixture.read(0.001, 0.5, stats.uniform()), USUAL)
    assert 0.97 < found / (math.log(0.2 / 0.95) / math.log1p(-0.0005)) < 1
