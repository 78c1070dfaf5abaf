import math
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bounds.search import Onset
from bounds.search.proved import UNDECIDED, AnyRank, Unproved, rising_sizes


@given(st.floats(0, 8), st.floats(0, 0.69), st.integers(2, 10**5), st.integers(300, 1100))
def test_a_sawtooth_against_a_scan(height, drop, guess, most):
    def score(n):
        return math.log(n) - drop * n.bit_length() - height * (0.7 - drop) + 1e-9

    works = [n for n in range(2, most + 1) if score(n) > 0]
    stable = max((n for n in range(2, 2 * most) if score(n) < 0), default=1) + 1
    found = rising_sizes(score, most, guess)
    assert (found and found.n) == (works[0] if works else None)
    if works and (stable <= most or found.n_stable is None):
        assert found.n_stable in (stable, None if 2 * stable > most else stable)


@dataclass(frozen=True)
class Windows:
    """A rank that works inside some open intervals."""

    spans: tuple
    undecided: int = 0

    def score(self, n):
        if n == self.undecided:
            return UNDECIDED
        return 1.0 if any(low < n < high for low, high in self.spans) else -1.0

    def keeps_sign(self, low, high):
        return not any(low < end < high for span in self.spans for end in span)


def any_of(*ranks, **options):
    return AnyRank(lambda block: ranks, lambda block: 2, **options)


def test_one_n_that_works_and_one_that_fails_are_both_found():
    condition = any_of(Windows(((700.5, 701.5), (900.5, 1500.5))), Windows(((1501.5, math.inf),)))
    first = condition.first(2, 10**6)
    stable = condition.stable_from(first, condition.holds_throughout, 10**6)
    assert Onset(first, stable) == Onset(701, 1502)


def test_a_gap_between_two_integers_does_not_prove_later_blocks():
    assert not any_of(Windows(((0, 100.4),)), Windows(((100.6, 999),))).holds_throughout(6)
    assert any_of(Windows(((0, 101.4),)), Windows(((100.6, 999),))).holds_throughout(6)


def test_what_cannot_be_decided_is_not_claimed():
    with pytest.raises(Unproved):
        any_of(Windows(((99.5, 999),), undecided=99)).first(64, 127)
    with pytest.raises(Unproved):
        any_of(Windows(((100.2, 100.4),)), budget=3).first(64, 127)
