"""The paper's Figures 1 to 3, with its line styles, and its Table 1."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from mixbounds.plots.style import BLACK, BLUE, GREEN, PURPLE, VERMILION, new_figure
from mixbounds.views.paper_check import SETTINGS
from verify.cross_checks.study.check import PaperCheck
from verify.cross_checks.study.experiments import FIGURES, TABLE, WEIGHTS, PaperRow

_TESTS = {
    "spacing": ("spacing test", BLUE, "-"),
    "hc": ("Higher Criticism", VERMILION, "--"),
    "ks": ("Kolmogorov-Smirnov", GREEN, "-."),
    "variance": ("variance test", PURPLE, ":"),
}


def figures(result: PaperCheck) -> dict[str, Figure]:
    each = {f"paper-figure-{i}": _one(result, study.source) for i, study in enumerate(FIGURES, 1)}
    return {"paper": figure(result), **each, "paper-table-1": _table(result)}


def _curves(panel: Any, rows: Sequence[PaperRow], source: str, eps: float) -> None:
    for test, (label, colour, dashes) in _TESTS.items():
        own = [row for row in rows if (row.source, row.eps, row.test) == (source, eps, test)]
        x, y = [row.tau for row in own], [row.simulated for row in own]
        panel.plot(x, y, color=colour, linestyle=dashes, label=label, lw=1.8)
    panel.set(xlim=(0, max(x)), ylim=(0, 1.03))


def _caption(result: PaperCheck) -> str:
    return f"α = {result.alpha}, {result.replicates:,} samples a point"


def figure(result: PaperCheck) -> Figure:
    """All three figures, one to a row. Each panel stops where its tests have all reached 1."""
    drawn, axes = new_figure(len(FIGURES), len(WEIGHTS), (12.0, 7.2), sharey=True)
    for i, panel in enumerate(axes):
        line, column = divmod(i, len(WEIGHTS))
        source = FIGURES[line].source
        _curves(panel, result.curves, source, WEIGHTS[column])
        own = [row for row in result.curves if (row.source, row.eps) == (source, WEIGHTS[column])]
        rising = max(row.tau for row in own if row.simulated < 0.995)
        panel.set_xlim(0, min(math.floor(rising) + 1, panel.get_xlim()[1]))
        if line == 0:
            panel.set_title(f"ε = {WEIGHTS[column]}")
        if line == len(FIGURES) - 1:
            panel.set_xlabel("shift τ")
        if column == 0:
            panel.set_ylabel(f"{source}\n{SETTINGS[source].rpartition(', n')[0]}\npower")
    handles, labels = axes[0].get_legend_handles_labels()
    drawn.legend(handles, labels, loc="outside lower center", ncols=len(_TESTS), frameon=False)
    drawn.suptitle(f"The simulation study of section 5: n = {FIGURES[0].n}, {_caption(result)}")
    return drawn


def _one(result: PaperCheck, source: str) -> Figure:
    drawn, (*panels, key) = new_figure(2, 3, (9.6, 5.8))
    for panel, eps in zip(panels, WEIGHTS, strict=True):
        _curves(panel, result.curves, source, eps)
        panel.set(title=f"ε = {eps}", xlabel="shift τ", ylabel="power")
    key.axis("off")
    key.legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False, handlelength=3)
    drawn.suptitle(f"{source}: {SETTINGS[source]}, {_caption(result)}")
    return drawn


def _table(result: PaperCheck) -> Figure:
    drawn, (panel,) = new_figure()
    rows = [row for row in result.curves if row.source == TABLE.source]
    for test in TABLE.tests:
        (label, colour, dashes), own = _TESTS[test], [row for row in rows if row.test == test]
        x, y = [row.tau for row in own], [row.exact for row in own]
        panel.plot(x, y, color=colour, linestyle=dashes, marker="o", label=f"{label}, exact")
    x, y = [row.tau for row in rows], [row.printed for row in rows]
    panel.plot(x, y, "x", color=BLACK, markersize=9, label="printed in the paper")
    panel.set(xlabel="shift τ", ylabel="power", ylim=(0, None), xticks=sorted(set(x)))
    panel.set_title(f"{TABLE.source}: {SETTINGS[TABLE.source]}, ε = {TABLE.weights[0]}")
    panel.legend(frameon=False)
    return drawn
