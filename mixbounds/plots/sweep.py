"""A table's curves: along the input with the most values, one for each setting of the others."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bounds import InputError
from bounds.numerals import read
from mixbounds.dispatch import module_for
from mixbounds.plots.planning import STYLES, title
from mixbounds.plots.style import BLACK, COLOURS, DASHES, log_axis, new_figure
from mixbounds.views import power
from mixbounds.views.phrases import scenario, symbol
from mixbounds.views.planning import wording
from mixbounds.views.sweep import shown_inputs
from verify.checks import PowerCheck
from verify.planning.detection import Detection
from verify.planning.sizes import SampleSize
from verify.planning.sweeps import Sweep
from verify.power_methods import Power

_MARKERS = "osD^v<>"
_NAMES = {"n": "sample size", "eps": "weight", "tau": "shift", "alpha": "level", "sigma": "scale"}
_NAMES |= {"beta": "type II error", "true_sigma": "the data's", "M": "largest shift"}
_MOST_IN_LEGEND = 14


def _axis_and_labels(result: Any, table: Sweep) -> tuple[str, dict[str, str]]:
    """The label of the vertical axis, and that of each kind of curve."""
    if isinstance(result, Power):
        return f"{power.quantity(table.results)} of the {power.title(result)} ({result.grade})", {}
    if isinstance(result, PowerCheck):
        return "power", {"exact": "spacing test", "paper": "guaranteed by Theorem 6.1"}
    if isinstance(result, Detection):
        axis, plan = (
            f"least {_NAMES[result.solved_for]} {symbol(result.solved_for)}",
            result._search.plan,
        )
    elif isinstance(result, SampleSize):
        axis, plan = "sample size n", result._plan
    else:
        raise InputError("result", type(result).__name__, "is not a result that has a figure")
    answers = module_for(result, "views").answers(result)
    return axis, {name: wording(name, answer, plan).label for name, answer in answers.items()}


def _heights(result: Any) -> dict[str, float | None]:
    return module_for(result, "views").series(result)


def figure(result: Sweep) -> Figure:
    varied, fixed = shown_inputs(result)
    label = _axis_and_labels(result.results[0], result)[0]
    # A test's answer may be exact in one row and simulated in the next.
    names = {
        kind: name
        for it in result.results
        for kind, name in _axis_and_labels(it, result)[1].items()
    }
    kinds = dict.fromkeys(kind for it in result.results for kind in _heights(it))
    along = max(
        varied[::-1] or fixed, key=lambda name: len({it.inputs[name] for it in result.results})
    )
    groups: dict[str, list[Any]] = {}
    for it in sorted(result.results, key=lambda it: read(along, it.inputs[along])):
        setting = scenario({name: it.inputs[name] for name in varied if name != along})
        groups.setdefault(setting, []).append(it)
    figure, (axes,) = new_figure(size=(7.0, 4.8))
    legend = []
    for i, (setting, results) in enumerate(groups.items()):
        look: dict[str, Any] = {"color": COLOURS[i % 7], "marker": _MARKERS[i % 7], "markersize": 4}
        x = [float(read(along, it.inputs[along])) for it in results]
        for kind in kinds:
            style = STYLES[kind] | look if len(groups) > 1 else look | STYLES[kind]
            if len(kinds) == 1:
                style["linestyle"] = DASHES[i // 7 % 4]
            axes.plot(x, np.array([_heights(it).get(kind) for it in results], dtype=float), **style)
        if all(getattr(it, "interval", None) for it in results):
            ends = zip(*(it.interval for it in results), strict=True)
            axes.fill_between(x, *ends, color=look["color"], alpha=0.2, linewidth=0)
        if 1 < len(groups) <= _MOST_IN_LEGEND:
            legend.append(Line2D([], [], label=setting, **look))
    for name, kind in {name: kind for kind, name in names.items()}.items():
        style = STYLES[kind] | ({"color": BLACK} if len(groups) > 1 else {})
        legend.append(Line2D([], [], label=name, **style))
    _label(axes, result, along, label)
    axes.set_title(title(fixed), fontsize="medium")
    if legend:
        layout: dict[str, Any] = {"ncols": 4, "frameon": False, "handlelength": 3, "fontsize": 9}
        figure.legend(handles=legend, loc="outside lower center", **layout)
    return figure


def _label(axes: Any, result: Sweep, along: str, label: str) -> None:
    x = [float(read(along, it.inputs[along])) for it in result.results]
    powers = isinstance(result.results[0], Power | PowerCheck)
    # Sizes and effects follow power laws, which are straight where both axes are logarithmic.
    if min(x) > 0 and max(x) > (20 if powers else 3) * min(x):
        log_axis(axes, "x")
    if powers:
        axes.set_ylim(0, 1.02)
    elif any(height for it in result.results for height in _heights(it).values()):
        log_axis(axes, "y")
    axes.set(xlabel=f"{_NAMES[along]} {symbol(along)}", ylabel=label)
