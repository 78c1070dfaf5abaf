"""The class of mixtures that section 3 of the paper is about."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from bounds.densities import Density, read_density
from bounds.errors import InputError
from bounds.inputs import Mixture, read_positive, read_scale, read_shift
from bounds.numerals import write, write_exactly

_HALF = Fraction(1, 2)
_DIGITS = 12
"""Of a member's ε and τ: so few that a float keeps them, and enough to move no power."""


@dataclass(frozen=True)
class MixtureClass:
    """Every mixture with ε(1 - ε)τ² ≥ `rho` and τ ≤ `M`, in the user's units, as in `Mixture`.

    Its edge is the curve ε(1 - ε)τ² = `rho`, from ε = 1/2 to τ = M. Weights above 1/2 are mirror
    images, and are left out of the edge.
    """

    rho: Fraction
    M: Fraction
    density: Density
    sigma: Fraction = Fraction(1)

    @classmethod
    def read(
        cls, rho: object, M: object, density: object = "gaussian", sigma: object = 1
    ) -> "MixtureClass":
        """An empty class is refused. With no `rho`, the largest stands in for it."""
        shape = read_density(density)
        scale = read_scale(sigma, shape)
        bound = read_shift("M", M, scale)
        least = bound**2 / 4 if rho is None else read_positive("rho", rho)
        mixtures = cls(least, bound, shape, scale)
        mixtures._require_members()
        return mixtures

    @property
    def given_sigma(self) -> Fraction:
        return self.member(0).given_sigma

    @property
    def sd(self) -> float | None:
        return self.member(0).sd

    @property
    def largest_rho(self) -> Fraction:
        return self.M**2 / 4

    @property
    def is_empty(self) -> bool:
        return self.rho > self.largest_rho

    @property
    def is_single(self) -> bool:
        """Whether ε = 1/2, τ = M is the only member."""
        return self.rho == self.largest_rho

    @property
    def length(self) -> float:
        """Of the edge, in log τ."""
        ratio = self.largest_rho / self.rho
        return max(math.log(ratio.numerator) - math.log(ratio.denominator), 0) / 2

    def __contains__(self, mixture: Mixture) -> bool:
        eps, tau = mixture.eps, mixture.tau
        inside = 0 < tau <= self.M and eps * (1 - eps) * tau**2 >= self.rho
        return inside and (mixture.density, mixture.sigma) == (self.density, self.sigma)

    def member(self, place: float) -> Mixture:
        """The member at a share `place` of the edge's `length`, rounded into the class.

        >>> mixtures = MixtureClass.read(0.36, 2)
        >>> [(float(it.eps), float(it.tau)) for it in map(mixtures.member, (0, 1))]
        [(0.5, 1.2), (0.1, 2.0)]
        """
        self._require_members()
        tau = 2 * self.rho / _root_below(self.rho)
        if place > 0:
            tau = max(tau, self.M * Fraction(math.exp((place - 1) * self.length)))
        tau = min(_round_up(tau), self.M)
        least = self.rho / tau**2
        eps = _round_up(2 * least / (1 + _root_below(1 - 4 * least))) if place > 0 else _HALF
        return Mixture(min(eps, _HALF), tau, self.density, self.sigma)

    def _require_members(self) -> None:
        if self.is_empty:
            most = write(self.largest_rho, rounding=ROUND_FLOOR)
            problem = f"must be at most M²/4 = {most}, or the class is empty"
            raise InputError("rho", write_exactly(self.rho), problem)


def _root_below(x: Fraction) -> Fraction:
    """The square root if it is rational, and otherwise a little less."""
    return Fraction(math.isqrt(x.numerator * x.denominator << 128), x.denominator << 64)


def _round_up(x: Fraction) -> Fraction:
    return Fraction(write(x, _DIGITS, ROUND_CEILING))
