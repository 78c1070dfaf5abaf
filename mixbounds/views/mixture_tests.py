"""The test on many samples."""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from mixbounds.render.blocks import Document, Table
from mixbounds.render.data import plain
from mixbounds.render.marks import printable, verbatim
from mixbounds.views.mixture_test import (
    CSV_FIELDS,
    alarm,
    evidence,
    key_of,
    remarks,
    setting,
    tolerance,
    upper_bound,
    what_was_done,
    why_broken,
)
from mixbounds.views.phrases import paragraphs, to_error
from verify.data.groups import written
from verify.data.multiplicity import ADJUSTMENTS
from verify.data.results import MixtureTests

_MOST_SHOWN, _MOST_NAMED = 50, 5


def noun(result: MixtureTests) -> str:
    return "group" if result.groups else "sample"


def labels(result: MixtureTests) -> list[str]:
    """Each group's label, or each sample's index."""
    return list(map(written, result.groups or np.ndindex(result.n.shape)))


def _counted(result: MixtureTests, chosen: Any) -> str:
    return f"{chosen.sum():,} {noun(result)}{'' if chosen.sum() == 1 else 's'}"


def _named(result: MixtureTests, chosen: Any) -> str:
    """A colon and the labels of the chosen samples, if they are few."""
    names = [*map(printable, compress(labels(result), chosen.flat))]
    return f": {'; '.join(names)}" if 0 < len(names) <= _MOST_NAMED else ""


def _where_broken(result: MixtureTests) -> str:
    """Empty if the level is broken in every sample that was tested."""
    is_sound = ~np.isnan(result.pvalue) & ~result.level_broken
    return f" in {_counted(result, result.level_broken)}" if is_sound.any() else ""


def headline(result: MixtureTests) -> list[str]:
    tested, rejected = ~np.isnan(result.pvalue), result.adjusted_reject.sum()
    return [
        *alarm(result.cautions, _where_broken(result)),
        f"The {result.analysis.title} rejects in {rejected:,} of {_counted(result, tested)}, "
        f"after adjustment ({result.grade}).",
    ]


def rows(result: MixtureTests) -> list[dict[str, Any]]:
    columns = {key_of(field): getattr(result, field) for field in CSV_FIELDS}
    if result.replicates:
        del columns["error"]
        columns["interval_low"], columns["interval_high"] = np.moveaxis(result.interval, -1, 0)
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
        lines.append(f"Where it rejects, that is {evidence(result.analysis)}")
    lines += tolerance(result, f"at n = {result.n[~np.isnan(result.pvalue)].max():,}")
    if result.replicates:
        lines.append(f"At least {result.replicates:,} replicates for each n, seed {result.seed}.")
    header = (noun(result), "n", "p", "adjusted p", "")
    return [
        *paragraphs([*headline(result), setting(result.inputs)]),
        Table(header, [_cells(row) for row in shown], "lrrr"),
        *paragraphs([*lines, *remarks(result)]),
    ]


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    start = (verbatim(row["group"]), f"{row['n']:,}")
    if row["p_value"] is None:
        return (*start, "", "", "not tested")

    def shown(p: float) -> str:
        if row["p_value_is_bound"]:
            return f"< {upper_bound(p)}"
        if "error" not in row:
            return f"{p:.3g}"
        return to_error(p, row["error"] * p / row["p_value"], 3)

    marks = {"rejects": row["adjusted_reject"], "level broken": row["level_broken"]}
    verdict = ", ".join(mark for mark, applies in marks.items() if applies)
    return (*start, shown(row["p_value"]), shown(row["adjusted_p_value"]), verdict)


def data(result: MixtureTests) -> dict[str, Any]:
    shared = ("adjust", "grade", "replicates", "seed", "sigma_tolerance", "analysis", "cautions")
    first = {"rows": rows(result), "level_broken": bool(result.level_broken.any())}
    return first | {
        name: plain(getattr(result, name)) for name in (*shared, "warnings", "notes", "inputs")
    }


def methods(result: MixtureTests) -> Iterator[str]:
    tested, method = ~np.isnan(result.pvalue), ADJUSTMENTS[result.adjust]
    least, most = result.n[tested].min(), result.n[tested].max()
    sizes = f"{most:,}" if least == most else f"{least:,} to {most:,}"
    rejected, where = result.adjusted_reject, _where_broken(result)
    yield from alarm(result.cautions, where)
    yield from what_was_done(result)
    yield (
        f"We tested {_counted(result, tested)} of n = {sizes} observations, and adjusted "
        f"the p-values ({result.grade}) by {method.title}, which keeps {method.controls} within α."
    )
    if not tested.all():
        yield f"We left out {_counted(result, ~tested)} that could not be tested."
    named = _named(result, rejected)
    yield f"The null hypothesis was rejected in {rejected.sum():,} of those tested{named}."
    yield from why_broken(result.cautions, where and where + _named(result, result.level_broken))
