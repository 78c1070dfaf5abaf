"""The picture of Theorem 6.1: the plane of ε and τ at one n."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.path import Path

from mixbounds.plots.style import BLACK, BLUE, GREEN, GREY, VERMILION, log_axis, new_figure, wrapped
from mixbounds.views.phrases import power_wanted, scenario
from verify.checks import PowerCheck
from verify.planning.regions import Point, Regions, regions

_LOOKS = {
    "impossible": ("no test has the power", "#f6d5bf", VERMILION, "--"),
    "exact": ("the spacing test has the power", "#c4e1f2", BLUE, "-"),
    "paper": ("Theorem 6.1 guarantees it", "#a9dfcc", GREEN, "-."),
}


def figure(result: PowerCheck) -> Figure:
    found, inputs = regions(*result.problem), result.inputs
    figure, (axes,) = new_figure(size=(7.0, 5.4))
    log_axis(axes, "x", found.weights)
    log_axis(axes, "y", found.shifts)
    for name in found.boundaries:
        _shade(axes, found, name)
    if {"impossible", "exact"} <= found.boundaries.keys():
        axes.fill([], [], facecolor="white", edgecolor=GREY, label="another test might")
    mirrored = " (at 1 - ε, its mirror image)" if result.problem[1].eps > 0.5 else ""
    look = {"color": BLACK, "markeredgecolor": "white", "markersize": 15, "clip_on": False}
    axes.plot(*found.yours, "*", label=f"your mixture{mirrored}", zorder=5, **look)
    setting = scenario({name: inputs[name] for name in ("n", "alpha", "density", "sigma")})
    power = power_wanted(inputs)
    axes.set_title(wrapped(f"Power {power} at {setting}"), fontsize="medium")
    axes.set(xlabel="share shifted ε", ylabel="shift τ")
    legend = figure.legend(loc="outside lower center", ncols=2, frameon=False)
    legend.set_title(wrapped(_caveat(found)))
    legend.get_title().set(color=GREY, size="small", multialignment="center")
    return figure


def _in_frame(found: Regions, points: list[Point]) -> np.ndarray:
    """With each axis running from 0 to 1."""
    low, high = np.log([found.weights, found.shifts]).T
    return (np.log(points) - low) / (high - low)


def _shade(axes: Any, found: Regions, name: str) -> None:
    label, fill, edge, dashes = _LOOKS[name]
    line = _in_frame(found, found.boundaries[name])
    corners = [(2, -1), (-1, -1), (-1, 2)] if name == "impossible" else [(2, -1), (2, 2), (-1, 2)]
    region = Polygon(np.vstack([line, corners]), facecolor=fill, edgecolor=edge, linestyle=dashes)
    place = _roomiest(found, name, Path(region.get_xy()))
    entry = f"{label}: not here" if place is None else label
    region.set(transform=axes.transAxes, zorder=0, label=entry)
    axes.add_artist(region)
    if place is not None:
        words = textwrap.fill(label, 16)
        axes.text(*place, words, transform=axes.transAxes, ha="center", va="center", size="small")


def _roomiest(found: Regions, name: str, region: Path) -> np.ndarray | None:
    """The point of the region's visible part that is furthest from any line, or from the star."""
    grid = np.linspace(0.005, 0.995, 50)
    points = np.array(np.meshgrid(grid, grid)).reshape(2, -1).T
    lines = {other: _in_frame(found, line) for other, line in found.boundaries.items()}
    inside = region.contains_points(points)
    if name == "exact" and "paper" in lines:
        covered = Path(np.vstack([lines["paper"], (2, 2)])).contains_points(points)
        inside &= ~covered
    if not inside.any():
        return None
    points = points[inside]
    obstacles = [
        np.linspace(line[:-1], line[1:], 5, endpoint=False).reshape(-1, 2)
        for line in lines.values()
    ]
    obstacles.append(_in_frame(found, [found.yours]))
    stretch = np.array([0.55, 1])  # a label is wider than it is high
    here, there = ((it * stretch) @ [1, 1j] for it in (points, np.vstack(obstacles)))
    gaps = np.abs(here[:, None] - there).min(axis=1)
    to_frame = (np.minimum(points, 1 - points) * stretch).min(axis=1)
    return np.clip(points[np.minimum(gaps, to_frame).argmax()], (0.11, 0.05), (0.89, 0.95))


def _caveat(found: Regions) -> str:
    missing = [f"“{_LOOKS[name][0]}”" for name in _LOOKS if name not in found.boundaries]
    left_out = f" Out of reach here: {', '.join(missing)}." if missing else ""
    return f"The boundaries are drawn in floating point, and are not certified.{left_out}"
