"""Certified enclosures of α_n, of the critical values and of the spacing test's power.

Each end needs a level just past α_n, with thresholds around each critical value at that level.
The exact engine says where they are. One rigorous evaluation at that place shows how wide the
bounds are, and so how far to move for them to decide. Nothing is returned until they do.
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from statistics import NormalDist, fmean

from bounds.certificates.whole_test.certificate import (
    DEPTHS,
    SharpCertificate,
    ThresholdPairs,
    WholeTest,
)
from bounds.certificates.whole_test.ranks import Cells
from bounds.errors import InputError, OutOfReach
from bounds.formulas import definitions
from bounds.inputs import Mixture, Rates
from bounds.numerals import write, write_outward
from bounds.progress import Progress, stage
from verify.exact.estimates import check_exact_reach
from verify.exact.spacing import calibrated
from verify.procedures.spacing import Spacing
from verify.simulation.power_bounds import normal_score

Enclosure = tuple[Fraction, Fraction]
"""A lower and an upper bound."""

RESOLUTION = 32
_MOST_TRIES = 16
_MARGIN = 0.02
"""In normal scores times the resolution squared; about a fiftieth of an enclosure's width."""
_OVERSHOOT = 1.2
"""The whole test's level moves less than in proportion to α_n, since the ranks overlap."""


def _log_hazard(probability: float | Fraction) -> float:
    """The scale on which independent ranks would all move together."""
    return math.log(-math.log1p(-min(max(float(probability), 1e-300), 1 - 1e-15)))


class ThresholdSearch:
    """Finds a `ThresholdPairs` that `test` accepts. Times `sigma`, each is a short decimal."""

    def __init__(self, spacing: Spacing, rates: Rates, sigma: Fraction, resolution: int) -> None:
        # Cells so deep that the mass left out is small beside what their width loses.
        least_rate = min(rates.alpha, rates.beta)
        depth = math.ceil(math.log(len(spacing.ranks) * resolution**2 / least_rate)) + 2
        layout = (spacing.n, spacing.ranks, spacing.density, spacing.known_mean)
        self.test = WholeTest(*layout, Cells(resolution, min(max(depth, DEPTHS[0]), DEPTHS[1])))
        exact = calibrated(*layout, float(rates.alpha))
        self._alpha, self._sigma = rates.alpha, sigma
        self._alpha_n, self._q = exact.alpha_n, tuple(map(Fraction, exact.q))
        slopes = exact.engines.engine(1).null_tails(exact.q)[1]
        self._spreads = NormalDist().pdf(normal_score(exact.alpha_n)) / slopes
        """How far each threshold moves for one unit of its level's normal score."""
        self._margin = _MARGIN / resolution**2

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


class CertifiedTest:
    """The test at level `alpha`: enclosures of `alpha_n`, and of each rank's critical value.

    Those are in the data's units. Widths fall as the square of `resolution`, which is up to 64.
    """

    def __init__(
        self,
        spacing: Spacing,
        alpha: Fraction,
        sigma: Fraction = Fraction(1),
        progress: Progress | None = None,
        resolution: int = RESOLUTION,
    ) -> None:
        search = _search(spacing, alpha, sigma, resolution)
        self._test = search.test
        self._below = search.find(above=False, progress=stage(progress, 0, 0.6))
        self._above = search.find(above=True, progress=stage(progress, 0.6, 1))
        self.alpha_n = self._below.level, self._above.level
        pairs = zip(self._above.lower, self._below.upper, strict=True)
        self.critical_values = tuple((least * sigma, most * sigma) for least, most in pairs)

    def power(self, mixture: Mixture) -> Enclosure:
        """Rounded outward to six digits."""
        rejection = self._test.under(mixture)
        least = rejection.by_any_rank(self._below.upper, upper=False)
        most = rejection.by_any_rank(self._above.lower, upper=True)
        low, high = map(Fraction, write_outward(least, most))
        return low, high

    def certificate(self, sigma: Fraction) -> SharpCertificate | None:
        """For the lower ends of α_n and of the power. A test on one chosen rank has none."""
        whole = self._test.ranks == definitions.ranks(self._test.n)
        return self._test.certificate(self._below, sigma) if whole else None


def alpha_n_at_least(spacing: Spacing, alpha: Fraction, resolution: int = RESOLUTION) -> Fraction:
    """The lower end of `CertifiedTest.alpha_n`, at half the cost."""
    return _search(spacing, alpha, Fraction(1), resolution).find(above=False).level


def _search(spacing: Spacing, alpha: Fraction, sigma: Fraction, resolution: int) -> ThresholdSearch:
    if spacing.use_t:
        raise InputError("use_t", None, "cannot be certified; only the test's own critical values")
    check_exact_reach(spacing.n, alpha)
    return ThresholdSearch(spacing, Rates(alpha, 1 - alpha), sigma, resolution)
