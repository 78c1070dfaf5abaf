"""Double-precision arithmetic over numpy arrays."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy import special

from bounds.arithmetic import Number

_FLAT = 1e-17
"""Where |x|^shape is below this, exp(-|x|^shape) is 1. The power itself may have underflowed."""


class Floats:
    """The `Arithmetic` of numpy arrays."""

    pi = np.pi
    inf = np.inf
    sqrt = np.sqrt
    exp = staticmethod(np.errstate(over="ignore")(np.exp))
    log = staticmethod(np.errstate(divide="ignore")(np.log))
    log1p = staticmethod(np.errstate(divide="ignore")(np.log1p))
    power = np.power
    abs = np.abs
    min = np.minimum
    atan2 = np.arctan2
    log_gamma = special.gammaln

    def exact(self, value: Fraction | int) -> Number:
        return float(value)

    def abs_power(self, x: Number, y: Number) -> Number:
        with np.errstate(over="ignore"):
            return np.abs(x) ** y

    def floor_log2(self, n: Number) -> Number:
        return np.frexp(n)[1] - 1.0

    def cot_pi(self, x: Number) -> Number:
        with np.errstate(divide="ignore"):
            return np.sign(0.5 - x) / np.tan(np.pi * np.minimum(x, 1 - x))

    def normal_sf(self, x: Number) -> Number:
        return special.ndtr(-x)

    def normal_isf(self, p: Number) -> Number:
        return -special.ndtri(p)

    def student_sf(self, df: Number, x: Number) -> Number:
        return special.stdtr(df, -x)

    def student_isf(self, df: Number, p: Number) -> Number:
        # Through the incomplete beta: `stdtrit` loses the far tail in some scipy versions.
        tail = 2 * np.minimum(p, 1 - p)
        central = tail > 2 * special.stdtr(df, -np.sqrt(df))
        w = special.betaincinv(df / 2, 0.5, np.where(central, 0.0, tail))
        rest = special.betainccinv(0.5, df / 2, np.where(central, tail, 0.0))
        with np.errstate(divide="ignore", over="ignore"):
            ratio = np.where(central, rest / (1 - rest), (1 - w) / w)
        return np.sign(0.5 - p) * np.sqrt(df * ratio)

    def gennorm_sf(self, shape: Number, x: Number) -> Number:
        z = self.abs_power(x, shape)
        flat = 1 - np.minimum(np.abs(x), 1) / special.gamma(1 + 1 / shape)
        tail = np.where(z < _FLAT, flat, special.gammaincc(1 / shape, z)) / 2
        return np.where(x > 0, tail, 1 - tail)

    def gennorm_isf(self, shape: Number, p: Number) -> Number:
        tails = 2 * np.minimum(p, 1 - p)
        z = special.gammainccinv(1 / shape, tails)
        flat = (1 - tails) * special.gamma(1 + 1 / shape)
        return np.sign(0.5 - p) * np.where(z < _FLAT, flat, z ** (1 / shape))

    def if_positive(
        self, x: Number, then: Callable[[], Number], otherwise: Callable[[], Number]
    ) -> Number:
        # Each branch is computed everywhere, so also where it is not defined.
        with np.errstate(all="ignore"):
            return np.where(x > 0, then(), otherwise())

    def min_over_ranks(self, n: Number, term: Callable[[Number], Number]) -> Number:
        least: Number = np.inf
        for j in range(int(np.max(self.floor_log2(n), initial=0))):
            least = np.minimum(least, np.where(2.0**j <= n / 2, term(2.0**j), np.inf))
        return least


FLOATS = Floats()
