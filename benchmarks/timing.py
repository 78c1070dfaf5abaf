"""What the benchmarks share: timing, the baseline, and Markdown tables."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence

import numpy as np

REPLICATES = 100_000
_VALUES = 5 * 10**7
_BATCH = 2 * 10**6


def best_of(repeats: int, work: Callable[[], object]) -> float:
    """Seconds. The least of several runs is the one that other processes disturbed least."""

    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def python(*arguments: str) -> str:
    """What a fresh interpreter prints."""
    return subprocess.check_output([sys.executable, *arguments], text=True)


def sample_and_sort(n: int, eps: float, tau: float) -> tuple[float, str]:
    """Seconds to calibrate on 100,000 sorted samples and measure power on as many, and a mark
    if that was scaled up from fewer."""
    count = min(REPLICATES, _VALUES // n)
    rng, k = np.random.default_rng(0), 2 ** np.arange(n.bit_length() - 1)

    def spacings(shift: float) -> np.ndarray:
        parts, rows = [], max(1, _BATCH // n)
        for _ in range(count // rows):
            x = rng.standard_normal((rows, n))
            if shift:
                x += shift * (rng.random((rows, n)) < eps)
            x.sort(axis=1)
            parts.append(x[:, -k] - x[:, k - 1])
        return np.concatenate(parts)

    def job() -> float:
        null = spacings(0)
        place = null.argsort(axis=0).argsort(axis=0).max(axis=1)
        q = np.sort(null, axis=0)[int(np.quantile(place, 0.95))]
        return float((spacings(tau) > q).any(axis=1).mean())

    mark = "" if count == REPLICATES else f" (scaled from {count:,})"
    return best_of(2, job) * REPLICATES / count, mark


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print(flush=True)
