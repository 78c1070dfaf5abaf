"""What was done to the data before the test, and what that assumes."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from bounds.densities import GAUSSIAN
from verify.data.options import DataTestOptions
from verify.data.samples import Columns, is_at_an_end
from verify.procedures import ChosenTest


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


def describe(
    chosen: ChosenTest, columns: Columns, options: DataTestOptions, mean: Fraction | None
) -> Analysis:
    procedure, z_scores = chosen.unchecked(chosen.sizes[0]), None
    if columns.se is not None:
        z_scores = f"z = {'(estimate - mean)' if mean else 'estimate'} / standard error"
    elif columns.p_values:
        z_scores = "z = Φ⁻¹(1 - p)"
    return Analysis(
        title=procedure.title,
        finding=procedure.finding,
        uses_sigma=options.uses_sigma,
        uses_mean=procedure.uses_mean,
        z_scores=z_scores,
        frequencies=columns.counts is not None,
        jittered=False,
        moved_pvalues=int(is_at_an_end(columns.x).sum()) if columns.p_values else 0,
    )


def assumptions(
    analysis: Analysis, columns: Columns, chosen: ChosenTest, mean: Fraction | None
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
        if chosen.density == GAUSSIAN:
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
