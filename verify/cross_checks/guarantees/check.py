"""Every non-asymptotic guarantee, tried by simulation where its condition only just holds."""

from collections import Counter
from dataclasses import dataclass

from bounds.brief import brief
from bounds.densities import GAUSSIAN
from bounds.errors import OutOfReach
from bounds.inputs import echo
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress
from verify.cross_checks.guarantees.scenarios import Fixed, NoCheck
from verify.cross_checks.guarantees.simulator import Simulator
from verify.cross_checks.guarantees.statements import GUARANTEES, GuaranteeRow
from verify.cross_checks.intervals import FALSE_ALARM
from verify.simulation.monte_carlo import generator, read_seed
from verify.workers import read_jobs, run_all

SCENARIOS = {False: 10, True: 60}
"""For each guarantee, by default and in full."""
REPLICATES = {False: 20_000, True: 100_000}
_MORE_FOR_ONE_SCENARIO = 10
_ATTEMPTS = 25


@dataclass(frozen=True)
class Unchecked:
    """How many `scenarios` gave a `guarantee` nothing to check, for one `reason`."""

    guarantee: str
    reason: str
    scenarios: int


@brief("checks", "violations")
@dataclass(frozen=True)
class GuaranteeCheck:
    """The `rows`, counted as `checks` and `violations`. What is `unchecked` is in neither count.

    If every guarantee is true, the chance of any violation in the run is at most `false_alarm`.
    """

    checks: int
    violations: int
    false_alarm: float
    rows: tuple[GuaranteeRow, ...]
    unchecked: tuple[Unchecked, ...]
    seed: int
    inputs: dict[str, str]


@documented(
    n="int: The sample size, up to 10^12.",
    eps="number: The shifted share ε. Without `M`, it leaves out the guarantees about a class.",
    tau="number: One shift, in units of σ, in place of those solved for. It needs `n` and `eps`.",
    M="number: A class's largest shift, in units of σ. Without `eps`, only the class is checked.",
    full="bool: Take six times the scenarios and five times the replicates.",
)
def check_guarantees(
    *,
    n: Numeral | None = None,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral | None = None,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = None,
    full: bool = False,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> GuaranteeCheck:
    """Simulate each guarantee at the shift where its condition just holds.

    What is given is held fixed, and the rest is drawn at random. `n` with `eps` or `M` makes one
    scenario, in which α is 0.05, β is 0.2 and the density Gaussian unless they are given.

    Returns
    -------
    GuaranteeCheck
        A row for each check, and the number of violations.

    Examples
    --------
    >>> result = check_guarantees(n=20, M=4, density="logistic", power=0.5)
    >>> result.checks, result.violations
    (2, 0)
    """
    fixed = Fixed.read(n, eps, tau, alpha, beta, power, density, M)
    root, workers = read_seed(seed), read_jobs(jobs)
    count, replicates = SCENARIOS[bool(full)], REPLICATES[bool(full)]
    if fixed.is_one_scenario:
        count, replicates = 1, replicates * _MORE_FOR_ONE_SCENARIO
    names = [name for name, (span, _, _) in GUARANTEES.items() if fixed.asks_about(span)]
    risk = FALSE_ALARM / (count * len(names))
    tasks = [
        (name, fixed, (root, i, j), replicates, risk)
        for i, name in enumerate(names)
        for j in range(count)
    ]
    found = list(run_all(check_one, tasks, workers, progress))
    rows = tuple(row for row in found if isinstance(row, GuaranteeRow))
    missed = Counter(skipped for skipped in found if isinstance(skipped, tuple))
    return GuaranteeCheck(
        checks=len(rows),
        violations=sum(not row.verdict for row in rows),
        false_alarm=FALSE_ALARM,
        rows=rows,
        unchecked=tuple(Unchecked(*why, scenarios=times) for why, times in missed.items()),
        seed=root,
        inputs=echo(**vars(fixed) | {"density": fixed.density.name if fixed.density else None}),
    )


def check_one(
    name: str, fixed: Fixed, seed: tuple[int, ...], replicates: int, risk: float
) -> GuaranteeRow | tuple[str, str]:
    """A row from the first scenario drawn at which the guarantee speaks; else its name and why not.

    A scenario is passed over before anything is simulated, so this costs none of the `risk`.
    """
    (span, edge, check), rng = GUARANTEES[name], generator(*seed)
    reasons: Counter[str] = Counter()
    for _ in range(1 if fixed.is_one_scenario else _ATTEMPTS):
        case = fixed.draw(name, span, rng)
        try:
            if span.gaussian and case.density != GAUSSIAN:
                raise NoCheck("proved for the Gaussian only")
            return check(edge(case), Simulator(rng, replicates, risk))
        except NoCheck as why:
            reasons[str(why)] += 1
        except OutOfReach as error:
            reasons[error.reason] += 1
    return name, reasons.most_common(1)[0][0]
