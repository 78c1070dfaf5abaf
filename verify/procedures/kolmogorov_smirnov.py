"""The Kolmogorov-Smirnov test of section 5, on sqrt(n) sup |F_n - F|."""

import math

import numpy as np

from verify.exact.bands import Band
from verify.law import Array, Law
from verify.procedures.band_test import BandTest


class KolmogorovSmirnov(BandTest):
    name, title = "ks", "Kolmogorov-Smirnov test"

    def terms(self, observations: Array, ranks: Array) -> Array:
        from_middle = np.abs(Law(self.density).sf(observations) - (ranks - 0.5) / self.n)
        return math.sqrt(self.n) * (from_middle + 0.5 / self.n)

    def band(self, q: float) -> Band:
        n, ranks, distance = self.n, np.arange(1, self.n + 1), q / math.sqrt(self.n)
        return Band(n, lower=ranks / n - distance, upper=(ranks - 1) / n + distance)

    def rough_critical_value(self, alpha: float) -> float:
        """From the first term of the limit law, with the first correction for n."""
        return math.sqrt(math.log(2 / alpha) / 2) - 1 / (6 * math.sqrt(self.n))
