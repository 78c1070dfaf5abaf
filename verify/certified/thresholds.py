"""A level just below α_n or just above it, with thresholds around each critical value there.

The exact engine says where they are. One rigorous evaluation at that place shows how wide the
bounds are, and so how far to move for them to decide. Nothing is returned until they do.
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from statistics import NormalDist, fmean

from bounds.certificates.whole_test.certificate import DEPTHS, ThresholdPairs, WholeTest
from bounds.certificates.whole_test.ranks import Cells
from bounds.errors import OutOfReach
from bounds.numerals import write
from bounds.progress import Progress
from verify.exact.spacing import calibrated
from verify.procedures.spacing import Spacing
from verify.simulation.power_bounds import normal_score

_MOST_TRIES = 16
_MARGIN = 0.02
"""In normal scores times the resolution squared; about a fiftieth of an enclosure's width."""
_OVERSHOOT = 1.2
"""The whole test's level moves less than in proportion to α_n, since the ranks overlap."""


def _log_hazard(probability: float | Fraction) -> float:
    """The scale on which independent ranks would all move together."""
    return math.log(-math.log1p(-min(max(float(probability), 1e-300), 1 - 1e-15)))


def choose_cells(resolution: int, rank_count: int, least_rate: Fraction) -> Cells:
    """Cells so deep that the mass left out is small beside what their width loses."""
    depth = math.ceil(math.log(rank_count * resolution**2 / least_rate)) + 2
    return Cells(resolution=resolution, depth=min(max(depth, DEPTHS[0]), DEPTHS[1]))


class ThresholdSearch:
    """Finds a `ThresholdPairs` that `test` accepts. Times `sigma`, each is a short decimal."""

    def __init__(self, spacing: Spacing, alpha: Fraction, sigma: Fraction, cells: Cells) -> None:
        layout = (spacing.n, spacing.ranks, spacing.density, spacing.known_mean)
        self.test = WholeTest(*layout, cells)
        exact = calibrated(*layout, float(alpha))
        self._alpha, self._sigma = alpha, sigma
        self._alpha_n, self._q = exact.alpha_n, tuple(map(Fraction, exact.q))
        slopes = exact.engines.engine(1).null_tails(exact.q)[1]
        self._spreads = NormalDist().pdf(normal_score(exact.alpha_n)) / slopes
        """How far each threshold moves for one unit of its level's normal score."""
        self._margin = _MARGIN / cells.resolution**2

    def find(self, *, above: bool, progress: Progress | None = None) -> ThresholdPairs:
        """With a level that is certified to be at most α_n, or with `above` at least α_n."""
        count, sign = len(self._q), 1 if above else -1
        report = progress or (lambda done, total: None)
        shift = self._first_shift(above) if count > 1 else 0.0
        for attempt in range(_MOST_TRIES):
            level, lower, upper = self._level(shift, above), [], []
            for index in range(count):
                if not attempt:
                    report(count + index, 3 * count)
                lower.append(self._threshold(index, level, above=False))
                upper.append(self._threshold(index, level, above=True))
            pairs = ThresholdPairs(level=level, lower=tuple(lower), upper=tuple(upper))
            if self.test.is_past_alpha_n(pairs, self._alpha, above=above):
                report(1, 1)
                return pairs
            shift += sign * abs(shift) * 0.2 * 2**attempt
        raise self._out_of_reach()

    def _first_shift(self, above: bool) -> float:
        """How far from α_n to try first, in log hazard: as far as the bounds fall short there."""
        whole = _log_hazard(self._alpha) - _log_hazard(self.test.level(self._q, upper=not above))
        each = fmean(self.test.rank_level(i, q)[above] for i, q in enumerate(self._q))
        margin = (4 if above else -4) * self._margin
        return _OVERSHOOT * whole + _log_hazard(each) - _log_hazard(self._alpha_n) + margin

    def _level(self, shift: float, above: bool) -> Fraction:
        """The level `shift` away from α_n, kept from α/K to α, where α_n is known to lie."""
        level = Fraction(-math.expm1(math.log1p(-self._alpha_n) * math.exp(min(shift, 10))))
        level = Fraction(write(level, 6, ROUND_CEILING if above else ROUND_FLOOR))
        return min(max(level, self._alpha / len(self._q)), self._alpha)

    def _threshold(self, index: int, level: Fraction, *, above: bool) -> Fraction:
        """Newton's method on the rigorous bound, aiming a little past the level."""
        q, spread = self._q[index], float(self._spreads[index])
        unit = Fraction(10) ** math.floor(math.log10(spread * self._margin * self._sigma / 2))
        unit /= self._sigma
        for attempt in range(_MOST_TRIES):
            bound = self.test.rank_level(index, q)[above]
            excess = normal_score(bound) - normal_score(float(level))
            excess += (1 if above else -1) * self._margin * 2**attempt
            step = spread * min(max(excess, -1), 1)
            if not self.test.known_mean:  # in log q, which keeps it positive
                step = q * math.expm1(min(max(step / q, -1), 1))
            q = math.ceil((q + Fraction(step)) / unit) * unit
            if self.test.is_past_quantile(index, q, level, above=above):
                return q
        raise self._out_of_reach()

    def _out_of_reach(self) -> OutOfReach:
        return OutOfReach("alpha", write(self._alpha), "is beyond what can be certified at this n")
