import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bounds.errors import OutOfReach
from bounds.search import Onset
from bounds.search.sampled import Shape, find_sizes

MOST = 2**13 - 1


def scan(score):
    works = [score(n) >= 0 for n in range(2, MOST + 1)]
    last = max((n for n, holds in enumerate(works, 2) if not holds), default=1)
    return Onset(2 + works.index(True), last + 1)


@settings(max_examples=40)
@given(st.floats(0, 6), st.floats(0, 0.4), st.integers(2, 10**5))
def test_a_sawtooth_against_a_scan(height, drop, guess):
    def score(n):
        return math.log(n) - drop * n.bit_length() * 0.5 - height * (1 - drop) + 1e-9

    assert find_sizes(score, MOST, Shape(rising=True), guess=guess) == scan(score)


@settings(max_examples=40)
@given(st.floats(3, 6), st.floats(-0.6, 0.6), st.floats(0, 6))
def test_a_wave_inside_each_block_against_a_scan(height, bulge, phase):
    def score(n):
        return math.log(n) + bulge * math.sin(2 * math.pi * math.log2(n) + phase) - height

    assert find_sizes(score, MOST, Shape()) == scan(score)


def test_a_dip_after_a_whole_block_that_works_and_a_peak_before_one_that_fails():
    def score(n):
        dip, peak = (math.exp(-(((math.log2(n) - at) / 0.4) ** 2)) for at in (10.5, 4.5))
        return 0.3 * (math.log2(n) - 7) - 1.2 * dip + 0.8 * peak

    found = find_sizes(score, MOST, Shape(), guess=200)
    assert found == scan(score)
    assert found.n < 32 < 1024 < found.n_stable


def test_a_search_that_fails_returns_no_number():
    assert find_sizes(lambda n: -1 / n, 10**12, Shape(rising=True)) is None


@pytest.mark.parametrize(("reach", "stable"), [(127, None), (255, 100)])
def test_n_stable_needs_a_whole_later_block_within_reach(reach, stable):
    def score(n):
        if n > reach:
            raise OutOfReach("n", n, "is too large")
        return math.log(n / 99.5)

    assert find_sizes(score, MOST, Shape()) == Onset(100, stable)
