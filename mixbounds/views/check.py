"""The theorems at one n: for each, a verdict and the one condition that decides it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from bounds.grades import Grade, Scope, Verdict
from bounds.numerals import list_ranks
from bounds.theorems.checks import Check
from bounds.theorems.findings import Finding, GeneralFinding, Hypothesis, Status
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.render.marks import marked, strong
from mixbounds.views.duties import Height, Mark, Tabulation
from mixbounds.views.phrases import deviations, paragraphs, power_wanted, rounded, scenario

_SUBJECTS = {
    "6.1": "the spacing test against your mixture",
    "3.2": "the spacing test",
    "P3.1": "the variance test",
    "3.1": "a limit on all tests",
}
_RELATIONS = {">": "above", "≥": "at least", "<": "below", "≤": "at most"}
_OPPOSITES = {">": "≤", "≥": "<", "<": "≥", "≤": ">"}
_WIDEST_SIDES = 24
_SEARCHED = "found by a search, not proved"


def general(result: Check) -> GeneralFinding:
    finding = result.theorems["6.1"]
    assert isinstance(finding, GeneralFinding)
    return finding


def document(result: Check, details: bool = False, real_power: Sequence[str] = ()) -> Document:
    at = f"At {scenario({name: text for name, text in result.inputs.items() if name != 'M'})}."
    opening = [headline(result), *real_power, at, *deviations(result.inputs, result.sd)]
    first, *others = result.theorems
    about_class = (
        f"Section 3 is about a whole class: every mixture with τ ≤ M = {result.inputs['M']} whose "
        "separation d = ε(1 - ε)τ² is at least yours."
    )
    return [
        *paragraphs(opening),
        *summary(first, result),
        Text(about_class),
        *(block for name in others for block in summary(name, result, tight=True)),
        *(_details(result) if details else ()),
    ]


def headline(result: Check) -> str:
    finding, power = general(result), power_wanted(result.inputs)
    if finding.status is Status.APPLIES:
        return f"Theorem 6.1 guarantees power {finding.best_power} at this n ({finding.grade})."
    if finding.status is Status.UNDECIDED:
        return "Theorem 6.1 is too close to call here."
    less = f", only {finding.best_power}" if finding.best_power else ""
    return f"Theorem 6.1 does not guarantee power {power} at this n{less} ({finding.grade})."


def verdict_words(finding: Finding) -> str:
    words = {Verdict.HOLDS: "applies", Verdict.UNDECIDED: "too close to call"}
    return marked(finding.verdict, words.get(finding.verdict, "does not apply"))


def summary(name: str, result: Check, *, tight: bool = False) -> Iterator[Block]:
    finding = result.theorems[name]
    grade = f" ({finding.grade})" if finding.hypotheses else ""
    title = f"{strong(finding.title)}, {_SUBJECTS[name]}"
    yield Text(f"{title}: {verdict_words(finding)}{grade}.", tight=tight)
    yield Text(" ".join(_reasons(name, finding, result)), tight=True, indent=2)


def _reasons(name: str, finding: Finding, result: Check) -> Iterator[str]:
    if not finding.hypotheses:
        yield finding.remark or ""
        return
    deciding = _deciding(finding)
    yield _in_words(deciding, finding)
    if finding.status is Status.VACUOUS:
        yield "No mixture of the class has so large a d."
    if name == "3.1" and finding.verdict:
        yield f"So no test has power {power_wanted(result.inputs)} against the whole class."
    if deciding.depends_on_n:
        yield _sizes(finding, deciding)
    if finding.remark:
        yield finding.remark


def _deciding(finding: Finding) -> Hypothesis:
    """The unmet condition that takes the most to meet, or else the main one."""
    if finding.verdict:
        return finding.hypotheses[-1]
    unmet = [it for it in finding.hypotheses if it.verdict is finding.verdict]
    return max(unmet, key=lambda it: (not it.depends_on_n, it.holds_from or math.inf))


def _in_words(hypothesis: Hypothesis, finding: Finding) -> str:
    if not hypothesis.finite:
        return "This n is too small for any rank to serve."
    left, right, (quantity, limit) = hypothesis.left, hypothesis.right, hypothesis.names
    subject = {
        "tail mass": "Each tail's mass at the best rank",
        "tail needed": "The share of the sample that a tail must hold",
        "d": "The separation d",
        "τ": "The shift τ",
        "n": "The sample size",
    }[quantity]
    served = ""
    if isinstance(finding, GeneralFinding) and finding.verdict:
        served = f" That holds at {list_ranks(finding.ranks)}."
    bound = right if limit in (right, "d required") else f"{limit} = {right}"
    link = "which is" if hypothesis.verdict else "and must be"
    return f"{subject} is {left}, {link} {_RELATIONS[hypothesis.relation]} {bound}.{served}"


def _sizes(finding: Finding, deciding: Hypothesis) -> str:
    """Where the theorem applies, which takes all of its conditions."""
    on_n = [hypothesis for hypothesis in finding.hypotheses if hypothesis.depends_on_n]
    proved = all(hypothesis.range_grade is Grade.CERTIFIED for hypothesis in on_n)
    caveat = "" if proved else f" ({_SEARCHED})"
    applies = "It applies" if finding.verdict else "It would apply"
    if deciding.holds_up_to:
        return f"{applies} up to n = {rounded(deciding.holds_up_to, Scope.UP_TO, 10**7)}."
    if all(hypothesis.holds_from for hypothesis in on_n):
        first = max(hypothesis.holds_from or 0 for hypothesis in on_n)
        return f"{applies} at every n from {rounded(first, Scope.ONWARD, 10**9)} on{caveat}."
    if finding.verdict:
        return ""
    if all(hypothesis.holds_first for hypothesis in on_n):
        return f"{applies} at some larger n{caveat}."
    return "It applies at no n up to 10^100." if proved else "No n was found at which it applies."


def _details(result: Check) -> Iterator[Block]:
    rows = [row for name, finding in result.theorems.items() for row in _rows(name, finding)]
    notes = [note for finding in result.theorems.values() for note in finding.notes]
    if (finding := general(result)).verdict:
        notes.insert(0, f"The witness for (6.2) is c = {finding.witness}, at rank {finding.k:,}.")
    hypotheses = [it for finding in result.theorems.values() for it in finding.hypotheses]
    if any(hypothesis.range_grade is not Grade.CERTIFIED for hypothesis in hypotheses):
        notes.insert(0, f"* The range of n was {_SEARCHED}.")
    yield Table(("", "condition", "here", "verdict", "holds for"), rows)
    yield from paragraphs(notes)


def _rows(name: str, finding: Finding) -> Iterator[Sequence[str] | str]:
    """Each condition's two sides, with the relation that is true of them."""
    for i, hypothesis in enumerate(finding.hypotheses):
        relation = {
            Verdict.HOLDS: hypothesis.relation,
            Verdict.FAILS: _OPPOSITES[hypothesis.relation],
            Verdict.UNDECIDED: "≈",
        }[hypothesis.verdict]
        sides = f"{hypothesis.left} {relation} {hypothesis.right}".replace("inf", "∞")
        if not hypothesis.finite and name == "6.1":
            sides = hypothesis.left
        fits = len(sides) <= _WIDEST_SIDES
        cells = (hypothesis.statement, sides if fits else "(below)", marked(hypothesis.verdict))
        yield ("" if i else name, *cells, _span(hypothesis))
        if not fits:
            yield f"  {sides}"


def _span(hypothesis: Hypothesis) -> str:
    if not hypothesis.depends_on_n:
        return "every n" if hypothesis.verdict else "no n"
    if hypothesis.holds_from:
        span = f"n ≥ {rounded(hypothesis.holds_from, Scope.ONWARD, 10**9)}"
    elif hypothesis.holds_first:
        span = f"some n ≥ {rounded(hypothesis.holds_first, Scope.UP_TO, 10**7)}"
    elif hypothesis.holds_up_to:
        span = f"n ≤ {rounded(hypothesis.holds_up_to, Scope.UP_TO, 10**7)}"
    else:
        span = "no n ≤ 10^100" if hypothesis.range_grade is Grade.CERTIFIED else "none found"
    return span if hypothesis.range_grade is Grade.CERTIFIED else f"{span} *"


def _cells(result: Check) -> dict[str, str]:
    words = {Verdict.HOLDS: "yes", Verdict.FAILS: "no", Verdict.UNDECIDED: "undecided"}
    cells = {
        name: marked(finding.verdict, words[finding.verdict])
        for name, finding in result.theorems.items()
        if finding.hypotheses
    }
    return cells | {"guaranteed": general(result).best_power or "-"}


def tabulate(results: Sequence[Check]) -> Tabulation:
    checked = {name: it for name, it in results[0].theorems.items() if it.hypotheses}
    notes = [f"{name}: {it.title}, {_SUBJECTS[name]} ({it.grade})." for name, it in checked.items()]
    if "3.2" in checked:
        notes.append("3.2 is checked by its proof's own condition, which is sharper than (3.3).")
    notes.append("guaranteed: the most power that Theorem 6.1 guarantees.")
    label, powers = "guaranteed by Theorem 6.1", (general(it).best_power for it in results)
    marks = [[Mark("paper", label, float(it) if it else None)] for it in powers]
    cells = [*map(_cells, results)]
    return Tabulation("Which results apply.", notes, cells, Height("power", True), marks)


def rows(result: Check) -> list[dict[str, Any]]:
    row: dict[str, Any] = dict(result.inputs)
    for name, finding in result.theorems.items():
        row |= {name: finding.status, f"{name}_grade": finding.grade}
    return [row | {"best_power": general(result).best_power}]
