"""One test's row in a comparison of sample sizes, or of powers."""

import math
from dataclasses import dataclass, replace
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
from verify.planning.question import Answer, Question
from verify.planning.solving import size_of
from verify.planning.work import Work
from verify.power_methods import choose_method, exact_measure, simulated_measure
from verify.procedures import ChosenTest
from verify.simulation.monte_carlo import DEFAULT_REPLICATES, Effort

_VALUES_IN_A_ROW = 4 * 10**7
_LEAST_REPLICATES = 2000


@brief("test", "grade", "n", "n_range", "power", "interval", "reason")
@dataclass(frozen=True)
class ComparisonRow:
    """The `n` or `power` of one `test`, or else the `reason` that it has none.

    `n`, `n_stable`, `n_range` and `n_checked` are as in `size`; `power`, `error` and `interval` as
    in `power`. `title` is the test's name in words. `assumes` says what its level rests on, and
    `needs_sigma` whether a wrong σ can change that level.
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
    n_checked: tuple[int, int] | None = None
    title: str = ""
    needs_sigma: bool = True
    notes: tuple[str, ...] = ()

    @property
    def n_compared(self) -> int | None:
        """Where the dips in its power end, as far as is known; or a simulation's estimate."""
        return self.n_checked[0] if self.n_checked else self.n_stable or self.n

    @property
    def merit(self) -> float:
        """Larger is better. Powers that print alike are alike."""
        return -(self.n_compared or math.inf) if self.power is None else round(self.power, 4)


def _blank_row(test: ChosenTest, grade: Grade, n: int | None = None) -> ComparisonRow:
    """`n` is where the test has an answer, if it has one."""
    procedure = test.unchecked(n or test.sizes[0])
    needs_sigma = not n or procedure.depends_on_sigma
    return ComparisonRow(
        test=procedure.name,
        grade=grade,
        assumes=replace(procedure, known_sigma=test.known_sigma and needs_sigma).assumptions,
        title=procedure.title,
        needs_sigma=needs_sigma,
        notes=procedure.notes[:1] if n else (),
    )


@dataclass(frozen=True)
class SizeColumn:
    """The size that each test needs, above the `floor`."""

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
            n_checked=getattr(size, "n_checked", None),
            replicates=getattr(size, "replicates", None),
            reason=size.reason,
        )


@dataclass(frozen=True)
class PowerColumn:
    """The power of each test at `n`, under the `ceiling`."""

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
                simulation = replace(effort, progress=first).simulation(usual)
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
