"""Sample sizes for a class of mixtures."""

from collections.abc import Iterator
from typing import Any

from bounds.theorems.class_sizes import ClassSize
from mixbounds.render.blocks import Document
from mixbounds.views import planning, sample_size
from mixbounds.views.duties import Height, Mark
from mixbounds.views.phrases import paragraphs, scenario

RESULTS = {
    "3.1": ("Theorem 3.1", "below it, no test has the power"),
    "P3.1": ("Proposition 3.1", "enough for the variance test"),
    "3.2": ("Theorem 3.2", "enough for the spacing test, by its proof"),
}
ABOUT = "Sample sizes for the power against every mixture with τ ≤ M and ε(1 - ε)τ² ≥ ρ."
_LOOSE = "These include each result's hypotheses, and are far from the real sizes."


def lines(result: ClassSize) -> Iterator[planning.Line]:
    for name, (title, meaning) in RESULTS.items():
        it = result.theorems[name]
        shown = sample_size.cells(it, is_floor=name == "3.1")
        yield planning.Line(name, title, name, meaning, it.grade, it.reason, *shown, it.n_planned)


def columns(result: ClassSize) -> dict[str, str]:
    return planning.columns(lines(result))


def dips(result: ClassSize) -> list[str]:
    return [
        f"{RESULTS[name][0]} applies at {it.n:,}, and at every n from {it.n_stable:,} on."
        for name, it in result.theorems.items()
        if sample_size.dips(it)
    ]


def document(result: ClassSize) -> Document:
    opening = paragraphs([ABOUT, f"At {scenario(result.inputs)}."])
    return [*opening, planning.table("n", lines(result)), *paragraphs([_LOOSE, *dips(result)])]


def legend(results: list[ClassSize]) -> list[str]:
    return [ABOUT, *planning.explain_columns(map(lines, results))]


def height(results: list[ClassSize]) -> Height:
    return Height("sample size n")


def series(result: ClassSize) -> list[Mark]:
    return planning.series(lines(result))


def rows(result: ClassSize) -> list[dict[str, Any]]:
    return [
        result.inputs | {"theorem": name} | vars(size) for name, size in result.theorems.items()
    ]
