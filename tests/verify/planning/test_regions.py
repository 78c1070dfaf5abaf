from fractions import Fraction

import pytest

import bounds
import verify
from bounds.certificates.floor.sizes import least_observations
from bounds.inputs import Mixture, Rates
from verify.planning.regions import regions

RATES = Rates.read(0.05)


@pytest.fixture(scope="module")
def found():
    return regions(300, Mixture.read(0.7, 4, "laplace", 2), RATES)


def sides(found, name):
    """Just outside and just inside a boundary, at three of its points."""
    visible = [
        (eps, tau) for eps, tau in found.boundaries[name] if eps < 0.45 and tau < found.shifts[1]
    ]
    for eps, tau in visible[:: len(visible) // 3][:3]:
        yield [
            {"eps": eps * factor, "tau": tau * factor, "density": "laplace", "sigma": 2}
            for factor in (0.97, 1.03)
        ]


def test_each_boundary_against_the_graded_answer_on_both_sides(found):
    for outside, inside in sides(found, "paper"):
        assert not bounds.membership(n=300, **outside).verdict
        assert bounds.membership(n=300, **inside).verdict
    for outside, inside in sides(found, "exact"):
        assert verify.power(n=300, **outside).power < 0.8 < verify.power(n=300, **inside).power
    for pair in sides(found, "impossible"):
        outside, inside = (least_observations(Mixture.read(**it), RATES) for it in pair)
        assert inside < 300 < outside


def test_the_users_mixture_is_mirrored_into_the_picture(found):
    assert found.yours == (float(1 - Fraction(7, 10)), 4)
    assert found.shifts[0] < 4 < found.shifts[1]
