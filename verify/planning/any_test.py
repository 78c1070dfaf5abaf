"""What any one test needs: its sample size, or its least shift or weight at a given n.

The answer is exact where the test's law is, and otherwise simulated, with a confidence interval.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, partial
from typing import cast

from bounds.errors import InputError, OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates
from bounds.limits import MAX_SHIFT
from bounds.numerals import write_count
from bounds.theorems.class_sizes import Size
from verify.exact.bands import MAX_N_BAND
from verify.planning.answers import DetectableEffect
from verify.planning.band_sizes import band_sizes
from verify.planning.decimals import find_bracket
from verify.planning.exact_sizes import ExactSize, beyond_limit, exact_size
from verify.planning.scores import ExactScore, SpacingScore, check_rates, reporting
from verify.planning.simulated_search import MAX_N_SEARCHED, Axis, Effort, Search
from verify.procedures import ChosenTest
from verify.procedures.band_test import BandTest
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import CONFIDENCE

_LEAST_EFFECT = Fraction(1, 10**12)
_DEFINED_BY = 30


@dataclass(frozen=True)
class SimulatedSize(Size):
    """`n` estimates the least size, which lies in `n_range` with probability `confidence` or more.

    The range's upper end is shown to have the power, so it is the one to plan with. Its ends were
    each checked on `replicates` samples. `n_stable` is None.
    """

    n_range: tuple[int, int] | None = None
    confidence: float = CONFIDENCE
    replicates: int | None = None
    seed: int | None = None


@dataclass(frozen=True)
class SimulatedEffect(DetectableEffect):
    """As `SimulatedSize`, with a range for whichever of τ and ε was solved for."""

    tau_range: tuple[float, float] | None = None
    eps_range: tuple[float, float] | None = None
    confidence: float = CONFIDENCE
    replicates: int | None = None
    seed: int | None = None


@dataclass(frozen=True)
class _ChosenScore(ExactScore):
    """For a test with its options."""

    chosen: ChosenTest = field(kw_only=True)
    _known: dict[tuple[int, Mixture], tuple[float, float]] = field(default_factory=dict, init=False)

    def power(self, n: int, mixture: Mixture) -> tuple[float, float]:
        if (n, mixture) not in self._known:
            procedure = self.chosen.at(n)
            found = procedure.exact(self.rates.alpha).power(procedure.law(mixture))
            self._known[n, mixture] = found.value, found.error
        return self._known[n, mixture]


def _score(test: ChosenTest, rates: Rates) -> ExactScore:
    if test.kind is Spacing and not test.known_mean:
        return SpacingScore(rates)
    return _ChosenScore(rates, test.kind, chosen=test)


def plans_exactly(test: ChosenTest) -> bool:
    """Whether `required_size` is exact. So is `least_effect`, unless n is beyond that law."""
    return test.unchecked(test.sizes[0]).has_exact_law


def required_size(
    test: ChosenTest, mixture: Mixture, rates: Rates, effort: Effort, least: int = 2
) -> ExactSize | SimulatedSize:
    """`least` is a size below which no test has the power. Out of reach, it gives a `reason`."""
    exact = plans_exactly(test)
    try:
        if not exact:
            return _simulated_size(test, mixture, rates, effort, least)
        if issubclass(test.kind, BandTest):
            return _band_size(test, mixture, rates, effort, least)
        return exact_size(mixture, _score(test, rates), least, effort.progress)
    except OutOfReach as error:
        if exact:
            return ExactSize(grade=Grade.EXACT, reason=error.reason)
        return SimulatedSize(grade=Grade.SIMULATED, reason=error.reason)


def _band_size(
    test: ChosenTest, mixture: Mixture, rates: Rates, effort: Effort, least: int
) -> ExactSize:
    check_rates(rates)
    # From just below `least`, so that a floor which is too high is caught and not echoed.
    least, score, sizes = max(least - 1, test.sizes[0]), _score(test, rates), None
    if least <= MAX_N_BAND:
        along = cache(reporting(partial(score, mixture=mixture), effort.progress))
        sizes = band_sizes(
            along,
            depth=lambda n: cast(BandTest, test.at(n)).depth,
            # One more shifted point, in standard deviations of their count.
            drop=lambda n: min((n * float(mixture.eps)) ** -0.5, score.ample, 1),
            least=least,
            most=MAX_N_BAND,
        )
    if sizes is None:
        return ExactSize(grade=Grade.EXACT, reason=beyond_limit(MAX_N_BAND))
    power, error = score.power(sizes.n, mixture)
    return ExactSize(
        grade=Grade.EXACT, n=sizes.n, n_stable=sizes.n_stable, power=power, error=error
    )


def _first_defined(test: ChosenTest, least: int) -> int:
    """A user's statistic may need more observations than the floor, as scipy's normaltest does."""
    for n in range(least, _DEFINED_BY):
        with suppress(InputError, ValueError):
            return test.at(n).n
    return test.at(max(least, _DEFINED_BY)).n


def _simulated_size(
    test: ChosenTest, mixture: Mixture, rates: Rates, effort: Effort, least: int
) -> SimulatedSize:
    least, most = max(least, test.sizes[0]), min(test.sizes[1], MAX_N_SEARCHED)
    found = None
    if least <= most:
        least = _first_defined(test, least)
        axis = Axis(Fraction(least), Fraction(most), True, lambda n: (int(n), mixture))
        found = Search(test, rates, axis, effort).crossing(1.5 * least)
    if found is None:
        whose = "this test's" if most < MAX_N_SEARCHED else "a simulated search's"
        reason = f"beyond {whose} limit of {write_count(most)}"
        return SimulatedSize(grade=Grade.SIMULATED, reason=reason, seed=effort.seed)
    return SimulatedSize(
        grade=Grade.SIMULATED,
        n=int(found.estimate),
        n_range=(int(found.fails) + 1 if found.fails else least, int(found.works)),
        replicates=found.replicates,
        seed=effort.seed,
    )


def least_effect(
    test: ChosenTest, n: int, mixture: Mixture, rates: Rates, solve_for: str, effort: Effort
) -> DetectableEffect | SimulatedEffect:
    """The least "tau", or "eps" up to 1/2, with the power. `mixture` has a stand-in for it."""
    procedure, shift = test.at(n), solve_for == "tau"
    unit = mixture.sigma if shift else Fraction(1)
    most = MAX_SHIFT * unit if shift else Fraction(1, 2)
    guess = unit * Fraction(min(4 * n**-0.25, 2) if shift else 1 / (2 * n))

    def at(value: Fraction) -> Mixture:
        return replace(mixture, tau=value) if shift else replace(mixture, eps=value)

    def located(
        limit: DetectableEffect, value: Fraction | None, reason: str | None = None
    ) -> DetectableEffect:
        if value is None and reason is None:
            span = f"shift up to {write_count(MAX_SHIFT)} σ" if shift else "weight up to 1/2"
            reason = f"no {span} was found to be enough"
        solved = None if value is None else float(value)
        eps, tau = (float(mixture.eps), solved) if shift else (solved, float(mixture.tau))
        return replace(limit, eps=eps, tau=tau, reason=reason)

    exact = procedure.has_exact_law
    blank = DetectableEffect(grade=Grade.EXACT) if exact else SimulatedEffect(grade=Grade.SIMULATED)
    try:
        if exact:
            check_rates(rates)
            along = reporting(partial(_score(test, rates), n), effort.progress)
            return located(blank, find_bracket(lambda value: along(at(value)), guess, most).works)
        axis = Axis(_LEAST_EFFECT * unit, most, False, lambda value: (n, at(value)))
        found = Search(test, rates, axis, effort).crossing(float(guess))
    except OutOfReach as error:
        return located(blank, None, error.reason)
    if found is None:
        return located(blank, None)
    ends = float(found.fails or 0), float(found.works)
    simulated = SimulatedEffect(
        grade=Grade.SIMULATED,
        tau_range=ends if shift else None,
        eps_range=None if shift else ends,
        replicates=found.replicates,
        seed=effort.seed,
    )
    return located(simulated, found.estimate)
