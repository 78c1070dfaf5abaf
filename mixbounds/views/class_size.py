"""Sample sizes for a class of mixtures."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from bounds.theorems.class_sizes import ClassSize
from mixbounds.render.blocks import Document
from mixbounds.views import planning
from mixbounds.views.duties import Height, Mark
from mixbounds.views.phrases import paragraphs, scenario, short_count

_RESULTS = {
    "3.1": ("Theorem 3.1", "below it, no test has the power"),
    "P3.1": ("Proposition 3.1", "enough for the variance test"),
    "3.2": ("Theorem 3.2", "enough for the spacing test"),
}
_ABOUT = "Sample sizes for the power against every mixture with τ ≤ M and ε(1 - ε)τ² ≥ ρ."
_LOOSE = "These include each result's hypotheses, and are loose: `size` for one mixture is sharp."


def lines(result: ClassSize) -> Iterator[planning.Line]:
    for name, (title, meaning) in _RESULTS.items():
        it = result.theorems[name]
        cell = short_count(it.n, ROUND_FLOOR if name == "3.1" else ROUND_CEILING) if it.n else "-"
        yield planning.Line("paper", title, name, meaning, it.grade, it.reason, cell, cell, it.n)


def columns(result: ClassSize) -> dict[str, str]:
    return planning.columns(lines(result))


def document(result: ClassSize) -> Document:
    notes = [
        f"{_RESULTS[name][0]} applies at {it.n:,}, and at every n from {it.n_stable:,} on."
        for name, it in result.theorems.items()
        if it.n and it.n_stable and it.n_stable > it.n
    ]
    opening = paragraphs([_ABOUT, f"At {scenario(result.inputs)}."])
    return [*opening, planning.table("n", lines(result)), *paragraphs([_LOOSE, *notes])]


def legend(results: list[ClassSize]) -> list[str]:
    return [_ABOUT, *planning.explain_columns(map(lines, results))]


def height(results: list[ClassSize]) -> Height:
    return Height("sample size n")


def series(result: ClassSize) -> list[Mark]:
    return planning.series(lines(result))


def rows(result: ClassSize) -> list[dict[str, Any]]:
    return [
        result.inputs | {"theorem": name} | vars(size) for name, size in result.theorems.items()
    ]
