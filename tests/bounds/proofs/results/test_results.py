"""Each proof needs all that it has, and proves no more than it says."""

import re
import runpy
from pathlib import Path

import pytest
import sympy as sp

import bounds
from bounds.formulas import definitions
from bounds.proofs.changes import altered, read_changes, spelled
from bounds.proofs.checker.examination import examine
from bounds.proofs.join.deciding import EFFORT, ask, find_gaps
from bounds.proofs.join.links import links_of
from bounds.proofs.language.claims import put, relations
from bounds.proofs.language.probability import Prob
from bounds.proofs.library import RESULTS, argument_for, example_scenario
from bounds.proofs.results import lemma_a_2
from bounds.proofs.results.letters import alpha, beta
from bounds.proofs.verdict import finding
from bounds.proofs.worked import Worked

BENCHMARKS = Path(__file__).parents[4] / "benchmarks"
STRONGER = {
    "3.1": {beta: 2 * beta},
    "A.1": {alpha: alpha / 3},  # the proof does give α/2
    "A.2": {lemma_a_2.s: lemma_a_2.s / 2},
}
# For each name, the way in which an error would claim too much: too large, or too small. A name
# that only abbreviates is listed with the way that its proof cannot absorb.
UNSAFE = {
    "3.1": ("eps d rho_star U mu_1 mu_2 A", "tau c C chi2 B"),
    "3.2": ("d a p_k m_1 m_2 q p k_0 g x_1 g_0", "K L t rho u q_0 x_2 lambda A D G C"),
    "P3.1": ("d", "C h mu w B_1"),
    "C3.1": ("eps r_star d gamma g_0 rho_star", "tau C_1 C_2 c C_3"),
    "4.1": (
        "Delta gamma a p_k L_0 m_1 m_2 S",
        "tau r_star k_0 k K L t L_1 rho b u h phi_u eta N v",
    ),
    "4.2": ("Delta gamma a p_k m_1 m_2 y", "eps tau r_star k_0 k K L t L_1 rho b u w h z"),
    "6.1": ("p_k m_1 m_2 x_0", "K L t rho"),
    "A.1": ("p_0 z y", "lambda p_1 p_2 w"),
    "A.2": ("t", "p_k s"),
}
# No constant factor in ε moves a boundary, and Lemma A.2 is true of every positive L.
HARMLESS = {"4.1": ["eps"], "A.2": ["L"]}


def everything_proved(argument):
    links = links_of(argument)
    read = dict.fromkeys(definition for link in links for definition in link.definitions)
    return (*(it.claim for it in argument.hypotheses), *(link.gives for link in links), *read)


def test_the_example_meets_the_hypotheses(name):
    argument = argument_for(name)
    assert Worked(argument, example_scenario(argument)).meets_hypotheses(())


def test_a_stronger_conclusion_is_refused_even_from_every_step(name):
    argument = argument_for(name)
    changed = put(argument.conclusion.claim, STRONGER.get(name, {beta: beta / 2}))
    stronger = [it for it in relations(changed) if it not in relations(argument.conclusion.claim)]
    assert stronger
    for claim in stronger[:1]:
        assert ask(everything_proved(argument), claim, (), EFFORT).verdict == "fails"


def test_the_conclusion_is_about_a_probability(name):
    assert argument_for(name).conclusion.claim.has(Prob) == (name != "A.2")


def test_dropping_any_step_breaks_the_proof(name):
    argument = argument_for(name)
    for step in argument.steps:
        gap = next(find_gaps(argument, [step.id]))
        assert (step.id in gap.link.uses, gap.verdict) == (True, "fails"), step.id


def test_a_hypothesis_can_be_dropped_only_if_the_proof_says_so(name):
    argument = argument_for(name)
    spare = [it.id for it in argument.hypotheses if not next(find_gaps(argument, [it.id]), None)]
    assert spare == [it.id for it in bounds.prove(name).hypotheses if not it.needed]
    assert spare == {"6.1": ["size"], "A.1": ["room"]}.get(name, [])


@pytest.mark.parametrize("name", ["6.1", "A.1", "A.2"])
def test_a_step_needs_all_that_it_uses(monkeypatch, name):
    """benchmarks/proofs.py does this for all nine."""
    monkeypatch.syspath_prepend(BENCHMARKS)
    sweep = runpy.run_path(BENCHMARKS / "proofs.py")["without_each_premise"]
    assert [change for change, verdict in sweep(name) if verdict == "holds"] == []


def is_refuted(argument, alter):
    factors = read_changes(argument, None, alter).factors
    alone = (place for place, step in enumerate(argument.steps) if not step.deduced)
    return any(finding(argument, place, factors).verdict == "fails" for place in alone) or any(
        gap.verdict == "fails" for gap in find_gaps(altered(argument, factors))
    )


def test_altering_any_definition_the_unsafe_way_breaks_the_proof(name):
    argument = argument_for(name)
    larger, smaller = (names.split() for names in UNSAFE[name])
    harmless = HARMLESS.get(name, [])
    assert sorted(larger + smaller + harmless) == sorted(map(spelled, argument.notation.values))
    factors = dict.fromkeys(larger, "1000") | dict.fromkeys(smaller, "1/1000")
    assert [id for id, factor in factors.items() if not is_refuted(argument, {id: factor})] == []


@pytest.mark.parametrize(
    ("result", "formula", "fault", "where"),
    [
        ("6.1", "rank_count", lambda right: lambda ar, n: sp.S.One, "ranks"),
        ("6.1", "bonferroni_level", lambda right: lambda *given: 2 * right(*given), "bonferroni"),
        ("6.1", "chebyshev_excess", lambda right: lambda *given: right(*given) * 99 / 100, "root"),
        (
            "6.1",
            "lower_mass",
            lambda right: lambda *given: right(*given[:-1], -given[-1]),
            "masses",
        ),
        ("P3.1", "variance_constant", lambda right: lambda *given: right(*given) / 2, "room"),
    ],
)
def test_a_fault_in_the_calculator_breaks_the_proof(monkeypatch, result, formula, fault, where):
    argument_for(result)  # so that what it imports is built from the true formulas
    monkeypatch.setattr(definitions, formula, fault(getattr(definitions, formula)))
    faulty = runpy.run_path(f"{bounds.__path__[0]}/proofs/results/{RESULTS[result]}.py")["ARGUMENT"]
    [step] = (step for step in faulty.steps if step.id == where)
    if step.deduced:
        assert where in [gap.link.id for gap in find_gaps(faulty)]
    else:
        assert examine(step, faulty.notation).verdict == "fails"


@pytest.mark.parametrize(
    ("result", "letter", "formula", "inputs"),
    [
        ("3.1", "rho_star", "rho_star", {"n": 10**6, "M": 1}),
        ("3.1", "C", "chi_square_constant", {"M": 1}),
        ("3.2", "C", "spacing_constant", {"M": 1}),
        ("P3.1", "C", "variance_constant", {"M": 1}),
        ("C3.1", "C_1", "spacing_constant", {"M": 1}),
    ],
)
def test_the_notation_has_the_values_of_the_calculator(result, letter, formula, inputs):
    proof = bounds.prove(result, n=10**6, eps=0.25, tau=1)
    [value] = (it.value for it in proof.notation if it.id == letter)
    assert value == getattr(bounds, formula)(**inputs, digits=5).value


def test_a_proof_is_written_to_be_read(name):
    proof = bounds.prove(name)
    assert len(re.findall(r"\.(?: |$)", proof.idea)) == 3
    assert [number for part in proof.parts for number in part.steps] == [
        it.number for it in proof.steps
    ]
    assert all(
        not all(proof.steps[number - 1].routine for number in part.steps) for part in proof.parts
    )
    prose = [proof.statement, proof.idea, proof.conclusion, *proof.remarks]
    prose += [it.meaning for it in (*proof.notation, *proof.hypotheses)]
    prose += [text for step in proof.steps for text in (step.reason, step.departure or "")]
    prose += [text for part in proof.parts for text in (part.title, part.goal)]
    for text in (*prose, *(fact.statement for fact in proof.facts)):
        assert not re.search(r"[$_√^α-ωΔ]", re.sub(r"\$[^$]+\$", "", text)), text
