from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from bounds.certificates import variance_class
from bounds.certificates.variance_class import (
    certified_separation,
    certified_size,
    certify_class,
    least_power,
)
from bounds.errors import InputError, OutOfReach
from bounds.inputs import Rates
from bounds.inputs.mixture_class import MixtureClass

RATES = Rates.read(0.05)
# From binomial sums of scipy's noncentral chi-square, minimised over a grid of members.
SIZES = [(0.1, 1, 1357), (0.5, 3, 93), (0.02, 2, 31867), (0.3, 6, 347)]


def scipy_power(n, eps, squared_shift, alpha):
    counts = np.arange(n + 1)
    centralities = squared_shift * counts * (n - counts) / n
    tails = stats.ncx2.sf(stats.chi2.isf(alpha, n - 1), n - 1, centralities)
    return stats.binom.pmf(counts, n, eps) @ tails


def scipy_least(n, rho, M, alpha):
    rarest = (1 - (1 - 4 * rho / M**2) ** 0.5) / 2
    weights = np.geomspace(rarest, 0.5, 60)
    return min(scipy_power(n, eps, rho / eps / (1 - eps), alpha) for eps in weights)


@pytest.mark.parametrize(("rho", "M", "exact"), SIZES)
def test_the_certified_size_is_within_two_percent_and_a_smaller_is_refused(rho, M, exact):
    mixtures = MixtureClass.read(rho, M)
    found = certified_size(exact, mixtures, RATES)
    assert exact <= found.n <= max(1.02 * exact, exact + 1)
    assert Fraction(found.power) >= RATES.power
    assert certify_class(int(0.97 * exact), mixtures, RATES, 5).verdict == "fails"


def test_one_observation_too_few_is_refused_after_all_the_work_allowed():
    assert certify_class(92, MixtureClass.read(0.5, 3), RATES).verdict == "fails"


@pytest.mark.parametrize(
    ("n", "M", "exact"), [(100, 3, "0.4773"), (10**6, 1, "0.0035229"), (10**12, 1, "3.5164e-6")]
)
def test_the_certified_separation_is_within_two_percent_and_a_smaller_is_refused(n, M, exact):
    """The last is the limit √(2/n) (z_α + z_β)."""
    mixtures = MixtureClass.read(exact, M)
    found = certified_separation(n, mixtures, RATES)
    assert 1 <= Fraction(found.rho) / mixtures.rho <= 1.02
    assert certify_class(n, MixtureClass.read(found.rho, found.M), RATES) == found
    wider = replace(mixtures, rho=mixtures.rho * Fraction("0.995"))
    assert certify_class(n, wider, RATES).verdict == "fails"


@pytest.mark.parametrize(
    ("n", "rho", "M", "alpha"),
    [
        (2, 3, 5, "0.05"),
        (3, 1, 2, "0.9"),
        (41, 0.9, 40, "1e-15"),  # the least level that is covered
        (60, 0.1, 1, "0.001"),  # power is convex here, so the worst member has ε = 1/2
        (101, 0.5, 3, "0.05"),
        (200, 1.6, 12, "1e-9"),  # the worst member is at neither end
    ],
)
def test_the_least_power_lies_just_below_scipys_and_can_be_decided_again(n, rho, M, alpha):
    mixtures, level = MixtureClass.read(rho, M), Fraction(alpha)
    bound, true = least_power(n, mixtures, level), scipy_least(n, rho, M, float(alpha))
    assert true - 0.002 < bound <= true
    assert certify_class(n, mixtures, Rates(level, 1 - bound)).verdict == "holds"
    too_high = Rates(level, 1 - Fraction(true) - Fraction(1, 10**5))
    assert not certify_class(n, mixtures, too_high, 60).verdict


@pytest.mark.parametrize("n", [2, 7, 300])
@pytest.mark.parametrize("eps", ["0.5", "0.1", "0.003"])
def test_the_closed_form_alone_is_above_scipys_chance_to_miss(n, eps):
    rho, share = 3 / n**0.5, float(eps)
    with variance_class.precision(192):
        cover = variance_class._Cover(n, MixtureClass.read(rho, 100), RATES.alpha)
        bound = float(cover._closed_form(Fraction(eps)))
    assert bound >= 1 - scipy_power(n, share, rho / share / (1 - share), 0.05)


def test_the_threshold_is_just_above_scipys_and_units_do_not_matter():
    plain = certify_class(95, MixtureClass.read(0.5, 3), RATES)
    assert 0 < float(plain.threshold) - stats.chi2.isf(0.05, 94) < 1e-6
    scaled = certify_class(95, MixtureClass.read(50, 30, sigma=10), RATES)
    assert (scaled.rho, scaled.M, scaled.verdict) == ("50", "30", "holds")
    assert float(scaled.power) == pytest.approx(float(plain.power), abs=1e-6)
    assert certify_class(95, MixtureClass.read(50, 30, sigma=11), RATES).verdict == "fails"


@pytest.mark.parametrize(
    ("n", "rho", "M", "verdict"),
    [
        (10**12, "1e-900", "1e6", "fails"),
        (10**12, "2.5e11", "1e6", "holds"),
        (2, "2.5e11", "1e6", "fails"),
        (50, "2.5e11", "1e6", "holds"),
        (10**4, "1e-300", "1e-100", "fails"),
    ],
)
def test_extreme_classes_are_decided(n, rho, M, verdict):
    assert certify_class(n, MixtureClass.read(rho, M), RATES, 30).verdict == verdict


def test_the_last_tangent_is_sharp_enough_to_serve_far_beyond_the_grid():
    """Any one shifted point is seen, so the chance to miss is about exp(-nρ/M²) = 0.198."""
    mixtures = MixtureClass.read(0.00162, 1000)
    assert certify_class(10**9, mixtures, Rates.read("1e-12"), 30).verdict == "holds"


def test_what_it_does_not_cover_is_refused():
    mixtures = MixtureClass.read(0.5, 3)
    for n, given, rates in [
        (10**13, mixtures, RATES),
        (100, MixtureClass.read(0.5, 3, "laplace"), RATES),
        (1000, mixtures, Rates.read("1e-400")),
        (1000, mixtures, Rates.read("1e-40")),
    ]:
        with pytest.raises(OutOfReach):
            certify_class(n, given, rates)
    with pytest.raises(InputError, match="empty"):
        certify_class(100, replace(mixtures, rho=Fraction(3)), RATES)
    assert certified_size(10, mixtures, RATES) is None
