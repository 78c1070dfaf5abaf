"""The spacings of a sample of any size, from 2K + 1 Gamma variables.

Uniform order statistics are partial sums of independent Gamma variables over their total, one for
each gap between the ranks. a = F(X_(k)) and b = 1 - F(X_(n-k+1)) are each summed from their own
end. A table of F^-1 brackets each spacing, and F is inverted only where the bracket cannot decide.
"""

import numpy as np
from scipy import special

from verify.exact.logit_beta import LogitBeta
from verify.law import Array, Law
from verify.simulation.samplers import Draws, Sampler

_CELLS = 256
_TABLE_REACH = 3.9
"""In standard deviations; a draw beyond the table is solved on its own."""
# Above this shape, rounding spoils the acceptance step of numpy's Gamma sampler.
_LARGEST_SHAPE = 1e10
# Below this mass between the two order statistics, subtracting them would lose too many digits.
_THIN = 1e-7


def gamma_shapes(n: int, ranks: tuple[int, ...]) -> list[int]:
    """The gaps from the bottom, those from the top, and the middle one."""
    gaps = [k - below for below, k in zip((0, *ranks), ranks, strict=False)]
    return [*gaps, *gaps, n + 1 - 2 * ranks[-1]]


def draw_gammas(rng: np.random.Generator, shapes: list[int], count: int) -> Array:
    values = np.empty((len(shapes), count))
    for shape, row in zip(map(float, shapes), values, strict=True):
        if shape <= _LARGEST_SHAPE:
            rng.standard_gamma(shape, out=row)
        else:  # Cornish-Fisher; the terms left out move a probability by less than 1e-11
            z = rng.standard_normal(count)
            row[:] = shape + (z * (np.sqrt(shape) + z / 3) - 1 / 3)
    return values


def draw_tails(rng: np.random.Generator, shapes: list[int], count: int) -> tuple[Array, ...]:
    """a and b, with a row for each rank, and the mass between them at the largest rank."""
    gammas = draw_gammas(rng, shapes, count)
    tails, middle = gammas[:-1].reshape(2, -1, count), gammas[-1]
    for i in range(1, tails.shape[1]):
        tails[:, i] += tails[:, i - 1]
    gammas *= 1 / (tails[0, -1] + tails[1, -1] + middle)
    return tails[0], tails[1], middle


class OrderStatistics(Sampler):
    """For the spacing test, at a cost that grows as log n."""

    batch = 4096

    def __init__(
        self, n: int, law: Law, scale: float, ranks: tuple[int, ...], known_mean: bool
    ) -> None:
        super().__init__(n, law, scale)
        self.ranks, self._known_mean = ranks, known_mean
        self._shapes = gamma_shapes(n, ranks)
        tail = LogitBeta.of([[k] for k in ranks], [[n - k + 1] for k in ranks])
        ends = special.log_expit(tail.at_score(np.array([-_TABLE_REACH, _TABLE_REACH])))
        self._width = np.diff(ends) / _CELLS
        self._start = ends[:, :1] - self._width
        log_tail = self._start + self._width * np.arange(1, _CELLS + 2)
        logit = log_tail - np.log(-np.expm1(log_tail))
        # X_(k) rises with a, and X_(n-k+1) falls with b; each row ends in infinities.
        infinities = np.full((len(ranks), 1), np.inf)
        self._lower = np.hstack([-infinities, scale * law.quantile(logit), infinities]).ravel()
        self._upper = np.hstack([infinities, scale * law.quantile(-logit), -infinities]).ravel()
        self._rows = np.arange(len(ranks))[:, None] * (_CELLS + 3)

    def _cell(self, tail: Array) -> Array:
        place = np.log(tail)
        place -= self._start
        place *= 1 / self._width
        np.clip(place, 0, _CELLS + 1, out=place)
        return np.add(place, self._rows, out=np.empty(place.shape, np.intp), casting="unsafe")

    def draw(self, rng: np.random.Generator, count: int) -> Draws:
        a, b, middle = draw_tails(rng, self._shapes, count)
        cell = self._cell(b)
        low, high = self._upper[1:].take(cell), self._upper.take(cell)
        if not self._known_mean:
            cell = self._cell(a)
            low -= self._lower[1:].take(cell)
            high -= self._lower.take(cell)

        def solve(index: Array) -> Array:
            top = -special.logit(b.take(index))
            if self._known_mean:
                return self.scale * self.law.quantile(top)
            upper, lower = self.law.quantile(np.array([top, special.logit(a.take(index))]))
            spacing, gap = upper - lower, middle[index % count]
            thin = (index >= a.size - count) & (gap < _THIN)
            if thin.any():
                with np.errstate(divide="ignore", over="ignore"):
                    local = gap[thin] / self.law.pdf((upper[thin] + lower[thin]) / 2)
                spacing[thin] = np.where(np.abs(spacing[thin]) < 1e-5, local, spacing[thin])
            return self.scale * spacing

        # Rounding could put a thin spacing just outside its bracket.
        low[-1] -= 1e-12 * self.scale
        high[-1] += 1e-12 * self.scale
        return Draws.between(low, high, solve)
