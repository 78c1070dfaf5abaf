"""A proof to learn from: the statement, the idea, the parts, and then how all of it joins."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from bounds.proofs.language.argument import Experiment
from bounds.proofs.language.claims import eq, relations
from bounds.proofs.printing import listed, plain
from bounds.proofs.records import Assumption, Proof
from mixbounds.render import data as json_data
from mixbounds.render.blocks import Block, Document, Fold, Heading, Hint, Link, Table, Text
from mixbounds.render.marks import formula, marked, prose, strong
from mixbounds.views.proof import numbers
from mixbounds.views.proof.graph import graph
from mixbounds.views.proof.pictures import picture
from mixbounds.views.proof.sharpness import sharpness_table
from mixbounds.views.proof.steps import Narrator
from mixbounds.views.proof.typesetting import displayed, inline, latex
from verify.walkthrough.proof import Walkthrough


def document(result: Proof, *, full: bool = False, hints: bool = False) -> Document:
    """`full` opens every fold, and `hints` adds commands."""
    narrator = Narrator(result, full=full)
    statement: list[Block] = [
        Heading("Setting"),
        *(Text(prose(text), tight=not i) for i, text in enumerate(result.setting)),
        Heading("The statement"),
        Text(prose(result.statement), tight=True),
    ]
    # Whoever changes a proof reads first what that did.
    changed = result.join.dropped or result.join.altered
    blocks: list[Block] = [
        Heading(f"{result.title} ({result.section})"),
        *([*_verdict(result), *statement] if changed else [*statement, *_verdict(result)]),
        Heading("The idea"),
        Text(prose(result.idea), tight=True),
        picture(result.result),
        Link("A notebook to try it in", f"notebooks/{result.notebook}"),
    ]
    if isinstance(result, Walkthrough):
        blocks += sharpness_table(result)
    if result.scenario:
        blocks += numbers.setting(result.scenario)
    for number, part in enumerate(result.parts, 1):
        blocks += [
            Heading(prose(f"Part {number}. {part.title}")),
            Text(prose(f"{strong('Goal.')} {part.goal}"), tight=True),
            *narrator.part(part),
        ]
    blocks += [Heading("The conclusion"), *narrator.conclusion()]
    blocks += [Text(prose(remark)) for remark in result.remarks]
    blocks += [Heading("What it rests on"), graph(result), *_premises(result, full)]
    blocks += [Heading("Break it"), *_experiments(result)]
    if hints:
        return [*blocks, *_further_options(result, full)]
    return [block for block in blocks if not isinstance(block, Hint)]


def data(result: Proof) -> dict[str, Any]:
    """The fields, with each sympy object as text, and each claim and definition as LaTeX too."""
    fields = _as_text(json_data.plain(result))
    for entry, name in zip(fields["notation"], result.notation, strict=True):
        entry["latex"] = latex(eq(name.letter, name.definition))
    for entry, step in zip(fields["steps"], result.steps, strict=True):
        entry["latex"] = r", \quad ".join(map(latex, relations(step.claim)))
        entry["given"] = [plain.span(span) for span in step.given]
    return fields


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return "; ".join(map(plain, relations(value))) if isinstance(value, sp.Basic) else value


def _verdict(result: Proof) -> Iterator[Block]:
    join = result.join
    changes = [f"without “{name}”" for name in join.dropped]
    changes += [f"with {formula(name)} multiplied by {by}" for name, by in join.altered.items()]
    changed = f" {listed(changes)}" if changes else ""
    if not result.verdict:
        outcome = marked(result.verdict, "BREAKS" if changes else "is NOT CONFIRMED")
        caveat = " That need not make the result false." if changes else ""
        yield Text(f"The proof {outcome}{changed}.{caveat}")
        yield from numbers.breaks(result)
        return
    count = sum(not step.dropped for step in result.steps)
    cited = sum(fact.kind == "theorem" for fact in result.facts)
    theorems = f"{cited or 'no'} textbook theorem{'s' if cited > 1 else ''}"
    others = (
        f" It also rests on {result.rests_on}, not checked again here: each result has its own "
        "proof, and its own list of what is trusted."
        if result.rests_on
        else ""
    )
    large = " It does not say from which n on the result holds." if result.for_large_n else ""
    still = "still " if changes else ""
    yield Text(
        f"The proof {still}{marked(result.verdict)}{changed}: all {count} steps are proved by "
        "machine, and z3 has checked that they lead from the hypotheses to the conclusion. Taken "
        f"on trust are the paper's definitions and {theorems}, listed at the end.{others}{large}"
    )
    if join.altered:
        yield Text(
            "A change that the proof survives is one in the safe direction, or within its slack. "
            "What is then proved is the conclusion for the altered definition."
        )


def _premises(result: Proof, full: bool) -> Iterator[Block]:
    yield Text(_signs(result))
    yield Table(("hypothesis", "what it says"), [(it.id, stated(it)) for it in result.hypotheses])
    statements: list[Block] = []
    for fact in result.facts:
        name = fact.name[:1].upper() + fact.name[1:]
        statements.append(Text(prose(f"{strong(name + '.')} {fact.statement}")))
        statements += (line for form in relations(fact.claim) for line in displayed(form))
    names = listed([fact.name for fact in result.facts])
    if names:
        yield Fold(prose(f"Taken on trust: {names}."), statements, open=full)


def stated(hypothesis: Assumption) -> str:
    dropped = f" {marked('fails', 'Dropped.')}" if hypothesis.dropped else ""
    return f"{inline(hypothesis.claim)}. {prose(hypothesis.meaning)}{dropped}"


def changes_in(experiment: Experiment, proof: Proof) -> str:
    letters = {name.id: inline(name.letter) for name in proof.notation}
    premises = {it.id: f"the hypothesis {inline(it.claim)}" for it in proof.hypotheses}
    premises |= {step.id: f"step {step.number}" for step in proof.steps}
    factors = (change.split("=") for change in experiment.alter)
    changes = [f"Leave out {premises[name]}." for name in experiment.drop]
    changes += [f"Multiply {letters[name]} by {factor}." for name, factor in factors]
    return " ".join(changes)


def _experiments(result: Proof) -> Iterator[Block]:
    for it in result.experiments:
        yield Text(f"{changes_in(it, result)} {prose(it.shows)}")
        flags = [*(f"--drop {id}" for id in it.drop), *(f"--alter {change}" for change in it.alter)]
        yield Hint(f"mixbounds prove {result.result} {' '.join(flags)}", tight=True, indent=4)


def _signs(result: Proof) -> str:
    """What the letters bring with them, beside the hypotheses."""
    claims = [*result.join.goals, *(hypothesis.claim for hypothesis in result.hypotheses)]
    claims += [name.definition for name in result.notation]
    letters = sp.Tuple(*claims).atoms(sp.Symbol) - {name.letter for name in result.notation}
    positive = sorted(it.name for it in letters if it.is_positive and not it.is_integer)
    others = f", and {listed([*map(formula, positive)])} {'are' if positive[1:] else 'is'} positive"
    return f"Throughout, {formula('n')} is a positive whole number{others if positive else ''}."


def _further_options(result: Proof, full: bool) -> Iterator[Block]:
    """What else the command can do with this proof."""
    yield Heading("To go further")
    names = ", ".join(name.id for name in result.notation)
    lines = [] if full else ["--full opens the routine steps and the cited facts."]
    if not result.scenario:
        lines.append("--n, --eps and --tau put numbers into each step.")
    lines += [
        "--plot FILE draws the idea, and the graph of the steps.",
        "--drop ID leaves out a hypothesis, or the step with that ID in brackets.",
        f"--alter NAME=FACTOR multiplies a definition: {names}.",
    ]
    yield from (Hint(line, tight=True, indent=4, quiet=True) for line in lines)
