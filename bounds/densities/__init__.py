"""The even densities φ, each at scale 1."""

from bounds import numerals
from bounds.densities.analytic import CAUCHY, GAUSSIAN, LAPLACE, LOGISTIC, Student
from bounds.densities.base import Density
from bounds.errors import InputError

__all__ = ["CAUCHY", "GAUSSIAN", "LAPLACE", "LOGISTIC", "Density", "read_density"]

_NAMED = {density.name: density for density in (GAUSSIAN, LAPLACE, LOGISTIC, CAUCHY)}
_NAMED["normal"] = GAUSSIAN
_MAX_DF = 1000


def read_density(value: object) -> Density:
    """A density from its name, from "t:DF", or from a symmetric scipy.stats distribution."""
    if isinstance(value, Density):
        return value
    if not isinstance(value, str):
        from bounds.densities.from_scipy import ScipyDensity

        return ScipyDensity(value)
    name = value.strip().lower()
    if name in _NAMED:
        return _NAMED[name]
    if not name.startswith("t:"):
        problem = "must be gaussian, laplace, logistic, cauchy or t:DF, such as t:5"
        raise InputError("density", value, problem)
    problem = f"the degrees of freedom must be a number from 1 to {_MAX_DF}"
    try:
        df = numerals.read("density", name[2:])
    except InputError:
        raise InputError("density", value, problem) from None
    if not 1 <= df <= _MAX_DF:
        raise InputError("density", value, problem)
    return Student(df)
