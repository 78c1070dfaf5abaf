"""Float intervals, against exact rationals and mpmath."""

import ctypes
import operator
import platform
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb

from bounds.certificates.whole_test import intervals
from bounds.certificates.whole_test.certificate import WholeTest
from bounds.certificates.whole_test.intervals import Intervals
from bounds.certificates.whole_test.ranks import Cells
from bounds.densities import GAUSSIAN
from bounds.errors import OutOfReach

MP = mpmath.mp.clone()
MP.prec = 200


def scattered(seed, least, most, count=300):
    """Of both signs, with sizes from 10^least to 10^most."""
    rng = np.random.default_rng(seed)
    return rng.choice([-1, 1], count) * 10 ** rng.uniform(least, most, count)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_holds_the_rational_result_at_every_corner(operation):
    x, y = scattered(1, -170, 100), scattered(2, -170, 100)
    y = np.abs(y) if operation is operator.truediv else y
    first = Intervals(x - np.abs(x) * np.tile([0, 3], 150), x)
    second = Intervals(y, y + np.abs(y) / 7)
    found = operation(first, second)
    for one in (first.lower, first.upper):
        for other in (second.lower, second.upper):
            for low, a, b, high in zip(found.lower, one, other, found.upper, strict=True):
                assert Fraction(low) <= operation(Fraction(a), Fraction(b)) <= Fraction(high)


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p"])
def test_functions_hold_mpmaths_value_narrowly(name):
    x = np.r_[scattered(3, -20, 2.8), scattered(4, -0.7, -0.3)]
    x = {"log": np.r_[np.abs(scattered(5, -300, 300)), 1 + x[x > -1]], "log1p": x[x > -0.9]}.get(
        name, x
    )
    found = getattr(Intervals.of(x), name)()
    for low, point, high in zip(found.lower, x, found.upper, strict=True):
        truth = getattr(MP, name)(MP.mpf(point))
        assert MP.mpf(low) <= truth <= MP.mpf(high)
        assert high - low <= 1e-13 * abs(truth) + 1e-290


@pytest.mark.parametrize(
    ("name", "least", "most", "units"),
    [
        ("exp", -700, 700, 8),
        ("expm1", -0.35, 0.35, 8),
        ("log", 0.3, 3, 12),
        ("log1p", -0.3, 0.42, 8),
    ],
)
def test_the_series_are_within_the_stated_units_of_roundoff(name, least, most, units):
    x = np.random.default_rng(6).uniform(least, most, 500)
    for point, value in zip(x, getattr(intervals, f"_{name}")(x), strict=True):
        assert abs(value / getattr(MP, name)(MP.mpf(point)) - 1) < units * 2.0**-53


def test_running_sums_cover_what_rounding_drops():
    terms = np.r_[1.0, np.full(5000, 2.0**-54)]  # each is lost when it is added
    total = Intervals.of(terms).sum()
    assert Fraction(float(total.lower)) <= sum(map(Fraction, terms)) <= Fraction(float(total.upper))


def test_what_is_not_known_comes_out_as_wide_as_possible():
    unknown = Intervals(0.0, np.inf) * Intervals(0.0, 0.0), Intervals.of_balls([arb.nan()])[0]
    for value in unknown:
        found = (value.exp().log() + 1).within(-5, 5)
        assert (found.lower, found.upper) == (-5, 5)
    assert (Intervals.of(1) / Intervals(-1.0, 2.0)).upper == np.inf
    assert Intervals.of(-1e5).exp().lower == 0 < Intervals.of(-1e5).exp().upper
    assert Intervals.of_balls([arb(2) ** -5000]).upper > 0


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="sets bits of the MXCSR"
)
@pytest.mark.parametrize(
    ("bits", "cause"),
    [(0x2000, "round"), (0x4000, "round"), (0x6000, "round"), (0x8000, "tiny"), (0x40, "tiny")],
    ids=["downward", "upward", "toward zero", "flush to zero", "denormals are zero"],
)
def test_no_certificate_is_checked_in_another_mode_of_the_processor(bits, cause):
    libm, usual = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(usual)
    changed = (ctypes.c_uint32 * 8)(*usual[:7], usual[7] | bits)
    libm.fesetenv(changed)
    try:
        with pytest.raises(OutOfReach, match=cause):
            WholeTest(4, (1, 2), GAUSSIAN, False, Cells(4, 8))
    finally:
        libm.fesetenv(usual)
