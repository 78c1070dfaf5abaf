"""Every test on one mixture: the sample size that each needs, or its power at a given n."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from bounds.brief import brief
from bounds.certificates.floor.ceiling import power_ceiling
from bounds.errors import Contradiction, InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_n, read_probability
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress, in_stages, stage
from bounds.theorems.findings import Size
from verify.planning.answers import floor
from verify.planning.question import Answer, Question
from verify.planning.sigma_tolerance import SigmaTolerance, sigma_tolerance
from verify.planning.solving import size_of
from verify.planning.work import Work
from verify.power_methods import choose_method, measure_by
from verify.procedures import TESTS, ChosenTest, read_test
from verify.procedures.own_statistic import Statistic
from verify.simulation.monte_carlo import DEFAULT_REPLICATES, Effort

_SIMULATED_COST = 8
"""A simulated row's share of the work, where an exact one's is 1."""
_VALUES_IN_A_ROW = 4 * 10**7
_LEAST_REPLICATES = 2000


@brief("test", "grade", "n", "n_range", "power", "interval", "reason")
@dataclass(frozen=True)
class ComparisonRow:
    """The `n` or `power` of one `test`, or else the `reason` that it has none.

    `n`, `n_stable`, `n_range` and `n_checked` are as in `size`; `power`, `error` and `interval` as
    in `power`. `title` is the test's name in words. `assumes` says what its level rests on, and
    `needs_sigma` whether a wrong σ can change that level.
    """

    test: str
    grade: Grade
    assumes: str
    n: int | None = None
    n_stable: int | None = None
    n_range: tuple[int, int] | None = None
    power: float | None = None
    error: float | None = None
    interval: tuple[float, float] | None = None
    replicates: int | None = None
    reason: str | None = None
    n_checked: tuple[int, int] | None = None
    title: str = ""
    needs_sigma: bool = True
    notes: tuple[str, ...] = ()

    @property
    def n_compared(self) -> int | None:
        """Where the dips in its power end, as far as is known; or a simulation's estimate."""
        return self.n_checked[0] if self.n_checked else self.n_stable or self.n

    @property
    def merit(self) -> float:
        """Larger is better. Powers that print alike are alike."""
        return -(self.n_compared or math.inf) if self.power is None else round(self.power, 4)


@brief("best", "impossible_below", "ceiling")
@dataclass(frozen=True)
class Comparison:
    """The `rows`, one for each test, and the name of the `best`: the least n, or the most power.

    No test at all has the power below `impossible_below`, or at the given n more power than
    `ceiling`; `bound_grade` is the grade of that number. `sigma_tolerance` is how small an error in
    σ doubles the best test's level. `sd` is one component's standard deviation, if it has one.
    """

    rows: tuple[ComparisonRow, ...]
    best: str | None
    impossible_below: int | None
    ceiling: float | None
    bound_grade: Grade
    sigma_tolerance: SigmaTolerance | None
    sd: float | None
    seed: int
    inputs: dict[str, str]
    notes: tuple[str, ...] = ()


@documented(
    n="int: Compare the powers at this sample size, in place of the sample sizes.",
    sigma='number or "unknown": The scale σ of one component, in the data\'s units. "unknown" '
    "keeps the tests that do not need it.",
    tests='str or iterable: Names, such as "spacing,lrt", or your own statistics, as `test` in '
    "`power`. By default, all that suit the density and `sigma`.",
    on_row="callable: Called with the comparison so far, each time that it gains a row.",
)
def compare(
    *,
    eps: Numeral,
    tau: Numeral,
    n: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    known_mean: bool = False,
    tests: str | Iterable[str | Statistic] | None = None,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
    on_row: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """Each test's sample size for power 1 - β, or its power at `n`, beside what no test can do.

    Returns
    -------
    Comparison
        A row for each test, the best of them, and the bound on all tests.

    Examples
    --------
    >>> result = compare(eps=0.25, tau=2, tests=["spacing", "variance"])
    >>> [(row.test, row.n) for row in result.rows], result.best
    ([('spacing', 49), ('variance', 38)], 'variance')
    """
    default = read_test(None, density, known_mean, sigma)
    chosen, notes = _read_tests(tests, default, sigma)
    mixture = Mixture.read(eps, tau, default.density, default.sigma)
    effort = Effort.read(replicates, seed, jobs)
    if n is None:
        question = Question(default, mixture, Rates.read(alpha, beta, power), effort)
    elif beta is None and power is None:
        size, level = read_n(n), read_probability("alpha", alpha)
        question = Question(default, mixture, Rates(level, Fraction(0)), effort, n=size)
    else:
        name, value = ("power", power) if beta is None else ("beta", beta)
        raise InputError(name, value, "has no effect with n: the powers are then the answer")
    least = ceiling = None
    try:
        if question.n:
            ceiling = power_ceiling(mixture, question.n, question.rates.alpha, **question.knowledge)
        else:
            least = floor.least_size(Work(question)).n
    except OutOfReach as error:
        notes += (f"No bound on all tests: {error.reason}.",)
    result = Comparison(
        rows=(),
        best=None,
        impossible_below=least,
        ceiling=ceiling,
        bound_grade=question.grade(Answer.FLOOR),
        sigma_tolerance=None,
        sd=mixture.sd,
        seed=effort.seed,
        inputs=question.inputs("test", "beta") if question.n else question.inputs("test"),
        notes=notes,
    )
    costs = [1 if test.plans_exactly else _SIMULATED_COST for test in chosen]
    for test, part in zip(chosen, in_stages(progress, costs), strict=True):
        asked = replace(question, test=test)
        row = _power_row(asked, ceiling, part) if question.n else _size_row(asked, least, part)
        notes = tuple(dict.fromkeys(result.notes + row.notes))
        result = replace(result, rows=(*result.rows, row), notes=notes)
        if on_row:
            on_row(result)
    row, test = max(zip(result.rows, chosen, strict=True), key=lambda pair: pair[0].merit)
    if row.reason:
        return result
    procedure = test.at(row.n_compared or question.n)
    tolerance = sigma_tolerance(procedure, question.rates.alpha, effort.seed)
    return replace(result, best=row.test, sigma_tolerance=tolerance)


def _size_row(question: Question, least: int | None, progress: Progress | None) -> ComparisonRow:
    """No test has the power below `least`."""
    found = {Answer.FLOOR: Size(question.grade(Answer.FLOOR), least)}
    size = size_of(Work(question, question.own_answer, found, progress=progress))
    if size.n and least and size.n < least:
        raise Contradiction(f"a test needs n = {size.n}, below the bound of {least} on all")
    names = ("grade", "n", "n_stable", "n_range", "n_checked", "replicates", "reason")
    return _row(question.test, size.n, **{name: getattr(size, name, None) for name in names})


def _power_row(question: Question, most: float | None, progress: Progress | None) -> ComparisonRow:
    """No test has more power than `most`."""
    test, n, alpha = question.test, question.n, question.rates.alpha
    usual = min(max(_VALUES_IN_A_ROW // n // 1000 * 1000, _LEAST_REPLICATES), DEFAULT_REPLICATES)
    simulation = replace(question.effort, progress=stage(progress, 0, 0.5)).simulation(usual)
    try:
        procedure = test.at(n)
        measure = measure_by(choose_method(procedure, alpha, None), procedure, alpha, simulation)
        found = measure(question.mixture, progress=stage(progress, 0.5, 1))
    except OutOfReach as error:
        grade = Grade.EXACT if test.plans_exactly else Grade.SIMULATED
        reason = error.reason if error.name != "replicates" else "n is too large to simulate"
        return _row(test, None, grade=grade, reason=reason)
    if found.error is not None and found.power - found.error > (most or 1):
        raise Contradiction(f"a test has power {found.power}, above the bound on all")
    row = _row(test, n, grade=found.grade, power=found.power, error=found.error)
    if found.grade is Grade.SIMULATED:
        return replace(row, interval=found.interval, replicates=found.replicates)
    return row


def _row(test: ChosenTest, answered_at: int | None, **found: Any) -> ComparisonRow:
    """What was `found`, with what the test says of itself at the n where it has an answer."""
    procedure = test.unchecked(answered_at or test.sizes[0])
    needs_sigma = not answered_at or procedure.depends_on_sigma
    return ComparisonRow(
        test=procedure.name,
        assumes=replace(procedure, known_sigma=test.known_sigma and needs_sigma).assumptions,
        title=procedure.title,
        needs_sigma=needs_sigma,
        notes=procedure.notes[:1] if answered_at else (),
        **found,
    )


def _read_tests(
    tests: object, default: ChosenTest, sigma: object
) -> tuple[list[ChosenTest], tuple[str, ...]]:
    """The tests, and a note on any that are left out."""

    def read(test: object) -> ChosenTest:
        return read_test(test, default.density, default.known_mean, sigma)

    if tests is None:
        chosen, left_out = [], []
        for name in TESTS:
            try:
                chosen.append(read(name))
            except InputError:
                left_out.append(name)
        why = "are for the Gaussian only" if default.known_sigma else "need σ"
        note = f"Left out, since they {why}: {', '.join(left_out)}."
        return chosen, (note,) if left_out else ()
    if isinstance(tests, str):
        tests = tests.split(",")
    try:
        chosen = [read(test) for test in (tests if isinstance(tests, Iterable) else [tests])]
    except InputError as error:
        name = "tests" if error.name == "test" else error.name
        raise InputError(name, error.value, error.problem) from None
    if not chosen:
        raise InputError("tests", None, "is empty")
    return chosen, ()
