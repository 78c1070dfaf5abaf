"""Where to start Newton's method, so that it finds the largest of the likelihood's maxima.

A weak mixture shows on a grid of mixtures: the samples are binned, so one matrix product gives
the likelihood at all of them. A strong one shows in a split of the sorted sample in two.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from verify.exact.blas import one_blas_thread
from verify.law import Array
from verify.procedures.likelihood_ratio.ascent import ascend, component_means

_EDGE, _BIN = 7.0, 0.125
_NODES = np.arange(-_EDGE, _EDGE + 1.5 * _BIN, _BIN)
_WEIGHT_RATIO, _MEAN_RATIO, _MEAN_STEP = 1.35, 1.15, 0.2
_EXPECTED = (1e-3, 200)
"""The grid keeps the mixtures under which the statistic is expected to lie in this range."""
_STRONG = 30
"""A statistic above this may come from a mixture that the grid leaves out."""
_SLACK = (0.08, 0.15)
"""How far the grid may miss a maximum, as a share and a constant: four times the most seen."""
_RANK = 40
"""The table is so smooth that this many directions give every statistic to about 0.01."""
_ROWS = 512
_PEAKS = 3
_ZERO = 1e-7


@dataclass(frozen=True)
class _Grid:
    """`points` in groups that share the lighter component's mean, which rises from one to the next.

    Row g of `groups` has the indices of group g. The product of `basis` and `table` has the
    statistic of each point for one value at each node.
    """

    points: Array
    groups: Array
    basis: Array
    table: Array

    def statistics(self, counts: Array) -> Array:
        return counts @ self.basis @ self.table


def _log_ratios(points: Array, x: Array, known_mean: bool) -> Array:
    u, (a, b) = points[:, 0], component_means(points, known_mean)
    x = x[:, None]
    return np.logaddexp(a * (x - a / 2), u + b * (x - b / 2)) - np.logaddexp(0, u)


@lru_cache(maxsize=4)
def _grid(n: float, known_mean: bool) -> _Grid:
    means = [0.1 * n**-0.5 if known_mean else 0.3 * n**-0.25]
    while means[-1] < _EDGE:
        means.append(min(means[-1] * _MEAN_RATIO, means[-1] + _MEAN_STEP))
    heaviest = 0.97 if known_mean else 0.5
    count = int(math.log(50 * n) / math.log(_WEIGHT_RATIO))
    logits = special.logit(heaviest / _WEIGHT_RATIO ** np.arange(count))
    groups = [np.column_stack([logits, np.full(count, math.log(mean))]) for mean in means]
    if not known_mean:  # the mirror image of (u, t) is (-u, u + t)
        groups = [np.column_stack([-u, u + t]) for u, t in (g.T for g in groups[::-1])] + groups
    wide = np.arange(-2 * _EDGE, 2 * _EDGE, 0.5)
    masses = 0.5 * np.exp(-(wide**2) / 2) / math.sqrt(2 * math.pi)

    def useful(points: Array) -> Array:
        logs = _log_ratios(points, wide, known_mean)
        expected = 2 * n * np.einsum("i,ij->j", masses, np.exp(logs) * logs)
        return points[(_EXPECTED[0] < expected) & (expected < _EXPECTED[1])]

    groups = [kept for kept in map(useful, groups) if len(kept)]
    points, sizes = np.concatenate(groups), np.array([len(group) for group in groups])
    places = np.minimum(np.arange(sizes.max()), sizes[:, None] - 1)
    left, middle, right = (_log_ratios(points, _NODES + s, known_mean) for s in (-_BIN, 0, _BIN))
    # Sharing a value between two nodes adds to its variance, which the second difference undoes.
    table = 2 * (middle - (left - 2 * middle + right) / 12)
    weights = np.sqrt(1 + n * _BIN * np.exp(-(_NODES**2) / 2) / 2.5)[:, None]  # about √counts
    table *= weights
    basis = np.linalg.eigh(table @ table.T)[1][:, -_RANK:]
    factors = (part.astype(np.float32) for part in (basis / weights, basis.T @ table))
    return _Grid(points, (np.cumsum(sizes) - sizes)[:, None] + places, *factors)


def _binned(samples: Array) -> Array:
    """Each value shared between the two nodes beside it."""
    place = (np.clip(samples, -_EDGE, _EDGE) + _EDGE) * (1 / _BIN)
    node = place.astype(np.intp)
    place -= node
    node += len(_NODES) * np.arange(len(samples))[:, None]
    size = len(samples) * len(_NODES)
    moved = np.bincount(node.ravel(), place.ravel(), size)
    counts = np.bincount(node.ravel(), minlength=size) - moved
    counts[1:] += moved[:-1]
    return counts.reshape(len(samples), -1).astype(np.float32)


def _peaks(profile: Array) -> tuple[Array, Array]:
    """The row and column of the highest local maxima in each row."""
    padded = np.pad(profile, ((0, 0), (1, 1)), constant_values=-np.inf)
    heights = np.where((profile > padded[:, :-2]) & (profile >= padded[:, 2:]), profile, -np.inf)
    columns = np.argsort(-heights, axis=1)[:, :_PEAKS]
    rows, order = np.nonzero(np.take_along_axis(heights, columns, axis=1) > -np.inf)
    return rows, columns[rows, order]


def _split_starts(samples: Array, known_mean: bool) -> tuple[Array, Array]:
    """From the likelihood if the k largest values were the upper component, for each k."""
    n = samples.shape[1]
    k, sums = np.arange(1, n), np.cumsum(np.sort(samples, axis=1)[:, :0:-1], axis=1)
    upper = np.maximum(sums / k, 1e-9)
    gain = upper**2 * (k if known_mean else k * n / (n - k)) / 2
    owners, columns = _peaks(gain - n * (special.entr(k / n) + special.entr(1 - k / n)))
    points = [special.logit(k[columns] / n), np.log(upper[owners, columns])]
    return owners, np.column_stack(points)


class Screening:
    """Samples, centred unless the mean is known, with the best statistic on the grid for each."""

    @one_blas_thread
    def __init__(self, samples: Array, known_mean: bool) -> None:
        self._samples = samples if known_mean else samples - samples.mean(axis=1, keepdims=True)
        self._known_mean, self._counts = known_mean, _binned(self._samples)
        nearby_size = 2 ** (round(2 * math.log2(samples.shape[1])) / 2)  # so that grids are shared
        self._grid = _grid(nearby_size, known_mean)
        best = [self._grid.statistics(part).max(axis=1) for part in _in_parts(self._counts)]
        self._best = np.maximum(np.concatenate(best).astype(float), 0)

    def brackets(self) -> tuple[Array, Array]:
        """Values below and above each statistic."""
        too_low, too_high = self._samples.min(axis=1) < -_EDGE, self._samples.max(axis=1) > _EDGE
        low = (1 - _SLACK[0] / 2) * self._best - _SLACK[1]
        high = (1 + _SLACK[0]) * self._best + _SLACK[1]
        # Moving a far value in to the edge lowers the statistic, but for one below a known mean.
        low[too_low & self._known_mean] = -_SLACK[1]
        high[too_low | too_high | (self._best > _STRONG)] = np.inf
        return low, high

    def statistics(self, rows: Array) -> Array:
        return np.concatenate([self.maximise(part)[1] for part in _in_parts(rows)])

    @one_blas_thread
    def maximise(self, rows: Array) -> tuple[Array, Array]:
        """For the samples in these rows, the most likely mixture (u, t) and its statistic."""
        samples, known_mean = self._samples[rows].astype(float), self._known_mean
        strong = (self._best[rows] > _STRONG) | (np.abs(samples).max(axis=1) > _EDGE)
        owners, starts = self._grid_starts(rows, strong)
        more, splits = _split_starts(samples[strong], known_mean)
        owners = np.concatenate([owners, np.flatnonzero(strong)[more]])
        peaks, heights = ascend(samples[owners], np.concatenate([starts, splits]), known_mean)
        # On the boundary the mixture is one component: the null, or else one above a known mean.
        shift = np.maximum(samples.mean(axis=1), 1e-300)
        points = np.column_stack([np.full_like(shift, np.inf if known_mean else 0), np.log(shift)])
        statistic = samples.shape[1] * shift**2 if known_mean else np.zeros_like(shift)
        np.fmax.at(statistic, owners, heights)
        winners = heights == statistic[owners]
        points[owners[winners]] = peaks[winners]
        return points, np.where(statistic > _ZERO, statistic, 0)

    def _grid_starts(self, rows: Array, strong: Array) -> tuple[Array, Array]:
        """The owner of each start, as an index into `rows`, and the start."""
        grid, values = self._grid, self._grid.statistics(self._counts[rows])
        profile = np.maximum.reduceat(values, grid.groups[:, 0], axis=1)
        owners, groups = _peaks(profile)
        # A peak far under the highest one cannot overtake it.
        reach = (1 + 2 * _SLACK[0]) * profile[owners, groups] + 2 * _SLACK[1]
        close = strong[owners] | (reach > self._best[rows[owners]])
        owners, members = owners[close], grid.groups[groups[close]]
        best = values[owners[:, None], members].argmax(axis=1)
        return owners, grid.points[members[np.arange(len(best)), best]]


def _in_parts(rows: Array) -> list[Array]:
    return np.array_split(rows, 1 + len(rows) // _ROWS)
