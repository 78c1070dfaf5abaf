"""A formula's value."""

from bounds.formulas.value import Value
from mixbounds.render.blocks import Document, Text
from mixbounds.views.phrases import scenario


def document(result: Value) -> Document:
    return [
        Text(f"{result.symbol} = {result.value}"),
        Text(f"Grade: {result.grade}. At {scenario(result.inputs)}.", tight=True),
        *(Text(note, tight=True) for note in result.notes),
    ]
