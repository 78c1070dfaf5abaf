"""The answers of a planning question as lines of a table, whatever was solved for."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.grades import Grade
from bounds.numerals import name_rank
from mixbounds.render.blocks import Hint, Table, Text
from mixbounds.views.duties import Height, Mark, Tabulation
from mixbounds.views.methods import HOW_TO_CHECK
from verify.planning.detection import Detection
from verify.planning.findings import DetectableEffect
from verify.planning.question import Answer
from verify.planning.sizes import SampleSize

Planned = SampleSize | Detection


def answers(result: Planned) -> dict[Answer, Any]:
    """Those that were asked for."""
    floor = result.impossible if isinstance(result, SampleSize) else result.impossible_below
    found = {name: floor if name is Answer.FLOOR else getattr(result, name) for name in Answer}
    return {name: answer for name, answer in found.items() if answer}


class Line(NamedTuple):
    """One `answer`: a row under its `label`, or in a table of many scenarios a `column`.

    `cell` is its number as printed, `short` the same for a column, and `value` what is drawn.
    """

    kind: str
    answer: Any
    label: str
    column: str
    meaning: str
    cell: str
    short: str
    value: float | None


Cells = Callable[[str, Any], tuple[str, str, float | None]]
"""From an answer's kind and the answer: its `cell`, `short` and `value`."""


def lines(result: Planned, cells: Cells) -> list[Line]:
    found = answers(result).items()
    return [Line(name, it, *_wording(name, it, result), *cells(name, it)) for name, it in found]


def _wording(name: Answer, answer: Any, result: Planned) -> tuple[str, str, str]:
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
        (it.label, "-", "", f"none: {it.answer.reason}")
        if it.answer.reason
        else (it.label, it.cell, it.answer.grade.value, it.meaning)
        for it in lines
    ]
    return Table(("", heading, "grade", "meaning"), rows, "lr")


def tabulate(title: str, rows: list[list[Line]], notes: list[str], height: Height) -> Tabulation:
    """The figure draws what the test needs, and the floor."""
    main = (Answer.FLOOR, Answer.EXACT, Answer.SIMULATED)
    cells, marks = [], []
    for row in rows:
        cells.append({it.column: it.short for it in row})
        marks.append([Mark(it.kind, it.label, it.value, detail=it.kind not in main) for it in row])
    return Tabulation(title, [*_explain_columns([*chain(*rows)]), *notes], cells, height, marks)


def _explain_columns(every: list[Line]) -> Iterator[str]:
    """A line for each column, and for each kind of gap in it."""
    for column in dict.fromkeys(it.column for it in every):
        found = [it for it in every if it.column == column]
        given = [it for it in found if not it.answer.reason] or found
        meanings = ", or ".join(dict.fromkeys(it.meaning for it in given))
        grades = " or ".join(dict.fromkeys(it.answer.grade for it in given))
        yield f"{column}: {meanings} ({grades})."
        reasons = dict.fromkeys(it.answer.reason for it in found if it.answer.reason)
        yield from (f"Where {column} has a dash: {reason}." for reason in reasons)


def csv_name(kind: Answer) -> str:
    return "impossible_below" if kind is Answer.FLOOR else kind


def reasons(result: Planned) -> str:
    return "; ".join(f"{name}: {it.reason}" for name, it in answers(result).items() if it.reason)


def about_simulation(result: Planned) -> list[str]:
    if not ((it := result.simulated) and it.replicates):
        return []
    return [f"Simulated on {it.replicates:,} replicates at each end, with seed {it.seed}."]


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
        flags = "--details shows the certificate."
        names = "mixbounds.show(result, details=True) adds the certificate."
        if details:
            flags, names = HOW_TO_CHECK.text, HOW_TO_CHECK.in_python
        if "sharp" not in result.inputs and result.exact and not result.exact.reason:
            flags += " --sharp certifies all ranks together."
            names += " sharp=True certifies all ranks together."
        blocks.append(Hint(flags, tight=True, in_python=names))
    return blocks
