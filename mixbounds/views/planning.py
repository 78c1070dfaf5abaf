"""The answers of a planning question as lines of a table, whatever was solved for."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.grades import Grade
from mixbounds.render.blocks import Hint, Table, Text
from mixbounds.views.duties import Mark
from mixbounds.views.methods import HOW_TO_CHECK
from mixbounds.views.phrases import distinct_notes, name_rank
from verify.planning.answers.simulated import SimulatedSize
from verify.planning.detection import DetectableEffect, Detection, SimulatedEffect
from verify.planning.question import Answer
from verify.planning.sizes import SampleSize

Planned = SampleSize | Detection


def answers(result: Planned) -> dict[Answer, Any]:
    """Those that were asked for."""
    floor = result.impossible if isinstance(result, SampleSize) else result.impossible_below
    found = {name: floor if name is Answer.FLOOR else getattr(result, name) for name in Answer}
    return {name: answer for name, answer in found.items() if answer}


class Line(NamedTuple):
    """One answer: a row under its `label`, or in a table of many scenarios a `column`.

    `cell` is its number as printed, `short` the same for a column, and `value` what is drawn.
    For a class, `member` names the mixture that decides it.
    """

    kind: str
    label: str
    column: str
    meaning: str
    grade: Grade
    reason: str | None
    cell: str
    short: str
    value: float | None
    member: str = ""


Lines = Callable[[Any], Iterable[Line]]
"""A view's `lines`, of one result."""


def line(name: Answer, result: Planned, cell: str, short: str, value: float | None) -> Line:
    answer = answers(result)[name]
    return Line(name, *_wording(name, result), answer.grade, answer.reason, cell, short, value)


def _wording(name: Answer, result: Planned) -> tuple[str, str, str]:
    answer = answers(result)[name]
    at_one_value = isinstance(answer, DetectableEffect) and not answer.covers_range
    if name is Answer.FLOOR:
        if at_one_value and not answer.reason:
            return "impossible at", "impossible", "no test has the power at this value"
        return "impossible below", "impossible", "the floor: no test has the power below it"
    if name is Answer.PROVED:
        label = "proved" if answer.grade is Grade.CERTIFIED else "one rank"
        ranks = "all ranks" if isinstance(answer.certificate, SharpCertificate) else "one rank"
        where = " at this value alone" if at_one_value else ""
        where = " at this n alone" if isinstance(result, SampleSize) else where
        return label, label, f"enough{where}, by {ranks}"
    if name is Answer.PAPER:
        return "Theorem 6.1", "Theorem 6.1", "what the paper guarantees"
    if name is Answer.VARIANCE:
        return "variance test", "variance", "what this rival really needs"
    return result.title, result.inputs.get("test", "spacing"), "what the test really needs"


def table(heading: str, lines: Iterable[Line]) -> Table:
    rows = [
        (it.label, "-", "", f"none: {it.reason}")
        if it.reason
        else (it.label, it.cell, it.grade.value, it.meaning)
        for it in lines
    ]
    return Table(("", heading, "grade", "meaning"), rows, "lr")


def tabulate(lines: Lines) -> tuple[Callable[[Any], dict[str, str]], Callable[[Any], list[Mark]]]:
    """A view's `columns` and `series`. A figure draws what the test needs, and the floor."""
    main = (Answer.FLOOR, Answer.EXACT, Answer.SIMULATED)

    def series(result: Any) -> list[Mark]:
        found = lines(result)
        return [Mark(it.kind, it.label, it.value, detail=it.kind not in main) for it in found]

    return lambda result: {it.column: it.short for it in lines(result)}, series


def explain_columns(rows: Iterable[Iterable[Line]]) -> Iterator[str]:
    """For a table of many scenarios: a line for each column that it has, and for each gap."""
    every = [it for lines in rows for it in lines]
    for column in dict.fromkeys(it.column for it in every):
        found = [it for it in every if it.column == column]
        given = [it for it in found if not it.reason] or found
        meanings = ", or ".join(dict.fromkeys(it.meaning for it in given))
        yield f"{column}: {meanings} ({' or '.join(dict.fromkeys(it.grade for it in given))})."
        reasons = dict.fromkeys(it.reason for it in found if it.reason)
        yield from (f"Where {column} has a dash: {reason}." for reason in reasons)


def legend(title: str, results: list[Any], lines: Lines, *remarks: str) -> list[str]:
    return [title, *explain_columns(map(lines, results)), *remarks, *distinct_notes(results)]


def describe_simulation(answer: SimulatedSize | SimulatedEffect) -> str:
    return f"Simulated on {answer.replicates:,} replicates at each end, with seed {answer.seed}."


def about_certificate(result: Planned, *, details: bool) -> list[Text]:
    """What the answer "proved" rests on."""
    certificate = result.proved and result.proved.certificate
    if not isinstance(certificate, Certificate | SharpCertificate):
        return []
    if isinstance(certificate, SharpCertificate):
        text = f"The certificate shows α_n ≥ {certificate.level}, and bounds each critical value."
    else:
        text = (
            f"{'The certificate' if certificate.grade is Grade.CERTIFIED else 'That rank'}: the "
            f"spacing at k = {name_rank(certificate.k)} exceeds q = {certificate.q} with "
            f"probability at most {certificate.null_enclosure[1]} under the null, and at least "
            f"{certificate.power_enclosure[0]} under the mixture."
        )
    blocks = [Text(text, tight=True)] if details else []
    if result.proved and result.proved.grade is Grade.CERTIFIED:
        can = "sharp" not in result.inputs and result.exact and not result.exact.reason
        closer = " --sharp certifies all ranks together." if can else ""
        more = HOW_TO_CHECK if details else "--details shows the certificate."
        blocks.append(Hint(more + closer, tight=True))
    return blocks
