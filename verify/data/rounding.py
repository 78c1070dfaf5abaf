"""The ways in which data are rounded, how each is found, and how a test without σ undoes one.

Each way has a `step` in the units of the tested values, can `describe` itself, and when called
rounds null samples as the data were rounded.
"""

import math
import zlib
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import special

from verify.law import Array
from verify.simulation.monte_carlo import generator

PROBED = 5000
"""Of a larger sample's values or gaps, about this many are looked at."""
_DIVISIONS = np.arange(1, 101)
_MOST_PLACES = 6
_SINGLE_FLOAT = 1e-7
"""The relative error of a value that was once stored as one."""
_FEWEST_COARSE = 5
"""Fewer values may lack a last digit by chance."""
_FEWEST_FOR_A_UNIT = 20
"""Fewer p-values may be multiples of more than their last place by chance."""
_PLACES_OF_A_TABLE = 4
_ON_THE_GRID = 0.05
"""In steps."""
_JITTER_STREAM = 4


@dataclass(frozen=True)
class Grid:
    """One `step` for all values.

    `mean` is the null's, measured from a point of the grid. If it is None, each null sample lies
    anywhere between two points.
    """

    step: float
    mean: float | None = field(default=None, kw_only=True)

    def __call__(self, samples: Array, rng: np.random.Generator) -> Array:
        mean = self._anywhere(rng.random((len(samples), 1))) if self.mean is None else self.mean
        steps = self._steps(mean + samples)
        return steps * np.round((mean + samples) / steps) - mean

    def about(self, mean: float, values: Array) -> Self:
        """With this known `mean`, unless the `values` lie too loosely on a grid to place it."""
        places = (mean - values) / self.step
        nearest = float(places[np.abs(places).argmin()])
        if np.abs(places - nearest - np.round(places - nearest)).max() > _ON_THE_GRID:
            return self
        # The place is rounded so that samples alike share one simulation of their level.
        return replace(self, mean=self.step * (round(nearest % 1, 3) % 1))

    def describe(self, sigma: float) -> str:
        return f"rounded to {self.step:g}, or {self.step / sigma:.2g} σ"

    def cells(self, values: Array) -> tuple[Array, Array]:
        """The stretch that rounds to each value: how far off its middle lies, and its width."""
        outer = self._steps(values)
        inner = self._steps(np.abs(values) - outer / 2)  # at two digits, 10 is 9.95 to 10.5
        return np.sign(values) * (outer - inner) / 4, (outer + inner) / 2

    def _anywhere(self, uniform: Array) -> Array:
        return self.step * uniform

    def _steps(self, values: Array) -> Array:
        return np.broadcast_to(self.step, values.shape)


@dataclass(frozen=True)
class SignificantDigits(Grid):
    """Of values about `centre`, whose step grows at each power of ten from `finest` to `step`."""

    finest: float
    digits: int
    centre: float

    def about(self, mean: float, values: Array) -> Self:
        return replace(self, mean=mean, centre=mean)

    def describe(self, sigma: float) -> str:
        digits = f"{self.digits} significant digit{'s' if self.digits > 1 else ''}"
        return f"rounded to {digits}, in steps of up to {self.step:g}, or {self.step / sigma:.2g} σ"

    def _anywhere(self, uniform: Array) -> Array:
        return self.centre + self.finest * (10 * uniform - 5)

    def _steps(self, values: Array) -> Array:
        return np.maximum(10 ** (_decades(values) + 1 - self.digits), self.finest)


@dataclass(frozen=True)
class UnevenSteps:
    """The z-scores of rounded estimates each have a step of their own. `steps` spans those."""

    steps: tuple[float, ...]

    @property
    def step(self) -> float:
        return math.sqrt(np.mean(np.square(self.steps)))

    def __call__(self, samples: Array, rng: np.random.Generator) -> Array:
        steps = rng.choice(self.steps, samples.shape)
        return steps * np.round(samples / steps)

    def describe(self, sigma: float) -> str:
        return f"estimates rounded to about {self.step:.2g} standard errors"


@dataclass(frozen=True)
class PValueSteps:
    """The p-values of the z-scores are multiples of `unit`, and a 0 or a 1 moves in by `margin`.

    If they have `significant` digits, both shrink at each power of ten. `places` is None if the
    unit is no decimal place, as for a permutation test, which may have rounded either way.
    """

    unit: float
    margin: float
    places: int | None = None
    significant: bool = False

    @property
    def step(self) -> float:
        """At p = 1/2."""
        return math.sqrt(2 * math.pi) * self.unit

    def __call__(self, samples: Array, rng: np.random.Generator) -> Array:
        p = np.maximum(special.ndtr(-samples), 1e-300)
        shrink = 10 ** np.ceil(np.log10(p)) if self.significant else 1
        unit, margin = shrink * self.unit, shrink * self.margin
        return -special.ndtri(np.clip(unit * np.round(p / unit), margin, 1 - margin))

    def describe(self, sigma: float) -> str:
        if self.places is None:
            return f"p-values in steps of {self.unit:.2g}"
        digit = "significant digit" if self.significant else "decimal"
        return f"p-values rounded to {self.places} {digit}{'s' if self.places > 1 else ''}"


Rounding = Grid | UnevenSteps | PValueSteps


def rounding_step(ordered: Array, n: int | None = None, float_gap: float = 0) -> float | None:
    """The step of a grid that holds the sorted values, or their usual gap if many are tied.

    They stand for `n` observations, and came as floats `float_gap` apart before they were centred.
    """
    gaps = ordered[1:] - ordered[:-1]
    gaps = gaps if gaps.all() else gaps[gaps > 0]  # a copy would set the peak of memory
    if not gaps.size:
        return None
    step = _common_divisor(gaps, max(_noise(ordered), 2 * float_gap))
    if gaps.size + 1 < 0.8 * (n or ordered.size):
        usual = float(np.median(gaps[gaps.size // 4 : gaps.size - gaps.size // 4]))
        # Rounded coarsely, converted to other units, and rounded again.
        step = usual if step is None or usual > 3.5 * step else step
    return step and float(f"{step:.4g}")


def _noise(ordered: Array) -> float:
    """How far storing the values may have moved a gap; they may once have been single floats."""
    probe = ordered[:: max(1, ordered.size // PROBED)]
    with np.errstate(over="ignore"):
        single = (probe.astype(np.float32) == probe).all() and (probe * 64 % 1).any()
    return (2.0**-22 if single else 2.0**-50) * float(max(-ordered[0], ordered[-1]))


def _common_divisor(gaps: Array, noise: float) -> float | None:
    """The largest of least/1, least/2, ... of which every gap is a multiple, within its noise."""
    least = float(gaps.min())
    gaps = gaps[:: max(1, gaps.size // PROBED)]
    steps = least / _DIVISIONS
    steps = steps[steps >= 50 * noise]
    errors = noise * (1 + gaps / least)

    def fits(step: Array, count: int) -> Array:
        multiples, slack = gaps[:count] / step, errors[:count] / step
        return ((slack >= 0.1) | (np.abs(multiples - multiples.round()) <= slack)).all(axis=-1)

    for step in steps[fits(steps[:, None], 4)]:  # a few gaps rule out most steps at once
        # Any few numbers lie on some grid: ask that chance alone would not do it.
        chances = 2 * errors[(errors < 0.1 * step) & (gaps > least)] / step
        if fits(step, gaps.size) and np.log10(chances + 1e-300).sum() < -6:
            return float(step)
    return None


def significant_digits(probe: Array) -> SignificantDigits | None:
    """The rounding of sorted values that have fewer decimals above some power of ten."""
    if not math.isclose(float(f"{probe[0]:.{_MOST_PLACES}g}"), probe[0], rel_tol=_SINGLE_FLOAT):
        return None  # one value settles most samples
    decades = _decades(probe)
    mantissas = np.abs(probe) / 10 ** (decades + 1 - _MOST_PLACES)
    wholes = mantissas.round().astype(int)
    divisor = str(np.gcd.reduce(wholes))
    digits = _MOST_PLACES - (len(divisor) - len(divisor.rstrip("0")))
    unit = 10 ** (_MOST_PLACES - digits)
    finest = decades[wholes % (10 * unit) > 0].min(initial=math.inf)
    coarse = probe[decades > finest]
    # One coarse value, however often it comes, may be the end of a finer grid.
    if coarse.size < _FEWEST_COARSE or coarse[0] == coarse[-1]:
        return None
    in_halves_or_fifths = np.gcd.reduce(wholes[decades == finest]) != unit
    if in_halves_or_fifths or not np.allclose(mantissas, wholes, rtol=_SINGLE_FLOAT, atol=0):
        return None
    step, least = (10.0 ** (it + 1 - digits) for it in (decades.max(), finest))
    # The centre is rounded so that samples alike share one simulation of their level.
    lower, median, upper = np.quantile(probe, [0.25, 0.5, 0.75])
    near = max(10 * least, 10 ** (_decades(upper - lower) - 1))
    centre = near * round(median / near)
    return SignificantDigits(float(step), float(least), digits, float(centre))


def _decades(values: Array) -> Array:
    return np.floor(np.log10(np.maximum(np.abs(values), 1e-300)) + _SINGLE_FLOAT)


def _decimal_places(pvalues: Array) -> int | None:
    """To how many places the p-values from 0.1 up were rounded. Smaller ones often have more."""
    large = pvalues[(pvalues >= 0.1) & (pvalues < 1)]
    fitting = (it for it in range(1, _MOST_PLACES + 1) if _has_places(large, it))
    return next(fitting, None) if large.size else None


def _has_places(pvalues: Array, places: int) -> bool:
    return bool((np.abs(pvalues - pvalues.round(places)) <= _SINGLE_FLOAT * pvalues).all())


def end_margin(pvalues: Array) -> float | None:
    """Half a unit of the p-values' last place, if they have as few places as a table gives."""
    places = _decimal_places(pvalues)
    return 0.5 * 0.1**places if places and places <= _PLACES_OF_A_TABLE else None


def pvalue_steps(pvalues: Array, counts: Array) -> PValueSteps | None:
    """`counts` is how often each occurs, or None."""
    places, inner = _decimal_places(pvalues), (pvalues > 0) & (pvalues < 1)
    n = int((inner if counts is None else counts[inner]).sum())
    unit = rounding_step(np.sort(pvalues[inner]), n) if n >= _FEWEST_FOR_A_UNIT else None
    if unit and unit > 1.5 * 0.1 ** (places or math.inf):
        return PValueSteps(unit, end_margin(pvalues) or unit)
    if not places:
        return None
    return PValueSteps(0.1**places, 0.5 * 0.1**places, places, not _has_places(pvalues, places))


def jittered(ordered: Array, step: Array, seed: int) -> Array:
    """Each value drawn again within its own step, from the Gaussian that fits the sample.

    A uniform draw would leave a staircase, which a test sees in a large sample. The fit is the
    mean, and the variance less Sheppard's correction. The draws depend on the pattern of the ties
    as well as the seed, so that no one set of them biases every test.
    """
    centre, rounding_variance = ordered.mean(), np.mean(step**2) / 12
    sd = math.sqrt(max(ordered.var() - rounding_variance, rounding_variance / 2))
    pattern = zlib.crc32(np.round((ordered - ordered[0]) / step))
    share = generator(seed, _JITTER_STREAM, pattern).random(ordered.size)
    # Each step is mirrored into the lower tail, where even a far one has an accurate logarithm.
    middle, side = -np.abs(ordered - centre) / sd, np.where(ordered > centre, -1, 1)
    low, high = (special.log_ndtr(middle + end * step / sd) for end in (-0.5, 0.5))
    drawn = special.ndtri_exp(high + np.log1p(share * np.expm1(low - high)))
    return centre + side * sd * drawn
