"""What `size`, `detect` and `power` say alike of a class."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import ROUND_CEILING
from typing import Any

from bounds.numerals import read, write
from mixbounds.render.blocks import Document, Table, Text
from mixbounds.views import planning
from mixbounds.views.methods import HOW_TO_CHECK
from mixbounds.views.phrases import deviations, has_own_scale, paragraphs, scenario
from mixbounds.views.planning import Cells, Line
from verify.planning.findings import ClassAnswer
from verify.planning.question import Answer

MEMBERS = "every mixture with τ ≤ M and ε(1 - ε)τ² ≥ ρ"
TITLES = {"3.1": "Theorem 3.1", "P3.1": "Proposition 3.1", "3.2": "Theorem 3.2"}


def answers(result: Any) -> dict[str, ClassAnswer]:
    """The real ones that were asked for. The paper's sizes alone, as a `ClassSize`, have none."""
    names: tuple[str, ...] = ("floor", "exact", "proved")
    if getattr(result, "variance", None):
        names = ("floor", "variance", "proved", "exact")  # the certificate follows its own test
    return {name: answer for name in names if (answer := getattr(result, name, None))}


def lines(result: Any, meanings: Mapping[str, str], cells: Cells) -> list[Line]:
    """The real answers, and then the paper's. `meanings` has no need of "variance"."""
    found = []
    for name, it in answers(result).items():
        kind = Answer.FLOOR if name == "floor" else Answer(name)
        label = {"exact": result.title, "variance": "variance test"}.get(name, name)
        meaning = meanings.get(name, meanings["exact"])
        found.append(Line(kind, it, label, label.split()[0], meaning, *cells(kind, it)))
    for name, title in TITLES.items():
        if it := result.theorems.get(name):
            found.append(Line(name, it, title, name, meanings[name], *cells(name, it)))
    return found


def document(
    result: Any,
    opening: Iterable[str],
    heading: str,
    rows: list[Line],
    notes: Iterable[str] = (),
    details: bool = False,
) -> Document:
    setting = f"The class has τ ≤ M and ε(1 - ε)τ² ≥ ρ. At {scenario(result.inputs)}."
    named = [it for it in rows if getattr(it.answer, "eps", None)]
    members = [(it.label, _member(it.answer, result.inputs["M"])) for it in named]
    return [
        *paragraphs([*opening, setting, *deviations(result.inputs, result.sd)]),
        planning.table(heading, rows),
        *([Table(("", "its worst mixture, to four digits"), members)] if members else []),
        *paragraphs([*notes, *result.notes]),
        *(_about_certificate(result) if details else []),
    ]


def _member(answer: ClassAnswer, M: str) -> str:
    """Rounded so that it stays in the class: its separation at least ρ, and τ at most M."""
    eps, tau = (write(read("member", it), 4, ROUND_CEILING) for it in (answer.eps, answer.tau))
    return f"ε = {eps}, τ = {M if read('tau', tau) > read('M', M) else tau}"


def flat(result: Any, *fields: str) -> dict[str, Any]:
    """For CSV: each answer's number, which is the first of `fields`, and what goes with it."""
    row: dict[str, Any] = {}
    for name, it in answers(result).items():
        row[name] = getattr(it, fields[0])
        others = (*fields[1:], "grade", "eps", "tau", "reason")
        row |= {f"{name}_{field}": getattr(it, field) for field in others}
    return row


def _about_certificate(result: Any) -> Document:
    if not (result.proved and (it := result.proved.certificate)):
        return []
    statistic = "(n - 1) S²/σ²"
    if has_own_scale(result.inputs):
        statistic = "(n - 1) S², over one component's variance,"
    text = (
        f"The certificate: at n = {it.n:,} the variance test rejects where {statistic} exceeds "
        f"{it.threshold}, and that has probability at least {it.power} under every member."
    )
    return [Text(text), replace(HOW_TO_CHECK, tight=True)]
