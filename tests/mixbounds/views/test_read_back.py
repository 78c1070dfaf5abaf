"""Each sample size is read back out of what was printed, and put to a checker as it stands."""

import html
import re
from fractions import Fraction
from functools import partial
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import bounds
import mixbounds
import verify
from bounds.certificates.floor.ceiling import power_ceiling
from bounds.inputs import Mixture, Rates
from bounds.theorems.theorem_6_1 import GuaranteeScore
from verify.planning.decimals import find_bracket
from verify.planning.sweeps import Sweep

LONG_NUMBER = re.compile(r"(?<![\d.,])(?:\d{1,3}(?:,\d{3}){2,}|\d\.\d+e\d+)(?![\d,]\d)")


def printed_forms(result, scenario):
    """Text, methods, Markdown, LaTeX, a table's row, and the report without its pictures."""
    shown, row = mixbounds.show(result, details=True), mixbounds.show(Sweep(("tau",), (result,)))
    with (
        patch("verify.size", return_value=result),
        patch("mixbounds.page.sections._picture", return_value=""),
        patch("mixbounds.plots.sample_size.drawing"),
    ):
        page = html.unescape(re.sub("<[^>]*>", "", mixbounds.report(**scenario)))
    return [
        str(shown),
        shown.methods(),
        shown.markdown(),
        shown.latex(),
        str(row),
        row.latex(),
        page,
    ]


def sizes_in(texts):
    return {
        int(Fraction(it.replace(",", ""))) for text in texts for it in LONG_NUMBER.findall(text)
    }


def checkers(result, scenario):
    mixture, rank = Mixture.read(scenario["eps"], scenario["tau"]), result.proved.certificate
    return {
        result.impossible_below: lambda n: (
            power_ceiling(mixture, n * 99 // 100, Fraction(1, 20)) < scenario["power"]
            and n <= result.impossible_below
        ),
        result.proved.n: lambda n: (
            bounds.check_certificate(n=n, k=rank.k, q=rank.q, **scenario).verdict
        ),
        result.paper.n: lambda n: bounds.membership(n=n, **scenario).verdict,
    }


@settings(max_examples=2)
@given(st.integers(8, 9), st.integers(150, 240), st.sampled_from([0.6, 0.8]))
@example(9, 231, 0.6)
def test_certified_sizes_beyond_the_exact_method(rarity, hundredths, power):
    scenario = {"eps": f"1e-{rarity}", "tau": f"{hundredths}/100", "power": power}
    result = verify.size(**scenario)
    if result.proved.n is None:
        return
    check, found = checkers(result, scenario), sizes_in(printed_forms(result, scenario))
    assert result.proved.n in found and len(found) >= 3
    dips = {result.paper.n_stable - 1}  # printed as the n that is not enough
    for n in found - dips:
        assert check[min(check, key=lambda it: abs(n / it - 1))](n), n


@settings(max_examples=5)
@given(st.integers(24, 59), st.sampled_from([0.001, 0.3]), st.integers(1, 500))
@example(24, 0.001, 78)
def test_theorem_6_1_just_under_a_power_of_two(block, eps, room):
    """Rounded up, such a size would land past the power of two, where a rank is gained."""
    n = 2**block - room
    score = partial(GuaranteeScore(Rates.read(0.05)), n=n)
    high = find_bracket(lambda tau: score(Mixture.read(eps, tau)), 1, 9, digits=9).works
    table = verify.sweep(verify.size, eps=eps, tau=[high], only="paper")
    (result,) = table.results
    shown = mixbounds.show(result)
    found = sizes_in([str(shown), shown.methods(), shown.latex(), str(mixbounds.show(table))])
    assert result.paper.n <= n < result.paper.n_stable and found
    for size in found - {result.paper.n_stable - 1}:
        assert bounds.membership(n=size, eps=eps, tau=high).verdict, size


def test_the_first_n_in_a_table_is_whole(cli):
    assert "16,777,138" in cli("size --eps 0.001 --tau 1.881165,3 --only paper").out


def test_a_sharp_size_holds_at_its_own_n_and_the_plan_is_beside_it():
    result = verify.size(eps=0.25, tau=2, power=0.873, sharp=True, only="proved")
    n, shown = result.proved.n, mixbounds.show(result)
    assert n < 64 and verify.power(n=64, eps=0.25, tau=2).power < 0.873
    assert f"At n = {n} " in str(shown) and "this n alone" in " ".join(str(shown).split())
    assert f"Plan with n = {result.n_planned}," in str(shown) and result.n_planned > 64
    assert f"We will take n = {n} observations, and at this n" in shown.methods()


def test_a_target_is_never_rounded_to_one(cli):
    out = cli("size --eps 0.25 --tau 2 --beta 1e-20 --only paper").out
    assert "0.99999999999999999999" in out and "power 1 " not in out


@pytest.mark.parametrize("n", [20, 21, 22])
def test_an_error_covers_the_power_as_printed(n):
    result = verify.power(n=n, eps=0.25, tau=2)
    printed, error = re.search(
        r"power (\S+) \(exact, error < (\S+)\)", str(mixbounds.show(result))
    ).groups()
    assert abs(float(printed) - result.power) + result.error <= float(error) <= 1e-5


def test_theorem_3_2_says_what_3_3_asks_for(cli):
    constant = float(bounds.spacing_constant(M=2))
    shown = " ".join(cli("check --n 1e8 --eps 0.25 --tau 2").out.split())
    asked = float(
        re.search(r"sharper condition: \(3\.3\) asks for d ≥ (\S+), which fails", shown)[1]
    )
    assert asked == pytest.approx(constant * (2.9134740 / 1e8) ** 0.5, rel=1e-3)  # log log 10^8
