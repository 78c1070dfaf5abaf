"""Against scipy's gennorm, mpmath, and the Laplace and Gaussian that it includes."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from flint import arb, fmpq
from scipy import stats

import bounds
import verify
from bounds.arithmetic.balls import BALLS, precision
from bounds.arithmetic.floats import FLOATS
from bounds.densities import read_density

SHAPES = ["0.25", "0.7", "1.5", "4", "100"]


def mp_sf(shape, x):
    z = abs(x) ** shape
    if z < 1:  # mpmath's upper function is slow at a tiny z
        return (1 - mp.sign(x) * mp.gammainc(1 / shape, 0, z, regularized=True)) / 2
    return mp.gammainc(1 / shape, z, regularized=True) / 2


@pytest.mark.parametrize("shape", SHAPES)
def test_floats_moments_and_draws_against_scipy(shape):
    ours, theirs = read_density(f"gennorm:{shape}"), stats.gennorm(float(shape))
    p = np.array([1e-250, 1e-30, 1e-5, 0.1, 0.4])
    x = theirs.isf(p)
    assert ours.isf(FLOATS, p) == pytest.approx(x, rel=1e-12)
    assert ours.sf(FLOATS, np.r_[x, -x]) == pytest.approx(np.r_[p, 1 - p], rel=1e-10, abs=0)
    assert ours.pdf(FLOATS, -x) == pytest.approx(theirs.pdf(x), rel=1e-11, abs=0)
    assert ours.standard_deviation() == pytest.approx(theirs.std())
    assert ours.fourth_moment(FLOATS) == pytest.approx(theirs.moment(4))
    assert stats.kstest(ours.sample(np.random.default_rng(0), 20_000), theirs.cdf).pvalue > 1e-3


def test_the_flat_centre_where_the_power_underflows():
    density, x = read_density("gennorm:100"), 1e-4
    inner = x * stats.gennorm(100).pdf(0)
    assert 0.5 - density.sf(FLOATS, x) == pytest.approx(inner, rel=1e-10, abs=0)
    assert density.isf(FLOATS, 0.5 - inner) == pytest.approx(x, rel=1e-10, abs=0)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("p", ["1/2", "0.4999999", "0.1", "1e-15", "1e-100"])
def test_balls_are_narrow_and_hold_the_value_from_mpmath(shape, p):
    density, tail = read_density(f"gennorm:{shape}"), BALLS.exact(Fraction(p))
    with precision(128), mp.workprec(500):
        x = density.isf(BALLS, tail)
        assert x.rad() < 2.0**-110 * (1 + x)
        for ball in (x.mid(), x, x + arb(0, 1e-3)):
            enclosure = density.sf(BALLS, ball)
            for side in (-1, 1):
                truth = mp_sf(mp.mpf(shape), mp.mpf(ball.mid()) + side * mp.mpf(ball.rad()))
                with precision(500):
                    assert enclosure.overlaps(arb(mp.nstr(truth, 140)))
        assert density.sf(BALLS, x).overlaps(arb(tail))
        assert density.sf(BALLS, x).rel_accuracy_bits() > 90


def test_the_pdf_on_a_ball_around_the_cusp():
    density = read_density("gennorm:0.5")
    with precision(64):
        enclosure = density.pdf(BALLS, arb(0, 0.01))
        assert enclosure.contains(arb(fmpq(1, 4))) and enclosure.contains(arb(-0.1).exp() / 4)
        assert enclosure.rad() < 0.02


def test_shapes_one_and_two_are_the_laplace_and_the_gaussian():
    rank = {"n": 10**40, "k": 64, "digits": 40}
    laplace = bounds.spacing_threshold(**rank, density="laplace")
    assert bounds.spacing_threshold(**rank, density="gennorm:1").value == laplace.value
    gaussian = bounds.spacing_threshold(
        **rank, sigma="0.70710678118654752440084436210484903928483594"
    )
    assert bounds.spacing_threshold(**rank, density="gennorm:2").value == gaussian.value


@pytest.mark.parametrize(("shape", "tau"), [(0.5, 12), (8, 0.6)])
def test_exact_power_against_sorted_draws_from_scipy(shape, tau):
    n, density, rng = 24, f"gennorm:{shape}", np.random.default_rng(0)
    critical = verify.calibrate(n=n, density=density)
    x = stats.gennorm.rvs(shape, size=(20_000, n), random_state=rng)
    x = np.sort(x + tau * (rng.random(x.shape) < 0.3), axis=1)
    ranks = np.array(critical.ranks)
    rejected = (x[:, n - ranks] - x[:, ranks - 1] > critical.critical_values).any(axis=1)
    power = verify.power(n=n, eps=0.3, tau=tau, density=density).power
    assert stats.binomtest(int(rejected.sum()), rejected.size, power).pvalue > 1e-4


@pytest.mark.parametrize("name", ["gennorm", "gennorm:", "gennorm:0.2", "gennorm:101", "gennorm:x"])
def test_a_shape_out_of_range_is_refused(name):
    with pytest.raises(bounds.InputError, match=r"shape must be a number from 0\.25 to 100"):
        read_density(name)
