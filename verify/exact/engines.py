"""The two spacing tests at one resolution: their critical values, and their chance to reject."""

import math

import numpy as np
from scipy import special

from bounds.densities import Density
from bounds.errors import OutOfReach
from verify.exact.blas import one_blas_thread
from verify.exact.boundary import Tracer
from verify.exact.chain import any_rank_below, any_rank_rejects
from verify.exact.logit_beta import LogitBeta
from verify.exact.mesh import BROKEN_RANKS, Mesh, Resolution
from verify.law import TINY, Array, Law, log_ratio


class TwoSided:
    """Ψα of (2.1): rank k rejects if X_(n-k+1) - X_(k) > q."""

    def __init__(
        self, n: int, ranks: tuple[int, ...], density: Density, resolution: Resolution, level: float
    ) -> None:
        """`level` is the least probability that must be accurate in relative terms."""
        self._mesh = Mesh(n, ranks, resolution, level, heavy_tails=not density.log_concave)
        self._null = Tracer(self._mesh, Law(density))

    def null_tails(self, q: Array) -> tuple[Array, Array]:
        """Each rank's level, and how fast it falls with q."""
        boundary = self._null.trace(q)
        return boundary.tails, boundary.slopes

    def _first_guess(self, level: float) -> Array:
        """Share the quantile of a + b, which is Beta, equally between the two tails."""
        outside = LogitBeta.of(2 * self._mesh.conditional.p, self._mesh.conditional.r)
        share = special.expit(outside.quantile(level)) / 2
        return np.maximum(-2 * self._null.law.quantile(special.logit(share)), 1e-15)

    def critical_values(self, level: float, start: Array | None, tolerance: float) -> Array:
        """The q at which each rank alone has this level, to a relative `tolerance` in the level."""
        q = self._first_guess(level) if start is None else start
        low, high, target = np.zeros_like(q), np.full_like(q, np.inf), special.ndtri(level)
        done = np.zeros(q.shape, bool)
        for _ in range(80):
            tails, slopes = self.null_tails(np.where(done, np.inf, q))  # which spares those ranks
            tails = np.clip(tails, TINY, 1 - 1e-16)
            # q has only a float's digits, and the quadrature moves a little as its cuts do.
            noise = 1e-15 * q * slopes / tails
            miss = np.abs(np.log(tails / level))
            settled = (miss < tolerance + noise) | (high < low * (1 + 1e-15))
            if settled.all():
                return q
            low, high = np.where(tails > level, q, low), np.where(tails < level, q, high)
            # Newton's method in (log q, normal score), where any tail is nearly straight.
            score = special.ndtri(tails)
            rate = q * slopes * math.sqrt(2 * math.pi) * np.exp(np.minimum(score * score / 2, 300))
            proposal = q * np.exp(np.clip((score - target) / np.maximum(rate, 1e-100), -10, 10))
            inside = (low < proposal) & (proposal < high)
            halved = np.where(np.isinf(high), 2 * q, (low + high) / 2)
            q = np.select([done, inside, settled], [q, proposal, q], halved)
            # A step about squares the miss, so the last one needs no tracing of its own.
            done |= settled | inside & (miss * miss < tolerance * (1 - level) ** 2)
            if done.all():
                return q
        raise OutOfReach("density", self._null.law.density, "its critical values do not converge")

    def converges_slowly(self, law: Law) -> bool:
        """Whether two neighbouring resolutions might agree by chance."""
        return self._mesh.needs(_gap_breaks(law))

    def tails(self, law: Law, q: Array) -> Array:
        """Each rank's chance to reject, without the cost of their union."""
        return Tracer(self._mesh, law).trace(q).tails

    @one_blas_thread
    def rejection(self, law: Law, q: Array) -> tuple[float, Array]:
        """The probability that some rank rejects, and that each one does."""
        mesh = self._mesh
        if self.converges_slowly(law):
            mesh = mesh.with_breaks(_gap_breaks(law))
        boundary = (self._null if law.is_null else Tracer(mesh, law)).trace(q)
        return any_rank_rejects(boundary), boundary.tails


def _gap_breaks(law: Law) -> tuple[float, ...]:
    """Between far-apart components every rank's boundary runs along one line: make it an edge."""
    overlap = float(Law(law.density).sf(np.array(law.tau / 2)))
    if overlap > 0.1 or not 0 < law.eps < 1:
        return ()
    line = float(special.logit(law.eps))
    return (line, -line)


class OneSided:
    """The known-mean test of section 5.1: rank k rejects if X_(n-k+1) > q.

    Its methods are those of `TwoSided`.
    """

    def __init__(
        self, n: int, ranks: tuple[int, ...], density: Density, resolution: Resolution, level: float
    ) -> None:
        self._mesh, self._null = Mesh(n, ranks, resolution, level), Law(density)
        self._marginal = self._mesh.marginal

    def critical_values(self, level: float, start: Array | None, tolerance: float) -> Array:
        return -self._null.quantile(self._marginal.quantile(level))

    def converges_slowly(self, law: Law) -> bool:
        return False

    def null_tails(self, q: Array) -> tuple[Array, Array]:
        above, below = self._null.sf(q), self._null.cdf(q)
        limits = log_ratio(above, below)
        slopes = self._marginal.pdf(limits) * self._null.pdf(q) / np.maximum(above * below, TINY)
        return self._marginal.cdf(limits), slopes

    @one_blas_thread
    def rejection(self, law: Law, q: Array) -> tuple[float, Array]:
        limits = log_ratio(law.sf(q), law.cdf(q))
        tails = self._marginal.cdf(limits)
        if len(tails) == 1:
            return float(tails[0]), tails
        return any_rank_below(self._mesh.with_breaks(tuple(limits[:BROKEN_RANKS])), limits), tails
