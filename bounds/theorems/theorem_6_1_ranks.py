"""One rank of Theorem 6.1 over a range of n, for a density that is not log-concave.

Its condition can come and go inside a block. The tail mass and ρ(k,n) both fall as n grows, which
decides a range when the margin is wide.

For the Cauchy and Student densities a narrow margin will do. Let t and c run along straight lines
between their values at the range's two ends. Each margin of (6.2) is then a sum of three tails,
and keeps its sign if its second derivative is small beside its values at the ends. The three
nearly cancel when the effect is small, so their Taylor series are added before they are bounded.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count, islice
from typing import Self

from flint import arb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, START_BITS, decide, exact, precision
from bounds.densities import CAUCHY, Density
from bounds.densities.analytic import Student
from bounds.formulas import definitions
from bounds.grades import Verdict
from bounds.inputs import Mixture, Rates
from bounds.search.proved import UNDECIDED, Unproved, signed
from bounds.theorems.membership import Balance, SetChoice


def degrees_of_freedom(density: Density) -> Fraction | None:
    if isinstance(density, Student):
        return density.df
    return Fraction(1) if density == CAUCHY else None


@dataclass(frozen=True)
class _Tail:
    """`weight` Φ̄(x), as x runs from `start` to `end`."""

    weight: Number
    start: arb
    end: arb


class HeavyTailedRank:
    """Rank k alone, with n real and the level held at its value in one block."""

    def __init__(self, mixture: Mixture, rates: Rates, level: Fraction, k: int) -> None:
        self._mixture, self._level, self._k = mixture, level, k
        self._at = cache(lambda n: Balance.find(mixture, SetChoice(n, level, (k,), rates), k))

    @classmethod
    def of_block(cls, mixture: Mixture, rates: Rates, block: int) -> list[Self]:
        """The ranks whose t is finite. The others' sets are empty throughout the block."""
        level = rates.alpha / block

        def is_finite(k: int) -> bool:
            verdict = decide(lambda: k - definitions.least_rank(BALLS, *exact(level)))
            return verdict is not Verdict.FAILS

        return [cls(mixture, rates, level, k) for k in definitions.ranks(2**block) if is_finite(k)]

    def score(self, n: int) -> float:
        return self._at(n).score

    def keeps_sign(self, low: int, high: int) -> bool:
        first, last = self._at(low), self._at(high)
        if UNDECIDED in (first.score, last.score):
            raise Unproved
        with precision(START_BITS + high.bit_length()):
            # Both the mass and ρ fall as n grows.
            if last.mass > first.required or first.mass < last.required:
                return True
            if not degrees_of_freedom(self._mixture.density):
                return False
            # A function within M s(1 - s)/2 of its chord keeps its sign if M is below this.
            allowed = 2 * sum(abs(end.mass - end.required).sqrt() for end in (first, last)) ** 2
            terms = 16 + high.bit_length()
            return all(
                _bends_less_than(allowed, margin, self._mixture.density, terms)
                for margin in self._margins(first, last, low)
            )

    def _margins(self, first: Balance, last: Balance, n: int) -> Iterator[list[_Tail]]:
        """Each left side of (6.2) less ρ(k,n), which is a fixed multiple of Φ̄(t/2) in a block."""
        eps, tau = exact(self._mixture.eps, self._mixture.shift)
        null_mass = definitions.null_tail_mass(BALLS, *exact(n, self._k, self._level))
        halves = [end.tails.threshold / 2 for end in (first, last)]
        required = _Tail(-first.required / null_mass, *halves)
        upper = [end.tails.threshold - end.c + eps * tau for end in (first, last)]
        lower = [end.c - eps * tau for end in (first, last)]
        for (start, end), shift in ((upper, -tau), (lower, tau)):
            yield [_Tail(1 - eps, start, end), _Tail(eps, start + shift, end + shift), required]


class SampledRank(HeavyTailedRank):
    """The same without proof: a rank's score is smooth, so it is trusted between close samples."""

    def score(self, n: int) -> float:
        score = super().score(n)
        return signed(0, holds=False) if score == UNDECIDED else score

    def keeps_sign(self, low: int, high: int) -> bool:
        ends = [abs(self.score(n)) for n in (low, high)]
        # On the scale of the number of points that the spacing spans.
        width = math.log2((high - 2 * self._k + 1) / (low - 2 * self._k + 1))
        room = sum(map(math.sqrt, ends)) ** 2
        return max(ends) < 1e-9 or room > 12 * max(1, *ends) * width**2


def _bends_less_than(allowed: arb, margin: list[_Tail], density: Density, terms: int) -> bool:
    """Whether the second derivative of a sum of tails stays below `allowed` in size."""
    series = zip(*(_slope_series(tail, density) for tail in margin), strict=True)
    bound = arb(0)
    for order, parts in enumerate(islice(series, 1, terms), 1):
        factor = order * arb(2) ** (1 - order)  # the slope of u^order, for |u| ≤ 1/2
        if bound + factor * sum(largest for _, largest in parts) < allowed:
            return True
        bound += factor * abs(sum(coefficient for coefficient, _ in parts))
        if not bound < allowed:
            break
    return False


def _slope_series(tail: _Tail, density: Density) -> Iterator[tuple[arb, arb]]:
    """Each Taylor coefficient of a tail's slope at its middle, and a bound on it along the way.

    (ν + x²) φ' = -(ν + 1) x φ gives the recurrence. The i-th coefficient of φ is φ (ν + x²)^(-i/2)
    times a Gegenbauer polynomial at a point of [-1, 1], which is at most binomial(ν + i, i).
    """
    df = BALLS.exact(degrees_of_freedom(density) or 0)
    x, width = (tail.start + tail.end) / 2, tail.end - tail.start
    nearest = (abs(x) - abs(width) / 2).lower().max(arb(0))
    before, coefficient = arb(0), tail.weight * width * density.pdf(BALLS, x)
    largest = abs(tail.weight * width) * density.pdf(BALLS, nearest)
    step, reach = width / (df + x * x), abs(width) / (df + nearest * nearest).sqrt()
    for i in count():
        yield coefficient, largest
        following = (2 * i + df + 1) * x * coefficient + (i + df) * width * before
        before, coefficient = coefficient, -step * following / (i + 1)
        largest *= reach * (df + i + 1) / (i + 1)
