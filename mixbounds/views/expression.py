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
    written, known = result.formula.equation(**result.inputs), result.value
    if known is not None:
        return [*equation.document(written), *value.document(known)]
    typed = {
        name: it
        for name, it in written.inputs.items()
        if name != "density" or name in result.inputs
    }
    given = scenario(typed)
    return [*equation.document(written), *([Text(f"Given: {given}.")] if given else [])]


def data(result: Expression) -> dict[str, object]:
    formula, inputs, known = result.formula, result.inputs, result.value
    return ({"symbol": formula.symbol, "value": None} if known is None else plain(known)) | {
        "latex": formula.latex(**inputs),
        "sympy": str(formula.symbolic(**inputs)),
        "equation": formula.equation(**inputs).latex,
    }
