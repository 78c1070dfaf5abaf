"""The nearest null, against a general minimiser on a plain grid."""

import numpy as np
import pytest
from scipy import optimize, stats

from bounds.certificates.floor.nearest import fit_null
from bounds.inputs import Mixture


@pytest.mark.parametrize(
    ("density", "law", "eps", "tau", "known_scale"),
    [
        ("gaussian", stats.norm, 0.5, 5, True),  # the mean is stationary here, but not nearest
        ("gaussian", stats.norm, 0.1, 3, False),
        ("cauchy", stats.cauchy, 0.3, 2, True),
        ("gennorm:0.4", stats.gennorm(0.4), 0.25, 5, True),
    ],
)
def test_no_other_null_is_nearer(density, law, eps, tau, known_scale):
    u, step = np.linspace(-14, 14, 14_001, retstep=True)
    x = np.sinh(u)
    root = np.sqrt((1 - eps) * law.pdf(x) + eps * law.pdf(x - tau))

    def distance(location, scale=1.0):
        null = law.pdf((x - location) / scale) / scale
        return ((root - np.sqrt(null)) ** 2) @ np.cosh(u) * step / 2

    if known_scale:
        least = optimize.minimize_scalar(distance, bounds=(0, tau / 2)).fun
    else:
        least = optimize.minimize(lambda it: distance(*it), [0.2, 1.2]).fun
    pair = fit_null(Mixture.read(eps, tau, density), known_mean=False, known_scale=known_scale)
    assert distance(float(pair.location), float(pair.scale)) < least * (1 + 1e-4)
    assert pair.grid.distance == pytest.approx(least, rel=2e-3)
