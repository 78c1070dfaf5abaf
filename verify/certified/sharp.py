"""The least n, shift or weight at which the whole test's power can be certified.

A certificate's bound on the power falls short of the truth by a loss, measured in normal scores,
that varies slowly and shrinks as the square of the cells' width. So one coarse attempt at the exact
answer predicts the loss at each resolution, and the exact engine finds where the power has that
much to spare. The coarsest resolution that comes close to the exact answer is then tried.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from functools import cache

from bounds.certificates.whole_test.certificate import (
    MAX_N_CERTIFIED,
    SharpCertificate,
    ThresholdPairs,
    WholeTest,
)
from bounds.errors import OutOfReach
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_SHIFT
from bounds.numerals import write
from bounds.progress import Progress, stage
from bounds.search import crossing
from verify.certified.enclosures import ThresholdSearch
from verify.exact.estimates import check_exact_reach
from verify.exact.spacing import calibrated, rough_power
from verify.procedures.spacing import Spacing
from verify.simulation.power_bounds import normal_score

_PILOT = 8
_RESOLUTIONS = ((16, 0.005), (32, 0.04), (64, math.inf))
"""Each with the relative excess over the exact answer that makes a finer one not worth its time."""
_MOST_ATTEMPTS = 6


def sharp_size(
    mixture: Mixture,
    rates: Rates,
    exact: int,
    *,
    known_mean: bool = False,
    progress: Progress | None = None,
) -> SharpCertificate:
    """The certificate at the least n found, from the `exact` first n that has the power."""
    check_exact_reach(exact, rates.alpha)

    def scenario(n: int) -> tuple[Spacing, Mixture]:
        return Spacing(n, mixture.density, known_mean), mixture

    return _CertificateSearch(rates, scenario, _sizes_from).run(exact, progress)[1]


def sharp_limit(
    n: int,
    mixture: Mixture,
    rates: Rates,
    unknown: str,
    *,
    known_mean: bool = False,
    progress: Progress | None = None,
) -> tuple[Fraction, SharpCertificate]:
    """The least "tau" or "eps" found, a decimal of four digits. `mixture` holds its exact value."""
    check_exact_reach(n, rates.alpha)
    exact = Decimal(write(getattr(mixture, unknown), 4, ROUND_CEILING))
    unit = Fraction(10) ** (exact.adjusted() - 3)
    heaviest = Fraction(9999, 10_000) if known_mean else Fraction(1, 2)
    most = MAX_SHIFT * mixture.sigma if unknown == "tau" else heaviest
    last = math.floor(most / unit)

    def value(units: int) -> Fraction:
        return Fraction(write(units * unit, 4, ROUND_CEILING))

    def scenario(units: int) -> tuple[Spacing, Mixture]:
        changed = replace(mixture, **{unknown: value(units)})  # type: ignore[arg-type]
        return Spacing(n, mixture.density, known_mean), changed

    def probes(start: int) -> list[int]:
        steps = [start, *(start + offset for offset in _offsets(2, last - start)), last]
        return [units for units in steps if start <= units and value(units) <= most]

    search = _CertificateSearch(rates, scenario, probes)
    units, certificate = search.run(int(Fraction(exact) / unit), progress)
    return value(units), certificate


def _offsets(first: int, limit: int) -> Iterator[int]:
    while first < limit:
        yield first
        first *= 3


def _sizes_from(start: int) -> Iterator[int]:
    """Rising, and crowded at each end of a block [2^j, 2^(j+1)), where power may peak narrowly."""
    while start <= MAX_N_CERTIFIED:
        block = 1 << (start.bit_length() - 1)
        end = min(2 * block - 1, MAX_N_CERTIFIED)
        ahead = (start + step for step in _offsets(max(1, (start - block) >> 8), end - start))
        behind = (end - step for step in _offsets(1, (end - start) // 2))
        yield from sorted({start, *ahead, *behind, end})
        start = end + 1


class _CertificateSearch:
    """Finds the least index whose `scenario` can be certified. `probes` rise from a given index."""

    def __init__(
        self,
        rates: Rates,
        scenario: Callable[[int], tuple[Spacing, Mixture]],
        probes: Callable[[int], Iterable[int]],
    ) -> None:
        self.rates, self.scenario, self.probes = rates, scenario, probes
        self._target = normal_score(float(rates.power))
        self._spare = cache(self._exact_spare)
        self._latest: dict[tuple[Spacing, int], tuple[WholeTest, ThresholdPairs]] = {}
        """The last test and its thresholds, by its resolution. τ and ε do not change them."""

    def run(self, exact: int, progress: Progress | None) -> tuple[int, SharpCertificate]:
        index, resolution, done = exact, _PILOT, 0.15
        certificate, unit_loss = self._attempt(index, resolution, stage(progress, 0, done))
        for failures in range(_MOST_ATTEMPTS):
            allowance = 1.03 + 0.05 * failures**2
            if certificate or not (plan := self._plan(exact, unit_loss * allowance, resolution)):
                break
            index, resolution = plan
            start, done = done, done + 0.8 * (1 - done)
            certificate, unit_loss = self._attempt(index, resolution, stage(progress, start, done))
        if certificate is None:
            problem = "is too close to the most that the test reaches here to be certified"
            raise OutOfReach("power", write(self.rates.power), problem)
        if finish := stage(progress, done, 1):
            finish(1, 1)
        return index, certificate

    def _plan(self, exact: int, unit_loss: float, least: int) -> tuple[int, int] | None:
        """Where to try next, and at what resolution. A finer one must promise a smaller answer."""
        plan = None
        for resolution, excess in _RESOLUTIONS:
            if resolution < least:
                continue
            index = self._first_with_spare(exact, unit_loss / resolution**2)
            if index is not None and (plan is None or index < plan[0]):
                plan = index, resolution
            if plan and plan[0] - exact <= max(excess * exact, resolution // 32):
                break
        return plan

    def _first_with_spare(self, start: int, loss: float) -> int | None:
        def score(index: int) -> float:
            """Zero within a hair of the target, which spares the search its last digits."""
            found = self._spare(index) - loss
            return 0.0 if 0 <= found < loss / 50 else found

        previous = None
        for index in self.probes(start):
            if score(index) >= 0:
                return index if previous is None else crossing(score, previous, index)
            previous = index
        return None

    def _exact_spare(self, index: int) -> float:
        """By how much the real power exceeds the target, in normal scores."""
        spacing, mixture = self.scenario(index)
        law, alpha = spacing.law(mixture), float(self.rates.alpha)
        if spacing.known_mean:
            power = calibrated(spacing.n, spacing.ranks, law.density, True, alpha).power(law).value
        else:
            power = rough_power(spacing.n, spacing.ranks, alpha, law)
        return normal_score(power) - self._target

    def _attempt(
        self, index: int, resolution: int, progress: Progress | None
    ) -> tuple[SharpCertificate | None, float]:
        """The certificate if it holds, and its loss times the resolution squared."""
        spacing, mixture = self.scenario(index)
        if (spacing, resolution) not in self._latest:
            self._latest.clear()  # free its memory first
            search = ThresholdSearch(spacing, self.rates, mixture.sigma, resolution)
            pairs = search.find(above=False, progress=stage(progress, 0, 0.7))
            self._latest[spacing, resolution] = search.test, pairs
        test, pairs = self._latest[spacing, resolution]
        power = test.under(mixture).by_any_rank(pairs.upper, upper=False)
        loss = self._spare(index) - normal_score(power) + self._target
        certificate = test.certificate(pairs, mixture.sigma)
        return certificate if power >= self.rates.power else None, loss * resolution**2
