from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds import InputError
from bounds.inputs import Mixture
from bounds.inputs.mixture_class import MixtureClass

SHARES = st.sampled_from(["1", "0.999999999999999999", "0.9", "1/3", "1e-7", "1e-40", "1e-700"])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(SHARES, st.sampled_from(["1e-9", "1/3", "7", "1e6"]), st.floats(0, 1))
def test_a_member_is_inside_the_class_and_all_but_on_its_edge(share, M, place):
    rho = Fraction(M) ** 2 / 4 * Fraction(share)
    mixtures = MixtureClass.read(rho, M)
    member = mixtures.member(place)
    assert member in mixtures
    assert 1 <= member.eps * (1 - member.eps) * member.tau**2 / rho < 1 + 1e-10
    assert (mixtures.member(0).eps, mixtures.member(1).tau) == (0.5, Fraction(M))


def test_members_are_in_the_users_units_and_survive_a_float():
    mixtures = MixtureClass.read(10, 30, "laplace", "10/3")
    member = mixtures.member(0.5)
    assert (member.sigma, mixtures.given_sigma) == (Fraction(10, 3),) * 2
    assert float(member.tau) == pytest.approx((40**0.5 * 30) ** 0.5)
    assert Mixture.read(float(member.eps), float(member.tau), "laplace", "10/3") == member


def test_what_lies_outside_is_no_member():
    mixtures = MixtureClass.read(0.36, 2)
    assert all(Mixture.read(eps, 2) in mixtures for eps in (0.1, 0.5, 0.9))
    outside = [(0.0999, 2), (0.9001, 2), (0.5, 2.001), (0.5, 2, "laplace"), (0.5, 2, "gaussian", 2)]
    assert not any(Mixture.read(*it) in mixtures for it in outside)


def test_the_largest_rho_leaves_one_member_and_a_larger_none():
    single = MixtureClass.read(None, 3)
    assert single.is_single
    assert {single.member(place) for place in (0, 0.3, 1)} == {Mixture.read(0.5, 3)}
    with pytest.raises(InputError, match=r"at most M²/4 = 2\.25, or the class is empty"):
        MixtureClass.read(2.2501, 3)
    with pytest.raises(InputError, match="empty"):
        replace(single, rho=Fraction(3)).member(0)
