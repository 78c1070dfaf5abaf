"""A certificate that the spacing test has its power: one rank k and one number q.

If P_0(spacing > q) ≤ α/K then q is at least the test's own critical value, so the test's power is
at least P_f(spacing > q). Each probability is an integral over X_(k). On a cell [x0, x1], the
conditional Beta variable must fall below a number between sf(x1 + q) / sf(x0) and
sf(x0 + q) / sf(x1). The cell whose lower and upper sums differ most is halved, until they decide.
"""

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import count

from flint import arb

from bounds.arithmetic.balls import BALLS, precision, to_fraction
from bounds.arithmetic.roots import halve
from bounds.certificates.beta_bounds import BetaBounds, Bounds
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_n, read_positive, read_rank
from bounds.numerals import Numeral, write_exactly, write_outward
from bounds.parameters import documented

_FEWEST_CELLS, _MOST_CELLS = 64, 3000


@dataclass(frozen=True)
class Certificate:
    """Enclosures, as (lower, upper), of the chance that the spacing of rank `k` exceeds `q`.

    The `verdict` is holds if `null_enclosure` is at most `level`, which is α/|K_n| at this `n`, and
    `power_enclosure` at least the power asked for. Fails means only that this k and q will not do.
    """

    verdict: Verdict
    grade: Grade
    n: int
    k: int
    q: str
    level: str
    null_enclosure: tuple[str, str]
    power_enclosure: tuple[str, str]


@documented(
    q="number: The threshold on the spacing X_(n-k+1) - X_(k), in the units of `sigma`.",
    k="int: The rank: a power of two, up to n/2.",
)
def check_certificate(
    *,
    q: Numeral,
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    k: Numeral,
    density: object = "gaussian",
    sigma: Numeral = 1,
) -> Certificate:
    """Whether rank k with the threshold q proves that the spacing test has power 1 - β.

    This is the check behind the "proved" answer of `verify.size`. Nothing is searched for.

    Returns
    -------
    Certificate
        The `verdict`, and enclosures of the chance that the spacing exceeds q under the null and
        under the mixture.

    Examples
    --------
    >>> check_certificate(q=2.9, n=120, eps=0.25, tau=2, k=16).verdict
    'fails'
    >>> check_certificate(q=2.76, n=120, eps=0.25, tau=2, k=16).verdict
    'holds'
    """
    size, mixture = read_n(n), Mixture.read(eps, tau, density, sigma)
    if read_rank(k, size) not in definitions.ranks(size):
        raise InputError("k", k, "must be a power of two: the test reads no other rank")
    rates = Rates.read(alpha, beta, power)
    return certify(size, mixture, rates, read_rank(k, size), read_positive("q", q))


def certify(n: int, mixture: Mixture, rates: Rates, k: int, q: Fraction) -> Certificate:
    level = definitions.rank_level(n, rates.alpha)
    null = Mixture(Fraction(0), Fraction(0), mixture.density)
    with precision(80 + 2 * n.bit_length()):
        false_alarm = _Integral(n, k, null, q / mixture.sigma, level, rejects=True).enclose()
        miss = _Integral(n, k, mixture, q / mixture.sigma, rates.beta, rejects=False).enclose()
    verdict = Verdict.UNDECIDED
    if false_alarm[1] <= level and miss[1] <= rates.beta:
        verdict = Verdict.HOLDS
    elif false_alarm[0] > level or miss[0] > rates.beta:
        verdict = Verdict.FAILS
    return Certificate(
        verdict=verdict,
        grade=mixture.density.best_grade,
        n=n,
        k=k,
        q=write_exactly(q),
        level=write_exactly(level),
        null_enclosure=write_outward(*false_alarm),
        power_enclosure=write_outward(1 - miss[1], 1 - miss[0]),
    )


def is_enclosed(
    n: int, law: Mixture, k: int, q: Fraction, low: Fraction, high: Fraction
) -> Verdict:
    """Whether the chance that the spacing of rank k exceeds q lies from `low` to `high`."""
    rejects = low + high < 1  # the smaller chance is enclosed more tightly
    low, high = (low, high) if rejects else (1 - high, 1 - low)
    least, most = Fraction(0), Fraction(1)
    for end in (low, high):
        if 0 < end < 1:
            with precision(80 + 2 * n.bit_length()):
                found = _Integral(n, k, law, q / law.sigma, end, rejects=rejects).enclose()
            least, most = max(least, found[0]), min(most, found[1])
    if low <= least and most <= high:
        return Verdict.HOLDS
    return Verdict.FAILS if most < low or high < least else Verdict.UNDECIDED


@dataclass(frozen=True)
class _Node:
    """At X_(k) = x: logit F(x) within the table's range, sf(x) and sf(x + q)."""

    x: arb
    v: arb
    above: arb
    beyond: arb


class _Integral:
    """P(spacing > q) if `rejects`, else its complement: whichever must be at most `limit`."""

    def __init__(
        self, n: int, k: int, mixture: Mixture, q: Fraction, limit: Fraction, *, rejects: bool
    ) -> None:
        depth = 10 + math.log(limit.denominator) - math.log(limit.numerator)
        self._marginal = BetaBounds(k, n - k + 1, depth)
        shapes = (k, n - 2 * k + 1)
        self._conditional = BetaBounds(*(shapes if rejects else shapes[::-1]), depth)
        law = (BALLS, mixture.density, BALLS.exact(mixture.eps), BALLS.exact(mixture.shift))
        self._cdf = partial(definitions.mixture_cdf, *law)
        self._sf = partial(definitions.mixture_sf, *law)
        self._q, self._limit, self._rejects = BALLS.exact(q), BALLS.exact(limit), rejects

    def _node(self, x: arb) -> _Node:
        below, above = self._cdf(x), self._sf(x)
        low, high = self._marginal.low, self._marginal.high
        if below < above * low.exp():
            v = low
        elif below > above * high.exp():
            v = high
        else:
            v = (below / above).log()
        return _Node(x, v, above, self._sf(x + self._q))

    def _given(self, top: arb, bottom: arb, upper: bool) -> arb:
        """A bound on the conditional probability, where the Beta variable's limit is top/bottom."""
        ratio, rising = top / bottom, upper == self._rejects
        if not ratio.is_finite():
            return arb(int(upper))
        ratio = ratio.upper() if rising else ratio.lower()
        if 0 < ratio < 1:
            v = (ratio / (1 - ratio)).log()
            v = v.upper() if rising else v.lower()
        else:
            v = arb.pos_inf() if ratio > 0 else arb.neg_inf()
        return self._conditional.cdf_bound(v if self._rejects else -v, upper=upper)

    def _cell(self, left: _Node, right: _Node) -> Bounds:
        """Its share of the probability. One that lies beyond the table has equal ends in v."""
        if left.v is right.v:
            return arb(0), arb(0)
        least = self._given(right.beyond, left.above, upper=not self._rejects)
        most = self._given(left.beyond, right.above, upper=self._rejects)
        given = (least, most) if self._rejects else (most, least)
        mass = self._marginal.mass(left.v, right.v)
        if not (mass[0].is_finite() and mass[1].is_finite()):
            return arb(0), arb(1)
        return (mass[0] * given[0]).lower().max(arb(0)), (mass[1] * given[1]).upper()

    def enclose(self) -> tuple[Fraction, Fraction]:
        """Narrowed until it lies to one side of the limit, or the cells run out."""
        for far in (arb(2) ** 2**j for j in range(3, 14)):
            first, last = self._node(-far), self._node(far)
            if first.v is self._marginal.low and last.v is self._marginal.high:
                break
        else:
            return Fraction(0), Fraction(1)  # some of the law lies beyond the cells
        cells: list[tuple[float, int, _Node, _Node, Bounds]] = []
        lower, upper, order = arb(0), self._marginal.outside, count()
        fresh = [(first, last)]
        while True:
            for left, right in fresh:
                low, high = self._cell(left, right)
                lower, upper = lower + low, upper + high
                gap = float((high - low) / self._limit)
                heapq.heappush(cells, (-gap, next(order), left, right, (low, high)))
            decided = upper < self._limit or lower > self._limit
            if len(cells) >= (_FEWEST_CELLS if decided else _MOST_CELLS):
                return _rational(lower.lower()), _rational(upper.upper(), up=True)
            _, _, left, right, (low, high) = heapq.heappop(cells)
            lower, upper = lower - low, upper - high
            middle = self._node(halve(left.x, right.x))
            fresh = [(left, middle), (middle, right)]


def _rational(bound: arb, *, up: bool = False) -> Fraction:
    """A bound on a probability. One with a vast exponent is moved outward first."""
    tiny = arb(2) ** -4000
    if bound < tiny:
        return to_fraction(tiny) if up else Fraction(0)
    return min(to_fraction(bound), Fraction(1))
