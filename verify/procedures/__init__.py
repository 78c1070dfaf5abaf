"""The tests of a sample, one module for each, and how a user's choice among them is read."""

from dataclasses import dataclass, replace
from fractions import Fraction

from bounds.densities import GAUSSIAN, Density, read_density
from bounds.errors import InputError
from bounds.inputs import read_choice, read_sigma
from verify.procedures.base import UNKNOWN, Procedure
from verify.procedures.higher_criticism import HigherCriticism
from verify.procedures.kolmogorov_smirnov import KolmogorovSmirnov
from verify.procedures.likelihood_ratio import LikelihoodRatio
from verify.procedures.own_statistic import OwnStatistic
from verify.procedures.shapiro_wilk import ShapiroWilk
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance

_KINDS = (Spacing, Variance, KolmogorovSmirnov, HigherCriticism, LikelihoodRatio, ShapiroWilk)
TESTS: dict[str, type[Procedure]] = {kind.name: kind for kind in _KINDS}


@dataclass(frozen=True)
class ChosenTest:
    """A test with its options, at no sample size yet. An unknown `sigma` is the unit, so 1."""

    kind: type[Procedure]
    density: Density
    known_mean: bool = False
    sigma: Fraction = Fraction(1)
    known_sigma: bool = True
    options: tuple[tuple[str, object], ...] = ()

    def unchecked(self, n: int) -> Procedure:
        """To ask what holds at any n. A user's statistic is not called."""
        procedure = self.kind.read(n, self.density, self.known_mean, **dict(self.options))
        return replace(procedure, known_sigma=self.known_sigma)

    def at(self, n: int) -> Procedure:
        procedure = self.unchecked(n)
        procedure.check()
        return procedure

    @property
    def plans_exactly(self) -> bool:
        """Whether its sample size is found from an exact law."""
        return self.unchecked(self.sizes[0]).has_exact_law

    @property
    def sizes(self) -> tuple[int, int]:
        """The least and the largest n at which it is defined."""
        return self.kind.sizes(**dict(self.options))


def read_test(
    test: object, density: object, known_mean: object = False, sigma: object = 1, **options: object
) -> ChosenTest:
    """From a name, the user's own statistic, or None for the default at this `sigma`.

    An option that is not set is None or False.
    """
    shape = read_density(density)
    known_sigma = not (isinstance(sigma, str) and sigma.strip().lower() == UNKNOWN)
    given = {
        name: value for name, value in options.items() if value is not None and value is not False
    }
    kind: type[Procedure]
    if test is None:
        kind = Spacing if known_sigma else ShapiroWilk
    else:
        kind = OwnStatistic if callable(test) else TESTS[read_choice("test", test, TESTS)]
    if not known_sigma and shape != GAUSSIAN:
        raise InputError("sigma", sigma, "is possible for the Gaussian density only")
    if not known_sigma and shape.scale != 1:
        raise InputError("sigma", sigma, f"conflicts with the scale of {shape.name}; use gaussian")
    if not known_sigma and kind.needs_sigma:
        problem = f"the {kind.title} needs σ; without it the test is {ShapiroWilk.name}"
        raise InputError("sigma", sigma, problem)
    if kind.gaussian_only and shape != GAUSSIAN:
        raise InputError("density", shape.name, f"must be gaussian for the {kind.title}")
    if foreign := given.keys() - set(kind.options):
        name = min(foreign)
        owner = next(other for other in TESTS.values() if name in other.options)
        shown = None if given[name] is True else given[name]
        raise InputError(name, shown, f"belongs to the {owner.title} only")
    if callable(test):
        given["statistic"] = test
    unit = read_sigma(sigma if known_sigma else 1)
    return ChosenTest(kind, shape, bool(known_mean), unit, known_sigma, tuple(given.items()))
