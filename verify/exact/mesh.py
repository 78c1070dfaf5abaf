"""A grid for each rank's tail probability, and the kernels that lead from one rank to the next.

The variable at rank k is v = logit F(X_(k)); logit of 1 - F(X_(n-k+1)) has the same law and uses
the same grid. Nothing here depends on the density.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from verify.exact.logit_beta import LogitBeta
from verify.exact.panels import Panels, gauss_points
from verify.law import Array


@dataclass(frozen=True)
class Resolution:
    """Panels `step` standard deviations wide, with `order` nodes each."""

    step: float
    order: int

    @property
    def tolerance(self) -> float:
        """How far a piece of the rejection boundary may be from resolved."""
        return 1e-7 * self.step**2


RESOLUTIONS = tuple(
    Resolution(*pair) for pair in ((1.5, 7), (1.25, 8), (0.8, 8), (0.5, 8), (0.32, 8), (0.2, 8))
)
DROPPED = 2e-9
"""The mass beyond each end of a grid; at the lower end, as a share of the level."""

ROUGH_UP_TO = 8
"""The ranks whose kernel has a corner that plain Gauss quadrature would feel."""
BROKEN_RANKS = 5
"""How many of the lowest ranks get edges at the breaks: the rough ones, and the next."""
_FINER = {1: 0.5, 2: 0.6, 4: 0.8}
"""The width of the lowest ranks' panels, in steps."""
_GRADES = (-0.12, -0.02, 0.12, 0.02)
"""Boundaries crowd together near a break, so the lowest ranks get edges this many steps from it."""


class Mesh:
    """Grids for `ranks` that resolve probabilities down to `level`, with edges at `breaks`.

    With a log-concave density a wide spacing is least likely where X_(k) is high, so the grids may
    stop short there. With `heavy_tails` they may not.
    """

    def __init__(
        self,
        n: int,
        ranks: tuple[int, ...],
        resolution: Resolution,
        level: float,
        heavy_tails: bool = False,
        breaks: tuple[float, ...] = (),
    ) -> None:
        self.n, self.ranks, self.resolution, self.level = n, ranks, resolution, level
        self.marginal = LogitBeta.of(ranks, [n - k + 1 for k in ranks])
        self.conditional = LogitBeta.of(ranks, [n - 2 * k + 1 for k in ranks])
        """Of logit(b / (1 - a)), which is independent of a."""
        self.lowest = -math.sqrt(-2 * math.log(DROPPED * level) - 3)
        self._heavy_tails, self._breaks = heavy_tails, breaks
        self.highest = -self.lowest if heavy_tails else -float(special.ndtri(DROPPED))
        # Far down a tail a normal density changes faster, in step with its score.
        self.step = resolution.step / max(1, -float(special.ndtri(level)) / 3)

    @cached_property
    def grids(self) -> list[Panels]:
        return self._grids(self.marginal, self.ranks, self._breaks)

    def _grids(
        self, law: LogitBeta, ranks: tuple[int, ...], breaks: tuple[float, ...]
    ) -> list[Panels]:
        scores = [self._scores(_FINER.get(k, 1)) for k in ranks]
        counts = [len(row) for row in scores]
        edges = law[np.repeat(np.arange(len(ranks)), counts)].at_score(np.concatenate(scores))
        grids = []
        for i, own in enumerate(np.split(edges, np.cumsum(counts)[:-1])):
            cuts = [cut for cut in breaks if own[0] < cut < own[-1] and i < BROKEN_RANKS]
            if ranks[i] in _FINER:
                cuts += [cut + grade * self.step for cut in cuts for grade in _GRADES]
            grids.append(Panels(_insert(own, cuts), self.resolution.order))
        return grids

    def _scores(self, scale: float) -> Array:
        """The edges of one grid, in normal scores."""
        below = math.ceil(-self.lowest / (scale * self.step))
        above = math.ceil(self.highest / (scale * self.resolution.step))
        above = below if self._heavy_tails else above
        lower = np.arange(below, 0, -1) * (self.lowest / below)
        return np.concatenate([lower, np.arange(above + 1) * (self.highest / above)])

    @cached_property
    def _panels(self) -> tuple[Array, Array]:
        """Of all grids: rank + i × left edge, which numpy orders by rank first; half the width."""
        keys = [i + 1j * grid.edges[:-1] for i, grid in enumerate(self.grids)]
        return np.concatenate(keys), np.concatenate([grid.half for grid in self.grids])

    def locate(self, rank: Array, x: Array) -> tuple[Array, Array, Array]:
        """`Panels.locate` for rows of points that share a panel of the grid `rank`; its `half`."""
        keys, halves = self._panels
        first = keys.real.searchsorted(rank)
        panel = np.maximum(keys.searchsorted(rank + 1j * x[:, x.shape[1] // 2]) - 1, first)
        left, half = keys.imag[panel, None], halves[panel, None]
        return panel - first, np.clip((x - left) / half - 1, -1, 1), half

    def needs(self, breaks: tuple[float, ...]) -> bool:
        """Whether any of these breaks would change a grid."""
        rough = self.grids[:BROKEN_RANKS] if len(self.ranks) > 1 else []
        return any(grid.edges[0] < cut < grid.edges[-1] for grid in rough for cut in breaks)

    def with_breaks(self, breaks: tuple[float, ...]) -> "Mesh":
        return Mesh(self.n, self.ranks, self.resolution, self.level, self._heavy_tails, breaks)

    @cached_property
    def conditional_grid(self) -> Panels:
        """For the largest rank, whose two tails are too dependent to share a square grid."""
        return self._grids(self.conditional[-1:], self.ranks[-1:], ())[0]

    @cached_property
    def kernels(self) -> list[Array]:
        """For each rank k but the last: the expectation at k, given each node at 2k."""
        steps = zip(self.ranks, self.grids, self.grids[1:], strict=False)
        peaks = LogitBeta.of(self.ranks, self.ranks).peak
        return [peak * _kernel(*step) for peak, step in zip(peaks, steps, strict=False)]


def _insert(edges: Array, breaks: list[float]) -> Array:
    for point in breaks:
        if edges[0] < point < edges[-1] and np.abs(edges - point).min() > 1e-9:
            edges = np.insert(edges, edges.searchsorted(point), point)
    return edges


def _thinning(k: int, v: Array, given: Array) -> Array:
    """The density of v at rank k given v at rank 2k, up to a constant: a = a' Beta(k, k)."""
    a = special.expit(v)
    u = np.minimum(a / special.expit(given), 1)
    if k <= ROUGH_UP_TO:
        return 4 * u * (1 - a) * (4 * u * (1 - u)) ** (k - 1)
    exponent = (k - 1) * np.log1p(-np.minimum((2 * u - 1) ** 2, 1 - 1e-16))
    return 4 * u * (1 - a) * np.exp(np.maximum(exponent, -300))  # subnormal numbers are slow


def _kernel(k: int, grid: Panels, above: Panels) -> Array:
    given = above.nodes
    matrix = _thinning(k, grid.nodes, given[:, None]) * grid.weights
    if k > ROUGH_UP_TO:
        return matrix
    # The density ends at v = given: integrate that panel's polynomials up to there only.
    panel, _ = grid.locate(given)
    left = grid.edges[panel]
    points, weights = gauss_points(left, np.clip(given, left, grid.edges[-1]), grid.order)
    place = 2 * (points - left[:, None]) / np.diff(grid.edges)[panel][:, None] - 1
    blocks = matrix.reshape(given.size, grid.count, grid.order)
    blocks[np.arange(grid.count) > panel[:, None]] = 0
    weighted = weights * _thinning(k, points, given[:, None])
    blocks[np.arange(given.size), panel] = np.einsum(
        "ij,ijk->ik", weighted, grid.rule.cardinals(place)
    )
    return matrix
