"""A function or an expression gets the answers of the named density that it equals."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import bounds
import verify
from bounds import InputError
from bounds.arithmetic.floats import FLOATS
from bounds.densities import read_density

x, a = sp.symbols("x a")


def gaussian(x):
    """It is not one, whatever its name."""
    return 7e30 / np.cosh(x / 2) ** 2


@pytest.mark.parametrize(
    ("pdf", "name", "scale"),
    [
        (lambda x: np.exp(-(x**4)), "gennorm:4", 1),
        (lambda x: math.exp(-abs(x) / 1e6), "laplace", 1e6),
        (1 / (1 + x**2), "cauchy", 1),
        (sp.Lambda(a, sp.sech(a) ** 2), "logistic", 0.5),
    ],
)
def test_thresholds_equal_those_of_the_named_density(pdf, name, scale):
    for n in (1000, 10**17):
        ours = bounds.spacing_threshold(n=n, k=64, density=pdf)
        named = bounds.spacing_threshold(n=n, k=64, density=name, sigma=scale)
        assert ours.grade == "exact" and float(ours) == pytest.approx(float(named), rel=1e-8)


@pytest.mark.parametrize(
    ("pdf", "tail"),
    [
        (lambda x: 1 if abs(x) < 1 else 0, stats.uniform(-1, 2).sf),
        (sp.sqrt(1 - x**2), stats.semicircular.sf),
        (
            lambda x: np.exp(-x * x / 2) + 5 * np.exp(-((abs(x) - 20) ** 2) / 0.02),
            lambda x: stats.norm.sf(x) / 2 + stats.norm.sf(x, 20, 0.1) / 4,
        ),
    ],
)
def test_a_bounded_support_or_a_narrow_far_peak(pdf, tail):
    density, points = read_density(pdf), np.array([0.1, 0.9, 3, 20.05])
    ours = density.sf(FLOATS, points / float(density.scale))
    assert ours == pytest.approx(tail(points), abs=1e-12)


def test_it_serves_wherever_a_density_does():
    scenario, data = {"eps": 0.25, "tau": 9}, np.linspace(-9, 9, 7)

    def answers(density):
        table = verify.sweep(verify.power, n=[10, 20], **scenario, density=density)
        return (
            verify.size(**scenario, density=density, only="exact").exact.n,
            verify.check(n=700, **scenario, density=density).theorems["6.1"].best_power,
            *(round(row.power, 5) for row in table.results),
            round(verify.mixture_test(data, sigma=2, density=density).pvalue, 5),
        )

    assert answers(gaussian) == answers("logistic")
    simulated = verify.power(n=20, **scenario, density=gaussian, replicates=4000)
    exact = verify.power(n=20, **scenario, density="logistic").power
    assert simulated.interval[0] < exact < simulated.interval[1]
    assert simulated.inputs["density"] == "pdf:gaussian"


def test_a_worker_process_needs_no_copy_of_the_function():
    copy = pickle.loads(pickle.dumps(read_density(lambda x: np.exp(-x * x / 2))))
    assert copy.variance(FLOATS) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize(
    ("pdf", "cause"),
    [
        (sp.exp(-((x - 30) ** 2)), "not symmetric about 0"),
        (sp.exp(-((x - 1e-4) ** 2)), "not symmetric about 0"),
        (sp.exp(-x), "not symmetric about 0"),
        (1 / (1 + abs(x)), "not integrable: its mass far"),
        (lambda x: math.exp(x * x), "not integrable: its mass far"),
        (sp.exp(-x * x) / abs(x), "not integrable: its mass near"),
        (sp.exp(-x * x) / abs(x * x - 2), "pole may not be integrable"),
        (1 - x**2, "negative at -?1.01"),
        (sp.exp(-a * x * x), "one free symbol, but has a, x"),
        (sp.exp(sp.I * x - x * x), "not real"),
        (lambda x: 0, "zero wherever"),
        (lambda x, y: x, "fails at 1 with TypeError"),
        (lambda x: None, "fails at 1 with TypeError"),
    ],
)
def test_a_refusal_names_its_cause(pdf, cause):
    with pytest.raises(InputError, match=cause):
        read_density(pdf)
