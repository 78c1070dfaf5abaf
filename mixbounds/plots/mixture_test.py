"""The data beside the null density, and each spacing beside its critical value."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bounds.numerals import write
from mixbounds.plots.style import BLACK, BLUE, GREY, SKY, VERMILION, new_figure
from mixbounds.views.mixture_test import headline
from verify.data.results import MixtureTest
from verify.law import Law


def figure(result: MixtureTest) -> Figure:
    panels = 2 if result.ranks else 1
    figure, axes = new_figure(1, panels, size=(4.8 * panels + 1.2, 4.2))
    _draw_data(axes[0], result)
    if result.ranks:
        _draw_spacings(axes[1], result)
    figure.suptitle(headline(result), fontsize="medium")
    return figure


def _draw_data(axes: Any, result: MixtureTest) -> None:
    data = result._problem
    sample, sigma = data.sample, data.setup.spread(data.sample)
    values, centre = sample.values, float(sample.at([(sample.n - 1) // 2, sample.n // 2]).mean())
    # Around a mean that is too far off, doubles could not tell the edges of the bins apart.
    mean = data.setup.location(sample) if data.procedure.uses_mean else centre
    centre = mean if abs(mean) < 1e9 * sigma else centre
    low = max(min(values[0], centre - 4 * sigma), centre - 15 * sigma)
    high = min(max(values[-1], centre + 4 * sigma), centre + 15 * sigma)
    width = (high - low) / np.clip(2.5 * np.sqrt(sample.n), 12, 90)
    if step := result.rounding_step:  # bins that hold equally many grid points do not comb
        width = step * np.ceil(width / step)
        low += (values[values.size // 2] + step / 2 - low) % step - step
    edges = low + width * np.arange(np.ceil((high - low) / width) + 2)
    counts = np.diff(sample.below(edges))
    beyond = sample.n - counts.sum()
    name = f"data ({beyond:,} more beyond the edges)" if beyond else "data"
    axes.stairs(counts / (sample.n * width), edges, fill=True, color=SKY, label=name)
    x = np.linspace(edges[0], edges[-1], 400)
    null = Law(data.procedure.density).pdf((x - mean) / sigma) / sigma
    scale = f"σ = {data.setup.sigma:g}" if data.setup.known_sigma else "with the sample's SD"
    axes.plot(x, null, color=BLACK, label=f"one density, {scale}")
    # A column's name is the user's text, and never mathematics.
    label = "z-score" if data.setup.z_scores else result.inputs.get("column", "value")[:60]
    if sample.origin:
        label += f" {'−' if sample.origin > 0 else '+'} {write(abs(sample.origin), 30)}"
    axes.set_xlabel(label, parse_math=False)
    axes.set_ylabel("density")
    axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(frameon=False, loc="upper right")


def _draw_spacings(axes: Any, result: MixtureTest) -> None:
    ranks, spacings = np.array(result.ranks), np.array(result.spacings)
    over = np.isin(ranks, result.rejecting_ranks)
    axes.plot(ranks, result.critical_values, "--_", color=GREY, label="critical value")
    for chosen, marker, colour, name in (
        (~over, "o", BLUE, "below"),
        (over, "^", VERMILION, "above"),
    ):
        if chosen.any():
            axes.plot(
                ranks[chosen], spacings[chosen], marker, color=colour, label=f"data, {name} it"
            )
    axes.set_xscale("log", base=2)
    known = result._problem.procedure.known_mean
    axes.set_xlabel("rank k")
    axes.set_ylabel("k-th largest less the mean" if known else "k-th largest less k-th smallest")
    axes.legend(frameon=False)
