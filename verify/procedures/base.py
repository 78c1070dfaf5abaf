"""What every test answers about itself, so that no caller has to know which one it has."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from bounds.arithmetic.floats import FLOATS
from bounds.densities import Density
from bounds.errors import OutOfReach
from bounds.inputs import Mixture, echo
from bounds.limits import MAX_N
from bounds.numerals import write_count
from verify.exact.estimates import Estimate, PValue, check_exact_reach
from verify.law import Array, Law
from verify.simulation.samplers import Draws, Sampler, WholeSamples

Settings = dict[str, Fraction | int | str | None]
UNKNOWN = "unknown"


class ExactTest(Protocol):
    """A test at one level, with critical values `q` that come from its exact law."""

    @property
    def q(self) -> Array: ...

    @property
    def alpha_n(self) -> float | None: ...

    def power(self, law: Law, scale: float = 1.0) -> Estimate:
        """Against `law` stretched by `scale`, which is the true σ over the assumed one."""


@dataclass(frozen=True)
class Procedure(ABC):
    """A test at sample size `n`, against the null `density` at scale 1. Large statistics reject."""

    n: int
    density: Density
    known_mean: bool = False
    known_sigma: bool = field(default=True, kw_only=True)

    name: ClassVar[str]
    title: ClassVar[str]
    options: ClassVar[tuple[str, ...]] = ()
    """The keywords that `read` takes for this test alone."""
    n_range: ClassVar[tuple[int, int]] = (2, MAX_N)
    is_spacing: ClassVar[bool] = False
    """Whether it is the paper's test, which has a critical value at each of several ranks."""
    needs_sigma: ClassVar[bool] = True
    gaussian_only: ClassVar[bool] = False
    samples_quickly: ClassVar[bool] = False
    """Whether a search may run its sampler in threads, on float32 samples in any order."""
    always_has_interval: ClassVar[bool] = False
    """Programs read a simulation's fields from its results, so the exact ones fill them too."""

    @classmethod
    def read(cls, n: int, density: Density, known_mean: bool, **options: Any) -> Self:
        return cls(n, density, known_mean, **options)

    @classmethod
    def sizes(cls, **options: object) -> tuple[int, int]:
        """The least and the largest n at which it is defined, with these options."""
        return cls.n_range

    def check(self) -> None:
        """Refuse a test that cannot be carried out as it stands."""
        least, most = self.n_range
        if not least <= self.n <= most:
            span = f"from {least} to {write_count(most)}"
            raise OutOfReach("n", self.n, f"must lie {span} for the {self.title}")

    @abstractmethod
    def statistics(self, samples: Array) -> Array:
        """From a row for each sample, in units of sigma: a row for each of `ranks`, or one row."""

    def statistic_of_table(self, values: Array, counts: Array) -> float:
        """Of one sample that holds each value `counts` times."""
        return float(self.statistics(np.repeat(values, counts)[None, :])[0, 0])

    @property
    def uses_mean(self) -> bool:
        """Whether the statistic depends on where the null lies."""
        return self.known_mean

    @property
    def depends_on_sigma(self) -> bool:
        """Whether a wrong σ can change its level."""
        return self.needs_sigma

    @property
    def ranks(self) -> tuple[int, ...]:
        """The order statistics that it reads, if it needs no others and so no whole samples."""
        return ()

    def law(self, mixture: Mixture) -> Law:
        """The mixture, or its mirror image where this test cannot tell the two apart."""
        return Law.of(mixture, one_sided=self.known_mean)

    def sampler(self, law: Law | None = None, scale: float = 1.0) -> Sampler:
        """Of `law`, or else of the null, stretched by `scale`."""
        return WholeSamples(self.n, law or Law(self.density), self.screen, scale, self.wants_cutoff)

    def screen(self, samples: Array) -> Draws:
        """`statistics` for a simulation, of which a test may compute only those that matter."""
        values = self.statistics(samples)
        return Draws.between(values, values, values.ravel().take)

    @property
    def wants_cutoff(self) -> bool:
        """Whether `screen` spares little in a calibration, unless a pilot run gives a cutoff."""
        return False

    def in_use(self, q: Array, levels: Array) -> Array:
        """The critical values that it uses, given the quantiles `q` at these levels."""
        return q

    @property
    def has_exact_law(self) -> bool:
        """Whether `exact` and `exact_pvalue` exist for this density."""
        return False

    def check_exact_reach(self, alpha: Fraction) -> None:
        """Raise `OutOfReach` if n or α is beyond the exact method."""
        check_exact_reach(self.n, alpha)

    def exact(self, alpha: Fraction) -> ExactTest:
        raise NotImplementedError

    def exact_pvalue(self, statistic: float) -> PValue:
        raise NotImplementedError

    def reported(self, statistic: float) -> float:
        """The statistic in its customary form."""
        return statistic

    def remarks(self, sample: Array, sigma: float, mean: float) -> tuple[str, ...]:
        """What more it can say of one sample, which is (the data - `mean`) / `sigma`."""
        return ()

    def largest_scale(self, statistic: float, critical: float) -> float | None:
        """The factor on sigma up to which it rejects, if the statistic alone tells."""
        return None

    def rounding_shift(self, step: float) -> float:
        """About how many standard deviations rounding the data to `step` moves the statistic."""
        return step * self.n**0.5

    @property
    def assumptions(self) -> str:
        """What its level rests on, in a phrase."""
        return "density, σ and mean" if self.uses_mean else "density and σ"

    @property
    def finding(self) -> str:
        """What a rejection says of the data."""
        return f"do not fit this density at this {'mean and σ' if self.known_mean else 'σ'}"

    @property
    def settings(self) -> Settings:
        """For a result's `inputs`; None where an option has its default."""
        return {"n": self.n, "test": self.name, "known_mean": "true" if self.known_mean else None}

    def inputs(self, *parts: object, **others: Fraction | int | str | None) -> dict[str, str]:
        """`echo`, with this test's settings."""
        unknown = {} if self.known_sigma else {"sigma": UNKNOWN}
        return echo(*parts, **(self.settings | others)) | unknown

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of its result might not expect."""
        if not self.known_mean and self.density.variance(FLOATS) is None:
            return ("This density has no variance, so a test built on the sample mean is weak.",)
        return ()
