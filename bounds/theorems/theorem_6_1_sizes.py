"""The sample sizes at which Theorem 6.1 applies, at level α/K.

What holds at rank k and size n holds at rank 2k and size 2n. For a log-concave density it also
holds in the rest of n's block. docs/ranges.md has both arguments.
"""

import math
from contextlib import suppress
from functools import cache, partial

from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_N
from bounds.search import Onset, Score, first_true
from bounds.search.proved import AnyRank, Unproved
from bounds.theorems.findings import Size
from bounds.theorems.hypotheses import solve_rising
from bounds.theorems.tail_mass import GuaranteeScore, meets_condition_on_n
from bounds.theorems.theorem_6_1_ranks import (
    HeavyTailedRank,
    SampledRank,
    degrees_of_freedom,
    finite_ranks,
)

_BUDGETS = (600, 20_000)
"""The ranges to try without a Taylor series, where their number grows as √n, and with one."""


def guaranteed_size(
    mixture: Mixture, rates: Rates, guess: int = 1024, *, condition_on_n: bool = True
) -> Size:
    """Where the mixture is in one of the theorem's sets, and n meets its condition if asked."""
    guarantee, density = GuaranteeScore(rates), mixture.density
    score = cache(partial(guarantee if condition_on_n else guarantee.membership, mixture))
    if density.log_concave and density.rigorous:
        return solve_rising(score, guess=guess)

    def least(block: int) -> int:
        meets = partial(meets_condition_on_n, level=rates.alpha / block)
        return (condition_on_n and first_true(meets, 2, MAX_N, 64)) or 2

    def search(kind: type[HeavyTailedRank], budget: float) -> Onset | None:
        condition = AnyRank(partial(finite_ranks, kind, mixture, rates), cache(least), budget)
        return _solve(condition, score, guess)

    if density.rigorous:
        with suppress(Unproved):
            budget = _BUDGETS[bool(degrees_of_freedom(density))]
            return Size.of(search(HeavyTailedRank, budget), Grade.CERTIFIED)
    sizes = search(SampledRank, math.inf)
    if sizes is None and not density.rigorous:
        return Size(grade=Grade.EXACT, reason="this density's floats are too rough to find one")
    return Size.of(sizes, Grade.EXACT)


def _solve(condition: AnyRank, score: Score, guess: int) -> Onset | None:
    top = MAX_N.bit_length() - 1
    block = first_true(lambda j: score(2**j) > 0, 1, top, guess.bit_length())
    first = known = 2**block if block else MAX_N + 1
    # Any smaller n doubles into [first/2, first), so if none works there, none works at all.
    while earlier := condition.first(low := max(2, (first + 1) // 2), known - 1):
        first, known = earlier, low
    if first > MAX_N:
        return None
    return Onset(first, condition.stable_from(first, condition.holds_throughout, MAX_N))
