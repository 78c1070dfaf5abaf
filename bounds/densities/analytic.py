"""The densities with formulas, which work in every arithmetic."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from bounds.arithmetic import Arithmetic, Number
from bounds.densities.base import Density
from bounds.numerals import write_exactly

if TYPE_CHECKING:
    from numpy.random import Generator

# Dataclasses, so that a copy sent to a worker process still equals the original.


@dataclass(frozen=True, repr=False)
class Gaussian(Density):
    name = "gaussian"
    log_concave = True

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        return ar.exp(-(x * x) / 2) / ar.sqrt(2 * ar.pi)

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        return ar.normal_sf(x)

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return ar.normal_isf(p)

    def moments(self, ar: Arithmetic) -> tuple[Number, Number]:
        return ar.exact(1), ar.exact(3)

    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        return rng.standard_normal(size)


@dataclass(frozen=True, repr=False)
class Laplace(Density):
    name = "laplace"
    log_concave = True
    kinks = (0.0,)

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        return ar.exp(-ar.abs(x)) / 2

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        tail = self.pdf(ar, x)
        return ar.if_positive(x, lambda: tail, lambda: 1 - tail)

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return -ar.log(2 * p)

    def moments(self, ar: Arithmetic) -> tuple[Number, Number]:
        return ar.exact(2), ar.exact(24)

    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        return rng.laplace(size=size)


@dataclass(frozen=True, repr=False)
class Logistic(Density):
    name = "logistic"
    log_concave = True

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        return self.sf(ar, x) * self.sf(ar, -x)

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        return 1 / (1 + ar.exp(x))

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return ar.log(1 - p) - ar.log(p)

    def moments(self, ar: Arithmetic) -> tuple[Number, Number]:
        return ar.pi**2 / 3, 7 * ar.pi**4 / 15

    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        return rng.logistic(size=size)


@dataclass(frozen=True, repr=False)
class Cauchy(Density):
    name = "cauchy"

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        return 1 / (ar.pi * (1 + x * x))

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        return ar.atan2(ar.exact(1), x) / ar.pi

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return ar.cot_pi(p)

    def moments(self, ar: Arithmetic) -> tuple[None, None]:
        return None, None

    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        return rng.standard_cauchy(size)


@dataclass(frozen=True, repr=False)
class Student(Density):
    df: Fraction

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", f"t:{write_exactly(self.df)}")

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        df, half = ar.exact(self.df), ar.exact(Fraction(1, 2))
        scale = ar.log_gamma(df / 2 + half) - ar.log_gamma(df / 2)
        return ar.exp(scale - (df / 2 + half) * ar.log1p(x * x / df)) / ar.sqrt(df * ar.pi)

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        return ar.student_sf(ar.exact(self.df), x)

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return ar.student_isf(ar.exact(self.df), p)

    def moments(self, ar: Arithmetic) -> tuple[Number | None, Number | None]:
        df = self.df
        variance = ar.exact(df / (df - 2)) if df > 2 else None
        return variance, ar.exact(3 * df**2 / ((df - 2) * (df - 4))) if df > 4 else None

    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        return rng.standard_t(float(self.df), size)


@dataclass(frozen=True, repr=False)
class GeneralisedNormal(Density):
    """Proportional to exp(-|x|^shape), as `scipy.stats.gennorm`.

    Shape 1 is the Laplace, and shape 2 the Gaussian of variance 1/2. The centre is a cusp below
    shape 1 and a corner at 1; above that some higher derivative fails, unless the shape is even.
    """

    shape: Fraction

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", f"gennorm:{write_exactly(self.shape)}")
        object.__setattr__(self, "log_concave", self.shape >= 1)
        object.__setattr__(self, "kinks", (0.0,) if self.shape % 2 else ())

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        log_half_mass = ar.log_gamma(ar.exact(1 + 1 / self.shape))
        return ar.exp(-ar.abs_power(x, ar.exact(self.shape)) - log_half_mass) / 2

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        return ar.gennorm_sf(ar.exact(self.shape), x)

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return ar.gennorm_isf(ar.exact(self.shape), p)

    def moments(self, ar: Arithmetic) -> tuple[Number, Number]:
        mass, second, fourth = (ar.log_gamma(ar.exact(i / self.shape)) for i in (1, 3, 5))
        return ar.exp(second - mass), ar.exp(fourth - mass)

    def sample(self, rng: "Generator", size: int | tuple[int, ...]) -> Number:
        # As a scale mixture of uniforms, since a Gamma(1/shape) draw underflows at a large shape.
        exponent = float(1 / self.shape)
        return rng.standard_gamma(1 + exponent, size) ** exponent * rng.uniform(-1, 1, size)


GAUSSIAN = Gaussian()
LAPLACE = Laplace()
LOGISTIC = Logistic()
CAUCHY = Cauchy()
