"""The law of one observation in floats: a density, or a mixture of two copies at 0 and tau."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from bounds.arithmetic.floats import FLOATS
from bounds.densities import Density
from bounds.formulas import definitions
from bounds.inputs import Mixture

Array: TypeAlias = Any
"""A numpy array of floats."""

TINY = 1e-305
_THIN = 1e-6
_NEAR_A_CUSP = 1e4
"""In widths of an interval. Further from a cusp than this, the midpoint rule is good to 1e-9."""
_GRADING = 8
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def log_ratio(top: Array, bottom: Array) -> Array:
    """log(top / bottom), finite even where a tail has underflowed."""
    return np.log(np.maximum(top, TINY)) - np.log(np.maximum(bottom, TINY))


@dataclass(frozen=True)
class Law:
    """In units of sigma. Each tail is computed as itself, never as one minus the other."""

    density: Density
    eps: float = 0.0
    tau: float = 0.0

    @classmethod
    def of(cls, mixture: Mixture, *, one_sided: bool = False) -> "Law":
        # To a two-sided test its mirror image is the same, and a float holds a small weight best.
        eps = mixture.eps if one_sided else min(mixture.eps, 1 - mixture.eps)
        return cls(mixture.density, float(eps), float(mixture.shift))

    @property
    def is_null(self) -> bool:
        return self.eps == 0 or self.tau == 0

    @property
    def kinks(self) -> list[float]:
        centres = (0.0,) if self.is_null else (0.0, self.tau)
        return [centre + kink for centre in centres for kink in self.density.kinks]

    def pdf(self, x: Array) -> Array:
        with np.errstate(over="ignore"):
            if self.is_null:
                return self.density.pdf(FLOATS, x)
            return definitions.mixture_pdf(FLOATS, self.density, self.eps, self.tau, x)

    def sf(self, x: Array) -> Array:
        if self.is_null:
            return self.density.sf(FLOATS, x)
        return definitions.mixture_sf(FLOATS, self.density, self.eps, self.tau, x)

    def cdf(self, x: Array) -> Array:
        if self.is_null:
            return self.density.sf(FLOATS, -x)
        return definitions.mixture_cdf(FLOATS, self.density, self.eps, self.tau, x)

    def between(self, x: Array, width: Array) -> Array:
        """P(x < X <= x + width), to full relative accuracy however small it is."""
        mass = self._component_between(x, width)
        if self.is_null:
            return mass
        return (1 - self.eps) * mass + self.eps * self._component_between(x - self.tau, width)

    def _component_between(self, x: Array, width: Array) -> Array:
        near = np.maximum(x, -x - width)
        tail = self.density.sf(FLOATS, near)
        mass = tail - self.density.sf(FLOATS, near + width)
        thin = mass < _THIN * tail
        if thin.any():
            mass = np.where(thin, width * self.density.pdf(FLOATS, near + width / 2), mass)
            cusp = thin & (near < _NEAR_A_CUSP * width) & (tail > 0.49)
            if self.density.kinks and cusp.any():
                start, end = near[cusp], (near + width)[cusp]
                mass[cusp] = self._from_centre(end) - self._from_centre(start)
        return mass

    def _from_centre(self, x: Array) -> Array:
        """The density's integral from 0 to a small x, on nodes that crowd toward a cusp at 0."""
        t = (_NODES + 1) / 2
        weights = _WEIGHTS / 2 * _GRADING * t ** (_GRADING - 1)
        return x * (self.density.pdf(FLOATS, x[:, None] * t**_GRADING) * weights).sum(axis=1)

    def quantile(self, logit: Array) -> Array:
        """The x at which log(cdf / sf) equals `logit`."""
        x = np.sign(logit) * self.density.isf(FLOATS, special.expit(-np.abs(logit)))
        return x if self.is_null else self._solve(np.ravel(logit), np.ravel(x)).reshape(x.shape)

    def _solve(self, logit: Array, low: Array) -> Array:
        """Newton's method, kept inside the bracket that the two components' quantiles give."""
        high = low + self.tau
        x, last = low + self.eps * self.tau, np.full(low.shape, np.inf)
        answer, left = np.empty_like(x), np.arange(x.size)
        for _ in range(200):
            below, above = self.cdf(x), self.sf(x)
            excess = log_ratio(below, above) - logit
            low, high = np.where(excess < 0, x, low), np.where(excess > 0, x, high)
            with np.errstate(all="ignore"):
                step = excess * below * above / self.pdf(x)
                newton = (low <= x - step) & (x - step <= high) & (np.abs(step) < 0.7 * last)
            proposal = np.where(newton, x - step, (low + high) / 2)
            found = (np.abs(excess) < 4e-16 * (2 + np.abs(logit))) | (proposal == x)
            answer[left] = x
            if found.all():
                break
            last = np.where(newton, np.abs(step), np.inf)
            x, low, high, last, logit, left = (
                column[~found] for column in (proposal, low, high, last, logit, left)
            )
        return answer

    def sample(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        values = self.density.sample(rng, size)
        return values if self.is_null else values + self.tau * (rng.random(size) < self.eps)
