"""The smallest shift, or the smallest weight, that a sample of size n can detect."""

from dataclasses import dataclass, field
from typing import Any, overload

from bounds.brief import brief
from bounds.errors import InputError
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Rates, read_n, read_scale
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress
from verify.planning.answers import floor
from verify.planning.class_results import ClassDetection, class_separations
from verify.planning.findings import DetectableEffect, Least, SimulatedEffect
from verify.planning.question import Answer, Question, read_alternative
from verify.planning.solving import solve_value
from verify.planning.unknowns import Separation, Shift, Unknown, Weight
from verify.procedures import read_test
from verify.procedures.own_statistic import Statistic
from verify.simulation.monte_carlo import Effort


@brief(
    "solved_for",
    *(f"{answer}.{name}" for answer in ("exact", "simulated") for name in ("eps", "tau")),
    "ceiling",
)
@dataclass(frozen=True)
class Detection:
    """The least effect, where "tau" or "eps" is the quantity `solved_for`.

    `impossible_below` is the floor on all tests. What the test needs is `exact` or `simulated`.
    `proved` and `paper` are guarantees for the spacing test, and `variance` is what its rival
    needs. `title` is the test's name in words, and `sd` one component's standard deviation.

    Each is a decimal of four digits, rounded toward safety and put back in. `ceiling` is the most
    power that any test has at this n and ε, whatever the shift, rounded up. It is `hopeless` if no
    value gives any test the power, since the sample may miss one of the two components.
    """

    solved_for: str
    impossible_below: DetectableEffect | None
    exact: DetectableEffect | None
    proved: DetectableEffect | None
    paper: DetectableEffect | None
    variance: DetectableEffect | None
    ceiling: float | None
    inputs: dict[str, str]
    simulated: SimulatedEffect | None
    sd: float | None
    notes: tuple[str, ...]
    title: str
    hopeless: bool
    _question: Question = field(repr=False, compare=False)


@overload
def detect(*, M: None = None, **options: Any) -> Detection: ...
@overload
def detect(*, M: Numeral, **options: Any) -> ClassDetection: ...
@documented()  # type: ignore[misc]
def detect(
    *,
    n: Numeral,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    test: str | Statistic | None = None,
    known_mean: bool = False,
    hc_fraction: Numeral | None = None,
    sharp: bool = False,
    only: str | None = None,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> Detection | ClassDetection:
    """The least effect that n observations detect with power 1 - β.

    Given `eps` it is the least shift, and given `tau` the least weight up to 1/2. Given `M` it is
    the least separation ρ at which every mixture with τ ≤ M is detected. The minimax separation
    then lies between the floor and the proved answer.

    Returns
    -------
    Detection or ClassDetection
        The answers of `size`, each to four digits and rounded toward safety.

    Examples
    --------
    >>> detect(n=49, eps=0.25, only="exact").exact.tau
    2.0
    >>> result = detect(n=100, eps=0.005)
    >>> result.exact.tau, result.ceiling
    (None, 0.4246)
    """
    if M is None and (eps is None) == (tau is None):
        problem = "is required, or else tau or M" if eps is None else "give eps or tau, not both"
        raise InputError("eps", eps, f"{problem}: what is left out is solved for")
    chosen = read_test(test, density, known_mean, sigma, hc_fraction=hc_fraction)
    unknown: Unknown = Separation()
    if M is None and tau is None:  # what is solved for gets a stand-in
        unknown, tau = Shift(), read_scale(chosen.sigma, chosen.density)
    elif M is None:
        unknown, eps = Weight(), 0.5
    size = chosen.at(read_n(n)).n
    alternative = read_alternative(chosen, eps, tau, None, M, needs_rho=False)
    rates, effort = Rates.read(alpha, beta, power), Effort.read(replicates, seed, jobs)
    question = Question(chosen, alternative, rates, effort, bool(sharp), size)
    wanted = question.answers(only)
    work = solve_value(question, unknown, wanted, progress)
    found = {answer: it for answer, it in work.found.items() if answer in wanted}
    notes = (*work.notes, *question.unused(wanted, seed))
    if question.is_about_a_class:
        return class_separations(question, found, notes)
    effects: dict[str, Any] = dict.fromkeys(Answer)
    effects |= {answer: _effect(least, question, unknown) for answer, least in found.items()}
    return Detection(
        solved_for=unknown.name,
        impossible_below=effects.pop(Answer.FLOOR),
        **effects,
        ceiling=floor.ceiling_at_any_shift(question) if isinstance(unknown, Shift) else None,
        hopeless=bool(floor.is_hopeless(question, unknown)),
        sd=alternative.sd,
        inputs=question.inputs(unknown.name),
        notes=question.procedure.notes + notes,
        title=question.procedure.title,
        _question=question,
    )


def _effect(least: Least, question: Question, unknown: Unknown) -> DetectableEffect:
    given = question.mixture
    fields: dict[str, Any] = {"eps": float(given.eps), "tau": float(given.tau)}
    fields[unknown.name] = least.value and float(least.value)
    fields |= {"grade": least.grade, "reason": least.reason, "covers_range": least.covers_range}
    if least.grade is not Grade.SIMULATED:
        return DetectableEffect(**fields, certificate=least.certificate)
    if least.interval:
        fields[f"{unknown.name}_range"] = tuple(map(float, least.interval))
        fields |= {"replicates": least.replicates, "seed": question.effort.seed}
    return SimulatedEffect(**fields)
