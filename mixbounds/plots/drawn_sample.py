"""Why the test works: the two densities, a sample, and its spacings beside the critical values."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mixbounds.plots.style import BLACK, BLUE, GREY, ORANGE, SKY, VERMILION, new_figure, wrapped
from mixbounds.views.drawn_sample import headline
from verify.one_sample import DrawnSample, curves

_MOST_TICKS = 1500


def figure(result: DrawnSample) -> Figure:
    x, null, mixed, components = curves(result)
    figure, (top, bottom) = new_figure(2, size=(7.0, 5.8), sharex=True)
    top.plot(x, null, "--", color=GREY, label="one density, same centre")
    top.plot(x, mixed, color=BLACK, label="the mixture")
    _draw_values(top, components, null.max())
    _draw_spacings(bottom, result)
    bottom.set(xlim=(x[0], x[-1]), xlabel="value")
    top.set_title(wrapped(headline(result)), fontsize="medium")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return figure


def _draw_values(axes: Any, components: tuple[Any, Any], peak: float) -> None:
    every = 1 + sum(map(len, components)) // _MOST_TICKS
    looks = ((SKY, "drawn, not shifted", 0.05), (ORANGE, "drawn, shifted", 0.13))
    for values, (colour, name, depth) in zip(components, looks, strict=True):
        ticks = values[::every]
        name += f" (1 in {every:,})" * (every > 1)
        axes.plot(ticks, np.full(ticks.size, -depth * peak), "|", color=colour, label=name)
    axes.set(ylabel="density", yticks=[])


def _draw_spacings(axes: Any, result: DrawnSample) -> None:
    height = np.arange(len(result.rows))
    low, high, critical, over = (
        np.array([getattr(row, name) for row in result.rows])
        for name in ("low", "high", "critical_value", "rejects")
    )
    start = (low + high - critical) / 2
    axes.barh(height, critical, 0.7, start, color=GREY, alpha=0.3, label="critical value")
    looks = ((~over, BLUE, "|", "spacing within it"), (over, VERMILION, "D", "spacing beyond it"))
    for chosen, colour, marker, name in looks:
        for i in np.flatnonzero(chosen):
            axes.plot([low[i], high[i]], [i, i], color=colour, marker=marker, ms=5, label=name)
            name = ""
    named = slice(None, None, 1 + len(height) // 11)
    axes.set_yticks(height[named], [f"{row.k:,}" for row in result.rows[named]])
    axes.set(ylabel="rank k", ylim=(len(height) - 0.4, -0.6))
