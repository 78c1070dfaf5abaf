"""The planning commands' sentences and rounded numbers are true in the corners too."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

import bounds
import verify
from bounds.inputs import Mixture
from bounds.inputs.mixture_class import MixtureClass
from mixbounds import plot, show


def text(result, **options):
    return " ".join(str(show(result, **options)).split())


def test_the_papers_bound_is_never_printed_below_its_value():
    result = verify.calibrate(n=1000)
    rows = re.findall(r"^ *\d+ +[\d.]+ +([\d.]+)$", str(show(result)), re.MULTILINE)
    finite = result.spacing_thresholds[-len(rows) :]
    assert len(rows) == 5
    for printed, t in zip(rows, finite, strict=True):
        assert t <= float(printed) < 1.0001 * t


def test_a_printed_worst_member_is_in_its_class():
    shown = text(verify.power(n=13, rho=1.8, M=3.14159, test="variance", only="exact"))
    member = Mixture.read(*re.search(r"ε = (\S+), τ = (\S+)$", shown).groups())
    assert member.tau > 3 and member in MixtureClass.read(1.8, 3.14159)


def test_a_largest_separation_that_a_float_rounds_up():
    result, largest = verify.detect(n=5, M="5/7", only="impossible"), Fraction(25, 196)
    assert Fraction(repr(result.floor.rho)) > largest
    assert "M²/4 = 25/196 " in text(result) and "≥ 25/196 " in show(result).methods()
    assert float(bounds.rho_star(n=5, M="5/7")) > largest and "ρ*" not in text(result)
    assert plot(result).axes[0].lines


def test_no_size_is_called_too_few_where_error_hides_the_last_digits():
    found = verify.size(eps=0.4, tau=3, only="exact")
    found = replace(found, exact=replace(found.exact, n=16_775_218, n_stable=17_013_942))
    assert "17,013,941" not in text(found) and "some larger sizes are not" in text(found)


@pytest.mark.parametrize(
    ("function", "given", "words"),
    [
        (verify.detect, {"n": 100, "eps": 0.005}, "ε = 0.005"),
        (verify.detect, {"n": 50, "tau": 3, "only": "impossible"}, "τ = 3"),
        (verify.detect, {"n": 5, "M": 0.7, "only": "exact"}, "M = 0.7"),
        (verify.compare, {"eps": 1e-7, "tau": 4, "tests": "lrt"}, "0.8 against a share ε = 1e-7"),
    ],
)
def test_a_methods_paragraph_with_no_answer_still_names_its_scenario(function, given, words):
    assert words in show(function(**given)).methods()


def test_sigma_is_not_called_the_scale_of_a_density_that_has_its_own():
    own = {"density": "scipy:norm:0:2", "sigma": 3}
    proved = verify.size(rho=100, M=24, only="proved", **own)
    assert proved.proved.n == verify.size(rho=100, M=24, only="proved", sigma=6).proved.n
    assert "σ²" not in text(proved, details=True)
    assert "scale (its own, times σ = 3)" in show(proved).methods()
    assert "up to 6000000 " in text(verify.detect(n=9, eps=0.5, only="paper", **own))
