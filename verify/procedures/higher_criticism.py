"""The Higher Criticism test of section 5, with its sign repaired."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import numpy as np

from bounds.densities import Density
from bounds.errors import InputError
from bounds.inputs import Mixture, read_probability
from bounds.numerals import write
from verify.exact.bands import Band
from verify.law import TINY, Array, Law
from verify.procedures.band_test import BandTest
from verify.procedures.base import Settings


@dataclass(frozen=True)
class HigherCriticism(BandTest):
    """It reads the smallest `fraction` of the p-values."""

    fraction: Fraction = Fraction(1)

    name, title, options = "hc", "Higher Criticism test", ("hc_fraction",)

    @classmethod
    def read(cls, n: int, density: Density, known_mean: bool, **options: object) -> Self:
        typed = options.get("hc_fraction", 1)
        fraction = read_probability("hc_fraction", typed, closed=True)
        if fraction * n < 1:
            problem = f"must lie from 1/n = {write(Fraction(1, n))} to 1"
            raise InputError("hc_fraction", typed, problem)
        return cls(n, density, known_mean, fraction)

    @classmethod
    def sizes(cls, **options: object) -> tuple[int, int]:
        fraction = read_probability("hc_fraction", options.get("hc_fraction", 1), closed=True)
        least, most = cls.n_range
        return max(least, math.ceil(1 / (fraction or 1))), most

    @property
    def depth(self) -> int:
        return int(self.fraction * self.n)

    @property
    def has_teeth(self) -> bool:
        """Its band shrinks as 1/n. With a log-concave density, the share of the shifted points
        that lie outside the band shrinks no faster, so their expected count does not fall."""
        return not self.density.log_concave

    def terms(self, observations: Array, ranks: Array) -> Array:
        """The standardised excess of i/n over the i-th smallest p-value."""
        tail, share = np.maximum(Law(self.density).sf(np.abs(observations)), TINY), ranks / self.n
        excess = np.where(observations > 0, share - tail, (share - 1) + tail)
        return math.sqrt(self.n) * excess / np.sqrt(tail * (1 - tail))

    def band(self, q: float) -> Band:
        """A term equals q at a root of a quadratic in p, written here so that nothing cancels."""
        share, c = np.arange(1, self.depth + 1) / self.n, q / math.sqrt(self.n)
        total = 2 * share + c * c + abs(c) * np.sqrt(c * c + 4 * share * (1 - share))
        lower = 2 * share**2 / total if c > 0 else total / (2 + 2 * c * c)
        return Band(self.n, lower=lower, upper=np.empty(0))

    def rough_critical_value(self, alpha: float) -> float:
        """The smallest p-value alone gives a level near 1/q², and the others add a little."""
        return alpha**-0.5 + 1.2 * alpha**0.5

    def law(self, mixture: Mixture) -> Law:
        """It looks at the upper tail only, so a mirror image is another problem for it."""
        return Law.of(mixture, one_sided=True)

    @property
    def settings(self) -> Settings:
        return super().settings | {"hc_fraction": None if self.fraction == 1 else self.fraction}
