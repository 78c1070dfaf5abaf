"""What `size`, `detect` and `power` say alike of a class."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import ROUND_CEILING
from typing import Any

from bounds.numerals import read, write
from bounds.theorems.findings import Size
from mixbounds.render.blocks import Document, Hint, Table, Text
from mixbounds.views import planning
from mixbounds.views.methods import HOW_TO_CHECK
from mixbounds.views.phrases import deviations, paragraphs, scenario
from mixbounds.views.planning import Line
from verify.planning.answers.of_a_class import ClassAnswer
from verify.planning.class_results import ClassAnswers
from verify.planning.question import Answer

MEMBERS = "every mixture with τ ≤ M and ε(1 - ε)τ² ≥ ρ"
TITLES = {"3.1": "Theorem 3.1", "P3.1": "Proposition 3.1", "3.2": "Theorem 3.2"}

Cells = Callable[[str, Any], tuple[str, str, float | None]]
"""From an answer's name: its `cell`, `short` and `value` in a `Line`."""


def answers(result: ClassAnswers) -> dict[str, ClassAnswer]:
    """Those that were asked for."""
    names = ("floor", "variance", "proved", "exact")
    if result.variance is None:
        names = ("floor", "exact", "proved", "variance")
    return {name: answer for name in names if (answer := getattr(result, name))}


def lines(result: Any, meanings: Mapping[str, str], cells: Cells) -> list[Line]:
    """The real answers, and then the paper's. `meanings` has no need of "variance"."""
    found = []
    for name, it in answers(result).items():
        kind = Answer.FLOOR if name == "floor" else Answer(name)
        label = {"exact": result.title, "variance": "variance test"}.get(name, name)
        words = label, label.split()[0], meanings.get(name, meanings["exact"])
        member = f"ε = {_inward(it.eps)}, τ = {_inward(it.tau)}" if it.eps else ""
        found.append(Line(kind, *words, it.grade, it.reason, *cells(name, it), member))
    return [*found, *of_the_paper(result.theorems, meanings, cells)]


def _inward(value: float | None) -> str:
    """A member's ε or τ, rounded so that its separation stays at least ρ."""
    return write(read("member", value), 4, ROUND_CEILING)


def of_the_paper(
    theorems: Mapping[str, Size], meanings: Mapping[str, str], cells: Cells
) -> Iterator[Line]:
    for name, title in TITLES.items():
        if it := theorems.get(name):
            yield Line(name, title, name, meanings[name], it.grade, it.reason, *cells(name, it))


def document(
    result: Any, opening: Iterable[str], heading: str, rows: list[Line], notes: Iterable[str] = ()
) -> Document:
    setting = f"The class has τ ≤ M and ε(1 - ε)τ² ≥ ρ. At {scenario(result.inputs)}."
    members = [(it.label, it.member) for it in rows if it.member]
    return [
        *paragraphs([*opening, setting, *deviations(result.inputs, result.sd)]),
        planning.table(heading, rows),
        *([Table(("", "its worst mixture, to four digits"), members)] if members else []),
        *paragraphs([*notes, *result.notes]),
    ]


def flat(result: ClassAnswers, *fields: str) -> dict[str, Any]:
    """For CSV: each answer's number, which is the first of `fields`, and what goes with it."""
    row: dict[str, Any] = {}
    for name, it in answers(result).items():
        row[name] = getattr(it, fields[0])
        others = (*fields[1:], "grade", "eps", "tau", "reason")
        row |= {f"{name}_{field}": getattr(it, field) for field in others}
    return row


def about_certificate(result: ClassAnswers, *, details: bool) -> Document:
    if not (details and result.proved and (it := result.proved.certificate)):
        return []
    text = (
        f"The certificate: at n = {it.n:,} the variance test rejects where (n - 1) S²/σ² exceeds "
        f"{it.threshold}, and that has probability at least {it.power} under every member."
    )
    return [Text(text), Hint(HOW_TO_CHECK, tight=True)]
