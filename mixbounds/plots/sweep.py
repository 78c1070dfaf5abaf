"""A table's curves: along the input with the most values, one for each setting of the others."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bounds.numerals import read
from mixbounds.plots.planning import STYLES, title
from mixbounds.plots.style import BLACK, COLOURS, DASHES, log_axis, new_figure
from mixbounds.views.duties import Height, Mark
from mixbounds.views.phrases import noun, scenario
from mixbounds.views.sweep import row_view, shown_inputs
from verify.planning.question import Answer
from verify.planning.sweeps import Sweep

_MARKERS = "osD^v<>"
_MOST_IN_LEGEND = 14
_RING = {"markersize": 8, "fillstyle": "none"}
"""For the floor, which a good test's points would hide."""

Curve = dict[float, Mark]


def figure(result: Sweep, details: bool = False) -> Figure:
    table, (varied, fixed) = row_view(result).tabulate([*result.results]), shown_inputs(result)
    results, names = result.results, varied[::-1] or fixed
    along = max(names, key=lambda name: len({it.inputs[name] for it in results}))
    groups: dict[str, dict[str, Curve]] = {}
    kinds: dict[str, str] = {}  # by label: an answer may be exact in one row and simulated next
    places = [read(along, it.inputs[along]) for it in results]
    for i in sorted(range(len(results)), key=lambda i: places[i]):
        it, marks = results[i], table.marks[i]
        setting = scenario({name: it.inputs[name] for name in varied if name != along})
        for mark in [mark for mark in marks if details or not mark.detail] or marks:
            kinds[mark.label] = mark.kind
            groups.setdefault(setting, {}).setdefault(mark.label, {})[float(places[i])] = mark
    height = table.height
    columns, width = (2, 9.0) if height.close_up else (1, 7.0)
    figure, panels = new_figure(columns=columns, size=(width, 4.8))
    legend, several = [], len(groups) > 1
    for i, (setting, curves) in enumerate(groups.items()):
        # When the colours come round again, each has another marker.
        look: dict[str, Any] = {"color": COLOURS[i % 7], "marker": _MARKERS[(i + i // 7) % 7]}
        look["markersize"] = 4
        for label, curve in curves.items():
            style = STYLES[kinds[label]] | look if several else look | STYLES[kinds[label]]
            style |= _RING if kinds[label] == Answer.FLOOR else {}
            style |= {} if len(kinds) > 1 else {"linestyle": DASHES[i // 7 % 4]}
            for axes in panels[: 1 + (kinds[label] in height.close_up)]:
                _draw(axes, curve, style, numbered=bool(height.close_up) and not several)
        if several and len(groups) <= _MOST_IN_LEGEND:
            legend.append(Line2D([], [], label=setting, **look))
    if len(groups) > _MOST_IN_LEGEND:
        legend.append(Line2D([], [], label=f"{len(groups)} settings, too many to name", ls=""))
    ink: dict[str, Any] = {"color": BLACK} if several else {}
    legend += [Line2D([], [], label=it, **STYLES[kind] | ink) for it, kind in kinds.items() if it]
    for axes in panels:
        _label(axes, along, height)
    if height.close_up:
        panels[1].set_title("close up", fontsize="medium")
    panels[0].set_title(title(fixed), fontsize="medium")
    if legend:
        layout: dict[str, Any] = {"ncols": 3, "frameon": False, "handlelength": 3, "fontsize": 9}
        figure.legend(handles=legend, loc="outside lower center", **layout)
    return figure


def _draw(axes: Any, curve: Curve, style: dict[str, Any], *, numbered: bool) -> None:
    marks, (place, last) = curve.values(), max(curve.items())
    if numbered and last.value:
        look = {"textcoords": "offset points", "ha": "center", "fontsize": "small"}
        offset = (0, -15 if last.kind == Answer.FLOOR else 6)
        axes.annotate(f"{last.value:#.3g}", (place, last.value), offset, **look)
        axes.margins(y=0.08)
    axes.plot(list(curve), np.array([mark.value for mark in marks], dtype=float), **style)
    if all(mark.interval for mark in marks):
        ends = np.array([mark.interval for mark in marks]).T
        axes.fill_between(list(curve), *ends, color=style["color"], alpha=0.2, linewidth=0)


def _label(axes: Any, along: str, height: Height) -> None:
    x, y = np.vstack([line.get_xydata() for line in axes.lines] or [(1, np.nan)]).T
    y = y[np.isfinite(y)]
    # Sizes and effects follow power laws, which are straight where both axes are logarithmic.
    if min(x) > 0 and max(x) > (20 if height.is_probability else 3) * min(x):
        log_axis(axes, "x")
    if height.is_probability:
        axes.set_ylim(0, 1.02)
    elif len(y) and min(y) > 0 and max(y) > 3 * min(y):
        log_axis(axes, "y")
    axes.set(xlabel=noun(along), ylabel=height.label)
