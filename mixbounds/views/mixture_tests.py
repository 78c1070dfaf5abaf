"""The test on many samples."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from mixbounds.render.blocks import Block, Document, Table
from mixbounds.render.data import plain
from mixbounds.views.mixture_test import (
    alarm,
    causes,
    closing_lines,
    setting,
    what_was_done,
    why_broken,
)
from mixbounds.views.phrases import paragraphs, to_error
from mixbounds.views.sigma_tolerance import sentence
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.results import MixtureTests

_MOST_SHOWN, _MOST_NAMED = 50, 5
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
    names = [", ".join(map(str, _parts(group))) for group in result.groups]
    return names or list(indexes)


def _parts(group: object) -> tuple[object, ...]:
    return group if isinstance(group, tuple) else (group,)


def _counted(result: MixtureTests, count: int) -> str:
    return f"{count:,} {noun(result)}{'' if count == 1 else 's'}"


def headline(result: MixtureTests) -> list[str]:
    tested, rejected = (~np.isnan(result.pvalue)).sum(), result.adjusted_reject.sum()
    broken = result.level_broken.sum()
    return [
        *alarm(result.cautions, f" in {_counted(result, broken)}" if broken < tested else ""),
        f"The {result.analysis.title} rejects in {rejected:,} of {_counted(result, tested)}, "
        f"after adjustment ({result.grade}).",
    ]


def rows(result: MixtureTests) -> list[dict[str, Any]]:
    columns = {key: getattr(result, name) for key, name in _COLUMNS.items()}
    if result.replicates:
        del columns["error"]
        columns |= {
            "interval_low": result.interval[..., 0],
            "interval_high": result.interval[..., 1],
        }
    columns |= {key: getattr(result, key) for key in ("statistic_is_bound", "level_broken")}
    cells = zip(*(column.ravel().tolist() for column in columns.values()), strict=True)
    table: list[dict[str, Any]] = [
        {"group": label}
        | {key: None if math.isnan(cell) else cell for key, cell in zip(columns, row, strict=True)}
        | {"cautions": ""}
        for label, row in zip(labels(result), cells, strict=True)
    ]
    for caution in result.cautions:
        for row in caution.samples or range(len(table)):
            table[row]["cautions"] = f"{table[row]['cautions']} {caution.kind}".lstrip()
    for entry, group in zip(table, result.groups, strict=False):
        if isinstance(group, tuple):
            entry |= {f"group_{place}": str(part) for place, part in enumerate(group, 1)}
    return table


def document(result: MixtureTests) -> Document:
    method, shown = ADJUSTMENTS[result.adjust], rows(result)
    lines = [f"Adjusted by {method.title}, which keeps {method.controls} within α."]
    if len(shown) > _MOST_SHOWN:
        shown = sorted(shown, key=lambda row: row["p_value"] or math.inf)[:_MOST_SHOWN]
        lines.insert(0, f"These are the {_MOST_SHOWN} least p-values; --csv and --json give all.")
    if (result.adjusted_reject & ~result.level_broken).any():
        lines.append(
            f"Where it rejects, the data {result.analysis.finding}. {causes(result.analysis)}"
        )
    if result.sigma_tolerance:
        largest = result.n[~np.isnan(result.pvalue)].max()
        lines.append(f"At n = {largest:,}: {sentence(result.sigma_tolerance)}")
    if result.replicates:
        lines.append(f"At least {result.replicates:,} replicates for each n, seed {result.seed}.")
    header = (noun(result), "n", "p", "adjusted p", "")
    blocks: list[Block] = [
        *paragraphs([*headline(result), setting(result.inputs)]),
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

    marks = {"rejects": row["adjusted_reject"], "level broken": row["level_broken"]}
    verdict = ", ".join(mark for mark, applies in marks.items() if applies)
    return (*start, written(row["p_value"]), written(row["adjusted_p_value"]), verdict)


def data(result: MixtureTests) -> dict[str, Any]:
    shared = (
        "adjust",
        "grade",
        "replicates",
        "seed",
        "sigma_tolerance",
        "analysis",
        "cautions",
        "warnings",
        "notes",
        "inputs",
    )
    first = {"rows": rows(result), "level_broken": bool(result.level_broken.any())}
    return first | {name: plain(getattr(result, name)) for name in shared}


def methods(result: MixtureTests) -> Iterator[str]:
    tested, method = ~np.isnan(result.pvalue), ADJUSTMENTS[result.adjust]
    least, most = result.n[tested].min(), result.n[tested].max()
    sizes = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    rejected = list(compress(labels(result), result.adjusted_reject.flat))
    yield from headline(result)[:-1]
    yield from what_was_done(result)
    yield (
        f"We tested {_counted(result, tested.sum())} of n = {sizes} observations, and adjusted "
        f"the p-values ({result.grade}) by {method.title}, which keeps {method.controls} within α."
    )
    if not tested.all():
        yield f"We left out {_counted(result, (~tested).sum())} that could not be tested."
    named = f": {'; '.join(rejected)}" if 0 < len(rejected) <= _MOST_NAMED else ""
    yield f"The null hypothesis was rejected in {len(rejected):,} of those tested{named}."
    yield from why_broken(result.cautions)
