"""Rigorous bounds on Beta probabilities, at a cost that does not grow with the parameters.

The density of v = logit B is log-concave. So on any interval it lies above the exponential of its
logarithm's chord and below that of a tangent, and a tangent bounds each far tail too.
"""

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate, pairwise

from flint import arb

_STEP = 0.15
"""Of the table, in local standard deviations; the bounds are then within 0.3% of the truth."""

Bounds = tuple[arb, arb]
"""A lower and an upper bound, each still a ball."""


class BetaBounds:
    """For Beta(p, r) at the present precision, resolving probabilities down to exp(-`depth`)."""

    def __init__(self, p: int, r: int, depth: float) -> None:
        self._p, self._total = arb(p), arb(p + r)
        self._scale = self._total.lgamma() - self._p.lgamma() - arb(r).lgamma()
        mode = (self._p / r).log().mid()
        self._nodes = [*self._walk(mode, -1, depth)[::-1], mode, *self._walk(mode, 1, depth)]
        self.low, self.high = self._nodes[0], self._nodes[-1]
        self._below, above = (
            log_pdf.exp() / abs(slope) for log_pdf, slope in map(self._at, (self.low, self.high))
        )
        self.outside = self._below + above
        """At least the mass below `low` and above `high`."""

    def _at(self, v: arb) -> tuple[arb, arb]:
        """The log density and its slope."""
        odds = v.exp()
        log_pdf = self._scale + self._p * v - self._total * odds.log1p()
        return log_pdf, self._p - self._total * odds / (1 + odds)

    def _walk(self, mode: arb, side: int, depth: float) -> list[arb]:
        """The nodes on one side, until the density has fallen by a factor of exp(`depth`)."""
        nodes, cutoff = [mode], self._at(mode)[0] - depth
        while self._at(nodes[-1])[0] > cutoff:
            odds = nodes[-1].exp()
            spread = (1 + odds) / (self._total * odds).sqrt()
            nodes.append((nodes[-1] + side * min(_STEP * float(spread), 0.5)).mid())
        return nodes[1:]

    def mass(self, left: arb, right: arb) -> Bounds:
        """P(left < v < right), for left <= right."""
        return self._least_mass(left, right), self._most_mass(left, right)

    def _least_mass(self, left: arb, right: arb) -> arb:
        """Under the chord. This and the next use that 1 + x²/6 ≤ sinh(x)/x ≤ exp(x²/6)."""
        first, last = self._at(left)[0], self._at(right)[0]
        chord = last - first
        return (right - left) * ((first + last) / 2).exp() * (1 + chord * chord / 24)

    def _most_mass(self, left: arb, right: arb) -> arb:
        width = right - left
        log_pdf, slope = self._at((left + right) / 2)
        tangent = slope * width
        return (width * (log_pdf + tangent * tangent / 24).exp()).min(arb(1))

    @cached_property
    def _sums(self) -> tuple[list[arb], list[arb]]:
        lower, upper = zip(*(self.mass(*cell) for cell in pairwise(self._nodes)), strict=True)
        return list(accumulate(lower, initial=arb(0))), list(accumulate(upper, initial=self._below))

    def cdf_bound(self, v: arb, *, upper: bool) -> arb:
        """A bound on P(logit B < v), for an exact or infinite v."""
        sums, i = self._sums[upper], bisect_right(self._nodes, v) - 1
        if i < 0:
            return sums[0]
        if i == len(self._nodes) - 1:
            return arb(1) if upper else sums[-1]
        mass = self._most_mass if upper else self._least_mass
        return (sums[i] + mass(self._nodes[i], v)).min(arb(1))
