"""What a user gives, read once to exact values and held to its valid range."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bounds import numerals
from bounds.densities import Density, read_density
from bounds.errors import InputError, OutOfReach
from bounds.limits import MAX_N, MAX_SHIFT
from bounds.numerals import write, write_count, write_exactly

DEFAULT_ALPHA = "0.05"
DEFAULT_BETA = "0.2"
_LEAST_SCALE, _SCALES = Fraction(1, 10**100), "from 1e-100 to 1e100"
"""So that sigma and its square are ordinary floats."""


def read_probability(name: str, value: object, *, closed: bool = False) -> Fraction:
    """A number strictly between 0 and 1, or with `closed` from 0 to 1."""
    number = numerals.read(name, value)
    if 0 < number < 1 or (closed and number in (0, 1)):
        return number
    problem = "must lie from 0 to 1" if closed else "must lie strictly between 0 and 1"
    if 1 < number < 100 and "%" not in str(value):
        problem += f"; did you mean {write(number)}%?"
    raise InputError(name, value, problem)


def read_positive(name: str, value: object) -> Fraction:
    number = numerals.read(name, value)
    if number <= 0:
        raise InputError(name, value, "must be positive")
    return number


def read_integer(name: str, value: object, least: int, most: int) -> int:
    number = numerals.read(name, value)
    if number.denominator != 1 or not least <= number <= most:
        span = f"from {write_count(least)} to {write_count(most)}"
        raise InputError(name, value, f"must be a whole number {span}")
    return int(number)


def read_n(value: object, most: int = MAX_N, method: str = "") -> int:
    """A sample size; `method` names what the limit `most` belongs to."""
    n = read_integer("n", value, 2, MAX_N)
    if n > most:
        raise OutOfReach("n", value, f"must be at most {write_count(most)} for {method}")
    return n


def read_rank(value: object, n: int) -> int:
    return read_integer("k", value, 1, n // 2)


def read_sigma(value: object) -> Fraction:
    sigma = read_positive("sigma", value)
    if not _LEAST_SCALE <= sigma <= 1 / _LEAST_SCALE:
        raise InputError("sigma", value, f"must lie {_SCALES}; change the units")
    return sigma


def read_scale(sigma: object, density: Density) -> Fraction:
    """The length, in the user's units, of one unit of `density`: sigma times its own scale."""
    scale = read_sigma(sigma) * density.scale
    if not _LEAST_SCALE <= scale <= 1 / _LEAST_SCALE:
        raise InputError("density", density, f"its scale times sigma must lie {_SCALES}")
    return scale


def read_shift(name: str, value: object, sigma: Fraction, *, zero: bool = False) -> Fraction:
    """tau or M, in the user's units."""
    shift = numerals.read(name, value)
    if shift < 0 or (shift == 0 and not zero):
        problem = "must not be negative" if zero else "must be positive"
        if shift < 0 and name == "tau":
            problem += "; unless the mean is known, drop the sign and replace eps by 1 - eps"
        raise InputError(name, value, problem)
    if shift > MAX_SHIFT * sigma:
        raise InputError(name, value, f"must be at most {write_count(MAX_SHIFT)} times sigma")
    return shift


def read_choice(name: str, value: object, choices: Iterable[str]) -> str:
    """One of `choices`, in any case."""
    known = {choice.lower(): choice for choice in choices}
    if not isinstance(value, str) or value.strip().lower() not in known:
        raise InputError(name, value, f"must be one of {', '.join(known.values())}")
    return known[value.strip().lower()]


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
