"""Power curves with the answers of a plan marked on them."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from bounds.numerals import read
from mixbounds.plots import style
from mixbounds.views.phrases import power_wanted, scenario
from mixbounds.views.planning import Planned
from verify.planning.curves import Curves
from verify.planning.question import Answer

STYLES: dict[str, dict[str, Any]] = {
    "impossible": {"color": style.VERMILION, "linestyle": (0, (8, 1.5, 1, 1.5, 1, 1.5))},
    "exact": {"color": style.BLUE, "linestyle": "-"},
    "simulated": {"color": style.BLUE, "linestyle": "-"},
    "proved": {"color": style.GREEN, "linestyle": "-."},
    "paper": {"color": style.PURPLE, "linestyle": ":"},
    "variance": {"color": style.ORANGE, "linestyle": "--"},
    "3.1": {"color": style.BLACK, "linestyle": ":"},
    "P3.1": {"color": style.PURPLE, "linestyle": "--"},
    "3.2": {"color": style.SKY, "linestyle": "-."},
    "yours": {"color": style.GREY, "linewidth": 5, "alpha": 0.35},
}
_MARKERS = {"impossible": "s", "exact": "o", "simulated": "o", "variance": "D"}
_OWN = {Answer.EXACT, Answer.SIMULATED}
_SHORT_TITLE = 13
"""With a test's name longer than this, a legend of three columns overruns the figure."""


def title(inputs: Mapping[str, str]) -> str:
    return style.wrapped(scenario(inputs))


def curve_name(answer: Answer, result: Any) -> str:
    names = {Answer.FLOOR: "ceiling on all tests", Answer.VARIANCE: "variance test"}
    return names.get(answer, result.title)


def draw(
    result: Planned,
    curves: Curves,
    label: str,
    span: tuple[float, float],
    marks: Mapping[str, tuple[float, str]],
) -> Figure:
    """The horizontal axis has a `label`, a `span`, and in `marks` each answer's place and text."""
    figure, (axes,) = style.new_figure(size=(7.0, 4.8))
    target = float(read("power", power_wanted(result.inputs)))
    for answer in sorted(curves, key=lambda it: it not in _OWN):
        x, power, name = [*curves[answer]], [*curves[answer].values()], curve_name(answer, result)
        if answer is Answer.FLOOR:
            axes.fill_between(x, power, 1, color=style.VERMILION, alpha=0.12, linewidth=0)
        else:
            name += " (simulated)" if answer is Answer.SIMULATED else " (exact)"
        axes.plot(x, power, label=name, **STYLES[answer])
    if not curves.keys() & _OWN:
        axes.text(0.5, 0.45, "The test's power is out of reach here.", transform=axes.transAxes,
                  ha="center", color=style.GREY, backgroundcolor="white")  # fmt: skip
    axes.axhline(target, color=style.GREY, linewidth=0.8)
    words = f"target {power_wanted(result.inputs)}"
    axes.annotate(words, (0.005, target), (0, 3), ("axes fraction", "data"),
                  "offset points", color=style.GREY, fontsize="small")  # fmt: skip
    for name, (place, text) in marks.items():
        if name in curves:  # it meets the target there
            look = {"color": STYLES[name]["color"], "marker": _MARKERS[name], "linestyle": ""}
            axes.plot(place, target, label=text, markeredgecolor="white", ms=8, zorder=4, **look)
        else:
            axes.axvline(place, label=text, **STYLES[name])
    style.log_axis(axes, "x", span)
    axes.set(xlabel=label, ylabel="power", ylim=(0, 1.02))
    axes.set_title(title(result.inputs), fontsize="medium")
    if labels := axes.get_legend_handles_labels()[1]:
        columns = 3 if len(result.title) <= _SHORT_TITLE else 2
        layout: dict[str, Any] = {"frameon": False, "fontsize": 9, "handlelength": 2.6}
        figure.legend(loc="outside lower center", ncols=min(columns, len(labels)), **layout)
    return figure
