"""α_n and the critical values."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from bounds.numerals import name_rank, read, write
from mixbounds.render.blocks import Document, Table, Text
from mixbounds.views.duties import Height, Mark, Tabulation
from mixbounds.views.phrases import distinct_notes, outward, scenario, to_error, with_error
from verify.calibration import Calibration


def _alpha_n(result: Calibration) -> str:
    ends = result.alpha_n_interval
    return outward(*ends) if ends else to_error(result.alpha_n, result.error, 6)


def _upper_bound(t: float) -> str:
    return "∞" if math.isinf(t) else write(read("t", t), 5, ROUND_CEILING)


def document(result: Calibration) -> Document:
    columns = {"rank k": [name_rank(k) for k in result.ranks]}
    if result.alpha_n_interval and result.critical_value_intervals:
        level = f"α_n is {_alpha_n(result)} (certified)"
        values = [outward(*ends) for ends in result.critical_value_intervals]
    else:
        error = with_error(_alpha_n(result), result.alpha_n, result.error)
        level = f"α_n = {_alpha_n(result)} (exact, error < {error})"
        pairs = zip(result.critical_values, result.critical_value_errors, strict=True)
        values = [to_error(q, error, 10 if result.ranks[-1] > 10**5 else 6) for q, error in pairs]
    columns["critical value q"] = values
    if bounds := result.spacing_thresholds:
        columns["paper's bound t"] = [*map(_upper_bound, bounds)]
    least = write(read("alpha", result.bonferroni_level), 6, ROUND_FLOOR)
    rule = "X_(n-k+1) - μ" if "known_mean" in result.inputs else "X_(n-k+1) - X_(k)"
    return [
        Text(level),
        Text(f"α/|K_n| = {least}, its lower bound.", tight=True),
        Text(f"At {scenario(result.inputs)}.", tight=True),
        Table(list(columns), list(zip(*columns.values(), strict=True)), "r" * len(columns)),
        Text(f"The test rejects if {rule} exceeds q at any of these ranks."),
        *(Text(note, tight=True) for note in result.notes),
    ]


def tabulate(results: list[Calibration]) -> Tabulation:
    title = f"Each rank's level α_n ({results[0].grade})."
    cells = [{"ranks": str(len(it.ranks)), "α_n": _alpha_n(it)} for it in results]
    marks = [
        [Mark("exact", "α_n", it.alpha_n), Mark("paper", "α/K", it.bonferroni_level)]
        for it in results
    ]
    return Tabulation(title, distinct_notes(results), cells, Height("each rank's level"), marks)


def rows(result: Calibration) -> list[dict[str, Any]]:
    bounds = result.spacing_thresholds or [None] * len(result.ranks)
    columns = (result.ranks, result.critical_values, result.critical_value_errors, bounds)
    return [
        {"k": k, "critical_value": q, "error": error, "t": t, "alpha_n": result.alpha_n}
        | {"grade": result.grade}
        | {it: text for it, text in result.inputs.items() if it != "k"}
        for k, q, error, t in zip(*columns, strict=True)
    ]
