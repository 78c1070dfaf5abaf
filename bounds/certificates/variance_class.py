"""A certificate that the Gaussian variance test has its power against a whole class of mixtures.

It speaks of one n, and of every larger ρ and smaller M. docs/class.md has the proofs.

With B points shifted, the statistic is a chi-square of noncentrality W = τ² B (n - B) / n, so the
chance to miss is the mean of G(W). It falls with τ, and with ε up to 1/2. A piece holds the members
whose ε lies in a range, and has two bounds: its lower corner, summed over B, and a closed form that
is sharp where many points are shifted. The piece with the highest bound is halved.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from functools import lru_cache

from flint import arb

from bounds.arithmetic.balls import BALLS, precision, to_fraction
from bounds.certificates.chi_square import MissCurve, critical_value
from bounds.densities import GAUSSIAN
from bounds.errors import OutOfReach
from bounds.grades import Grade, Verdict
from bounds.inputs import Rates, read_n
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N_EXACT
from bounds.numerals import write, write_exactly

_BITS = 192
_NONE, _HALF = Fraction(0), Fraction(1, 2)
_MOST_SUMMED = 2000
"""The largest nε at which a corner is summed. The closed form loses about 1/(nε) of ρ."""
_SOME_HALVINGS, _MOST_HALVINGS = 300, 3000
_NARROWEST = Fraction(1, 1000)
"""No piece is halved whose corner loses less than this share of ρ."""
_TRIES = {"0.002": 30, "0.008": _SOME_HALVINGS, "0.019": _MOST_HALVINGS, "0.1": _MOST_HALVINGS}
"""How far above the exact value to try, and with how many halvings."""


@dataclass(frozen=True)
class ClassCertificate:
    """Whether the variance test on `n` observations has the power against every member of a class.

    The class has ε(1 - ε)τ² ≥ `rho` and τ ≤ `M`, in the user's units. The test's critical value
    for (n - 1) S²/σ² is at most `threshold`, and its power against every member is at least
    `power`. The `verdict` is holds if that reaches the power asked for, fails if some member is
    proved to fall short of it, and otherwise undecided. It says nothing of any other n.
    """

    verdict: Verdict
    grade: Grade
    n: int
    rho: str
    M: str
    threshold: str
    power: str


def certify_class(
    n: int, mixtures: MixtureClass, rates: Rates, halvings: int = _MOST_HALVINGS
) -> ClassCertificate:
    """Decides from the inputs alone. What holds after some `halvings` holds after more.

    >>> mixtures = MixtureClass.read(0.5, 3)
    >>> [certify_class(n, mixtures, Rates.read(0.05)).verdict for n in (90, 95)]
    ['fails', 'holds']
    """
    with precision(_BITS):
        cover = _Cover(n, mixtures, rates.alpha)
        miss, eps = cover.greatest_miss(rates.beta, halvings)
        verdict = Verdict.HOLDS if miss <= rates.beta else Verdict.UNDECIDED
        if not verdict and cover.least_miss(eps) > rates.beta:
            verdict = Verdict.FAILS
        threshold = to_fraction(cover.curve.threshold)
    # Rounding must not take the bound below a target that it reaches.
    power = max(_round_down(1 - miss), rates.power if verdict else 0)
    return ClassCertificate(
        verdict=verdict,
        grade=Grade.CERTIFIED,
        n=n,
        rho=write_exactly(mixtures.rho),
        M=write_exactly(mixtures.M),
        threshold=write(threshold, 20, ROUND_CEILING),
        power=write_exactly(power),
    )


def least_power(n: int, mixtures: MixtureClass, alpha: Fraction) -> Fraction:
    """The variance test has at least this power against every member."""
    with precision(_BITS):
        miss, _ = _Cover(n, mixtures, alpha).greatest_miss(Fraction(1, 10**6), _SOME_HALVINGS)
    return _round_down(1 - miss)


def certified_size(exact_n: int, mixtures: MixtureClass, rates: Rates) -> ClassCertificate | None:
    """A certificate that holds, at an n just above the one that the test really needs."""
    for margin, halvings in _TRIES.items():
        n = math.floor(exact_n * (1 + Fraction(margin)))
        if halvings == _MOST_HALVINGS:  # at a small n, the margin is less than one observation
            n = max(n, exact_n + 1)
        found = certify_class(min(n, MAX_N_EXACT), mixtures, rates, halvings)
        if found.verdict:
            return found
    return None


def certified_separation(n: int, mixtures: MixtureClass, rates: Rates) -> ClassCertificate | None:
    """A certificate that holds, at a ρ just above that of `mixtures`, which the test needs."""
    for margin, halvings in _TRIES.items():
        rho = Fraction(write(mixtures.rho * (1 + Fraction(margin)), 4, ROUND_FLOOR))
        narrower = replace(mixtures, rho=min(rho, mixtures.largest_rho))
        found = certify_class(n, narrower, rates, halvings)
        if found.verdict:
            return found
    return None


def _round_down(power: Fraction) -> Fraction:
    return Fraction(write(power, 6, ROUND_FLOOR))


@lru_cache(maxsize=4)
def _curve(n: int, alpha: Fraction, side: int) -> MissCurve:
    """For a threshold proved to lie just above the critical value (`side` 1), or below it (-1)."""
    level = arb(BALLS.exact(alpha))
    if min(alpha, 1 - alpha) >= Fraction(1, 10**15):
        curve = MissCurve(n - 1, critical_value(n - 1, level * (1 - side * 1e-8 * (1 - level))))
        if side * (level - curve.level) > 0:
            return curve
    raise OutOfReach("alpha", write(alpha), "is too near 0 or 1 for a class's certificate")


class _Cover:
    """The pieces of one class, at one n."""

    def __init__(self, n: int, mixtures: MixtureClass, alpha: Fraction) -> None:
        if mixtures.density != GAUSSIAN:
            raise OutOfReach("density", mixtures.density, "must be Gaussian for this certificate")
        self.n, self.mixtures, self.alpha = read_n(n, MAX_N_EXACT, "a certificate"), mixtures, alpha
        self.rho = mixtures.rho / mixtures.sigma**2
        self.rarest, self.curve = mixtures.member(1).eps, _curve(n, alpha, 1)

    def greatest_miss(self, enough: Fraction, halvings: int) -> tuple[Fraction, Fraction]:
        """A bound for every member, refined until it is `enough`, and the ε where it is highest."""
        # `rarest` is rounded up. At this smaller ε, even τ = M is not inside the class.
        first = self.rarest * (1 - Fraction(1, 10**9))
        assert self._squared_shift(first) >= (self.mixtures.M / self.mixtures.sigma) ** 2
        pieces = [self._piece(first, _HALF, Fraction(1))]
        for _ in range(halvings):
            negated, low, high = pieces[0]
            loss = self._squared_shift(low) / self._squared_shift(high) - 1
            if -negated <= enough or loss < _NARROWEST:
                break
            middle = Fraction(math.sqrt(low) * math.sqrt(high))
            if not low < middle < high:
                break
            heapq.heapreplace(pieces, self._piece(low, middle, -negated))
            heapq.heappush(pieces, self._piece(middle, high, -negated))
        return -pieces[0][0], max(pieces[0][1], self.rarest)

    def least_miss(self, eps: Fraction) -> Fraction:
        """Some member misses this often: the one on the edge at `eps`, or one at an end."""
        curve = _curve(self.n, self.alpha, -1)
        misses = [curve.below(arb(BALLS.exact(self.n * self.rho)))]  # there W ≤ nρ
        for weight in {eps, self.rarest}:
            if self.n * weight <= _MOST_SUMMED:
                misses.append(self._mean(curve.below, weight, self._squared_shift(weight))[0])
        return max((to_fraction(miss.lower()) for miss in misses if miss > 1e-30), default=_NONE)

    def _squared_shift(self, eps: Fraction) -> Fraction:
        return self.rho / (eps * (1 - eps))

    def _piece(self, low: Fraction, high: Fraction, known: Fraction) -> tuple[Fraction, ...]:
        """Its bound, negated for the heap and no worse than the one `known`, and its ends."""
        misses = [self._closed_form(low)]
        if self.n * low <= _MOST_SUMMED:
            summed, left_out = self._mean(self.curve.above, low, self._squared_shift(high))
            misses.append(summed + left_out)
        # A ball with no value compares as false. The 1e-30 keeps a tiny one's fraction short.
        usable = (to_fraction((miss + 1e-30).upper()) for miss in misses if miss < 1)
        return -min([known, *usable]), low, high

    def _closed_form(self, eps: Fraction) -> arb:
        """For every member from `eps` to 1/2: a tangent, and Hoeffding's bound on E exp(-sW)."""
        pairs, mean = self.n // 2, arb(BALLS.exact((self.n - 1) * self.rho))
        unlike = BALLS.exact(2 * eps * (1 - eps))  # the chance that a pair has one shifted point
        point, log, fall = self.curve.tangent(round(self.curve.place(mean)))
        each = unlike * (-fall * mean / (pairs * unlike)).expm1()
        return (log + fall * point + pairs * each.log1p()).exp()

    def _mean(self, bound: Callable[[arb], arb], eps: Fraction, tau2: Fraction) -> tuple[arb, arb]:
        """The sum of `bound`(W) over the likely B, at τ² = `tau2`, and the mass left out."""
        n, mean = self.n, float(self.n * eps)
        first = max(int(mean - 7 * math.sqrt(mean)), 0)
        last = min(int(mean + 7 * math.sqrt(mean)) + 8, n)
        share, unit = arb(BALLS.exact(eps)), arb(BALLS.exact(tau2 / n))
        odds = share / (1 - share)
        weight = arb.bin_uiui(n, first) * odds**first * (n * (-share).log1p()).exp()
        total = mass = arb(0)
        for count in range(first, last + 1):
            total, mass = total + weight * bound(unit * (count * (n - count))), mass + weight
            weight = weight * odds * (n - count) / (count + 1)
        return total, 1 - mass
