"""What is proved enough, by a certificate of one rank or of the whole spacing test."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeVar

from bounds.brief import brief
from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.errors import OutOfReach
from bounds.inputs import read_n
from bounds.limits import MAX_N_SIMULATED
from bounds.progress import stage
from bounds.search.sampled import Shape, find_sizes
from bounds.theorems.findings import Size
from verify.certified.sharp import sharp_limit, sharp_size
from verify.planning.answers.exact import beyond_limit
from verify.planning.decimals import Neighbours
from verify.planning.question import Answer
from verify.planning.scores import MARGINS, NO_CERTIFICATE, ProvedScore, check_rates, reporting
from verify.planning.unknowns import Unknown
from verify.planning.work import Least, Work

Found = TypeVar("Found")


@brief("n", "grade", "reason")
@dataclass(frozen=True)
class ProvedSize(Size):
    """An `n` with a `certificate`. It speaks of that n alone, so `n_stable` is None."""

    certificate: Certificate | SharpCertificate | None = None


def least_size(work: Work) -> ProvedSize:
    return _by_either(work, _size_by_whole_test, _size_by_one_rank)


def least_value(work: Work, unknown: Unknown) -> Least:
    check_rates(work.question.rates)
    return _by_either(
        work,
        lambda part: _value_by_whole_test(part, unknown),
        lambda part: _value_by_one_rank(part, unknown),
    )


def _by_either(
    work: Work, whole_test: Callable[[Work], Found], one_rank: Callable[[Work], Found]
) -> Found:
    """One rank stands in where the whole test was not asked for, or is out of reach."""
    if not work.question.sharp:
        return one_rank(work)
    try:
        return whole_test(replace(work, progress=stage(work.progress, 0, 0.9)))
    except OutOfReach as error:
        if not work.question.is_two_sided_spacing:
            raise
        note = f"The whole test could not be certified ({error.reason}), so one rank was used."
        work.notes.append(note)
        return one_rank(replace(work, progress=stage(work.progress, 0.9, 1)))


def _size_by_whole_test(work: Work) -> ProvedSize:
    question, exact = work.question, work.size(Answer.EXACT)
    if exact is None:
        raise OutOfReach("n", None, "is beyond the exact method, from whose answer it starts")
    certificate = sharp_size(
        question.mixture,
        question.rates,
        exact,
        known_mean=question.test.known_mean,
        progress=work.progress,
    )
    return ProvedSize(grade=question.grade(Answer.PROVED), n=certificate.n, certificate=certificate)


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
    return work.conclude(Answer.PROVED, unknown, Neighbours(Fraction(0), value), certificate)


def _size_by_one_rank(work: Work) -> ProvedSize:
    mixture, rates = work.question.mixture, work.question.rates
    least, grade = work.size(Answer.EXACT) or work.least_n, work.question.grade(Answer.PROVED)
    check_rates(rates)
    # It claims no least n, so a narrow peak is worth little work to find.
    shape = replace(Shape.of_spacings(mixture), max_curvature=1)
    for attempt, margin in enumerate(MARGINS):
        score, sizes = ProvedScore(rates, margin), None

        def roughly(n: int, score: ProvedScore = score) -> float:
            """Zero within a hair of the target, which spares the search its last digits."""
            found = score(n, mixture)
            return 0.0 if 0 <= found < 1e-4 else found

        if least <= MAX_N_SIMULATED:
            along = reporting(roughly, None if attempt else work.progress)
            sizes = find_sizes(
                along, MAX_N_SIMULATED, shape, guess=2 * least, least=least, stable=False
            )
        if sizes is None:
            return ProvedSize(grade=grade, reason=beyond_limit(MAX_N_SIMULATED))
        certificate = score.certificate(sizes.n, mixture)
        if certificate.verdict:
            return ProvedSize(grade=grade, n=sizes.n, certificate=certificate)
    return ProvedSize(grade=grade, reason=NO_CERTIFICATE)


def _value_by_one_rank(work: Work, unknown: Unknown) -> Least:
    question = work.question
    n = read_n(question.n, MAX_N_SIMULATED, "a certificate")
    for attempt, margin in enumerate(MARGINS):
        score = ProvedScore(question.rates, margin)
        found = work.bracket(unknown, lambda at, it=score: it(n, at.mixture), quiet=attempt > 0)  # type: ignore[misc]
        if not found.works:
            return work.conclude(Answer.PROVED, unknown, found)
        certificate = score.certificate(n, unknown.at(question, found.works).mixture)
        if certificate.verdict:
            return work.conclude(Answer.PROVED, unknown, found, certificate)
    return Least(question.grade(Answer.PROVED), reason=NO_CERTIFICATE)
