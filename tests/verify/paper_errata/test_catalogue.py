import re

import numpy as np
import pytest
from scipy import stats

import bounds
import verify
from bounds.densities import GAUSSIAN
from bounds.proofs.library import RESULTS, argument_for
from verify.paper_errata import false_statements, remarks


@pytest.fixture(scope="module")
def result():
    return verify.errata()


def test_every_item_is_confirmed(result):
    assert [it.confirmed for it in result.errata] == [True] * 12
    assert all(it.confirmed for it in result.gaps + result.slack if it.evidence)
    assert result.confirmed


def _dense_tail():
    return [8.25 * np.log(4 * np.log2(107 / 2) / 0.05) / 107, stats.norm.sf(0.1)]


def _missing_terms():
    u = stats.norm.isf(0.1024 * (1 - np.sqrt(2 * np.log(4 * 13 / 0.05) / 1024)))
    return [stats.norm.sf([u - 0.5, u + 0.5]).mean(), 0.1024 + (1 + np.sqrt(103.4)) / 500]


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (2, _dense_tail()),
        (4, _missing_terms()),
        (7, [np.expm1(0.09) - 0.09 - 0.09**2 / 2, np.exp(0.01) * 0.09**3 / 6]),
        (9, [0.5 * (1 - np.sqrt(2 * np.log(40) / 50))]),
        (12, [2 * stats.laplace.isf(128e-6 * (1 - np.sqrt(2 * np.log(80) / 128)))]),
    ],
)
def test_the_quoted_figures_agree_with_scipy(result, number, expected):
    quoted = [float(it) for it in re.findall(r"\d+\.\d+", result.errata[number - 1].counterexample)]
    for value in expected:
        assert any(it == pytest.approx(value, rel=1e-4) for it in quoted)


def test_the_power_against_a_negative_mean_agrees_with_sorted_samples(result):
    rng, count = np.random.default_rng(0), 40_000
    test = verify.calibrate(n=100, known_mean=True)
    samples = np.sort(rng.standard_normal((count, 100)) - 5 * (rng.random((count, 100)) < 0.25))
    rate = (samples[:, -np.array(test.ranks)] > test.critical_values).any(axis=1).mean()
    quoted = float(re.search(r"power is ([\d.]+),", result.errata[10].counterexample)[1])
    assert quoted == pytest.approx(rate, abs=4 * np.sqrt(rate / count))


@pytest.mark.parametrize(
    ("statement", "harmless"),
    [
        (false_statements.empty_class, {"n": 1000}),
        (false_statements.first_dense_size, {"n": 111}),
        (false_statements.rank_count, {"n": 1000}),
        (false_statements.missing_terms, {"tau": "2"}),
        (false_statements.tail_display, {"other_n": 1000}),
        (false_statements.laplace_witness, {"delta": "0.05", "r": "0.1"}),
        (false_statements.taylor_remainder, {"U": "1"}),
        (false_statements.variance_of_variance, {"n": 3}),
        (false_statements.dependent_values, {"k": 10}),
        (false_statements.criticism_sign, {"mean": 0}),
        (false_statements.one_sided, {"mean": 5}),
        (false_statements.other_density, {"density": GAUSSIAN}),
        (remarks.earlier_size, {"n": 47}),
        (remarks.growing_constant, {"small": 10**100, "large": 10**6}),
    ],
)
def test_a_point_that_is_no_counterexample_is_not_confirmed(statement, harmless):
    assert not statement(**harmless).confirmed


def test_at_n_equal_to_two_the_variance_threshold_leaves_no_mixture():
    for M in (0.01, 1, 1000):
        assert float(bounds.variance_constant(M=M, alpha=0.001, beta=0.998)) / 2**0.5 > M**2 / 4


def test_each_erratum_in_a_proof_is_marked_there():
    marked = {it for name in RESULTS for step in argument_for(name).steps for it in step.errata}
    assert marked == set(range(1, 13)) - {10, 11}  # those two are about the simulations
