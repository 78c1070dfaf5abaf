"""A test's least power over a class, beside the bounds on it."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from mixbounds.render.blocks import Document
from mixbounds.views import class_answers, planning, power
from mixbounds.views.duties import Height, Mark
from mixbounds.views.methods import graded
from mixbounds.views.phrases import places, to_error
from verify.planning.answers.of_a_class import ClassAnswer
from verify.planning.class_results import ClassPower

_MEANINGS = {
    "floor": "no test has more",
    "exact": "its real power, at its worst",
    "proved": "the variance test has at least this",
    "3.1": "no test has this much",
    "P3.1": "the variance test has at least this",
    "3.2": "the spacing test has at least this",
}


def _cells(name: str, answer: ClassAnswer) -> tuple[str, str, float | None]:
    if answer.power is None:
        return "-", "-", None
    if answer.error is None:
        text = places(answer.power, 5, ROUND_CEILING if name in ("floor", "3.1") else ROUND_FLOOR)
    else:
        text = to_error(answer.power, answer.error)
    return text, text, answer.power


def lines(result: ClassPower) -> list[planning.Line]:
    return [
        it._replace(label="ceiling", column="ceiling") if it.kind == "impossible" else it
        for it in class_answers.lines(result, _MEANINGS, _cells)
    ]


_columns, _series = planning.tabulate(lines)


def headline(result: ClassPower) -> str:
    return f"The {result.title}'s least power over the class is {power.graded(result)}."


def document(result: ClassPower) -> Document:
    opening = [*power.solved_level(result), headline(result)]
    return class_answers.document(result, opening, "power", lines(result))


def methods(result: ClassPower) -> Iterator[str]:
    yield from power.methods(result)
    claims = {"proved": "The variance test's is at least", "floor": "No test's exceeds"}
    for name, claim in claims.items():
        if (answer := getattr(result, name)) and answer.power is not None:
            yield graded(f"{claim} {_cells(name, answer)[0]}", answer.grade)


def columns(result: ClassPower) -> dict[str, str]:
    level = {"α": result.inputs["alpha"]} if result.alpha_grade else {}
    return level | _columns(result)


def legend(results: list[ClassPower]) -> list[str]:
    title = f"The least power over {class_answers.MEMBERS}."
    return planning.legend(title, results, lines, *power.about_levels([*results]))


def height(results: list[ClassPower]) -> Height:
    return power.height([*results]) if results[0].alpha_grade else Height("least power", True)


def series(result: ClassPower) -> list[Mark]:
    return power.series(result) if result.alpha_grade else _series(result)


def rows(result: ClassPower) -> list[dict[str, Any]]:
    return [row | class_answers.flat(result, "power") for row in power.rows(result)]
