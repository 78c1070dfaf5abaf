"""Power along the edge of a class, which shows each test's worst member."""

from typing import Any

from matplotlib.figure import Figure

from bounds.numerals import read
from mixbounds.plots import style
from mixbounds.plots.planning import STYLES, curve_name, title
from mixbounds.views.phrases import power_wanted
from verify.planning.curves import power_along_edge


def figure(result: Any) -> Figure:
    curves, setting = power_along_edge(result)
    figure, (axes,) = style.new_figure(size=(7.0, 4.8))
    for answer, curve in curves.items():
        axes.plot([*curve], [*curve.values()], label=curve_name(answer, result), **STYLES[answer])
        least, place = min((power, eps) for eps, power in curve.items())
        axes.plot(place, least, "o", color=STYLES[answer]["color"], clip_on=False)
    if "beta" in result.inputs:
        target = float(read("power", power_wanted(result.inputs)))
        axes.axhline(target, color=style.GREY, linewidth=0.8, label="target")
    style.log_axis(axes, "x")
    axes.set(xlabel="weight ε, on the edge ε(1 - ε)τ² = ρ; τ = M at the left", ylabel="power")
    axes.set_title(title(setting | result.inputs), fontsize="medium")
    dots = "A dot marks the worst member on this edge."
    figure.legend(loc="outside lower center", ncols=2, frameon=False, title=dots)
    return figure
