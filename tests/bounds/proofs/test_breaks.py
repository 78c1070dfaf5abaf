"""A broken proof says where, with numbers that show why."""

import math
from fractions import Fraction

import pytest
from scipy import stats

import bounds
from verify.walkthrough.class_sharpness import affinity_deficit


def test_a_threshold_that_is_too_small_leaves_too_much_in_the_tail():
    proof = bounds.prove("6.1", n=2000, eps=0.25, tau=2, alter="t=1/1000")
    [broken] = proof.join.breaks
    assert (proof.verdict, broken.at, broken.kind, broken.source) == (
        "fails",
        "upper-tail",
        "join",
        "scenario",
    )
    mass = 128 / 2000 * (1 - math.sqrt(2 * math.log(800) / 128))
    sides = (stats.norm.sf(stats.norm.isf(mass) / 1000), mass)
    assert (float(broken.left), float(broken.right)) == pytest.approx(sides, rel=1e-4)
    assert [step.id for step in proof.steps if not step.verdict] == ["upper-tail"]


@pytest.mark.parametrize("alter", ["t=2", "rho=2", "K=2", "t=1"])
def test_theorem_6_1_survives_an_alteration_the_safe_way(alter):
    assert bounds.prove("6.1", alter=alter).verdict


@pytest.mark.parametrize("factor", [0.5, 0.9])
def test_a_false_step_has_a_counterexample_that_meets_the_hypotheses(factor):
    broken = bounds.prove("6.1", alter={"rho": factor}).join.breaks[0]
    assert (broken.at, broken.kind, broken.source) == ("surplus", "step", "counterexample")
    assert broken.false and broken.meets_hypotheses
    n, k, m = (float(Fraction(broken.numbers[letter])) for letter in "nkm")
    assert 1 > m > factor * (k + (1 + math.sqrt(1 + 2 * k * 0.2)) / 0.2) / n
    assert float(broken.left) == pytest.approx(n * m, rel=1e-4) and n * m <= k
    assert math.log2(k).is_integer() and k <= n / 2
    assert bounds.membership(n=int(n), eps=broken.numbers["ε"], tau=broken.numbers["τ"]).verdict


def test_without_a_step_z3_shows_numbers_that_the_rest_allows():
    [broken] = bounds.prove("6.1", drop="root").join.breaks
    assert (broken.at, broken.source) == ("conclusion", "model")
    assert broken.reason.startswith("The conclusion no longer follows without “root”")
    assert not broken.false
    assert broken.numbers["P_f(Ψ = 0)"] == broken.left
    assert 1 >= float(broken.left) > float(broken.right) == float(broken.numbers["β"])


def test_a_dropped_step_is_not_proved_again_from_the_rest():
    [broken] = bounds.prove("4.1", drop="surplus").join.breaks
    assert (broken.at, broken.verdict) == ("lower", "fails")


def test_without_a_hypothesis_the_scenario_that_lacks_it_breaks_the_proof():
    proof = bounds.prove("6.1", n=200, eps=0.25, tau=2, drop=["upper", "lower"])
    [hypothesis] = (it for it in proof.scenario.hypotheses if it.statement == "m_1 > ρ(k,n)")
    broken = proof.join.breaks[0]
    assert (broken.source, broken.left, broken.right) == (
        "scenario",
        hypothesis.left,
        hypothesis.right,
    )


@pytest.mark.parametrize(
    ("result", "alter", "where"),
    [
        ("3.2", "g_0=1000", "uniform"),
        ("4.1", "L_1=1/1000", "log-log"),
        ("4.2", "L1=0.001", "log-log"),
        ("4.2", "rho=1.01", "required"),  # false only at a large rank, which z3 is slow to find
        ("4.2", "b=0.99", "required"),  # false only at a tiny β, and calculus on it would not end
    ],
)
def test_a_bound_that_is_none_breaks_the_step_that_claims_it(result, alter, where):
    broken = bounds.prove(result, alter=alter).join.breaks[0]
    assert (broken.at, broken.verdict) == (where, "fails")
    assert broken.source in ("scenario", "counterexample")
    assert (float(broken.left) < float(broken.right)) == (broken.claim.rel_op == ">=")


def test_one_percent_off_is_caught_at_the_scenario_s_own_rank():
    broken = bounds.prove("6.1", n=2000, eps=0.25, tau=2, alter="rho=0.99").join.breaks[-1]
    assert (broken.at, broken.numbers["n"], broken.numbers["k"]) == ("root", "2000", "128")
    count = 2000 * float(Fraction(broken.numbers["m"]))
    assert count / (count - 128) ** 2 > 0.1


def test_a_point_outside_every_scenario_still_meets_the_hypotheses_on_its_letters():
    [broken] = (it for it in bounds.prove("A.2", alter="p_k=0.99").join.breaks if it.kind == "step")
    assert broken.false and not broken.meets_hypotheses
    n, k, L = (float(broken.numbers[letter]) for letter in "nkL")
    assert k <= n / 2
    sides = (0.99 * k / n * (1 - math.sqrt(2 * L / k)), k / (2 * n))
    assert (float(broken.left), float(broken.right)) == pytest.approx(sides, rel=1e-4)


def test_a_condition_that_fails_does_not_make_its_step_false():
    broken = bounds.prove("6.1", alter="L=0.9").join.breaks[0]
    assert (broken.at, broken.false, broken.meets_hypotheses) == ("null-extremes", False, True)
    assert "no longer follows" in broken.reason


def test_a_long_factor_in_the_end_of_a_range_is_put_into_the_counterexample():
    proof = bounds.prove("A.1", alter="lambda=1.00001234")
    broken = next(it for it in proof.join.breaks if it.kind == "step")
    assert broken.false and "factor" not in str(broken.numbers)


def test_a_bound_that_stands_in_for_the_affinity_refutes_nothing():
    """At n = 10,000 the bound 1 - χ²/2 is below exp(log(c)/n), but the affinity is above it."""
    assert 1 - affinity_deficit(0.0225) > math.exp(math.log(0.71875) / 10**4)
    [broken] = bounds.prove("3.1", drop="below").join.breaks
    assert (broken.at, broken.source, broken.false) == ("budget", "model", False)


def test_a_tail_of_mass_above_one_meets_no_hypotheses():
    broken = bounds.prove("A.1", alter="p_0=991").join.breaks[0]
    assert broken.at == "gap" and broken.false
    assert not broken.meets_hypotheses or float(broken.numbers["p"]) <= 1
