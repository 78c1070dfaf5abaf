from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import bounds
import verify
from bounds.densities import CAUCHY, GAUSSIAN, LAPLACE
from bounds.errors import Contradiction
from bounds.formulas.definitions import ranks
from bounds.inputs import Mixture
from bounds.search.sampled import Shape, find_sizes
from verify.exact.spacing import rough_power
from verify.law import Law
from verify.planning import scores
from verify.planning.answers import floor


@pytest.mark.parametrize(
    ("scenario", "answer", "expected"),
    [  # every n scanned, apart from this code
        ({"eps": 0.25, "tau": 2}, "paper", (1230, 1230)),
        ({"eps": 0.25, "tau": 2}, "exact", (49, 49)),
        ({"eps": 0.25, "tau": 2, "beta": 0.125}, "paper", (1510, 1510)),
        ({"eps": 0.25, "tau": 2, "beta": 0.125}, "exact", (63, 66)),
        ({"eps": 0.34, "tau": 3.4, "density": "laplace"}, "paper", (483, 513)),
        ({"eps": 0.17, "tau": 9, "density": "cauchy"}, "exact", (50, 72)),
        ({"eps": 0.075, "tau": 40, "density": "cauchy"}, "exact", (65, 101)),
    ],
)
def test_reference_sizes(scenario, answer, expected):
    found = getattr(verify.size(**scenario, only=answer), answer)
    assert (found.n, found.n_stable) == expected


def scan(density, mixtures, largest):
    """Power at every n from 2, with a column for each mixture."""
    laws = [Law(density, *mixture) for mixture in mixtures]
    sizes = range(2, largest + 1)
    return np.array([[rough_power(n, ranks(n), 0.05, law) for law in laws] for n in sizes])


@pytest.fixture(scope="module")
def scanned():
    return scan(GAUSSIAN, [(0.3, 1.8), (0.08, 2.6)], 80)


@pytest.mark.parametrize(
    ("density", "mixtures"), [(CAUCHY, [(0.075, 40), (0.3, 3)]), (LAPLACE, [(0.5, 0.8)])]
)
def test_targets_just_inside_each_dip_and_peak_against_a_scan(density, mixtures):
    """A quick part of benchmarks/searches.py."""
    for (eps, tau), z in zip(mixtures, special.ndtri(scan(density, mixtures, 70).T), strict=True):
        shape = Shape.of_spacings(Mixture.read(eps, tau, density))
        turns = 1 + np.flatnonzero(np.diff(z)[:-1] * np.diff(z)[1:] < 0)
        assert len(turns) > 4
        for target in z[turns] + 0.001 * np.sign(z[turns - 1] - z[turns]):
            # Beyond the scan, every n works.
            found = find_sizes(lambda n, s=z - target: s[n - 2] if n <= 70 else 9, 999, shape)
            works = z >= target
            assert found.n == 2 + works.argmax()
            assert found.n_stable == 3 + np.flatnonzero(~works).max(initial=-1)


@settings(max_examples=15)
@given(st.integers(0, 1), st.sampled_from([7, 15, 31, 63]), st.floats(-0.03, 0.002))
def test_the_search_against_a_scan_of_every_n(scanned, which, near, offset):
    """The targets lie by the drops, where bisection goes wrong."""
    target = round(scanned[near - 2, which] + offset, 4)
    works = scanned[:, which] >= target
    found = verify.size(
        eps=[0.3, 0.08][which], tau=[1.8, 2.6][which], power=target, only="exact"
    ).exact
    assert (found.n, found.n_stable) == (2 + works.argmax(), 3 + np.flatnonzero(~works)[-1])


@settings(max_examples=4)
@given(
    st.floats(0.05, 0.5),
    st.floats(0.3, 2.5),
    st.sampled_from([0.8, 0.9]),
    st.sampled_from(["gaussian", "laplace", "logistic"]),
)
def test_the_rungs_are_in_order_and_the_certificate_checks(eps, tau, power, density):
    scenario = {"eps": eps, "tau": tau, "power": power, "density": density, "sigma": 0.8}
    result = verify.size(**scenario)
    assert result.impossible_below <= result.exact.n <= result.proved.n <= result.paper.n
    assert result.exact.n < 30 or result.proved.n <= 2.2 * result.exact.n
    it = result.proved.certificate
    assert bounds.check_certificate(q=it.q, n=it.n, k=it.k, **scenario).verdict
    assert bounds.membership(n=result.paper.n, **scenario).verdict
    assert not bounds.membership(n=result.paper.n - 1, **scenario).verdict


def test_the_laplace_first_works_on_a_narrow_peak_after_a_power_of_two():
    def works(n):
        return verify.power(n=n, eps=0.5, tau=0.3, density="laplace").power >= 0.8

    found = verify.size(eps=0.5, tau=0.3, density="laplace", only="exact").exact
    assert (found.n, found.n_stable) == (17_033, 65_852)
    assert [works(n) for n in (17_032, 17_033, 32_767, 65_851, 65_852)] == [0, 1, 0, 0, 1]
    assert not any(works(8192 + offset) for offset in range(200, 1400, 200))


def test_the_variance_size_put_back():
    n = verify.size(eps=0.1, tau=1, only="variance").variance.n
    low, high = (verify.power(n=it, eps=0.1, tau=1, test="variance").power for it in (n - 1, n))
    assert low < 0.8 <= high


def test_a_range_where_neighbours_cannot_be_told_apart():
    found = verify.size(eps=0.25, tau=0.1, only="exact").exact
    low, high = found.n_range
    below, above = (verify.power(n=n, eps=0.25, tau=0.1) for n in (low - 1, high))
    assert below.power + below.error < 0.8 < above.power - above.error
    assert found.n == high < low * 1.0001


def test_a_huge_effect_needs_the_least_n(cli):
    assert "least sample, n = 2, is enough" in cli("size --eps 0.5 --tau 50 --power 0.5").out


def test_a_tiny_effect_gets_the_rungs_within_reach_and_reasons_for_the_rest():
    result = verify.size(eps=1e-6, tau=0.01)
    assert 1e20 < result.impossible_below < result.paper.n < 1e23
    for answer in (result.exact, result.proved, result.variance):
        assert answer.n is None
        assert "limit" in answer.reason


def test_a_target_too_near_one_gets_a_reason_not_nan():
    result = verify.size(eps=0.25, tau=2, beta=1e-20)
    assert "told from 1" in result.exact.reason
    assert result.impossible_below < result.paper.n


def test_a_certificate_that_fails_returns_no_number(monkeypatch):
    real = scores.certify
    monkeypatch.setattr(
        scores,
        "certify",
        lambda n, *rest: real(n, rest[0], replace(rest[1], beta=rest[1].beta / 9), *rest[2:]),
    )
    proved = verify.size(eps=0.25, tau=2, only="proved").proved
    assert (proved.n, proved.reason) == (None, scores.NO_CERTIFICATE)


@pytest.mark.parametrize(
    "change",
    [
        {"eps": 0.2},
        {"tau": 1.9},
        {"alpha": 0.02},
        {"power": 0.9},
        {"sigma": 1.1},
        {"density": "logistic"},
    ],
)
def test_every_input_changes_every_rung(change):
    result = verify.size(**{"eps": 0.25, "tau": 2} | change)
    found = (result.impossible_below, result.exact.n, result.proved.n, result.paper.n)
    assert all(new > old for new, old in zip(found, (33, 49, 90, 1230), strict=True))


def test_a_floor_above_the_real_size_is_an_error(monkeypatch):
    real = floor.find_floor
    monkeypatch.setattr(
        floor, "find_floor", lambda *it, **known: replace(real(*it, **known), observations=60)
    )
    with pytest.raises(Contradiction, match="exact n = 49 is below impossible n = 60"):
        verify.size(eps=0.25, tau=2, only="exact")


def test_progress_only_rises():
    shares = []
    verify.size(eps=0.25, tau=2, progress=lambda done, total: shares.append(done / total))
    assert shares == sorted(shares)
    assert len(set(shares)) > 10
    assert shares[-1] == 1
