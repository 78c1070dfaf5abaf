"""What is proved enough, by a certificate of one rank or of the whole spacing test."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from bounds.errors import OutOfReach
from bounds.inputs import read_n
from bounds.limits import MAX_N_SIMULATED
from bounds.progress import stage
from bounds.search.sampled import Shape, find_sizes
from verify.certified.sharp import sharp_limit, sharp_size
from verify.planning.answers.exact import beyond_limit
from verify.planning.decimals import Neighbours
from verify.planning.findings import Least, ProvedSize
from verify.planning.question import Answer
from verify.planning.scores import MARGINS, NO_CERTIFICATE, ProvedScore, check_rates
from verify.planning.unknowns import Unknown
from verify.planning.work import Work, reporting


def least_size(work: Work) -> ProvedSize:
    return _by_either(_size_by_whole_test, _size_by_one_rank, work)


def least_value(work: Work, unknown: Unknown) -> Least:
    check_rates(work.question.rates)
    return _by_either(_value_by_whole_test, _value_by_one_rank, work, unknown)


def _by_either(whole_test: Callable, one_rank: Callable, work: Work, *unknown: Unknown) -> Any:
    """One rank stands in where the whole test was not asked for, or is out of reach."""
    if not work.question.sharp:
        return one_rank(work, *unknown)
    try:
        return whole_test(replace(work, progress=stage(work.progress, 0, 0.9)), *unknown)
    except OutOfReach as error:
        if not work.question.is_two_sided_spacing:
            raise
        note = f"The whole test could not be certified ({error.reason}), so one rank was used."
        work.notes.append(note)
        return one_rank(replace(work, progress=stage(work.progress, 0.9, 1)), *unknown)


def _size_by_whole_test(work: Work) -> ProvedSize:
    question, exact = work.question, work.size(Answer.EXACT)
    if exact is None:
        raise OutOfReach("n", None, "is beyond the exact method, from whose answer it starts")
    mixture, rates, known_mean = question.mixture, question.rates, question.test.known_mean
    certificate = sharp_size(mixture, rates, exact, known_mean=known_mean, progress=work.progress)
    return ProvedSize(work.grade, certificate.n, certificate=certificate)


def _value_by_whole_test(work: Work, unknown: Unknown) -> Least:
    question, exact = work.question, work.found[Answer.EXACT].value
    if exact is None:
        raise OutOfReach(unknown.name, None, "has no exact value to start from")
    value, certificate = sharp_limit(
        question.n,
        unknown.at(question, exact).mixture,
        question.rates,
        unknown.name,
        known_mean=question.test.known_mean,
        progress=work.progress,
    )
    return work.conclude(unknown, Neighbours(Fraction(0), value), certificate)


def _size_by_one_rank(work: Work) -> ProvedSize:
    mixture, rates = work.question.mixture, work.question.rates
    least, most = work.size(Answer.EXACT) or work.least_n, MAX_N_SIMULATED
    check_rates(rates)
    # It claims no least n, so a narrow peak is worth little work to find.
    shape = replace(Shape.of_spacings(mixture), max_curvature=1)
    for attempt, margin in enumerate(MARGINS):
        score, sizes = ProvedScore(rates, margin), None
        progress = None if attempt else work.progress
        if least <= most:
            along = reporting(partial(score.roughly, mixture=mixture), progress)
            sizes = find_sizes(along, most, shape, guess=2 * least, least=least, stable=False)
        if sizes is None:
            return ProvedSize(work.grade, reason=beyond_limit(most))
        certificate = score.certificate(sizes.n, mixture)
        if certificate.verdict:
            return ProvedSize(work.grade, sizes.n, certificate=certificate)
    return ProvedSize(work.grade, reason=NO_CERTIFICATE)


def _value_by_one_rank(work: Work, unknown: Unknown) -> Least:
    question = work.question
    n = read_n(question.n, MAX_N_SIMULATED, "a certificate")
    for attempt, margin in enumerate(MARGINS):
        score = ProvedScore(question.rates, margin)
        found = work.bracket(unknown, lambda at, it=score: it(n, at.mixture), quiet=attempt > 0)  # type: ignore[misc]
        if not found.works:
            return work.conclude(unknown, found)
        certificate = score.certificate(n, unknown.at(question, found.works).mixture)
        if certificate.verdict:
            return work.conclude(unknown, found, certificate)
    return Least(work.grade, reason=NO_CERTIFICATE)
