"""The step from rank 2k down to rank k, as a matrix that errs to one side.

Given log a = x at rank 2k, it is x + log U at rank k, with U ~ Beta(k, k). Let C be the
distribution function of log U. We raise or lower C(t - x) at the two lattices' points until its
bilinear interpolant in (t, x) lies wholly above or below it. That interpolant is the law of a
histogram, which is thus stochastically smaller or larger than the truth, by the square of a cell.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bounds.certificates.whole_test.intervals import Array, Intervals
from bounds.certificates.whole_test.log_beta import Lattice, LogBeta, span

_UNIT = 2.0**-60
"""Every step is a whole multiple of this."""


def kernel(k: int, cells: Lattice, given: Lattice, depth: int, *, upper: bool) -> Array:
    """A row for each point of `given`: the mass below all of `cells`, and then in each.

    With `upper` the mass is too far down, and sums to 1. Without, it is too far up, and what lies
    above the cells is left out.
    """
    fine, shifted = _shifted_cdf(k, cells.step, given.step, depth)
    t, x = (np.rint(lattice.points / fine.step).astype(np.int64) for lattice in (cells, given))
    cdf = shifted.end(upper).take(t - fine.first - x[:, None], mode="clip")
    if upper:
        cdf[:, -1] = 1
    else:
        cdf[:, 0] = 0
    return np.diff(cdf, prepend=0)


@lru_cache(maxsize=128)
def _shifted_cdf(k: int, step: float, given_step: float, depth: int) -> tuple[Lattice, Intervals]:
    """A lattice that holds every t - x, and C lowered and raised on it. It is level beyond."""
    common = math.gcd(round(step / _UNIT), round(given_step / _UNIT)) * _UNIT
    while common > step / 6:
        common /= 2
    law = LogBeta(k, k, Lattice.covering(span(k, k, depth), common))
    reach = round((step + given_step) / common)  # how far t - x varies over one rectangle

    # Interpolation errs by at most (step² + given_step²) / 8 times the second derivative.
    scale = Intervals.of(law.densities.upper) * ((step * step + given_step * given_step) / 8)
    slopes = law.log_slopes
    convex = _nearby_maximum((scale * slopes.upper[:-1]).within().upper, reach)
    # The last cell may end at the corner of C. Rectangles that meet it are given 1, below.
    concave = (scale * -slopes.lower[1:]).within().upper[:-1]
    concave = _nearby_maximum(np.append(concave, 0), reach)
    raised = np.maximum.accumulate((law.cdf + concave).upper)
    lowered = np.minimum.accumulate((law.cdf - convex).lower[::-1])[::-1]

    # Cutting one corner back to 1 would spoil a rectangle, so all its corners become 1. Likewise 0.
    full = np.append(raised[:-1] > 1, True).argmax()
    raised[max(full - reach, 0) :] = 1
    lowered[: max(int(np.count_nonzero(lowered < 0)), 1) + reach] = 0
    return law.lattice, Intervals(lowered, raised)


def _nearby_maximum(on_cells: Array, reach: int) -> Array:
    """For each point, the largest value on the `reach` cells to either side, or 0."""
    return sliding_window_view(np.pad(np.maximum(on_cells, 0), reach), 2 * reach).max(axis=1)
