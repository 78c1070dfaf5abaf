"""Theorem 6.1: checked at one n, and proved over ranges of n and of ε.

What holds at rank k and size n holds at rank 2k and size 2n. For a log-concave density it also
holds in the rest of n's block. docs/ranges.md has both arguments.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_FLOOR
from fractions import Fraction
from functools import cache, partial

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, START_BITS, precision, sign_verdict
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_N
from bounds.numerals import list_ranks, name_rank, write, write_exactly
from bounds.search import Onset, Score, first_true
from bounds.search.proved import AnyRank, Unproved
from bounds.theorems.findings import GeneralFinding, Hypothesis, Size, judge
from bounds.theorems.hypotheses import Condition, solve_rising, state, with_range
from bounds.theorems.membership import (
    Balance,
    SetChoice,
    Tails,
    decide_membership,
    meets_condition_on_n,
)
from bounds.theorems.theorem_6_1_ranks import HeavyTailedRank, SampledRank, degrees_of_freedom

_BUDGETS = (600, 20_000)
"""The ranges of n to try without a Taylor series, where their number grows as √n, and with one."""
_MOST_WEIGHT_RANGES = 500
"""The number needed grows as 1/τ."""


def _condition_on_n(level: Callable[[int], Fraction]) -> Condition:
    return Condition(lambda n: definitions.least_n(BALLS, BALLS.exact(level(n))), BALLS.exact)


def check(
    n: int, mixture: Mixture, rates: Rates, alpha_n: Fraction | None = None
) -> GeneralFinding:
    """At level α/K, or at `alpha_n`, a lower bound on α_n that has the density's grade."""
    sets = SetChoice.of_theorem(n, rates, alpha_n)
    member = decide_membership(mixture, sets)
    bonferroni = _condition_on_n(lambda size: definitions.rank_level(size, rates.alpha))
    least = "8 log(4/α_n)" if alpha_n else "8 log(4K/α)"
    on_n = state(("n", least), _condition_on_n(lambda size: sets.level), n, mirrored=True)
    on_n = with_range(on_n, solve_rising(bonferroni.score), n, range_is_tight=not alpha_n)
    main = Hypothesis(
        statement="tail mass > ρ(k,n)",
        left=member.mass or ("no finite t" if member.threshold == "inf" else "unknown"),
        relation=">",
        right=member.required or "ρ(k,n)",
        verdict=member.verdict,
        names=("tail mass", "ρ(k,n)"),
        finite=member.threshold != "inf",
    )
    size = guaranteed_size(mixture, rates, condition_on_n=False)
    # Near the edge, floats leave some n undecided and not others. The search counts those as unmet.
    main = with_range(main, size, n, range_is_tight=mixture.density.rigorous and not alpha_n)
    if alpha_n:
        level = write(alpha_n, 5, ROUND_FLOOR)
        note = f"Theorem 6.1 is checked at level {level}, just below α_n; its ranges use α/K."
    else:
        note = (
            f"Theorem 6.1 is checked with each of the K = {len(sets.ranks)} ranks at level α/K. "
            "That is below α_n, so the guarantee holds for the paper's test."
        )
    conclusion, best = "Silent: it does not guarantee this power.", member.best_power
    if on_n.verdict and member.verdict and member.k:
        conclusion = (
            f"Applies: power ≥ {write_exactly(rates.power)} by {list_ranks(member.ranks)} "
            f"(c = {member.witness} at k = {name_rank(member.k)})."
        )
        # Rounding down must not take it below what was just certified.
        best = write_exactly(max(Fraction(best or 0), rates.power))
    return GeneralFinding(
        **vars(judge("Theorem 6.1", member.grade, [on_n, main], conclusion, note)),
        level=member.level,
        ranks=member.ranks,
        k=member.k,
        witness=member.witness,
        margin=member.margin,
        best_power=best,
    )


class GuaranteeScore:
    """Positive exactly where Theorem 6.1 at level α/K applies, and smooth enough to search on."""

    def __init__(self, rates: Rates, *, condition_on_n: bool = True) -> None:
        self._rates, self._condition_on_n, self._best = rates, condition_on_n, 0

    def __call__(self, mixture: Mixture, n: int) -> float:
        sets, best = SetChoice.of_theorem(n, self._rates), -math.inf
        if self._condition_on_n and not meets_condition_on_n(n, sets.level):
            return best
        for k in sorted(sets.ranks, key=lambda k: (k != self._best, -k)):  # the last best first
            found = Balance.find(mixture, sets, k, rival=best)
            # A density in floats may not resolve a small rank's tails at all.
            if found.score > best and (mixture.density.rigorous or found.mass > 0):
                best, self._best = found.score, k
        return best


def guaranteed_size(
    mixture: Mixture, rates: Rates, guess: int = 1024, *, condition_on_n: bool = True
) -> Size:
    """Where the mixture is in a set at level α/K, and n meets its condition if asked."""
    density = mixture.density
    score = cache(partial(GuaranteeScore(rates, condition_on_n=condition_on_n), mixture))
    if density.log_concave and density.rigorous:
        return solve_rising(score, guess=guess)

    def least(block: int) -> int:
        meets = partial(meets_condition_on_n, level=rates.alpha / block)
        return (condition_on_n and first_true(meets, 2, MAX_N, 64)) or 2

    def search(kind: type[HeavyTailedRank], budget: float) -> Onset | None:
        condition = AnyRank(partial(kind.of_block, mixture, rates), cache(least), budget)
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
    """Works down from the first power of two at which `score` is positive."""
    top = MAX_N.bit_length() - 1
    block = first_true(lambda j: score(2**j) > 0, 1, top, guess.bit_length())
    first = known = 2**block if block else MAX_N + 1
    # Any smaller n doubles into [first/2, first), so if none works there, none works at all.
    while earlier := condition.first(low := max(2, (first + 1) // 2), known - 1):
        first, known = earlier, low
    if first > MAX_N:
        return None
    return Onset(first, condition.stable_from(first, condition.holds_throughout, MAX_N))


def applies_from(mixture: Mixture, rates: Rates, n: int) -> bool:
    """Whether it is proved to apply at every weight from the mixture's to 1/2."""
    sets = SetChoice.of_theorem(n, rates)
    member = decide_membership(mixture, sets)
    if not (member.verdict and member.k and meets_condition_on_n(n, sets.level)):
        return False
    best = replace(sets, ranks=(member.k,))
    return _same_verdict(mixture, best, (mixture.eps, Fraction(1, 2)), Verdict.HOLDS)


def silent_up_to(mixture: Mixture, rates: Rates, n: int) -> bool:
    """Whether it is proved to apply at no weight up to the mixture's."""
    sets = SetChoice.of_theorem(n, rates)
    if not meets_condition_on_n(n, sets.level):
        return True
    return _same_verdict(mixture, sets, (Fraction(0), mixture.eps), Verdict.FAILS)


def _same_verdict(
    mixture: Mixture, sets: SetChoice, weights: tuple[Fraction, Fraction], verdict: Verdict
) -> bool:
    """Whether each of the sets is proved to give this verdict over the whole range of weights.

    With the two cut points of (6.2) held still, both tail masses are linear in ε. So cut points
    that give one verdict at both ends of a range give it throughout. Any other range is halved.
    """
    with precision(START_BITS + sets.n.bit_length()):
        ranks = ((Tails.at(mixture, sets.n, k, sets.level), sets.required(k)) for k in sets.ranks)
        ranges = [(tails, required, *weights) for tails, required in ranks if not tails.empty]
        for _ in range(_MOST_WEIGHT_RANGES + len(ranges)):
            if not ranges:
                break
            tails, required, low, high = ranges.pop()
            if _verdicts(tails, required, low, high) != {verdict}:
                middle = (low + high) / 2
                ranges += [(tails, required, low, middle), (tails, required, middle, high)]
    return not ranges


def _verdicts(tails: Tails, required: Number, low: Fraction, high: Fraction) -> set[Verdict]:
    """Of both conditions at both ends, with the cut points that balance them in the middle."""
    middle = BALLS.exact((low + high) / 2)
    c, _ = replace(tails, eps=middle).balance()
    return {
        sign_verdict(mass - required)
        for eps in map(BALLS.exact, (low, high))
        for mass in replace(tails, eps=eps).masses(c + (eps - middle) * tails.tau)
    }
