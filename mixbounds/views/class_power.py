"""A test's least power over a class, beside the bounds on it."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from mixbounds.render.blocks import Document
from mixbounds.views import of_a_class, planning, power
from mixbounds.views.duties import Height, Tabulation
from mixbounds.views.methods import graded
from mixbounds.views.phrases import distinct_notes, places, to_error
from verify.planning.class_results import ClassPower
from verify.planning.findings import ClassAnswer

_MEANINGS = {
    "floor": "no test has more",
    "exact": "its real power, at its worst",
    "proved": "the variance test has at least this",
    "3.1": "no test has this much",
    "P3.1": "the variance test has at least this",
    "3.2": "the spacing test has at least this",
}


def _cells(kind: str, answer: ClassAnswer) -> tuple[str, str, float | None]:
    if answer.power is None:
        return "-", "-", None
    if answer.error is None:
        is_ceiling = kind in ("impossible", "3.1")
        text = places(answer.power, 5, ROUND_CEILING if is_ceiling else ROUND_FLOOR)
    else:
        text = to_error(answer.power, answer.error)
    return text, text, answer.power


def _lines(result: ClassPower) -> list[planning.Line]:
    return [
        it._replace(label="ceiling", column="ceiling") if it.kind == "impossible" else it
        for it in of_a_class.lines(result, _MEANINGS, _cells)
    ]


def headline(result: ClassPower) -> str:
    return f"The {result.title}'s least power over the class is {power.graded(result)}."


def document(result: ClassPower) -> Document:
    opening = [*power.solved_level(result), headline(result)]
    return of_a_class.document(result, opening, "power", _lines(result))


def methods(result: ClassPower) -> Iterator[str]:
    yield from power.methods(result)
    claims = {"proved": "The variance test's is at least", "impossible": "No test's exceeds"}
    for line in reversed(_lines(result)):
        if line.kind in claims and line.value is not None:
            yield graded(f"{claims[line.kind]} {line.cell}", line.answer.grade)


def tabulate(results: list[ClassPower]) -> Tabulation:
    title, notes = f"The least power over {of_a_class.MEMBERS}.", distinct_notes(results)
    if results[0].alpha_grade:
        notes.insert(0, power.about_levels(results[0]))
    table = planning.tabulate(title, [*map(_lines, results)], notes, Height("least power", True))
    if not results[0].alpha_grade:
        return table
    cells = [{"α": it.inputs["alpha"]} | row for it, row in zip(results, table.cells, strict=True)]
    return power.tabulate(results)._replace(title=title, notes=table.notes, cells=cells)


def rows(result: ClassPower) -> list[dict[str, Any]]:
    return [row | of_a_class.flat(result, "power") for row in power.rows(result)]
