"""A symmetric continuous scipy.stats distribution as a density.

scipy computes in floats and promises no error bound. Its values enter ball arithmetic with a
relative radius of `TRUST`, so a close call is undecided and no result is graded above exact.
"""

import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from flint import arb
from scipy import stats

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import Balls
from bounds.arithmetic.floats import Floats
from bounds.densities.base import Density
from bounds.errors import InputError

TRUST = 1e-11
_TINY = 1e-300
_PROBES = np.array([1e-6, 1e-4, 1e-3, *np.linspace(0.01, 0.49, 49)])


def _describe(distribution: Any) -> str:
    arguments = [f"{value}" for value in distribution.args]
    arguments += [f"{key}={value}" for key, value in distribution.kwds.items()]
    return f"scipy.stats.{distribution.dist.name}({', '.join(arguments)})"


class ScipyDensity(Density):
    """The distribution moved to centre 0; its own scale is kept, and sigma multiplies it."""

    rigorous = False

    def __init__(self, distribution: Any) -> None:
        if isinstance(distribution, stats.rv_continuous):
            if distribution.numargs:
                problem = f"needs its shape parameters ({distribution.shapes}): call it with them"
                raise InputError("density", f"scipy.stats.{distribution.name}", problem)
            distribution = distribution()
        if isinstance(getattr(distribution, "dist", None), stats.rv_continuous):
            self.name = _describe(distribution)
            self._sf, self._isf, self._ppf = distribution.sf, distribution.isf, distribution.ppf
        elif _is_continuous_random_variable(distribution):
            self.name = str(distribution)
            self._sf, self._isf = distribution.ccdf, distribution.iccdf
            self._ppf = distribution.icdf
        else:
            problem = "must be a name, or a continuous scipy.stats distribution"
            raise InputError("density", type(distribution).__name__, problem)
        self._distribution = distribution
        self._centre = self._symmetric_centre()
        end = float(distribution.support()[1]) - self._centre
        self.kinks = (0.0,) if np.isinf(end) else (-end, 0.0, end)

    def _symmetric_centre(self) -> float:
        centre = self._distribution.median()
        if np.ndim(centre) or not np.isfinite(centre):
            raise InputError("density", self.name, "must have one valid value of each parameter")
        above, below = self._isf(_PROBES) - centre, centre - self._ppf(_PROBES)
        if not np.allclose(above, below, rtol=1e-7, atol=1e-14 * abs(centre)):
            raise InputError("density", self.name, "is not symmetric; the test needs an even one")
        return float(centre)

    def _apply(self, ar: Arithmetic, function: Callable[[Any], Any], x: Number) -> Number:
        if not isinstance(ar, Floats | Balls):
            raise InputError("density", self.name, "has no symbolic form")
        with np.errstate(all="ignore"):
            if isinstance(ar, Floats):
                return function(x)
            ends = np.array([float(arb(x).lower()), float(arb(x).upper())])
            low, high = function(np.nextafter(ends, [-np.inf, np.inf]))
        return _trusted(low).union(_trusted(high))

    def pdf(self, ar: Arithmetic, x: Number) -> Number:
        return self._apply(ar, lambda x: self._distribution.pdf(self._centre + np.abs(x)), x)

    def sf(self, ar: Arithmetic, x: Number) -> Number:
        return self._apply(ar, lambda x: self._sf(self._centre + x), x)

    def isf(self, ar: Arithmetic, p: Number) -> Number:
        return self._apply(ar, lambda p: self._isf(p) - self._centre, p)

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """The second and fourth central moments."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # an infinite moment is an answer, not a fault
            if hasattr(self._distribution, "stats"):
                variance, excess = self._distribution.stats("vk")
                return float(variance), float((excess + 3) * variance**2)
            variance, fourth = (self._distribution.moment(i, "central") for i in (2, 4))
            return float(variance), float(fourth)

    def _moment(self, ar: Arithmetic, value: float) -> Number | None:
        if not 0 < value < np.inf:
            return None
        return self._apply(ar, lambda x: np.full_like(x, value), 0.0)

    def variance(self, ar: Arithmetic) -> Number | None:
        return self._moment(ar, self._moments[0])

    def fourth_moment(self, ar: Arithmetic) -> Number | None:
        return self._moment(ar, self._moments[1])

    def sample(self, rng: Any, size: int | tuple[int, ...]) -> Number:
        if hasattr(self._distribution, "rvs"):
            return self._distribution.rvs(size=size, random_state=rng) - self._centre
        return self._distribution.sample(size, rng=rng) - self._centre


def _trusted(value: float) -> arb:
    return arb(float(value), TRUST * abs(value) + _TINY) if np.isfinite(value) else arb.nan()


def _is_continuous_random_variable(distribution: Any) -> bool:
    """scipy's newer classes, such as `stats.Normal()`, have no public base class."""
    if isinstance(distribution, type) or not hasattr(distribution, "iccdf"):
        return False
    return bool(np.all(np.isfinite(distribution.pdf(distribution.icdf(0.3)))))
