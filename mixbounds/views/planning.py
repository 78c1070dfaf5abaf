"""What the answers of `size` and `detect` are called, and what a certificate says."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.grades import Grade
from bounds.numerals import write
from bounds.theorems.findings import Size
from mixbounds.render.blocks import Table
from mixbounds.views.phrases import name_rank
from verify.planning.answers import DetectableEffect
from verify.planning.any_test import SimulatedEffect, SimulatedSize
from verify.planning.plan import Plan

NAMES = ("impossible", "exact", "simulated", "proved", "paper", "variance")

Answer = Size | DetectableEffect


@dataclass(frozen=True)
class Wording:
    """One answer's `label` in a row, its `column` heading in a table, and its `meaning`."""

    label: str
    column: str
    meaning: str


def wording(name: str, answer: Answer, plan: Plan) -> Wording:
    if name == "impossible":
        if isinstance(answer, DetectableEffect) and not answer.covers_range and not answer.reason:
            return Wording("impossible at", "impossible", "no test has the power at this value")
        return Wording(
            "impossible below", "impossible", "the floor: no test has the power below it"
        )
    if name == "proved":
        whole = isinstance(getattr(answer, "certificate", None), SharpCertificate)
        ranks = "all ranks" if whole else "one rank"
        if answer.grade is not Grade.CERTIFIED:
            return Wording("one rank", "one rank", "enough for the spacing test, by one rank")
        return Wording("proved", "proved", f"enough for the spacing test, by {ranks}")
    if name == "paper":
        return Wording("Theorem 6.1", "Theorem 6.1", "what the paper guarantees")
    if name == "variance":
        return Wording("variance test", "variance", "what this rival really needs")
    procedure = plan.procedure
    return Wording(procedure.title, procedure.name, "what it really needs")


def target(plan: Plan) -> str:
    return write(plan.rates.power, 12)


def table(
    heading: str, answers: Mapping[str, Answer], cells: Mapping[str, str], plan: Plan
) -> Table:
    rows = []
    for name, answer in answers.items():
        words = wording(name, answer, plan)
        if answer.reason:
            rows.append((words.label, "-", "", f"none: {answer.reason}"))
        else:
            rows.append((words.label, cells[name], answer.grade.value, words.meaning))
    return Table(("", heading, "grade", "meaning"), rows, "lr")


def explain_columns(found: Iterable[tuple[str, Answer]], plan: Plan) -> Iterator[str]:
    """For a table of many scenarios: a line for each column that it has, and for each gap."""
    by_name: dict[str, list[Answer]] = {}
    for name, answer in found:
        by_name.setdefault(name, []).append(answer)
    for name, answers in by_name.items():
        given = [answer for answer in answers if not answer.reason] or answers
        # The weakest wording is true of every row.
        words = wording(name, min(given, key=lambda it: getattr(it, "covers_range", True)), plan)
        grades = " or ".join(dict.fromkeys(answer.grade.value for answer in given))
        meaning = words.meaning.replace("what it", f"what the {plan.procedure.title}")
        meaning = meaning.removeprefix("the floor: ")
        yield f"{words.column}: {meaning} ({grades})."
        reasons = dict.fromkeys(answer.reason for answer in answers if answer.reason)
        yield from (f"Where {words.column} has a dash: {reason}." for reason in reasons)


def describe_simulation(answer: SimulatedSize | SimulatedEffect) -> str:
    return f"Simulated on {answer.replicates:,} replicates at each end, with seed {answer.seed}."


def describe_certificate(
    certificate: Certificate | SharpCertificate, plan: Plan, *, loose: bool = True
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
        certified and loose and not plan.sharp
    )
