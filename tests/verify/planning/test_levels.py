import numpy as np
import pytest
from scipy import optimize

import bounds
import verify

SCENARIO = {"n": 40, "eps": 0.25, "tau": 2}


@pytest.mark.parametrize(
    ("asked", "alpha"), [({"target": 0.8}, 0.08322), ({"balance": 1}, 0.13584)]
)
def test_reference_levels(asked, alpha):
    """The references come from a separate program for the test's law."""
    found = verify.power(**SCENARIO, **asked)
    assert found.alpha == pytest.approx(alpha, abs=1e-5) and found.alpha_grade == "exact"
    assert found.power == pytest.approx(asked.get("target", 1 - alpha), abs=1e-5)


@pytest.mark.parametrize(
    "options",
    [{"test": "variance"}, {"known_mean": True}, {"k": 4}, {"test": "ks", "known_mean": True}],
)
def test_any_exact_test_against_brent(options):
    def excess(alpha):
        return 1 - verify.power(**SCENARIO, **options, alpha=alpha).power - 2 * alpha

    root = optimize.brentq(excess, 1e-3, 0.3, rtol=1e-6)
    assert (
        root * (1 - 1e-5) <= verify.power(**SCENARIO, **options, balance=2).alpha <= root * 1.0002
    )


def test_a_simulated_level_covers_the_exact_one():
    exact = verify.power(**SCENARIO, test="variance", target=0.8).alpha
    found = verify.power(**SCENARIO, test=np.var, target=0.8, replicates=4000)
    low, high = found.alpha_range
    assert low < exact < high == found.alpha < 3 * exact and found.alpha_grade == "simulated"


def test_the_level_for_a_class_is_put_back():
    mixtures = {"n": 80, "rho": 0.5, "M": 3, "test": "variance"}
    alpha = verify.power(**mixtures, target=0.8).alpha
    assert (
        verify.power(**mixtures, alpha=0.999 * alpha).power
        < 0.8
        <= verify.power(**mixtures, alpha=alpha).power
    )


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"target": 0.8, "alpha": 0.05}, "cannot be combined with alpha"),
        ({"target": 0.8, "balance": 1}, "cannot be combined with target"),
        ({"target": 0.8, "true_sigma": 1.1}, "cannot be combined with target"),
        ({"target": 0.8, "n": 4000}, "every level down to 1e-12 is enough"),
        ({"target": 0.8, "tau": 0}, "must be positive"),
        ({"balance": 1e-9}, "too near 0"),
    ],
)
def test_refusals(options, problem):
    with pytest.raises(bounds.InputError, match=problem):
        verify.power(**SCENARIO | options)


@pytest.mark.parametrize("n", [2, 3])
def test_a_level_near_one_on_a_single_rank(n):
    """With two observations the test is the variance test, whose law is in closed form."""
    given = {"n": n, "eps": 0.5, "tau": 1, "target": 0.99}
    found = verify.power(**given)
    assert 0.99 <= found.power < 0.99002
    assert n == 3 or found.alpha == verify.power(**given, test="variance").alpha
