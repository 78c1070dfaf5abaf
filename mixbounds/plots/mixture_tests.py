"""Each sample's p-value against what the null leads one to expect."""

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from mixbounds.plots.mixture_test import cut, title
from mixbounds.plots.style import BLUE, GREY, VERMILION, new_figure
from mixbounds.views.mixture_tests import headline, labels, noun
from verify.data.results import MixtureTests

_MOST_NAMED = 5


def figure(result: MixtureTests) -> Figure:
    figure, (axes,) = new_figure(1, 1, size=(6.6, 4.8))
    order = result.pvalue.argsort(axis=None)[: np.count_nonzero(~np.isnan(result.pvalue))]
    observed, rejected = result.pvalue.ravel()[order], result.adjusted_reject.ravel()[order]
    bound, place = result.pvalue_is_bound.ravel()[order], np.arange(1, order.size + 1)
    # Of m uniform p-values, the i-th least is Beta(i, m - i + 1).
    low, median, high = (special.betaincinv(place, place[::-1], q) for q in (0.025, 0.5, 0.975))
    axes.fill_between(
        median, low, high, color=GREY, alpha=0.2, lw=0, label="null: 95% at each point"
    )
    axes.plot(median, median, color=GREY, lw=1)
    for chosen, marker, colour, name in (
        (~rejected, "o", BLUE, "does not reject"),
        (rejected & ~bound, "s", VERMILION, "rejects, after adjustment"),
        (rejected & bound, "^", VERMILION, "rejects; p is smaller still"),
    ):
        if chosen.any():
            axes.plot(median[chosen], observed[chosen], marker, ms=4, color=colour, label=name)
    if rejected.sum() <= _MOST_NAMED:
        names = labels(result)
        for index in np.flatnonzero(rejected):
            point, name = (median[index], observed[index]), cut(names[order[index]], 20)
            offset = {"xytext": (-6, -3), "textcoords": "offset points"}
            axes.annotate(name, point, ha="right", parse_math=False, **offset)
    axes.set(xscale="log", yscale="log", xlabel="p-value expected under the null")
    axes.set_ylabel(f"each {noun(result)}'s p-value")
    axes.xaxis.set_major_formatter("{x:g}")
    if median[0] > 0.02:
        axes.set_xticks([0.02, 0.05, 0.1, 0.2, 0.5, 1])
    axes.tick_params(which="minor", labelbottom=False)
    axes.set_xlim(1, median[0] / 1.3)
    axes.invert_yaxis()
    figure.legend(frameon=False, loc="outside lower center", ncols=2)
    title(figure, headline(result))
    return figure
