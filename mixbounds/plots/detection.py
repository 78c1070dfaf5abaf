"""Power against the shift or the weight, with the least that each answer needs."""

from matplotlib.figure import Figure

from mixbounds.plots.planning import draw
from mixbounds.views.detection import digits, lines
from mixbounds.views.phrases import noun
from verify.planning.curves import power_by_effect
from verify.planning.detection import Detection


def figure(result: Detection) -> Figure:
    found = lines(result)
    marks = {it.kind: (it.value, f"{it.label}: {digits(it.value)}") for it in found if it.value}
    curves, span = power_by_effect(result, [place for place, _ in marks.values()])
    return draw(result, curves, noun(result.solved_for), span, marks)
