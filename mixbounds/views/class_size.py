"""Sample sizes for a class of mixtures."""

from typing import Any

from bounds.theorems.checks import ClassSize
from bounds.theorems.findings import Size
from mixbounds.render.blocks import Document
from mixbounds.views import class_answers, planning, sample_size
from mixbounds.views.class_answers import MEMBERS, TITLES
from mixbounds.views.phrases import paragraphs, scenario

MEANINGS = {
    "floor": "below it, no test has the power",
    "exact": "what it really needs, at its worst",
    "proved": "enough for the variance test, at this n alone",
    "3.1": "below it, no test has the power",
    "P3.1": "enough for the variance test",
    "3.2": "enough for the spacing test, by its proof",
}
ABOUT = f"Sample sizes for the power against {MEMBERS}."
_LOOSE = "These include each result's hypotheses, and are far from the real sizes."


def cells(name: str, answer: Size) -> tuple[str, str, float | None]:
    return *sample_size.cells(answer, is_floor=name in ("floor", "3.1")), answer.n_planned


def lines(result: ClassSize) -> list[planning.Line]:
    return list(class_answers.of_the_paper(result.theorems, MEANINGS, cells))


columns, series = planning.tabulate(lines)
height = sample_size.height


def dips(result: ClassSize) -> list[str]:
    return [
        f"{TITLES[name]} applies at {it.n:,}, and at every n from {it.n_stable:,} on."
        for name, it in result.theorems.items()
        if sample_size.dips(it)
    ]


def document(result: ClassSize) -> Document:
    opening = paragraphs([ABOUT, f"At {scenario(result.inputs)}."])
    return [*opening, planning.table("n", lines(result)), *paragraphs([_LOOSE, *dips(result)])]


def legend(results: list[ClassSize]) -> list[str]:
    return [ABOUT, *planning.explain_columns(map(lines, results))]


def rows(result: ClassSize) -> list[dict[str, Any]]:
    return [result.inputs | {"theorem": name} | vars(it) for name, it in result.theorems.items()]
