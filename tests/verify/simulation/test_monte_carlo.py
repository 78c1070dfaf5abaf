import tracemalloc

import numpy as np
import pytest
from scipy import stats

import verify
from bounds.densities import GAUSSIAN, LAPLACE
from verify.law import Law
from verify.procedures.spacing import Spacing
from verify.simulation.samplers import Draws


def all_spacings(sampler, count):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Draws, "between", lambda *brackets: brackets)
        low, high, solve = sampler.draw(np.random.default_rng(0), count)
    values = solve(np.arange(low.size)).reshape(low.shape)
    assert np.all((low <= values) & (values <= high))
    return values


@pytest.mark.parametrize("n", [2, 5, 64, 100])
def test_the_sampler_against_sample_and_sort(n):
    procedure, rng, count = Spacing(n, LAPLACE), np.random.default_rng(1), 10_000
    fast = all_spacings(procedure.sampler(Law(LAPLACE, 0.2, 3)), count)
    x = np.sort(rng.laplace(size=(count, n)) + 3 * (rng.random((count, n)) < 0.2), axis=1)
    k = np.array(procedure.ranks)
    plain = (x[:, -k] - x[:, k - 1]).T
    # Differences between ranks test the joint law.
    for one, other in zip(
        [*fast, *np.diff(fast, axis=0)], [*plain, *np.diff(plain, axis=0)], strict=True
    ):
        assert stats.ks_2samp(one, other).pvalue > 1e-4


def test_the_limit_laws_at_a_huge_power_of_two():
    n = 2**59
    *_, quartiles, middle = all_spacings(Spacing(n, GAUSSIAN).sampler(Law(GAUSSIAN)), 5000)
    assert stats.kstest(middle * n * stats.norm.pdf(0), "expon").pvalue > 1e-4
    z = stats.norm.isf(0.25)
    assert stats.kstest((quartiles - 2 * z) * 2 * stats.norm.pdf(z) * n**0.5, "norm").pvalue > 1e-4


def test_the_first_row_of_the_papers_table_1():
    """The printed figures have Monte Carlo error of their own, up to 0.003."""
    result = verify.power(n=1000, eps=0.001, tau=[2, 4, 6, 8], method="simulate")
    printed = np.array([0.0642, 0.3006, 0.6131, 0.6513])
    assert np.all((result.interval[0] - 0.003 < printed) & (printed < result.interval[1] + 0.003))
    assert np.all(result.interval[1] - result.interval[0] < 0.02)


@pytest.mark.parametrize("n", [10, 10**18])
def test_the_level_is_alpha(n):
    """Calibration and measurement each add a binomial error."""
    result = verify.power(n=n, tau=0, replicates=60_000)
    assert abs(result.power - 0.05) < 4 * np.sqrt(2 * 0.05 * 0.95 / 60_000)


@pytest.mark.parametrize("known_mean", [False, True])
@pytest.mark.parametrize(("n", "eps", "tau"), [(10**6, 1e-3, 1.2), (10**12, 1e-7, 3.1)])
def test_simulation_agrees_with_the_exact_method_at_large_n(n, eps, tau, known_mean):
    scenario = {"n": n, "eps": eps, "tau": tau, "known_mean": known_mean}
    low, high = verify.power(**scenario, replicates=40_000).interval
    assert low < verify.power(**scenario).power < high < low + 0.1


@pytest.mark.parametrize("k", [None, 8])
def test_the_interval_covers_although_calibration_errs(k):
    scenario = {"n": 40, "eps": 0.3, "tau": 1.6, "k": k}
    truth = verify.power(**scenario).power
    runs = [verify.power(**scenario, replicates=5000, seed=seed) for seed in range(100)]
    covered = sum(it.interval[0] <= truth <= it.interval[1] for it in runs)
    assert stats.binom.cdf(covered, 100, 0.95) > 1e-3
    binomial_only = sum(
        abs(it.power - truth) < 1.96 * np.sqrt(truth * (1 - truth) / 5000) for it in runs
    )
    assert binomial_only < 90


def test_a_seed_gives_the_same_result_at_any_number_of_workers():
    scenario = {"n": 1000, "eps": 0.1, "tau": 1, "replicates": 20_000}
    alone = verify.power(**scenario, jobs=1)
    assert verify.power(**scenario, jobs=2) == alone
    assert verify.power(**scenario, seed=1).power != alone.power


def test_memory_is_bounded_by_batches():
    def peak(replicates):
        tracemalloc.start()
        verify.power(n=1000, eps=0.1, tau=1, alpha=0.005, replicates=replicates)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    assert peak(400_000)[0] < 400_000 * 19 * 8 / 8
