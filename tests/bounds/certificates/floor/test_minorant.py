"""The polynomial, against the kernel that it must stay below."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bounds.arithmetic.balls import precision
from bounds.certificates.floor.minorant import Minorant, coefficients


@settings(max_examples=20)
@given(st.integers(2, 100), st.integers(1, 80))
def test_it_lies_below_the_periodised_kernel_and_touches_it_at_the_nodes(period, terms):
    c = np.array([float(ball) for ball in coefficients(Minorant(period, terms))[0]])
    y = np.arange(8 * terms) * period / (8 * terms)
    waves = np.cos(2 * np.pi * np.outer(y, np.arange(terms)) / period)
    polynomial = 2 * waves @ c - c[0]
    kernel = sum(np.exp(-np.abs(y + m * period) / 2) for m in range(-40, 41))
    assert (polynomial <= kernel + 1e-12).all()
    assert polynomial[4::8] == pytest.approx(kernel[4::8], abs=1e-12)


@pytest.mark.parametrize("period", [2, 8, 24])
def test_no_threshold_claims_more_than_the_z_test_misses(period):
    """A shift of 1/2 has M(z) = exp(z(z-1)/8). A short period has aliases that must be counted."""
    minorant, n = Minorant(period, 60), 25
    miss = stats.norm.cdf(stats.norm.isf(0.05) - 2.5)
    with precision(96):
        points = [acb(0.5, 2 * arb.pi() * j / period) for j in range(minorant.terms)]
        values = [(z * (z - 1) / 8).exp() for z in points]
        claims = [
            float(minorant.enclose_miss(values, n, Fraction(1, 20), threshold).upper())
            for threshold in (-30, -5, 0, 0.5, 1, 1.5, 5, 30)
        ]
    assert max(claims) < miss
    assert period < 24 or max(claims) > miss - 0.001
