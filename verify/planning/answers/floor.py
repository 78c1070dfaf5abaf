"""The floor: what no test of the level can do."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from bounds.arithmetic.balls import precision, to_fraction
from bounds.certificates.floor import closed_forms
from bounds.certificates.floor.sizes import MAX_N_IMPOSSIBLE, estimate_observations, find_floor
from bounds.errors import OutOfReach
from bounds.inputs import read_n
from bounds.numerals import write
from verify.planning.findings import FloorSize, Least
from verify.planning.question import Question
from verify.planning.unknowns import Unknown
from verify.planning.work import Work


def least_size(work: Work) -> FloorSize:
    question = work.question
    found = find_floor(question.mixture, question.rates, **question.knowledge)
    least = found.observations
    if least > 10**6:  # digits past six would be no sharper than its quadrature
        least = Fraction(write(least, 6, ROUND_FLOOR))
    # At an unknown mean, one observation comes from a null.
    n = max(1 if question.test.known_mean else 2, math.ceil(least))
    return FloorSize(work.grade, n, certificate=found.certificate)


def least_value(work: Work, unknown: Unknown) -> Least:
    """Searched for on the floor's estimate, scaled until the certified floor agrees."""
    n = read_n(work.question.n, MAX_N_IMPOSSIBLE // 100, "this bound")
    factor, knowledge = 1.0, work.question.knowledge

    def score(at: Question) -> float:
        estimate = estimate_observations(at.mixture, at.rates, **knowledge)
        return math.log(n / max(factor * estimate, 1e-200))

    for attempt in range(6):
        found = work.bracket(unknown, score, quiet=attempt > 0)
        if found.fails is None:
            return work.conclude(unknown, found)
        at = unknown.at(work.question, found.fails)
        floor = find_floor(at.mixture, at.rates, **knowledge)
        least = floor.observations
        shortfall = score(at) - math.log(n / max(float(least), 1e-200))
        if n < least and (attempt or shortfall < 1e-4):
            return work.conclude(unknown, found, floor.certificate)
        factor *= math.exp(shortfall - 1e-5 * 6**attempt)
    raise OutOfReach("n", n, "is where this bound could not be certified")


def ceiling_at_any_shift(question: Question) -> float:
    """The most power that any test has at this n and ε, rounded up."""
    eps, alpha, known_mean = question.mixture.eps, question.rates.alpha, question.test.known_mean
    with precision(4096):
        miss = closed_forms.counting_miss_bound(eps, question.n, alpha, known_mean=known_mean)
        if miss < 1e-5:
            return 1.0
        return float(write(to_fraction((1 - miss).upper()), 4, ROUND_CEILING))


def is_hopeless(question: Question, unknown: Unknown) -> str | None:
    """The reason, if even an endless shift at the unknown's best value falls short."""
    if question.is_about_a_class:
        return None
    best, known_mean = unknown.at(question, unknown.most(question)), question.test.known_mean
    alpha, beta = best.rates.alpha, best.rates.beta
    if not closed_forms.is_hopeless(best.mixture, best.n, alpha, beta, known_mean=known_mean):
        return None
    values = unknown.noun if unknown.name == "tau" else unknown.span(question)
    return f"no {values} is enough for any test"
