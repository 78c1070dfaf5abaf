"""What the user has said of the null and the test, and a sample as that test sees it."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from verify.data.rounding import Grid, jittered
from verify.data.samples import Sample
from verify.law import Array
from verify.procedures.base import Procedure
from verify.simulation.monte_carlo import Simulation

FARTHEST = 1e100
"""In units of σ. Values beyond this are brought in, so that no statistic overflows."""
_WORTH_JITTERING = 0.03
"""Of `Procedure.rounding_shift`: less than this moves a level of 0.05 by under 0.003."""


@dataclass(frozen=True)
class DataTestOptions:
    """Lengths are in the data's units.

    `scale` is `sigma` times any scale that the density has of its own. Without `uses_sigma`, the
    test takes each sample's own spread in their place.
    """

    alpha: Fraction
    sigma: float
    scale: float
    uses_sigma: bool
    mean: Fraction
    resolution: float | None
    simulation: Simulation
    replicates_given: bool

    def spread(self, sample: Sample) -> float:
        return self.scale if self.uses_sigma else sample.deviation or 1.0

    def location(self, sample: Sample) -> float:
        """The known mean, measured from the sample's origin."""
        return float(self.mean - sample.origin)


@dataclass(frozen=True)
class TestedSample:
    """A sample with its test."""

    sample: Sample
    procedure: Procedure
    options: DataTestOptions

    @property
    def jitter(self) -> Grid | None:
        """The steps within which the values are drawn again, as they are if σ is not used."""
        sample, options = self.sample, self.options
        if options.uses_sigma or sample.is_constant:
            return None
        if options.resolution is not None or not isinstance(sample.rounding, Grid):
            return Grid(options.resolution) if options.resolution else None
        shift = self.procedure.rounding_shift(sample.rounding.step / sample.deviation)
        return sample.rounding if shift > _WORTH_JITTERING else None

    def standardised(self) -> Array:
        """The sample's `values` in units of σ, less the mean if the test uses it."""
        location = self.options.location(self.sample) if self.procedure.uses_mean else 0.0
        scores = (self.sample.values - location) / self.options.spread(self.sample)
        return np.clip(scores, -FARTHEST, FARTHEST)

    def observations(self) -> Array:
        """All n of them, standardised, and jittered where that is called for."""
        sample, seed = self.sample, self.options.simulation.seed
        rows = (
            slice(None)
            if sample.counts is None
            else np.arange(sample.values.size).repeat(sample.counts)
        )
        scores = self.standardised()[rows]
        if not (grid := self.jitter):
            return scores
        offsets, widths = np.divide(grid.cells(sample.values[rows]), sample.deviation)
        return jittered(scores + offsets, widths, seed)
