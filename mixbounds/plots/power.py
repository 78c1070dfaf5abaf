"""Which ranks do the work."""

import numpy as np
from matplotlib.figure import Figure

from mixbounds.plots import sweep
from mixbounds.plots.planning import title
from mixbounds.plots.style import BLUE, GREY, VERMILION, new_figure
from mixbounds.views import power
from verify.power_methods import Power


def figure(result: Power) -> Figure:
    if np.ndim(result.power):
        return sweep.figure(power.as_sweep(result))
    figure, (axes,) = new_figure()
    whole = f"{result.title}: {power.graded(result)}"
    axes.axhline(result.power, color=VERMILION, label=whole)
    if result.interval:
        axes.axhspan(*result.interval, color=VERMILION, alpha=0.2, linewidth=0)
    if level := power.real_level(result):
        label = f"real level, with σ wrong: {power.graded(level)}"
        axes.axhline(level.power, color=VERMILION, linestyle="--", label=label)
    if result.rank_power:
        ranks = np.array(result.ranks, dtype=float)
        axes.plot(ranks, result.rank_power, "o-", color=BLUE, label="one rank alone")
        axes.axhline(result.alpha_n, color=GREY, linestyle=":", label="one rank's level")
        axes.set_xscale("log", base=2)
        axes.set_xlabel("rank k")
    else:
        axes.set_xticks([])
    highest = max(result.span[1], result.level or 0)
    axes.set(ylabel=power.quantity([result]), ylim=(0, min(1.02, 1.25 * highest + 1e-3)))
    axes.set_title(title(result.inputs), fontsize="medium")
    figure.legend(loc="outside lower center", frameon=False)
    return figure
