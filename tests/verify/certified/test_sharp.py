"""The proved size and shift, against the exact engine and the check of their certificates."""

from fractions import Fraction

import pytest

import verify
from bounds.certificates.whole_test.certificate import check_sharp_certificate
from bounds.errors import OutOfReach
from bounds.inputs import Mixture, Rates
from bounds.numerals import write
from verify.certified.enclosures import ThresholdSearch
from verify.certified.sharp import sharp_limit, sharp_size
from verify.procedures.spacing import Spacing

RATES = Rates.read(0.05)


@pytest.mark.parametrize(
    ("scenario", "exact"),
    [
        ({"eps": 0.25, "tau": 2}, 49),
        ({"eps": 0.075, "tau": 4, "density": "cauchy", "sigma": 0.1}, 65),  # a narrow peak of power
        ({"eps": 0.25, "tau": 2, "known_mean": True}, 21),
    ],
)
def test_the_proved_size_is_close_to_the_exact_one_and_checks(scenario, exact):
    powers = [verify.power(n=n, **scenario).power for n in (exact - 1, exact)]
    assert powers[0] < 0.8 <= powers[1]
    given, reported = dict(scenario), []
    known_mean = given.pop("known_mean", False)
    certificate = sharp_size(
        Mixture.read(**given),
        RATES,
        exact,
        known_mean=known_mean,
        progress=lambda *step: reported.append(step),
    )
    assert exact <= certificate.n <= exact + 2
    assert check_sharp_certificate(certificate=certificate, n=certificate.n, **scenario).verdict
    assert reported == sorted(reported)
    assert reported[-1] == (1000, 1000)


def test_no_certificate_passes_just_below_the_exact_size():
    """Its thresholds are as good as can be found, so only the power stands in the way."""
    mixture = Mixture.read(0.25, 2)
    search = ThresholdSearch(Spacing(48, mixture.density), RATES, Fraction(1), 16)
    below = search.test.certificate(search.find(above=False), Fraction(1))
    found = check_sharp_certificate(certificate=below, n=48, eps=0.25, tau=2)
    assert found.verdict == "fails"
    assert found.reason.startswith("the power")


@pytest.mark.parametrize(("unknown", "known"), [("tau", {"eps": 0.25}), ("eps", {"tau": 3})])
def test_the_proved_shift_or_weight_is_close_to_the_exact_one_and_checks(unknown, known):
    exact = getattr(verify.detect(n=15, only="exact", **known).exact, unknown)
    mixture = Mixture.read(**known, **{unknown: exact})
    value, certificate = sharp_limit(15, mixture, RATES, unknown)
    assert exact <= value < 1.01 * exact
    assert value == Fraction(write(value, 4))
    assert check_sharp_certificate(
        certificate=certificate, n=15, **known, **{unknown: value}
    ).verdict


def test_a_power_that_no_weight_reaches_is_out_of_reach():
    with pytest.raises(OutOfReach, match="too close to the most"):
        sharp_limit(4, Mixture.read(0.4, 1), RATES, "eps")
