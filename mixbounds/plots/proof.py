"""The picture of a proof's idea, above the graph of its steps."""

import re
from typing import Any

from matplotlib.figure import Figure

from bounds.proofs.records import Proof
from mixbounds.plots.style import new_figure
from mixbounds.render.drawing import FONT_SIZE, Area, Drawing, Label
from mixbounds.render.marks import resolve
from mixbounds.render.mathematics import to_latex
from mixbounds.views.proof.graph import graph
from mixbounds.views.proof.pictures import picture

_POINTS_AN_INCH = 72
_TITLE, _BETWEEN = 24, 10
_FONT_SIZE = 0.87 * FONT_SIZE  # matplotlib's font is wider than those of a page


def figure(result: Proof) -> Figure:
    idea, steps = picture(result.result).drawing, graph(result).drawing
    width, height = idea.width, idea.height + steps.height + _BETWEEN + _TITLE
    page, [axes] = new_figure()
    # The drawings are laid out in points, whatever the screen.
    page.set_layout_engine("none")
    page.set_size_inches(width / _POINTS_AN_INCH, height / _POINTS_AN_INCH)
    axes.set(position=(0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    title = f"{result.title}: the idea, and how the steps join"
    axes.text(width / 2, height - 15, title, ha="center", fontsize=11, fontweight="bold")
    _draw(axes, idea, steps.height + _BETWEEN)
    _draw(axes, steps, 0)
    return page


def _draw(axes: Any, drawing: Drawing, lift: float) -> None:
    for order, shape in enumerate(drawing.shapes):
        look = {"color": shape.colour, "zorder": order}
        if isinstance(shape, Label):
            (x, y), text = shape.at, resolve(shape.text, _stretch)
            axes.text(x, y + lift, text, ha=shape.side, fontsize=_FONT_SIZE, **look)
            continue
        xs, ys = [x for x, _ in shape.points], [y + lift for _, y in shape.points]
        if isinstance(shape, Area):
            axes.fill(xs, ys, linewidth=0, **look)
        else:
            axes.plot(xs, ys, "--" if shape.dashed else "-", linewidth=shape.width, **look)


def _stretch(kind: str, text: str) -> str:
    if kind != "formula":
        return text
    # matplotlib knows these signs by their long names only.
    return "$" + re.sub(r"\\([lgn]e)\b", r"\\\1q", to_latex(text)) + "$"
