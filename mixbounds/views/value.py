"""A formula's value."""

from bounds.formulas.value import Value
from mixbounds.render.blocks import Document
from mixbounds.views.duties import Height, Mark, Tabulation
from mixbounds.views.phrases import distinct_notes, paragraphs, scenario


def document(result: Value) -> Document:
    setting = f"Grade: {result.grade}. At {scenario(result.inputs)}."
    return paragraphs([f"{result.symbol} = {result.value}", setting, *result.notes])


def tabulate(results: list[Value]) -> Tabulation:
    symbol, grade = results[0].symbol, results[0].grade
    cells = [{symbol: it.value} for it in results]
    marks = [[Mark("exact", "", float(it))] for it in results]
    title = f"{symbol} (grade: {grade})."
    return Tabulation(title, distinct_notes(results), cells, Height(symbol), marks)


def rows(result: Value) -> list[dict[str, str]]:
    return [result.inputs | {"symbol": result.symbol, "value": result.value, "grade": result.grade}]
