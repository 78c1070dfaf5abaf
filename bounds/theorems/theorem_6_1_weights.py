"""Theorem 6.1 over a range of weights ε, at one n and τ.

With the two cut points of (6.2) held still, both tail masses are linear in ε. So cut points that
give one verdict at both ends of a range give it throughout, and any other range is halved.
"""

from dataclasses import replace
from fractions import Fraction

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, START_BITS, precision, sign_verdict
from bounds.grades import Verdict
from bounds.inputs import Mixture, Rates
from bounds.theorems.membership import SetChoice, decide_membership
from bounds.theorems.tail_mass import Tails, meets_condition_on_n

_MOST_RANGES = 500
"""The number needed grows as 1/τ."""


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
    """Whether each of the sets is proved to give this verdict over the whole range."""
    with precision(START_BITS + sets.n.bit_length()):
        ranks = ((Tails.at(mixture, sets.n, k, sets.level), sets.required(k)) for k in sets.ranks)
        ranges = [(tails, required, *weights) for tails, required in ranks if not tails.empty]
        for _ in range(_MOST_RANGES + len(ranges)):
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
