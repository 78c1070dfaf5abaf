"""What the user asked for, what is done to the data for it, and a sample as its test sees it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bounds.densities import GAUSSIAN
from verify.data.rounding import Grid, jittered
from verify.data.samples import Columns, Sample
from verify.law import Array
from verify.procedures import ChosenTest
from verify.procedures.base import Procedure
from verify.procedures.shapiro_wilk import ShapiroWilk
from verify.simulation.monte_carlo import Simulation

FARTHEST = 1e100
"""In units of σ. Values beyond this are brought in, so that no statistic overflows."""
_WORTH_JITTERING = 0.03
"""Of `Procedure.rounding_shift`: less than this moves a level of 0.05 by under 0.003."""


@dataclass(frozen=True)
class Analysis:
    """What was done to the data.

    `title` names the test, and `finding` is what its rejection says of the data. `uses_sigma` and
    `uses_mean` say whether it rests on a given σ and mean. `z_scores` is the formula of the values
    that were tested, or None for the data themselves; `moved_pvalues` counts the p-values of 0 or
    1 that were moved inward to have one. `frequencies` says that the data came with counts, and
    `jittered` that rounded values were drawn again within their step.
    """

    title: str
    finding: str
    uses_sigma: bool
    uses_mean: bool
    z_scores: str | None
    frequencies: bool
    jittered: bool
    moved_pvalues: int


def describe(test: ChosenTest, columns: Columns, mean: Fraction) -> Analysis:
    """Before any sample is looked at, so with nothing jittered or moved yet."""
    procedure = test.unchecked(test.sizes[0])
    z_scores = "z = Φ⁻¹(1 - p)" if columns.p_values else None
    if columns.se is not None:
        z_scores = f"z = {'(estimate - mean)' if mean else 'estimate'} / standard error"
    return Analysis(
        title=procedure.title,
        finding=procedure.finding,
        uses_sigma=test.known_sigma and test.kind is not ShapiroWilk,
        uses_mean=procedure.uses_mean,
        z_scores=z_scores,
        frequencies=columns.counts is not None,
        jittered=False,
        moved_pvalues=0,
    )


def assumptions(
    analysis: Analysis, columns: Columns, test: ChosenTest, mean: Fraction
) -> Iterator[str]:
    if analysis.frequencies:
        yield (
            "Took the counts as frequencies of independent observations. If the values are the "
            "midpoints of classes, give their width as the resolution."
        )
    if columns.se is not None:
        yield (
            f"Tested {analysis.z_scores}. That assumes independent estimates and known "
            "standard errors, and that under the null each true effect is "
            + ("the mean" if mean else "0")
            + ("." if analysis.uses_mean else ", or the same multiple of its standard error.")
        )
        if test.density == GAUSSIAN:
            yield (
                "Standard errors that were estimated on few degrees of freedom make it reject "
                "falsely: then give --density t:DF (density='t:DF')."
            )
    if columns.p_values:
        yield (
            "Tested z = Φ⁻¹(1 - p), so a small p is a large z. That assumes independent, "
            "continuous, one-sided p-values"
            + ("." if analysis.uses_mean else "; the null allows the z-scores a common shift.")
        )
        yield (
            "Two-sided p-values lose power: in their place give p/2 where the effect is positive, "
            "and 1 - p/2 where it is negative."
        )
    if analysis.moved_pvalues:
        yield (
            f"P-values of 0 or 1 ({analysis.moved_pvalues:,}) have no z-score. Took each as the "
            "least extreme value that its digits and the other p-values allow."
        )
    if analysis.jittered:
        yield (
            "This test would take rounding for a departure. To keep its level, each rounded value "
            "was drawn again within its step; another seed gives another p-value."
        )


@dataclass(frozen=True)
class DataTestOptions:
    """Lengths are in the data's units.

    `scale` is `sigma` times any scale that the density has of its own. It is None if the test takes
    each sample's own spread in its place.
    """

    test: ChosenTest
    analysis: Analysis
    alpha: Fraction
    sigma: float
    scale: float | None
    mean: Fraction
    resolution: float | None
    simulation: Simulation
    replicates_given: bool

    def spread(self, sample: Sample) -> float:
        return self.scale or sample.deviation or 1.0

    def location(self, sample: Sample) -> float:
        """The known mean, measured from the sample's origin; 0 if the test does not use one."""
        return float(self.mean - sample.origin) if self.analysis.uses_mean else 0.0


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
        if options.scale or sample.is_constant:
            return None
        if options.resolution is not None or not isinstance(sample.rounding, Grid):
            return Grid(options.resolution) if options.resolution else None
        shift = self.procedure.rounding_shift(sample.rounding.step / sample.deviation)
        return sample.rounding if shift > _WORTH_JITTERING else None

    def standardised(self) -> Array:
        """The sample's `values` in units of σ, less the mean if the test uses it."""
        centred = self.sample.values - self.options.location(self.sample)
        return (centred / self.options.spread(self.sample)).clip(-FARTHEST, FARTHEST)

    def observations(self) -> Array:
        """All n of them, standardised, and jittered where that is called for."""
        sample, scores = self.sample, self.sample.expanded(self.standardised())
        if not (grid := self.jitter):
            return scores
        offsets, widths = np.divide(grid.cells(sample.expanded(sample.values)), sample.deviation)
        return jittered(scores + offsets, widths, self.options.simulation.seed)
