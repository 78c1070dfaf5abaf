"""Each row of a class's table, found again from scipy's laws or by another route."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

import bounds
import verify
from verify.walkthrough.class_sharpness import affinity_deficit
from verify.walkthrough.tables import sharpness_fields

RHO, M = 0.75, 2
EDGE = [(eps, math.sqrt(RHO / (eps * (1 - eps)))) for eps in np.linspace(0.25, 0.5, 6)]


@cache
def rows(result, **inputs):
    return sharpness_fields(result, {"eps": 0.25, "tau": 2} | inputs)["sharpness"]


def sizes(result, **inputs):
    return [row.n for row in rows(result, **inputs)]


def first(works):
    return next(n for n in range(3, 10**4) if works(n))


def null_mean(function, rho):
    """Of a function of the likelihood ratio of the mixture with equal weights."""

    def integrand(x):
        mixed = sum(stats.norm.pdf(x, side * math.sqrt(rho)) for side in (-1, 1)) / 2
        return function(mixed / stats.norm.pdf(x)) * stats.norm.pdf(x)

    return integrate.quad(integrand, -14, 14, epsabs=0, epsrel=1e-10)[0]


def test_the_lower_bound_rises_from_the_theorem_to_the_floor():
    found = sizes("3.1", eps=0.25, tau=1)
    rho, needed = 0.1875, 1 - 0.75**2 / 2
    chi_square = null_mean(lambda ratio: (ratio - 1) ** 2, rho)
    affinities = (1 - chi_square / 2, null_mean(math.sqrt, rho))
    assert found[0] == first(lambda n: bounds.rho_star.array(n=n, M=1) <= rho)
    assert found[1:3] == [math.ceil(math.log(needed) / math.log(it)) for it in affinities]
    assert found == sorted(found) and found[-1] < 1.02 * found[-2]


@pytest.mark.parametrize("rho", [0.01, 9])
def test_the_affinity_agrees_with_quadrature(rho):
    expected = null_mean(lambda ratio: (math.sqrt(ratio) - 1) ** 2 / 2, rho)
    assert affinity_deficit(rho) == pytest.approx(expected, rel=1e-7, abs=0)


def test_the_affinity_keeps_its_digits_at_a_tiny_separation():
    assert affinity_deficit(1e-8) == pytest.approx(1e-16 / 16, rel=1e-6, abs=0)


def test_theorem_3_2_runs_from_its_constant_to_the_test():
    stated, best_rank, masses, real = sizes("3.2")
    constant = float(bounds.spacing_constant(M=M))
    assert constant * math.sqrt(math.log(math.log(stated)) / stated) == pytest.approx(RHO, rel=1e-9)
    assert best_rank == bounds.class_size(rho=RHO, M=M).theorems["3.2"].n

    def all_members(n):
        return all(bounds.membership(n=n, eps=eps, tau=tau).verdict for eps, tau in EDGE)

    assert all_members(masses) and not all_members(masses - 10)
    assert (
        verify.power(n=real - 1, eps=0.25, tau=2).power
        < 0.8
        < verify.power(n=real, eps=0.25, tau=2).power
    )


def test_proposition_3_1_runs_from_its_constant_to_the_test():
    def noise(n, eps, tau):
        shifts = (-eps * tau, (1 - eps) * tau)
        second, fourth = (
            np.dot((1 - eps, eps), [stats.norm(shift).moment(order) for shift in shifts])
            for order in (2, 4)
        )
        return np.sqrt((fourth - second**2 * (n - 3) / (n - 1)) / n / 0.2)

    n = np.arange(3, 1000)
    room = RHO - np.max([noise(n, *member) for member in EDGE], axis=0)
    margins = (np.sqrt(2 / (n - 1) / 0.05), stats.chi2.isf(0.05, n - 1) / (n - 1) - 1)
    constant = math.sqrt(3 / 0.05) + (M**2 + math.sqrt(3)) / math.sqrt(0.2)
    expected = [math.ceil((constant / RHO) ** 2), *(n[room >= margin][0] for margin in margins)]
    assert sizes("P3.1") == [*expected, verify.size(eps=0.25, tau=2, only="variance").variance.n]


def test_a_row_out_of_reach_gives_its_reason():
    found = rows("P3.1", density="laplace")
    assert [bool(row.n) for row in found] == [True, True, False, False]
    assert all("Gaussian" in row.reason for row in found[2:])


def test_sigma_only_changes_the_units_and_an_empty_class_has_no_table():
    assert sizes("P3.1", tau=20, M=20, sigma=10) == sizes("P3.1")
    assert verify.prove("P3.1", n=100, eps=0.25, tau=2, M=1).sharpness == ()


def test_a_scipy_densitys_own_scale_is_counted_once():
    real = verify.size(eps=0.3, tau=2, only="variance").variance.n
    assert sizes("P3.1", eps=0.3, tau=4, density="scipy:norm:0:2")[-1] == real
