"""The small frozen types that hold a parsed problem, and their echo as exact text."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bounds.densities import Density, read_density
from bounds.errors import InputError
from bounds.inputs.ranges import DEFAULT_BETA, read_probability, read_scale, read_shift
from bounds.numerals import write, write_exactly


@dataclass(frozen=True)
class Rates:
    """The error rates: level `alpha`, and power 1 - `beta` above it."""

    alpha: Fraction
    beta: Fraction

    @property
    def power(self) -> Fraction:
        return 1 - self.beta

    @classmethod
    def read(cls, alpha: object, beta: object = None, power: object = None) -> "Rates":
        """From alpha and at most one of beta and power."""
        level = read_probability("alpha", alpha)
        if power is not None:
            if beta is not None:
                raise InputError("power", power, "give beta or power, not both")
            target = read_probability("power", power)
            if target <= level:
                problem = f"must exceed alpha = {write(level)}, which a test has with no data"
                raise InputError("power", power, problem)
            return cls(level, 1 - target)
        beta = DEFAULT_BETA if beta is None else beta
        miss = read_probability("beta", beta)
        if miss >= 1 - level:
            problem = f"must be below 1 - alpha = {write(1 - level)}, so that power exceeds alpha"
            raise InputError("beta", beta, problem)
        return cls(level, miss)


@dataclass(frozen=True)
class Mixture:
    """(1 - eps) φ(x) + eps φ(x - tau), where φ is `density` at scale `sigma`.

    `sigma` is the whole scale: the user's `given_sigma`, times a scipy distribution's own.
    """

    eps: Fraction
    tau: Fraction
    density: Density
    sigma: Fraction = Fraction(1)

    @property
    def shift(self) -> Fraction:
        """tau in units of sigma, in which everything is computed."""
        return self.tau / self.sigma

    @property
    def given_sigma(self) -> Fraction:
        """The sigma to show, or to pass to a public function along with `density`."""
        return self.sigma / self.density.scale

    @property
    def sd(self) -> float | None:
        """One component's standard deviation, in the units of tau; None if it is infinite."""
        deviation = self.density.standard_deviation()
        return None if deviation is None else deviation * float(self.sigma)

    @property
    def is_null(self) -> bool:
        return self.tau == 0 or self.eps in (0, 1)

    @classmethod
    def read(
        cls,
        eps: object,
        tau: object,
        density: object = "gaussian",
        sigma: object = 1,
        *,
        allow_null: bool = False,
    ) -> "Mixture":
        """`allow_null` admits tau = 0 and eps = 0 or 1, which the theorems exclude."""
        shape = read_density(density)
        scale = read_scale(sigma, shape)
        shift = read_shift("tau", tau, scale, zero=allow_null)
        if allow_null and shift == 0 and eps is None:
            eps = 0
        weight = read_probability("eps", eps, closed=allow_null)
        return cls(weight, shift, shape, scale)


def echo(*parts: Any, **others: Fraction | int | str | None) -> dict[str, str]:
    """Exact text for each input, under its argument's name, so that a call can be repeated.

    A part is `Rates`, a `Mixture` or a class of them.
    """
    inputs: dict[str, object] = dict(others)
    for part in parts:
        inputs |= vars(part)
        if not isinstance(part, Rates):
            inputs["sigma"] = part.given_sigma
    order = ["n", "eps", "tau", "rho", "M", "alpha", "beta", "density", "sigma"]
    return {
        name: write_exactly(value) if isinstance(value, Fraction) else str(value)
        for name in [*order, *(name for name in inputs if name not in order)]
        if (value := inputs.get(name)) is not None
    }
