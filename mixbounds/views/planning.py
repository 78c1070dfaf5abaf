"""What the answers of `size` and `detect` are called, and what a certificate says."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.grades import Grade
from mixbounds.render.blocks import Table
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


@dataclass(frozen=True)
class Wording:
    """One answer's `label` in a row, its `column` heading in a table, and its `meaning`."""

    label: str
    column: str
    meaning: str


def wording(name: Answer, result: Planned) -> Wording:
    answer = answers(result)[name]
    if name is Answer.FLOOR:
        if getattr(answer, "covers_range", True) or answer.reason:
            return Wording(
                "impossible below", "impossible", "the floor: no test has the power below it"
            )
        return Wording("impossible at", "impossible", "no test has the power at this value")
    if name is Answer.PROVED:
        label = "proved" if answer.grade is Grade.CERTIFIED else "one rank"
        ranks = "all ranks" if isinstance(answer.certificate, SharpCertificate) else "one rank"
        return Wording(label, label, f"enough for the spacing test, by {ranks}")
    if name is Answer.PAPER:
        return Wording("Theorem 6.1", "Theorem 6.1", "what the paper guarantees")
    if name is Answer.VARIANCE:
        return Wording("variance test", "variance", "what this rival really needs")
    return Wording(result.title, result.inputs.get("test", "spacing"), "what it really needs")


def table(heading: str, result: Planned, cells: Mapping[Answer, str]) -> Table:
    rows = []
    for name, answer in answers(result).items():
        words = wording(name, result)
        if answer.reason:
            rows.append((words.label, "-", "", f"none: {answer.reason}"))
        else:
            rows.append((words.label, cells[name], answer.grade.value, words.meaning))
    return Table(("", heading, "grade", "meaning"), rows, "lr")


def explain_columns(results: Sequence[Planned]) -> Iterator[str]:
    """For a table of many scenarios: a line for each column that it has, and for each gap."""
    for name in Answer:
        found = [(answers(it)[name], it) for it in results if name in answers(it)]
        if given := [pair for pair in found if not pair[0].reason] or found:
            # The weakest wording is true of every row.
            words = wording(
                name, min(given, key=lambda it: getattr(it[0], "covers_range", True))[1]
            )
            grades = " or ".join(dict.fromkeys(answer.grade.value for answer, _ in given))
            own = name in (Answer.EXACT, Answer.SIMULATED)
            meaning = f"what the {words.label} really needs" if own else words.meaning
            yield f"{words.column}: {meaning} ({grades})."
            reasons = dict.fromkeys(answer.reason for answer, _ in found if answer.reason)
            yield from (f"Where {words.column} has a dash: {reason}." for reason in reasons)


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
