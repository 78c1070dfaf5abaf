"""The other tests: their speed beside drawing and sorting, and two checks too long for the suite.

Times are CPU seconds. `python benchmarks/rivals.py speed` runs one part: speed, maxima or coverage.
"""

import os
import sys
import time
from collections.abc import Callable
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from scipy import optimize, special
from timing import REPLICATES, print_table

import verify
from bounds.densities import GAUSSIAN
from verify.law import Law
from verify.procedures.likelihood_ratio import LikelihoodRatio
from verify.procedures.likelihood_ratio.starts import Screening

EPS = 0.05
_VALUES = 10**8
_SEEDS = 200


def shift(n: int) -> float:
    """One that gives middling power."""
    return float(6 * n**-0.18)


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def draw_and_sort(n: int, count: int) -> None:
    """As many null samples as mixed ones, and nothing else."""
    rng, rows = np.random.default_rng(0), 250_000 // n
    for law in (Law(GAUSSIAN), Law(GAUSSIAN, EPS, shift(n))):
        for _ in range(count // rows):
            law.sample(rng, (rows, n)).sort(axis=1)


def speed() -> None:
    rows = []
    for n in (100, 1000, 10_000):
        count = min(REPLICATES, _VALUES // n)
        power = partial(verify.power, n=n, eps=EPS, tau=shift(n))
        plain = cpu_seconds(partial(draw_and_sort, n, count))
        for test in ("ks", "hc", "lrt", "shapiro")[: 3 if n > 5000 else 4]:
            simulated = cpu_seconds(partial(power, test=test, replicates=count))
            cells = [f"{simulated:.2f}", f"{plain:.2f}", f"{simulated / plain:.2f}", ""]
            if test in ("ks", "hc"):
                cells[-1] = f"{cpu_seconds(partial(power, test=test, known_mean=True)):.3f}"
            rows.append([f"{n:,}", f"{count:,}", test, *cells])
    header = ["n", "replicates", "test", "simulated, s", "draw and sort, s", "ratio", "exact, s"]
    print_table(header, rows)


def _by_evolution(x: np.ndarray, known_mean: bool) -> float:
    """The likelihood-ratio statistic by a global optimiser that shares nothing with ours."""

    def loss(parameters: np.ndarray) -> np.ndarray:
        logit, first, second = (row[..., None] for row in map(np.asarray, parameters))
        lower = special.log_expit(-logit) - (x - first) ** 2 / 2
        upper = special.log_expit(logit) - (x - second) ** 2 / 2
        return np.asarray(-np.logaddexp(lower, upper).sum(axis=-1))

    span = (x.min(), x.max())
    limits = [(-10, 10), *([(0, 0), (0, max(x.max(), 0))] if known_mean else [span, span])]
    found = optimize.differential_evolution(
        loss, limits, popsize=40, tol=1e-9, maxiter=150, vectorized=True, updating="deferred", rng=0
    )
    return float(np.sum((x - (0 if known_mean else x.mean())) ** 2) - 2 * found.fun)


def maxima() -> None:
    rng, rows = np.random.default_rng(0), []
    for known_mean, n in ((known, n) for known in (False, True) for n in (5, 50, 500)):
        size, test = (1000, n), LikelihoodRatio(n, GAUSSIAN, known_mean)
        kinds = [Law(GAUSSIAN, eps, shift(n) / 1.2).sample(rng, size) for eps in (0, EPS)]
        kinds += [rng.standard_t(3, size), rng.normal(size=size) + 3 * rng.integers(-1, 2, size)]
        samples = np.stack(kinds, axis=1).reshape(-1, n)
        found, (low, high) = test.statistics(samples)[0], Screening(samples, known_mean).brackets()
        excess = max(_by_evolution(samples[i], known_mean) - found[i] for i in range(40))
        outside = np.count_nonzero((found < low) | (found > high))
        mean = "known" if known_mean else "unknown"
        rows.append([str(n), mean, f"{excess:.0e}", f"{outside} of {len(samples):,}"])
    print_table(
        ["n", "mean", "most that the optimiser gains, of 40", "outside their bracket"], rows
    )


def coverage() -> None:
    """The variance, given as a user's statistic, is simulated although its answers are known."""
    questions: dict[str, partial] = {
        "n": partial(verify.size, eps=0.25, tau=1.2),
        "tau": partial(verify.detect, n=250, eps=0.25),
        "eps": partial(verify.detect, n=250, tau=1.2),
    }
    rows = []
    for name, solve in questions.items():
        truth = getattr(solve(only="variance").variance, name)
        found = [solve(test=np.var, replicates=2000, seed=it).simulated for it in range(_SEEDS)]
        ranges = [getattr(answer, f"{name}_range") for answer in found]
        covered = sum(low <= truth <= high for low, high in ranges)
        mean = np.mean([getattr(answer, name) for answer in found])
        rows.append([name, f"{truth:g}", f"{mean:.4g}", f"{covered} of {_SEEDS}"])
    print_table(["solved for", "exact", "mean estimate", "ranges that cover"], rows)


if __name__ == "__main__":
    for part in (speed, maxima, coverage):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
