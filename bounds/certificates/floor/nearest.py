"""The null that is nearest to the mixture in Hellinger distance, and so hardest to tell from it.

The floor is valid for any null, so this search needs no proof. The squared distance is a sum of
squares over the grid, which the Gauss-Newton method minimises. Location and scale are kept as
rationals: against a faint mixture they matter beyond the digits of a float.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bounds.arithmetic import Number
from bounds.arithmetic.floats import FLOATS
from bounds.certificates.floor.pair import Pair, quantiles
from bounds.inputs import Mixture

_MOST_STEPS = 16
_SETTLED = 1e-9
"""The search stops when a step would gain less than this share of the distance."""
LEAST_DISTANCE = 2.0**-170
"""Two laws that are closer than this are as good as equal, for every n that the floor covers."""


def fit_null(mixture: Mixture, *, known_mean: bool, known_scale: bool) -> Pair:
    """The nearest null that was found, among those that the question allows.

    A known mean holds it at the first component. Otherwise ε and 1 - ε are mirror images, and the
    pair has the smaller one.
    """
    eps = mixture.eps if known_mean else min(mixture.eps, 1 - mixture.eps)
    first = Pair(mixture.density, eps, mixture.shift)
    free = [not known_mean, not known_scale]
    if not any(free):
        return first
    mean = Fraction(0) if known_mean else eps * first.tau
    central = replace(first, location=mean)
    if not known_scale:
        central = replace(central, scale=_matching_scale(central))
    # At ε = 1/2 the mean is stationary by symmetry, even where it is not nearest.
    aside = _nearest(first, replace(first, location=mean / 2))
    if central.grid.distance < aside.grid.distance / 2:
        best = _descend(central, free)
    else:
        best = _nearest(_descend(aside, free), central if known_scale else _descend(central, free))
    may_have_cusp = first.density.kinks and not first.density.log_concave
    return _slide(best) if may_have_cusp and not known_mean else best


def _nearest(*pairs: Pair) -> Pair:
    return min(pairs, key=lambda pair: pair.grid.distance)


def _spread(pair: Pair) -> float:
    """The density's own unit of length: the quantile that is one SD for the Gaussian."""
    return float(quantiles(pair.density)[1])


def _matching_scale(pair: Pair) -> Fraction:
    """The scale that would give a Gaussian null the mixture's mean square about its location."""
    eps, tau, location = pair.eps, pair.tau, pair.location
    added = float((1 - eps) * location**2 + eps * (tau - location) ** 2) / _spread(pair) ** 2
    return 1 + Fraction(math.expm1(math.log1p(added) / 2))


def _moved(pair: Pair, step: Number) -> Pair:
    """`step` is in the location, in the null's own units, and in the logarithm of the scale."""
    shift, stretch = float(pair.scale) * _spread(pair) * step[0], math.expm1(step[1])
    location, scale = pair.location + Fraction(shift), pair.scale * (1 + Fraction(stretch))
    return replace(pair, location=location, scale=scale)


def _slopes(pair: Pair) -> Number:
    """The derivatives of the root of N's mass at each node, along each coordinate of a step."""
    grid, h, scale = pair.grid, 1e-6, float(pair.scale)
    x = (grid.x - float(pair.location)) / scale
    with np.errstate(over="ignore"):
        around = pair.density.pdf(FLOATS, x + h * _spread(pair) * np.c_[[-1, 1]])
    behind, ahead = np.sqrt(np.nan_to_num(around, posinf=0) * grid.weights / scale)
    by_location = (behind - ahead) / (2 * h)
    by_scale = by_location * x / _spread(pair) - np.sqrt(grid.null) / 2
    return np.c_[by_location, by_scale]


def _descend(pair: Pair, free: list[bool]) -> Pair:
    """`free` says whether the location may move, and whether the scale may."""
    for _ in range(_MOST_STEPS):
        slopes, gap, distance = _slopes(pair) * free, pair.grid.root_gap, pair.grid.distance
        step = np.linalg.lstsq(slopes.T @ slopes, slopes.T @ gap)[0] * free
        step /= max(1, np.abs(step).max())
        fall = float(gap @ slopes @ step)  # the rate at which the distance falls along the step
        if fall < _SETTLED * distance or distance < LEAST_DISTANCE:
            break
        best = _moved(pair, step)
        # Far from the null the step's length is off, and a parabola through it mends that.
        curvature = best.grid.distance - distance + fall
        length = min(fall / (2 * curvature), 4) if curvature > 0 else 4
        if abs(length - 1) > 0.1:
            best = _nearest(best, _moved(pair, step * length))
        if not best.grid.distance < distance:
            break
        pair = best
    return pair


def _slide(pair: Pair) -> Pair:
    """A search of the location without derivatives, which a cusp or a jump makes useless."""
    from scipy import optimize  # slow to import, and few densities need it

    def at(log_share: float) -> Pair:
        return replace(pair, location=pair.eps * pair.tau * Fraction(math.exp(log_share)))

    found = optimize.minimize_scalar(
        lambda log_share: at(log_share).grid.distance, bounds=(-9, 1), options={"xatol": 1e-3}
    )
    return _nearest(pair, at(found.x))
