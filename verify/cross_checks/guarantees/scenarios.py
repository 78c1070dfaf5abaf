"""The scenarios at which guarantees are checked: the user's own, or drawn at random."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from bounds import inputs
from bounds.densities import GAUSSIAN, Density, read_density
from bounds.errors import InputError
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_N_EXACT
from verify.exact.estimates import Estimate
from verify.law import Law
from verify.planning.scores import check_rates
from verify.procedures.base import Procedure

DENSITIES = ("gaussian", "laplace", "logistic", "t:5", "cauchy", "gennorm:1.5")
_LEVELS, _MISSES = (0.005, 0.25), (0.02, 0.5)


class NoCheck(Exception):
    """A guarantee says nothing at a scenario, or cannot be simulated there; the text says why."""


@dataclass(frozen=True)
class Scenario:
    """Where a `guarantee` is tried. Its shift `tau` is 0 until one is given or solved for.

    A guarantee about a class finds the least `rho` at `M`, and then its own ε and τ. All lengths
    are in units of the density's own scale, as a `Law`'s are.
    """

    guarantee: str
    n: int
    eps: Fraction
    tau: Fraction
    rates: Rates
    density: Density
    M: Fraction
    rho: float | None = None

    def at(self, tau: Fraction) -> "Scenario":
        return replace(self, tau=tau)

    @property
    def mixture(self) -> Mixture:
        return Mixture(self.eps, self.tau, self.density)

    def exact_power(self, test: type[Procedure]) -> Estimate:
        return test(self.n, self.density).exact(self.rates.alpha).power(Law.of(self.mixture))


@dataclass(frozen=True)
class Span:
    """Where a guarantee is likely to speak: n in a range, and ε from n^-`sparsest` to 1/2.

    It may be proved for the `gaussian` only.
    """

    least_n: int
    most_n: int = MAX_N_EXACT
    sparsest: float = 0.75
    gaussian: bool = False
    of_a_class: bool = False


@dataclass(frozen=True)
class Fixed:
    """What the user has fixed, as typed. The rest is drawn, unless n is given with ε or M."""

    n: int | None = None
    eps: Fraction | None = None
    tau: Fraction | None = None
    alpha: Fraction | None = None
    beta: Fraction | None = None
    density: Density | None = None
    M: Fraction | None = None

    @classmethod
    def read(
        cls,
        n: object,
        eps: object,
        tau: object,
        alpha: object,
        beta: object,
        power: object,
        density: object,
        M: object = None,
    ) -> "Fixed":
        size = None if n is None else inputs.read_n(n, MAX_N_EXACT, "exact critical values")
        weight = None if eps is None else inputs.read_probability("eps", eps)
        shape = None if density is None else read_density(density)
        scale = inputs.read_scale(1, shape or GAUSSIAN)
        shift = None if tau is None else inputs.read_shift("tau", tau, scale)
        bound = None if M is None else inputs.read_shift("M", M, scale)
        own = size and (weight or bound)
        if shift and not (size and weight):
            raise InputError("tau", tau, "needs n and eps too, to make one mixture")
        if own:
            alpha = inputs.DEFAULT_ALPHA if alpha is None else alpha
            shape = shape or GAUSSIAN
        level = None if alpha is None else inputs.read_probability("alpha", alpha)
        miss = None
        if own or beta is not None or power is not None:
            miss = Rates.read(_LEVELS[0] if alpha is None else alpha, beta, power).beta
        check_rates(Rates(level or Fraction(_LEVELS[0]), miss or Fraction(_MISSES[0])))
        return cls(n=size, eps=weight, tau=shift, alpha=level, beta=miss, density=shape, M=bound)

    @property
    def is_one_scenario(self) -> bool:
        return bool(self.n and (self.eps or self.M))

    def asks_about(self, span: Span) -> bool:
        """An ε alone asks about one mixture, and an M alone about a class."""
        own, other = (self.M, self.eps) if span.of_a_class else (self.eps, self.M)
        return bool(own or not other)

    def draw(self, guarantee: str, span: Span, rng: np.random.Generator) -> Scenario:
        """Each number is log-uniform, and has three digits so that it can be typed back in."""

        def between(low: float, high: float) -> Fraction:
            return Fraction(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")

        n = self.n or round(between(span.least_n, span.most_n))
        eps = between(min(n**-span.sparsest, 0.25), 0.5)
        eps = 1 - eps if rng.random() < 0.25 else eps
        alpha = self.alpha or min(between(*_LEVELS), (1 - (self.beta or Fraction(0))) / 2)
        beta = self.beta or min(between(*_MISSES), (1 - alpha) / 2)
        drawn = GAUSSIAN if span.gaussian else read_density(str(rng.choice(DENSITIES)))
        density = self.density or drawn
        # A detectable ρ is a few times 1/√n, so the class's edge then reaches about the drawn ε.
        M = Fraction(f"{math.sqrt(10 / math.sqrt(n) / (eps * (1 - eps))):.3g}")
        return Scenario(
            guarantee=guarantee,
            n=n,
            eps=self.eps or eps,
            tau=(self.tau or 0) / density.scale,
            rates=Rates(alpha, beta),
            density=density,
            M=self.M / density.scale if self.M else M,
        )
