"""Searches whose answer holds for every n that it names. docs/ranges.md has the arguments.

A score here is decided in ball arithmetic: it is positive only where the condition is certified,
and `UNDECIDED` where neither it nor its opposite is.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Protocol

from bounds.search import Onset, Score, crossing, first_true

UNDECIDED = -math.ulp(0)


class Unproved(Exception):
    """A range of n could be neither proved nor refuted, within the precision and work allowed."""


def signed(size: float, holds: bool) -> float:
    """A decided score: finite, and apart from `UNDECIDED` however small."""
    size = min(max(abs(size), -2 * UNDECIDED), 1e300)
    return size if holds else -size


def rising_sizes(score: Score, most: int, guess: int = 64) -> Onset | None:
    """For a condition that, once met at n, is met at 2n and in the rest of n's block.

    Then the two ends of a block tell all about it, and each end can be bisected over the blocks.

    >>> rising_sizes(lambda n: n - 4 * n.bit_length() - 38.5, 10**6)
    Onset(n=63, n_stable=67)
    """
    score, top = cache(score), most.bit_length() - 1

    def end(block: int) -> int:
        return min(2 ** (block + 1) - 1, most)

    def first_in(block: int) -> int:
        if score(2**block) > 0:
            return 2**block
        return crossing(score, 2**block, end(block)) if score(end(block)) > 0 else end(block) + 1

    # The last block is cut short by `most`, so its end is not in step with the others.
    some = first_true(lambda j: score(end(j)) > 0, 1, top - 1, guess.bit_length() - 1) or top
    first = first_in(some)
    if first > most:
        return None
    whole = first_true(lambda j: score(2**j) > 0, some, top + 1, some + 1)
    stable = whole and (first_in(whole - 1) if whole > some else first)
    return Onset(first, stable if stable and stable <= most else None)


class Rank(Protocol):
    """One rank's condition in one block, with n real and K held at the block's value."""

    def score(self, n: int) -> float: ...

    def keeps_sign(self, low: int, high: int) -> bool:
        """Whether the sign that the score has at both ends is proved for every real n between."""


class AnyRank:
    """A condition that is met where n is at least `least(block)` and one of `ranks(block)` is.

    It gives up, with `Unproved`, after trying `budget` ranges.
    """

    def __init__(
        self,
        ranks: Callable[[int], Sequence[Rank]],
        least: Callable[[int], int],
        budget: float = 20_000,
    ) -> None:
        self._ranks, self._least, self._budget = cache(ranks), least, budget
        self._walk = cache(self._walk_down)

    def _holds(self, rank: Rank, n: int) -> bool:
        if rank.score(n) == UNDECIDED:
            raise Unproved
        return rank.score(n) > 0

    def _reach(self, rank: Rank, start: int, goal: int) -> int:
        """How far from `start` toward `goal` the rank is proved to keep its verdict."""
        self._budget -= 1
        if self._budget < 0:
            raise Unproved
        if self._holds(rank, start) != self._holds(rank, goal):
            low, high = sorted((start, goal))
            sign = 1 if self._holds(rank, high) else -1
            goal = crossing(lambda n: sign * rank.score(n), low, high) - (start < goal)
            self._holds(rank, goal)  # it may have stopped on an undecided n
        if start == goal or rank.keeps_sign(*sorted((start, goal))):
            return goal
        if abs(goal - start) == 1:
            return start
        middle = (start + goal) // 2
        reached = self._reach(rank, start, middle)
        return self._reach(rank, middle, goal) if reached == middle else reached

    def first(self, low: int, high: int) -> int | None:
        """The least n from `low` to `high` that meets the condition."""
        for block in range(low.bit_length() - 1, high.bit_length()):
            start, end = max(low, 2**block, self._least(block)), min(high, 2 ** (block + 1) - 1)
            if start > end:
                continue
            found = None
            for rank in sorted(self._ranks(block), key=lambda rank: -rank.score(end)):
                n = start
                while n <= end and not self._holds(rank, n):
                    n = self._reach(rank, n, end) + 1
                if n <= end:
                    found, end = n, n - 1
            if found:
                return found
        return None

    def _walk_down(self, block: int) -> tuple[int | None, bool]:
        """The last n of a block that fails, and whether no real n up to 2^(block+1) is left out."""
        start, top = max(2**block, self._least(block)), 2 ** (block + 1)
        if start >= top:
            return top - 1, False
        n, gapless = top, True
        while n >= start:
            ranks = [rank for rank in self._ranks(block) if self._holds(rank, n)]
            if not ranks and n < top:
                return n, False
            ranks.sort(key=lambda rank: -rank.score(n))
            reached = next((m for rank in ranks if (m := self._reach(rank, n, start)) < n), None)
            if start in (reached, n):
                break
            n, gapless = (reached, gapless) if reached else (n - 1, False)
        return (None, gapless) if start == 2**block else (start - 1, False)

    def holds_throughout(self, block: int) -> bool:
        """Whether it is met at every real n from 2^block to 2^(block+1)."""
        return self._walk(block)[1]

    def stable_from(self, first: int, settles: Callable[[int], bool], most: int) -> int | None:
        """The n from which all meet it, given the `first` that does; None if past `most`.

        `settles(block)` proves that it is met in that block and in every later one.
        """
        stable = first
        for block in range(first.bit_length() - 1, most.bit_length() + 1):
            if settles(block):
                return stable
            stable = max(stable, 1 + (self._walk(block)[0] or 0))
            if stable > most:
                break
        return None
