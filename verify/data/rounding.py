"""Finding how data were rounded, and undoing it for a test that does not know σ."""

import math
import zlib

import numpy as np
from scipy import special

from verify.law import Array
from verify.simulation.monte_carlo import generator

_MOST_GAPS = 5000
_MOST_DIVISIONS = 100
_MOST_PLACES = 6
_JITTER_STREAM = 4


def rounding_step(ordered: Array, n: int | None = None, float_gap: float = 0) -> float | None:
    """The step of a grid that holds the sorted values, or their usual gap if many are tied.

    They stand for `n` observations, and came as floats `float_gap` apart before they were centred.
    """
    gaps = np.diff(ordered)
    gaps = gaps[gaps > 0]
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
    probe = ordered[:: max(1, ordered.size // _MOST_GAPS)]
    with np.errstate(over="ignore"):
        single = (probe.astype(np.float32) == probe).all() and (probe * 64 % 1).any()
    return (2.0**-22 if single else 2.0**-50) * float(max(-ordered[0], ordered[-1]))


def _common_divisor(gaps: Array, noise: float) -> float | None:
    """The largest of least/1, least/2, ... of which every gap is a multiple, within its noise."""
    least = float(gaps.min())
    gaps = gaps[:: max(1, gaps.size // _MOST_GAPS)]
    steps = least / np.arange(1, _MOST_DIVISIONS + 1)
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


def decimal_places(pvalues: Array) -> int | None:
    """To how many places the p-values from 0.1 up were rounded. Smaller ones often have more."""
    large = pvalues[(pvalues >= 0.1) & (pvalues < 1)]
    fitting = (places for places in range(1, _MOST_PLACES + 1) if has_places(large, places))
    return next(fitting, None) if large.size else None


def has_places(pvalues: Array, places: int) -> bool:
    """Whether none has more decimal places, to the accuracy of a single float."""
    return bool((np.abs(pvalues - pvalues.round(places)) <= 1e-7 * pvalues).all())


def jittered(ordered: Array, step: float, seed: int) -> Array:
    """Each value drawn again within its step, from the Gaussian that fits the sample.

    A uniform draw would leave a staircase, which a test sees in a large sample. The fit is the
    mean, and the variance less Sheppard's correction. The draws depend on the pattern of the ties
    as well as the seed, so that no one set of them biases every test.
    """
    centre, rounding_variance = ordered.mean(), step**2 / 12
    sd = math.sqrt(max(ordered.var() - rounding_variance, rounding_variance / 2))
    pattern = zlib.crc32(np.round((ordered - ordered[0]) / step))
    share = generator(seed, _JITTER_STREAM, pattern).random(ordered.size)
    # Each step is mirrored into the lower tail, where even a far one has an accurate logarithm.
    middle, side = -np.abs(ordered - centre) / sd, np.where(ordered > centre, -1, 1)
    low, high = (special.log_ndtr(middle + end * step / sd) for end in (-0.5, 0.5))
    drawn = special.ndtri_exp(high + np.log1p(share * np.expm1(low - high)))
    return centre + side * sd * drawn
