"""Calibrating a test and measuring its power, on independent draws.

Each batch has a seed of its own, made from the user's seed, its purpose and its number. So memory
is bounded, and the result is the same for any number of workers.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from bounds.errors import OutOfReach
from bounds.inputs import read_integer
from bounds.limits import MAX_N_SIMULATED
from bounds.numerals import write_count
from bounds.progress import Progress
from verify.law import Array, Law
from verify.simulation.samplers import Sampler, Simulated
from verify.workers import read_jobs, run_all

DEFAULT_REPLICATES = 100_000
CONFIDENCE = 0.95
MAX_REPLICATES = 10**8
MAX_VALUES = 2 * 10**9
"""n times the replicates, where whole samples are drawn."""
DENSITY_ERROR = 1e-4
"""How far a density's own inaccuracy may move a simulated probability."""

_LEAST_EXCEEDANCES = 50
_MOST_KEPT = 5 * 10**6
_MOST_FORCED = 10**7
"""The most null samples that a small level may call for, beyond the replicates asked."""
_CALIBRATION, _POWER, _PILOT = 0, 1, 2
_PILOT_SAMPLES = (100, 1000)

# Once glibc has freed one large block, it stops handing each batch's memory back to the system,
# which would cost a quarter of the time. This block is never touched.
np.empty(3 * 10**6)


@dataclass(frozen=True)
class Effort:
    """How much may be simulated, and where. `replicates` is None if the user left it open."""

    replicates: int | None = None
    seed: int = 0
    jobs: int | None = None
    progress: Progress | None = None

    fewest: ClassVar[int] = 100

    @classmethod
    def read(
        cls, replicates: object, seed: object, jobs: object, progress: Progress | None = None
    ) -> Self:
        count = cls.replicates
        if replicates is not None:
            count = read_integer("replicates", replicates, cls.fewest, MAX_REPLICATES)
        return cls(count, read_seed(seed), read_jobs(jobs), progress)

    def simulation(self, default: int = DEFAULT_REPLICATES) -> "Simulation":
        return Simulation(self.replicates or default, self.seed, self.jobs, self.progress)


@dataclass(frozen=True)
class Simulation(Effort):
    """An effort whose number of replicates is settled. `threads` is as in `run_all`."""

    replicates: int = DEFAULT_REPLICATES
    threads: bool = False

    fewest = 1

    def batches(
        self, work: Callable[..., Any], sampler: Sampler, purpose: int, count: int, *more: Any
    ) -> Iterator[Any]:
        """`work(sampler, seed, size, *more)` for each batch of `count` samples."""
        starts = range(0, count, sampler.batch)
        tasks = [
            (sampler, (self.seed, purpose, i), min(sampler.batch, count - start), *more)
            for i, start in enumerate(starts)
        ]
        return run_all(work, tasks, self.jobs, self.progress, threads=self.threads)


def read_seed(value: object) -> int:
    return 0 if value is None else read_integer("seed", value, 0, 2**64 - 1)


def generator(seed: int, *purpose: int) -> np.random.Generator:
    """Independent streams for different purposes, from one seed."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=purpose))


def binomial_interval(
    hits: int, trials: int, confidence: float = CONFIDENCE
) -> tuple[float, float]:
    """The Clopper-Pearson interval, which covers at least as often as it says."""
    tail = (1 - confidence) / 2
    low = special.betaincinv(hits, trials - hits + 1, tail) if hits else 0.0
    high = special.betainccinv(hits + 1, trials - hits, tail) if hits < trials else 1.0
    return float(low), float(high)


@dataclass(frozen=True)
class SimulatedThresholds:
    """Each rank's level and critical value as (liberal, estimate, strict), from null `samples`."""

    levels: Array
    q: Array
    samples: int


@dataclass(frozen=True)
class SimulatedPower:
    value: float
    interval: tuple[float, float]
    by_rank: Array


def null_samples(procedure: Simulated, alpha: float, simulation: Simulation) -> int:
    """As many as the replicates, more if α is too small for them, fewer if memory would not do."""
    n, rows = procedure.n, len(procedure.ranks) or 1
    if n > MAX_N_SIMULATED:
        raise OutOfReach("n", n, f"must be at most {write_count(MAX_N_SIMULATED)} to simulate")
    procedure.density.require_accuracy(n, DENSITY_ERROR)
    needed = _LEAST_EXCEEDANCES * rows / max(min(alpha, 1 - alpha), 1e-100)
    if needed > max(_MOST_FORCED, simulation.replicates):
        problem = f"is too extreme to simulate: calibration would take {needed:.0e} replicates"
        raise OutOfReach("alpha", alpha, problem)
    count = max(math.ceil(needed), min(simulation.replicates, int(_MOST_KEPT / (alpha * rows))))
    if not procedure.ranks:
        limit = f"n × replicates may not exceed {write_count(MAX_VALUES)} for this test"
        if n * needed > MAX_VALUES:
            problem = f"is too large: {limit}, and this α needs {math.ceil(needed):,} replicates"
            raise OutOfReach("n", n, problem)
        if n * simulation.replicates > MAX_VALUES:
            problem = f"{limit}: use at most {MAX_VALUES // n:,}"
            raise OutOfReach("replicates", simulation.replicates, problem)
    return count


def _surely_enough(share: float, size: int) -> int:
    """More than the number, among `size` samples, that fall in the top `share` of their law."""
    return int(share * size + 8 * math.sqrt(share * size) + 20)


def _largest(
    sampler: Sampler, seed: tuple[int, ...], size: int, share: float, cutoff: float
) -> tuple[Array, Array]:
    """Each rank's largest values in a batch, and their samples: surely all of the top `share`.

    That share is known to lie above `cutoff`.
    """
    draws = sampler.draw(generator(*seed), size)
    cut = max(0, size - _surely_enough(share, size))
    least = np.maximum(np.partition(draws.low, cut, axis=1)[:, cut], cutoff)
    values = draws.settled(least, np.full_like(least, np.inf))
    index = np.argpartition(values, cut, axis=1)[:, cut:]
    return np.take_along_axis(values, index, axis=1), index + seed[-1] * sampler.batch


def _pilot_cutoff(sampler: Sampler, count: int, share: float, simulation: Simulation) -> float:
    """A value under the top `share` of the null law. It only spares work, and changes no result."""
    size = min(max(count // 100, _PILOT_SAMPLES[0]), _PILOT_SAMPLES[1])
    place = _surely_enough(share, size)
    if place >= size:
        return -math.inf
    quiet = replace(simulation, progress=None, jobs=1)
    batches = quiet.batches(_largest, sampler, _PILOT, size, 1.0, -math.inf)
    return float(np.sort(np.concatenate([values[0] for values, _ in batches]))[-place])


def largest_null_values(
    procedure: Simulated, count: int, depth: int, simulation: Simulation
) -> tuple[Array, Array]:
    """Each rank's `depth` largest values in `count` null samples, falling, and their samples."""
    sampler, share = procedure.sampler(Law(procedure.density)), depth / count
    cutoff = _pilot_cutoff(sampler, count, share, simulation) if sampler.wants_cutoff else -math.inf
    parts = list(simulation.batches(_largest, sampler, _CALIBRATION, count, share, cutoff))
    values, samples = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
    order = np.argsort(-values, axis=1)[:, :depth]
    return np.take_along_axis(values, order, axis=1), np.take_along_axis(samples, order, axis=1)


def simulate_thresholds(
    procedure: Simulated, alpha: float, simulation: Simulation
) -> SimulatedThresholds:
    """α_n as the paper defines it, on the empirical law of null samples."""
    count = null_samples(procedure, alpha, simulation)
    allowed, z = int(alpha * (count + 1)), -special.ndtri((1 - CONFIDENCE) / 2)
    depth = min(count, int(allowed + 3 * z * math.sqrt(allowed)))
    values, samples = largest_null_values(procedure, count, depth, simulation)
    # A sample is rejected at depth m if it is among the top m at any rank.
    first = np.sort(np.unique(samples[:, :allowed].T, return_index=True)[1]) // len(values)
    m = int(first[allowed]) if len(first) > allowed else allowed
    # Each quantile has its own counting error, and with several ranks α_n has one too.
    reach = math.ceil(z * math.sqrt(m * (1 + (m / allowed if len(values) > 1 else 0)))) + 1
    depths = np.clip([m + reach, m, m - reach], 1, depth)
    return SimulatedThresholds(depths / (count + 1), values[:, depths - 1].T, count)


def _rejections(sampler: Sampler, seed: tuple[int, ...], size: int, q: Array) -> Array:
    """The rejections for each row of `q`, then those of each rank alone for the middle row."""
    values = sampler.draw(generator(*seed), size).settled(q[0], q[2])
    over = values > q[:, :, None]
    return np.array([np.count_nonzero(row) for row in (*over.any(axis=1), *over[1])])


def count_rejections(sampler: Sampler, q: Array, simulation: Simulation) -> Array:
    """As `_rejections`, over all the replicates, on samples that no calibration has seen."""
    return sum(simulation.batches(_rejections, sampler, _POWER, simulation.replicates, q))


def _beyond(sampler: Sampler, seed: tuple[int, ...], size: int, q: Array) -> Array:
    values = sampler.draw(generator(*seed), size).settled(q[-1:], q[:1])[0]
    return size - np.sort(values).searchsorted(q, side="right")


def count_beyond(sampler: Sampler, q: Array, simulation: Simulation) -> Array:
    """For a test with one statistic: how many replicates exceed each of the falling values `q`."""
    return sum(simulation.batches(_beyond, sampler, _POWER, simulation.replicates, q))


def simulate_power(
    procedure: Simulated, law: Law, q: Array, simulation: Simulation, scale: float = 1.0
) -> SimulatedPower:
    """With critical values `q` as (liberal, estimate, strict), and `law` stretched by `scale`.

    Moving every critical value to one end of its interval bounds the effect of calibration
    error. That is independent of the binomial error, so the two add in quadrature.
    """
    count = simulation.replicates
    counts = count_rejections(procedure.sampler(law, scale), q, simulation)
    (most, value, least), (low, high) = counts[:3] / count, binomial_interval(counts[1], count)
    interval = (
        max(float(value - math.hypot(value - low, value - least)), 0.0),
        min(float(value + math.hypot(high - value, most - value)), 1.0),
    )
    return SimulatedPower(float(value), interval, counts[3:] / count)
