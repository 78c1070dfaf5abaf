"""What section 5 says about which test wins, each put as a statement about gaps in power.

The paper's words are qualitative, so the readings and the `MARGIN` are ours. A test's lead over
another is the largest difference of their powers over the shifts tried.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bounds.grades import Grade, Verdict
from verify.cross_checks.study.experiments import FIGURES, TABLE, WEIGHTS, PaperRow, mean_test_power

MARGIN = 0.05
"""A lead counts once it exceeds this much power."""

_NAMES = {"hc": "HC", "ks": "KS"}
_SPARSEST, _DENSER, _DENSEST = WEIGHTS[:1], WEIGHTS[1:], WEIGHTS[-1:]

Estimate = tuple[float, float, float]
"""A power, and the two ends of its interval or error."""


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
class _Lead:
    """That of one test over another, from `low` to `high`, with a `text` that says where."""

    value: float
    low: float
    high: float
    text: str
    exact: bool


@dataclass(frozen=True)
class _Reading:
    verdict: Verdict
    leads: tuple[_Lead, ...]

    @property
    def grade(self) -> Grade:
        return Grade.EXACT if all(lead.exact for lead in self.leads) else Grade.SIMULATED

    def __and__(self, other: "_Reading") -> "_Reading":
        order = [Verdict.FAILS, Verdict.UNDECIDED, Verdict.HOLDS]
        return _Reading(min(self.verdict, other.verdict, key=order.index), self.leads + other.leads)


def _positive(low: float, high: float, *leads: _Lead) -> _Reading:
    unless_sure = Verdict.FAILS if high <= 0 else Verdict.UNDECIDED
    return _Reading(Verdict.HOLDS if low > 0 else unless_sure, leads)


def _counts(lead: _Lead) -> _Reading:
    return _positive(lead.low - MARGIN, lead.high - MARGIN, lead)


def _does_not_count(lead: _Lead) -> _Reading:
    return _positive(MARGIN - lead.high, MARGIN - lead.low, lead)


def _noted(lead: _Lead) -> _Reading:
    """For the evidence alone."""
    return _Reading(Verdict.HOLDS, (lead,))


def _estimate(row: PaperRow) -> Estimate:
    if row.exact is None:
        return row.simulated, row.low, row.high
    return row.exact, row.exact - (row.error or 0), row.exact + (row.error or 0)


class _Source:
    """The curves of one table or figure."""

    def __init__(self, name: str, rows: Iterable[PaperRow]) -> None:
        self.name = name
        self._powers: dict[str, dict[tuple[float, float], Estimate]] = {}
        self._simulated = set()
        for row in rows:
            if row.source == name and row.tau > 0:
                self._powers.setdefault(row.test, {})[row.eps, row.tau] = _estimate(row)
                if row.exact is None:
                    self._simulated.add(row.test)

    def add_mean_test(self, n: int) -> None:
        powers = {point: mean_test_power(n, *point) for point in self._powers["spacing"]}
        self._powers["mean"] = {point: (p, p - 1e-9, p + 1e-9) for point, p in powers.items()}

    def lead(self, test: str, rivals: Sequence[str], weights: Sequence[float]) -> _Lead:
        """The most by which `test` is ahead of all the `rivals` at once, at any of `weights`."""
        gaps = {}
        for point, (value, low, high) in self._powers[test].items():
            if point[0] in weights:
                best = [
                    max(self._powers[rival][point][part] for rival in rivals) for part in range(3)
                ]
                gaps[point] = (value - best[0], low - best[2], high - best[1])
        eps, tau = max(gaps, key=lambda point: gaps[point][0])
        value, low, high = (max(gap[part] for gap in gaps.values()) for part in range(3))
        first, *others = (_NAMES.get(name, name) for name in (test, *rivals))
        behind, exact = " and ".join(others), not self._simulated & {test, *rivals}
        reach = math.ceil(100 * max(round(value, 2) - low, high - round(value, 2))) / 100
        size = f"{value:.2f}" if exact else f"{value:.2f} ± {reach:.2f}"
        text = f"{first} leads {behind} by {size} at ε = {eps}, τ = {tau:g}"
        if value < 0.005:
            text = f"{first} is not seen to lead {behind}"
        return _Lead(value=value, low=low, high=high, text=text, exact=exact)

    def keeps_up(self, test: str, rival: str, weights: Sequence[float] = WEIGHTS) -> _Reading:
        return _does_not_count(self.lead(rival, [test], weights))

    def beats(self, test: str, rival: str, weights: Sequence[float] = WEIGHTS) -> _Reading:
        """Ahead at each ε, and never behind. The smallest of its leads is the one shown."""
        leads = [self.lead(test, [rival], [eps]) for eps in weights]
        low, high = min(lead.low for lead in leads), min(lead.high for lead in leads)
        ahead = _positive(low - MARGIN, high - MARGIN, min(leads, key=lambda lead: lead.value))
        return ahead & self.keeps_up(test, rival, weights)

    def hc_falls_behind(self) -> _Reading:
        first, last = (self.lead("spacing", ["hc"], eps) for eps in (_SPARSEST, _DENSEST))
        growth = (last.low - first.high, last.high - first.low)
        return _positive(growth[0] - MARGIN, growth[1] - MARGIN, first, last)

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
        return _does_not_count(_Lead(value=drop, low=drop, high=drop, text=text, exact=True))

    def claims(self, readings: dict[str, _Reading]) -> list[Claim]:
        return [
            Claim(
                source=self.name,
                claim=text,
                verdict=reading.verdict,
                evidence="; ".join(lead.text for lead in reading.leads),
                grade=reading.grade,
            )
            for text, reading in readings.items()
        ]


def judge_claims(rows: Sequence[PaperRow]) -> list[Claim]:
    """From the rows of the table and of all three figures."""
    known, unknown, laplace, table = (_Source(part.source, rows) for part in (*FIGURES, TABLE))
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
    second = {
        "The spacing test keeps up with HC": unknown.keeps_up("spacing", "hc"),
        "The spacing test keeps up with KS": unknown.keeps_up("spacing", "ks"),
        "In places the spacing test leads both HC and KS": _counts(
            unknown.lead("spacing", ["hc", "ks"], WEIGHTS)
        ),
        falls: unknown.hc_falls_behind(),
        "The variance test keeps up with the spacing test": unknown.keeps_up("variance", "spacing")
        & _noted(unknown.lead("variance", ["spacing"], WEIGHTS)),
    }
    sparse = {
        "At ε = 0.001 the spacing test beats the variance test": table.beats(
            "spacing", "variance", TABLE.weights
        )
    }
    third = {
        f"From ε = 0.15 the spacing test beats {name}": laplace.beats("spacing", rival, _DENSER)
        for rival, name in (_NAMES | {"variance": "the variance test"}).items()
    }
    third[falls] = laplace.hc_falls_behind()
    parts = ((known, first), (unknown, second), (table, sparse), (laplace, third))
    return [claim for source, readings in parts for claim in source.claims(readings)]
