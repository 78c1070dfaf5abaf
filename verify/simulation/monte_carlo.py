"""Calibrating a test and measuring its power, on independent draws.

Each batch has a seed of its own, made from the user's seed, its purpose and its number. So memory
is bounded, and the result is the same for any number of workers.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from bounds.errors import OutOfReach
from bounds.inputs import read_integer
from bounds.numerals import write_count
from bounds.progress import Progress
from verify.law import Array
from verify.simulation.samplers import Draws, Sampler
from verify.workers import read_jobs, run_all

DEFAULT_REPLICATES = 100_000
CONFIDENCE = 0.95
MAX_REPLICATES = 10**8
MAX_VALUES = 2 * 10**9
"""n times the replicates, where whole samples are drawn."""
CALIBRATION, _POWER, _PILOT = 0, 1, 2
"""The purposes for which samples are drawn. Each has random numbers of its own."""

_LEAST_EXCEEDANCES = 50
_MOST_KEPT = 5 * 10**6
_MOST_FORCED = 10**7
"""The most null samples that a small level may call for, beyond the replicates asked."""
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
        self, work: Callable[[Draws], Any], sampler: Sampler, purpose: int
    ) -> Iterator[Any]:
        """What `work` makes of each batch of the replicates."""
        seed, count = self.seed, self.replicates

        def run(number: int, start: int) -> Any:
            rng = generator(seed, purpose, number)
            return work(sampler.draw(rng, min(sampler.batch, count - start)))

        tasks = list(enumerate(range(0, count, sampler.batch)))
        return run_all(run, tasks, self.jobs, self.progress, threads=self.threads)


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


def null_samples(null: Sampler, alpha: float, simulation: Simulation) -> int:
    """As many as the replicates, more if α is too small for them, fewer if memory would not do."""
    n, rows = null.n, len(null.ranks) or 1
    needed = _LEAST_EXCEEDANCES * rows / max(min(alpha, 1 - alpha), 1e-100)
    if needed > max(_MOST_FORCED, simulation.replicates):
        problem = f"is too extreme to simulate: calibration would take {needed:.0e} replicates"
        raise OutOfReach("alpha", alpha, problem)
    count = max(math.ceil(needed), min(simulation.replicates, int(_MOST_KEPT / (alpha * rows))))
    if not null.ranks:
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


def _largest(draws: Draws, share: float, cutoff: float) -> tuple[Array, Array]:
    """Each rank's largest values in a batch, and their samples: surely all of the top `share`.

    That share is known to lie above `cutoff`.
    """
    size = draws.low.shape[1]
    cut = max(0, size - _surely_enough(share, size))
    least = np.maximum(np.partition(draws.low, cut, axis=1)[:, cut], cutoff)
    values = draws.settled(least, np.full_like(least, np.inf))
    index = np.argpartition(values, cut, axis=1)[:, cut:]
    return np.take_along_axis(values, index, axis=1), index.copy()  # a view would keep them all


def _pilot_cutoff(null: Sampler, share: float, simulation: Simulation) -> float:
    """A value under the top `share` of the null law. It only spares work, and changes no result."""
    size = min(max(simulation.replicates // 100, _PILOT_SAMPLES[0]), _PILOT_SAMPLES[1])
    place = _surely_enough(share, size)
    if not null.wants_cutoff or place >= size:
        return -math.inf
    pilot = replace(simulation, replicates=size, progress=None, jobs=1)
    batches = pilot.batches(partial(_largest, share=1.0, cutoff=-math.inf), null, _PILOT)
    return float(np.sort(np.concatenate([values[0] for values, _ in batches]))[-place])


def largest_null_values(null: Sampler, depth: int, simulation: Simulation) -> tuple[Array, Array]:
    """Each rank's `depth` largest values among the replicates, falling, and their samples."""
    share = depth / simulation.replicates
    largest = partial(_largest, share=share, cutoff=_pilot_cutoff(null, share, simulation))
    parts, places = zip(*simulation.batches(largest, null, CALIBRATION), strict=True)
    values = np.hstack(parts)
    samples = np.hstack([index + number * null.batch for number, index in enumerate(places)])
    order = np.argsort(-values, axis=1)[:, :depth]
    return np.take_along_axis(values, order, axis=1), np.take_along_axis(samples, order, axis=1)


def simulate_thresholds(null: Sampler, alpha: float, simulation: Simulation) -> SimulatedThresholds:
    """α_n as the paper defines it, on the empirical law of null samples."""
    count = null_samples(null, alpha, simulation)
    allowed, z = int(alpha * (count + 1)), -special.ndtri((1 - CONFIDENCE) / 2)
    depth = min(count, int(allowed + 3 * z * math.sqrt(allowed)))
    values, samples = largest_null_values(null, depth, replace(simulation, replicates=count))
    # The test at depth m rejects a sample that is among the top m at any rank. So each sample has a
    # first depth, and m is that of the one sample too many.
    first = np.sort(np.unique(samples[:, :allowed].T, return_index=True)[1]) // len(values)
    m = int(first[allowed]) if len(first) > allowed else allowed
    # Each quantile has its own counting error, and with several ranks α_n has one too.
    reach = math.ceil(z * math.sqrt(m * (1 + (m / allowed if len(values) > 1 else 0)))) + 1
    depths = np.clip([m + reach, m, m - reach], 1, depth)
    return SimulatedThresholds(depths / (count + 1), values[:, depths - 1].T, count)


def count_rejections(sampler: Sampler, q: Array, simulation: Simulation) -> Array:
    """With critical values `q` as (liberal, estimate, strict), on samples that no calibration saw.

    The rejections for each row of `q`, and then those of each rank alone for the middle row.
    """

    def count(draws: Draws) -> Array:
        over = draws.settled(q[0], q[2]) > q[:, :, None]
        return np.array([np.count_nonzero(row) for row in (*over.any(axis=1), *over[1])])

    return sum(simulation.batches(count, sampler, _POWER))


def count_beyond(
    sampler: Sampler, q: Array, simulation: Simulation, purpose: int = _POWER
) -> Array:
    """For a test with one statistic: how many replicates exceed each of the values `q`."""

    def count(draws: Draws) -> Array:
        values = draws.settled(q.min(keepdims=True), q.max(keepdims=True))[0]
        return len(values) - np.sort(values).searchsorted(q, side="right")

    return sum(simulation.batches(count, sampler, purpose))


def simulate_power(
    sampler: Sampler, q: Array, simulation: Simulation
) -> tuple[float, tuple[float, float], Array]:
    """The power, its interval, and the power of each rank alone; `q` is as in `count_rejections`.

    Moving every critical value to one end of its interval bounds the effect of calibration
    error. That is independent of the binomial error, so the two add in quadrature.
    """
    count, counts = simulation.replicates, count_rejections(sampler, q, simulation)
    (most, value, least), (low, high) = counts[:3] / count, binomial_interval(counts[1], count)
    interval = (
        max(float(value - math.hypot(value - low, value - least)), 0.0),
        min(float(value + math.hypot(high - value, most - value)), 1.0),
    )
    return float(value), interval, counts[3:] / count
