"""The test on many samples."""

import math
from typing import Any

import numpy as np

from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.render.data import plain
from mixbounds.views.mixture_test import causes, closing_lines, setting
from mixbounds.views.phrases import to_error
from mixbounds.views.sigma_tolerance import sentence
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.results import MixtureTests

_MOST_SHOWN = 50
_COLUMNS = {
    "n": "n",
    "p_value": "pvalue",
    "adjusted_p_value": "adjusted_pvalue",
    "p_value_is_bound": "pvalue_is_bound",
    "reject": "reject",
    "adjusted_reject": "adjusted_reject",
    "statistic": "statistic",
    "error": "error",
    "max_sigma": "max_sigma",
    "missing": "missing",
}


def noun(result: MixtureTests) -> str:
    return "group" if result.groups else "sample"


def labels(result: MixtureTests) -> list[str]:
    """Each group's label, or each sample's index."""
    indexes = (", ".join(map(str, index)) for index in np.ndindex(result.n.shape))
    return [str(group) for group in result.groups] or list(indexes)


def headline(result: MixtureTests) -> str:
    tested, rejected = (
        np.count_nonzero(~np.isnan(result.pvalue)),
        np.count_nonzero(result.adjusted_reject),
    )
    return (
        f"The {result._problem.procedure.title} rejects in {rejected:,} of {tested:,} "
        f"{noun(result)}{'s' * bool(tested != 1)}, after adjustment ({result.grade})."
    )


def rows(result: MixtureTests) -> list[dict[str, Any]]:
    columns = {key: getattr(result, name) for key, name in _COLUMNS.items()}
    if result.replicates:
        del columns["error"]
        columns |= {
            "interval_low": result.interval[..., 0],
            "interval_high": result.interval[..., 1],
        }
    cells = zip(*(column.ravel().tolist() for column in columns.values()), strict=True)
    return [
        {"group": label}
        | {key: None if math.isnan(cell) else cell for key, cell in zip(columns, row, strict=True)}
        for label, row in zip(labels(result), cells, strict=True)
    ]


def document(result: MixtureTests) -> Document:
    method, shown = ADJUSTMENTS[result.adjust], rows(result)
    lines = [f"Adjusted by {method.title}, which keeps {method.controls} within α."]
    if len(shown) > _MOST_SHOWN:
        shown = sorted(shown, key=lambda row: row["p_value"] or math.inf)[:_MOST_SHOWN]
        lines.insert(0, f"These are the {_MOST_SHOWN} least p-values; --csv and --json give all.")
    if result.adjusted_reject.any():
        procedure = result._problem.procedure
        lines.append(f"Where it rejects, the data {procedure.finding}. {causes(procedure)}")
    if result.sigma_tolerance:
        lines.append(f"At n = {result._problem.sample.n:,}: {sentence(result.sigma_tolerance)}")
    if result.replicates:
        lines.append(f"At least {result.replicates:,} replicates for each n, seed {result.seed}.")
    header = (noun(result), "n", "p", "adjusted p", "")
    blocks: list[Block] = [
        Text(headline(result)),
        Text(setting(result.inputs), tight=True),
        Table(header, [_cells(row) for row in shown], "lrrr"),
    ]
    return blocks + closing_lines([*lines, *result.notes], result.warnings)


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    start = (row["group"][:40], f"{row['n']:,}")
    if row["p_value"] is None:
        return (*start, "", "", "not tested")

    def written(p: float) -> str:
        if row["p_value_is_bound"]:
            return f"< {p:.2g}"
        if "error" not in row:
            return f"{p:.3g}"
        return to_error(p, row["error"] * p / row["p_value"], 3)

    verdict = "rejects" if row["adjusted_reject"] else ""
    return (*start, written(row["p_value"]), written(row["adjusted_p_value"]), verdict)


def data(result: MixtureTests) -> dict[str, Any]:
    shared = (
        "adjust",
        "grade",
        "replicates",
        "seed",
        "sigma_tolerance",
        "warnings",
        "notes",
        "inputs",
    )
    return {"rows": rows(result)} | {name: plain(getattr(result, name)) for name in shared}
