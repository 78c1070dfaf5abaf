"""What a test with an exact law really needs."""

import math
from dataclasses import replace
from functools import cache, partial

from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT
from bounds.numerals import write_count
from bounds.progress import Progress
from bounds.search import first_true
from bounds.search.sampled import Shape, find_sizes
from verify.exact.bands import MAX_N_BAND
from verify.planning.band_sizes import band_sizes
from verify.planning.findings import ExactSize, Least
from verify.planning.scores import ExactScore, check_rates
from verify.planning.unknowns import Unknown
from verify.planning.work import Work, reporting
from verify.procedures.band_test import BandTest


def beyond_limit(most: int) -> str:
    return f"beyond this method's limit of {write_count(most)}"


def _none_up_to(most: int) -> ExactSize:
    return ExactSize(Grade.EXACT, reason=beyond_limit(most), _fails_up_to=most)


def least_size(work: Work) -> ExactSize:
    question, score = work.question, ExactScore.of(work.question)
    check_rates(question.rates)
    if not issubclass(question.test.kind, BandTest):
        return exact_size(question.mixture, score, work.least_n, work.progress)
    # From just below the floor, so that one which is too high is caught and not echoed.
    least = max(work.least_n - 1, question.test.sizes[0])
    along = cache(reporting(partial(score, mixture=question.mixture), work.progress))
    size = band_sizes(along, question.test, question.mixture, question.rates, least)
    if not (size and size.n):
        return _none_up_to(MAX_N_BAND)
    power, error = score.power(size.n, question.mixture)
    return replace(size, power=power, error=error)


def least_value(work: Work, unknown: Unknown) -> Least:
    check_rates(work.question.rates)
    found = work.bracket(unknown, lambda at: ExactScore.of(at)(at.n, at.mixture))
    return work.conclude(unknown, found)


def exact_size(
    mixture: Mixture, score: ExactScore, least: int, progress: Progress | None = None
) -> ExactSize:
    """For a test with no sawtooth. `least` is the floor."""
    if least > MAX_N_EXACT:
        return _none_up_to(MAX_N_EXACT)
    shape = replace(Shape.of_spacings(mixture), stop_score=score.stop_score)
    along = reporting(partial(score, mixture=mixture), progress)
    # From just below the floor here too.
    sizes = find_sizes(along, MAX_N_EXACT, shape, guess=2 * least, least=max(2, least - 1))
    if sizes is None:
        return _none_up_to(MAX_N_EXACT)
    low, first = _range(mixture, score, sizes.n)
    power, error = score.power(first, mixture)
    stable = sizes.n_stable and max(first, _range(mixture, score, sizes.n_stable)[1])
    blurred = (low, first) if low < first else None
    return ExactSize(Grade.EXACT, first, stable, n_range=blurred, power=power, error=error)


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
