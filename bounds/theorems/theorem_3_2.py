"""Theorem 3.2: the separation from which the spacing test has the power.

With u = t/2, rank k asks for a d that is a constant of k and K, times
Φ̄(u) / min(g(u - M), g(u + M)), where g(x) = x φ(x). That ratio is log-convex in u > M, which
decides whole ranges of n. docs/ranges.md has the argument.
"""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from flint import arb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, START_BITS, exact, precision, to_fraction
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.limits import MAX_N
from bounds.search import Onset
from bounds.search.proved import AnyRank, Unproved
from bounds.search.sampled import Shape, find_sizes
from bounds.theorems.dense_class import GAUSSIAN_ONLY, DenseCheck, DenseClass, not_for_this_density
from bounds.theorems.findings import Finding, Size
from bounds.theorems.hypotheses import Condition, solve_rising, state, with_range

_FAR = 2
"""From this u on, √Φ̄(u) / g(u + M) rises."""


def enough_in_the_tail(dense: DenseClass) -> Condition:
    """Theorem 3.2's condition on n. Its left side has no value at n = 2."""

    def required(n: int) -> Number:
        size, alpha = exact(n, dense.rates.alpha)
        return definitions.dense_tail_required(BALLS, size, alpha) if n > 2 else BALLS.inf

    return Condition(required, lambda n: GAUSSIAN.sf(BALLS, BALLS.exact(dense.M)))


def enough_for_spacings(dense: DenseClass) -> Condition:
    """The separation exceeds the threshold that the proof reaches."""
    return Condition(dense.side(definitions.spacing_separation_required), dense.d, strict=True)


def enough_as_stated(dense: DenseClass) -> Condition:
    """(3.3), which asks for far more than the proof needs."""
    return Condition(dense.side(definitions.stated_separation_required), dense.d)


def _least_required(dense: DenseClass, level: Number, share: Number) -> arb:
    """A lower bound on √n times the d that a rank asks for, if k/n ≤ `share` ≤ 1/2."""
    # A smaller M only lowers the bound, and at 20 it already rules out every n within the limit.
    beta, M = exact(dense.rates.beta, min(dense.M, Fraction(20)))
    counts = BALLS.sqrt(definitions.least_rank(BALLS, level)) + BALLS.sqrt(2 / beta)
    u = GAUSSIAN.isf(BALLS, share).max(arb(M))
    # g peaks at 1, and only the u beyond `_FAR` may be replaced by the least of them.
    steepest = definitions.curvature(BALLS, (u + M).max(arb(1)))
    return 2 * counts * GAUSSIAN.sf(BALLS, u.max(arb(_FAR))).sqrt() / steepest


class _Rank:
    """Rank k alone, with n real and the level held at its value in one block."""

    def __init__(self, dense: DenseClass, level: Fraction, k: int) -> None:
        self._dense, self._level, self._k = dense, level, k
        self.score = cache(Condition(self._required, dense.d, strict=True).score)

    def _required(self, n: int) -> Number:
        numbers = exact(n, self._k, self._level, self._dense.rates.beta, self._dense.M)
        return definitions.rank_separation_required(BALLS, *numbers)

    def _null_mass(self, n: int) -> Number:
        return definitions.null_tail_mass(BALLS, *exact(n, self._k, self._level))

    def keeps_sign(self, low: int, high: int) -> bool:
        if self.score(low) > 0 or self.score(high) == -math.inf:
            return True
        with precision(START_BITS + high.bit_length()):
            return self._tangent_fails(high, low) or self._tangent_fails(low, high)

    def _tangent_fails(self, n: int, other: int) -> bool:
        """Whether log(d / d required), which is under its tangent at n, is negative to `other`."""
        if self.score(n) == -math.inf:
            return False
        u, far = (GAUSSIAN.isf(BALLS, self._null_mass(size)) for size in (n, other))
        inner, outer = u - BALLS.exact(self._dense.M), u + BALLS.exact(self._dense.M)
        slope = GAUSSIAN.pdf(BALLS, u) / GAUSSIAN.sf(BALLS, u) + BALLS.if_positive(
            definitions.curvature(BALLS, inner) - definitions.curvature(BALLS, outer),
            lambda: 1 / outer - outer,
            lambda: 1 / inner - inner,
        )
        return bool((self._dense.d(n) / self._required(n)).log() + slope * (far - u) < 0)

    def serves_all_later(self, block: int) -> bool:
        """Whether its doubles meet the condition in this block and in every later one.

        Their null tail masses lie between k/2^block and this rank's at the block's end.
        """
        if self.score(2 ** (block + 1)) < 0:
            return False
        with precision(START_BITS + block):
            n = math.floor(to_fraction((self._null_mass(1) * 2**block / self._k).lower()))
        return n > 0 and self.score(n) > 0


def _ranks(dense: DenseClass, block: int) -> list[_Rank]:
    """Those that may meet the condition somewhere in the block."""
    level, ranks = dense.rates.alpha / block, []
    with precision(START_BITS):
        reach = dense.d(2) * arb(2 ** (block + 1)).sqrt()
        for k in reversed(definitions.ranks(2**block)):
            if _least_required(dense, *exact(level, Fraction(k, 2**block))) > reach:
                break
            ranks.append(_Rank(dense, level, k))
    return ranks


def _prove_sizes(dense: DenseClass, least: int) -> Onset | None:
    with precision(START_BITS):
        root = _least_required(dense, *exact(dense.rates.alpha, Fraction(1, 2))) / dense.d(2)
        if root * root > MAX_N:
            return None
        start = max(least, math.floor(to_fraction((root * root).lower())))
    ranks = cache(partial(_ranks, dense))
    condition = AnyRank(ranks, lambda block: start)
    first = condition.first(start, MAX_N)
    if first is None:
        return None

    def settles(block: int) -> bool:
        return any(rank.serves_all_later(block) for rank in ranks(block))

    return Onset(first, condition.stable_from(first, settles, MAX_N))


def _sizes_from(dense: DenseClass, least: int) -> Size:
    """The n ≥ `least` at which the separation is enough."""
    try:
        return Size.of(_prove_sizes(dense, least), Grade.CERTIFIED)
    except Unproved:
        score = enough_for_spacings(dense).score
        found = find_sizes(lambda n: score(n) if n >= least else -math.inf, MAX_N, Shape())
        return Size.of(found, Grade.EXACT)


def sizes(dense: DenseClass) -> Size:
    """The n at which both conditions hold. The one on the tail holds from its first n on."""
    tail = solve_rising(enough_in_the_tail(dense).score)
    return _sizes_from(dense, tail.n) if tail.n else tail


def check(case: DenseCheck) -> Finding:
    title = "Theorem 3.2"
    if case.mixture.density != GAUSSIAN:
        return not_for_this_density(title, GAUSSIAN_ONLY)
    tail, enough = enough_in_the_tail(case.dense), enough_for_spacings(case.dense)
    on_n = state(("tail needed", "Φ̄(M)"), tail, case.n)
    on_n = with_range(on_n, solve_rising(tail.score), case.n)
    main = case.on_separation("d required", enough, mirrored=True)
    main = with_range(main, _sizes_from(case.dense, 2), case.n)
    hypotheses = [case.at_least_three(), on_n, case.bounded_shift(), main]
    widest = enough_for_spacings(case.dense.widest)
    note = "The paper leaves Theorem 3.2's constant unnamed; the d required comes from its proof."
    finding = case.guarantee(title, "spacing", hypotheses, widest, note)
    if not all(hypothesis.verdict for hypothesis in hypotheses[:-1]):
        return finding
    stated = case.on_separation("C", enough_as_stated(case.dense), mirrored=True)
    endings = {Verdict.HOLDS: ", which holds too", Verdict.FAILS: ", which fails"}
    asks = f"(3.3) asks for d ≥ {stated.right}{endings.get(stated.verdict, '')}"
    return replace(finding, remark=f"That is by the proof's own, sharper condition: {asks}.")
