"""Every test on one mixture: the sample size that each needs, or its power at a given n."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from bounds.brief import brief
from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_n, read_probability
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress, stage
from verify.comparison.rows import ComparisonRow, PowerColumn, SizeColumn
from verify.planning.sigma_tolerance import SigmaTolerance, sigma_tolerance
from verify.procedures import TESTS, ChosenTest, read_test
from verify.procedures.base import UNKNOWN
from verify.procedures.own_statistic import Statistic
from verify.simulation.monte_carlo import Effort

_SIMULATED_COST = 8
"""A simulated row's share of the work, where an exact one's is 1."""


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
    column: SizeColumn | PowerColumn
    if n is None:
        column = SizeColumn(mixture, Rates.read(alpha, beta, power))
    else:
        for name, value in (("beta", beta), ("power", power)):
            if value is not None:
                raise InputError(
                    name, value, "has no effect with n: the powers are then the answer"
                )
        column = PowerColumn(mixture, read_n(n), read_probability("alpha", alpha))
    inputs = column.inputs | ({"known_mean": "true"} if known_mean else {})
    result = Comparison(
        rows=(),
        best=None,
        impossible_below=None,
        ceiling=None,
        bound_grade=mixture.density.best_grade,
        sigma_tolerance=None,
        sd=mixture.sd,
        seed=effort.seed,
        inputs=inputs if default.known_sigma else inputs | {"sigma": UNKNOWN},
        notes=notes,
    )
    try:
        column = column.bounded(default)
        result = replace(result, impossible_below=column.floor, ceiling=column.ceiling)
    except OutOfReach as error:
        result = replace(result, notes=(*notes, f"No bound on all tests: {error.reason}."))
    costs = [1 if test.plans_exactly else _SIMULATED_COST for test in chosen]
    for i, test in enumerate(chosen):
        part = stage(progress, *(sum(costs[:end]) / sum(costs) for end in (i, i + 1)))
        row = column.row(test, replace(effort, progress=part))
        result = replace(
            result, rows=(*result.rows, row), notes=tuple(dict.fromkeys(result.notes + row.notes))
        )
        if part:
            part(1, 1)
        if on_row:
            on_row(result)
    row, test = max(zip(result.rows, chosen, strict=True), key=lambda pair: pair[0].merit)
    if row.reason:
        return result
    procedure = test.at(row.n_compared or read_n(n))
    tolerance = sigma_tolerance(procedure, column.alpha, effort.seed)
    return replace(result, best=row.test, sigma_tolerance=tolerance)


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
