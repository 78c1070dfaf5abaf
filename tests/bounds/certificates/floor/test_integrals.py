"""The enclosures of M, against scipy's densities summed on a fine rule over the same panels."""

from fractions import Fraction

import numpy as np
import pytest
from flint import acb
from scipy import stats

from bounds.arithmetic.balls import precision
from bounds.certificates.floor.integrals import Quadrature
from bounds.certificates.floor.pair import Pair
from bounds.densities import read_density

LAWS = {
    "gaussian": stats.norm(),
    "laplace": stats.laplace(),
    "logistic": stats.logistic(),
    "cauchy": stats.cauchy(),
    "t:2.5": stats.t(2.5),
    "gennorm:0.7": stats.gennorm(0.7),
    "gennorm:3": stats.gennorm(3),
}


@pytest.mark.parametrize("density", LAWS)
@pytest.mark.parametrize(("bits", "count"), [(8, 1), (22, 9)])
def test_they_hold_the_integral_and_are_narrow(density, bits, count):
    pair = Pair(read_density(density), *map(Fraction, ("0.3", "1.7", "0.4", "1.1")))
    order = Fraction(7, 8)
    with precision(96):
        quadrature = Quadrature(pair, (Fraction(1, 2), order), 0.8 * (count - 1), bits)
        found = [*map(acb, quadrature.at_orders()), *quadrature.on_line(8, count)]

    nodes, weights = np.polynomial.legendre.leggauss(60)
    left, right = np.array([[float(end) for end in ends] for ends in quadrature.panels]).T
    x = (left + right) / 2 + np.outer(nodes, right - left) / 2
    law, weights = LAWS[density], np.outer(weights, right - left) / 2
    null, mixture = law.pdf((x - 0.4) / 1.1) / 1.1, 0.7 * law.pdf(x) + 0.3 * law.pdf(x - 1.7)
    points = [1 / 2, 7 / 8, *(0.5 + 0.25j * np.pi * np.arange(count))]
    for z, ball in zip(points, found, strict=True):
        expected = (weights * null ** (1 - z) * mixture**z).sum()
        assert abs(complex(ball) - expected) <= float(ball.rad()) < 2.0 ** (7 - bits)
    assert (weights * null).sum() > 1 - 2.0 ** (6 - bits)
