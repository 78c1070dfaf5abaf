"""A formula as the paper writes it."""

from dataclasses import replace

from bounds.formulas.equations import Equation
from mixbounds.render.blocks import Document, Math, Text


def document(result: Equation) -> Document:
    lines = str(replace(result, notes=()))
    return [Math(result.latex, lines), *(Text(note, tight=True) for note in result.notes)]
