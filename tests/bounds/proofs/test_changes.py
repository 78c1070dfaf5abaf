import re
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import bounds
import verify
from bounds.proofs.changes import spelled
from bounds.proofs.checker import solver
from bounds.proofs.join import deciding
from bounds.proofs.library import argument_for, example_scenario
from bounds.proofs.verdict import short_bounds
from bounds.proofs.worked import Worked


@pytest.mark.parametrize(
    "alter", ["rho=1/4", "ρ = 0.25", ["ρ(k,n)=0.25"], {"rho": 0.25}, {"ρ": Fraction(1, 4)}]
)
def test_an_alteration_may_be_written_in_several_ways(alter):
    assert bounds.prove("6.1", alter=alter).join.altered == {"ρ(k,n)": "0.25"}


@pytest.mark.parametrize("drop", ["root", " Root", ["root", "root"], 16, "16"])
def test_a_step_is_dropped_by_its_id_or_number(drop):
    proof = bounds.prove("6.1", drop=drop)
    assert proof.join.dropped == tuple(step.id for step in proof.steps if step.dropped) == ("root",)


def test_each_name_has_its_own_spelling(name):
    ids = [spelled(letter).replace("_", "") for letter in argument_for(name).notation.values]
    assert len(set(ids)) == len(ids) and "".join(ids).isascii()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            {"drop": "markov"},
            r"step of Theorem 6.1 \(ranks, .*root\) or one of its hypotheses \(alpha",
        ),
        ({"drop": 0}, "must be a step"),
        ({"drop": [None]}, "must be a step"),
        ({"alter": "tau=2"}, "must name a definition in Theorem 6.1: K, L, p_k, t, rho"),
        ({"alter": {3: 2}}, "must name a definition"),
        ({"alter": "t"}, "must be NAME=FACTOR"),
        ({"alter": "t="}, "must be NAME=FACTOR"),
        ({"alter": 0.5}, "must be NAME=FACTOR"),
        ({"alter": "t=0"}, "positive"),
        ({"alter": "t=half"}, "number"),
        ({"alter": "t=1e-99"}, "up to 1e30"),
        ({"alter": ["t=2", "t=3"]}, "altered twice"),
    ],
)
def test_a_bad_change_is_refused_with_its_cause(change, cause):
    with pytest.raises(bounds.InputError, match=cause) as raised:
        bounds.prove("6.1", **change)
    assert [raised.value.name] == [*change]


def test_a_change_leaves_the_next_call_alone():
    assert not verify.prove("6.1", drop="split", alter="t=0.001").verdict
    assert verify.prove("6.1").verdict


@pytest.mark.parametrize("result", ["3.1", "3.2"])
def test_an_altered_name_has_its_value_multiplied_even_if_the_scenario_chooses_it(result):
    argument = argument_for(result)
    scenario = example_scenario(argument)
    names = argument.notation.values.keys() & argument.choose(scenario).keys()
    assert names
    for name in names:
        before = Worked(argument, scenario).value(name)
        after = Worked(argument, scenario, ((name, Fraction(2)),)).value(name)
        assert float(after) == pytest.approx(2 * float(before), rel=1e-4)


def test_a_changed_proof_has_no_table_of_sharpness():
    assert verify.prove("6.1", n=2000, eps=0.25, tau=2, drop="size").sharpness == ()


@pytest.mark.parametrize(
    ("factor", "verdict"),
    [("1.000000000000000000000000001", "holds"), ("0.9876543219876543219876543", "fails")],
)
def test_a_long_factor_is_decided_without_z3_seeing_it_beside_a_root(monkeypatch, factor, verdict):
    deciding.ask.cache_clear()
    scripts, solve = [], solver._solve
    monkeypatch.setattr(solver, "_solve", lambda *given: scripts.append(given[0]) or solve(*given))
    assert bounds.prove("6.1", alter=f"rho={factor}").verdict == verdict
    assert scripts and not any(re.search(r"\d{20}", script) for script in scripts)


@given(st.fractions(min_value=Fraction(1, 10**30), max_value=10**30) | st.fractions(0.5, 2))
def test_the_short_bounds_lie_on_either_side_of_the_factor(factor):
    x = sp.Symbol("x")
    ends = short_bounds(x, factor)
    assert ends and all(end.subs(x, factor) for end in ends)
    assert all(end.rhs.p <= 1001 >= end.rhs.q for end in ends)


def test_each_suggested_experiment_breaks_its_proof(name):
    experiments = bounds.prove(name).experiments
    assert len(experiments) in (2, 3)
    for it in experiments:
        assert bounds.prove(name, drop=it.drop, alter=it.alter).verdict == "fails"
