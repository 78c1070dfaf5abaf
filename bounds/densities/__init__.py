"""The even densities φ, each at scale 1, and how one is named."""

from fractions import Fraction
from functools import lru_cache

from bounds import numerals
from bounds.densities.analytic import (
    CAUCHY,
    GAUSSIAN,
    LAPLACE,
    LOGISTIC,
    GeneralisedNormal,
    Student,
)
from bounds.densities.base import Density
from bounds.errors import InputError

__all__ = ["CAUCHY", "GAUSSIAN", "LAPLACE", "LOGISTIC", "Density", "read_density"]

_NAMED = {density.name: density for density in (GAUSSIAN, LAPLACE, LOGISTIC, CAUCHY)}
_NAMED["normal"] = GAUSSIAN
_FAMILIES = {
    "t": (Student, "the degrees of freedom", Fraction(1), Fraction(1000)),
    "gennorm": (GeneralisedNormal, "the shape", Fraction(1, 4), Fraction(100)),
}
"""For each FAMILY:NUMBER, its class, what the number is, and the number's range."""
_UNKNOWN = (
    "must be gaussian, laplace, logistic, cauchy, t:DF, gennorm:SHAPE or scipy:NAME[:ARG...], "
    "such as t:5, gennorm:1.5 or scipy:hypsecant"
)


def read_density(value: object) -> Density:
    """A density from its name, such as "laplace" or "t:5", a scipy.stats distribution, or a pdf."""
    if isinstance(value, Density):
        return value
    if not isinstance(value, str):
        return _from_elsewhere(value)
    name = value.strip().lower()
    if name in _NAMED:
        return _NAMED[name]
    family, _, parameter = name.partition(":")
    if family == "scipy":
        return _from_scipys_name(name)
    if family not in _FAMILIES:
        raise InputError("density", value, _UNKNOWN)
    build, meaning, least, most = _FAMILIES[family]
    try:
        number = numerals.read("density", parameter)
    except InputError:
        number = None
    if number is None or not least <= number <= most:
        span = f"from {numerals.write(least)} to {numerals.write(most)}"
        raise InputError("density", value, f"{meaning} must be a number {span}, as in {family}:4")
    return build(number)


def _from_elsewhere(value: object) -> Density:
    from bounds.densities.examined import recognise_or_examine  # scipy.stats is slow to import

    return recognise_or_examine(value, read_density)


_from_scipys_name = lru_cache(maxsize=8)(_from_elsewhere)
