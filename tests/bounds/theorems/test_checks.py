import math
from fractions import Fraction

import pytest
from scipy import stats

import bounds
from bounds.inputs import Mixture, Rates
from bounds.theorems import proposition_3_1
from bounds.theorems.dense_class import DenseCheck


def statuses(**inputs):
    return {name: it.status for name, it in bounds.check(**inputs).theorems.items()}


def test_each_reason_for_silence_is_kept_apart():
    assert statuses(n=1000, eps=0.25, tau=0.5) == {
        "6.1": "silent",
        "3.2": "vacuous",
        "P3.1": "vacuous",
        "3.1": "silent",
    }
    assert statuses(n=20, eps=0.25, tau=0.5)["6.1"] == "hypothesis_fails"
    assert statuses(n=10**6, eps=0.25, tau=2, M=1)["P3.1"] == "hypothesis_fails"
    assert statuses(n=1000, eps=0.25, tau=2, density="t:4")["P3.1"] == "not_for_this_density"
    assert statuses(n=1000, eps=0.25, tau=2, density="laplace")["3.1"] == "not_for_this_density"


def test_theorem_3_1_is_said_to_be_about_a_class():
    finding = bounds.check(n=100, eps=0.25, tau=0.5).theorems["3.1"]
    assert finding.status == "applies"
    assert "class" in finding.conclusion


def test_theorem_3_2_needs_111_observations_at_small_M_by_a_scan():
    def holds(n):
        return 8.25 * math.log(4 * math.log2(n / 2) / 0.05) / n <= stats.norm.sf(0.1)

    hypothesis = bounds.check(n=107, eps=0.5, tau=0.1).theorems["3.2"].hypotheses[1]
    assert hypothesis.verdict == "fails"
    assert hypothesis.holds_from == 1 + max(n for n in range(3, 1000) if not holds(n)) == 111


@pytest.mark.parametrize(("name", "index"), [("6.1", 0), ("6.1", 1), ("3.2", 3), ("P3.1", 2)])
def test_a_hypothesis_starts_to_hold_where_it_says(name, index):
    def hypothesis(n):
        return bounds.check(n=n, eps=0.4, tau=1).theorems[name].hypotheses[index]

    start = hypothesis(100).holds_from
    assert (hypothesis(start - 1).verdict, hypothesis(start).verdict) == ("fails", "holds")


def test_class_sizes_put_back_into_the_formulas():
    result = bounds.class_size(rho=0.1, M=1)
    low, spacing, variance = (result.theorems[name].n for name in ("3.1", "3.2", "P3.1"))
    assert float(bounds.rho_star(n=low, M=1)) <= 0.1 < float(bounds.rho_star(n=low - 1, M=1))
    required = bounds.spacing_separation_required
    assert float(required(n=spacing, M=1)) < 0.1 <= float(required(n=spacing - 1, M=1))
    assert variance == math.ceil((float(bounds.variance_constant(M=1)) / 0.1) ** 2)


def test_an_empty_class_is_refused():
    with pytest.raises(bounds.InputError, match="class is empty"):
        bounds.class_size(rho=0.3, M=1)


def test_the_largest_n():
    assert set(statuses(n=10**100, eps=1e-20, tau=1).values()) == {"applies", "silent"}


def test_the_figure_of_3_3_is_given_only_where_the_theorem_is_in_force():
    inside, outside = (bounds.check(n=10**5, eps=0.3, tau=tau, M=1) for tau in (1, 2))
    asked = float(bounds.spacing_constant(M=1)) * math.sqrt(math.log(math.log(1e5)) / 1e5)
    assert f"d ≥ {asked:.4g}, which fails" in inside.theorems["3.2"].remark
    assert outside.theorems["3.2"].remark is None


def test_only_a_formula_certifies_that_there_is_no_fourth_moment():
    for density, grade in (("cauchy", "certified"), ("scipy:t:0.9", "exact")):
        case = DenseCheck(10, Mixture.read(0.5, 1, density), Rates.read(0.05), Fraction(1))
        finding = proposition_3_1.check(case)
        assert (finding.status, finding.grade) == ("not_for_this_density", grade)


def test_the_answers_are_the_same_in_any_units_and_for_the_mirror_image():
    def ranges(**scenario):
        theorems = bounds.check(n=2000, **scenario).theorems.values()
        found = [hypothesis for it in theorems for hypothesis in it.hypotheses]
        return [(it.verdict, it.holds_from, it.holds_up_to) for it in found]

    sixfold = {"density": stats.norm(5, 2), "sigma": 3}
    assert ranges(eps=0.75, tau=12, M=18, **sixfold) == ranges(eps=0.25, tau=2, M=3)
    scaled, plain = bounds.class_size(rho=3.6, M=6, **sixfold), bounds.class_size(rho=0.1, M=1)
    assert scaled.theorems == plain.theorems
