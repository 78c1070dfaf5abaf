"""Each test's sample size or power, against what no test can do."""

from typing import Any

from matplotlib.figure import Figure

from mixbounds.plots.style import BLUE, GREY, ORANGE, VERMILION, log_axis, new_figure, wrapped
from mixbounds.views import comparison
from mixbounds.views.phrases import scenario
from verify.comparison import Comparison

_STYLES: dict[bool, dict[str, Any]] = {
    False: {"fmt": "o", "color": BLUE, "label": "exact"},
    True: {"fmt": "D", "color": ORANGE, "label": "simulated, with 95% interval", "markersize": 4},
}


def figure(result: Comparison) -> Figure:
    rows = sorted(result.rows, key=lambda row: -row.merit)
    powers = comparison.compares_power(result)
    figure, (axes,) = new_figure(size=(7.0, 1.9 + 0.42 * len(rows)))
    limit = result.ceiling if powers else result.impossible_below
    extent = [float(limit)] if limit else []
    for place, row in enumerate(rows):
        if row.reason:
            axes.text(0.6, place, "out of reach", color=GREY, va="center", ha="center",
                      transform=axes.get_yaxis_transform())  # fmt: skip
            continue
        x, span = float(-row.merit if row.power is None else row.power), comparison.span(row)
        arms = [[x - span[0]], [span[1] - x]] if span else None
        axes.errorbar(x, place, xerr=arms, capsize=3, clip_on=False, **_STYLES[bool(span)])
        axes.annotate(comparison.value(row), (x, place), (0, 6), textcoords="offset points",
                      ha="center", fontsize="small")  # fmt: skip
        extent += span or [x]
    low, high = min(extent, default=10), max(extent, default=1000)
    if powers:
        axes.set_xlim(0, 1.04)
    elif high > 10 * low:
        log_axis(axes, "x", (low / 1.6, 1.6 * high))
    else:
        axes.set_xlim(0, 1.1 * high)
    axes.set_xlabel("power" if powers else "sample size n")
    if limit:
        name = "no test exceeds" if powers else "impossible below"
        axes.axvline(float(limit), color=VERMILION, linestyle="--",
                     label=f"{name} {comparison.bound(result)}")  # fmt: skip
        edge = max(axes.get_xlim()) if powers else min(axes.get_xlim())
        axes.axvspan(edge, float(limit), color=VERMILION, alpha=0.12, linewidth=0)
    # A statistic's name is the user's text, and must not be read as mathematics.
    names = [comparison.label(row).replace("$", r"\$") for row in rows]
    axes.set_yticks(range(len(rows)), names)
    axes.set_ylim(len(rows) - 0.5, -0.7)
    axes.set_title(wrapped(scenario(result.inputs)), fontsize="medium")
    handles, labels = axes.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=3, frameon=False)
    return figure
