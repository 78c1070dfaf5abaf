"""The same answers for a class. Each is that of one mixture, put to the member that decides it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from bounds.brief import brief
from bounds.certificates.floor import find_floor
from bounds.certificates.variance_class import certified_separation, certified_size
from bounds.errors import OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT
from bounds.theorems.findings import Size
from verify.certified.class_floor import separation_floor, size_floor
from verify.planning.answers import exact, floor
from verify.planning.answers.variance import by_rival
from verify.planning.decimals import find_bracket
from verify.planning.question import Answer, Question
from verify.planning.scores import NO_CERTIFICATE, ExactScore, check_rates
from verify.planning.unknowns import Separation, Unknown
from verify.planning.work import Least, Work
from verify.worst_case import Worst, exchange_separation, exchange_size, worst_member

_NO_START = "it starts from the variance test's exact answer"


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


def worst(question: Question) -> Worst:
    """The member against which the question's test has the least power, at its n."""
    score = _score(question)
    return worst_member(question.n, question.mixtures, score.power, score.estimate)


def _score(question: Question) -> ExactScore:
    if not question.procedure.has_exact_law:
        raise OutOfReach("density", None, "must be Gaussian for this test's exact law")
    return exact.score_of(question)


class Floor:
    COST, SIZE = 4, ClassAnswer

    def least_size(self, work: Work) -> ClassAnswer:
        member, _ = size_floor(work.question.mixtures, work.question.rates)
        found = floor.least_size(Work(replace(work.question, alternative=member)))
        return about(member, found.grade, n=found.n, certificate=found.certificate)

    def least_value(self, work: Work, unknown: Unknown) -> Least:
        question, grade = work.question, work.question.grade(Answer.FLOOR)
        start = unknown.at(question, unknown.guess(question))
        found = separation_floor(question.n, start.mixtures, question.rates)
        if found is None:
            return Least(grade, reason="this bound is too weak here to rule out any ρ")
        work.latest, member = found
        certificate = find_floor(member, question.rates).certificate
        return Least(grade, work.latest, None, True, certificate, work.latest, member=member)


@dataclass(frozen=True)
class Exact:
    """Of the question's own test, or of its `rival`."""

    rival: bool = False

    COST, SIZE = 10, ClassAnswer

    def least_size(self, work: Work) -> ClassAnswer:
        question = by_rival(work.question) if self.rival else work.question
        score, least = _score(question), work.least_n
        check_rates(question.rates)
        solve = partial(exact.exact_size, score=score, least=least, progress=None)
        target, found = float(question.rates.power), None
        if least <= MAX_N_EXACT:
            found = exchange_size(
                question.mixtures, target, score.power, solve, score.estimate, least
            )
        if found is None:
            return ClassAnswer(Grade.EXACT, reason=exact.beyond_limit(MAX_N_EXACT))
        power = {"power": found.worst.power, "error": found.worst.error}
        return about(found.worst.member, Grade.EXACT, n=found.n, n_stable=found.n_stable, **power)

    def least_value(self, work: Work, unknown: Unknown) -> Least:
        question = by_rival(work.question) if self.rival else work.question
        score, n, most = _score(question), question.n, unknown.most(question)
        check_rates(question.rates)
        if not isinstance(unknown, Separation):
            work = replace(work, question=question)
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
        rho, member = found[0], found[1].member
        return Least(Grade.EXACT, rho, None, True, first_working=rho, member=member)


class Proved:
    """By the variance test, a little above what it really needs."""

    COST, SIZE = 4, ClassAnswer

    def least_size(self, work: Work) -> ClassAnswer:
        question, real = work.question, work.size(work.question.proved_test)
        if real and (found := certified_size(real, question.mixtures, question.rates)):
            return ClassAnswer(found.grade, found.n, certificate=found)
        return ClassAnswer(
            question.grade(Answer.PROVED), reason=NO_CERTIFICATE if real else _NO_START
        )

    def least_value(self, work: Work, unknown: Unknown) -> Least:
        question, real = work.question, work.found[work.question.proved_test].value
        if real and (
            found := certified_separation(
                question.n, unknown.at(question, real).mixtures, question.rates
            )
        ):
            return Least(found.grade, Fraction(found.rho), None, True, found, Fraction(found.rho))
        return Least(question.grade(Answer.PROVED), reason=NO_CERTIFICATE if real else _NO_START)
