"""A proof in numbers: a scenario put into it, and the places where it breaks."""

from collections.abc import Iterator

from bounds.grades import Verdict
from bounds.proofs.records import Break, CheckedStep, Proof, Setting
from bounds.proofs.worked import Comparison
from mixbounds.render.blocks import Block, Heading, Table, Text
from mixbounds.render.marks import formula, marked, prose, strong
from mixbounds.views.phrases import scenario
from mixbounds.views.proof.typesetting import displayed
from mixbounds.views.proof.wording import aside, values

_SOURCES = {
    "scenario": "At",
    "counterexample": "A counterexample:",
    "model": "Taking each function for an unknown number, z3 cannot rule out",
}


def setting(given: Setting) -> Iterator[Block]:
    yield Heading(f"With {scenario(given.inputs)}")
    units = " Lengths are in units of σ." if given.inputs.get("sigma", "1") != "1" else ""
    chosen = f" So {values(given.values)}." if given.values else ""
    text = f"{prose(given.chosen)}{chosen}{units} Grade of the numbers: {given.grade}."
    yield Text(text, tight=True)
    rows = [
        (
            marked(hypothesis.verdict) if hypothesis.verdict is not None else "no value",
            formula(hypothesis.statement)
            + f": {_sides(hypothesis)}" * bool(hypothesis.left and hypothesis.right),
        )
        for hypothesis in given.hypotheses
    ]
    yield Table(("verdict", "hypothesis, in numbers"), rows)
    if not all(hypothesis.verdict for hypothesis in given.hypotheses):
        yield Text("So the result gives no conclusion here, either way.")


def of_step(step: CheckedStep) -> list[str]:
    if (numbers := step.numbers) is None:
        return []
    at = {
        name: value
        for name, value in numbers.at.items()
        if any(name in it for it in step.instances)
    }
    here = f"Here, at {values(at)}" if at else "Here"
    if unmet := numbers.unmet:
        why = f"is false: {_sides(unmet)}" if unmet.verdict is Verdict.FAILS else "has no value"
        return [f"{here}: it does not apply, since {formula(unmet.statement)} {why}."]
    shown = [side for side in numbers.sides if side.left and side.right]
    sentences = [f"{here}: {'; '.join(map(_sides, shown))}."] if shown else []
    for side in (side for side in numbers.then if side.left and side.right):
        late = "Not yet true at this n:" if side.verdict is Verdict.FAILS else "So here"
        sentences.append(f"{late} {formula(side.statement)} reads {_sides(side)}.")
    return [" ".join(sentences)] if sentences else []


def breaks(proof: Proof) -> Iterator[Block]:
    places = {step.id: f"Step {step.number} [{step.id}]" for step in proof.steps}
    for problem in proof.join.breaks:
        place = places.get(problem.at, "The conclusion")
        yield Text(f"{strong(place + '.')} {prose(problem.reason)}")
        yield from displayed(problem.claim)
        if evidence := _evidence(problem):
            yield aside(evidence)


def _evidence(problem: Break) -> str:
    sentences = []
    if problem.numbers and problem.source:
        sentences.append(f"{_SOURCES[problem.source]} {values(problem.numbers)}.")
    if problem.left and problem.right:
        sentences.append(f"The left side is {problem.left}, and the right side {problem.right}.")
    return " ".join(sentences)


def _sides(comparison: Comparison) -> str:
    left, right = (side or "(not computed)" for side in (comparison.left, comparison.right))
    if comparison.relation == "→":
        return f"{left} at this n, on its way to {right}"
    relation = "against" if comparison.verdict is Verdict.FAILS else comparison.relation
    apart = f" (apart by {comparison.difference})" if comparison.difference else ""
    return f"{left} {relation} {formula(right) if relation == '∈' else right}{apart}"
