"""Power against the shift or the weight, with the least that each answer needs."""

from matplotlib.figure import Figure

from bounds.numerals import read
from mixbounds.plots.planning import draw
from mixbounds.views.detection import digits, lines
from mixbounds.views.phrases import noun
from verify.planning.curves import power_by_effect
from verify.planning.detection import Detection


def figure(result: Detection) -> Figure:
    found = lines(result)
    marks = {it.kind: (it.value, f"{it.label}: {digits(it.value)}") for it in found if it.value}
    by_shift, given = result.solved_for == "tau", result.inputs["sigma"]
    sigma = 1 if given == "unknown" else result.sd or float(read("sigma", given))
    usual = [sigma, 10 * sigma] if by_shift else [0.01, 0.5]
    places = [place for place, _ in marks.values()] or usual
    span = (min(places) / 3, 2 * max(places) if by_shift else min(2 * max(places), 0.5))
    return draw(result, power_by_effect(result, *span), noun(result.solved_for), span, marks)
