"""What section 5 says about which test wins, each put as a statement about gaps in power.

The paper's words are qualitative, so the readings and the `MARGIN` are ours. A test's lead over
another is the largest difference of their powers over the shifts tried.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import and_

import numpy as np

from bounds.grades import Grade, Verdict
from verify.cross_checks.study.experiments import FIGURES, TABLE, WEIGHTS, PaperRow, mean_test_power

MARGIN = 0.05
"""A lead counts once it exceeds this much power."""

_NAMES = {"hc": "HC", "ks": "KS"}
_SPARSEST, _DENSER, _DENSEST = WEIGHTS[:1], WEIGHTS[1:], WEIGHTS[-1:]


@dataclass(frozen=True)
class Claim:
    """A `claim` about the table or figure `source`, in our words, with its `evidence`.

    It is undecided if an interval spans the margin.
    """

    source: str
    claim: str
    verdict: Verdict
    evidence: str
    grade: Grade


@dataclass(frozen=True)
class _Reading:
    """A claim is true if a `surplus` in power is positive, and that lies from `low` to `high`."""

    surplus: float
    low: float
    high: float
    evidence: str
    exact: bool

    def __invert__(self) -> "_Reading":
        return replace(self, surplus=-self.surplus, low=-self.high, high=-self.low)

    def __and__(self, other: "_Reading") -> "_Reading":
        return _Reading(
            surplus=min(self.surplus, other.surplus),
            low=min(self.low, other.low),
            high=min(self.high, other.high),
            evidence=f"{self.evidence}; {other.evidence}",
            exact=self.exact and other.exact,
        )

    def claim(self, source: str, text: str) -> Claim:
        unless_sure = Verdict.FAILS if self.high <= 0 else Verdict.UNDECIDED
        verdict = Verdict.HOLDS if self.low > 0 else unless_sure
        grade = Grade.EXACT if self.exact else Grade.SIMULATED
        return Claim(source, text, verdict, self.evidence, grade)


class _Curves:
    """Of one table or figure: each test's power, with the two ends of its interval or error."""

    def __init__(self, source: str, rows: Sequence[PaperRow]) -> None:
        self._powers: dict[str, dict[tuple[float, float], tuple[float, float, float]]] = {}
        own = [row for row in rows if row.source == source and row.tau > 0]
        self._simulated = {row.test for row in own if row.exact is None}
        for row in own:
            power = row.simulated, row.low, row.high
            if row.exact is not None:
                power = row.exact, row.exact - (row.error or 0), row.exact + (row.error or 0)
            self._powers.setdefault(row.test, {})[row.eps, row.tau] = power

    def add_mean_test(self, n: int) -> None:
        powers = {point: mean_test_power(n, *point) for point in self._powers["spacing"]}
        self._powers["mean"] = {point: (p, p - 1e-9, p + 1e-9) for point, p in powers.items()}

    def leads(self, test: str, rivals: list[str], weights: Sequence[float] = WEIGHTS) -> _Reading:
        """At one of `weights`, `test` is ahead of all the `rivals` at once by the margin."""
        gaps = {}
        for point, (value, low, high) in self._powers[test].items():
            if point[0] in weights:
                best, least, most = np.max([self._powers[it][point] for it in rivals], axis=0)
                gaps[point] = (value - best, low - most, high - least)
        eps, tau = max(gaps, key=lambda point: gaps[point][0])
        value, low, high = np.max(list(gaps.values()), axis=0).tolist()
        first, *others = (_NAMES.get(name, name) for name in (test, *rivals))
        behind, exact = " and ".join(others), not self._simulated & {test, *rivals}
        reach = math.ceil(100 * max(round(value, 2) - low, high - round(value, 2))) / 100
        size = f"{value:.2f}" if exact else f"{value:.2f} ± {reach:.2f}"
        text = f"{first} leads {behind} by {size} at ε = {eps}, τ = {tau:g}"
        if value < 0.005:
            text = f"{first} is not seen to lead {behind}"
        return _Reading(value - MARGIN, low - MARGIN, high - MARGIN, text, exact)

    def keeps_up(self, test: str, rival: str, weights: Sequence[float] = WEIGHTS) -> _Reading:
        return ~self.leads(rival, [test], weights)

    def beats(self, test: str, rival: str, weights: Sequence[float] = WEIGHTS) -> _Reading:
        """Ahead at each ε, and never behind. The smallest of its leads is the one shown."""
        leads = [self.leads(test, [rival], [eps]) for eps in weights]
        smallest = min(leads, key=lambda lead: lead.surplus)
        ahead = replace(reduce(and_, leads), evidence=smallest.evidence)
        return ahead & self.keeps_up(test, rival, weights)

    def hc_falls_behind(self) -> _Reading:
        """The spacing test's lead grows by the margin, from the least ε to the largest."""
        first, last = (self.leads("spacing", ["hc"], eps) for eps in (_SPARSEST, _DENSEST))
        low, high = last.low - first.high - MARGIN, last.high - first.low - MARGIN
        growth = last.surplus - first.surplus
        return replace(first & last, surplus=growth - MARGIN, low=low, high=high)

    def holds_steady(self, test: str) -> _Reading:
        """At no shift does its power drop as ε grows. For a test whose power is exact."""
        powers = self._powers[test]
        drop = max(
            powers[eps, tau][2] - powers[larger, tau][1]
            for eps, tau in powers
            for larger in WEIGHTS
            if larger > eps
        )
        text = f"its largest drop at any τ is {max(drop, 0):.2f}"
        return _Reading(MARGIN - drop, MARGIN - drop, MARGIN - drop, text, exact=True)


def judge_claims(rows: Sequence[PaperRow]) -> list[Claim]:
    """From the rows of the table and of all three figures."""
    sources = [part.source for part in (*FIGURES[:2], TABLE, FIGURES[2])]
    known, unknown, table, laplace = (_Curves(source, rows) for source in sources)
    known.add_mean_test(FIGURES[0].n)
    falls = "HC falls behind the spacing test as ε grows"
    first = {
        "At ε = 0.05 the spacing test keeps up with HC": known.keeps_up("spacing", "hc", _SPARSEST),
        "At ε = 0.05 the spacing test beats KS": known.beats("spacing", "ks", _SPARSEST),
        falls: known.hc_falls_behind(),
        "The spacing test keeps its power as ε grows": known.holds_steady("spacing"),
        "The spacing test beats the variance test": known.beats("spacing", "variance"),
        "A test on the sample mean beats the variance test": known.beats("mean", "variance"),
        "From ε = 0.15 the mean test beats the variance test": known.beats(
            "mean", "variance", _DENSER
        ),
    }
    level = unknown.keeps_up("variance", "spacing")
    aside = unknown.leads("variance", ["spacing"]).evidence
    second = {
        "The spacing test keeps up with HC": unknown.keeps_up("spacing", "hc"),
        "The spacing test keeps up with KS": unknown.keeps_up("spacing", "ks"),
        "In places the spacing test leads both HC and KS": unknown.leads("spacing", ["hc", "ks"]),
        falls: unknown.hc_falls_behind(),
        "The variance test keeps up with the spacing test": replace(
            level, evidence=f"{level.evidence}; {aside}"
        ),
    }
    ahead = table.beats("spacing", "variance", TABLE.weights)
    sparse = {"At ε = 0.001 the spacing test beats the variance test": ahead}
    third = {
        f"From ε = 0.15 the spacing test beats {name}": laplace.beats("spacing", rival, _DENSER)
        for rival, name in (_NAMES | {"variance": "the variance test"}).items()
    }
    third[falls] = laplace.hc_falls_behind()
    return [
        reading.claim(source, text)
        for source, readings in zip(sources, (first, second, sparse, third), strict=True)
        for text, reading in readings.items()
    ]
