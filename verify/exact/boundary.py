"""Quadrature along each rank's rejection boundary.

With a = F(X_(k)) and b = 1 - F(X_(n-k+1)), rank k rejects below the curve x -> (F(x), 1 - F(x+q)).
Following it in x, not in a, keeps it smooth where F^-1 all but jumps. It is cut where it crosses
a grid line, and pieces are halved until Gauss quadrature reproduces how far each one runs.
"""

import numpy as np

from verify.exact.mesh import Mesh
from verify.exact.panels import gauss_points
from verify.law import TINY, Array, Law, log_ratio

_MOST_HALVINGS = 60
_MOST_PIECES = 4000
"""Beyond this many unresolved pieces, comparing resolutions is left to reveal the error."""


class Boundary:
    """The boundaries at the critical values `q`: a row of nodes for each piece, in order of `rank`.

    `rank` is an index into the `mesh`, and `weight` that of quadrature in v. v, y and w are the
    logits of a, b and b / (1 - a) on the curve. `tails` is P(spacing > q) for each rank alone, and
    `slopes` the density of the spacing at q.
    """

    def __init__(self, mesh: Mesh, q: Array, rank: Array, columns: Array) -> None:
        self.mesh, self.q, self.rank = mesh, q, rank
        self.weight, self.v, self.y, self.w, w_slope = columns  # the last is -dw/dq
        conditional = mesh.conditional[rank[:, None]]
        mass = self.weight * mesh.marginal[rank[:, None]].pdf(self.v)
        parts = mass * conditional.cdf(self.w), mass * (conditional.pdf(self.w) * w_slope)
        self.tails, self.slopes = (np.bincount(rank, it.sum(axis=1), len(q)) for it in parts)


class Tracer:
    """Boundaries on one mesh for one law; what does not depend on q is computed once."""

    def __init__(self, mesh: Mesh, law: Law) -> None:
        self.mesh, self.law = mesh, law
        edges = [grid.edges for grid in mesh.grids]
        flat, counts = np.concatenate(edges), np.array([len(cuts) for cuts in edges])
        self._rank = np.repeat(np.arange(len(edges)), counts)
        self._lower, self._upper = law.quantile(np.array([flat, -flat]))
        last = np.cumsum(counts) - 1
        self._first, self._last = self._lower[last - counts + 1], self._lower[last]
        self._y_low, self._y_high = flat[last - counts + 1], flat[last]
        self._latest: Boundary | None = None

    def _cuts(self, q: Array) -> tuple[Array, Array, Array]:
        """The first pieces, as rank, left end and right end."""
        everyone = np.arange(len(q))
        ranks, points = [self._rank, self._rank], [self._lower, self._upper - q[self._rank]]
        for kink in self.law.kinks:
            ranks += [everyone, everyone]
            points += [np.full(len(q), kink), kink - q]
        rank, x = np.concatenate(ranks), np.concatenate(points)
        keep = np.isfinite(q)[rank] & (self._first[rank] <= x) & (x <= self._last[rank])
        rank, x = rank[keep], x[keep]
        order = np.lexsort((x, rank))
        rank, x = rank[order], x[order]
        piece = (rank[1:] == rank[:-1]) & (x[1:] > x[:-1])
        return rank[1:][piece], x[:-1][piece], x[1:][piece]

    def trace(self, q: Array) -> Boundary:
        """The boundaries for critical values `q`; a rank whose q is infinite gets no nodes."""
        latest = self._latest
        if latest and np.array_equal(latest.q, q):
            return latest
        rank, left, right = self._cuts(q)
        done = []
        for halvings in range(_MOST_HALVINGS + 1):
            columns, resolved = self._measure(rank, left, right, q[rank][:, None])
            middle = (left + right) / 2
            resolved |= right - left <= 64 * np.spacing(np.abs(middle))
            resolved |= halvings == _MOST_HALVINGS or len(rank) > _MOST_PIECES
            done.append((rank[resolved], columns[:, resolved]))
            if resolved.all():
                break
            rank, left, middle, right = (
                column[~resolved] for column in (rank, left, middle, right)
            )
            rank, left, right = np.tile(rank, 2), np.r_[left, middle], np.r_[middle, right]
        rank = np.concatenate([part[0] for part in done])
        order = rank.argsort(kind="stable")
        columns = np.concatenate([part[1] for part in done], axis=1)[:, order]
        self._latest = latest = Boundary(self.mesh, q, rank[order], columns)
        return latest

    def _relevance(self, rank: Array, ends: Array) -> Array:
        """Up to 1: about the mass between these logits, over the least probability that matters."""
        marginal = self.mesh.marginal[rank]
        nearest = np.clip(marginal.mode, ends.min(axis=-1), ends.max(axis=-1))
        return np.minimum(marginal.pdf(nearest) / marginal.peak / min(self.mesh.level, 1e-4), 1)

    def _measure(self, rank: Array, left: Array, right: Array, q: Array) -> tuple[Array, Array]:
        """The columns of `Boundary` on these pieces, and which pieces are resolved."""
        law, mesh = self.law, self.mesh
        nodes, weights = gauss_points(left, right, mesh.resolution.order)
        x = np.column_stack([nodes, left, right])
        a, not_a, b = law.cdf(x), law.sf(x), np.maximum(law.sf(x + q), TINY)
        between = np.maximum(law.between(x, q), TINY)
        v, y, w = log_ratio(a, not_a), np.log(b / (a + between)), np.log(b) - np.log(between)
        far = np.where(b[:, :-2] > TINY, law.pdf(nodes + q), 0)
        a, not_a, b, between = (mass[:, :-2] for mass in (a, not_a, b, between))
        weight = weights * law.pdf(nodes) / np.maximum(a * not_a, TINY)
        weight[a * not_a <= TINY] = 0  # a node rounded onto the end of a bounded support

        # In standard deviations: how far each piece runs in v and drops in y, between its ends. The
        # quadrature of dv/dx and dy/dx should give the same.
        spread, tolerance = mesh.marginal.spread[rank], mesh.resolution.tolerance
        run, drop = (v[:, -1] - v[:, -2]) / spread, (y[:, -2] - y[:, -1]) / spread
        run_error = np.abs(weight.sum(axis=1) / spread - run)
        drop_error = np.abs((weights * far / b / (a + between)).sum(axis=1) / spread - drop)
        on_grid = (y[:, -2] > self._y_low[rank]) & (y[:, -1] < self._y_high[rank])
        on_grid &= (y[:, 0] > self._y_low[rank]) & (y[:, 0] < self._y_high[rank])
        extremes = np.array([w.min(axis=1), w.max(axis=1)])
        low, high = np.clip(mesh.conditional[rank].score(extremes), mesh.lowest, mesh.highest)
        drop_error = np.where(on_grid, drop_error * run / 10, 0)
        # Where the conditional law changes fast, the whole of a piece's run counts as error.
        run_error = np.maximum(run_error, np.where(high - low < 2 * mesh.step, 0, run))
        resolved = np.maximum(run_error, drop_error) < tolerance
        if not resolved.all():
            # Far out, a density's own rounding may never let a piece resolve, nor need it.
            reach_v, reach_y = self._relevance(rank, np.array([v[:, -2:], y[:, -2:]]))
            drop_error *= np.minimum(reach_v, reach_y)
            resolved = np.maximum(run_error * reach_v, drop_error) < tolerance
        w_slope = far / b + far / between
        return np.array([weight, v[:, :-2], y[:, :-2], w[:, :-2], w_slope]), resolved
