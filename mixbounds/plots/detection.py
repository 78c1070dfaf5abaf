"""Power against the shift or the weight, with the least that each answer needs."""

from matplotlib.figure import Figure

from mixbounds.plots.planning import Axis, draw
from mixbounds.views.detection import answers, digits, series
from mixbounds.views.planning import wording
from verify.planning.curves import power_by_effect
from verify.planning.detection import Detection


def figure(result: Detection) -> Figure:
    plan, found, by_shift = result._search.plan, answers(result), result.solved_for == "tau"
    marks = {
        name: (value, f"{wording(name, found[name], plan).label}: {digits(value)}")
        for name, value in series(result).items()
        if value
    }
    sigma = float(plan.mixture.sigma)
    usual = [sigma, 10 * sigma] if by_shift else [0.01, 0.5]
    places = [place for place, _ in marks.values()] or usual
    span = (min(places) / 3, 2 * max(places) if by_shift else min(2 * max(places), 0.5))
    axis = Axis(label="shift τ" if by_shift else "weight ε", span=span, marks=marks)
    return draw(power_by_effect(result, *span), axis, plan, result.inputs)
