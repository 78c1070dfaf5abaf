"""What a test with an exact law really needs."""

import math
from dataclasses import dataclass, field, replace
from functools import cache, partial

from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT
from bounds.numerals import write_count
from bounds.progress import Progress
from bounds.search import first_true
from bounds.search.sampled import Shape, find_sizes
from bounds.theorems.findings import Size
from verify.exact.bands import MAX_N_BAND
from verify.planning.band_sizes import band_sizes
from verify.planning.question import Answer, Question
from verify.planning.scores import ExactScore, SpacingScore, check_rates, reporting
from verify.planning.unknowns import Unknown
from verify.planning.work import Least, Work
from verify.procedures.band_test import BandTest


@dataclass(frozen=True)
class ExactSize(Size):
    """With the `power` at `n` and its `error`.

    Where that error cannot separate neighbouring sizes, the true first one lies in `n_range`, and
    `n` is its safe end. If a sawtooth in power could not be cleared, `n_stable` is None and
    `n_checked` has the ends of a range in which every size works; larger ones may not.
    """

    n_range: tuple[int, int] | None = None
    power: float | None = None
    error: float | None = None
    n_checked: tuple[int, int] | None = None
    _fails_up_to: int | None = field(default=None, repr=False)

    @property
    def n_planned(self) -> int | None:
        return self.n_checked[0] if self.n_checked else super().n_planned


def beyond_limit(most: int) -> str:
    return f"beyond this method's limit of {write_count(most)}"


def _none_up_to(most: int) -> ExactSize:
    return ExactSize(grade=Grade.EXACT, reason=beyond_limit(most), _fails_up_to=most)


def score_of(question: Question) -> ExactScore:
    if question.is_two_sided_spacing and not question.test.options:
        return SpacingScore(question.rates)
    return ExactScore(question.rates, question.test)


def least_size(work: Work) -> ExactSize:
    question = work.question
    if issubclass(question.test.kind, BandTest):
        return _band_size(work)
    return exact_size(question.mixture, score_of(question), work.least_n, work.progress)


def least_value(work: Work, unknown: Unknown) -> Least:
    check_rates(work.question.rates)
    found = work.bracket(unknown, lambda at: score_of(at)(at.n, at.mixture))
    return work.conclude(Answer.EXACT, unknown, found)


def _band_size(work: Work) -> ExactSize:
    test, mixture, score = work.question.test, work.question.mixture, score_of(work.question)
    check_rates(score.rates)
    # From just below the floor, so that one which is too high is caught and not echoed.
    least, sizes = max(work.least_n - 1, test.sizes[0]), None
    if least <= MAX_N_BAND:
        along = cache(reporting(partial(score, mixture=mixture), work.progress))
        sizes = band_sizes(along, test, mixture, score.rates, least)
    if sizes is None:
        return _none_up_to(MAX_N_BAND)
    power, error = score.power(sizes.n, mixture)
    return ExactSize(grade=Grade.EXACT, **vars(sizes), power=power, error=error)


def exact_size(
    mixture: Mixture, score: ExactScore, least: int, progress: Progress | None
) -> ExactSize:
    check_rates(score.rates)
    sizes = None
    if least <= MAX_N_EXACT:
        shape = replace(Shape.of_spacings(mixture), stop_score=score.stop_score)
        along = reporting(partial(score, mixture=mixture), progress)
        # From just below `least`, so that a floor which is too high is caught and not echoed.
        sizes = find_sizes(along, MAX_N_EXACT, shape, guess=2 * least, least=max(2, least - 1))
    if sizes is None:
        return _none_up_to(MAX_N_EXACT)
    low, first = _range(mixture, score, sizes.n)
    power, error = score.power(first, mixture)
    return ExactSize(
        grade=Grade.EXACT,
        n=first,
        n_stable=sizes.n_stable and max(first, _range(mixture, score, sizes.n_stable)[1]),
        n_range=(low, first) if low < first else None,
        power=power,
        error=error,
    )


def _range(mixture: Mixture, score: ExactScore, n: int) -> tuple[int, int]:
    """Around a crossing: the first size that may work, and the first that surely does."""
    start = 2 ** (n.bit_length() - 1)
    end = min(2 * start - 1, MAX_N_EXACT)
    power, error = score.power(n, mixture)
    unit, excess = max(1, int(4 * n * error)), power - float(score.rates.power)
    steps = (-((n - start) // unit), (end - n) // unit)
    # Each step is costly, so begin where the slope says that the error's two ends are reached.
    slope = score.estimate(n, mixture) - score.estimate(max(start, n - unit), mixture)
    above, below = (
        math.ceil((side * error - excess) / slope) if slope > 0 else 0 for side in (1, -1)
    )
    sure = first_true(lambda i: score(n + i * unit, mixture) > 0, 0, steps[1], above)
    maybe = first_true(lambda i: score(n + i * unit, mixture) >= 0, steps[0], 0, below) or 0
    return max(start, n + (maybe - 1) * unit + 1), end if sure is None else n + sure * unit
