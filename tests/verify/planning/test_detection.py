from fractions import Fraction
from unittest.mock import Mock

import pytest

import bounds
import verify
from bounds.errors import Contradiction
from verify.planning.answers import floor
from verify.planning.decimals import find_bracket


@pytest.mark.parametrize(("given_", "unknown"), [({"eps": 0.1}, "tau"), ({"tau": 2.5}, "eps")])
def test_detect_put_back(given_, unknown):
    result = verify.detect(n=1500, **given_)
    answers = (result.impossible_below, result.exact, result.proved, result.paper)
    least, exact, proved, paper = (getattr(it, unknown) for it in answers)
    covered = [limit.covers_range for limit in answers]
    assert covered == ([True] * 4 if unknown == "tau" else [False, False, False, True])
    assert least < exact < proved < paper

    def at(value):
        return given_ | {unknown: value}

    assert (
        verify.power(n=1500, **at(exact * 0.999)).power
        < 0.8
        < verify.power(n=1500, **at(exact)).power
    )
    assert bounds.membership(n=1500, **at(paper)).verdict
    assert not bounds.membership(n=1500, **at(paper * 0.999)).verdict
    assert verify.size(**at(least), only="impossible").impossible_below > 1500
    assert verify.size(**at(least * 1.002), only="impossible").impossible_below <= 1500


def test_no_shift_is_enough_when_the_sample_may_miss_a_component():
    result = verify.detect(n=100, eps=0.005)
    assert (result.exact.tau, result.exact.reason) == (None, "no shift is enough for any test")
    assert 0 <= result.ceiling - verify.power(n=100, eps=0.005, tau=50).power < 1e-4


def test_never_and_always_are_different_answers():
    never, always = (find_bracket(lambda x, s=s: s, Fraction(1), Fraction(9)) for s in (-1, 1))
    assert (never.fails, never.works, always.fails) == (9, None, None)
    assert always.works < 1e-200


def test_a_target_barely_above_the_level_needs_a_tiny_shift():
    found = verify.detect(n=10**28, eps=0.25, power=0.050001, only="impossible").impossible_below
    # The variance test's power rises by φ(z_α) d √(n/2), so it has the target at this shift.
    enough = (1e-6 / 0.1031357 / 0.1875 / 0.5e28**0.5) ** 0.5
    assert enough / 1000 < found.tau < enough


def test_a_bound_that_rules_nothing_out_does_not_say_that_nothing_is_enough(monkeypatch):
    monkeypatch.setattr(floor, "estimate_observations", lambda *_, **__: 1.0)
    found = verify.detect(n=100, eps=0.25, only="impossible").impossible_below
    assert found.tau is None
    assert "too weak" in found.reason


def test_answers_out_of_order_are_an_error(monkeypatch):
    real = floor.estimate_observations

    def tripled(*given, **known):
        return 3 * real(*given, **known)

    monkeypatch.setattr(floor, "estimate_observations", tripled)
    monkeypatch.setattr(
        floor, "find_floor", lambda *given, **known: Mock(observations=tripled(*given, **known))
    )
    with pytest.raises(Contradiction, match="below impossible"):
        verify.detect(n=30, eps=0.4)


def test_a_grade_of_one_value_is_said_to_be(cli):
    shown = " ".join(cli("detect --n 30 --eps 0.4 --density cauchy --only exact").out.split())
    assert "has power 0.8 at τ" in shown
    assert "graded at that one value only" in shown


def test_progress_only_rises():
    shares = []
    verify.detect(n=20, eps=0.5, progress=lambda done, total: shares.append(done / total))
    assert shares == sorted(shares)
    assert len(set(shares)) > 10
    assert shares[-1] == 1
