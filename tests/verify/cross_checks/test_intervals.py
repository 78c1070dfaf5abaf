import numpy as np
import pytest
from scipy import stats

from verify.cross_checks.intervals import Rate, critical_range, in_batches


@pytest.mark.parametrize(("count", "alpha", "risk"), [(5000, 0.05, 1e-5), (300, 0.2, 0.1)])
def test_critical_bounds_are_the_tightest_that_the_beta_law_allows(count, alpha, risk):
    # With the draws 1 to count, a bound's value tells which order statistic it is.
    liberal, estimate, strict = count + 1 - critical_range(np.arange(1.0, count + 1), alpha, risk)

    def level(depth):
        return stats.beta(depth, count - depth + 1)

    assert level(strict).sf(alpha) <= risk / 4 < level(strict + 1).sf(alpha)
    assert level(liberal).cdf(alpha) <= risk / 4 < level(liberal - 1).cdf(alpha)
    assert estimate == pytest.approx(alpha * count, abs=1)


def test_too_few_null_draws_give_no_upper_bound():
    assert critical_range(np.arange(50.0), 0.01, 1e-3)[2] == np.inf


def test_interval_with_a_simulated_critical_value_covers_the_normal_closed_form():
    rng, truth, missed, naive = (
        np.random.default_rng(1),
        stats.norm.sf(stats.norm.isf(0.05) - 2),
        0,
        0,
    )
    for _ in range(300):
        critical = critical_range(rng.normal(size=500), 0.05, 0.1)
        rate = Rate.beyond(rng.normal(2, size=5000), critical, 0.1)
        missed += not rate.admits(truth)
        naive += not Rate.of(round(rate.simulated * 5000), 5000, 0.1).admits(truth)
    assert missed <= 30 < naive


def test_batches_are_bounded_and_add_up():
    sizes = in_batches(lambda size: np.full(size, size), 250, 1000)
    assert (len(sizes), sizes.max()) == (250, 100)
