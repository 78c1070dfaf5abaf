"""A proof in numbers: a scenario put into it, and the places where it breaks."""

from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation

from bounds.grades import Verdict
from bounds.proofs.language.claims import Expr
from bounds.proofs.printing import plain
from bounds.proofs.records import Break, CheckedStep, Comparison, Proof, Setting
from mixbounds.render.blocks import Block, Heading, Table, Text
from mixbounds.render.marks import formula, marked, prose, strong
from mixbounds.views.phrases import scenario
from mixbounds.views.proof.typesetting import displayed

_SHORT = 30
"""The longest statement, or side of one, that a sentence quotes."""
_NEEDS = {
    "<": "be below", "<=": "be at most", ">": "exceed", ">=": "be at least", "==": "equal",
    "!=": "differ from",
}  # fmt: skip


def indented(text: str, quiet: bool = False) -> Text:
    """A line of a step's argument, beside its claim. What is only said about a step is `quiet`."""
    return Text(text, tight=True, indent=4, quiet=quiet)


def ranges(step: CheckedStep) -> str:
    return ", ".join(map(formula, [*map(plain.span, step.given), *map(plain, step.assuming)]))


def _values(numbers: Mapping[str, str]) -> str:
    return ", ".join(
        f"the {value} density" if name == "density" else formula(f"{name} = {value}")
        for name, value in numbers.items()
    )


def setting(given: Setting) -> Iterator[Block]:
    yield Heading(f"With {scenario(given.inputs)}")
    sentences = [prose(given.chosen)]
    sentences += [f"So {_values(given.values)}."] if given.values else []
    sentences.append(f"The proof defines the other letters. Grade of the numbers: {given.grade}.")
    yield Text(" ".join(sentences), tight=True)
    yield Table(("verdict", "hypothesis, in numbers"), [*map(_hypothesis, given.hypotheses)])
    if not all(hypothesis.verdict for hypothesis in given.hypotheses):
        yield Text("So the result gives no conclusion here, either way.")


def _hypothesis(side: Comparison) -> tuple[str, str]:
    verdict = "no value" if side.verdict is None else marked(side.verdict)
    sides = f": {_sides(side)}" if side.left and side.right else ""
    return verdict, formula(side.statement) + sides


def of_step(step: CheckedStep) -> list[str]:
    if (numbers := step.numbers) is None:
        return []
    own = {letter for instance in step.instances for letter in instance}
    at = {letter: value for letter, value in numbers.at.items() if letter in own}
    here = f"Here, at {_values(at)}" if at else "Here"
    if unmet := numbers.unmet:
        why = f"is false: {_sides(unmet)}" if unmet.verdict is Verdict.FAILS else "has no value"
        return [f"{here}: it does not apply, since {formula(unmet.statement)} {why}."]
    shown = [
        f"{formula(side.statement)} reads {_sides(side)}"
        if numbers.sides[1:] and len(side.statement) <= _SHORT
        else _sides(side)
        for side in filter(_tells, numbers.sides)
    ]
    equal = [str(side.left) for side in numbers.sides if side.relation == "=" and _is_tie(side)]
    if len(set(equal)) == 1 and not shown:
        shown = [f"the two sides agree, at {equal[0]}"]
    elif equal and not shown:
        shown = [f"in each equation the two sides agree, at {', then at '.join(equal)}"]
    sentences = [f"{here}: {'; '.join(shown)}."] if shown else []
    for side in filter(_tells, numbers.then):
        late = "Not yet true at this n:" if side.verdict is Verdict.FAILS else "So here"
        sentences.append(f"{late} {formula(side.statement)} reads {_sides(side)}.")
    return [" ".join(sentences)] if sentences else []


def _is_tie(side: Comparison) -> bool:
    """Whether the sides look alike, in a relation that is not false."""
    if not (side.left and side.right) or side.relation in "→∈" or side.verdict is Verdict.FAILS:
        return False
    try:
        return Decimal(side.left) == Decimal(side.right.replace("∞", "inf"))
    except InvalidOperation:  # an exponent of more than 18 digits
        return side.left == side.right


def _tells(side: Comparison) -> bool:
    """Whether the numbers add to the claim: an exact tie does not, nor a bare sign."""
    if not (side.left and side.right) or (_is_tie(side) and not side.difference):
        return False
    return side.verdict is not Verdict.HOLDS or side.right not in ("0", "∞")


def breaks(proof: Proof) -> Iterator[Block]:
    steps = {step.id: step for step in proof.steps}
    for problem in proof.join.breaks:
        if step := steps.get(problem.at):
            place = strong(f"Step {step.number} [{step.id}].")
            yield Text(f"{place} {prose(problem.reason)}")
            # The numbers refute a step's own claim only because they lie in its ranges.
            given = ranges(step) if problem.kind == "step" else ""
            fails = f"Given {given}, what fails is:" if given else "What fails is:"
            yield indented(f"It said: “{prose(step.reason)}” {fails}")
        else:
            yield Text(prose(problem.reason))
        yield from displayed(problem.claim)
        if evidence := _evidence(problem):
            yield indented(evidence)


def _evidence(problem: Break) -> str:
    sentences = []
    if problem.numbers:
        opening = "All that it uses would allow" if problem.source == "model" else "Take"
        sentences.append(f"{opening} {_values(problem.numbers)}.")
    if problem.left and problem.right:
        left, right = map(_side, problem.claim.args, ("left", "right"))
        target = right if problem.claim.rhs.is_Integer else f"{right}, which is {problem.right}"
        needs = _NEEDS[problem.claim.rel_op]
        sentences.append(f"Then {left} is {problem.left}, but it must {needs} {target}.")
    if sentences and problem.source == "model":
        sentences.append("These numbers show what is missing, and need not be a real case.")
    return " ".join(sentences)


def _side(side: Expr, which: str) -> str:
    return formula(plain(side)) if len(plain(side)) <= _SHORT else f"the {which} side"


def _sides(side: Comparison) -> str:
    left, right = (text or "(not computed)" for text in (side.left, side.right))
    if side.relation == "→":
        return f"{left} at this n, on its way to {right}"
    apart = f" (apart by {side.difference})" if side.difference else ""
    if _is_tie(side):
        return f"{left} on both sides{apart}"
    relation = "against" if side.verdict is Verdict.FAILS else side.relation
    return f"{left} {relation} {formula(right) if relation == '∈' else right}{apart}"
