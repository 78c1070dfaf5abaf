"""The data beside the null density, and each spacing beside its critical value."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bounds.numerals import write
from mixbounds.plots.style import BLACK, BLUE, GREY, SKY, VERMILION, new_figure
from mixbounds.views.mixture_test import headline
from verify.data.results import MixtureTest


def figure(result: MixtureTest) -> Figure:
    panels = 2 if result.ranks else 1
    figure, axes = new_figure(1, panels, size=(4.8 * panels + 1.2, 4.2))
    _draw_data(axes[0], result)
    if result.ranks:
        _draw_spacings(axes[1], result)
    title(figure, headline(result))
    return figure


def title(figure: Figure, sentences: list[str]) -> None:
    """The verdict, in the colour of alarm if a sentence on a broken level comes before it."""
    colour = VERMILION if len(sentences) > 1 else BLACK
    figure.suptitle("\n".join(sentences), fontsize="medium", color=colour)


def cut(name: str, longest: int) -> str:
    """A name that is too long loses its middle, since like names often differ only at the end."""
    half = longest // 2
    return name if len(name) <= longest else f"{name[:half]}…{name[1 - half :]}"


def _draw_data(axes: Any, result: MixtureTest) -> None:
    bins, analysis = result.histogram(), result.analysis
    name = f"data ({bins.beyond:,} more beyond the edges)" if bins.beyond else "data"
    axes.stairs(bins.heights, bins.edges, fill=True, color=SKY, label=name)
    scale = f"σ = {result.inputs['sigma']}" if analysis.uses_sigma else "with the sample's SD"
    axes.plot(bins.x, bins.null, color=BLACK, label=f"one density, {scale}")
    # A column's name is the user's text, and never mathematics.
    label = "z-score" if analysis.z_scores else cut(result.inputs.get("column", "value"), 60)
    if bins.origin:
        label += f" {'−' if bins.origin > 0 else '+'} {write(abs(bins.origin), 30)}"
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
    known = result.analysis.uses_mean
    axes.set_xlabel("rank k")
    axes.set_ylabel("k-th largest less the mean" if known else "k-th largest less k-th smallest")
    axes.legend(frameon=False)
