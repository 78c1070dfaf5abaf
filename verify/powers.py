"""The real power of a test against a mixture."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_n, read_positive, read_probability
from bounds.numerals import Numeral, write_exactly
from bounds.parameters import documented
from bounds.progress import Progress, in_stages, stage
from verify.planning.question import Question, read_alternative
from verify.power_methods import Power, choose_method, default_replicates, measure_by, unused_effort
from verify.procedures import ChosenTest, read_test
from verify.procedures.base import Procedure
from verify.procedures.own_statistic import Statistic
from verify.simulation.monte_carlo import Effort, Simulation

_SCALE_RANGE = 10
_MOST_POINTS = 100_000


@documented(
    eps="number or array: The share ε that is shifted, from 0 to 1. Arrays broadcast with "
    "`tau`, and the test is calibrated once.",
    tau="number or array: The shift τ, in the units of `sigma`.",
    alpha="number: The level α; 0.05 unless it is solved for.",
    target="number: Solve for the least α that gives this power.",
    balance="number: Solve for the α at which β/α is this.",
    only='str: For a class, one answer beside the test\'s own: "floor", "variance", "proved" or '
    '"paper"; or "exact" for none.',
    true_sigma="number: The data's real scale, where the test wrongly assumes `sigma`.",
    k="int: The spacing test reads this one rank alone.",
    use_t="bool: The spacing test uses the bounds t of (6.1) as its critical values.",
)
def power(
    *,
    n: Numeral,
    eps: Numeral | ArrayLike | None = None,
    tau: Numeral | ArrayLike | None = None,
    rho: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral | None = None,
    target: Numeral | None = None,
    balance: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    true_sigma: Numeral | None = None,
    test: str | Statistic | None = None,
    known_mean: bool = False,
    k: Numeral | None = None,
    use_t: bool = False,
    hc_fraction: Numeral | None = None,
    only: str | None = None,
    method: str | None = None,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> Power[float] | Power[NDArray[np.float64]]:
    """The chance that a test rejects a mixture; or its least chance over a class.

    τ = 0 gives the test's level. With `target` or `balance`, α is solved for.

    Returns
    -------
    Power or ClassPower
        The power, with its grade and its error or interval.

    Examples
    --------
    >>> round(power(n=1000, eps=0.001, tau=4).power, 4)
    0.303
    >>> power(n=100, eps=0.25, tau=[0, 1, 2], test="variance").power.round(3).tolist()
    [0.05, 0.351, 0.988]
    >>> round(power(n=1000, eps=0.01, tau=2, true_sigma=1.03).level, 3)
    0.269
    >>> power(n=40, eps=0.25, tau=2, balance=1).alpha
    0.13584
    """
    chosen = read_test(
        test, density, known_mean, sigma, k=k, use_t=use_t or None, hc_fraction=hc_fraction
    )
    size = read_n(n)
    procedure, real_sigma = chosen.at(size), _read_true_sigma(true_sigma, chosen)
    option, value = _one_of(alpha=alpha, target=target, balance=balance) or ("alpha", DEFAULT_ALPHA)
    of_a_class = rho is not None or M is not None
    for name, given in (("true_sigma", true_sigma), ("method", method), ("replicates", replicates)):
        if of_a_class and given not in (None, "exact"):
            problem = "is for one mixture; find the class's worst, and give that as eps and tau"
            raise InputError(name, given, problem)
    if only is not None and not of_a_class:
        raise InputError("only", only, "is for a class, which has several answers; leave it out")

    def question(level: Fraction) -> Question:
        alternative, rates = read_alternative(chosen, eps, tau, rho, M), Rates(level, Fraction(0))
        return Question(chosen, alternative, rates, Effort.read(replicates, seed, jobs), n=size)

    def power_at(level: Fraction, progress: Progress | None) -> Power:
        if of_a_class:
            # The solvers take long to import, and one mixture's power has no need of them.
            from verify.planning.class_results import class_powers

            return class_powers(question(level), only)
        how = choose_method(procedure, level, method, replicates)
        if how == "certify" and real_sigma:
            raise InputError("true_sigma", None, "cannot be certified; leave the method out")
        count = default_replicates(procedure) if replicates is None else replicates
        simulation = Simulation.read(count, seed, jobs, progress)
        mixtures = _read_mixtures(eps, tau, chosen.density, chosen.sigma)
        return _against(*mixtures, procedure, level, real_sigma, how, simulation)

    if option == "alpha":
        result = power_at(read_probability("alpha", value), progress)
    else:
        _one_of(**{option: value}, true_sigma=true_sigma)
        result = _at_least_level(question(Fraction(0)), option, value, power_at, progress)
    unused = unused_effort(result.grade is Grade.SIMULATED, seed=seed, jobs=jobs)
    return replace(result, notes=result.notes + unused)


def _at_least_level(
    question: Question,
    option: str,
    value: object,
    power_at: Callable[[Fraction, Progress | None], Power],
    progress: Progress | None,
) -> Power:
    """The `option` is "target" or "balance". A simulated level is its interval's upper end."""
    from verify.planning.solving import solve_value
    from verify.planning.unknowns import Level

    given = (read_probability if option == "target" else read_positive)(option, value)
    unknown = Level(beta=1 - given) if option == "target" else Level(balance=given)
    if unknown.least(question) >= unknown.most(question):
        raise InputError(option, value, "asks for an α or a β too near 0 to be computed")
    question, own = unknown.at(question, unknown.guess(question)), question.own_answer
    found = solve_value(question, unknown, (own,), stage(progress, 0, 0.8)).found[own]
    if found.value is None:
        raise OutOfReach(option, value, f"has no level here: {found.reason}")
    result = power_at(found.interval[1] if found.interval else found.value, stage(progress, 0.8, 1))
    ends = found.interval and (float(found.interval[0]), float(found.interval[1]))
    inputs = result.inputs | {option: write_exactly(given)}
    return replace(result, alpha_grade=found.grade, alpha_range=ends, inputs=inputs)


def _one_of(**options: object) -> tuple[str, object] | None:
    """The name and the value of the option that was given, if one was."""
    given = [(name, value) for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise InputError(*given[1], f"cannot be combined with {given[0][0]}; give one or the other")
    return given[0] if given else None


def _against(
    mixtures: list[Mixture],
    dimensions: tuple[int, ...],
    procedure: Procedure,
    level: Fraction,
    real_sigma: Fraction | None,
    method: str,
    simulation: Simulation,
) -> Power:
    """The test is calibrated once, for all the `mixtures`."""
    if real_sigma:  # the real level is the power against the null
        mixtures = [*mixtures, replace(mixtures[0], tau=Fraction(0))]
    stages = in_stages(simulation.progress, [1] * (1 + len(mixtures)))  # calibrating is the first
    measure = measure_by(method, procedure, level, replace(simulation, progress=next(stages)))
    points = [measure(it, real_sigma, part) for it, part in zip(mixtures, stages, strict=True)]
    null = points.pop() if real_sigma else None
    result = points[0]
    if dimensions:
        inputs = {name: text for name, text in result.inputs.items() if name not in ("eps", "tau")}
        result = replace(_stack(points, dimensions), inputs=inputs)
    if null is None:
        return result
    return replace(result, level=null.power, level_error=null.error, level_interval=null.interval)


def _read_true_sigma(value: object, chosen: ChosenTest) -> Fraction | None:
    if value is None:
        return None
    if not chosen.known_sigma:
        raise InputError("true_sigma", value, "needs a sigma that the test assumes, not unknown")
    true_sigma = read_positive("true_sigma", value)
    if not chosen.sigma / _SCALE_RANGE <= true_sigma <= chosen.sigma * _SCALE_RANGE:
        problem = f"must lie within a factor of {_SCALE_RANGE} of sigma, in the same units"
        raise InputError("true_sigma", value, problem)
    return true_sigma


def _read_mixtures(
    eps: Any, tau: Any, density: object, sigma: object
) -> tuple[list[Mixture], tuple[int, ...]]:
    """One mixture for each element of the broadcast arrays, and their shape."""
    for name, value in (("eps", eps), ("tau", tau)):
        if np.ma.is_masked(value):
            raise InputError(name, None, "has masked entries: leave them out, as compressed() does")
    weights, shifts = (np.asarray(given, dtype=object) for given in (eps, tau))
    try:
        pairs = np.broadcast(weights, shifts)
    except ValueError:
        problem = f"shapes do not broadcast: eps {weights.shape}, tau {shifts.shape}"
        raise InputError("tau", None, problem) from None
    if not 0 < pairs.size <= _MOST_POINTS:
        raise InputError("tau", None, f"with eps, must give from 1 to {_MOST_POINTS:,} mixtures")
    mixtures = [
        Mixture.read(weight, shift, density, sigma, allow_null=True) for weight, shift in pairs
    ]
    return mixtures, pairs.shape


def _stack(points: Sequence[Power], dimensions: tuple[int, ...]) -> Power:
    def column(name: str) -> Any:
        values = np.array([getattr(point, name) for point in points])
        if values.ndim == 2:
            return tuple(it.reshape(dimensions) for it in values.T)
        return None if values[0] is None else values.reshape(dimensions)

    columns = {it: column(it) for it in ("power", "error", "interval", "rank_power", "eps", "tau")}
    notes = tuple(dict.fromkeys(note for point in points for note in point.notes))
    return replace(points[0], notes=notes, **columns)
