"""The two simple hypotheses that the floor compares: the mixture F, and one null N."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.arithmetic import Arithmetic, Number
from bounds.densities import Density
from bounds.inputs import Mixture


@dataclass(frozen=True)
class Pair:
    """F = (1-ε) φ(x) + ε φ(x-τ) at scale 1, and N, which is φ at this `location` and `scale`."""

    density: Density
    eps: Fraction
    tau: Fraction
    location: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)

    @property
    def centres(self) -> tuple[Fraction, Fraction, Fraction]:
        """Of the first component, the second, and the null."""
        return Fraction(0), self.tau, self.location

    def location_for(self, mixture: Mixture) -> Fraction:
        """The null's, from the first component of a mixture that is F or its mirror image."""
        return self.location if self.eps == mixture.eps else self.tau - self.location

    def densities(self, ar: Arithmetic) -> "DensityPair":
        numbers = (1 - self.eps, self.eps, self.tau, self.location, self.scale)
        return DensityPair(self.density, ar, *map(ar.exact, numbers))


@dataclass(frozen=True)
class DensityPair:
    """A `Pair` with its numbers read into one arithmetic, to be evaluated many times."""

    density: Density
    ar: Arithmetic
    first_weight: Number
    second_weight: Number
    tau: Number
    location: Number
    scale: Number

    def __call__(self, x: Number, by_centre: tuple[Arithmetic, ...] = ()) -> tuple[Number, Number]:
        """N(x) and F(x). `by_centre` may give each of `Pair.centres` an arithmetic of its own."""
        pdf = self.density.pdf
        first, second, null = by_centre or (self.ar,) * 3
        mixture = self.first_weight * pdf(first, x) + self.second_weight * pdf(second, x - self.tau)
        return pdf(null, (x - self.location) / self.scale) / self.scale, mixture
