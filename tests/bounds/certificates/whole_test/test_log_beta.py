"""The enclosed law of log B, against scipy's Beta distribution and its moments."""

import numpy as np
import pytest
from scipy import special

from bounds.certificates.whole_test.intervals import Intervals
from bounds.certificates.whole_test.log_beta import Lattice, LogBeta, round_step, span, spread

SHAPES = [(1, 1), (1, 2), (2, 1), (2, 2), (7, 300), (1, 10**12), (512, 1), (512, 3), (10**5, 10**7)]


def law(p, r, per_spread, depth=20):
    step = round_step(spread(p, r) / per_spread)
    return LogBeta(p, r, Lattice.covering(span(p, r, depth), step))


@pytest.mark.parametrize(("p", "r"), SHAPES)
@pytest.mark.parametrize(("per_spread", "depth", "width"), [(2, 5, 1), (128, 20, 2e-3)])
def test_the_distribution_function_holds_scipys(p, r, per_spread, depth, width):
    levels = np.r_[np.geomspace(1e-5, 0.5, 60), 1 - np.geomspace(1e-5, 0.5, 60)]
    s = np.log(special.betaincinv(p, r, levels))
    found = law(p, r, per_spread, depth).table.cdf_at(Intervals.of(s))
    assert (found.lower <= levels * (1 + 1e-9)).all()
    assert (found.upper >= levels * (1 - 1e-9)).all()
    assert (found.upper - found.lower <= (width * levels if width < 1 else 1)).all()


@pytest.mark.parametrize(("p", "r"), [*SHAPES, (2**38, 1), (2**38, 2**38), (2**38, 10**6)])
def test_the_mean_of_b_is_p_over_p_plus_r(p, r):
    found = law(p, r, 64)
    mean = found.mean(Intervals.of(found.lattice.points).exp().between_neighbours())
    assert mean.lower <= p / (p + r) <= mean.upper
    beyond_lattice = 2 * np.exp(-20)
    assert mean.upper - mean.lower < (spread(p, r) / 50 + 1e-3) * p / (p + r) + beyond_lattice
    total = found.masses.sum()
    assert 1 - 1e-3 < total.lower <= 1 <= total.upper + 1e-8 < 1 + 1e-3
