"""The answers of a planning question as lines of a table, whatever was solved for."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.grades import Grade
from mixbounds.render.blocks import Table
from mixbounds.views.duties import Mark
from mixbounds.views.phrases import name_rank
from verify.planning.answers.simulated import SimulatedSize
from verify.planning.detection import Detection, SimulatedEffect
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


def line(name: Answer, result: Planned, cell: str, short: str, value: float | None) -> Line:
    answer = answers(result)[name]
    return Line(name, *_wording(name, result), answer.grade, answer.reason, cell, short, value)


def _wording(name: Answer, result: Planned) -> tuple[str, str, str]:
    answer = answers(result)[name]
    if name is Answer.FLOOR:
        if getattr(answer, "covers_range", True) or answer.reason:
            return "impossible below", "impossible", "the floor: no test has the power below it"
        return "impossible at", "impossible", "no test has the power at this value"
    if name is Answer.PROVED:
        label = "proved" if answer.grade is Grade.CERTIFIED else "one rank"
        ranks = "all ranks" if isinstance(answer.certificate, SharpCertificate) else "one rank"
        return label, label, f"enough for the spacing test, by {ranks}"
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


def columns(lines: Iterable[Line]) -> dict[str, str]:
    return {it.column: it.short for it in lines}


def series(lines: Iterable[Line]) -> list[Mark]:
    return [Mark(it.kind, it.label, it.value) for it in lines]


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


def describe_simulation(answer: SimulatedSize | SimulatedEffect) -> str:
    return f"Simulated on {answer.replicates:,} replicates at each end, with seed {answer.seed}."


def describe_certificate(
    certificate: Certificate | SharpCertificate, inputs: Mapping[str, str], *, loose: bool = True
) -> str:
    """`loose` is False where the certificate meets the exact answer, and none could come closer."""
    if isinstance(certificate, SharpCertificate):
        return (
            f"Its certificate shows α_n ≥ {certificate.level}, and bounds each rank's critical "
            "value. It is proved.certificate, in Python and in the JSON, and "
            "bounds.check_sharp_certificate checks it again."
        )
    certified = certificate.grade is Grade.CERTIFIED
    text = (
        f"{'The certificate' if certified else 'That rank'}: the spacing at k = "
        f"{name_rank(certificate.k)} exceeds q = {certificate.q} with probability at most "
        f"{certificate.null_enclosure[1]} under the null, and at least "
        f"{certificate.power_enclosure[0]} under the mixture."
    )
    return text + " --sharp certifies all ranks together, and comes closer." * (
        certified and loose and "sharp" not in inputs
    )
