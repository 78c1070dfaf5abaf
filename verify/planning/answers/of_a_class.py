"""The same answers for a class. Each is that of one mixture, put to the member that decides it."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from bounds.certificates.variance_class import certified_separation, certified_size
from bounds.errors import OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT
from verify.certified.class_floor import hardest_member, separation_floor
from verify.planning.answers import exact, floor
from verify.planning.decimals import find_bracket
from verify.planning.findings import ClassAnswer, Least, answer_at
from verify.planning.question import Answer, Question
from verify.planning.scores import NO_CERTIFICATE, ExactScore, check_rates
from verify.planning.unknowns import Separation, Unknown
from verify.planning.work import Work
from verify.worst_case import Worst, exchange_separation, exchange_size, worst_member


def class_score(question: Question) -> ExactScore:
    if not question.procedure.has_exact_law:
        raise OutOfReach("density", None, "must be Gaussian for this test's exact law")
    return ExactScore.of(question)


def worst(question: Question) -> Worst:
    """The member against which the question's test has the least power, at its n."""
    score = class_score(question)
    return worst_member(question.n, question.mixtures, score.power, score.estimate)


def at_its_worst(found: Worst, **fields: Any) -> ClassAnswer:
    return answer_at(found.member, Grade.EXACT, power=found.power, error=found.error, **fields)


def _separation(work: Work, rho: Fraction, member: Mixture | None, proof: Any = None) -> Least:
    """Every such answer covers its range, since the classes are nested."""
    return Least(work.grade, rho, None, True, proof, first_working=rho, member=member)


def floor_size(work: Work) -> ClassAnswer:
    member = hardest_member(work.question.mixtures, work.question.rates)
    found = floor.least_size(Work(replace(work.question, alternative=member)))
    return answer_at(member, found.grade, n=found.n, certificate=found.certificate)


def floor_value(work: Work, unknown: Unknown) -> Least:
    start = unknown.at(work.question, unknown.guess(work.question))
    found = separation_floor(start.n, start.mixtures, start.rates)
    if found is None:
        return Least(work.grade, reason="this bound is too weak here to rule out any ρ")
    work.latest = found[0]
    return _separation(work, *found)


def exact_size(work: Work) -> ClassAnswer:
    question, score, least = work.question, class_score(work.question), work.least_n
    check_rates(question.rates)
    solve = partial(exact.exact_size, score=score, least=least)
    target, found = float(question.rates.power), None
    if least <= MAX_N_EXACT:
        found = exchange_size(question.mixtures, target, score.power, solve, score.estimate, least)
    if found is None:
        return ClassAnswer(work.grade, reason=exact.beyond_limit(MAX_N_EXACT))
    return at_its_worst(found.worst, n=found.n, n_stable=found.n_stable)


def exact_value(work: Work, unknown: Unknown) -> Least:
    question = work.question
    score, n, most = class_score(question), question.n, unknown.most(question)
    check_rates(question.rates)
    if not isinstance(unknown, Separation):
        bracket = work.bracket(unknown, lambda at: class_score(at).excess(worst(at).power))
        return work.conclude(unknown, bracket)
    found = exchange_separation(
        n,
        unknown.at(question, work.latest or unknown.guess(question)).mixtures,
        float(question.rates.power),
        score.power,
        lambda at, guess: find_bracket(lambda rho: score(n, at(rho)), guess, most).works,
        score.estimate,
    )
    if found is None:
        return Least(work.grade, reason=f"no {unknown.span(question)} is enough", covers_range=True)
    return _separation(work, found[0], found[1].member)


def proved_size(work: Work) -> ClassAnswer:
    """By the variance test, a little above what it really needs."""
    question, real = work.question, work.size(work.question.proved_test)
    if real and (found := certified_size(real, question.mixtures, question.rates)):
        return ClassAnswer(work.grade, found.n, certificate=found)
    return ClassAnswer(work.grade, reason=_why_not_proved(question, real))


def proved_value(work: Work, unknown: Unknown) -> Least:
    question, real = work.question, work.found[work.question.proved_test].value
    start = real and unknown.at(question, real).mixtures
    if start and (found := certified_separation(question.n, start, question.rates)):
        return _separation(work, Fraction(found.rho), None, found)
    return Least(work.grade, reason=_why_not_proved(question, real))


def _why_not_proved(question: Question, real: object) -> str:
    if not question.put_to(Answer.VARIANCE).procedure.has_exact_law:
        return "the certificate is for the Gaussian only"
    return NO_CERTIFICATE if real else "it starts from the variance test's exact answer"
