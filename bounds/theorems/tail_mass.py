"""The largest ρ for which a mixture lies in S̄(α,ρ,k), enclosed in a ball.

The first condition of (6.2) rises with c and the second falls. Where they cross, both equal the
largest mass that one c can give them together, and the mixture is a member exactly for ρ below
it. At any c at all that mass lies between the two, so c may be found without rigour.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import (
    BALLS,
    MAX_BITS,
    START_BITS,
    decide,
    exact,
    precision,
    precisions,
)
from bounds.arithmetic.roots import find_root
from bounds.densities import Density
from bounds.formulas import definitions
from bounds.inputs import Mixture, Rates
from bounds.search.proved import UNDECIDED, signed


def working_precisions(n: int, density: Density) -> list[int]:
    """Bits to try. The first can tell n from n + 1; a density in floats gains nothing from more."""
    start = START_BITS + n.bit_length()
    return list(precisions(start, MAX_BITS if density.rigorous else start))


@dataclass(frozen=True)
class Tails:
    """The two left sides of (6.2) at one rank, as functions of c, at the present precision."""

    density: Density
    eps: Number
    tau: Number
    threshold: arb

    @classmethod
    def at(cls, mixture: Mixture, n: int, k: int, level: Fraction) -> "Tails":
        size, rank, alpha = exact(n, k, level)
        threshold = definitions.spacing_threshold(BALLS, size, rank, alpha, mixture.density)
        eps, tau = exact(mixture.eps, mixture.shift)
        return cls(mixture.density, eps, tau, threshold)

    @property
    def empty(self) -> bool:
        """Whether t is infinite, which makes the set empty."""
        return bool(self.threshold == BALLS.inf)

    def masses(self, c: Number) -> tuple[arb, arb]:
        mixture = (BALLS, self.density, self.eps, self.tau)
        upper = definitions.upper_mass(*mixture, self.threshold, c)
        return upper, definitions.lower_mass(*mixture, c)

    def _imbalance(self, c: arb) -> tuple[arb, arb]:
        upper, lower = self.masses(c)
        x = self.eps * self.tau - c
        rise, fall = (
            definitions.mixture_pdf(BALLS, self.density, self.eps, self.tau, point)
            for point in (x + self.threshold, x)
        )
        if upper > 0 and lower > 0:  # tails are nearly straight on a log scale
            return (upper / lower).log(), rise / upper + fall / lower
        return upper - lower, rise + fall

    def balance(self) -> tuple[arb, arb]:
        """The c at which the two sides meet, and an enclosure of their common value."""
        if not self.threshold.is_finite():
            return arb(0), arb.nan()
        half = self.threshold / 2
        c = find_root(self._imbalance, half - self.tau, half + self.tau, half)
        upper, lower = self.masses(c)
        return c, upper.union(lower)


def excess(n: int, k: int, mass: arb) -> arb:
    """How many standard deviations a tail's count lies above k; β can be 2 / excess²."""
    return (n * mass - k) / (n * mass).sqrt()


def meets_condition_on_n(n: int, level: Fraction) -> bool:
    return bool(decide(lambda: n - definitions.least_n(BALLS, BALLS.exact(level)), strict=False))


class GuaranteeScore:
    """Positive exactly where Theorem 6.1 at level α/K applies, and smooth enough to search on."""

    def __init__(self, rates: Rates) -> None:
        self._rates = rates
        self._best = 0

    def __call__(self, mixture: Mixture, n: int) -> float:
        if not meets_condition_on_n(n, definitions.rank_level(n, self._rates.alpha)):
            return -math.inf
        return self.membership(mixture, n)

    def membership(self, mixture: Mixture, n: int) -> float:
        """The same without the condition on n."""
        level = definitions.rank_level(n, self._rates.alpha)
        for bits in working_precisions(n, mixture.density):
            with precision(bits):
                score = self._best_excess(mixture, n, level)
                if score is None:
                    return -math.inf
                score -= BALLS.sqrt(2 / BALLS.exact(self._rates.beta))
                if score > 0 or score < 0:
                    return signed(float(score), score > 0)
        return UNDECIDED

    def _best_excess(self, mixture: Mixture, n: int, level: Fraction) -> arb | None:
        best = None
        for k in sorted(definitions.ranks(n), key=lambda k: (k != self._best, -k)):
            tails = Tails.at(mixture, n, k, level)
            if tails.empty:
                continue
            # One evaluation bounds the balanced mass, which rules most ranks out.
            if best is not None:
                upper, lower = tails.masses(tails.threshold / 2)
                if excess(n, k, upper.max(lower)) < best:
                    continue
            score = excess(n, k, tails.balance()[1])
            if not score.is_finite() and not mixture.density.rigorous:
                continue
            if best is None or score > best:
                self._best = k
            best = score if best is None else best.max(score)
        return best
