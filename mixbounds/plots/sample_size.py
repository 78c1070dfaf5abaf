"""Power against n, with the sample sizes."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from mixbounds.plots.planning import draw
from mixbounds.views.planning import Line
from mixbounds.views.sample_size import lines
from verify.planning.curves import power_by_size
from verify.planning.question import Answer
from verify.planning.sizes import SampleSize


def figure(result: SampleSize) -> Figure:
    return drawing(result)()


def drawing(result: SampleSize, n: int | None = None) -> Callable[[], Figure]:
    """Computes the curves once, to be drawn at any width. `n` is a sample size to point out."""
    marks = {it.kind: (float(it.value), _label(it)) for it in lines(result) if it.value}
    marks |= {"yours": (float(n), f"your n: {n:,}")} if n else {}
    places = [place for place, _ in marks.values()] or [10, 1000]
    span = (max(2, min(places) / 4), max(2 * max(places), 16))
    return partial(draw, result, power_by_size(result, *span), "sample size n", span, marks)


def _label(line: Line) -> str:
    return f"{line.label}{' at n =' if line.kind is Answer.PROVED else ':'} {line.short}"
