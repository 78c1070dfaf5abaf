"""The probability that some rank rejects, by a recursion over the ranks.

R_k(a, b) is the probability that a rank up to k rejects, given the pair at rank k. With P the
kernel and 1_k the rejection region, R_2k = S + (1 - S) 1_2k where S = P R_k P^T. The region enters
by its exact projection on the grid's polynomials, so its edge costs no order of accuracy. Summing
rejection rather than acceptance keeps a tiny level accurate in relative terms.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from verify.exact.boundary import Boundary
from verify.exact.mesh import ROUGH_UP_TO, Mesh
from verify.exact.panels import Panels, gauss_points
from verify.law import Array


def _under(rows: Panels, columns: Panels, v: Array, weight: Array, height: Array) -> Array:
    """The projection of the region under a curve, from quadrature nodes along it."""
    if not v.size:
        return np.zeros((rows.nodes.size, columns.nodes.size))
    along = rows.interpolation(v.ravel()) * weight.reshape(-1, 1)
    return along.T @ columns.share_below(height.ravel()) / rows.weights[:, None]


def _regions(boundary: Boundary) -> list[Array]:
    """`_under` for each rank's boundary on its own square grid, all at once.

    There a piece of the boundary lies in one panel of each axis. So it covers a part of one block
    of the result, and the whole of the blocks before it in that row.
    """
    mesh, grids, rank = boundary.mesh, boundary.mesh.grids, boundary.rank
    rule, order = grids[0].rule, grids[0].order
    row, across, half = mesh.locate(rank, boundary.v)
    column, up, _ = mesh.locate(rank, boundary.y)
    along = rule.cardinals(across) * (boundary.weight / half)[:, :, None] / rule.weights
    blocks, wholes = along.transpose(0, 2, 1) @ rule.shares(up), along.sum(axis=1)
    # A cell is a node of the first axis with a panel of the second. Ranks follow each other.
    counts, nodes = np.array([grid.count for grid in grids]), np.arange(order)
    starts = np.r_[0, np.cumsum(order * counts**2)]
    cell = (order * row[:, None] + nodes) * counts[rank, None] + (starts[rank] + column)[:, None]
    entry = order * cell[:, :, None] + nodes
    blocks = np.bincount(entry.ravel(), blocks.ravel(), order * starts[-1]).reshape(-1, order)
    wholes = np.bincount(cell.ravel(), wholes.ravel(), starts[-1])
    before, regions = np.tri(counts.max(), k=-1), []
    for count, start, end in zip(counts.tolist(), starts, starts[1:], strict=False):
        covered = wholes[start:end].reshape(-1, count) @ before[:count, :count]
        regions.append((blocks[start:end] + covered.reshape(-1, 1)).reshape(order * count, -1))
    return regions


@lru_cache(maxsize=2)  # a calibration asks for its last level twice
def any_rank_rejects(boundary: Boundary) -> float:
    """For the two-sided test: the largest rank rejects, or else only a smaller one does."""
    mesh, last_tail = boundary.mesh, float(boundary.tails[-1])
    if len(mesh.ranks) == 1:
        return last_tail
    smaller: Array = 0.0
    regions = _regions(boundary)
    for kernel, region in zip(mesh.kernels, regions, strict=False):
        smaller = kernel @ (smaller + (1 - smaller) * region) @ kernel.T
    if mesh.ranks[-1] <= ROUGH_UP_TO:
        return last_tail + _close_on_triangle(mesh, regions[-1], smaller)
    return last_tail + _close_on_independent_pair(mesh, boundary, smaller)


def _close_on_independent_pair(mesh: Mesh, boundary: Boundary, smaller: Array) -> float:
    """P(only a smaller rank rejects), in (v, w): near a power of two, a + b is almost 1."""
    rows, columns = mesh.grids[-1], mesh.conditional_grid
    b = special.expit(-rows.nodes)[:, None] * special.expit(columns.nodes)
    panel, place = rows.locate(special.logit(b).ravel())
    row = np.repeat(np.arange(rows.nodes.size), columns.nodes.size)
    values = smaller.reshape(rows.nodes.size, rows.count, rows.order)[row, panel]
    smaller = np.einsum("ij,ij->i", values, rows.rule.cardinals(place)).reshape(b.shape)
    part = boundary.rank == len(mesh.ranks) - 1
    region = _under(rows, columns, boundary.v[part], boundary.weight[part], boundary.w[part])
    outer = rows.weights * mesh.marginal[-1].pdf(rows.nodes)
    inner = columns.weights * mesh.conditional[-1].pdf(columns.nodes)
    return float(outer @ (smaller * (1 - region)) @ inner)


def _close_on_triangle(mesh: Mesh, region: Array, smaller: Array) -> float:
    """The same in (v, y), for a small n, where S may have a corner that must stay on its edge."""
    grid, n, k = mesh.grids[-1], mesh.n, mesh.ranks[-1]
    cuts = np.union1d(grid.edges, np.clip(-grid.edges, grid.edges[0], grid.edges[-1]))
    v, weight = gauss_points(cuts[:-1], cuts[1:], grid.order)
    accepted = _under(grid, grid, v, weight, -v) - region
    a = special.expit(grid.nodes)
    side = grid.weights * a**k * (1 - a)
    orderings = math.factorial(n) / math.factorial(k - 1) ** 2 / math.factorial(n - 2 * k)
    middle = (1 - a[:, None] - a) ** (n - 2 * k)
    return orderings * float(side @ (smaller * accepted * middle) @ side)


def any_rank_below(mesh: Mesh, limits: Array) -> float:
    """The same in one dimension, for the known-mean test: a rank rejects below its limit on v."""
    rejected: Array = 0.0
    for i, grid in enumerate(mesh.grids):
        smaller = mesh.kernels[i - 1] @ rejected if i else 0.0
        rejected = smaller + (1 - smaller) * grid.share_below(limits[i : i + 1])[0]
    return float((grid.weights * mesh.marginal[-1].pdf(grid.nodes)) @ rejected)
