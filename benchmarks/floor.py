"""The floor: its cost, and its distance from the best test where that is known in closed form."""

import math
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from scipy import special
from timing import print_table

from bounds.certificates.floor.ceiling import find_ceilings
from bounds.certificates.floor.sizes import estimate_observations, least_observations
from bounds.inputs import Mixture, Rates
from bounds.numerals import write

MIXTURES = [
    ("0.25", "2", "gaussian"),
    ("1e-6", "3", "gaussian"),
    ("1e-12", "1", "gaussian"),
    ("0.15", "3", "laplace"),
    ("0.25", "2", "cauchy"),
    ("1e-12", "1", "cauchy"),
    ("0.25", "2", "t:5"),
    ("0.25", "12", "gennorm:0.5"),
]
RATES = [
    ("0.05", "0.2"),
    ("0.01", "0.01"),
    ("1e-10", "0.2"),
    ("1e-30", "0.2"),
    ("1e-30", "1e-30"),
    ("1e-300", "1e-300"),
    ("0.05", "0.9"),
    ("0.05", "0.94"),
    ("0.05", "0.9499"),
]


def cpu_seconds(work: Callable[[], object]) -> float:
    """The least of three runs."""

    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(3))


def costs() -> None:
    rates, rows = Rates.read("0.05"), []
    for eps, tau, density in MIXTURES:
        mixture = Mixture.read(eps, tau, density)
        floor = least_observations(mixture, rates)
        sizes = [math.ceil(floor * step / 10) for step in range(1, 41)]
        works: list[Callable[[], object]] = [
            partial(least_observations, mixture, rates),
            partial(estimate_observations, mixture, rates),
            partial(find_ceilings, mixture, sizes, rates.alpha),
        ]
        seconds = [f"{cpu_seconds(work):.3f}" for work in works]
        rows.append([density, eps, tau, write(Fraction(math.ceil(floor)), 3), *seconds])
    print_table(["density", "ε", "τ", "floor", "certified", "estimate", "40 ceilings"], rows)


def sharpness() -> None:
    """With a known mean and all the weight on the second component, the z-test is the best test."""
    tau, rows = Fraction(1, 10**6), []
    mixture = Mixture.read(1 - Fraction(1, 10**900), tau)
    for alpha, beta in RATES:
        best = ((special.ndtri(float(alpha)) + special.ndtri(float(beta))) / float(tau)) ** 2
        floor = least_observations(mixture, Rates.read(alpha, beta), known_mean=True)
        rows.append([alpha, beta, f"{float(floor) / best:.3f}"])
    print_table(["α", "β", "floor / the z-test's n"], rows)


if __name__ == "__main__":
    costs()
    sharpness()
