"""The search in τ or ε behind each answer of `detect`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import partial
from typing import Any

from flint import arb

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, decide, precision, to_fraction
from bounds.certificates.floor import MAX_N_IMPOSSIBLE, estimate_observations, least_observations
from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.errors import Contradiction, OutOfReach
from bounds.grades import Grade, Verdict
from bounds.inputs import Mixture, Rates, read_n
from bounds.limits import MAX_N_SIMULATED, MAX_SHIFT
from bounds.numerals import write, write_count
from bounds.progress import Progress, stage
from bounds.theorems.tail_mass import GuaranteeScore
from verify.certified.sharp import sharp_limit
from verify.planning.answers import DetectableEffect, not_sharp
from verify.planning.any_test import SimulatedEffect, least_effect
from verify.planning.decimals import Bracket, find_bracket
from verify.planning.monotonicity import covers_shifts, covers_weights
from verify.planning.plan import Plan
from verify.planning.scores import (
    MARGINS,
    NO_CERTIFICATE,
    ProvedScore,
    check_rates,
    exact_scores,
    reporting,
)
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance


@dataclass
class EffectSearch:
    """The plan's mixture holds a stand-in for the `unknown`. Each search starts from the last.

    `least` has the first value that worked in each, or infinity.
    """

    plan: Plan
    n: int
    unknown: str
    found: dict[str, DetectableEffect] = field(default_factory=dict)
    least: dict[str, Fraction | float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    _latest: Fraction | None = None

    @property
    def mixture(self) -> Mixture:
        return self.plan.mixture

    @property
    def rates(self) -> Rates:
        return self.plan.rates

    def _least_miss(self) -> Number:
        """A sample from one component is a null; with a known mean, from the first alone."""
        weight, level = BALLS.exact(self.mixture.eps), BALLS.exact(self.rates.alpha)
        absent = (weight,) if self.plan.test.known_mean else (weight, 1 - weight)
        return (1 - level) * sum((self.n * arb(-share).log1p()).exp() for share in absent)

    def at(self, value: Fraction) -> Mixture:
        if self.unknown == "tau":
            return replace(self.mixture, tau=value)
        return replace(self.mixture, eps=value)

    def ceiling(self) -> float:
        with precision(4096):
            miss = self._least_miss()
            if miss < 1e-5:
                return 1.0
            return float(write(to_fraction((1 - miss).upper()), 4, ROUND_CEILING))

    def hopeless(self) -> bool:
        """Whether even an endless shift, at the best weight allowed, falls short."""
        short = decide(lambda: self._least_miss() - BALLS.exact(self.rates.beta), cap=8192)
        return short is not Verdict.FAILS

    def _guess(self) -> Fraction:
        if self._latest:
            return self._latest
        separation = 2 / math.sqrt(self.n)
        if self.unknown == "eps":
            return max(Fraction(separation) / self.mixture.shift**2, Fraction(1, self.n))
        spread = max(float(self.mixture.eps * (1 - self.mixture.eps)), 1 / self.n)
        return Fraction(min(math.sqrt(separation / spread), 4)) * self.mixture.sigma

    def _bracket(self, score: Callable[[Mixture], float], progress: Progress | None) -> Bracket:
        most = MAX_SHIFT * self.mixture.sigma if self.unknown == "tau" else Fraction(1, 2)
        along = reporting(score, progress)
        found = find_bracket(lambda value: along(self.at(value)), self._guess(), most)
        self._latest = found.works if found.fails and found.works else self._latest
        return found

    def limit(self, name: str, progress: Progress | None) -> DetectableEffect:
        by_shift = self.unknown == "tau"
        grade = Grade.EXACT if name in exact_scores(self.rates) else self.plan.best_grade
        kind, grade = (
            (SimulatedEffect, Grade.SIMULATED) if name == "simulated" else (DetectableEffect, grade)
        )
        known = {"eps": self.mixture.eps} if by_shift else {"tau": self.mixture.tau}
        blank = kind(grade=grade, **{key: float(value) for key, value in known.items()})  # type: ignore[arg-type]
        noun = "shift" if by_shift else "weight"
        # With an unknown mean ε and 1 - ε are alike, so the weights up to 1/2 stand for all.
        limited = " up to 1/2" * (not by_shift and self.plan.test.known_mean)
        if self.hopeless():
            reason = f"no {noun}{limited} is enough for any test"
            return replace(blank, reason=reason, covers_range=True)
        if name == self.plan.own_answer and not self.plan.is_two_sided_spacing:
            return self._of_any_test(name, progress)
        try:
            found, certificate = self._solve(name, progress)
        except OutOfReach as error:
            return replace(blank, reason=error.reason)
        if isinstance(certificate, Certificate) and not certificate.verdict:
            return replace(blank, reason=NO_CERTIFICATE)
        if found.fails is None:
            if name != "impossible":
                raise Contradiction(f"{name} has the power with no {noun} at all")
            return replace(blank, reason=f"this bound is too weak here to rule out any {noun}")
        self.least[name] = found.works or math.inf
        if by_shift:
            covers = covers_shifts(name, self.plan)
        else:
            covers = covers_weights(name, found, self.plan, self.n)
        if found.works is None:
            covers = covers and name != "proved"  # a certificate shows no necessity
            span = f" up to {write_count(MAX_SHIFT)} σ" if by_shift else limited
            span += "" if covers else " that was tried"
            whom = " for any test" * (name == "impossible")
            return replace(blank, reason=f"no {noun}{span} is enough{whom}", covers_range=covers)
        value = {self.unknown: float(found.fails if name == "impossible" else found.works)}
        return replace(blank, certificate=certificate, covers_range=covers, **value)  # type: ignore[arg-type]

    def _of_any_test(self, name: str, progress: Progress | None) -> DetectableEffect:
        effort = replace(self.plan.effort, progress=progress)
        limit = least_effect(self.plan.test, self.n, self.mixture, self.rates, self.unknown, effort)
        if name == "exact" and (value := getattr(limit, self.unknown)):
            self.least[name] = Fraction(repr(value))
            return replace(limit, covers_range=self._rises())
        return self._above_the_floor(limit) if isinstance(limit, SimulatedEffect) else limit

    def _rises(self) -> bool:
        """Whether the test's own power is proved to rise with the unknown; see docs/ranges.md."""
        if isinstance(self.plan.procedure, Spacing):
            return self.unknown == "tau" and covers_shifts("exact", self.plan)
        return isinstance(self.plan.procedure, Variance)

    def _above_the_floor(self, limit: SimulatedEffect) -> SimulatedEffect:
        """An interval loses no coverage by leaving out what no test can do."""
        floor, ends = self.found["impossible"], limit.tau_range or limit.eps_range
        least = getattr(floor, self.unknown)
        if not (ends and least and floor.covers_range and least < ends[1]):
            return limit
        changes: dict[str, Any] = {
            self.unknown: max(getattr(limit, self.unknown), least),
            f"{self.unknown}_range": (max(ends[0], least), ends[1]),
        }
        return replace(limit, **changes)

    def _by_whole_test(self, progress: Progress | None) -> tuple[Bracket, SharpCertificate]:
        exact = getattr(self.found["exact"], self.unknown)
        if exact is None:
            raise OutOfReach(self.unknown, None, "has no exact value to start from")
        value, certificate = sharp_limit(
            self.n,
            self.at(Fraction(repr(exact))),
            self.rates,
            self.unknown,
            known_mean=self.plan.test.known_mean,
            progress=progress,
        )
        return Bracket(fails=Fraction(0), works=value), certificate

    def _solve(
        self, name: str, progress: Progress | None
    ) -> tuple[Bracket, Certificate | SharpCertificate | None]:
        n, rates = self.n, self.rates
        if name == "impossible":
            read_n(n, MAX_N_IMPOSSIBLE // 100, "this bound")
            return self._ruled_out(progress), None
        if name == "paper":
            return self._bracket(partial(GuaranteeScore(rates), n=n), progress), None
        check_rates(rates)
        if name != "proved":
            return self._bracket(partial(exact_scores(rates)[name], n), progress), None
        if self.plan.sharp:
            try:
                return self._by_whole_test(stage(progress, 0, 0.9))
            except OutOfReach as error:
                if not self.plan.is_two_sided_spacing:
                    raise
                self.notes.append(not_sharp(error))
                progress = stage(progress, 0.9, 1)
        read_n(n, MAX_N_SIMULATED, "a certificate")
        for attempt, margin in enumerate(MARGINS):
            score = ProvedScore(rates, margin)
            found = self._bracket(partial(score, n), None if attempt else progress)
            certificate = score.certificate(n, self.at(found.works)) if found.works else None
            if not certificate or certificate.verdict:
                break
        return found, certificate

    def _ruled_out(self, progress: Progress | None) -> Bracket:
        """Searched for on the floor's estimate, scaled until the certified floor agrees."""
        factor, knowledge = 1.0, self.plan.knowledge

        def score(mixture: Mixture) -> float:
            return math.log(
                self.n
                / max(factor * estimate_observations(mixture, self.rates, **knowledge), 1e-200)
            )

        for attempt in range(6):
            found = self._bracket(score, None if attempt else progress)
            if found.fails is None:
                return found
            least = least_observations(self.at(found.fails), self.rates, **knowledge)
            shortfall = score(self.at(found.fails)) - math.log(self.n / max(float(least), 1e-200))
            if self.n < least and (attempt or shortfall < 1e-4):
                return found
            factor *= math.exp(shortfall - 1e-5 * 6**attempt)
        raise OutOfReach("n", self.n, "is where this bound could not be certified")
