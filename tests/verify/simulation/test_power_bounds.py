import numpy as np
import pytest
from scipy import stats

from verify.law import Law
from verify.procedures import read_test
from verify.simulation.monte_carlo import Simulation
from verify.simulation.power_bounds import Candidates, PowerEvidence

TEST = read_test("variance", "gaussian").at(4)
LAW = Law(TEST.density, 0.5, 3.0)


def evidence(alpha, simulation, test=TEST, law=LAW):
    null = Candidates.simulate(test.sampler(), alpha, 0.01, simulation)
    return PowerEvidence.simulate(test.sampler(law), null, simulation)


def test_each_pvalue_is_valid_at_the_true_power_and_small_off_it():
    critical, counts = stats.chi2.isf(0.1, 3), np.arange(1, 4)
    tails = stats.ncx2.sf(critical, 3, counts * (4 - counts) / 4 * 9)
    truth = stats.binom.pmf(counts, 4, 0.5) @ tails + 0.1 / 8
    runs = [evidence(0.1, Simulation(400, seed)) for seed in range(300)]
    for side in (1, -1):
        assert 15 < sum(run.pvalue(truth, side) < 0.2 for run in runs) < 60
        assert sum(run.pvalue(truth - side * 0.15, side) < 0.05 for run in runs) > 270
    spread = np.std([run.score for run in runs])
    assert np.mean([np.hypot(*run.errors) for run in runs]) == pytest.approx(spread, rel=0.15)


def test_too_few_null_samples_show_nothing():
    assert evidence(0.01, Simulation(100), law=Law(TEST.density, 0.5, 9.0)).pvalue(0.1, 1) > 0.3


def test_a_statistic_with_one_value_never_rejects():
    constant = read_test(lambda x, axis: np.zeros(len(x)), "gaussian").at(4)
    found = evidence(0.1, Simulation(400), test=constant)
    assert found.pvalue(0.05, 1) > 0.5 and found.pvalue(0.05, -1) < 0.01
