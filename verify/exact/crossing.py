"""The chance that some order statistic of a uniform sample leaves its interval.

A Poisson process of rate n, given n points in all, is a uniform sample. Its count is carried from
one end of an interval to the next by a convolution, and the paths that leave are summed as they
do. Every term is positive, so a tiny probability keeps its relative accuracy. The cost is n^1.5.
"""

import numpy as np
from scipy import special

from verify.law import Array

_DEPTH = 60
"""A tail is cut off where its mass is below exp(-_DEPTH)."""


def _reach(variance: Array) -> Array:
    """How far a binomial or Poisson count strays from its mean, by Bernstein's inequality."""
    return _DEPTH / 3 + np.sqrt(_DEPTH**2 / 9 + 2 * _DEPTH * variance)


def _largest_step(means: Array) -> Array:
    """The same for a Poisson count by Chernoff's bound, which is sharper at a small mean.

    That bound is convex, so Newton's method stays on the safe side of its root.
    """
    means = np.maximum(means, 1e-30)
    count = means + _reach(means)
    for _ in range(2):
        count = (count - means + _DEPTH) / np.log(count / means)
    return count


def truncation_error(n: int) -> float:
    """Three tails are cut at each of 2n steps, and conditioning multiplies by less than 3√n."""
    return float(18 * n**1.5 * np.exp(-_DEPTH))


def _poisson(counts: Array, means: Array, log_factorials: Array) -> Array:
    return np.exp(special.xlogy(counts, means) - means - log_factorials[counts])


def _runs(starts: Array, lengths: Array) -> Array:
    """range(start, start + length) for each pair, end to end."""
    return np.arange(lengths.sum()) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)


def crossing_probability(n: int, lower: Array, upper: Array) -> float:
    """P(U_(i) < lower[i] or U_(i) > upper[i], for some i).

    Each array rises, and bounds the smallest order statistics: as many as it is long.

    >>> round(crossing_probability(2, np.array([0.1]), np.array([])), 12)  # 1 - 0.9²
    0.19
    """
    lower, upper = (np.maximum.accumulate(np.clip(ends, 0, 1)) for ends in (lower, upper))
    times = np.union1d(lower, upper[upper < 1])
    # The count at each time must lie from `least` to `most`. A count that is all but impossible
    # is treated as a crossing, which keeps the vectors short.
    passed = np.searchsorted(lower, times)
    most = np.where(passed < len(lower), passed, n)
    least = np.searchsorted(upper, times, side="right")
    reach = _reach(n * times * (1 - times))
    most = np.minimum(most, n * times + reach).astype(int)
    least = np.maximum(least, np.ceil(n * times - reach)).astype(int)

    log_factorials = special.gammaln(np.arange(n + 1) + 1)
    means = n * np.diff(times, prepend=0)
    lengths = np.minimum(_largest_step(means), n).astype(int) + 1
    steps = _poisson(_runs(0 * lengths, lengths), np.repeat(means, lengths), log_factorials)

    # inside[j] is the chance of the count first + j, with no crossing so far.
    inside, first, start = np.ones(1), 0, 0
    left: list[Array] = []
    places: list[tuple[int, int]] = []
    limits = zip(np.cumsum(lengths).tolist(), least.tolist(), most.tolist(), strict=True)
    for step, (end, low, high) in enumerate(limits):
        moved = np.correlate(inside, steps[start:end][::-1], "full")
        below = max(low - first, 0)
        above = max(high + 1 - first, below)
        if below:
            left.append(moved[:below].copy())
            places.append((step, first))
        left.append(moved[above : n + 1 - first].copy())
        places.append((step, first + above))
        inside, first, start = moved[below:above], first + below, end
        if not inside.size:
            return 1.0
    if not left:
        return 0.0

    # A path that has left counts if the rest of the process brings it to n points.
    sizes, (when, firsts) = np.array([part.size for part in left]), np.array(places).T
    missing, rest = n - _runs(firsts, sizes), np.repeat(n * (1 - times[when]), sizes)
    completed = _poisson(np.maximum(missing, 0), rest, log_factorials) * (missing >= 0)
    whole = _poisson(np.array(n), np.array(float(n)), log_factorials)
    return min(float((np.concatenate(left) * completed).sum() / whole), 1.0)
