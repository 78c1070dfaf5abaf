"""What every density provides."""

from abc import ABC, abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import BALLS, START_BITS, precision
from bounds.grades import Grade

if TYPE_CHECKING:
    from numpy.random import Generator


class Density(ABC):
    """An even density φ at scale 1. Each method works in the arithmetic `ar` that it is given."""

    name: str
    scale = Fraction(1)
    """A scipy distribution's own scale, which is divided out here and multiplies sigma instead.

    Two built-in densities that differ in it alone are equal.
    """
    rigorous = True
    """Whether its balls are true enclosures, so that results can be certified.

    If so, it must also be positive and fall away from 0: the certificates rely on that.
    """
    weakness = ""
    """For one that is not `rigorous`, what limits its accuracy."""
    log_concave = False
    """If so, Theorem 6.1 once met holds to the next power of two, and spacings widen with τ."""
    kinks: tuple[float, ...] = ()
    """Where the density is not smooth; quadrature breaks there."""

    @property
    def best_grade(self) -> Grade:
        """A density in floats certifies nothing."""
        return Grade.CERTIFIED if self.rigorous else Grade.EXACT

    @abstractmethod
    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        """φ(x)."""

    @abstractmethod
    def sf(self, ar: Arithmetic, x: Number) -> Number:
        """The survival function Φ̄(x). The distribution function is `sf(ar, -x)`."""

    @abstractmethod
    def isf(self, ar: Arithmetic, p: Number) -> Number:
        """The inverse of `sf` for p up to 1/2. Above that, use -isf(1 - p)."""

    @abstractmethod
    def moments(self, ar: Arithmetic) -> tuple[Number | None, Number | None]:
        """The second and the fourth. One that is infinite is None."""

    @abstractmethod
    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        """Independent draws from the caller's numpy generator."""

    def variance(self, ar: Arithmetic) -> Number | None:
        return self.moments(ar)[0]

    def fourth_moment(self, ar: Arithmetic) -> Number | None:
        return self.moments(ar)[1]

    def standard_deviation(self) -> float | None:
        """None if it is infinite."""
        with precision(START_BITS):
            variance = self.variance(BALLS)
            return None if variance is None else float(BALLS.sqrt(variance))

    def require_accuracy(self, n: int, tolerance: float) -> None:  # noqa: B027
        """Raise `OutOfReach` if its floats could move a probability for n draws by `tolerance`."""

    def __repr__(self) -> str:
        return self.name
