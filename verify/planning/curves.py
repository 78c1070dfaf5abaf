"""Power along the quantity that was solved for, with the ceiling on it, to be drawn."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from bounds.certificates.floor.ceiling import find_ceilings, power_ceiling
from bounds.certificates.floor.sizes import MAX_N_IMPOSSIBLE
from bounds.errors import InputError, OutOfReach
from bounds.inputs import Mixture, echo, read_n
from bounds.limits import MAX_N_EXACT
from bounds.numerals import read
from verify.planning.class_results import ClassAnswers
from verify.planning.detection import Detection
from verify.planning.question import Answer, Question
from verify.planning.scores import ExactScore
from verify.planning.sizes import SampleSize
from verify.planning.unknowns import Separation, Shift, Weight
from verify.power_methods import Measure, simulated_measure
from verify.simulation.monte_carlo import Simulation

Points = dict[float, tuple[int, Mixture]]
"""The n and the mixture at each place on the axis."""
Curves = dict[Answer, dict[float, float]]
"""Power by place, under the answer at which it meets the target. What is out of reach is left out.

The floor's curve is the ceiling on power, in plain floating point.
"""

_POINTS = 24
_FEW_POINTS = 8
"""For a test whose power is costly."""
_DROPS_SHOWN = 12
_SETTLED, _SKIPPED = 3, 8
_REPLICATES, _LARGEST_SIMULATED = 2000, 4000


def _of_tests(question: Question, points: Points) -> Curves:
    """The spacing test has many points, so most are skipped once power stays at all but 1."""
    curves, may_skip = Curves(), question.is_two_sided_spacing and not question.is_about_a_class
    for answer in (question.own_answer, Answer.VARIANCE):
        asked, curve = question.put_to(answer), dict[float, float]()
        if answer is Answer.SIMULATED:
            power_at = _simulator(asked)
        elif answer in question.answers() and asked.procedure.has_exact_law:
            power_at = ExactScore.of(asked).estimate
        else:
            continue
        for left, place in zip(reversed(range(len(points))), points, strict=True):
            settled = len(curve) >= _SETTLED and min([*curve.values()][-_SETTLED:]) >= 0.999
            if not (may_skip and settled and left % _SKIPPED):
                with suppress(ValueError):  # out of reach, or a user's statistic is undefined
                    curve[place] = power_at(*points[place])
        if len(curve) > 1 or (curve and question.is_about_a_class):  # a class may have one member
            curves[answer] = curve
    return curves


def _simulator(question: Question) -> Callable[[int, Mixture], float]:
    simulation = Simulation(_REPLICATES, question.effort.seed, jobs=1)

    @cache
    def measure(n: int) -> Measure:
        procedure = question.test.at(read_n(n, _LARGEST_SIMULATED))
        return simulated_measure(procedure, question.rates.alpha, simulation)

    return lambda n, mixture: measure(n)(mixture).power


def _ceiling(question: Question, points: Points) -> Curves:
    curve, alpha = {}, question.rates.alpha
    with suppress(OutOfReach):
        for place, (n, mixture) in points.items():
            read_n(n, MAX_N_IMPOSSIBLE)
            curve[place] = power_ceiling(mixture, n, alpha, certify=False, **question.knowledge)
        return {Answer.FLOOR: curve}
    return {}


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
            found = find_ceilings(mixture, sizes, alpha, certify=False, **question.knowledge)
            curves[Answer.FLOOR] = {float(n): it[0] for n, it in zip(sizes, found, strict=True)}
    high = min(high, MAX_N_EXACT)
    by_ranks = question.test.kind.is_spacing
    tried = _around_the_drops(result, low, high) if by_ranks else _spread(low, high, _FEW_POINTS)
    return curves | _of_tests(question, {float(n): (n, mixture) for n in tried})


def power_by_effect(result: Detection, marked: list[float]) -> tuple[Curves, tuple[float, float]]:
    """Along τ or ε, whichever was solved for, around the `marked` values; and the span drawn."""
    question, unknown = result._question, Shift() if result.solved_for == Shift.name else Weight()
    unit = question.mixture.sd or float(question.mixture.sigma)
    marked = marked or ([unit, 10 * unit] if isinstance(unknown, Shift) else [0.01, 0.5])
    span = min(marked) / 3, min(2 * max(marked), float(unknown.most(question)))
    x = np.geomspace(*span, 2 * _POINTS + 1).tolist()
    points = {value: (question.n, unknown.at(question, Fraction(value)).mixture) for value in x}
    tried = points if question.test.kind.is_spacing else {value: points[value] for value in x[::4]}
    return _ceiling(question, points) | _of_tests(question, tried), span


def power_along_edge(result: ClassAnswers) -> tuple[Curves, dict[str, str]]:
    """By ε, at the n or the ρ that the first answer to have one found; and that setting."""
    question = result._question
    for answer in (result.exact, result.variance, result.proved, result.floor):
        if answer and (answer.n or answer.rho):
            question = replace(question, n=answer.n_planned or question.n)
            if answer.rho:  # as a float, M²/4 may be a little too large
                rho = min(read("rho", answer.rho), question.mixtures.largest_rho)
                question = Separation().at(question, rho)
            break
    n, mixtures = question.n, question.mixtures
    if not n:
        raise InputError("plot", None, "draws a class at one of its real sizes, and none was found")
    members = map(mixtures.member, np.linspace(0, 1, _POINTS).tolist())
    points = {float(member.eps): (n, member) for member in members}
    return _ceiling(question, points) | _of_tests(question, points), echo(n=n, rho=mixtures.rho)
