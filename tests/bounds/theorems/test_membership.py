from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import optimize, stats

import bounds

# mpmath at 80 digits: membership holds just above this shift, and fails just below.
EDGE = Fraction("1.74150956966417329982206280485705503752046285")
SET = {"n": 2000, "k": 256, "eps": "0.25", "alpha": "0.01", "rho": "0.1559"}
LAWS = {"gaussian": stats.norm, "laplace": stats.laplace, "logistic": stats.logistic}
LAWS |= {"cauchy": stats.cauchy, "t:4": stats.t(4)}


@pytest.mark.parametrize(("side", "verdict"), [(1, "holds"), (-1, "fails")])
def test_either_side_of_the_edge(side, verdict):
    tau = EDGE + Fraction(side, 10**30)
    result = bounds.membership(tau=tau, **SET)
    assert (result.verdict, result.grade) == (verdict, "certified")
    assert bounds.check_witness(witness=result.witness, tau=tau, **SET) == verdict
    assert 0 < side * float(result.margin) < 1e-30


def test_floats_cannot_call_the_edge():
    result = bounds.membership(tau=EDGE, density=stats.skewnorm(0), **SET)
    assert (result.verdict, result.grade) == ("undecided", "exact")
    assert not result.verdict


@given(
    st.sampled_from(list(LAWS)),
    st.integers(5, 8),
    st.floats(0.02, 0.98),
    st.floats(0.3, 6),
    st.floats(0.5, 1.6),
)
def test_against_the_spread_of_scipy_quantiles(density, j, eps, tau, excess):
    n, k, law = 1000, 2**j, LAWS[density]
    rho = excess * k / n

    def quantile(p):
        return optimize.brentq(
            lambda x: (1 - eps) * law.cdf(x) + eps * law.cdf(x - tau) - p, -99, 99
        )

    t = 2 * law.isf(k / n * (1 - np.sqrt(2 * np.log(80) / k)))
    room = quantile(1 - rho) - quantile(rho) - t
    assume(abs(room) > 1e-6)
    inputs = {"n": n, "k": k, "rho": rho, "eps": eps, "tau": tau, "density": density}
    result = bounds.membership(**inputs)
    assert result.verdict == ("holds" if room > 0 else "fails")
    assert bounds.check_witness(witness=result.witness, **inputs) == result.verdict


def test_a_mirror_image_and_a_change_of_units_change_nothing():
    plain = bounds.membership(n=2000, eps=0.25, tau=2)
    other = bounds.membership(n=2000, eps=0.75, tau=20, sigma=10)
    assert (plain.ranks, plain.margin) == (other.ranks, other.margin)
    assert bounds.check_witness(
        witness=other.witness, k=other.k, n=2000, eps=0.75, tau=20, sigma=10
    )


def test_the_best_power_is_guaranteed_and_no_more():
    best = Fraction(bounds.membership(n=2000, eps=0.25, tau=2).best_power)
    assert bounds.membership(n=2000, eps=0.25, tau=2, power=best).verdict
    assert not bounds.membership(n=2000, eps=0.25, tau=2, power=best + Fraction(1, 10**4)).verdict


def test_an_infinite_t_makes_the_set_empty():
    result = bounds.membership(n=20, eps=0.5, tau=50)
    assert (result.verdict, result.threshold) == ("fails", "inf")


def test_no_power_is_guaranteed_where_the_condition_on_n_fails():
    assert bounds.membership(n=47, eps=0.5, tau=50).best_power is None
    assert bounds.membership(n=48, eps=0.5, tau=50).best_power is not None


def test_a_narrow_margin_in_floats_is_not_printed_the_wrong_way_round():
    found = bounds.membership(n=3.3e16, eps=0.5, tau=0.001, density="scipy:hypsecant")
    assert found.verdict and float(found.mass) >= float(found.required)
