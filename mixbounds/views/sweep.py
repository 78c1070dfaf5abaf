"""A table of results. Their own view is `Tabular`."""

from typing import Any

from bounds import InputError
from mixbounds.dispatch import module_for
from mixbounds.render.blocks import Document, Table, Text
from mixbounds.render.data import plain
from mixbounds.views.duties import Tabular
from mixbounds.views.phrases import deviations, paragraphs, scenario, symbol, written
from verify.planning.sweeps import Sweep


def shown_inputs(result: Sweep) -> tuple[list[str], dict[str, str]]:
    """The names of the inputs that vary, and the values of the others."""
    first, *others = (row.inputs for row in result.results)
    varied = ["beta" if name == "power" else name for name in result.varied]
    # Others may follow those that vary, as M does τ by default.
    fixed = {
        name: text
        for name, text in first.items()
        if name not in varied and all(other.get(name) == text for other in others)
    }
    return varied, fixed


def row_view(result: Sweep) -> Tabular:
    view = module_for(result.results[0], "views")
    if not isinstance(view, Tabular):
        raise InputError("result", type(result.results[0]).__name__, "cannot be a table's row")
    return view


def document(result: Sweep) -> Document:
    title, notes, cells, *_ = row_view(result).tabulate([*result.results])
    varied, fixed = shown_inputs(result)
    names = list(dict.fromkeys(name for row in cells for name in row))
    table = [
        [written(name, it.inputs[name]) for name in varied] + [row.get(name, "") for name in names]
        for it, row in zip(result.results, cells, strict=True)
    ]
    header = [*map(symbol, varied), *names]
    if hasattr(result.results[0], "sd") and not {"sigma", "true_sigma"} & set(varied):
        notes += deviations(fixed, result.results[0].sd)
    return [
        Text(f"{title} At {scenario(fixed)}." if scenario(fixed) else title),
        Table(header, table, "r" * len(header)),
        *paragraphs(notes),
    ]


def data(result: Sweep) -> dict[str, Any]:
    return {"varied": result.varied, "rows": plain(result.results)}


def rows(result: Sweep) -> list[Any]:
    return [row for it in result.results for row in row_view(result).rows(it)]
