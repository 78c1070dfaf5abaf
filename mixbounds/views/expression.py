"""A formula in symbols, with the inputs that were given."""

from dataclasses import dataclass

from bounds.formulas.evaluation import Formula
from bounds.formulas.value import Value
from mixbounds.render.blocks import Document, Text
from mixbounds.render.data import plain
from mixbounds.views import equation, value
from mixbounds.views.phrases import scenario


@dataclass(frozen=True)
class Expression:
    """A `formula` at the `inputs` that were typed, with its `value` if no letter is left."""

    formula: Formula
    inputs: dict[str, object]
    value: Value | None


def document(result: Expression) -> Document:
    written = result.formula.equation(**result.inputs)
    blocks = [*equation.document(written)]
    if result.value is not None:
        return [*blocks, *value.document(result.value)]
    typed = dict(written.inputs)
    if "density" not in result.inputs:  # the default is not worth naming
        typed.pop("density", None)
    return [*blocks, Text(f"Given: {scenario(typed)}.")] if scenario(typed) else blocks


def data(result: Expression) -> dict[str, object]:
    formula, inputs, known = result.formula, result.inputs, result.value
    return ({"symbol": formula.symbol, "value": None} if known is None else plain(known)) | {
        "latex": formula.latex(**inputs),
        "sympy": str(formula.symbolic(**inputs)),
        "equation": formula.equation(**inputs).latex,
    }
