"""Theorem 6.1, checked for one mixture at one n."""

from collections.abc import Callable
from decimal import ROUND_FLOOR
from fractions import Fraction

from bounds.arithmetic.balls import BALLS
from bounds.formulas import definitions
from bounds.inputs import Mixture, Rates
from bounds.numerals import write, write_exactly
from bounds.theorems.findings import GeneralFinding, Hypothesis, Status, judge, usual_conclusion
from bounds.theorems.hypotheses import Condition, solve_rising, state, with_range
from bounds.theorems.membership import Membership, SetChoice, decide_membership
from bounds.theorems.theorem_6_1_sizes import guaranteed_size

_LISTED_RANKS = 4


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
    main = with_range(main, size, n, range_is_tight=not alpha_n)
    verdict, status = judge([on_n], main)
    best = member.best_power if on_n.verdict else None
    if best and verdict:  # rounding down must not take it below what was just certified
        best = write_exactly(max(Fraction(best), rates.power))
    best = best if best and Fraction(best) > rates.alpha else None
    if alpha_n:
        level = write(alpha_n, 5, ROUND_FLOOR)
        note = f"Theorem 6.1 is checked at level {level}, just below α_n; its ranges use α/K."
    else:
        note = (
            f"Theorem 6.1 is checked with each of the K = {len(sets.ranks)} ranks at level α/K. "
            "That is below α_n, so the guarantee holds for the paper's test."
        )
    return GeneralFinding(
        title="Theorem 6.1",
        verdict=verdict,
        status=status,
        grade=member.grade,
        hypotheses=(on_n, main),
        conclusion=_conclude(status, member, rates),
        notes=(note,),
        level=member.level,
        ranks=member.ranks,
        k=member.k,
        witness=member.witness,
        margin=member.margin,
        best_power=best,
    )


def list_ranks(ranks: tuple[int, ...]) -> str:
    """ "rank 64", "ranks 64, 128, 256", or the span of many."""
    if len(ranks) <= _LISTED_RANKS and ranks[-1] < 10**6:
        return f"{'ranks' if len(ranks) > 1 else 'rank'} {', '.join(map(str, ranks))}"
    first, last = (name_rank(k) for k in (ranks[0], ranks[-1]))
    return f"rank {first}" if len(ranks) == 1 else f"{len(ranks)} ranks, {first} to {last}"


def name_rank(k: int) -> str:
    return f"2^{k.bit_length() - 1}" if k >= 10**6 and k.bit_count() == 1 else str(k)


def _conclude(status: Status, member: Membership, rates: Rates) -> str:
    if status is Status.APPLIES and member.k:
        return (
            f"Applies: power ≥ {write_exactly(rates.power)} by {list_ranks(member.ranks)} "
            f"(c = {member.witness} at k = {name_rank(member.k)})."
        )
    if status is Status.SILENT:
        return "Silent: it does not guarantee this power."
    return usual_conclusion(status)
