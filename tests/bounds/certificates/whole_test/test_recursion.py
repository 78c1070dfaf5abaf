"""The bounds at fixed thresholds, against the exact engine, a closed form and sorted samples."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import special

from bounds.certificates.whole_test.certificate import WholeTest
from bounds.certificates.whole_test.ranks import Cells
from bounds.inputs import Mixture
from verify.procedures.spacing import Spacing

DENSITIES = ["gaussian", "laplace", "logistic", "cauchy", "t:3", "gennorm:0.7", "gennorm:4"]


def enclose(spacing, mixture, q, cells):
    test = WholeTest(spacing.n, spacing.ranks, spacing.density, spacing.known_mean, cells)
    rejection, thresholds = test.under(mixture), tuple(map(Fraction, q))
    each = [rejection.by_rank(index, value) for index, value in enumerate(thresholds)]
    return [rejection.by_any_rank(thresholds, upper=upper) for upper in (False, True)], each


@pytest.mark.parametrize("seed", range(14))
def test_bounds_hold_the_exact_engines_value_on_random_scenarios(seed):
    rng = np.random.default_rng(seed)
    block = 2 ** int(rng.integers(2, 10) if seed else rng.integers(30, 39))
    n = block + int(rng.choice([-1, 0, 1, 2, rng.integers(block)]))
    eps = max(10 ** rng.uniform(-2, -0.1), 1 / n)
    tau = rng.uniform(1, 4) * (n * eps**2) ** -0.25 * (1 if seed % 4 else 5)
    mixture = Mixture.read(eps, tau, DENSITIES[seed % 7])
    spacing = Spacing(n, mixture.density, known_mean=seed % 6 == 5)
    exact = spacing.exact(Fraction(rng.choice(["0.001", "0.05", "0.4"])))
    truth = exact.engines.rejection(spacing.law(mixture), exact.q)
    (low, high), each = enclose(spacing, mixture, exact.q, Cells(8, 16))
    assert low - truth.error <= truth.value <= high + truth.error
    assert high - low < 0.04
    for (low, high), value in zip(each, truth.by_rank, strict=True):
        assert low - truth.error <= value <= high + truth.error


@pytest.mark.parametrize("n", [47, 64])
def test_bounds_narrow_as_the_square_of_the_cells_width(n):
    mixture = Mixture.read(0.25, 2)
    spacing = Spacing(n, mixture.density)
    exact = spacing.exact(Fraction(1, 20))
    truth, widths = exact.power(spacing.law(mixture)).value, []
    for resolution in (2, 4, 8, 16):
        (low, high), _ = enclose(spacing, mixture, exact.q, Cells(resolution, 14))
        assert low < truth < high
        widths.append(high - low)
    assert (np.divide(widths[:-1], widths[1:]) > 3).all()


def test_the_mass_beyond_shallow_cells_is_counted():
    mixture = Mixture.read(0, 0, allow_null=True)
    spacing = Spacing(40, mixture.density)
    (low, high), _ = enclose(spacing, mixture, spacing.exact(Fraction("1e-4")).q, Cells(16, 5))
    assert low <= 1e-4 <= high


@pytest.mark.parametrize("q", [0.1, 2.77, 9.5])
def test_two_observations_follow_the_closed_form(q):
    mixture = Mixture.read(0.3, 1.5)
    same, mixed = (special.erfc((q - tau) / 2) + special.erfc((q + tau) / 2) for tau in (0, 1.5))
    truth = (0.58 * same + 0.42 * mixed) / 2
    (low, high), _ = enclose(Spacing(2, mixture.density), mixture, [q], Cells(16, 30))
    assert 0.99 * truth < low <= truth <= high < 1.01 * truth


def test_sorted_samples_agree_at_thresholds_that_no_calibration_would_give():
    rng, q = np.random.default_rng(0), [9.0, 5.5, 4.0, 0.9]
    x = np.sort(rng.laplace(size=(200_000, 17)) + 2 * (rng.random((200_000, 17)) < 0.7))
    k = np.array([1, 2, 4, 8])
    share = (x[:, -k] - x[:, k - 1] > q).any(axis=1).mean()
    mixture = Mixture.read(0.7, 2, "laplace")
    (low, high), _ = enclose(Spacing(17, mixture.density), mixture, q, Cells(16, 12))
    assert low - 0.004 < share < high + 0.004
    assert high - low < 0.005


@pytest.mark.parametrize("density", ["gaussian", "gennorm:0.25"])
@pytest.mark.parametrize("n", [2**21, 2**39, 2**39 + 30])
def test_the_middle_spacing_stays_sharp_just_above_a_power_of_two(density, n):
    null = Mixture.read(0, 0, density, allow_null=True)
    spacing = Spacing(n, null.density, k=2 ** (n.bit_length() - 2))
    (low, high), _ = enclose(spacing, null, spacing.exact(Fraction("0.01")).q, Cells(8, 12))
    assert 0.009 < low < 0.01 < high < 0.011
