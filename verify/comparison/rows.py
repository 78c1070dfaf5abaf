"""One test's row in a comparison of sample sizes, or of powers."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

from bounds.brief import brief
from bounds.certificates.floor import power_ceiling
from bounds.errors import Contradiction, OutOfReach
from bounds.grades import Grade
from bounds.inputs import Mixture, Rates, echo
from bounds.progress import stage
from bounds.theorems.findings import Size
from verify.planning.answers import floor
from verify.planning.answers.simulated import SimulatedSize
from verify.planning.question import Answer, Question
from verify.planning.simulated_search import Effort
from verify.planning.solving import size_of
from verify.planning.work import Work
from verify.power_methods import choose_method, exact_measure, simulated_measure
from verify.procedures import ChosenTest
from verify.simulation.monte_carlo import DEFAULT_REPLICATES, Simulation

_VALUES_IN_A_ROW = 4 * 10**7
_LEAST_REPLICATES = 2000


@brief("test", "grade", "n", "n_range", "power", "interval", "reason")
@dataclass(frozen=True)
class ComparisonRow:
    """One test's `n` or `power`, or else the `reason` that it has none.

    `n`, `n_stable` and `n_range` are as in `size`; `power`, `error` and `interval` as in `power`.
    `assumes` says what the test's level rests on.
    """

    test: str
    grade: Grade
    assumes: str
    n: int | None = None
    n_stable: int | None = None
    n_range: tuple[int, int] | None = None
    power: float | None = None
    error: float | None = None
    interval: tuple[float, float] | None = None
    replicates: int | None = None
    reason: str | None = None
    _title: str = field(default="", repr=False)
    _needs_sigma: bool = field(default=True, repr=False)
    _notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def _merit(self) -> float:
        """Larger is better. Powers that print alike are alike."""
        if self.power is None:
            return -(self.n_stable or self.n or math.inf)
        return round(self.power, 4)


def _blank_row(test: ChosenTest, grade: Grade, n: int | None = None) -> ComparisonRow:
    """`n` is where the test has an answer, if it has one."""
    procedure = test.unchecked(n or test.sizes[0])
    needs_sigma = not n or procedure.depends_on_sigma
    return ComparisonRow(
        test=procedure.name,
        grade=grade,
        assumes=replace(procedure, known_sigma=test.known_sigma and needs_sigma).assumptions,
        _title=procedure.title,
        _needs_sigma=needs_sigma,
        _notes=procedure.notes[:1] if n else (),
    )


@dataclass(frozen=True)
class Sizes:
    mixture: Mixture
    rates: Rates
    floor: int | None = None
    ceiling = None

    @property
    def alpha(self) -> Fraction:
        return self.rates.alpha

    @property
    def inputs(self) -> dict[str, str]:
        return echo(self.mixture, self.rates)

    def bounded(self, test: ChosenTest) -> Self:
        """With the bound on all tests that know as much as this one."""
        return replace(
            self, floor=floor.least_size(Work(Question(test, self.mixture, self.rates))).n
        )

    def row(self, test: ChosenTest, effort: Effort) -> ComparisonRow:
        question, least = Question(test, self.mixture, self.rates, effort), max(2, self.floor or 2)
        found = {Answer.FLOOR: Size(question.grade(Answer.FLOOR), least)}
        size = size_of(question.own_answer, Work(question, found, progress=effort.progress))
        if size.n and size.n < least:
            raise Contradiction(f"a test needs n = {size.n}, below the bound of {least} on all")
        return replace(
            _blank_row(test, size.grade, size.n),
            n=size.n,
            n_stable=size.n_stable,
            n_range=getattr(size, "n_range", None),
            replicates=size.replicates if isinstance(size, SimulatedSize) else None,
            reason=size.reason,
        )


@dataclass(frozen=True)
class Powers:
    mixture: Mixture
    n: int
    alpha: Fraction
    ceiling: float | None = None
    floor = None

    @property
    def inputs(self) -> dict[str, str]:
        return echo(self.mixture, n=self.n, alpha=self.alpha)

    def bounded(self, test: ChosenTest) -> Self:
        """With the bound on all tests that know as much as this one."""
        known = {"known_mean": test.known_mean, "known_scale": test.known_sigma}
        return replace(self, ceiling=power_ceiling(self.mixture, self.n, self.alpha, **known))

    def row(self, test: ChosenTest, effort: Effort) -> ComparisonRow:
        usual = min(
            max(_VALUES_IN_A_ROW // self.n // 1000 * 1000, _LEAST_REPLICATES), DEFAULT_REPLICATES
        )
        first, second = stage(effort.progress, 0, 0.5), stage(effort.progress, 0.5, 1)
        try:
            procedure = test.at(self.n)
            if choose_method(procedure, self.alpha, None) == "exact":
                measure = exact_measure(procedure, self.alpha)
            else:
                simulation = Simulation(effort.replicates or usual, effort.seed, effort.jobs, first)
                measure = simulated_measure(procedure, self.alpha, simulation)
            found = measure(self.mixture, progress=second)
        except OutOfReach as error:
            grade = Grade.EXACT if test.plans_exactly else Grade.SIMULATED
            reason = error.reason if error.name != "replicates" else "n is too large to simulate"
            return replace(_blank_row(test, grade), reason=reason)
        if found.error is not None and found.power - found.error > (self.ceiling or 1):
            raise Contradiction(f"a test has power {found.power}, above the bound on all")
        return replace(
            _blank_row(test, found.grade, self.n),
            power=found.power,
            error=found.error,
            interval=found.interval if found.grade is Grade.SIMULATED else None,
            replicates=found.replicates or None,
        )
