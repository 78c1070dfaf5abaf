"""The law of log(B / (1 - B)) for B ~ Beta(p, r), with parameters from 1 to 10^12.

Everything is measured from the mode through the deviance, so that no two huge logarithms are
subtracted. Its signed root, the `score`, is nearly standard normal, and lays out the grids.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from verify.law import Array

# From here the saddlepoint formula is good to 3e-8, and the incomplete beta grows slow.
_SADDLEPOINT_FROM = 20_000
_SERIES_WITHIN = 0.02


def stirling_remainder(x: Array) -> Array:
    """log Γ(x) less its leading terms."""
    small = np.minimum(x, 30.0)
    direct = special.gammaln(small) - (small - 0.5) * np.log(small) + small - np.log(2 * np.pi) / 2
    square = 1 / (x * x)
    return np.where(x < 30, direct, (1 / 12 - (1 / 360 - square / 1260) * square) / x)


@dataclass(frozen=True)
class LogitBeta:
    """One law for each element of its arrays; indexing it selects among them.

    Its density is highest at `mode`, where it is `peak`.
    """

    p: Array
    r: Array
    mode: Array
    peak: Array

    @classmethod
    def of(cls, p: Array, r: Array) -> "LogitBeta":
        p, r = np.broadcast_arrays(np.asarray(p, dtype=float), np.asarray(r, dtype=float))
        remainder = stirling_remainder(p + r) - stirling_remainder(p) - stirling_remainder(r)
        return cls(p, r, np.log(p / r), np.sqrt(p * r / (p + r) / (2 * np.pi)) * np.exp(remainder))

    def __getitem__(self, index: Array) -> "LogitBeta":
        return LogitBeta(self.p[index], self.r[index], self.mode[index], self.peak[index])

    @property
    def spread(self) -> Array:
        """The standard deviation of the normal law that matches it at the mode."""
        return np.sqrt(1 / self.p + 1 / self.r)

    def _deviance(self, v: Array) -> Array:
        lesser, total = np.minimum(self.p, self.r), self.p + self.r
        d = np.minimum(np.where(self.p <= self.r, v - self.mode, self.mode - v), 700)
        return np.maximum(total * np.log1p(lesser / total * np.expm1(d)) - lesser * d, 0)

    def score(self, v: Array) -> Array:
        return np.copysign(np.sqrt(2 * self._deviance(v)), v - self.mode)

    def pdf(self, v: Array) -> Array:
        return self.peak * np.exp(-self._deviance(v))

    def at_score(self, z: Array) -> Array:
        """The inverse of `score`, to about 1e-4 in z."""
        z = np.where(np.abs(z) < 1e-3, 1e-3, z)
        v = self.mode + z * self.spread
        for _ in range(50):
            score = self.score(v)
            if np.all(np.abs(score - z) < 1e-4):
                break
            pull = self.r * special.expit(v) - self.p * special.expit(-v)
            v = v - (score - z) * score / pull
        return v

    def cdf(self, v: Array) -> Array:
        """Accurate in relative terms far down the tail. `v` has an entry or a row for each law."""
        p, r, _ = np.broadcast_arrays(self.p, self.r, v)
        result = np.empty(v.shape)
        large = np.minimum(p, r) >= _SADDLEPOINT_FROM
        # Beyond this, 1 - B has too few digits left in B.
        upper = ~large & (v > 5)
        lower = ~large & ~upper
        result[lower] = special.betainc(p[lower], r[lower], special.expit(v[lower]))
        if upper.any():
            result[upper] = special.betaincc(r[upper], p[upper], special.expit(-v[upper]))
        if large.any():
            rows = large.reshape(len(v), -1)[:, 0]
            result[rows] = self[rows]._saddlepoint(v[rows])
        return result

    def _saddlepoint(self, v: Array) -> Array:
        """Barndorff-Nielsen's formula: the score, corrected by the slope of the log density."""
        d = np.clip(v - self.mode, -1, 1)  # further out, the tail is below the least float
        d, v = np.where(d == 0, 1e-100, d), self.mode + d
        wald = d / self.spread
        tilt = (self.r - self.p) / (self.p + self.r)
        var = (1 - tilt * tilt) / 4
        # (score / wald)² - 1, by its series where the quotient would cancel.
        series = tilt * (1 - 12 * var) / 60 + d * (1 - 30 * var + 120 * var * var) / 360
        series = d * (tilt / 3 + d * ((1 - 6 * var) / 12 + d * series))
        excess = np.where(np.abs(d) < _SERIES_WITHIN, series, 2 * self._deviance(v) / wald**2 - 1)
        score = wald * np.sqrt(1 + excess)
        # log(slope / wald), with log(expm1(d) / d) as a series.
        slope = d * (1 / 2 + d * (1 / 24 - d * d / 2880)) - np.log1p((1 - tilt) / 2 * np.expm1(d))
        return special.ndtr(score + (slope - np.log1p(excess) / 2) / score)

    def quantile(self, level: float) -> Array:
        """The v at which `cdf` equals `level`. Newton's method on a concave function."""
        v = self.at_score(np.full(self.p.shape, special.ndtri(level)))
        for _ in range(50):
            tail = self.cdf(v)
            step = np.log(tail / level) * tail / self.pdf(v)
            v = v - step
            if np.all(np.abs(step) < 1e-7 * self.spread):
                break
        return v
