"""Against the formula over all ranks, in floats, at every n."""

import numpy as np
import pytest
from scipy import special, stats

import bounds


def required(n, M, alpha, beta):
    log_term, best = np.log(4 * np.floor(np.log2(n)) / alpha), np.inf
    for k in 2.0 ** np.arange(2, int(np.log2(n.max()))):
        null = (k - np.sqrt(2 * k * log_term)) / n
        u = -special.ndtri(np.clip(null, 1e-30, 0.5))
        slope = np.minimum(*(x * np.exp(-x * x / 2) for x in (u - M, u + M))) / np.sqrt(2 * np.pi)
        counts = (1 + np.sqrt(1 + 2 * k * beta)) / beta + np.sqrt(2 * k * log_term)
        usable = (null > 0) & (u > M) & (2 * k <= n)
        best = np.minimum(
            best, np.where(usable, 2 * counts / (n * np.maximum(slope, 1e-99)), np.inf)
        )
    return best


@pytest.mark.parametrize(
    ("eps", "tau", "M", "alpha", "beta"),
    [
        (0.5, 1, 1, 0.3, 0.6),
        (0.5, 4, 1.5, 0.05, 0.2),
        (0.5, 9, 2, 0.05, 0.5),
        (0.3, 2, 0.1, 0.01, 0.01),
        (0.5, 100, 2.5, 0.2, 0.2),
        (0.5, 1000, 0.5, 0.05, 0.2),
    ],
)
def test_where_the_separation_is_enough_against_a_scan(eps, tau, M, alpha, beta):
    result = bounds.check(n=100, eps=eps, tau=tau, M=M, alpha=alpha, beta=beta)
    found = result.theorems["3.2"].hypotheses[3]
    n = np.arange(2, 5 * found.holds_from)
    works = required(n, M, alpha, beta) < eps * (1 - eps) * tau**2
    assert (found.holds_first, found.holds_from) == (n[works][0], n[~works][-1] + 1)
    assert found.range_grade == "certified"


def test_a_class_size_whose_condition_comes_and_goes():
    found = bounds.class_size(rho=0.75, M=2).theorems["3.2"]
    n = np.r_[np.geomspace(2, 1e11, 50_000).round(), found.n - 1, found.n, found.n_stable - 1]
    works = required(n, 2, 0.05, 0.2) < 0.75
    assert (found.n, found.n_stable) == (n[works].min(), n[~works].max() + 1)
    assert found.n_stable > 2 * found.n


def test_a_moment_in_floats_gives_no_certified_range():
    result = bounds.check(n=1000, eps=0.25, tau=2, density=stats.genlogistic(1))
    assert result.theorems["P3.1"].hypotheses[2].range_grade == "exact"


@pytest.mark.parametrize("M", [12, 30, 10**6])
def test_a_wide_class_needs_more_than_the_limit(M):
    found = bounds.check(n=2, eps=0.5, tau=10**6, M=M).theorems["3.2"].hypotheses[3]
    assert (found.holds_first, found.range_grade) == (None, "certified")
