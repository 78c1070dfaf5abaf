"""The tail of a density on x >= 0, integrated from its pdf alone, with an estimate of its error.

The pdf is a Chebyshev series on each of some panels. A panel is halved until its last coefficients
are small beside the mass beyond it, so the tail keeps its relative accuracy however far out it is.
Where halving gains nothing, the pdf is noisy, and the noise is kept as error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

DEPTH = 1e-150
"""The least tail that is tabulated."""
TOLERANCE = 1e-13

_DEGREE = 23
_NODES = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
"""They include both ends, so that no jump hides beyond the last node."""
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_WEIGHTS = -chebyshev.chebval(-1, chebyshev.chebint(_TO_SERIES, lbnd=1)) / 2
_MOST_HALVINGS, _MOST_STALLS = 400, 2
_MANY_PANELS, _MOST_PANELS = 2000, 20_000


def nodes(left: Array, right: Array) -> Array:
    """A row of points for each panel."""
    return np.outer(left, 1 - _NODES) + np.outer(right, _NODES)


def _beyond(masses: Array) -> Array:
    """For each edge, the sum over the panels to its right."""
    return np.append(np.cumsum(masses[::-1])[::-1], 0.0)


@dataclass(frozen=True, eq=False)
class TailTable:
    """The pdf's `values` at the `nodes` of the panels between `edges`; it is zero past the last.

    `errors` is the mass that each panel may have wrong, and `remainder` what may lie past them.
    `edge_rounding` is how far rounding moves x at the end of a bounded support, and else 0.
    """

    edges: Array
    values: Array
    errors: Array
    remainder: float
    edge_rounding: float = 0.0

    def integrals(self, values: Array) -> Array:
        """Over each panel, of a function with these values at the nodes."""
        return values @ _WEIGHTS * np.diff(self.edges)

    @property
    def points(self) -> Array:
        return nodes(self.edges[:-1], self.edges[1:])

    @cached_property
    def tails(self) -> Array:
        return _beyond(self.integrals(self.values))

    @cached_property
    def unexplained_mass(self) -> float:
        """The error that is neither small beside its own tail, nor due to `edge_rounding`."""
        excused = TOLERANCE * self.tails[1:] + 8 * self.edge_rounding * np.ptp(self.values, axis=1)
        return float(np.maximum(self.errors - excused, 0).sum()) + self.remainder

    @property
    def total_error(self) -> float:
        return float(self._errors_beyond[0])

    @cached_property
    def _pdf_series(self) -> Array:
        return _TO_SERIES @ self.values.T

    @cached_property
    def _sf_series(self) -> Array:
        series = -chebyshev.chebint(self._pdf_series, lbnd=1) * np.diff(self.edges) / 2
        series[0] += self.tails[1:]
        return series

    @cached_property
    def _errors_beyond(self) -> Array:
        return _beyond(self.errors) + self.remainder

    def _evaluate(self, series: Array, x: Array) -> Array:
        panel = self.edges[1:-1].searchsorted(x)
        left, right = self.edges[panel], self.edges[panel + 1]
        inside = np.minimum(x, self.edges[-1])
        place = ((inside - left) - (right - inside)) / (right - left)
        value = chebyshev.chebval(place, series[:, panel], tensor=False)
        return np.where(x >= self.edges[-1], 0.0, np.maximum(value, 0))

    def pdf(self, x: Array) -> Array:
        return self._evaluate(self._pdf_series, x)

    def sf(self, x: Array) -> Array:
        return self._evaluate(self._sf_series, x)

    def error(self, x: Array) -> Array:
        """How far `sf` may be off at x."""
        return self._errors_beyond[self.edges[1:].searchsorted(x)]

    def _panel_of(self, p: Array) -> Array:
        return (-self.tails[1:-1]).searchsorted(-p)

    def error_in_tail(self, p: Array) -> Array:
        """How far `sf` may be off where it is p."""
        return self._errors_beyond[self._panel_of(p)]

    def isf(self, p: Array) -> Array:
        """Newton's method, kept inside the panel that holds each answer."""
        wanted = np.clip(np.ravel(p), 0, self.tails[0])
        panel = self._panel_of(wanted)
        low, high = self.edges[panel], self.edges[panel + 1]
        x = np.interp(-np.log(wanted + DEPTH**2), -np.log(self.tails + DEPTH**2), self.edges)
        x = np.clip(x, low, high)
        answer, left = x.copy(), np.arange(x.size)
        for _ in range(100):
            excess = self.sf(x) - wanted
            low, high = np.where(excess > 0, x, low), np.where(excess < 0, x, high)
            with np.errstate(all="ignore"):
                step = excess / self.pdf(x)
            newton = (low <= x + step) & (x + step <= high)
            solved = ~(np.abs(excess) > 1e-14 * wanted)
            proposal = np.where(newton, x + step, np.where(solved, x, (low + high) / 2))
            answer[left] = proposal
            going = ~solved & (np.abs(proposal - x) > 4e-16 * x)
            if not going.any():
                break
            x, low, high, wanted, left = (it[going] for it in (proposal, low, high, wanted, left))
        return answer.reshape(np.shape(p))


def tabulate(
    pdf: Callable[[Array], Array], edges: Array, remainder: float, offset: float
) -> TailTable:
    """Refine `edges` until `pdf` is resolved. It adds `offset` to x, and so rounds x to match."""
    left, right = edges[:-1], edges[1:]
    values, stalls = pdf(nodes(left, right)), np.zeros(left.size)
    errors = _errors(values, right - left)
    for _ in range(_MOST_HALVINGS):
        masses, spread = values @ _WEIGHTS * (right - left), np.ptp(values, axis=1)
        allowed = TOLERANCE / 2 * (_beyond(masses)[1:] + remainder + DEPTH)
        gentle = spread < 20 * values.min(axis=1) + DEPTH
        rounding = np.spacing(offset + right)
        split = (errors > allowed + gentle * rounding * spread) & (right - left > 2 * rounding)
        split &= stalls < _MOST_STALLS
        if left.size > _MANY_PANELS:  # the steps of a rounded pdf, if they are this faint
            split &= errors > 1e-16
        if not split.any() or left.size > _MOST_PANELS:
            break
        parent = np.repeat(np.arange(left.size), 1 + split)
        first = np.flatnonzero(split[parent])[::2]
        halves = np.r_[first, first + 1]
        before, middle = errors[split], (left + right)[split] / 2
        faint = gentle[split] & (before < np.maximum(1e-4 * masses[split], 1e-12))
        left, right, values, errors, stalls = (
            it[parent] for it in (left, right, values, errors, stalls)
        )
        right[first] = left[first + 1] = middle
        values[halves] = pdf(nodes(left[halves], right[halves]))
        errors[halves] = _errors(values[halves], (right - left)[halves])
        # A corner or a jump lies in one half. Noise fills both, and halving does not lessen it.
        noisy = np.minimum(errors[first], errors[first + 1]) > before / 6
        stalls[halves] += np.tile(noisy & faint, 2)
    count = np.flatnonzero(values.any(axis=1)).max(initial=0) + 1
    edges = np.append(left[:count], right[count - 1])
    return TailTable(edges, values[:count], errors[:count], remainder)


def _errors(values: Array, widths: Array) -> Array:
    return np.abs(values @ _TO_SERIES[-3:].T).sum(axis=1) * widths
