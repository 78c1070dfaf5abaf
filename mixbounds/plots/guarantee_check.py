"""How much of what each guarantee allows is really used."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mixbounds.plots.style import BLACK, BLUE, GREY, ORANGE, VERMILION, log_axis, new_figure
from mixbounds.views.guarantee_check import by_guarantee
from mixbounds.views.tallies import tally
from verify.cross_checks.guarantees.check import GuaranteeCheck
from verify.cross_checks.guarantees.statements import GuaranteeRow

_LEAST_DRAWN = 1e-4
_SIMULATED = {"marker": "o", "color": BLUE, "markersize": 3.5, "linestyle": ""}
_EXACT = {"marker": "|", "color": ORANGE, "markersize": 7, "markeredgewidth": 1.6, "linestyle": ""}
_VIOLATED = {"marker": "X", "color": VERMILION, "markersize": 8, "linestyle": ""}


def figures(result: GuaranteeCheck) -> dict[str, Figure]:
    return {"guarantees": figure(result)}


def _used(row: GuaranteeRow, probability: float) -> float:
    """A bound on power is drawn as one on the chance to miss, so that 1 is always the limit."""
    found, allowed = probability, row.bound
    if row.relation == "≥":
        found, allowed = 1 - found, 1 - allowed
    return max(found / max(allowed, 1e-300), _LEAST_DRAWN)


def _draw(left: Any, right: Any, row: GuaranteeRow, y: float) -> None:
    left.plot([_used(row, row.low), _used(row, row.high)], [y, y], color=BLUE, alpha=0.3, lw=0.8)
    left.plot(_used(row, row.simulated), y, **(_SIMULATED if row.verdict else _VIOLATED))
    if row.exact is not None:
        left.plot(_used(row, row.exact), y, **_EXACT)
    if row.ratio:
        right.plot(row.ratio, y, **_EXACT)


def figure(result: GuaranteeCheck) -> Figure:
    drawn, (left, right) = new_figure(1, 2, (9.0, 5.6), sharey=True, width_ratios=(5, 3))
    groups = by_guarantee(result)
    for place, group in enumerate(groups.values()):
        for row, offset in zip(group, np.linspace(-0.42, 0.42, len(group) + 2)[1:], strict=False):
            _draw(left, right, row, place + offset)
    names = [f"{name}  ({group[0].relation})" for name, group in groups.items()]
    left.set_yticks(range(len(groups)), names)
    left.set(ylim=(max(len(groups), 1) - 0.5, -0.5), xscale="log")
    left.set_xlim(left=_LEAST_DRAWN / 1.5)
    left.set_xlabel(
        "probability found / probability claimed\n"
        "(for ≥, the chance to miss; anything smaller is drawn at $10^{-4}$)"
    )
    ratios = [row.ratio for row in result.rows if row.ratio]
    log_axis(right, "x", (0.85 * min([1, *ratios]), 1.3 * max([2, *ratios])))
    right.set_xlabel("τ / the τ that really gives power 1 − β\n(for q ≤ t, t / q)")
    for panel in (left, right):
        panel.axvline(1, color=BLACK, lw=1)
        panel.grid(False, axis="y")
        for place in range(0, len(groups), 2):
            panel.axhspan(place - 0.5, place + 0.5, color=GREY, alpha=0.08, lw=0)
    keys = {"simulated, with its interval": _SIMULATED, "exact": _EXACT}
    keys |= {"violation": _VIOLATED} if result.violations else {}
    handles = [Line2D([], [], label=label, **style) for label, style in keys.items()]  # type: ignore[arg-type]
    drawn.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    drawn.suptitle(f"{tally(result.checks, result.violations)} of the guarantees")
    return drawn
