"""What a test with no exact law needs, with a confidence interval."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from bounds.errors import InputError, OutOfReach
from bounds.numerals import write_count
from verify.planning.answers import floor
from verify.planning.findings import Least, SimulatedSize
from verify.planning.question import Answer
from verify.planning.simulated_search import MAX_N_SEARCHED, SimulatedSearch
from verify.planning.unknowns import Unknown
from verify.planning.work import Work
from verify.procedures import ChosenTest
from verify.procedures.shapiro_wilk import ShapiroWilk

_SMALLEST_SHARE = Fraction(1, 10**18)
"""Of an unknown's largest value."""
_DEFINED_BY = 30


def _first_defined(test: ChosenTest, least: int) -> int:
    """A user's statistic may need more observations than the floor, as scipy's normaltest does."""
    for n in range(least, _DEFINED_BY):
        with suppress(InputError, ValueError):
            return test.at(n).n
    return test.at(max(least, _DEFINED_BY)).n


def _blind(work: Work) -> Work:
    """The same work with σ and the mean unknown, and the higher floor that goes with that."""
    test = replace(work.question.test, known_sigma=False, known_mean=False)
    blind = replace(work, question=replace(work.question, test=test))
    if test != work.question.test:
        with suppress(OutOfReach):
            blind.found = {Answer.FLOOR: floor.least_size(Work(blind.question))}
    return blind


def least_size(work: Work) -> SimulatedSize:
    if work.question.test.kind is ShapiroWilk:  # it uses neither, so they must not move its search
        work = _blind(work)
    test, seed = work.question.test, work.question.effort.seed
    least, most = max(work.least_n, test.sizes[0]), min(test.sizes[1], MAX_N_SEARCHED)
    found = None
    if least <= most:
        least = _first_defined(test, least)
        found = SimulatedSearch(work, Fraction(least), Fraction(most)).crossing(1.5 * least)
    if found is None:
        whose = "this test's" if most < MAX_N_SEARCHED else "a simulated search's"
        reason = f"beyond {whose} limit of {write_count(most)}"
        return SimulatedSize(work.grade, reason=reason, seed=seed)
    n, n_range = int(found.estimate), (int(found.fails or least - 1) + 1, int(found.works))
    return SimulatedSize(work.grade, n, n_range=n_range, replicates=found.replicates, seed=seed)


def least_value(work: Work, unknown: Unknown) -> Least:
    question, most = work.question, unknown.most(work.question)
    least = unknown.least(question) or _SMALLEST_SHARE * most
    found = SimulatedSearch(work, least, most, unknown).crossing(float(unknown.guess(question)))
    if found is None:
        return Least(work.grade, reason=f"no {unknown.span(question)} was found to be enough")
    # An interval loses no coverage by leaving out what no test can do.
    bound, low = work.found.get(Answer.FLOOR), found.fails or Fraction(0)
    if bound and bound.value and bound.covers_range and bound.value < found.works:
        low = max(low, bound.value)
    estimate = max(found.estimate, low)
    return Least(work.grade, estimate, interval=(low, found.works), replicates=found.replicates)
