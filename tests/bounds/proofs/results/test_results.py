"""Each proof needs all that it has, and proves no more than it says."""

import re
import runpy
from dataclasses import replace

import pytest
import sympy as sp

import bounds
from benchmarks.proofs import HARMLESS, SPARE, SWEEPS, UNSAFE
from bounds.formulas import definitions
from bounds.proofs.changes import spelled
from bounds.proofs.checker.examination import examine
from bounds.proofs.join.deciding import EFFORT, ask, find_gaps
from bounds.proofs.join.links import links_of
from bounds.proofs.language.argument import Hypothesis, Part
from bounds.proofs.language.claims import ge, lt, put, relations
from bounds.proofs.language.draft import shown
from bounds.proofs.language.probability import Prob
from bounds.proofs.library import RESULTS, argument_for, example_scenario
from bounds.proofs.results import lemma_a_2
from bounds.proofs.results.letters import alpha, beta
from bounds.proofs.worked import Worked

STRONGER = {
    "3.1": {beta: 2 * beta},
    "A.1": {alpha: alpha / 3},  # the proof does give α/2
    "A.2": {lemma_a_2.s: lemma_a_2.s / 2},
}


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


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("name", ["6.1", "A.1", "A.2"])
def test_a_proof_needs_all_that_it_has(name, sweep):
    """benchmarks/proofs.py does this for all nine."""
    assert list(sweep(argument_for(name))) == []


@pytest.mark.parametrize("sweep", SWEEPS)
def test_each_sweep_finds_what_is_spare(monkeypatch, sweep):
    lemma = lemma_a_2.ARGUMENT
    idle = shown("", ge(alpha, 0), id="idle", uses="vain")
    padded = replace(
        lemma,
        hypotheses=(*lemma.hypotheses, Hypothesis("vain", lt(beta, 1), "")),
        parts=(*lemma.parts, Part("", "", (idle,))),
    )
    monkeypatch.setitem(UNSAFE, "A.2", ("L", ""))
    assert list(sweep(padded)) in (["idle"], ["vain"], ["idle without vain"], ["L"])


def test_each_name_is_listed_with_its_unsafe_way(name):
    listed = [*" ".join(UNSAFE[name]).split(), *HARMLESS.get(name, [])]
    assert sorted(listed) == sorted(map(spelled, argument_for(name).notation.values))


def test_a_proof_says_which_hypotheses_it_does_not_need(name):
    assert [it.id for it in bounds.prove(name).hypotheses if not it.needed] == SPARE.get(name, [])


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
