"""The exact and proved answers as scores to search on: positive where a scenario has the power."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import special

from bounds.certificates.one_rank import Certificate, certify
from bounds.densities import Density
from bounds.errors import OutOfReach
from bounds.formulas import definitions
from bounds.inputs import Mixture, Rates
from bounds.numerals import write
from verify.exact.engines import TwoSided
from verify.exact.estimates import check_exact_reach
from verify.exact.mesh import RESOLUTIONS
from verify.exact.spacing import rough_power
from verify.law import Array, Law
from verify.planning.question import Question
from verify.procedures import ChosenTest
from verify.procedures.spacing import Spacing

MARGINS = (0.012, 0.05, 0.2)
"""The room to leave for a certificate's enclosures, in normal scores; each is tried in turn."""
NO_CERTIFICATE = "no certificate could be completed"

LEAST_BETA = Fraction(1, 10**5)
_CLOSE, _CLOSE_POWER = 0.002, 2e-5
"""Further than both from the target, in normal score and in power, the coarsest grid decides."""
_CLOSE_LEVEL = 2e-4
"""That grid's level may be off by half this share, which counts where α is near 1."""


def check_rates(rates: Rates) -> None:
    """The engine must be able to tell the target from certainty."""
    check_exact_reach(2, rates.alpha)
    if rates.beta < LEAST_BETA:
        problem = f"must be at most {write(1 - LEAST_BETA)} to be told from 1"
        raise OutOfReach("power", write(rates.power, 20), problem)


def _normal_score(p: Array) -> Array:
    return special.ndtri(np.clip(p, 1e-15, 1 - 1e-6))


@dataclass(frozen=True)
class ExactScore:
    """The power of a test that has an exact law, against the target, in normal scores.

    Without a `test` it is the two-sided spacing test, whose power has a cheap first estimate.
    """

    rates: Rates
    test: ChosenTest | None = None

    @classmethod
    def of(cls, question: Question) -> "ExactScore":
        is_usual = question.is_two_sided_spacing and not question.test.options
        return cls(question.rates, None if is_usual else question.test)

    @property
    def stop_score(self) -> float:
        """A score from which no later dip in power has been seen to reach the target."""
        target, ceiling = _normal_score([float(self.rates.power), 1])
        return min(max(1, 1 - target), 0.9 * (ceiling - target))

    def power(self, n: int, mixture: Mixture) -> tuple[float, float]:
        """The power and its error."""
        test = self.test or ChosenTest(Spacing, mixture.density)
        return _exact_power(test, n, mixture, self.rates.alpha)

    def estimate(self, n: int, mixture: Mixture) -> float:
        """The power with no error, which may come cheaper."""
        if self.test:
            return self.power(n, mixture)[0]
        return _rough_power(n, mixture, self.rates.alpha)

    def excess(self, power: float) -> float:
        return float(_normal_score(power) - _normal_score(float(self.rates.power)))

    def __call__(self, n: int, mixture: Mixture) -> float:
        """Zero where the error covers the target."""
        rough, target = self.estimate(n, mixture), float(self.rates.power)
        doubt = max(_CLOSE_POWER, _CLOSE_LEVEL * float(self.rates.alpha))
        is_close = abs(self.excess(rough)) < _CLOSE or abs(rough - target) < doubt
        if not (self.test or is_close):
            return self.excess(rough)
        power, error = self.power(n, mixture)
        return 0.0 if abs(power - target) <= error else self.excess(power)


@lru_cache(maxsize=256)
def _rough_power(n: int, mixture: Mixture, alpha: Fraction) -> float:
    check_exact_reach(n, alpha)
    return rough_power(n, definitions.ranks(n), float(alpha), Law.of(mixture))


@lru_cache(maxsize=4096)
def _exact_power(
    test: ChosenTest, n: int, mixture: Mixture, alpha: Fraction
) -> tuple[float, float]:
    procedure = test.at(n)
    found = procedure.exact(alpha).power(procedure.law(mixture))
    return found.value, found.error


@dataclass(frozen=True)
class ProvedScore:
    """The best single rank at level α/K, in floats, with a `margin` on both probabilities."""

    rates: Rates
    margin: float

    def _tails(self, n: int, mixture: Mixture) -> tuple[Array, Array]:
        engine, q = _bonferroni_test(n, mixture.density, self.rates.alpha, self.margin)
        return q, engine.tails(Law.of(mixture), q)

    def __call__(self, n: int, mixture: Mixture) -> float:
        return ExactScore(self.rates).excess(self._tails(n, mixture)[1].max()) - self.margin

    def roughly(self, n: int, mixture: Mixture) -> float:
        """Zero within a hair of the target, which spares a search its last digits."""
        found = self(n, mixture)
        return 0.0 if 0 <= found < 1e-4 else found

    def certificate(self, n: int, mixture: Mixture) -> Certificate:
        """Puts the best rank to Arb, which alone decides."""
        q, tails = self._tails(n, mixture)
        best = int(tails.argmax())
        threshold = Fraction(write(Fraction(q[best]) * mixture.sigma, 5 + len(str(n)) // 2))
        return certify(n, mixture, self.rates, 2**best, threshold)


@lru_cache(maxsize=4)
def _bonferroni_test(
    n: int, density: Density, alpha: Fraction, margin: float
) -> tuple[TwoSided, Array]:
    ranks = definitions.ranks(n)
    level = float(special.ndtr(special.ndtri(float(definitions.rank_level(n, alpha))) - margin))
    engine = TwoSided(n, ranks, density, RESOLUTIONS[0], level)
    return engine, engine.critical_values(level, None, 1e-4)
