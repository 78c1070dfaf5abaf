"""What a test with no exact law needs, with a confidence interval."""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from bounds.errors import InputError
from bounds.grades import Grade
from bounds.numerals import write_count
from bounds.theorems.findings import Size
from verify.planning.question import Answer
from verify.planning.simulated_search import MAX_N_SEARCHED, Axis, Confirmed, SimulatedSearch
from verify.planning.unknowns import Level, Unknown
from verify.planning.work import Least, Work
from verify.procedures import ChosenTest
from verify.simulation.monte_carlo import CONFIDENCE

_SMALLEST_SHARE = Fraction(1, 10**18)
"""Of an unknown's largest value."""
_DEFINED_BY = 30


@dataclass(frozen=True)
class SimulatedSize(Size):
    """`n` estimates the least size, which lies in `n_range` with probability `confidence` or more.

    The range's upper end is shown to have the power, so it is the one to plan with. That was shown
    on `replicates` samples, and of that size alone. `n_stable` is None.
    """

    n_range: tuple[int, int] | None = None
    confidence: float = CONFIDENCE
    replicates: int | None = None
    seed: int | None = None

    @property
    def n_planned(self) -> int | None:
        return self.n_range[1] if self.n_range else None


def _search(work: Work, axis: Axis, guess: float) -> Confirmed | None:
    question = work.question
    effort = replace(question.effort, progress=work.progress)
    return SimulatedSearch(question.test, question.rates, axis, effort).crossing(guess)


def _first_defined(test: ChosenTest, least: int) -> int:
    """A user's statistic may need more observations than the floor, as scipy's normaltest does."""
    for n in range(least, _DEFINED_BY):
        with suppress(InputError, ValueError):
            return test.at(n).n
    return test.at(max(least, _DEFINED_BY)).n


def least_size(work: Work) -> SimulatedSize:
    test, mixture, seed = work.question.test, work.question.mixture, work.question.effort.seed
    least, most = max(work.least_n, test.sizes[0]), min(test.sizes[1], MAX_N_SEARCHED)
    found = None
    if least <= most:
        least = _first_defined(test, least)
        axis = Axis(Fraction(least), Fraction(most), True, lambda n: (int(n), mixture))
        found = _search(work, axis, 1.5 * least)
    if found is None:
        whose = "this test's" if most < MAX_N_SEARCHED else "a simulated search's"
        reason = f"beyond {whose} limit of {write_count(most)}"
        return SimulatedSize(grade=Grade.SIMULATED, reason=reason, seed=seed)
    return SimulatedSize(
        grade=Grade.SIMULATED,
        n=int(found.estimate),
        n_range=(int(found.fails) + 1 if found.fails else least, int(found.works)),
        replicates=found.replicates,
        seed=seed,
    )


def least_value(work: Work, unknown: Unknown) -> Least:
    question, most = work.question, unknown.most(work.question)
    axis = Axis(
        unknown.least(question) or _SMALLEST_SHARE * most,
        most,
        False,
        lambda value: (question.n, unknown.at(question, value).mixture),
        (lambda value: unknown.at(question, value).rates) if isinstance(unknown, Level) else None,
    )
    found = _search(work, axis, float(unknown.guess(question)))
    if found is None:
        return Least(Grade.SIMULATED, reason=f"no {unknown.span(question)} was found to be enough")
    # An interval loses no coverage by leaving out what no test can do.
    floor, low = work.found.get(Answer.FLOOR), found.fails or Fraction(0)
    if floor and floor.value and floor.covers_range and floor.value < found.works:
        low = max(low, floor.value)
    return Least(
        Grade.SIMULATED,
        value=max(found.estimate, low),
        interval=(low, found.works),
        replicates=found.replicates,
    )
