"""A hypothesis as an inequality in n: decided, stated in numbers, and solved for n."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import (
    BALLS,
    START_BITS,
    precision,
    precisions,
    sign_verdict,
    to_digits,
)
from bounds.errors import Contradiction
from bounds.grades import Grade, Verdict
from bounds.limits import MAX_N
from bounds.search import Score
from bounds.search.proved import UNDECIDED, rising_sizes, signed
from bounds.theorems.findings import BEYOND_LIMIT, Hypothesis, Size

_MIRRORED = {"<": ">", "≤": "≥"}
_MOST_DIGITS = 12


@dataclass(frozen=True)
class Condition:
    """small(n) < large(n), or <= if not `strict`, between positive quantities."""

    small: Callable[[int], Number]
    large: Callable[[int], Number]
    strict: bool = False

    def score(self, n: int) -> float:
        """log(large / small), with the sign of the certified verdict; or `UNDECIDED`."""
        for bits in precisions(START_BITS + n.bit_length(), 4096):
            with precision(bits):
                small, large = self.small(n), self.large(n)
                if small == BALLS.inf:
                    return -math.inf
                verdict = sign_verdict(large - small, strict=self.strict)
                if verdict is not Verdict.UNDECIDED:
                    gap = float(arb(large / small).log()) if small > 0 else math.inf
                    return signed(gap, bool(verdict))
        return UNDECIDED

    def verdict(self, n: int) -> Verdict:
        score = self.score(n)
        if score == UNDECIDED:
            return Verdict.UNDECIDED
        return Verdict.HOLDS if score > 0 else Verdict.FAILS


def solve_rising(*scores: Score, rigorous: bool = True, guess: int = 64) -> Size:
    """Where all the scores are positive, for conditions of the kind that `rising_sizes` takes."""
    seen = []

    def least(n: int) -> float:
        seen.append(min(score(n) for score in scores))
        return seen[-1]

    sizes = rising_sizes(least, MAX_N, guess)
    return Size.of(sizes, Grade.CERTIFIED if rigorous and UNDECIDED not in seen else Grade.EXACT)


AT_LEAST_THREE = Condition(lambda n: BALLS.exact(3), BALLS.exact)


def state(
    names: tuple[str, str],
    condition: Condition,
    n: int,
    *,
    mirrored: bool = False,
    unit: Fraction = Fraction(1),
    rigorous: bool = True,
) -> Hypothesis:
    """A condition in numbers at this n, with enough digits to show which side is larger."""
    for digits in range(4, (_MOST_DIGITS if rigorous else 6) + 1, 2):
        sides = [
            to_digits(lambda side=side: side(n) * BALLS.exact(unit), digits)  # type: ignore[misc]
            for side in (condition.small, condition.large)
        ]
        if float(sides[0]) != float(sides[1]):
            break
    relation = "<" if condition.strict else "≤"
    if mirrored:
        sides, relation = sides[::-1], _MIRRORED[relation]
    return Hypothesis(
        statement=f" {relation} ".join(names),
        left=sides[0],
        relation=relation,
        right=sides[1],
        verdict=condition.verdict(n),
        names=names,
        finite="inf" not in sides,
    )


def with_range(
    hypothesis: Hypothesis, size: Size, n: int, *, range_is_tight: bool = True
) -> Hypothesis:
    """Add the n for which it holds, which must agree with its verdict at this n.

    The range is not tight if it was found for a stronger condition than the one decided here.
    """
    inside = n == size.n or n >= (size.n_stable or math.inf)
    first = size.n or (math.inf if size.reason == BEYOND_LIMIT else 0)
    outside = range_is_tight and (n < first or n + 1 == size.n_stable)
    require_agreement(hypothesis, n, inside=inside, outside=outside)
    return replace(hypothesis, holds_first=size.n, holds_from=size.n_stable, range_grade=size.grade)


def require_agreement(hypothesis: Hypothesis, n: int, *, inside: bool, outside: bool) -> None:
    if (inside and hypothesis.verdict is Verdict.FAILS) or (outside and hypothesis.verdict):
        raise Contradiction(
            f"{hypothesis.statement} {hypothesis.verdict} at n = {n}, but its range of n says not"
        )
