"""The exact sizes of Kolmogorov-Smirnov and Higher Criticism, held to scans of their power.

Most mixtures are rare, far and heavy-tailed, where the sawtooth is deepest. Each curve serves
several targets, aimed at its dips and peaks. A scan takes every n up to `_EVERY_UP_TO`, then sizes
2% apart, between which it is interpolated. With a folder as the argument, the scans are kept there
and used again.
"""

import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
from scipy import special
from searches import targets
from timing import print_table

from bounds.densities import read_density
from bounds.inputs import Mixture, Rates
from verify.law import Array, Law
from verify.planning.band_sizes import band_sizes
from verify.procedures import ChosenTest, read_test

# The test, its options, α, the largest n, the range of ε, and the number of mixtures.
SCANS: tuple[tuple[str, dict[str, str], str, int, tuple[float, float], int], ...] = (
    ("hc", {}, "0.05", 600, (0.15, 0.006), 32),
    ("hc", {}, "0.001", 400, (0.2, 0.008), 24),
    ("hc", {}, "0.3", 300, (0.1, 0.008), 16),
    ("hc", {"hc_fraction": "0.05"}, "0.05", 400, (0.05, 0.008), 24),
    ("ks", {}, "0.05", 300, (0.4, 0.08), 24),
    ("ks", {}, "0.001", 150, (0.6, 0.17), 24),
    ("ks", {}, "0.000001", 100, (0.7, 0.25), 16),
    ("hc", {}, "0.05", 8000, (0.002, 0.0004), 3),
)
DENSITIES = ("cauchy", "cauchy", "t:2", "t:5", "gennorm:0.5", "laplace", "logistic", "gaussian")
_EVERY_UP_TO = 150
_MOST_TARGETS = 40


def mixtures(index: int) -> list[Mixture]:
    """Seeded. For Higher Criticism, the null's tail at τ is a share of ε that gives it teeth."""
    test, _, alpha, _, (common, rare), count = SCANS[index]
    rng, found = np.random.default_rng(index), []
    for i in range(count):
        density = read_density(DENSITIES[i % len(DENSITIES)])
        eps = common * (rare / common) ** ((i + rng.random()) / count)
        hc = eps * min(float(alpha), 0.05) * 10 ** rng.uniform(-1, 1)
        tail = hc if test == "hc" else 10 ** rng.uniform(-5, -1)
        tau = -float(Law(density).quantile(np.array(special.logit(tail))))
        found.append(Mixture(Fraction(f"{eps:.2g}"), Fraction(f"{tau:.3g}"), density))
    return found


def chosen(index: int, mixture: Mixture) -> ChosenTest:
    return read_test(SCANS[index][0], mixture.density, True, **SCANS[index][1])


def scan(index: int, folder: Path | None) -> tuple[Array, Array]:
    """Every size, and a row of powers for each mixture. One calibration serves them all."""
    alpha, largest = SCANS[index][2:4]
    test = chosen(index, mixtures(index)[0])
    sizes = np.arange(test.sizes[0], largest + 1)
    sparse = _EVERY_UP_TO * 1.02 ** np.arange(np.log(largest / _EVERY_UP_TO) / np.log(1.02))
    scanned = np.union1d(sizes[sizes <= _EVERY_UP_TO], [*sparse.astype(int), largest])
    kept = folder and folder / f"sawtooth-{index}.npy"
    if kept and kept.exists():
        powers = np.load(kept)
    else:
        laws = [Law.of(mixture, one_sided=True) for mixture in mixtures(index)]
        # A mixture whose power has long been 1 is not computed again.
        powers = np.ones((len(laws), len(scanned)))
        for column, n in enumerate(scanned.tolist()):
            band = test.at(n).exact(Fraction(alpha))
            for row, law in enumerate(laws):
                if column < 20 or powers[row, column - 20 : column].min() < 1 - 1e-7:
                    powers[row, column] = band.power(law).value
        if kept:
            np.save(kept, powers)
    return sizes, np.array([np.interp(sizes, scanned, row) for row in powers])


def compare(test: ChosenTest, mixture: Mixture, rates: Rates, sizes: Array, powers: Array) -> Array:
    """Whether the search stayed in the scan, n < n_stable, it missed; and the sizes it tried."""
    scores = special.ndtri(np.minimum(powers, 1 - 1e-6)) - special.ndtri(float(rates.power))
    score = cache(lambda n: float(scores[n - sizes[0]]))
    try:
        found = band_sizes(score, test, mixture, rates, int(sizes[0]))
    except IndexError:
        return np.zeros(4, int)
    first, stable = sizes[scores >= 0][0], sizes[scores < 0].max(initial=sizes[0] - 1) + 1
    missed = found is None or (found.n, found.n_stable) != (first, stable)
    if missed:
        print(f"missed: {mixture}, {rates}: scan {first}, {stable}; {found}", file=sys.stderr)
    return np.array([1, first != stable, missed, score.cache_info().currsize])


def main() -> None:
    folder, rows = Path(sys.argv[1]) if sys.argv[1:] else None, []
    for index, (test, options, alpha, largest, *_) in enumerate(SCANS):
        (sizes, curves), totals = scan(index, folder), np.zeros(4, int)
        for mixture, powers in zip(mixtures(index), curves, strict=True):
            aimed = list(targets(powers, float(alpha), spread=8))
            for target in aimed[:: 1 + len(aimed) // _MOST_TARGETS]:
                rates = Rates(Fraction(alpha), 1 - target)
                totals += compare(chosen(index, mixture), mixture, rates, sizes, powers)
        name = " ".join([test, *(f"at {share}" for share in options.values())])
        counts = (largest, *totals[:3], round(totals[3] / totals[0]))
        rows.append([name, alpha, *(f"{count:,}" for count in counts)])
        print(*rows[-1], file=sys.stderr)
    header = ["test", "α", "scanned to", "scenarios", "n < n_stable", "misses", "sizes tried"]
    print_table(header, rows)
    sys.exit(any(row[5] != "0" for row in rows))


if __name__ == "__main__":
    main()
