"""G(λ), the chance that a chi-square of noncentrality λ stays below a threshold, in balls.

G falls, and log G is concave. So G is computed only on a geometric grid: the tangents of log G
lie above it everywhere, and its chords lie below.
"""

import math
from functools import cache

from flint import acb, arb
from scipy import special

from bounds.arithmetic.precision import precision

_STEPS = 16
"""Grid points for each doubling of λ."""
_LOWEST = -20 * _STEPS
_REACH = 12
"""A gamma density is integrated this many standard deviations out."""


def gamma_cdf(shape: arb, x: arb) -> arb:
    """P(Gamma(shape) ≤ x), to about 25 decimal places. Arb's own fails at large shapes."""
    if shape < _REACH**2 + 6:
        with precision(1024):  # at less, Arb may choose an asymptotic series that diverges
            return x.gamma_lower(shape, regularized=True)

    def density(v: acb, analytic: bool) -> acb:
        """Of Gamma(shape) / shape - 1, up to a constant."""
        size = abs(v).upper()
        if analytic and size < 0.5:  # v is a wide ball, in which log(1 + v) - v would not cancel
            rest = arb(0, (size**3 / (3 * (1 - size))).upper())
            return (shape * (acb(rest, rest) - v * v / 2)).exp() / (1 + v)
        return (shape * ((1 + v).log(analytic=analytic) - v)).exp() / (1 + v)

    end, reach = x / shape - 1, (_REACH / shape.sqrt()).mid()
    stop = end.min(2 * reach).max(-reach)
    area = acb.integral(density, -reach, stop, abs_tol=arb(2) ** -110, rel_tol=arb(2) ** -90).real
    # Chernoff's bound on the mass beyond either limit.
    outside = sum(((shape * (v.log1p() - v)).exp() for v in (-reach, 2 * reach)), arb(0))
    return area * (shape * shape.log() - shape - shape.lgamma()).exp() + arb(0, outside.upper())


def critical_value(df: int, level: arb) -> arb:
    """A number, not an enclosure, whose upper tail is very near `level`: Newton's method."""
    shape, x = arb(df) / 2, arb(special.chdtri(df, float(level)) / 2)
    for _ in range(8):
        tail = 1 - gamma_cdf(shape, x)
        excess = (tail / level).log()
        if not abs(excess) > 1e-10 * (1 - level):
            break
        x = (x + excess * tail / ((shape - 1) * x.log() - x - shape.lgamma()).exp()).mid()
    return 2 * x


class MissCurve:
    """G, for `df` degrees of freedom. Its methods need one working precision throughout."""

    def __init__(self, df: int, threshold: arb) -> None:
        self._shape, self._x = arb(df) / 2, threshold / 2
        self.threshold, self.level = threshold, 1 - gamma_cdf(self._shape, self._x)
        # Here G is from 1e-8 to 1e-16. Further out, the last tangent serves.
        far = (math.sqrt(float(threshold)) + 5.5) ** 2 - df
        self._highest = math.ceil(_STEPS * math.log2(max(far, 1)))
        self.tangent = cache(self._tangent)

    def place(self, centrality: arb) -> float:
        """On the grid, whose points are at the whole numbers."""
        return min(max(_STEPS * math.log2(max(float(centrality), 1e-9)), _LOWEST), self._highest)

    def _tangent(self, index: int) -> tuple[arb, arb, arb]:
        """A grid point's λ, log G there, and the rate at which that falls.

        G is the Poisson(λ/2) mean of P(Gamma(df/2 + j) ≤ threshold/2), and -2G' is that of the
        `step` from j to j + 1.
        """
        mean, x = 2 ** (index / _STEPS) / 2, self._x
        reach = 11 * math.sqrt(mean) + 30  # what is dropped must not swamp the last point's slope
        last, rate = int(mean + reach), arb(mean)
        shape = self._shape + last
        weight = (last * rate.log() - rate - arb(last + 1).lgamma()).exp()
        below, step = gamma_cdf(shape, x), (shape * x.log() - x - (shape + 1).lgamma()).exp()
        value = slope = mass = arb(0)
        for j in range(last, max(int(mean - reach), 0) - 1, -1):
            value, slope, mass = value + weight * below, slope + weight * step, mass + weight
            weight, step, shape = weight * j / rate, step * shape / x, shape - 1
            below += step
        dropped = (1 - mass).union(arb(0))
        return 2 * rate, (value + dropped).log(), (slope + dropped) / (value + dropped) / 2

    def above(self, centrality: arb) -> arb:
        """At least G: the nearest tangent."""
        point, log, fall = self.tangent(round(self.place(centrality)))
        return (log - fall * (centrality - point)).exp()

    def below(self, centrality: arb) -> arb:
        """At most G: the chord, or 0 beyond the grid."""
        index = min(math.floor(self.place(centrality) + 1e-9), self._highest - 1)
        (left, high, _), (right, low, _) = self.tangent(index), self.tangent(index + 1)
        share = ((centrality - left) / (right - left)).max(arb(0))
        return (high + share * (low - high)).exp() if share <= 1 else arb(0)
