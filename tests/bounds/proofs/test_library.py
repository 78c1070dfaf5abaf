import math
from concurrent.futures import ThreadPoolExecutor
from graphlib import TopologicalSorter

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import bounds
from bounds.proofs.language.argument import ResultCitation
from bounds.proofs.library import RESULTS, argument_for


def test_every_step_holds_and_they_join_up(name):
    proof = bounds.prove(name)
    assert (proof.verdict, proof.join.verdict, proof.join.breaks) == ("holds", "holds", ())
    assert sum(proof.counts.values()) == len(proof.steps) and not proof.counts["sampled"]
    assert all(isinstance(step.claim, sp.Basic) and step.numbers is None for step in proof.steps)
    assert proof.for_large_n == (name in ("C3.1", "4.1", "4.2"))


def test_the_conclusion_reaches_every_step_through_what_each_uses(name):
    proof = bounds.prove(name)
    reached = set(proof.join.uses)
    for step in reversed(proof.steps):
        assert step.id in reached
        reached |= set(step.uses)
    assert reached == {step.id for step in proof.steps}


def test_every_result_that_a_proof_rests_on_is_checked_and_none_rests_on_itself():
    """`prove` takes a cited result as proved, and the first test here runs over RESULTS."""
    cited = {
        name: {
            cite.source for cite in argument_for(name).citations if isinstance(cite, ResultCitation)
        }
        for name in RESULTS
    }
    assert set(TopologicalSorter(cited).static_order()) == set(RESULTS)
    assert [argument_for(name).name for name in RESULTS] == list(RESULTS)


def test_threads_each_find_their_own_break():
    changes = [{"alter": f"{name}=1/7"} for name in ("t", "K", "L", "rho")]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda change: bounds.prove("6.1", **change).join, changes))
    places = [[broken.at for broken in join.breaks] for join in together]
    assert [found[0] for found in places] == ["upper-tail", "ranks", "null-extremes", "surplus"]


def test_a_scenario_puts_numbers_on_both_sides_of_each_inequality(name, scenario):
    proof = bounds.prove(name, **scenario)
    assert proof.verdict
    assert all(it.verdict for it in proof.scenario.hypotheses)
    unmet = [
        step
        for step in proof.steps
        if step.numbers.unmet and not (step.case or step.when is not None)
    ]
    assert not unmet or proof.for_large_n
    sides = [
        side for step in proof.steps for side in step.numbers.sides if side.verdict is not None
    ]
    assert sides
    for side in sides:
        if side.relation != "∈":
            left, right = float(side.left), float(side.right.replace("∞", "inf"))
            assert left <= right if side.relation in "≤<" else left >= right


def test_the_numbers_of_theorem_6_1_agree_with_scipy():
    proof = bounds.prove("6.1", n=2000, eps=0.25, tau=2)
    names = {it.letter.name: float(it.value) for it in proof.notation}
    k, c = (float(proof.scenario.values[it]) for it in "kc")
    t = 2 * stats.norm.isf(k / 2000 * (1 - math.sqrt(2 * math.log(4 * 10 / 0.05) / k)))
    mass = 0.75 * stats.norm.sf(t - c + 0.5) + 0.25 * stats.norm.sf(t - c - 1.5)
    assert (names["t"], names["m_1"]) == pytest.approx((t, mass), rel=1e-4)
    [[chebyshev]] = (step.numbers.sides for step in proof.steps if step.id == "chebyshev")
    assert float(chebyshev.left) == pytest.approx(stats.binom.cdf(k - 1, 2000, mass), rel=2e-3)


# For each proof, the letters that releases 1.0.0 and 1.1.0 gave in `values`, and in some `at`.
RELEASED_LETTERS = {
    "3.1": ("ε τ ρ μ_1 μ_2 U", "A y"),
    "3.2": ("k D", "x y z"),
    "P3.1": ("v m_4 B", "z Var(S²)"),
    "C3.1": ("δ r", "x"),
    "4.1": ("δ r Δ k", "x y z"),
    "4.2": ("δ r Δ k", "x"),
    "6.1": ("a k c μ_1 m", "x y m"),
    "A.1": ("k p", "p"),
    "A.2": ("a k Δ", "x"),
}


def test_a_scenario_has_every_letter_that_a_release_gave(name, scenario):
    proof = bounds.prove(name, **scenario)
    values, at = (set(letters.split()) for letters in RELEASED_LETTERS[name])
    assert values <= set(proof.scenario.values)
    assert at <= {letter for step in proof.steps for letter in step.numbers.at}
    assert proof.scenario.values.get("k", "1").isdigit()


def test_sigma_only_changes_the_units():
    one, ten = (bounds.prove("6.1", n=2000, eps=0.25, tau=2 * s, sigma=s) for s in (1, 10))
    assert [it.value for it in one.notation] == [it.value for it in ten.notation]


def test_a_scenario_outside_the_theorem_is_no_failure_of_the_proof():
    proof = bounds.prove("6.1", n=200, eps=0.25, tau=2)
    assert proof.verdict
    unmet = [it.statement for it in proof.scenario.hypotheses if not it.verdict]
    assert unmet == ["m_1 > ρ(k,n)", "m_2 > ρ(k,n)"]
    assert proof.steps[-1].numbers.unmet.statement == "m > ρ(k,n)"


@settings(max_examples=18)
@given(
    st.sampled_from(list(RESULTS)),
    st.sampled_from([2, 3, 64, 1000, 10**7, 10**100]),
    st.sampled_from(["1e-30", "0.01", "0.5", "0.999"]),
    st.sampled_from(["1e-9", "1", "7", "1e6"]),
    st.sampled_from(["1e-100", "0.05", "0.79"]),
)
def test_no_scenario_contradicts_a_step(result, n, eps, tau, alpha):
    proof = bounds.prove(result, n=n, eps=eps, tau=tau, alpha=alpha)
    assert proof.verdict
    assert not [it for step in proof.steps for it in step.numbers.sides if it.verdict == "fails"]


@pytest.mark.parametrize("density", ["laplace", "t:5", "gennorm:1.5", stats.genlogistic(1)])
@pytest.mark.parametrize("result", ["6.1", "P3.1"])
def test_the_general_results_take_any_density(result, density):
    proof = bounds.prove(result, n=10**5, eps=0.25, tau=3, density=density)
    assert proof.verdict
    assert all(it.verdict for it in proof.scenario.hypotheses)
    assert proof.scenario.grade == ("digits" if isinstance(density, str) else "exact")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("p3.1", "P3.1"), ("Proposition 3.1", "P3.1"), ("lemma a.1", "A.1"), (6.1, "6.1")],
)
def test_a_result_may_be_named_in_full(typed, meant):
    assert bounds.prove(typed).result == meant


@pytest.mark.parametrize(
    ("result", "inputs", "cause"),
    [
        ("5.1", {}, "must be one of 3.1, 3.2, P3.1"),
        ("6.1", {"eps": 0.25, "tau": 2}, "n: is required"),
        ("6.1", {"alpha": 0.01}, "n: is required"),
        ("6.1", {"n": 100}, "tau: is required"),
        ("6.1", {"n": 100, "eps": 2, "tau": 1}, "eps = 2"),
        ("4.2", {"n": 100, "eps": 0.1, "tau": 1, "density": "gaussian"}, "Laplace density only"),
        ("P3.1", {"n": 100, "eps": 0.1, "tau": 1, "density": "cauchy"}, "finite fourth moment"),
    ],
)
def test_bad_input_is_refused_with_its_cause(result, inputs, cause):
    with pytest.raises(bounds.InputError, match=cause):
        bounds.prove(result, **inputs)
