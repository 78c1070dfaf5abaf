"""A formula's value."""

from bounds.formulas.value import Value
from mixbounds.render.blocks import Document, Text
from mixbounds.views.duties import Height, Mark
from mixbounds.views.phrases import distinct_notes, scenario


def document(result: Value) -> Document:
    return [
        Text(f"{result.symbol} = {result.value}"),
        Text(f"Grade: {result.grade}. At {scenario(result.inputs)}.", tight=True),
        *(Text(note, tight=True) for note in result.notes),
    ]


def columns(result: Value) -> dict[str, str]:
    return {result.symbol: result.value}


def legend(results: list[Value]) -> list[str]:
    return [f"{results[0].symbol} (grade: {results[0].grade}).", *distinct_notes(results)]


def height(results: list[Value]) -> Height:
    return Height(results[0].symbol)


def series(result: Value) -> list[Mark]:
    return [Mark("exact", "", float(result))]


def rows(result: Value) -> list[dict[str, str]]:
    return [result.inputs | {"symbol": result.symbol, "value": result.value, "grade": result.grade}]
