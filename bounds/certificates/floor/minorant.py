"""A lower bound on every test's β, from the values of M(1/2 + it) at evenly spaced t.

For any threshold s, a test of level α has β + e^s α ≥ e^(s/2) E_N[√L exp(-|log L - s| / 2)], where
L is the sample's likelihood ratio. A trigonometric polynomial lies below the periodised kernel
exp(-|y|/2), and the mean of each of its terms is a value of M^n. docs/floor.md has the proof.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import acb, arb, fmpq

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, precision

_BITS = 128
_MOST_TERMS = 225
_MOST_PERIOD = 600
_THRESHOLDS_PER_TERM = 16


@dataclass(frozen=True)
class Minorant:
    """The polynomial of this `period` T, with frequencies 2πj/T for |j| below `terms`."""

    period: int
    terms: int

    @classmethod
    def suited_to(cls, alpha: Fraction, beta: Fraction, bandwidth: float) -> "Minorant | None":
        """With a period at which the aliases cost a thousandth of β at most, if floats allow."""
        share = alpha * beta / 500
        period = 2 * math.ceil(math.log(share.denominator) - math.log(share.numerator))
        terms = min(math.ceil(bandwidth * period / (2 * math.pi)), _MOST_TERMS)
        return cls(period, terms) if period <= _MOST_PERIOD else None

    @property
    def bandwidth(self) -> float:
        return 2 * math.pi * self.terms / self.period

    @property
    def points(self) -> Number:
        """The z at which M is needed."""
        return 0.5 + 2j * np.pi * np.arange(self.terms) / self.period

    def estimate_miss(self, logs: Number, n: int, alpha: float) -> tuple[float, float]:
        """The bound on β in floats, from log M at `points`, and the threshold that gives it."""
        count = _THRESHOLDS_PER_TERM * self.terms
        weighted = coefficients(self)[1] * np.exp(float(n) * logs)
        s = np.fft.fftfreq(count) * self.period
        sums = np.fft.irfft(weighted.conj(), count, norm="forward")
        aliases = (1 + np.exp(s)) / math.expm1(self.period / 2)
        noise = 1e-15 * np.abs(weighted).sum()
        miss = np.exp(s / 2) * (sums - noise) - aliases - np.exp(s) * alpha
        best = miss.argmax()
        return float(miss[best]), float(s[best])

    def enclose_miss(self, values: list[acb], n: int, alpha: Fraction, threshold: float) -> arb:
        """The bound on β in balls, from enclosures of M at `points`."""
        s, total = arb(threshold), arb(0)
        for j, (coefficient, value) in enumerate(zip(coefficients(self)[0], values, strict=True)):
            term = value**n * acb(-2 * j * s / self.period).exp_pi_i()
            total += (2 if j else 1) * coefficient * term.real
        aliases = (1 + s.exp()) / arb(fmpq(self.period, 2)).expm1()
        return (s / 2).exp() * total - aliases - s.exp() * BALLS.exact(alpha)


@lru_cache(maxsize=64)
def coefficients(minorant: Minorant) -> tuple[list[arb], Number]:
    """c_j, in c_0 + 2 Σ c_j cos(2πjy/T): in balls, and in floats."""
    terms = minorant.terms
    with precision(_BITS):
        a = arb(fmpq(minorant.period, 4 * terms))
        sinh, cosh = a.sinh_cosh()
        balls = []
        for j in range(terms):
            u = fmpq(j, terms)
            sin, cos = arb.sin_cos_pi_fmpq(u)
            top = (1 - u) * sinh * cos + a / arb.pi() * cosh * sin
            balls.append(top / (terms * (sinh * sinh + sin * sin)))
        return balls, np.array([float(ball) for ball in balls])


def rough_logs(values: list[acb]) -> Number:
    """Of enclosures of M, in floats, for the search."""
    return np.array([complex((value.mid() or acb(1e-300)).log()) for value in values])
