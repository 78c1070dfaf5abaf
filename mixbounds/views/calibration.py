"""α_n and the critical values."""

import math
from typing import Any

from bounds.theorems.theorem_6_1 import name_rank
from mixbounds.render.blocks import Document, Table, Text
from mixbounds.views.phrases import error_bound, outward, scenario, to_error
from verify.calibration import Calibration


def document(result: Calibration) -> Document:
    columns = {"rank k": [name_rank(k) for k in result.ranks]}
    if result.alpha_n_interval and result.critical_value_intervals:
        level = f"α_n is {outward(*result.alpha_n_interval)} (certified)"
        values = [outward(*ends) for ends in result.critical_value_intervals]
    else:
        level = f"α_n = {to_error(result.alpha_n, result.error, 6)}"
        level += f" (exact, error < {error_bound(result.error)})"
        pairs = zip(result.critical_values, result.critical_value_errors, strict=True)
        values = [to_error(q, error, 10 if result.ranks[-1] > 10**5 else 6) for q, error in pairs]
    columns["critical value q"] = values
    if bounds := result.spacing_thresholds:
        columns["paper's bound t"] = ["∞" if math.isinf(t) else f"{t:.5g}" for t in bounds]
    rule = "X_(n-k+1) - μ" if "known_mean" in result.inputs else "X_(n-k+1) - X_(k)"
    return [
        Text(level),
        Text(f"α/|K_n| = {result.bonferroni_level:.6g}, its lower bound.", tight=True),
        Text(f"At {scenario(result.inputs)}.", tight=True),
        Table(list(columns), list(zip(*columns.values(), strict=True)), "r" * len(columns)),
        Text(f"The test rejects if {rule} exceeds q at any of these ranks."),
        *(Text(note, tight=True) for note in result.notes),
    ]


def rows(result: Calibration) -> list[dict[str, Any]]:
    bounds = result.spacing_thresholds or [None] * len(result.ranks)
    columns = (result.ranks, result.critical_values, result.critical_value_errors, bounds)
    return [
        {"k": k, "critical_value": q, "error": error, "t": t, "alpha_n": result.alpha_n}
        for k, q, error, t in zip(*columns, strict=True)
    ]
