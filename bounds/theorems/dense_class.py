"""The class of mixtures that section 3 is about, and what its three results share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, exact
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.inputs import Mixture, Rates
from bounds.inputs.mixture_class import MixtureClass
from bounds.numerals import write_exactly
from bounds.theorems.findings import Finding, Hypothesis, Status, judge
from bounds.theorems.hypotheses import AT_LEAST_THREE, Condition, state

GAUSSIAN_ONLY = "it is proved for the Gaussian only"
NEEDS_MOMENT = "it needs a finite fourth moment"


@dataclass(frozen=True)
class DenseClass:
    """The mixtures with τ <= M and d >= `separation`, in units of sigma, and the error rates."""

    separation: Fraction
    M: Fraction
    rates: Rates

    @classmethod
    def of(cls, mixtures: MixtureClass, rates: Rates) -> "DenseClass":
        return cls(mixtures.rho / mixtures.sigma**2, mixtures.M / mixtures.sigma, rates)

    def numbers(self, n: int) -> list[Number]:
        """n, α, β and M, as the formulas of section 3 take them."""
        return exact(n, self.rates.alpha, self.rates.beta, self.M)

    def side(self, formula: Callable[..., Number]) -> Callable[[int], Number]:
        """A formula of n, α, β and M, as one side of a `Condition`."""
        return lambda n: formula(BALLS, *self.numbers(n))

    def d(self, n: int) -> Number:
        """The separation, as the other side."""
        return BALLS.exact(self.separation)

    @property
    def widest(self) -> "DenseClass":
        return replace(self, separation=definitions.largest_separation(BALLS, self.M))


@dataclass(frozen=True)
class DenseCheck:
    """One mixture, set in the least class that holds it; `M` is in the user's units."""

    n: int
    mixture: Mixture
    rates: Rates
    M: Fraction

    @property
    def dense(self) -> DenseClass:
        separation = definitions.separation(BALLS, self.mixture.eps, self.mixture.shift)
        return DenseClass(separation, self.M / self.mixture.sigma, self.rates)

    def on_separation(self, right: str, condition: Condition, mirrored: bool) -> Hypothesis:
        unit, rigorous = self.mixture.sigma**2, self.mixture.density.rigorous
        return state(
            ("d", right), condition, self.n, mirrored=mirrored, unit=unit, rigorous=rigorous
        )

    def bounded_shift(self) -> Hypothesis:
        tau, M = BALLS.exact(self.mixture.tau), BALLS.exact(self.M)
        hypothesis = state(("τ", "M"), Condition(lambda n: tau, lambda n: M), self.n)
        return replace(hypothesis, depends_on_n=False)

    def at_least_three(self) -> Hypothesis:
        hypothesis = state(("n", "3"), AT_LEAST_THREE, self.n, mirrored=True)
        return replace(hypothesis, holds_from=3, holds_first=3)

    def guarantee(
        self, title: str, test: str, hypotheses: list[Hypothesis], widest: Condition, note: str
    ) -> Finding:
        """The last hypothesis is on d. It is vacuous if even the `widest` class fails it."""
        conclusion = f"Silent: it does not guarantee the {test} test this power."
        if hypotheses[-1].verdict:
            power = write_exactly(self.rates.power)
            conclusion = f"Applies: the {test} test has power at least {power}."
        finding = judge(title, self.mixture.density.best_grade, hypotheses, conclusion, note)
        if finding.status is Status.SILENT and widest.verdict(self.n) is Verdict.FAILS:
            conclusion = "Vacuous: it asks for more than M²/4, the largest d with τ ≤ M."
            return replace(finding, status=Status.VACUOUS, conclusion=conclusion)
        return finding


def not_for_this_density(title: str, why: str, grade: Grade = Grade.CERTIFIED) -> Finding:
    status, conclusion = Status.NOT_FOR_THIS_DENSITY, f"Not for this density: {why}."
    remark = f"{why[0].upper()}{why[1:]}."
    return Finding(title, Verdict.FAILS, status, grade, (), conclusion, remark=remark)
