"""A proof's page can be read from top to bottom without the paper."""

import re
from dataclasses import replace

import pytest

import bounds
import verify
from bounds.proofs.library import RESULTS
from mixbounds.render import text
from mixbounds.render.blocks import Figure, Fold, Heading, Math, Table, Text
from mixbounds.render.marks import stretches, unmarked
from mixbounds.render.mathematics import LOWERED, with_subscripts
from mixbounds.views.proof import document

WORDS = r"log2|log|exp|min|floor|lim|if|then|and|or else|for some|is whole|is finite|otherwise|π"
SIGNS = r"Bin|Var|Φ̄|S²|χ²|ρ\(k,n\)|c\(α,β\)|C\(M\)|[ρr]\*|[PE]"
LETTER = rf"{SIGNS}|[XS](?=[{LOWERED}])|[A-Za-zΑ-ω](?:[{LOWERED}]+|_\w)?"


def letters_in(formula):
    """The index of a probability, a mean or a spacing is left aside, as is the d of an integral."""
    bare = re.sub(rf"{WORDS}| dx$", " ", with_subscripts(formula))
    bare = re.sub(rf"(?<=[PEr])(₀|_[fF])|(?<=[XS])[{LOWERED}]+", "", bare)
    return set(re.findall(LETTER, bare)) - {"P"}


def letters_of(block):
    if isinstance(block, Math):
        return letters_in(" ".join(block.plain.split()))
    texts = {
        Table: lambda: [cell for row in block.rows for cell in row],
        Figure: lambda: [block.caption],
        Fold: lambda: [block.summary],
    }.get(type(block), lambda: [block.text])()
    formulas = [it for words in texts for kind, it in stretches(words) if kind == "formula"]
    return set().union(*map(letters_in, formulas))


def too_early(proof, full):
    """Letters that neither the setting, a definition so far, nor the step itself introduces."""
    known, own, in_setting = set(), set(), False
    blocks = list(document(proof, full=full))
    while blocks:
        block = blocks.pop(0)
        if isinstance(block, Fold) and block.open and "Routine" in block.summary:
            blocks[:0] = block.blocks
            continue
        words = unmarked(getattr(block, "text", ""))
        if isinstance(block, Heading):
            in_setting, own = words == "Setting", set()
        elif defined := re.match(r"Define (\S+), ", words):
            known |= letters_in(defined[1])
        elif number := isinstance(block, Text) and re.match(r"(\d+)\. ", words):
            step = proof.steps[int(number[1]) - 1]
            own = {letter for instance in step.instances for letter in instance}
            own |= {"ξ", "j"} & letters_of(block)
        elif isinstance(block, Fold):
            folded = (
                step for step in proof.steps if re.search(rf"[\[ ]{step.id}[,\]]", block.summary)
            )
            own = {letter for step in folded for instance in step.instances for letter in instance}
            own |= {"ξ"}
        if in_setting:
            known |= letters_of(block)
        yield from ((letter, words or block) for letter in letters_of(block) - known - own)


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("result", RESULTS)
def test_every_letter_is_introduced_before_it_is_used(result, full):
    assert list(too_early(bounds.prove(result), full)) == []


def test_a_page_without_its_setting_is_caught():
    proof = replace(bounds.prove("6.1"), setting=())
    assert {"μ₁", "τ", "Ψ", "Φ̄"} <= {letter for letter, _ in too_early(proof, False)}


@pytest.mark.parametrize("result", RESULTS)
def test_each_step_that_is_proved_alone_and_is_not_routine_says_why(result):
    steps = bounds.prove(result).steps
    assert [step.id for step in steps if not (step.why or step.routine or step.deduced)] == []


@pytest.mark.parametrize(
    ("result", "inputs"),
    [("6.1", {"n": 2000, "eps": 0.25, "tau": 2}), ("3.2", {"n": 10**9, "eps": 0.25, "tau": 1})],
)
def test_no_line_compares_a_number_with_itself(result, inputs):
    page = " ".join(text.render(document(bounds.prove(result, **inputs), full=True)).split())
    assert "Here" in page and not re.search(r" ([\d.e-]+) [≤≥=] \1[;.]? ", page)


def read(proof):
    return " ".join(text.render(document(proof, full=True)).split())


@pytest.mark.parametrize(
    ("density", "sigma", "scale"), [("scipy:norm:0:2", 1, 2), ("scipy:norm:0:2", 0.5, 1)]
)
def test_the_unit_of_length_counts_a_density_s_own_scale(density, sigma, scale):
    page = read(verify.prove("P3.1", n=2000, eps=0.25, tau=2 * scale, density=density, sigma=sigma))
    assert "d ≥ 0.75 and τ ≤ 2" in page
    assert ("τ ≤ 2 (in units of the density's scale)" in page) == (scale != 1)
    assert (f"in units of the density's scale, which is {scale}." in page) == (scale != 1)


def test_a_lemma_gives_its_unit_of_length_too():
    assert "the density's scale, which is 3." in read(bounds.prove("A.2", n=2000, sigma=3))


def test_no_step_is_said_to_follow_from_one_that_was_dropped():
    proof = bounds.prove("6.1", drop="ranks")
    users = [step for step in proof.steps if "ranks" in step.uses and step.verdict]
    assert users
    for step in users:
        grounds = re.search(rf"\[{step.id}\] (Follows|Proved).*?what remains", read(proof))[0]
        assert not re.search(r"steps? 1\b|\[", grounds[1:])


def test_a_number_with_a_huge_exponent_is_shown():
    proof = bounds.prove("3.2", n=10**9, eps=0.25, tau=1, alter="x_2=1e30")
    assert re.search(r"reads \S+ ≥ \S+e-\d{50}", read(proof))
