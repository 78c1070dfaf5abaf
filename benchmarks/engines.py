"""Calibration plus one power, exact and simulated, beside sample-and-sort and scipy.stats.power."""

from functools import partial

import numpy as np
from scipy import stats
from timing import REPLICATES, best_of, print_table, python, sample_and_sort

import bounds
import verify
from bounds.numerals import write_count
from verify.simulation.order_statistics import OrderStatistics, draw_gammas, gamma_shapes

EPS = 0.25
# A fresh process has nothing cached. It pays for the imports on another, small problem first.
_EXACT = """
import resource, sys, time, verify
verify.power(n=5, eps=0.3, tau=1)
start = time.perf_counter()
verify.power(n={n}, eps={eps}, tau={tau})
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)
"""


def shift(n: int) -> float:
    """One that gives middling power."""
    return float(5 * n**-0.25)


def exact(n: int) -> tuple[float, float]:
    """Seconds and peak megabytes."""
    runs = (python("-c", _EXACT.format(n=n, eps=EPS, tau=shift(n))).split() for _ in range(5))
    return min((float(seconds), float(peak)) for seconds, peak in runs)


def gammas_alone(n: int) -> None:
    rng, shapes = np.random.default_rng(0), gamma_shapes(n, bounds.ranks(n=n))
    for start in range(0, 2 * REPLICATES, OrderStatistics.batch):
        draw_gammas(rng, shapes, min(OrderStatistics.batch, 2 * REPLICATES - start))


def scipy_power(n: int) -> None:
    """scipy cannot calibrate the test, so it is handed our critical values."""
    test, rng = verify.calibrate(n=n), np.random.default_rng(0)
    k = np.array(test.ranks)

    def draw(size: tuple[int, ...]) -> np.ndarray:
        return rng.standard_normal(size) + shift(n) * (rng.random(size) < EPS)

    def pvalue(x: np.ndarray, axis: int) -> np.ndarray:
        x = np.sort(x, axis=axis)
        return 1.0 - (x[..., -k] - x[..., k - 1] > test.critical_values).any(axis=axis)

    stats.power(pvalue, draw, n, significance=0.05, n_resamples=REPLICATES, batch=2000)


def main() -> None:
    exact_runs = {n: exact(n) for n in (1000, 10**6, 10**12)}  # before this process grows
    baselines = {n: sample_and_sort(n, EPS, shift(n)) for n in (1000, 10**6)}

    def against_baseline(n: int, seconds: float) -> list[str]:
        if n not in baselines:
            return ["", ""]
        plain, mark = baselines[n]
        return [f"{plain:,.1f}{mark}", f"{plain / seconds:,.0f}×"]

    rows = [
        [write_count(n), f"{seconds:.3f}", f"{peak:.0f}", *against_baseline(n, seconds)]
        for n, (seconds, peak) in exact_runs.items()
    ]
    print_table(["n", "exact, s", "peak MB", "sample and sort, s", "speed-up"], rows)
    rows = []
    for n in (1000, 10**6, 10**18):
        seconds = best_of(5, partial(verify.power, n=n, eps=EPS, tau=shift(n), method="simulate"))
        floor = best_of(5, partial(gammas_alone, n))
        cells = [f"{seconds:.3f}", f"{seconds / floor:.1f}×", against_baseline(n, seconds)[1]]
        rows.append([write_count(n), *cells])
    print_table(["n", "simulated, s", "over its Gamma variates", "speed-up"], rows)
    seconds = best_of(2, partial(scipy_power, 1000))
    print(f"scipy.stats.power at n = 1,000, given the critical values: {seconds:.1f} s.\n")


if __name__ == "__main__":
    main()
