"""The exact sample sizes, held to scans of every n.

Each scanned curve of power against n serves several targets, aimed at its dips and peaks. The
search is the one behind `size`; it reads the scan where it can, and the engine beyond. With a
folder as the argument, the scans are kept there and used again.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy import special
from timing import print_table

from bounds.certificates.floor.sizes import estimate_observations
from bounds.densities import read_density
from bounds.formulas import definitions
from bounds.inputs import Mixture, Rates
from verify.exact.spacing import rough_power
from verify.law import Array, Law
from verify.planning.answers.exact import exact_size
from verify.planning.scores import ExactScore

SCANS = (  # density, α, the largest n, the range of τ, the range of ε
    ("cauchy", "0.05", 520, (2, 80), (0.5, 0.04)),
    ("laplace", "0.05", 520, (0.6, 5), (0.5, 0.04)),
    ("t:3", "0.01", 270, (1.5, 30), (0.5, 0.04)),
    ("gaussian", "0.05", 270, (1, 4), (0.5, 0.04)),
    ("logistic", "0.2", 270, (1.5, 6), (0.5, 0.04)),
    ("cauchy", "0.001", 270, (4, 200), (0.5, 0.04)),
    ("t:10", "0.1", 270, (1, 6), (0.5, 0.04)),
    ("cauchy", "0.02", 1040, (30, 3000), (0.04, 0.002)),
    ("t:2", "0.001", 140, (15, 200), (0.1, 0.01)),
    ("gaussian", "0.001", 140, (3, 9), (0.1, 0.004)),
    ("gennorm:0.5", "0.05", 140, (4, 100), (0.5, 0.1)),
    ("gennorm:1.5", "0.05", 80, (1, 3), (0.5, 0.1)),
    ("gennorm:20", "0.05", 80, (0.1, 1), (0.5, 0.03)),
)
MIXTURES = 6
_INSIDE = (0.001, 0.03)
"""How far inside a dip or a peak its targets lie, in normal scores."""


def mixtures(index: int) -> list[Mixture]:
    """Seeded. The rarer component has the larger shift, so that power moves within the scan."""
    density, _, _, (near, far), (common, rare) = SCANS[index]
    rng = np.random.default_rng(index)
    places = (np.arange(MIXTURES) + rng.random(MIXTURES)) / MIXTURES
    weights = common * (rare / common) ** np.clip(places + rng.normal(0, 0.15, MIXTURES), 0, 1)
    return [
        Mixture(Fraction(f"{eps:.3f}"), Fraction(f"{tau:.2f}"), read_density(density))
        for eps, tau in zip(weights, near * (far / near) ** places, strict=True)
    ]


def scan(index: int, folder: Path | None) -> Array:
    """Power at every n from 2, a row for each mixture. One calibration serves them all."""
    density, alpha, largest, *_ = SCANS[index]
    kept = folder and folder / f"{density.replace(':', '')}-{alpha}-{largest}.npy"
    if kept and kept.exists():
        return np.load(kept)
    laws = [Law.of(mixture) for mixture in mixtures(index)]
    powers = np.array(
        [
            [rough_power(n, definitions.ranks(n), float(alpha), law) for law in laws]
            for n in range(2, largest + 1)
        ]
    ).T
    if kept:
        np.save(kept, powers)
    return powers


def targets(powers: Array, alpha: float, spread: int = 3) -> Iterator[Fraction]:
    """Just inside each dip and peak, and `spread` others; all well below where the scan ends."""
    z = special.ndtri(np.clip(powers, 1e-12, 1 - 1e-6))
    turns = 1 + np.flatnonzero(np.diff(z)[:-1] * np.diff(z)[1:] < 0)
    aimed = [z[i] + np.sign(z[i - 1] - z[i]) * depth for i in turns for depth in _INSIDE]
    for target in special.ndtr([*aimed, *np.linspace(z.min(), z.max(), spread + 2)[1:-1]]):
        if 1.05 * alpha < target < min(powers[-len(powers) // 8 :].min(), 0.9999):
            yield Fraction(f"{target:.9f}")


@dataclass(frozen=True)
class ScannedScore(ExactScore):
    powers: Array = None
    asked: set[int] = field(default_factory=set)

    def estimate(self, n: int, mixture: Mixture) -> float:
        self.asked.add(n)
        return self.powers[n - 2] if n - 2 < len(self.powers) else super().estimate(n, mixture)

    def power(self, n: int, mixture: Mixture) -> tuple[float, float]:
        return self.estimate(n, mixture), 0.0


def compare(mixture: Mixture, rates: Rates, powers: Array) -> tuple[bool, bool, int]:
    """Whether n and n_stable differ, whether the search misses either, and the sizes it tries."""
    score = ScannedScore(rates, powers=powers)
    floor = estimate_observations(mixture, rates)  # the certified floor, at a twentieth of its cost
    found = exact_size(mixture, score, max(2, int(floor)), None)
    sizes, works = np.arange(2, len(powers) + 2), powers >= float(rates.power)
    first, stable = sizes[works][0], sizes[~works].max(initial=1) + 1
    beyond = [n for n in score.asked if n > sizes[-1] and score.estimate(n, mixture) < rates.power]
    missed = found.n != first or (found.n_stable != stable and not beyond)
    if missed or beyond:
        what = "missed" if missed else "a dip lies beyond the scan"
        print(f"{what}: {mixture}, {rates}: scan {first}, {stable}; {found}", file=sys.stderr)
    return first != stable, missed, len(score.asked)


def main() -> None:
    folder, rows = Path(sys.argv[1]) if sys.argv[1:] else None, []
    for index, (density, alpha, largest, *_) in enumerate(SCANS):
        results = [
            compare(mixture, Rates(Fraction(alpha), 1 - target), powers)
            for mixture, powers in zip(mixtures(index), scan(index, folder), strict=True)
            for target in targets(powers, float(alpha))
        ]
        apart, missed, tried = np.sum(results, axis=0)
        counts = (largest, len(results), apart, missed, round(tried / len(results)))
        rows.append([density, alpha, *map(str, counts)])
        print(*rows[-1], file=sys.stderr)
    header = ["density", "α", "scanned to", "scenarios", "n < n_stable", "misses", "sizes tried"]
    print_table(header, rows)
    sys.exit(any(row[5] != "0" for row in rows))


if __name__ == "__main__":
    main()
