"""A test's real level on rounded data, from null samples that are rounded in the same way."""

import math
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import special

from bounds.numerals import write
from verify.data.rounding import Grid, PValueSteps, Rounding, UnevenSteps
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
class BrokenLevel:
    """`phrase` goes on from "the real level", if a figure is known. Unless it is `measured`, the
    level may yet hold."""

    phrase: str | None
    measured: bool = True


_UNMEASURED = BrokenLevel(None, measured=False)


@dataclass(frozen=True)
class RoundedNull:
    """Null samples of scale `sigma` under a `rounding`, and a test that allows for `resolution`."""

    procedure: Procedure
    alpha: Fraction
    rounding: Rounding
    sigma: float
    resolution: float
    seed: int

    def rounded(self, samples: Array, rng: np.random.Generator) -> Array:
        """Of samples in units of σ."""
        return self.rounding(self.sigma * samples, rng) / self.sigma

    def critical_values(self, allowance: float) -> Array:
        """The spacing test's, raised by half of `allowance` for each observed end of a spacing."""
        ends = 1 if self.procedure.known_mean else 2
        return self.procedure.exact(self.alpha).q + ends / 2 * allowance / self.sigma


@lru_cache(maxsize=256)
def broken_level(null: RoundedNull) -> BrokenLevel | None:
    """None if the level is not much above α."""
    procedure, alpha, rounding = null.procedure, null.alpha, null.rounding
    if isinstance(procedure, Spacing) and not isinstance(rounding, PValueSteps):
        widest = max(rounding.steps) if isinstance(rounding, UnevenSteps) else rounding.step
        bound = _level_at_most(procedure, alpha, null.critical_values(null.resolution - widest))
        if bound < _MATTERS * alpha:
            return None
        if alpha < _LEAST_ALPHA:
            most = float(write(Fraction(min(bound, 1)), 2, ROUND_CEILING))
            return BrokenLevel(f"may be as high as {most:g}", measured=False)
    shift = procedure.rounding_shift(rounding.step / null.sigma)
    if not procedure.is_spacing and shift <= NEGLIGIBLE_SHIFT:
        return None
    if alpha < _LEAST_ALPHA:
        return broken_level(replace(null, alpha=_LEAST_ALPHA)) and _UNMEASURED
    largest = int(_MOST_VALUES * alpha / _FEWEST_FALSE_ALARMS)
    if procedure.is_spacing and not isinstance(rounding, UnevenSteps):
        found = _of_order_statistics(null)
    elif procedure.n <= largest:
        found = _of_whole_samples(null)
    else:
        return _of_smaller_samples(null, largest)
    is_guess = isinstance(rounding, PValueSteps) and rounding.places is None
    return found and (_UNMEASURED if is_guess else found)


def _level_at_most(procedure: Spacing, alpha: Fraction, q: Array) -> float:
    """`q` is lowered by a step: rounding moves each end of a spacing by half a step at most."""
    engines = procedure.exact(alpha).engines
    q = q if procedure.known_mean else np.maximum(q, 1e-100)
    return engines.engine(1).rejection(engines.null, q)[0]


def _of_order_statistics(null: RoundedNull) -> BrokenLevel | None:
    """Where rounding keeps the order, it is enough to draw the values that the spacings read."""
    procedure, q = null.procedure, null.critical_values(null.resolution)
    hits, count = 0, _BATCHES * _BATCH
    for rng in (generator(null.seed, _STREAM, batch) for batch in range(_BATCHES)):
        below, above, _ = draw_tails(rng, gamma_shapes(procedure.n, procedure.ranks), _BATCH)
        logits = np.vstack([special.logit(below), -special.logit(above)])
        lower, upper = np.hsplit(null.rounded(Law(procedure.density).quantile(logits).T, rng), 2)
        hits += int(((upper if procedure.known_mean else upper - lower) > q).any(axis=1).sum())
    if hits < _MATTERS * null.alpha * count:
        return None
    low, high = binomial_interval(hits, count)
    low, high = math.floor(1000 * low) / 1000, math.ceil(1000 * high) / 1000
    interval = f"95% interval {low:.3f} to {high:.3f}"
    return BrokenLevel(f"is about {hits / count:.2g} (simulated; {interval})")


def _of_whole_samples(null: RoundedNull) -> BrokenLevel | None:
    """The same samples are tested before and after rounding, which cancels most of the noise."""
    procedure, alpha = null.procedure, null.alpha
    sampler = WholeSamples(procedure.n, Law(procedure.density), procedure.screen)
    count = min(math.ceil(_FALSE_ALARMS / alpha), _MOST_VALUES // procedure.n)
    rng, batches = generator(null.seed, _STREAM), []
    for start in range(0, count, sampler.batch):
        samples = sampler.samples(rng, min(sampler.batch, count - start))
        batches.append([procedure.statistics(it).T for it in (samples, null.rounded(samples, rng))])
    before, after = np.concatenate(batches, axis=1)
    if procedure.is_spacing:
        q, allowing = null.critical_values(0), null.critical_values(null.resolution)
    else:
        q = allowing = np.quantile(before, float(1 - alpha))
    changes = (after > allowing).any(axis=1).astype(int) - (before > q).any(axis=1)
    level, noise = min(float(alpha) + changes.mean(), 1), changes.std() / math.sqrt(count)
    if level <= max(_MATTERS * alpha, alpha + 2 * noise):
        return None
    return BrokenLevel(f"is about {level:.2g} (from {count:,} simulated samples)")


def _of_smaller_samples(null: RoundedNull, n: int) -> BrokenLevel | None:
    """No statistic moves faster than step × √n, so a coarser step in a smaller sample is no milder,
    as long as it stays small beside σ. A smaller σ makes the step coarser."""
    factor = math.sqrt(n / null.procedure.n)
    if type(null.rounding) not in (Grid, UnevenSteps) or null.rounding.step > factor * null.sigma:
        return _UNMEASURED
    smaller, sigma = replace(null.procedure, n=n), factor * null.sigma
    coarser = replace(null, procedure=smaller, sigma=sigma, resolution=factor * null.resolution)
    return broken_level(coarser) and _UNMEASURED
