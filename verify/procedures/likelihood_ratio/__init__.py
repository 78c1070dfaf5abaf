"""The likelihood ratio test of one Gaussian against two, with σ known. It is not in the paper.

With ℓ(ε, a, b) = Σ log[(1 - ε) φ(x - a) + ε φ(x - b)], the statistic is

    2 [sup ℓ(ε, a, b) - ℓ(0, m, m)],

over 0 ≤ ε ≤ 1 and all a ≤ b, with no penalty and no bound on the means. Here m is the sample
mean; if the mean is known, a and m are that mean. The statistic grows without limit under the
null, as log log n, so it is calibrated by simulation at each n.
"""

from dataclasses import dataclass

import numpy as np

from verify.law import Array, Law
from verify.procedures.base import Procedure
from verify.procedures.likelihood_ratio.ascent import Fits
from verify.procedures.likelihood_ratio.starts import Screening, maximise
from verify.simulation.samplers import Bracketed, Sampler, WholeSamples

_LEAST_TELLING_BATCH = 200


@dataclass(frozen=True)
class LikelihoodRatio(Procedure):
    name, title = "lrt", "likelihood ratio test"
    gaussian_only = samples_quickly = True

    def screened(self, samples: Array) -> Screening:
        if not self.known_mean:
            samples = samples - samples.mean(axis=1, keepdims=True)
        return Screening.of(samples, self.known_mean)

    def fit(self, samples: Array) -> Fits:
        """The mixture of largest likelihood for each sample, less its mean unless that is known."""
        return maximise(self.screened(samples), np.arange(len(samples)))

    def statistics(self, samples: Array) -> Array:
        return self.fit(samples).statistic[None, :]

    def sampler(self, law: Law, scale: float = 1.0) -> Sampler:
        return _ScreeningSampler(self.n, law, self.statistics, scale, test=self)

    def remarks(self, sample: Array, sigma: float, mean: float) -> tuple[str, ...]:
        fit = self.fit(sample[None, :])
        if not fit.statistic[0]:
            return ("No mixture is more likely than one component.",)
        centre = mean + (0 if self.known_mean else sigma * sample.mean())
        places = max(0, 2 - int(np.floor(np.log10(sigma))))
        first, second = (f"{centre + sigma * end[0]:z.{places}f}" for end in fit.means)
        weight = fit.weight[0]
        return (
            f"The most likely mixture has weight {1 - weight:.3g} at {first} and {weight:.3g} at "
            f"{second}.",
        )

    def rounding_shift(self, step: float) -> float:
        """As for the variance, on which it rests when the components are close."""
        return step**2 / 12 * (self.n / 2) ** 0.5


@dataclass(frozen=True, kw_only=True)
class _ScreeningSampler(WholeSamples):
    """Maximises only where the screening cannot tell the statistic from a critical value."""

    test: LikelihoodRatio

    @property
    def wants_cutoff(self) -> bool:
        """In a small batch, nearly every sample might be among the largest, and be maximised."""
        return self.batch < _LEAST_TELLING_BATCH

    def draw(self, rng: np.random.Generator, count: int) -> Bracketed:
        screening = self.test.screened(self.samples(rng, count))
        low, high = screening.brackets()
        return Bracketed(
            low[None, :], high[None, :], lambda rows: maximise(screening, rows).statistic
        )
