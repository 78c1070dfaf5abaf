import re
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import bounds
import verify
from bounds.densities import GAUSSIAN
from mixbounds import show
from verify.law import Law
from verify.walkthrough.proof import Walkthrough
from verify.walkthrough.sharpness import best_rank_at_bonferroni, binomial_tails, null_mass
from verify.walkthrough.tables import sharpness_fields

LAW = Law(GAUSSIAN, 0.25, 2.0)


@pytest.fixture(scope="module")
def sizes():
    return [row.n for row in verify.prove("6.1", n=2000, eps=0.25, tau=2).sharpness]


def two_tails(n, width):
    """The best bound on the power over the ranks and a fine grid, from scipy's binomial law."""
    x, count = np.linspace(-4, 2, 6001), n.bit_length() - 1

    def cdf(x):
        return 0.75 * stats.norm.cdf(x) + 0.25 * stats.norm.cdf(x - 2)

    def power(k):
        above = 1 - cdf(x + width(n, k, 0.05 / count))
        return (stats.binom.sf(k - 1, n, cdf(x)) - stats.binom.cdf(k - 1, n, above)).max()

    return max(power(2**j) for j in range(count))


def bernstein_width(n, k, level):
    return 2 * stats.norm.isf(max(0, k / n * (1 - np.sqrt(2 * np.log(4 / level) / k))))


def binomial_width(n, k, level):
    return 2 * stats.norm.isf(stats.beta.ppf(level / 2, k, n - k + 1))


def test_the_table_runs_from_the_theorem_down_to_the_test(sizes):
    assert (sizes[0], sizes[-1]) == (1230, 49)  # each from a scan of every n
    assert sizes == sorted(set(sizes), reverse=True)


@pytest.mark.parametrize(("row", "width"), [(1, bernstein_width), (2, binomial_width)])
def test_the_binomial_rows_agree_with_a_grid_search(sizes, row, width):
    n = sizes[row]
    block_end = 2 ** (n.bit_length() - 1) - 1
    assert max(two_tails(block_end, width), two_tails(n - 1, width)) < 0.8 < two_tails(n, width)


def test_the_error_of_the_binomial_bound_covers_the_grid_search():
    value, error = binomial_tails(700, LAW, 0.05)
    assert -error <= value - two_tails(700, bernstein_width) < 1e-5  # the grid's own coarseness


@pytest.mark.parametrize("n", [300, 10**6, 10**12])
def test_the_binomial_quantile_has_its_level_at_every_rank(n):
    ranks = 2.0 ** np.arange(n.bit_length() - 1)
    reached = stats.binom.sf(ranks - 1, n, null_mass(n, ranks, 0.05))
    assert reached == pytest.approx(0.025 / len(ranks), rel=1e-7)


def test_the_single_rank_rows_agree_with_the_power_of_each_rank(sizes):
    def at_bonferroni(n):
        count = n.bit_length() - 1
        tests = ({"k": 2**j, "alpha": Fraction(1, 20 * count)} for j in range(count))
        return max(verify.power(n=n, eps=0.25, tau=2, **test).power for test in tests)

    def at_alpha_n(n):
        return max(verify.power(n=n, eps=0.25, tau=2).rank_power)

    for n, power in ((sizes[3], at_bonferroni), (sizes[4], at_alpha_n)):
        assert max(power(63), power(n - 1)) < 0.8 < power(n)


def test_one_rank_at_bonferroni_agrees_with_sorted_samples():
    rng, n, count = np.random.default_rng(0), 89, 60_000

    def spacings(samples):
        ranks, ordered = 2 ** np.arange(6), np.sort(samples, axis=1)
        return ordered[:, -ranks] - ordered[:, ranks - 1]

    q = np.quantile(spacings(rng.standard_normal((count, n))), 1 - 0.05 / 6, axis=0)
    simulated = (spacings(LAW.sample(rng, (count, n))) > q).mean(axis=0).max()
    # Four standard errors, nearly all from the simulated quantile.
    assert best_rank_at_bonferroni(n, LAW, 0.05)[0] == pytest.approx(simulated, abs=0.02)


def test_rows_out_of_reach_give_a_reason():
    rows = sharpness_fields("6.1", {"eps": 1e-6, "tau": 0.01})["sharpness"]
    assert rows[0].n > 10**20
    assert all(row.n is None and "10^12" in row.reason for row in rows[1:])
    shown = repr(show(Walkthrough(**vars(bounds.prove("6.1")), sharpness=rows)))
    least = float(re.search(r"as proved +at least (\S+)", shown)[1])
    assert 0.99 * rows[0].n < least <= rows[0].n


def test_the_table_needs_a_scenario_and_a_result_that_has_one():
    assert verify.prove("6.1").sharpness == verify.prove("A.1", n=100).sharpness == ()
