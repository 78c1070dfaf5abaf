"""Power along the quantity that was solved for, with the ceiling on it, to be drawn."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from bounds.certificates.floor import MAX_N_IMPOSSIBLE, estimate_power_ceiling, power_ceilings
from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture, echo
from bounds.limits import MAX_N_EXACT
from bounds.numerals import read
from verify.planning.answers.exact import score_of
from verify.planning.class_results import ClassAnswers
from verify.planning.detection import Detection
from verify.planning.question import Answer, Question
from verify.planning.sizes import SampleSize
from verify.planning.unknowns import Separation, Shift, Weight
from verify.power_methods import measure_by
from verify.simulation.monte_carlo import Simulation

Points = dict[float, tuple[int, Mixture]]
"""The n and the mixture at each place on the axis."""

_POINTS = 24
_FEW_POINTS = 8
"""For a test whose power is costly."""
_DROPS_SHOWN = 12
_SETTLED, _SKIPPED = 3, 8
_REPLICATES, _LARGEST_SIMULATED = 2000, 4000


@dataclass(frozen=True)
class Curve:
    """The `grade` is None for plain floating point."""

    x: list[float]
    power: list[float]
    grade: Grade | None


Curves = dict[Answer, Curve]
"""By the answer at which each meets the target. One that is out of reach is left out."""


def _of_tests(question: Question, points: Points) -> Curves:
    curves = Curves()
    with suppress(OutOfReach):
        own = _estimated if question.is_two_sided_spacing else _of_any_test
        curves[question.own_answer] = own(question, points)
        if Answer.VARIANCE in question.answers():
            curves[Answer.VARIANCE] = _estimated(question.by_rival, points)
    return {answer: curve for answer, curve in curves.items() if len(curve.x) > 1}


def _estimated(question: Question, points: Points) -> Curve:
    """Once power has been all but 1 at several points in a row, most of the rest are skipped."""
    x, power, score = list[float](), list[float](), score_of(question)
    for left, (place, scenario) in zip(reversed(range(len(points))), points.items(), strict=True):
        if len(power) < _SETTLED or min(power[-_SETTLED:]) < 0.999 or left % _SKIPPED == 0:
            x.append(place)
            power.append(score.estimate(*scenario))
    return Curve(x, power, Grade.EXACT)


def _of_any_test(question: Question, points: Points) -> Curve:
    test, exact = question.test, question.procedure.has_exact_law
    least, most = test.sizes[0], min(test.sizes[1], MAX_N_EXACT if exact else _LARGEST_SIMULATED)
    simulation = Simulation(_REPLICATES, question.effort.seed, jobs=1)
    x, power, measure, calibrated_at = [], [], None, 0
    for place, (n, mixture) in points.items():
        with suppress(InputError, ValueError):  # a user's statistic may be undefined at a small n
            if least <= n <= most:
                if measure is None or n != calibrated_at:
                    method = "exact" if exact else "simulate"
                    measure = measure_by(method, test.at(n), question.rates.alpha, simulation)
                    calibrated_at = n
                power.append(measure(mixture).power)
                x.append(place)
    return Curve(x, power, question.grade(question.own_answer))


def _spread(low: float, high: float, count: int) -> list[int]:
    return sorted({round(n) for n in np.geomspace(low, high, count)}) if low < high else []


def _around_the_drops(result: SampleSize, low: float, high: float) -> list[int]:
    """With both sides of each drop. Most are the same for every mixture, to share calibrations."""
    mixture, octaves = result._question.mixture, math.log2(max(high / low, 2))
    steps = 3 if octaves < _DROPS_SHOWN else 1
    first, last = math.floor(low), math.ceil(high)
    sizes = {first, last, *(round(2 ** (i / steps)) for i in range(40 * steps))}
    drops = [2**j for j in range(2, 40) if low < 2**j < high][:_DROPS_SHOWN]
    sizes |= {n - 1 for n in drops}
    if mixture.density.kinks:  # the narrow peaks that `Shape.of_spacings` looks for
        shares = [share for j in range(-4, 2) if (share := mixture.shift * Fraction(2) ** j) < 1]
        sizes |= {n + int(n * share) for n in drops for share in shares}
    if result.exact:
        sizes |= {n for n in (result.exact.n, result.exact.n_stable) if n}
    return sorted(n for n in sizes if first <= n <= last)


def power_by_size(result: SampleSize, low: float, high: float) -> Curves:
    """From n = `low` to `high`."""
    question, curves = result._question, Curves()
    mixture, alpha = question.mixture, question.rates.alpha
    if sizes := _spread(low, min(high, MAX_N_IMPOSSIBLE), _POINTS + _FEW_POINTS):
        with suppress(OutOfReach):
            ceilings = power_ceilings(mixture, sizes, alpha, certify=False, **question.knowledge)
            curves[Answer.FLOOR] = Curve([*map(float, sizes)], ceilings, None)
    high = min(high, MAX_N_EXACT)
    by_ranks = question.test.kind.is_spacing
    tried = _around_the_drops(result, low, high) if by_ranks else _spread(low, high, _FEW_POINTS)
    return curves | _of_tests(question, {float(n): (n, mixture) for n in tried})


def power_by_effect(result: Detection, low: float, high: float) -> Curves:
    """Along τ or ε, whichever was solved for."""
    question, curves = result._question, Curves()
    n, unknown = question.n, Shift() if result.solved_for == Shift.name else Weight()
    x = np.geomspace(low, min(high, float(unknown.most(question))), 2 * _POINTS + 1).tolist()
    mixtures = [unknown.at(question, Fraction(value)).mixture for value in x]
    with suppress(OutOfReach):
        if n <= MAX_N_IMPOSSIBLE:
            alpha, knowledge = question.rates.alpha, question.knowledge
            ceilings = [estimate_power_ceiling(at, n, alpha, **knowledge) for at in mixtures]
            curves[Answer.FLOOR] = Curve(x, ceilings, None)
    points = list(zip(x, mixtures, strict=True))[:: 1 if question.test.kind.is_spacing else 4]
    return curves | _of_tests(question, {value: (n, mixture) for value, mixture in points})


def power_along_edge(result: ClassAnswers) -> tuple[Curves, dict[str, str]]:
    """By ε, at the n or the ρ that the first answer to have one found; and that setting."""
    question = result._question
    for answer in (result.exact, result.variance, result.proved, result.floor):
        if answer and (answer.n or answer.rho):
            at_rho = Separation().at(question, read("rho", answer.rho)) if answer.rho else question
            question = replace(at_rho, n=answer.n_planned or question.n)
            break
    n, alpha = question.n, question.rates.alpha
    if not n:
        raise InputError("plot", None, "draws a class at one of its real sizes, and none was found")
    members = [question.mixtures.member(place) for place in np.linspace(0, 1, _POINTS).tolist()]
    x = [float(member.eps) for member in members]
    curves = Curves()
    with suppress(OutOfReach):
        ceilings = [estimate_power_ceiling(member, n, alpha) for member in members]
        curves[Answer.FLOOR] = Curve(x, ceilings, None)
    for name, asked in ((Answer.EXACT, question), (Answer.VARIANCE, question.by_rival)):
        if name in question.answers() and asked.procedure.has_exact_law:
            with suppress(OutOfReach):
                powers = [score_of(asked).estimate(n, member) for member in members]
                curves[name] = Curve(x, powers, Grade.EXACT)
    return curves, echo(n=n, rho=question.mixtures.rho)
