"""The real level of `--sigma unknown` on rounded Gaussian data: `python benchmarks/rounding.py`.

Each sample has its own location on the grid, and goes in as a table of frequencies, which is the
same test as on its values. The step is not given. It fails if a level lies outside 0.04 to 0.06.
"""

import sys

import numpy as np
from scipy import special
from timing import print_table

import verify

ALLOWED = (0.04, 0.06)
STEPS = (0.1, 0.25, 0.5)
# For each n, the samples that are tested and the null samples that calibrate the test.
_EFFORT = {
    10: (20_000, 10**5),
    50: (20_000, 10**5),
    400: (20_000, 10**5),
    6000: (10_000, 30_000),
    100_000: (5000, 15_000),
}


def level(n: int, step: float, samples: int, replicates: int, rng: np.random.Generator) -> float:
    grid = step * np.arange(-round(7 / step), round(7 / step) + 1)
    edges = np.append(grid - step / 2, np.inf) - step * rng.random((samples, 1))
    counts = rng.multinomial(n, np.diff(special.ndtr(edges)))
    values = np.broadcast_to(grid, counts.shape)
    result = verify.mixture_test(
        values, counts=counts, axis=1, sigma="unknown", replicates=replicates
    )
    return float(result.reject.mean())


def main(*sizes: str) -> None:
    """By default every n; `sizes` picks some."""
    rows, levels = [], []
    for n, (samples, replicates) in _EFFORT.items():
        if str(n) in sizes or not sizes:
            rng = np.random.default_rng(n)
            found = [level(n, step, samples, replicates, rng) for step in STEPS]
            rows.append([f"{n:,}", f"{samples:,}", *(f"{it:.3f}" for it in found)])
            levels += found
    print_table(["n", "samples", *(f"{step}σ" for step in STEPS)], rows)
    sys.exit(not ALLOWED[0] <= min(levels) <= max(levels) <= ALLOWED[1])


if __name__ == "__main__":
    main(*sys.argv[1:])
