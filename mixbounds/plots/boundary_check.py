"""The power over the (δ, r) plane, and the slow approach to each boundary."""

import math
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mixbounds.plots.style import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    SKY,
    VERMILION,
    new_figure,
    wrapped,
)
from mixbounds.views.boundary_check import title
from verify.cross_checks.boundaries.check import BoundaryCheck
from verify.cross_checks.boundaries.regimes import Crossing, of_regime

Key = tuple[str, str]

_HALO = [patheffects.withStroke(linewidth=3.6, foreground="white")]
_CURVES: dict[str, dict[str, Any]] = {
    "half power": {"marker": "o", "linestyle": "-", "markersize": 4},
    "known mean": {"marker": "^", "linestyle": "-.", "markersize": 5, "markerfacecolor": "w"},
    "Theorem 6.1": {"marker": "s", "linestyle": "--", "markersize": 3.5, "markerfacecolor": "w"},
    "floor": {"marker": "_", "linestyle": ":", "markersize": 6},
    "known-mean floor": {"marker": "x", "linestyle": ":", "markersize": 4},
}
_BRACKET = {
    "Theorem 6.1": "Theorem 6.1 guarantees power 1/2",
    "half power": "the spacing test has it",
    "floor": "the floor: no test has it",
}
_STAR: dict[str, Any] = {"marker": "*", "linestyle": "", "markersize": 11}
_SHIFTS = {
    ("dense", "gaussian"): r"$\tau = n^{-r}$",
    ("sparse", "gaussian"): r"$\tau = \sqrt{2r\,\log n}$",
    ("sparse", "laplace"): r"$\tau = r\,\log n$",
}
_TICKS = (3, 4, 6, 9, 18, 100)


def figures(result: BoundaryCheck) -> dict[str, Figure]:
    drawn = {"boundaries": figure(result)}
    if result.variance:
        drawn["boundaries-variance"] = _variance(result)
    if ("dense", "gaussian") in result.outlines:
        drawn["boundaries-unknown-mean"] = _unknown_mean(result)
    return drawn


def _exponent(n: int) -> int:
    return round(math.log10(n))


def figure(result: BoundaryCheck) -> Figure:
    """A column for each regime; one regime alone gets its two panels side by side."""
    keys = list(result.outlines)
    count = len(keys)
    shape = (2, count, (4.3 * count + 0.6, 8.0)) if count > 1 else (1, 2, (10.0, 4.6))
    drawn, axes = new_figure(*shape)
    for key, plane, trend in zip(keys, axes[:count], axes[count:], strict=True):
        image = _plane(plane, result, key)
        _trend(trend, result, key, _BRACKET)
    label = f"exact power at $n = 10^{{{_exponent(result.plane[0].n)}}}$"
    drawn.colorbar(image, ax=axes[count - 1], label=label)
    _key(drawn, _BRACKET)
    return drawn


def _plane(panel: Any, result: BoundaryCheck, key: Key) -> Any:
    points = of_regime(key, result.plane)
    deltas, rs = (sorted({getattr(point, name) for point in points}) for name in ("delta", "r"))
    power = np.reshape([point.power for point in points], (len(deltas), len(rs))).T
    image = panel.pcolormesh(deltas, rs, power, cmap="cividis", vmin=0, vmax=1, rasterized=True)
    limits = {"xlim": panel.get_xlim(), "ylim": panel.get_ylim()}
    outline = np.transpose(result.outlines[key])
    panel.plot(*outline, color=VERMILION, lw=2, path_effects=_HALO, label="boundary $r^*(δ)$")
    proved = [point for point in of_regime(key, result.crossings) if point.curve == "Theorem 6.1"]
    furthest = [point for point in proved if point.n == proved[-1].n]
    curves: list[tuple[list[Crossing], dict[str, Any]]] = [
        (of_regime(key, result.plane_floor), {"color": GREEN, "lw": 1.5, "path_effects": _HALO}),
        (of_regime(key, result.plane_edges), {"color": BLACK, "ls": "--", "path_effects": _HALO}),
        (furthest, {"ls": "", "marker": "D", "color": SKY}),
    ]
    for curve, style in curves:
        if curve:
            label = f"{curve[0].curve}, $n = 10^{{{_exponent(curve[0].n)}}}$"
            x, y = [point.delta for point in curve], [point.r for point in curve]
            panel.plot(x, y, label=label, markeredgecolor=BLACK, **style)
    panel.set(xlabel=r"δ, where $\varepsilon = n^{-\delta}$", title=title(*key), **limits)
    panel.set_ylabel(f"$r$, where {_SHIFTS[key]}")
    panel.grid(False)
    panel.legend(loc="upper right" if key[0] == "dense" else "upper left", fontsize=8)
    return image


def _trend(panel: Any, result: BoundaryCheck, key: Key, curves: dict[str, str]) -> None:
    """Against 1 / log n, on which a crossing runs nearly straight to its limit at the right."""
    crossings: list[Crossing] = of_regime(key, result.crossings)
    deltas, handles = sorted({point.delta for point in crossings}), []
    for delta, colour in zip(deltas, COLOURS, strict=False):
        handles.append(Line2D([], [], color=colour, lw=4, label=f"δ = {delta}"))
        for curve in curves:
            own = [point for point in crossings if (point.delta, point.curve) == (delta, curve)]
            x = [1 / math.log10(point.n) for point in own]
            panel.plot(x, [point.r for point in own], color=colour, lw=1.3, **_CURVES[curve])
        for row in of_regime(key, result.rows):
            if row.delta == delta and row.check in curves:
                fill = "w" if row.check == "known mean" else colour
                panel.plot(0, row.boundary, color=colour, mfc=fill, clip_on=False, **_STAR)
    panel.set_xticks([1 / tick for tick in _TICKS], [f"$10^{{{tick}}}$" for tick in _TICKS])
    panel.set(xlim=(0.345, 0), xlabel=r"$n$, on the scale $1/\log n$, which ends at $n = \infty$")
    panel.set_ylabel(f"$r$, where {_SHIFTS[key]}")
    low, high = panel.get_ylim()
    panel.set_ylim(low, high + 0.1 * (high - low))
    panel.legend(handles=handles, ncols=len(handles), fontsize=8, loc="upper left", frameon=False)


def _key(drawn: Figure, curves: dict[str, str]) -> None:
    """One legend for the line styles, which all the trends share."""
    handles = [Line2D([], [], color=GREY, label=curves[name], **_CURVES[name]) for name in curves]
    if "known mean" in curves:
        handles.append(Line2D([], [], color=GREY, mfc="w", label="$r^*(δ)$, known mean", **_STAR))
    handles.append(Line2D([], [], color=GREY, label="$r^*(δ)$", **_STAR))
    columns = 3 if len(handles) > 4 else 4
    drawn.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)


def _unknown_mean(result: BoundaryCheck) -> Figure:
    drawn, (panel,) = new_figure()
    curves = {
        "known mean": "power 1/2, known mean",
        "half power": "power 1/2, unknown mean",
        "known-mean floor": "floor, known mean",
        "floor": "floor, unknown mean",
    }
    _trend(panel, result, ("dense", "gaussian"), curves)
    panel.set_title(wrapped("Dense Gaussian: an unknown mean halves the exponent of the shift"))
    _key(drawn, curves)
    return drawn


def _variance(result: BoundaryCheck) -> Figure:
    drawn, (panel,) = new_figure()
    for test, colour, style in (("spacing", BLUE, "o-"), ("variance", VERMILION, "s--")):
        points = [point for point in result.variance if point.test == test]
        x, y = [point.n for point in points], [point.power for point in points]
        panel.plot(x, y, style, color=colour, markersize=4, label=f"{test} test")
    panel.axhline(float(result.inputs["alpha"]), color=GREY, linestyle=":", label="level α")
    first = result.variance[0]
    panel.set(xscale="log", xlabel="sample size $n$", ylabel="exact power", ylim=(0, 1.03))
    panel.set_title(f"Sparse Gaussian at δ = {first.delta}, $r$ = {first.r}")
    panel.legend(frameon=False, loc="center right")
    return drawn
