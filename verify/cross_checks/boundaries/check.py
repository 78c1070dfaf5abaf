"""The detection boundaries r*(δ), set against the power of the test as n grows."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from bounds.brief import brief
from bounds.densities import read_density
from bounds.errors import InputError
from bounds.inputs import echo, read_choice
from bounds.limits import MAX_N_EXACT
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress
from verify.cross_checks.boundaries import extrapolation
from verify.cross_checks.boundaries.extrapolation import BoundaryRow
from verify.cross_checks.boundaries.regimes import (
    RATES,
    REGIMES,
    Crossing,
    Line,
    Regime,
    RegimePower,
    of_regime,
)
from verify.simulation.monte_carlo import Simulation, read_seed
from verify.workers import read_jobs, run_all

PLANE_N = MAX_N_EXACT
_VARIANCE_AT = (0.75, 0.5)
"""A δ and r well inside the region where a sparse Gaussian mixture is detectable."""
_VARIANCE_SIZES = [10**digits for digits in range(2, 13)]
_OUTLINE = 200
_MEASURED = ("crossings", "plane", "plane_edges", "plane_floor", "variance")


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
        return {it.key: _outline(it) for it in REGIMES if of_regime(it.key, self.rows)}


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
    plan = [task for case in chosen for task in _tasks(case, depth, simulation)]
    results = run_all(operator.call, [(task,) for _, task in plan], workers, progress)
    parts: dict[str, Any] = dict.fromkeys(_MEASURED, ())
    for (part, _), found in zip(plan, results, strict=True):
        parts[part] += (found,) if found else ()
    rows = tuple(
        row for case in chosen for row in _judge(case, depth, parts["crossings"], parts["variance"])
    )
    return BoundaryCheck(
        checks=len(rows),
        violations=sum(not row.verdict for row in rows),
        rows=rows,
        replicates=depth.replicates,
        seed=simulation.seed,
        inputs=inputs,
        **parts,
    )


def _cell_centres(span: tuple[float, float], cells: int) -> list[float]:
    return np.linspace(*span, 2 * cells + 1)[1::2].round(6).tolist()


def _outline(regime: Regime) -> list[tuple[float, float]]:
    return [(delta, regime.boundary(delta)) for delta in _cell_centres(regime.plane[0], _OUTLINE)]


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


def _tasks(regime: Regime, depth: Depth, simulation: Simulation) -> Iterator[tuple[str, Callable]]:
    """Each finds one point or None, and comes with the field of the result that it adds to."""
    for curve, digits in product(regime.curves, depth.measured):
        lines = [Line(regime, 10**digits, delta, curve) for delta in regime.deltas]
        yield from (("crossings", partial(line.half_power, simulation)) for line in lines)
        yield from (("crossings", line.impossible_until) for line in lines)
    for digits, delta in product(depth.certified, regime.deltas):
        yield "crossings", Line(regime, 10**digits, delta).guaranteed_from
    deltas, rs = (_cell_centres(span, depth.cells) for span in regime.plane)
    for line in (Line(regime, PLANE_N, delta) for delta in deltas):
        yield from (("plane", partial(line.power, "spacing", r)) for r in rs)
        yield "plane_floor", line.impossible_until
        yield "plane_edges", line.guaranteed_from
    if regime.key == ("sparse", "gaussian"):
        delta, r = _VARIANCE_AT
        for test, n in product(("spacing", "variance"), _VARIANCE_SIZES):
            yield "variance", partial(Line(regime, n, delta).power, test, r)


def _judge(
    regime: Regime, depth: Depth, crossings: Sequence[Crossing], variance: Sequence[RegimePower]
) -> Iterator[BoundaryRow]:
    crossings, variance = of_regime(regime.key, crossings), of_regime(regime.key, variance)
    for curve, delta in product((*regime.curves, "Theorem 6.1"), regime.deltas):
        digits = depth.measured if curve in regime.curves else depth.certified
        yield extrapolation.judge_trend(regime, curve, delta, crossings, 10 ** max(digits))
    yield extrapolation.judge_guarantee(regime, crossings)
    yield extrapolation.judge_floor(regime, crossings)
    if "known mean" in regime.curves:
        yield extrapolation.judge_unknown_mean(regime, crossings)
    if variance:
        yield extrapolation.judge_variance(regime, variance)
