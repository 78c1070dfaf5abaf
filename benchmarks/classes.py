"""A class's answers against brute force. It exits with status 1 if one of them misses.

scans: the worst member, against dense scans of the edge and of the inside.
sizes: the sizes found by exchange, against the worst member at every n.
tightness: the certified n and ρ, against the variance test's exact ones.
"""

import math
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import product

import numpy as np
from scipy import optimize, special
from timing import print_table

from bounds.certificates.floor.sizes import estimate_observations, least_observations
from bounds.certificates.variance_class import certified_separation, certified_size, certify_class
from bounds.formulas import definitions
from bounds.inputs import Mixture, Rates
from bounds.inputs.mixture_class import MixtureClass
from bounds.numerals import write_count
from bounds.search import Onset, crossing
from bounds.search.sampled import Shape, find_sizes
from verify.certified.class_floor import hardest_member
from verify.exact.spacing import calibrated, rough_power
from verify.exact.variance import CalibratedVariance
from verify.law import Law
from verify.planning.scores import ExactScore
from verify.worst_case import Power, Rough, exchange_separation, exchange_size, worst_member

Test = Callable[[float], tuple[Power, Rough]]
Case = tuple[int, MixtureClass, float]
"""n, a class, and α."""

CLASSES = {"gaussian": 50, "laplace": 30, "logistic": 20, "gennorm:1.5": 5, "gennorm:4": 5}
RATES = [("0.05", "0.2"), ("0.05", "0.5"), ("0.05", "0.94"), ("1e-12", "0.2"), ("0.01", "1e-5")]


def variance(alpha: float) -> tuple[Power, Rough]:
    def power(n: int, mixture: Mixture) -> tuple[float, float]:
        found = CalibratedVariance(n, alpha).power(Law.of(mixture))
        return found.value, found.error

    return power, lambda n, mixture: power(n, mixture)[0]


def spacing(alpha: float) -> tuple[Power, Rough]:
    def power(n: int, mixture: Mixture) -> tuple[float, float]:
        test = calibrated(n, definitions.ranks(n), mixture.density, False, alpha)
        found = test.power(Law.of(mixture))
        return found.value, found.error

    return power, lambda n, mixture: rough_power(n, definitions.ranks(n), alpha, Law.of(mixture))


def draw(rng: np.random.Generator, density: str) -> Case:
    """A class whose ρ is within a few times of the one that n observations can detect."""
    while True:
        n = round(10 ** rng.uniform(0.7, 5 if rng.random() < 0.8 else 12))
        alpha = float(f"{10 ** rng.uniform(-2 if rng.random() < 0.7 else -10, -0.7):.2g}")
        rho = (1 - special.ndtri(alpha)) * rng.uniform(1, 4) / math.sqrt(n)
        M = 10 ** rng.uniform(-0.3, 1.7)
        if rho < M**2 / 4.1:
            return n, MixtureClass.read(f"{rho:.3g}", f"{M:.3g}", density), alpha


def draw_sparse(seed: int) -> Case:
    """So few points are shifted at τ = M that the variance test's power has a tooth for each."""
    rng = np.random.default_rng(seed)
    n, alpha = round(10 ** rng.uniform(2, 4)), float(f"{10 ** rng.uniform(-12, -3):.2g}")
    rho = (1 - special.ndtri(alpha)) * rng.uniform(1, 3) / math.sqrt(n)
    M = math.sqrt(n * rho / rng.uniform(1, 5))
    return n, MixtureClass.read(f"{rho:.3g}", f"{M:.3g}"), alpha


def scanned(mixtures: MixtureClass, along: int, across: int) -> Iterator[Mixture]:
    """Points of the edge, then of the inside. They are laid out by ε, as the search's are not."""
    rho, M = float(mixtures.rho), float(mixtures.M)
    rarest = 2 * rho / M**2 / (1 + math.sqrt(1 - 4 * rho / M**2))
    edge = ((eps, 0) for eps in np.geomspace(rarest, 0.5, along))
    inside = product(np.geomspace(rarest, 0.5, across + 1)[1:], np.linspace(0, 1, across)[1:] ** 3)
    for eps, share in (*edge, *inside):
        least = math.sqrt(rho / eps / (1 - eps))
        yield Mixture(Fraction(eps), Fraction(least * (M / least) ** share), mixtures.density)


def scan(test: Test, cases: list[Case], along: int, across: int) -> tuple[list[str], int]:
    """A row of the table, and its misses. The floor is scanned along with the spacing test."""
    between = misses = 0
    excess = floor_loss = 0.0
    for n, mixtures, alpha in cases:
        power, rough = test(alpha)
        worst = worst_member(n, mixtures, power, rough)
        lowest = min(scanned(mixtures, along, across), key=partial(rough, n))
        value, error = power(n, lowest)
        between += 0 < worst.place < 1
        excess = max(excess, worst.power - value)
        if worst.power - worst.error > value + error:
            misses += 1
            print("miss:", test.__name__, n, mixtures, alpha)
        if test is spacing:
            rates = Rates.read(alpha, "0.2")
            highest = max(estimate_observations(it, rates) for it in scanned(mixtures, 20, 3))
            certified = least_observations(hardest_member(mixtures, rates), rates)
            floor_loss = max(floor_loss, 1 - float(certified) / highest)
    counts = map(str, (len(cases), between, misses))
    floor = f"{floor_loss:.2%}" if test is spacing else ""
    row = [test.__name__, str(mixtures.density), *counts, f"{excess:.0e}", floor]
    return row, misses + (floor_loss > 0.01)


def scans() -> int:
    rng = np.random.default_rng(0)
    found = [scan(variance, [draw(rng, "gaussian") for _ in range(100)], 300, 10)]
    for density, count in CLASSES.items():
        found.append(scan(spacing, [draw(rng, density) for _ in range(count)], 80, 6))
    found.append(scan(variance, [draw_sparse(seed) for seed in range(60)], 300, 10))
    header = ["test", "density", "classes", "worst at neither end", "misses", "above the scan"]
    print_table([*header, "floor below the scan's"], [row for row, _ in found])
    return sum(misses for _, misses in found)


def one_mixture(member: Mixture, target: float) -> Onset | None:
    score = ExactScore(Rates.read("0.05", power=target))
    return find_sizes(partial(score, mixture=member), 10**6, Shape.of_spacings(member))


def sizes() -> int:
    """The targets lie in the dips at powers of two, and half way between them."""
    rows, (power, rough) = [], spacing(0.05)
    for rho, M, density in [(0.8, 3, "gaussian"), (0.7, 8, "gaussian"), (1.5, 5, "laplace")]:
        mixtures = MixtureClass.read(rho, M, density)
        least = {n: worst_member(n, mixtures, power, rough).power for n in range(2, 140)}
        targets = [(least[n - 1] + least[n]) / 2 for n in (16, 24, 32, 48, 64, 96, 128)]
        dips = misses = 0
        for target in targets:
            solve = partial(one_mixture, target=target)
            found = exchange_size(mixtures, target, power, solve, rough)
            first = min(n for n in least if least[n] >= target)
            stable = max(n for n in least if least[n] < target) + 1
            dips += first < stable
            misses += not found or (found.n, found.n_stable) != (first, stable)
        rows.append([density, *map(str, (rho, M, len(targets), dips, misses))])
    print_table(["density", "ρ", "M", "targets", "n < n_stable", "misses"], rows)
    return sum(int(row[-1]) for row in rows)


def exact_rho(n: int, mixtures: MixtureClass, rates: Rates) -> Fraction | None:
    """None where the class at that ρ is all but one mixture."""
    (power, _), target = variance(float(rates.alpha)), float(rates.power)

    def rho(log_share: float) -> Fraction:
        return mixtures.largest_rho * Fraction(math.exp(log_share))

    def solve(member_at: Callable[[Fraction], Mixture], _: Fraction) -> Fraction:
        root = optimize.brentq(lambda x: power(n, member_at(rho(x)))[0] - target, -45, 0, xtol=1e-7)
        return rho(root + 1e-6)

    if worst_member(n, replace(mixtures, rho=rho(-0.02)), power).power <= target:
        return None
    found = exchange_separation(n, mixtures, target, power, solve)
    return found[0] if found else None


def excesses(n: int, M: int, rates: Rates) -> tuple[float, float, float] | None:
    """How far the certified ρ and n lie above the exact ones, and the seconds that n took."""
    rho = exact_rho(n, MixtureClass.read(None, M), rates)
    if rho is None:
        return None
    mixtures, (power, _) = MixtureClass.read(rho, M), variance(float(rates.alpha))
    by_rho = certified_separation(n, mixtures, rates)
    # A class that needs a little less than n, so that the certified size is within reach.
    mixtures = replace(mixtures, rho=rho * Fraction(1014, 1000))
    hardest = worst_member(n, mixtures, power).member
    surplus = cache(lambda size: power(size, hardest)[0] - float(rates.power))
    exact = crossing(surplus, max(n // 2, 2), n)  # never above the class's own
    start = time.process_time()
    by_n = certified_size(exact, mixtures, rates)
    seconds = time.process_time() - start
    false_claim = certify_class(n, replace(mixtures, rho=rho * Fraction(999, 1000)), rates, 30)
    if not by_rho or not by_n or false_claim.verdict:
        return math.inf, math.inf, seconds
    more = by_n.n / exact - 1 if by_n.n > exact + 1 else 0
    return float(Fraction(by_rho.rho) / rho) - 1, more, seconds


def tightness() -> int:
    """One observation more counts as no excess. A claim at 0.999 of the exact ρ must not hold."""
    rows, missed = [], 0
    for n in (4, 10, 100, 1000, 10**6, 10**9, 10**12):
        cases = product((1, 4, 30, 1000), (Rates.read(*pair) for pair in RATES))
        found = np.array([it for M, rates in cases if (it := excesses(n, M, rates))])
        rho, size, seconds = found.max(axis=0)
        times = f"{np.median(found[:, 2]):.2f}, {seconds:.1f}"
        rows.append([write_count(n), str(len(found)), f"{rho:.1%}", f"{size:.1%}", times])
        missed += max(rho, size) > 0.02
    print_table(["n", "classes", "ρ above exact", "n above exact", "seconds: median, most"], rows)
    return missed


if __name__ == "__main__":
    parts = {"scans": scans, "sizes": sizes, "tightness": tightness}
    sys.exit(1 if sum(parts[name]() for name in sys.argv[1:] or parts) else 0)
