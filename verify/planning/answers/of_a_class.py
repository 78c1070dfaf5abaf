"""The same answers for a class. Each is that of one mixture, put to the member that decides it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from bounds.brief import brief
from bounds.certificates.variance_class import certified_separation, certified_size
from bounds.errors import OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT
from bounds.theorems.findings import Size
from verify.certified.class_floor import hardest_member, separation_floor
from verify.planning.answers import exact, floor
from verify.planning.decimals import find_bracket
from verify.planning.question import Answer, Question
from verify.planning.scores import NO_CERTIFICATE, ExactScore, check_rates
from verify.planning.unknowns import Separation, Unknown
from verify.planning.work import Least, Work
from verify.worst_case import Worst, exchange_separation, exchange_size, worst_member


@brief("n", "n_stable", "rho", "power", "eps", "tau", "grade", "reason")
@dataclass(frozen=True)
class ClassAnswer(Size):
    """One answer about a class: whichever of `n`, `rho` and `power` was solved for, or a `reason`.

    `eps` and `tau` are those of the member that decides it, and an exact `power` lies within
    `error`. A proved answer has a `certificate` for the whole class, and holds at that n alone.
    """

    rho: float | None = None
    power: float | None = None
    error: float | None = None
    eps: float | None = None
    tau: float | None = None
    certificate: Any = None


def about(member: Mixture | None, grade: Grade, **fields: Any) -> ClassAnswer:
    place: dict[str, Any] = {"eps": float(member.eps), "tau": float(member.tau)} if member else {}
    return ClassAnswer(grade, **fields | place)


def at_its_worst(found: Worst, **fields: Any) -> ClassAnswer:
    return about(found.member, Grade.EXACT, power=found.power, error=found.error, **fields)


def worst(question: Question) -> Worst:
    """The member against which the question's test has the least power, at its n."""
    score = _score(question)
    return worst_member(question.n, question.mixtures, score.power, score.estimate)


def _score(question: Question) -> ExactScore:
    if not question.procedure.has_exact_law:
        raise OutOfReach("density", None, "must be Gaussian for this test's exact law")
    return exact.score_of(question)


def floor_size(work: Work) -> ClassAnswer:
    member = hardest_member(work.question.mixtures, work.question.rates)
    found = floor.least_size(Work(replace(work.question, alternative=member)))
    return about(member, found.grade, n=found.n, certificate=found.certificate)


def floor_value(work: Work, unknown: Unknown) -> Least:
    question, grade = work.question, work.question.grade(Answer.FLOOR)
    start = unknown.at(question, unknown.guess(question))
    found = separation_floor(question.n, start.mixtures, question.rates)
    if found is None:
        return Least(grade, reason="this bound is too weak here to rule out any ρ")
    work.latest = found[0]
    return _separation(grade, *found)


def _separation(grade: Grade, rho: Fraction, member: Mixture | None, proof: Any = None) -> Least:
    return Least(grade, rho, covers_range=True, certificate=proof, first_working=rho, member=member)


def exact_size(work: Work) -> ClassAnswer:
    question, score, least = work.question, _score(work.question), work.least_n
    check_rates(question.rates)
    solve = partial(exact.exact_size, score=score, least=least, progress=None)
    target, found = float(question.rates.power), None
    if least <= MAX_N_EXACT:
        found = exchange_size(question.mixtures, target, score.power, solve, score.estimate, least)
    if found is None:
        return ClassAnswer(Grade.EXACT, reason=exact.beyond_limit(MAX_N_EXACT))
    return at_its_worst(found.worst, n=found.n, n_stable=found.n_stable)


def exact_value(work: Work, unknown: Unknown) -> Least:
    question = work.question
    score, n, most = _score(question), question.n, unknown.most(question)
    check_rates(question.rates)
    if not isinstance(unknown, Separation):
        bracket = work.bracket(unknown, lambda at: _score(at).excess(worst(at).power))
        return work.conclude(Answer.EXACT, unknown, bracket)
    found = exchange_separation(
        n,
        unknown.at(question, work.latest or unknown.guess(question)).mixtures,
        float(question.rates.power),
        score.power,
        lambda at, guess: find_bracket(lambda rho: score(n, at(rho)), guess, most).works,
        score.estimate,
    )
    if found is None:
        return Least(Grade.EXACT, None, f"no {unknown.span(question)} is enough", True)
    return _separation(Grade.EXACT, found[0], found[1].member)


def proved_size(work: Work) -> ClassAnswer:
    """By the variance test, a little above what it really needs."""
    question, real = work.question, work.size(work.question.proved_test)
    if real and (found := certified_size(real, question.mixtures, question.rates)):
        return ClassAnswer(found.grade, found.n, certificate=found)
    return ClassAnswer(question.grade(Answer.PROVED), reason=_why_not_proved(question, real))


def proved_value(work: Work, unknown: Unknown) -> Least:
    question, real = work.question, work.found[work.question.proved_test].value
    start = real and unknown.at(question, real).mixtures
    if start and (found := certified_separation(question.n, start, question.rates)):
        return _separation(found.grade, Fraction(found.rho), None, found)
    return Least(question.grade(Answer.PROVED), reason=_why_not_proved(question, real))


def _why_not_proved(question: Question, real: object) -> str:
    if not question.by_rival.procedure.has_exact_law:
        return "the certificate is for the Gaussian only"
    return NO_CERTIFICATE if real else "it starts from the variance test's exact answer"
