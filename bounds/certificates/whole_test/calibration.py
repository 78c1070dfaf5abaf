"""From the bounds at any thresholds to the paper's test, whose α_n and critical values are unknown.

Let q_k(u) be the threshold at which rank k alone has level u, and L(u) the level of the whole test
with those thresholds. L rises with u and equals α at α_n. Every chance to reject falls as a
threshold rises. So thresholds known to lie below the q_k(u) bound L(u) from above, and so on.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from bounds.certificates.whole_test.intervals import check_arithmetic
from bounds.certificates.whole_test.ranks import Cells, Rank
from bounds.certificates.whole_test.recursion import OneSided, Rejection, TwoSided
from bounds.densities import Density
from bounds.errors import OutOfReach
from bounds.inputs import Mixture
from bounds.limits import MAX_N_EXACT

MAX_N_CERTIFIED = 2 * MAX_N_EXACT
"""Beyond the exact method's limit, since a proved size lies a little above the exact one."""


@dataclass(frozen=True)
class ThresholdPairs:
    """For each rank a threshold `lower` than q_k(`level`) and one `upper`, in units of sigma."""

    level: Fraction
    lower: tuple[Fraction, ...]
    upper: tuple[Fraction, ...]


def check_certifiable(density: Density) -> None:
    if not density.rigorous:
        problem = "cannot be certified, since scipy gives no bounds on its errors; name a built-in"
        raise OutOfReach("density", density, problem)
    check_arithmetic()


class WholeTest:
    """The spacing test on these `ranks`: one rank, or else K_n. Null bounds are computed once."""

    def __init__(
        self, n: int, ranks: tuple[int, ...], density: Density, known_mean: bool, cells: Cells
    ) -> None:
        check_certifiable(density)
        self.n, self.ranks, self.cells = n, ranks, cells
        self._layout = [Rank(n, k, cells) for k in ranks]
        self._kind: type[Rejection] = OneSided if known_mean else TwoSided
        null = self.under(Mixture(Fraction(0), Fraction(0), density))
        self.rank_level, self.level = cache(null.by_rank), cache(null.by_any_rank)

    def under(self, mixture: Mixture) -> Rejection:
        return self._kind(self._layout, mixture)

    def is_below_quantile(self, index: int, q: Fraction, level: Fraction) -> bool:
        """True only if q ≤ q_k(`level`), for the rank with this index."""
        return self.rank_level(index, q)[0] >= level

    def is_above_quantile(self, index: int, q: Fraction, level: Fraction) -> bool:
        return self.rank_level(index, q)[1] <= level

    def is_below_alpha_n(self, pairs: ThresholdPairs, alpha: Fraction) -> bool:
        """True only if its level is at most α_n. Then no critical value exceeds its `upper`."""
        if pairs.level * len(self.ranks) <= alpha:  # the union bound
            return True
        return self.level(pairs.lower, upper=True) <= alpha

    def is_above_alpha_n(self, pairs: ThresholdPairs, alpha: Fraction) -> bool:
        """True only if its level is at least α_n. Then no critical value is below its `lower`."""
        return pairs.level >= alpha or self.level(pairs.upper, upper=False) > alpha
