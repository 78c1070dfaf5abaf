"""The two simple hypotheses that the floor compares, and M(z) = ∫ N^(1-z) F^z in floats.

The floats, on a fixed grid, guide the searches. M - 1 is summed as N^(1-z) F^z - (1-z) N - z F,
which is of second order in l = log(F/N). So it keeps its relative accuracy when the two laws are
very close, and n is vast.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache

import numpy as np
from flint import arb
from scipy import special

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import BALLS, precision
from bounds.arithmetic.floats import FLOATS
from bounds.densities import Density

_TINY = 1e-300
_SERIES_BELOW = 1e-5
"""Where |l| is smaller, two terms of a series in l replace the exponentials, which would cancel."""
_FLOATS_RESOLVE = 1e-22
"""At a smaller distance, l drowns in the rounding of F/N, and is computed in balls."""
_BITS = 256
_gauss_legendre = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Pair:
    """F = (1-ε) φ(x) + ε φ(x-τ) at scale 1, and N, which is φ at this `location` and `scale`."""

    density: Density
    eps: Fraction
    tau: Fraction
    location: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)

    @property
    def centres(self) -> tuple[Fraction, Fraction, Fraction]:
        """Of the first component, the second, and the null."""
        return Fraction(0), self.tau, self.location

    @cached_property
    def grid(self) -> "Grid":
        """The coarse one, which is enough to search with."""
        return Grid(self, degree=4)

    def location_for(self, eps: Fraction) -> Fraction:
        """The null's, from the first component of F or of its mirror image, whichever has `eps`."""
        return self.location if self.eps == eps else self.tau - self.location

    def densities(self, ar: Arithmetic) -> Callable[..., tuple[Number, Number]]:
        """N(x) and F(x). After x, each of the `centres` may be given an arithmetic of its own."""
        numbers = (1 - self.eps, self.eps, self.tau, self.location, self.scale)
        rest, eps, tau, location, scale = map(ar.exact, numbers)
        pdf = self.density.pdf

        def at(x: Number, *by_centre: Arithmetic) -> tuple[Number, Number]:
            first, second, null = by_centre or (ar, ar, ar)
            mixture = rest * pdf(first, x) + eps * pdf(second, x - tau)
            return pdf(null, (x - location) / scale) / scale, mixture

        return at


class Grid:
    """`degree` nodes `x` to a panel, their `weights`, the masses of N and F there, and l."""

    def __init__(self, pair: Pair, degree: int) -> None:
        cuts, (nodes, weights) = _cuts(pair), _gauss_legendre(degree)
        halves = np.diff(cuts)[:, None] / 2
        self.x = (cuts[:-1, None] + halves * (1 + nodes)).ravel()
        self.weights = (halves * weights).ravel()
        with np.errstate(over="ignore", invalid="ignore"):
            masses = np.array(pair.densities(FLOATS)(self.x)) * self.weights
        # A node may round onto a pole of the density, which has no mass.
        self.null, self.mixture = np.where((masses > _TINY) & (masses < np.inf), masses, _TINY)
        self.log_ratio = np.log(self.mixture / self.null)
        if self.distance < _FLOATS_RESOLVE and pair.density.rigorous:
            close = (np.abs(self.log_ratio) < _SERIES_BELOW) & (self.null > _TINY)
            with precision(_BITS):
                balls = map(pair.densities(BALLS), map(arb, self.x[close].tolist()))
                self.log_ratio[close] = [float((F / N).log()) for N, F in balls]

    @property
    def root_gap(self) -> Number:
        """The square root of F's mass at each node, less that of N's."""
        return np.sqrt(self.null) * np.expm1(self.log_ratio / 2)

    @property
    def distance(self) -> float:
        """1 - M(1/2), the squared Hellinger distance."""
        return float(np.square(self.root_gap).sum() / 2)

    def excess(self, z: Number) -> Number:
        """M(z) - 1, for an array of real or complex z."""
        near = np.abs(self.log_ratio) < _SERIES_BELOW
        second, third = (self.null[near] @ self.log_ratio[near] ** k for k in (2, 3))
        null, mixture = self.null[~near], self.mixture[~near]
        powers = np.exp(np.outer(z, self.log_ratio[~near]) + np.log(null))
        far = (powers - null - np.outer(z, mixture - null)).sum(axis=1)
        return far + (z * z - z) * second / 2 + (z**3 - z) * third / 6


@lru_cache(maxsize=16)
def quantiles(density: Density) -> Number:
    """Upper quantiles at evenly spaced normal scores, from the first above the median outward."""
    deepest = 10 if density.rigorous else 6  # scipy's far quantiles are not to be relied on
    points = density.isf(FLOATS, special.ndtr(-np.arange(0.5, deepest + 0.1, 0.5)))
    return points[np.isfinite(points)]


@lru_cache(maxsize=16)
def _offsets(density: Density) -> Number:
    """Cuts about one centre: the quantiles, and enough more that heavy tails widen gradually."""
    steps = quantiles(density)
    reach = min(steps[-1] if density.rigorous else steps[-1] * 2**20, 1e18 * steps[0])
    widening = steps[0] * 3.0 ** np.arange(2, np.log(reach / steps[0]) / np.log(3))
    beyond = [] if density.rigorous else steps[-1] * np.array([1.2, 1.5])
    offsets = np.r_[steps, widening, beyond]
    return np.r_[-offsets, 0, offsets]


def _closing_in(unit: float, finest: float) -> Number:
    """Cuts on both sides of a kink, from `unit` away down to `finest`."""
    levels = np.log(unit / max(finest, 1e-30 * unit)) / np.log(4)
    offsets = unit / 4.0 ** np.arange(1, levels)
    return np.r_[-offsets, 0, offsets]


def _cuts(pair: Pair) -> Number:
    """The ends of the panels."""
    density, offsets, steps = pair.density, _offsets(pair.density), quantiles(pair.density)
    tau, location, scale = float(pair.tau), float(pair.location), float(pair.scale)
    cuts = [offsets, [tau, location]]
    # A law that lies within a panel's width of the first component shares its panels.
    narrowest = np.diff(steps, prepend=0).min()
    if tau > narrowest:
        cuts.append(tau + offsets)
    if abs(location) + abs(scale - 1) * steps[-1] > 4 * narrowest:
        cuts.append(location + scale * offsets)
    # The null's kink lies about ετ from the first component's, and that gap must be resolved.
    finest = min(tau, steps[0]) / 256
    coarse, fine = (_closing_in(steps[0], finest * share) for share in (1, float(pair.eps)))
    for kink in density.kinks:
        cuts += [kink + fine, location + scale * kink + fine, tau + kink + coarse]
    return np.unique(np.concatenate(cuts))
