"""The likelihood ratio test of one Gaussian against two, with σ known. It is not in the paper.

With ℓ(ε, a, b) = Σ log[(1 - ε) φ(x - a) + ε φ(x - b)], the statistic is

    2 [sup ℓ(ε, a, b) - ℓ(0, m, m)],

over 0 ≤ ε ≤ 1 and all a ≤ b, with no penalty and no bound on the means. Here m is the sample
mean; if the mean is known, a and m are that mean. The statistic grows without limit under the
null, as log log n, so it is calibrated by simulation at each n.
"""

import numpy as np
from scipy import special

from verify.law import Array
from verify.procedures.base import Procedure
from verify.procedures.likelihood_ratio.ascent import component_means
from verify.procedures.likelihood_ratio.starts import Screening
from verify.simulation.samplers import Draws


class LikelihoodRatio(Procedure):
    name, title = "lrt", "likelihood ratio test"
    gaussian_only = samples_quickly = True

    def statistics(self, samples: Array) -> Array:
        return Screening(samples, self.known_mean).statistics(np.arange(len(samples)))[None, :]

    def screen(self, samples: Array) -> Draws:
        """Maximises only where the screening cannot tell the statistic from a critical value."""
        screening = Screening(samples, self.known_mean)
        low, high = screening.brackets()
        return Draws.between(low[None, :], high[None, :], screening.statistics)

    @property
    def wants_cutoff(self) -> bool:
        """A batch then has under 200 samples, so nearly every one might be among the largest."""
        return self.n > 1250

    def remarks(self, sample: Array, sigma: float, mean: float) -> tuple[str, ...]:
        points, statistic = Screening(sample[None, :], self.known_mean).maximise(np.arange(1))
        if not statistic[0]:
            return ("No mixture is more likely than one component.",)
        centre = mean + (0 if self.known_mean else sigma * sample.mean())
        places = max(0, 2 - int(np.floor(np.log10(sigma))))
        means, weight = component_means(points, self.known_mean), special.expit(points[0, 0])
        first, second = (f"{centre + sigma * end[0]:z.{places}f}" for end in means)
        return (
            f"The most likely mixture has weight {1 - weight:.3g} at {first} and {weight:.3g} at "
            f"{second}.",
        )

    def rounding_shift(self, step: float) -> float:
        """As for the variance, on which it rests when the components are close."""
        return step**2 / 12 * (self.n / 2) ** 0.5
