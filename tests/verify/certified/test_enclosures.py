"""Enclosures of α_n, the critical values and the power, against the exact engine."""

from fractions import Fraction

import pytest
from scipy import stats

from bounds import InputError
from bounds.densities import GAUSSIAN, read_density
from bounds.inputs import Mixture
from verify.certified.enclosures import CertifiedTest, alpha_n_at_least
from verify.procedures.spacing import Spacing

ALPHA = Fraction(1, 20)


@pytest.mark.parametrize(
    ("n", "density", "tau", "alpha", "options"),
    [
        (2, "cauchy", 30, "1e-9", {}),
        (4, "gaussian", 4, "0.9", {}),
        (64, "laplace", 2, "0.05", {}),
        (127, "t:4", 2, "1e-4", {}),
        (300, "logistic", 0.5, "0.05", {"known_mean": True}),
        (300, "gennorm:3", 0.7, "0.05", {"k": 37}),
        (2**16 + 1, "gaussian", 0.3, "0.05", {}),
    ],
)
def test_enclosures_hold_the_exact_values(n, density, tau, alpha, options):
    mixture, level = Mixture.read(0.25, 10 * tau, density, sigma=10), Fraction(alpha)
    spacing, reported = Spacing(n, mixture.density, **options), []
    exact = spacing.exact(level)
    found = CertifiedTest(spacing, level, Fraction(10), lambda *step: reported.append(step), 8)
    low, high = found.alpha_n
    assert low * (1 - exact.level_error) <= exact.alpha_n <= high * (1 + exact.level_error)
    assert high < 1.3 * low
    for (low, high), q in zip(found.critical_values, 10 * exact.q, strict=True):
        assert low < q < high
    low, high = found.power(mixture)
    assert low < exact.power(spacing.law(mixture)).value < high < low + Fraction("0.08")
    assert reported == sorted(reported)
    assert reported[-1] == (1000, 1000)


def test_enclosures_narrow_as_the_cells_do():
    spacing, mixture = Spacing(20, GAUSSIAN), Mixture.read(0.25, 2)
    tests = [CertifiedTest(spacing, ALPHA, resolution=resolution) for resolution in (4, 8, 16)]
    for enclosures in ([test.alpha_n for test in tests], [test.power(mixture) for test in tests]):
        coarse, middle, fine = (high - low for low, high in enclosures)
        assert coarse > 2.5 * middle > 7.5 * fine
    assert alpha_n_at_least(spacing, ALPHA, 8) == tests[1].alpha_n[0]
    low, high = tests[1].power(Mixture.read(0, 0, allow_null=True))
    assert low < ALPHA < high


@pytest.mark.parametrize(
    ("spacing", "alpha", "message"),
    [
        (Spacing(20, read_density(stats.hypsecant())), ALPHA, "cannot be certified"),
        (Spacing(20, GAUSSIAN, use_t=True), ALPHA, "cannot be certified"),
        (Spacing(10**12 + 1, GAUSSIAN), ALPHA, "at most 10\\^12"),
        (Spacing(20, GAUSSIAN), Fraction("1e-13"), "must lie from"),
    ],
)
def test_what_cannot_be_certified_is_refused(spacing, alpha, message):
    with pytest.raises(InputError, match=message):
        CertifiedTest(spacing, alpha)
