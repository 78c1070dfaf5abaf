"""Exact power, against closed forms, scipy, and samples drawn and sorted here."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import bounds
import verify
from bounds import InputError

LAWS = {"gaussian": stats.norm, "laplace": stats.laplace, "logistic": stats.logistic}
LAWS |= {"cauchy": stats.cauchy, "t:3": stats.t(3)}


def sorted_samples(seed, density, n, eps, tau, count=30_000):
    rng = np.random.default_rng(seed)
    values = LAWS[density].rvs(size=(count, n), random_state=rng)
    return np.sort(values + tau * (rng.random((count, n)) < eps), axis=1)


def assert_frequency(events, p):
    assert stats.binomtest(int(events.sum()), events.size, p).pvalue > 1e-5, (events.mean(), p)


@pytest.mark.parametrize(
    ("n", "eps", "tau", "density", "power", "accuracy"),
    [  # a recursion on a plain grid, with that method's own accuracy
        (1000, 0.001, 2, "gaussian", 0.06456, 2e-5),
        (1000, 0.001, 4, "gaussian", 0.30295, 2e-5),
        (1000, 0.001, 6, "gaussian", 0.61304, 2e-5),
        (1000, 0.001, 8, "gaussian", 0.65045, 1e-4),
        (100, 0.15, 3, "laplace", 0.77305, 2e-5),
    ],
)
def test_reference_values(n, eps, tau, density, power, accuracy):
    result = verify.power(n=n, eps=eps, tau=tau, density=density)
    assert (result.method, result.grade) == ("exact", "exact")
    assert result.power == pytest.approx(power, abs=accuracy)
    assert result.error < 1e-5


@given(st.floats(1e-6, 1 - 1e-6), st.floats(0.01, 50), st.sampled_from([1e-6, 0.05, 0.5]))
def test_the_error_covers_the_closed_form_at_two_observations(eps, tau, alpha):
    z, split = stats.norm.isf(alpha / 2), 2 * eps * (1 - eps)
    apart = stats.norm.sf(z - tau / np.sqrt(2)) + stats.norm.sf(z + tau / np.sqrt(2))
    result = verify.power(n=2, eps=eps, tau=tau, alpha=alpha)
    assert abs(result.power - ((1 - split) * alpha + split * apart)) <= result.error < 1e-5


@pytest.mark.parametrize("n", [3, 4, 5, 8, 16, 31, 1024, 10**6, 10**12])
@pytest.mark.parametrize("count", [0.5, 2])
def test_the_error_covers_the_limit_of_far_apart_components(n, count):
    """The test rejects if both components appear, and otherwise with probability α."""
    eps = count / n
    expected = 1 - 0.95 * (np.exp(n * np.log1p(-eps)) + eps**n)
    result = verify.power(n=n, eps=eps, tau=50)
    assert abs(result.power - expected) <= result.error < 1e-5


@pytest.mark.parametrize("seed", range(14))
def test_random_scenarios_against_sample_and_sort(seed):
    rng = np.random.default_rng(seed)
    n, density = int(rng.choice([3, 4, 7, 8, 9, 31, 32, 33, 64, 100])), list(LAWS)[seed % 5]
    eps, tau, known = rng.uniform(0.01, 0.99), rng.uniform(0.2, 8) / n**0.25, seed % 3 == 0
    test = {"n": n, "alpha": rng.choice([0.01, 0.05, 0.5]), "density": density, "known_mean": known}
    q, result = verify.calibrate(**test).critical_values, verify.power(eps=eps, tau=tau, **test)
    k = np.array(result.ranks)
    for shift, power in ((0, test["alpha"]), (tau, result.power)):
        x = sorted_samples([seed, shift > 0], density, n, eps, shift)
        over = x[:, -k] - (0 if known else x[:, k - 1]) > q
        assert_frequency(over.any(axis=1), power)
    for events, power in zip(over.T, result.rank_power, strict=True):
        assert_frequency(events, power)


@pytest.mark.parametrize(("n", "alpha"), [(4, 0.05), (5, 0.5), (8, 0.001)])
@pytest.mark.parametrize("density", ["laplace", "logistic"])
def test_the_error_covers_that_limit_for_equal_weights(n, alpha, density):
    """The slowest case to converge: the gap lies on the middle of every grid."""
    result = verify.power(n=n, eps=0.5, tau=150, alpha=alpha, density=density)
    assert abs(result.power - (1 - (1 - alpha) * 2 ** (1 - n))) <= result.error < 1e-5


def test_a_bounded_density_against_simulation():
    scenario = {"n": 10**6, "eps": 2e-6, "tau": 0.5, "density": stats.uniform()}
    simulated = verify.power(**scenario, replicates=20_000)
    assert abs(verify.power(**scenario).power - simulated.power) < np.ptp(simulated.interval) < 0.03


def test_a_rank_in_the_gap_between_the_components():
    """It rejects if at least k points come from the far one, and else as a null of the rest."""
    n, k, eps = 64, 16, 0.25
    x, result = sorted_samples(0, "gaussian", n, eps, 20), verify.power(n=n, eps=eps, tau=20, k=k)
    assert_frequency(
        x[:, -k] - x[:, k - 1] > verify.calibrate(n=n, k=k).critical_values[0], result.power
    )
    assert result.power > stats.binom.sf(k - 1, n, eps)


def test_t_in_place_of_q_against_sample_and_sort():
    n, ranks = 128, np.array([16, 32, 64])
    level = verify.calibrate(n=n).alpha_n
    t = [float(bounds.spacing_threshold(n=n, k=k, alpha=level)) for k in ranks]
    x = sorted_samples(0, "gaussian", n, 0.4, 2.5)
    result = verify.power(n=n, eps=0.4, tau=2.5, use_t=True)
    assert_frequency((x[:, -ranks] - x[:, ranks - 1] > t).any(axis=1), result.power)
    assert 0.1 < result.power < verify.power(n=n, eps=0.4, tau=2.5).power
    assert "never rejects" in verify.power(n=10, eps=0.4, tau=9, use_t=True).notes[0]


@pytest.mark.parametrize(("n", "k"), [(10**6, 2**16), (10**12, 2**36), (10**12, 2**20)])
def test_one_rank_of_a_huge_sample_lies_in_its_certified_enclosure(n, k):
    q, tau = verify.calibrate(n=n, k=k).critical_values[0], 3 * (n * k) ** -0.125
    power = verify.power(n=n, k=k, eps=0.25, tau=tau).power
    near = round(power - 0.002, 4)  # close limits make the enclosures refine
    found = bounds.check_certificate(q=q, n=n, k=k, eps=0.25, tau=tau, power=near)
    assert float(found.null_enclosure[0]) < 0.05 < float(found.null_enclosure[1])
    assert near <= float(found.power_enclosure[0]) < power < float(found.power_enclosure[1])


@settings(max_examples=10)
@given(st.sampled_from([4, 33, 1000]), st.floats(0.01, 0.49), st.floats(0.1, 6))
def test_the_engine_gives_a_mirror_image_the_same_power(n, eps, tau):
    """`power` mirrors a large ε itself, so this goes beneath it."""
    from bounds.densities import LAPLACE
    from verify.exact.spacing import calibrated
    from verify.law import Law

    test = calibrated(n, bounds.ranks(n=n), LAPLACE, False, 0.05)
    one, other = (test.power(Law(LAPLACE, it, tau)) for it in (eps, 1 - eps))
    assert abs(one.value - other.value) <= one.error + other.error


@pytest.mark.parametrize("n", [2, 30, 1000, 20_000, 20_001, 300_000])
@pytest.mark.parametrize("alpha", [1e-6, 0.05])
def test_the_variance_test_against_scipy_ncx2(n, alpha):
    eps, tau = 0.1, 6 * n**-0.25
    m = np.arange(max(0, int(n * eps - 3 * n**0.5)), min(n, int(n * eps + 3 * n**0.5) + 9) + 1)
    tails = stats.ncx2.sf(stats.chi2.isf(alpha, n - 1), n - 1, m * (n - m) * tau**2 / n + 1e-300)
    result = verify.power(n=n, eps=eps, tau=tau, alpha=alpha, test="variance")
    assert abs(result.power - stats.binom.pmf(m, n, eps) @ tails) <= result.error < 1e-6


def test_the_variance_test_tends_to_its_normal_limit():
    result = verify.power(n=10**12, eps=0.5, tau=0.003, test="variance")
    assert result.power == pytest.approx(stats.norm.sf(1.6448536 - 2.25 / 2**0.5), abs=1e-5)


def test_arrays_broadcast_and_equal_single_calls():
    result = verify.power(n=50, eps=[[0.1], [0.3]], tau=[0, 1, "2"], sigma=0.5)
    assert result.power.shape == result.error.shape == result.rank_power[0].shape == (2, 3)
    assert result.power[1, 2] == verify.power(n=50, eps=0.3, tau=4).power


def test_a_scipy_density_matches_the_named_one():
    named = verify.power(n=40, eps=0.2, tau=3, density="logistic")
    other = verify.power(n=40, eps=0.2, tau=6, density=stats.genlogistic(1, 5, 2))
    assert other.power == pytest.approx(named.power, abs=named.error + other.error)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"test": "ks", "method": "exact"}, "use simulate"),
        ({"test": "variance", "k": 2}, "spacing test only"),
        ({"use_t": True, "known_mean": True}, "no known-mean form"),
        ({"method": "exact", "replicates": 10}, "no effect"),
        ({"hc_fraction": 0.5}, "Higher Criticism test only"),
        ({"eps": [0.1, 0.2], "tau": [1, 2, 3]}, "broadcast"),
        ({"n": 10**18 + 1}, r"at most 10\^18"),
        ({"n": 10**6, "test": "ks", "replicates": 100_000}, "use at most 2,000"),
        ({"alpha": 1e-9, "method": "simulate"}, "too extreme"),
    ],
)
def test_refusals(inputs, message):
    with pytest.raises(InputError, match=message):
        verify.power(**{"n": 100, "eps": 0.1, "tau": 1} | inputs)


def test_the_computed_level_widens_theorem_6_1_and_stays_certified():
    plain, sharp = (verify.check(n=1225, eps=0.25, tau=2, use_alpha_n=it) for it in (False, True))
    assert (plain.theorems["6.1"].verdict, plain.theorems["6.1"].grade) == ("fails", "certified")
    assert (sharp.theorems["6.1"].verdict, sharp.theorems["6.1"].grade) == ("holds", "certified")
    assert sharp.real_power.power > 0.8


@pytest.mark.parametrize("tau", [2, [1, 2, 3]])
@pytest.mark.parametrize("how", [{}, {"test": "hc", "replicates": 6000}, {"replicates": 9000}])
def test_progress_only_rises_and_ends_at_its_total(tau, how):
    steps = []
    verify.power(n=100, eps=0.1, tau=tau, progress=lambda *step: steps.append(step), **how)
    assert steps == sorted(steps)
    assert {total for _, total in steps} == {steps[-1][0]}


@pytest.mark.parametrize("name", ["eps", "tau"])
def test_a_masked_entry_is_never_read(name):
    masked = {name: np.ma.array([0.1, 0.2], mask=[False, True])}
    with pytest.raises(InputError, match=f"{name}: has masked"):
        verify.power(**{"n": 20, "eps": 0.1, "tau": 1} | masked)


@pytest.mark.parametrize("how", [{}, {"known_mean": True, "density": "laplace", "sigma": 3}])
def test_the_certified_power_encloses_the_exact_one(how):
    scenario = {"n": 12, "eps": 0.25, "tau": [0, 4]} | how
    found, exact = verify.power(**scenario, method="certify"), verify.power(**scenario)
    low, high = found.interval
    assert found.grade == "certified" and np.array_equal(found.power, low)
    assert np.all((low <= exact.power) & (exact.power <= high) & (high - low < 0.01))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [({"test": "ks"}, "spacing test only"), ({"true_sigma": 2}, "cannot be certified")],
)
def test_what_cannot_be_certified_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        verify.power(n=3, eps=0.25, tau=2, method="certify", **inputs)
