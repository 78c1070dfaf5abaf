"""The simulation study of section 5, run again: Table 1, Figures 1 to 3, and its claims."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from scipy import special

from bounds.brief import brief
from bounds.grades import Verdict
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.progress import Progress, stage
from verify.cross_checks.intervals import FALSE_ALARM
from verify.cross_checks.study import experiments
from verify.cross_checks.study.claims import MARGIN, Claim, judge_claims
from verify.cross_checks.study.experiments import ALPHA, FIGURES, TABLE, PaperRow
from verify.law import Law
from verify.simulation.monte_carlo import read_seed
from verify.workers import read_jobs, run_all

PRINTED = {
    "spacing": {2: 0.0642, 4: 0.3006, 6: 0.6131, 8: 0.6513},
    "variance": {2: 0.0596, 4: 0.1147, 6: 0.2445, 8: 0.405},
}
"""Table 1 of Laurent, Marteau and Maugis-Rabusseau (2016), by test and shift."""
PAPER_REPLICATES = 100_000
_PRINTED_CONFIDENCE = 0.95
"""For the printed values together. They are fixed, so they add nothing to a run's false alarms."""

SHIFTS = (0, 0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 10)
"""Closest together where the curves are steep."""
REPLICATES = {False: (10_000, 400_000), True: (PAPER_REPLICATES, 4_000_000)}
"""For each mixture and for each calibration, by default and in full."""


@brief("checks", "violations")
@dataclass(frozen=True)
class PaperCheck:
    """Every power of the study in `curves`; those with something to compare are the `rows`.

    `checks` counts the rows, and `violations` those that fail. The `claims` are the paper's
    conclusions, judged with this `margin`; one that fails is a finding. The chance of a false
    violation, or of a claim decided wrongly, is at most `false_alarm`. The tests have level
    `alpha`, and those with no exact law are calibrated on `null_replicates` samples.
    """

    checks: int
    violations: int
    false_alarm: float
    rows: tuple[PaperRow, ...]
    claims: tuple[Claim, ...]
    margin: float
    curves: tuple[PaperRow, ...]
    alpha: float
    replicates: int
    null_replicates: int
    seed: int


@documented(
    full="bool: Take the paper's 100,000 samples of each mixture in place of 10,000, at twice as "
    "many shifts."
)
def check_paper(
    *,
    full: bool = False,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> PaperCheck:
    """Reproduce Table 1 and Figures 1 to 3, and judge what section 5 concludes from them.

    Returns
    -------
    PaperCheck
        Every power of the study, the number of violations, and a verdict on each claim.

    Examples
    --------
    >>> check_paper().violations  # doctest: +SKIP
    0
    """
    root, workers = read_seed(seed), read_jobs(jobs)
    count, null_count = REPLICATES[bool(full)]
    between = [round((a + b) / 2, 3) for a, b in pairwise(SHIFTS)] if full else []
    grids = dict.fromkeys(FIGURES, tuple(sorted([*SHIFTS, *between])))
    grids[TABLE] = tuple(PRINTED["spacing"])
    points = [
        (experiment, eps, float(tau))
        for experiment, taus in grids.items()
        for eps in experiment.weights
        for tau in taus
    ]
    risk = FALSE_ALARM / sum(len(experiment.tests) for experiment, _, _ in points)
    share = len(grids) / (len(grids) + len(points))  # of the tasks, that calibrate
    nulls = [(experiment, (root, 0, i), null_count, risk) for i, experiment in enumerate(grids)]
    calibrated = run_all(experiments.calibrate_rivals, nulls, workers, stage(progress, 0, share))
    critical = dict(zip(grids, calibrated, strict=True))
    tasks = [
        (experiment, eps, tau, critical[experiment], (root, 1, i), count, risk)
        for i, (experiment, eps, tau) in enumerate(points)
    ]
    curves = tuple(
        beside_printed(row) if row.source == TABLE.source else row
        for found in run_all(experiments.measure, tasks, workers, stage(progress, share, 1))
        for row in found
    )
    rows = tuple(row for row in curves if row.verdict is not None)
    return PaperCheck(
        checks=len(rows),
        violations=sum(not row.verdict for row in rows),
        false_alarm=FALSE_ALARM,
        rows=rows,
        claims=tuple(judge_claims(curves)),
        margin=MARGIN,
        curves=curves,
        alpha=float(ALPHA),
        replicates=count,
        null_replicates=null_count,
        seed=root,
    )


def beside_printed(row: PaperRow) -> PaperRow:
    """Hold a row of Table 1 to its printed value, within the error of the paper's simulation.

    We take that to be the normal error of 100,000 samples for the power, and of as many for the
    critical values. The second is the change in power as each rank's level moves by its own error.
    """
    assert row.exact is not None
    z = -special.ndtri((1 - _PRINTED_CONFIDENCE) / 2 / sum(map(len, PRINTED.values())))
    test = TABLE.procedures[TABLE.tests.index(row.test)]
    level = test.exact(ALPHA).alpha_n or float(ALPHA)
    moved = ALPHA * Fraction(1 - z * math.sqrt((1 - level) / (level * PAPER_REPLICATES)))
    stricter = test.exact(moved).power(Law(TABLE.density, row.eps, row.tau)).value
    counting = z * math.sqrt(row.exact * (1 - row.exact) / PAPER_REPLICATES)
    printed, tolerance = PRINTED[row.test][int(row.tau)], math.hypot(counting, row.exact - stricter)
    verdict = row.verdict if abs(printed - row.exact) <= tolerance else Verdict.FAILS
    return replace(row, printed=printed, tolerance=tolerance, verdict=verdict)
