"""A test's real level on rounded data, from null samples that are rounded in the same way."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import special

from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import binomial_interval, generator
from verify.simulation.order_statistics import draw_tails, gamma_shapes
from verify.simulation.samplers import WholeSamples

_MATTERS = 1.1
"""The factor on α from which a level counts as broken."""
NEGLIGIBLE_SHIFT = 0.05
_BATCHES, _BATCH = 10, 5000
_LEAST_ALPHA = Fraction(1, 200)
_FALSE_ALARMS, _FEWEST_FALSE_ALARMS = 200, 20
_MOST_VALUES = 10**7
_STREAM = 2


@dataclass(frozen=True)
class Grid:
    """Rounding to `step` σ, with the null's location anywhere between two points of the grid.

    The z-scores of rounded estimates each have a step of their own: `step` times one of `factors`,
    whose mean square is 1.
    """

    step: float
    factors: tuple[float, ...] = ()

    def __call__(self, samples: Array, rng: np.random.Generator) -> Array:
        step = self.step * (rng.choice(self.factors, samples.shape) if self.factors else 1)
        offset = 0 if self.factors else rng.random((len(samples), 1))
        return step * (np.round(samples / step + offset) - offset)


@dataclass(frozen=True)
class PValueDigits:
    """Rounding of the p-values of z-scores, to `places` decimal or `significant` digits."""

    places: int
    significant: bool
    sigma: float

    @property
    def step(self) -> float:
        """In units of σ, at p = 1/2."""
        return math.sqrt(2 * math.pi) / 10**self.places / self.sigma

    def __call__(self, samples: Array, rng: np.random.Generator) -> Array:
        p = np.maximum(special.ndtr(-self.sigma * samples), 1e-300)
        unit = 10.0 ** (-self.places + (np.ceil(np.log10(p)) if self.significant else 0))
        return (
            -special.ndtri(np.clip(unit * np.round(p / unit), unit / 2, 1 - unit / 2)) / self.sigma
        )


Rounding = Grid | PValueDigits


@dataclass(frozen=True)
class BrokenLevel:
    """`phrase` goes on from "the real level", if a figure is known. Unless it is `measured`, the
    level may yet hold."""

    phrase: str | None
    measured: bool = True


_UNMEASURED = BrokenLevel(None, measured=False)


@lru_cache(maxsize=256)
def broken_level(
    procedure: Procedure, alpha: Fraction, rounding: Rounding, resolution: float, seed: int
) -> BrokenLevel | None:
    """None if the level stays near α. `resolution` is in units of σ, and 0 if none was given."""
    spacing = isinstance(procedure, Spacing)
    if isinstance(procedure, Spacing) and isinstance(rounding, Grid):
        widest = rounding.step * max(rounding.factors, default=1)
        if (bound := _level_at_most(procedure, alpha, widest - resolution)) < _MATTERS * alpha:
            return None
        if alpha < _LEAST_ALPHA:
            return BrokenLevel(f"may be as high as {min(bound, 1):.2g}", measured=False)
    if not spacing and procedure.rounding_shift(rounding.step) <= NEGLIGIBLE_SHIFT:
        return None
    if alpha < _LEAST_ALPHA:
        return broken_level(procedure, _LEAST_ALPHA, rounding, resolution, seed) and _UNMEASURED
    keeps_order = isinstance(rounding, PValueDigits) or not rounding.factors
    if spacing and keeps_order:
        return _of_order_statistics(procedure, alpha, rounding, resolution, seed)
    most = int(_MOST_VALUES * alpha / _FEWEST_FALSE_ALARMS)
    if procedure.n <= most:
        return _of_whole_samples(procedure, alpha, rounding, resolution, seed)
    # No statistic moves faster than step × √n, so a coarser step in a smaller sample is no milder,
    # as long as it stays small beside σ.
    step = rounding.step * math.sqrt(procedure.n / most)
    if isinstance(rounding, PValueDigits) or step > 1:
        return _UNMEASURED
    smaller, coarser = replace(procedure, n=most), replace(rounding, step=step)
    return broken_level(smaller, alpha, coarser, resolution, seed) and _UNMEASURED


def _critical_values(procedure: Procedure, alpha: Fraction, allowance: float) -> Array:
    """The spacing test's, raised by half of `allowance` for each observed end of a spacing."""
    return procedure.exact(alpha).q + (allowance / 2 if procedure.known_mean else allowance)


def _level_at_most(procedure: Spacing, alpha: Fraction, step: float) -> float:
    """Rounding moves each end of a spacing by half a step at most."""
    q, engines = _critical_values(procedure, alpha, -step), procedure.exact(alpha).engines
    q = q if procedure.known_mean else np.maximum(q, 1e-100)
    return engines.engine(1).rejection(engines.null, q)[0]


def _of_order_statistics(
    procedure: Procedure, alpha: Fraction, rounding: Rounding, resolution: float, seed: int
) -> BrokenLevel | None:
    """For the spacing test, where it is enough to draw and round the values that it reads."""
    q, hits, count = _critical_values(procedure, alpha, resolution), 0, _BATCHES * _BATCH
    for rng in (generator(seed, _STREAM, batch) for batch in range(_BATCHES)):
        below, above, _ = draw_tails(rng, gamma_shapes(procedure.n, procedure.ranks), _BATCH)
        logits = np.vstack([special.logit(below), -special.logit(above)])
        lower, upper = np.hsplit(rounding(Law(procedure.density).quantile(logits).T, rng), 2)
        hits += int(((upper if procedure.known_mean else upper - lower) > q).any(axis=1).sum())
    if hits < _MATTERS * alpha * count:
        return None
    low, high = binomial_interval(hits, count)
    interval = f"95% interval {low:.3f} to {high:.3f}"
    return BrokenLevel(f"is about {hits / count:.2g} (simulated; {interval})")


def _of_whole_samples(
    procedure: Procedure, alpha: Fraction, rounding: Rounding, resolution: float, seed: int
) -> BrokenLevel | None:
    """The same samples are tested before and after rounding, which cancels most of the noise."""
    null = WholeSamples(procedure.n, Law(procedure.density), procedure.statistics)
    count = min(math.ceil(_FALSE_ALARMS / alpha), _MOST_VALUES // procedure.n)
    rng, batches = generator(seed, _STREAM), []
    for start in range(0, count, null.batch):
        samples = null.samples(rng, min(null.batch, count - start))
        batches.append([procedure.statistics(it).T for it in (samples, rounding(samples, rng))])
    before, after = np.concatenate(batches, axis=1)
    if isinstance(procedure, Spacing):
        q, allowing = (_critical_values(procedure, alpha, it) for it in (0, resolution))
    else:
        q = allowing = np.quantile(before, float(1 - alpha))
    changes = (after > allowing).any(axis=1).astype(int) - (before > q).any(axis=1)
    level, noise = min(float(alpha) + changes.mean(), 1), changes.std() / math.sqrt(count)
    if level <= max(_MATTERS * alpha, alpha + 2 * noise):
        return None
    return BrokenLevel(f"is about {level:.2g} (from {count:,} simulated samples)")
