"""A scipy.stats distribution or a user's pdf as a density, once it has been examined.

Its values are floats with an estimated error. They enter ball arithmetic with that error and a
relative radius of `TRUST`, so a close call is undecided and no result is graded above exact.
"""

import copy
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cached_property
from threading import RLock

import numpy as np
from flint import arb

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import Balls
from bounds.arithmetic.floats import FLOATS, Floats
from bounds.densities.base import Density
from bounds.densities.distributions import BUILT_IN, Distribution, read_distribution
from bounds.densities.examination import Examination
from bounds.densities.own_pdf import read_pdf
from bounds.densities.tail_table import DEPTH, Array
from bounds.errors import InputError, OutOfReach
from bounds.numerals import write_count, write_exactly

TRUST = 1e-11
_LOCK = RLock()


@contextmanager
def _quietly() -> Iterator[None]:
    """scipy warns freely far in a tail. The warning filters are shared, so threads take turns."""
    with _LOCK, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


class ExaminedDensity(Density):
    """The distribution moved to centre 0 and divided by its `scale`, which sigma multiplies."""

    rigorous = False

    def __init__(self, source: Distribution) -> None:
        found = Examination(source)  # not kept, since a user's pdf may not pickle
        self._table, self._centre, self._unit = found.table, found.centre, found.unit
        self._draw, self._own_moment, self.weakness = source.draw, source.moment, found.weakness
        self.name, self.scale = source.name, source.scale * Fraction(found.unit)
        end = float(self._table.edges[-1])
        self.kinks = (-end, 0.0, end) if self._table.edge_rounding else (0.0,)

    def require_accuracy(self, n: int, tolerance: float) -> None:
        table = self._table
        problem = f"is not accurate enough for this method at n = {write_count(n)}"
        # Each of the n observations may fall in the misplaced mass, in either tail.
        if 2 * n * table.unexplained_mass > tolerance:
            raise OutOfReach("density", self, f"{problem}: {self.weakness}")
        if table.edge_rounding > tolerance * (table.edges[-1] - table.isf(np.array(1 / n))):
            cause = "the extreme observations come within rounding of the ends of its support"
            raise OutOfReach("density", self, f"{problem}: {cause}")

    def _ends(self, ar: Arithmetic, x: Number) -> Array:
        """Floats on either side of a ball."""
        if not isinstance(ar, Balls):
            raise InputError("density", self.name, "has no symbolic form")
        ends = np.array([float(arb(x).lower()), float(arb(x).upper())])
        return np.nextafter(ends, [-np.inf, np.inf])

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        if isinstance(ar, Floats):
            return self._table.pdf(np.abs(x))
        return _enclose(self._table.pdf(np.abs(self._ends(ar, x))))

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        x = x if isinstance(ar, Floats) else self._ends(ar, x)
        tail = self._table.sf(np.abs(x))
        value = np.where(x > 0, tail, 1 - tail)
        return value if isinstance(ar, Floats) else _enclose(value, self._table.error(np.abs(x)))

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        if isinstance(ar, Floats):
            return np.sign(0.5 - p) * self._table.isf(np.minimum(p, 1 - p))
        ends = self._ends(ar, p)
        error = self._table.error_in_tail(np.minimum(ends, 1 - ends)) + TRUST * ends + DEPTH
        ends = ends + np.array([-1, 1]) * error
        if not (self._table.edge_rounding or (ends[0] > 0 and ends[1] < 1)):
            return arb.nan()
        return _enclose(self.isf(FLOATS, ends))

    @cached_property
    def _moments(self) -> dict[int, tuple[float, float]]:
        with _quietly():
            return {order: self._moment_with_error(order) for order in (2, 4)}

    def _moment_with_error(self, order: int) -> tuple[float, float]:
        """From the table if it converges there, and else as the distribution states it."""
        table = self._table
        value = 2 * table.integrals(table.points**order * table.values).sum()
        reach = table.edges[1:] ** order
        error = 2 * (table.errors @ reach + table.remainder * reach[-1])
        if error < 1e-3 * value < np.inf:
            return float(value), float(error)
        stated = self._own_moment(order) / self._unit**order if self._own_moment else np.nan
        # One that falls short of the table's part of it is a formula used outside its range.
        return np.nan if stated < value / 2 < np.inf else stated, 0.0

    def _moment(self, ar: Arithmetic, order: int) -> Number | None:
        value, error = self._moments[order]
        if not 0 < value < np.inf:
            return None
        return value if isinstance(ar, Floats) else _enclose(self._ends(ar, value), error)

    def moments(self, ar: Arithmetic) -> tuple[Number | None, Number | None]:
        return self._moment(ar, 2), self._moment(ar, 4)

    def sample(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Number:
        if self._draw is None:
            return self.isf(FLOATS, rng.random(size))
        return (self._draw(rng, size) - self._centre) / self._unit


def recognise_or_examine(value: object, built_in: Callable[[str], Density]) -> Density:
    """The `built_in` density that a distribution is, with its scale; or else it is examined."""
    with _quietly():
        source = read_distribution(value) or read_pdf(value)
        if source.twin:
            family, *shape = source.twin.split(":")
            with suppress(InputError):  # its shape may lie outside the built-in range
                return _at_scale(
                    built_in(":".join([BUILT_IN[family], *shape])), family, source.scale
                )
        return ExaminedDensity(source)


def _at_scale(density: Density, family: str, scale: Fraction) -> Density:
    """It still equals the original. Its name has the scale, so that a call can be repeated."""
    if scale == 1:
        return density
    scaled, shape = copy.copy(density), density.name.split(":")[1:]
    name = ":".join(["scipy", family, *shape, "0", write_exactly(scale)])
    vars(scaled).update(name=name, scale=scale)
    return scaled


def _enclose(values: Array, errors: Array | float = 0.0) -> arb:
    if not np.isfinite(values).all():
        return arb.nan()
    radii = TRUST * np.abs(values) + errors + DEPTH
    return arb(float(values[0]), float(radii[0])).union(arb(float(values[1]), float(radii[1])))
