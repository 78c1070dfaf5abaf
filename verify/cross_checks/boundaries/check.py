"""The detection boundaries r*(δ), set against the power of the test as n grows."""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from bounds.brief import brief
from bounds.densities import GAUSSIAN, read_density
from bounds.errors import InputError
from bounds.inputs import echo, read_choice
from bounds.limits import MAX_N, MAX_N_EXACT, MAX_N_SIMULATED
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress
from verify.cross_checks.boundaries import extrapolation, measurements
from verify.cross_checks.boundaries.extrapolation import BoundaryRow
from verify.cross_checks.boundaries.measurements import RegimePower
from verify.cross_checks.boundaries.regimes import RATES, REGIMES, Crossing, Regime
from verify.simulation.monte_carlo import Simulation, read_seed
from verify.workers import read_jobs, run_all

PLANE_N = MAX_N_EXACT
_VARIANCE_AT = (0.75, 0.5)
"""A δ and r well inside the region where a sparse Gaussian mixture is detectable."""
_VARIANCE_SIZES = [10**digits for digits in range(2, 13)]
_OUTLINE = 200


@dataclass(frozen=True)
class Depth:
    """The exponents of n for half power and its floor, and for Theorem 6.1; the plane's side."""

    measured: tuple[int, ...]
    certified: tuple[int, ...]
    cells: int
    replicates: int


DEPTHS = {
    False: Depth((3, 6, 9, 12, 18), (3, 6, 9, 12, 18, 50, 100), 10, 8192),
    True: Depth((3, 4, 6, 9, 12, 15, 18), (3, 4, 6, 9, 12, 15, 18, 30, 50, 100), 40, 100_000),
}


@brief("checks", "violations")
@dataclass(frozen=True)
class BoundaryCheck:
    """The `rows`, counted by `checks` and `violations`, and the numbers that they rest on.

    `crossings` follow a few δ as n grows. `plane` is the power over (δ, r) at n = 10^12. There
    Theorem 6.1 gives half power from `plane_edges`, and no test has it up to `plane_floor`.
    `variance` has the spacing and variance tests at one sparse point. Crossings beyond 10^12 are
    simulated with `replicates` from `seed`.
    """

    checks: int
    violations: int
    rows: tuple[BoundaryRow, ...]
    crossings: tuple[Crossing, ...]
    plane: tuple[RegimePower, ...]
    plane_edges: tuple[Crossing, ...]
    variance: tuple[RegimePower, ...]
    replicates: int
    seed: int
    inputs: dict[str, str]
    plane_floor: tuple[Crossing, ...] = ()

    @property
    def outlines(self) -> dict[tuple[str, str], list[tuple[float, float]]]:
        """Points (δ, r*) along each boundary that was checked, by regime and density."""
        checked = {(row.regime, row.density) for row in self.rows}
        regimes = {(regime.name, regime.density.name): regime for regime in REGIMES}
        return {key: _outline(regime) for key, regime in regimes.items() if key in checked}


@documented(
    regime='str: Keep to "dense" or "sparse".',
    density='str: Keep to "gaussian" or "laplace".',
    full="bool: Take more sample sizes, more replicates and a finer plane.",
)
def check_boundaries(
    *,
    regime: str | None = None,
    density: object = None,
    full: bool = False,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> BoundaryCheck:
    """Follow the r at which power is 1/2 up to n = 10^18, between the floor and Theorem 6.1.

    The regimes are dense Gaussian, sparse Gaussian and sparse Laplace. The level is 0.05.

    Returns
    -------
    BoundaryCheck
        A row for each check, the number of violations, and the curves that they rest on.

    Examples
    --------
    >>> check_boundaries(density="laplace").violations  # doctest: +SKIP
    0
    """
    chosen, inputs = _choose(regime, density)
    depth, workers = DEPTHS[bool(full)], read_jobs(jobs)
    simulation = Simulation(depth.replicates, read_seed(seed), jobs=1)
    plan = [(case, *task) for case in chosen for task in _tasks(case, depth, simulation)]
    found: dict[tuple[Regime, str], list[Any]] = defaultdict(list)
    results = run_all(operator.call, [(task,) for _, _, task in plan], workers, progress)
    for (case, part, _), result in zip(plan, results, strict=True):
        found[case, part] += result
    rows = tuple(
        row
        for case in chosen
        for row in _judge(case, found[case, "crossings"], found[case, "variance"])
    )
    parts = {
        part: tuple(item for case in chosen for item in found[case, part])
        for part in ("crossings", "plane", "plane_edges", "plane_floor", "variance")
    }
    return BoundaryCheck(
        checks=len(rows),
        violations=sum(not row.verdict for row in rows),
        rows=rows,
        replicates=depth.replicates,
        seed=simulation.seed,
        inputs=inputs,
        **parts,
    )


def _outline(regime: Regime) -> list[tuple[float, float]]:
    deltas = measurements.cell_centres(regime.plane[0], _OUTLINE)
    return [(delta, regime.boundary(delta)) for delta in deltas]


def _choose(regime: object, density: object) -> tuple[list[Regime], dict[str, str]]:
    name = None if regime is None else read_choice("regime", regime, ("dense", "sparse"))
    shape = None if density is None else read_density(density)
    chosen = [
        known for known in REGIMES if name in (None, known.name) and shape in (None, known.density)
    ]
    if not chosen:
        allowed = "gaussian" if name == "dense" else "gaussian or laplace"
        problem = f"must be {allowed}: the paper gives no other {name or 'detection'} boundary"
        raise InputError("density", shape, problem)
    return chosen, echo(alpha=RATES.alpha, regime=name, density=shape.name if shape else None)


def _measured_curves(regime: Regime) -> tuple[str, ...]:
    return ("half power", "known mean") if regime.name == "dense" else ("half power",)


def _tasks(
    regime: Regime, depth: Depth, simulation: Simulation
) -> Iterator[tuple[str, Callable[[], list[Any]]]]:
    """Each with the field of the result that it adds to."""
    followed = list(regime.deltas)
    for curve in _measured_curves(regime):
        for n in (10**digits for digits in depth.measured):
            yield "crossings", partial(measurements.half_powers, regime, curve, n, simulation)
            known_mean = curve == "known mean"
            yield "crossings", partial(measurements.floors, regime, n, followed, known_mean)
    for digits in depth.certified:
        yield "crossings", partial(measurements.guarantees, regime, 10**digits, followed)
    deltas, rs = (measurements.cell_centres(span, depth.cells) for span in regime.plane)
    for delta in deltas:
        yield "plane", partial(measurements.powers, regime, "spacing", PLANE_N, delta, rs)
        yield "plane_floor", partial(measurements.floors, regime, PLANE_N, [delta])
    yield "plane_edges", partial(measurements.guarantees, regime, PLANE_N, deltas)
    if (regime.name, regime.density) == ("sparse", GAUSSIAN):
        delta, r = _VARIANCE_AT
        for test in ("spacing", "variance"):
            for n in _VARIANCE_SIZES:
                yield "variance", partial(measurements.powers, regime, test, n, delta, [r])


def _judge(
    regime: Regime, crossings: list[Crossing], variance: list[RegimePower]
) -> Iterator[BoundaryRow]:
    reach = dict.fromkeys(_measured_curves(regime), MAX_N_SIMULATED) | {"Theorem 6.1": MAX_N}
    for curve, largest in reach.items():
        boundary = partial(regime.boundary, known_mean=curve == "known mean")
        for delta in regime.deltas:
            yield extrapolation.judge_trend(regime, curve, delta, crossings, largest, boundary)
    yield extrapolation.judge_guarantee(regime, crossings)
    yield extrapolation.judge_floor(regime, crossings)
    if regime.name == "dense":
        yield extrapolation.judge_unknown_mean(regime, crossings)
    if variance:
        yield extrapolation.judge_variance(regime, variance)
