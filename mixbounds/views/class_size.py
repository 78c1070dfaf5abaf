"""Sample sizes for a class of mixtures."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from bounds.theorems.class_sizes import ClassSize
from mixbounds.render.blocks import Document, Table, Text
from mixbounds.views.duties import Height, Mark
from mixbounds.views.phrases import paragraphs, scenario, short_count

_RESULTS = {
    "3.1": ("Theorem 3.1", "below it, no test has the power"),
    "P3.1": ("Proposition 3.1", "enough for the variance test"),
    "3.2": ("Theorem 3.2", "enough for the spacing test"),
}
_ABOUT = "Sample sizes for the power against every mixture with τ ≤ M and ε(1 - ε)τ² ≥ ρ."
_LOOSE = "These include each result's hypotheses, and are loose: `size` for one mixture is sharp."


def columns(result: ClassSize) -> dict[str, str]:
    sizes = {name: result.theorems[name].n for name in _RESULTS}
    return {
        name: short_count(n, ROUND_FLOOR if name == "3.1" else ROUND_CEILING) if n else "-"
        for name, n in sizes.items()
    }


def document(result: ClassSize) -> Document:
    table, notes = [], [_LOOSE]
    for name, cell in columns(result).items():
        (title, meaning), it = _RESULTS[name], result.theorems[name]
        table.append(
            (title, cell, *((it.grade.value, meaning) if it.n else ("", f"none: {it.reason}")))
        )
        if it.n and it.n_stable and it.n_stable > it.n:
            notes.append(f"{title} applies at {it.n:,}, and at every n from {it.n_stable:,} on.")
    return [
        Text(_ABOUT),
        Text(f"At {scenario(result.inputs)}.", tight=True),
        Table(("", "n", "grade", "meaning"), table, "lr"),
        *paragraphs(notes),
    ]


def legend(results: list[ClassSize]) -> list[str]:
    grade = results[0].theorems["P3.1"].grade
    return [_ABOUT, *(f"{name}: {meaning} ({grade})." for name, (_, meaning) in _RESULTS.items())]


def height(results: list[ClassSize]) -> Height:
    return Height("sample size n")


def series(result: ClassSize) -> list[Mark]:
    return [Mark("paper", title, result.theorems[name].n) for name, (title, _) in _RESULTS.items()]


def rows(result: ClassSize) -> list[dict[str, Any]]:
    return [
        result.inputs | {"theorem": name} | vars(size) for name, size in result.theorems.items()
    ]
