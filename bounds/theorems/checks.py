"""The paper's non-asymptotic results together: checked at one n, or solved for a class's n."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.arithmetic.balls import BALLS
from bounds.brief import brief
from bounds.densities import GAUSSIAN
from bounds.errors import Contradiction
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, echo, read_n, read_positive, read_shift
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2, theorem_6_1
from bounds.theorems.dense_class import GAUSSIAN_ONLY, NEEDS_MOMENT, DenseCheck, DenseClass
from bounds.theorems.findings import Finding, Size


@brief("theorems.status")
@dataclass(frozen=True)
class Check:
    """A finding under each of the keys "6.1", "3.2", "P3.1" and "3.1" of `theorems`.

    `sd` is one component's standard deviation.
    """

    inputs: dict[str, str]
    theorems: dict[str, Finding]
    sd: float | None


@documented(
    M="number: The largest shift in the class that section 3 is about, in the units of "
    "`sigma`; τ by default."
)
def check(
    *,
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
) -> Check:
    """Decide the hypotheses of Theorems 3.1, 3.2 and 6.1 and Proposition 3.1 at this n.

    `verify.check` adds the test's real power.

    Returns
    -------
    Check
        For each result its verdict, and each condition with the n at which it holds.

    Examples
    --------
    >>> result = check(n=2000, eps=0.25, tau=2)
    >>> {name: finding.status for name, finding in result.theorems.items()}
    {'6.1': 'applies', '3.2': 'hypothesis_fails', 'P3.1': 'applies', '3.1': 'silent'}
    """
    mixture = Mixture.read(eps, tau, density, sigma)
    return check_theorems(read_n(n), mixture, Rates.read(alpha, beta, power), M)


def check_theorems(
    n: int, mixture: Mixture, rates: Rates, M: object = None, alpha_n: Fraction | None = None
) -> Check:
    bound = mixture.tau if M is None else read_shift("M", M, mixture.sigma)
    dense = DenseCheck(n, mixture, rates, bound)
    theorems = {
        "6.1": theorem_6_1.check(n, mixture, rates, alpha_n),
        "3.2": theorem_3_2.check(dense),
        "P3.1": proposition_3_1.check(dense),
        "3.1": theorem_3_1.check(dense),
    }
    return Check(inputs=echo(mixture, rates, n=n, M=bound), theorems=theorems, sd=mixture.sd)


@dataclass(frozen=True)
class ClassSize:
    """Below `impossible_below`, no test has the power against the whole class (Theorem 3.1).

    `theorems` has the size that each of "3.2" (spacing test) and "P3.1" (variance test) needs,
    and under "3.1" the grade of `impossible_below`, or the reason that it is None.
    """

    inputs: dict[str, str]
    impossible_below: int | None
    theorems: dict[str, Size]


@documented(
    rho="number: The least separation ε(1 - ε)τ², up to M²/4, in the units of `sigma` squared."
)
def class_size(
    *,
    rho: Numeral,
    M: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
) -> ClassSize:
    """The paper's sample sizes against every mixture with τ ≤ M and separation at least ρ.

    They come from Theorems 3.1 and 3.2 and Proposition 3.1, with explicit constants and all their
    hypotheses. `verify.size` adds the real sizes.

    Returns
    -------
    ClassSize
        A size for each of the three results.

    Examples
    --------
    >>> result = class_size(rho=0.1, M=1)
    >>> result.impossible_below, result.theorems["P3.1"].n
    (49, 19197)
    """
    rates = Rates.read(alpha, beta, power)
    return paper_sizes(MixtureClass.read(read_positive("rho", rho), M, density, sigma), rates)


def paper_sizes(mixtures: MixtureClass, rates: Rates) -> ClassSize:
    dense, shape = DenseClass.of(mixtures, rates), mixtures.density
    grade = shape.best_grade
    lower = spacing = Size(grade, reason=GAUSSIAN_ONLY)
    if shape == GAUSSIAN:
        lower = Size(grade=grade, n=theorem_3_1.first_not_ruled_out(dense) or MAX_N)
        spacing = theorem_3_2.sizes(dense)
    variance = Size(grade, reason=NEEDS_MOMENT)
    if shape.fourth_moment(BALLS) is not None:
        variance = proposition_3_1.sizes(dense, shape)
    for enough in (spacing.n, variance.n):
        if lower.n and enough and enough < lower.n:
            raise Contradiction(f"{enough} observations are enough, but {lower.n} are necessary")
    return ClassSize(
        inputs=echo(mixtures, rates),
        impossible_below=lower.n,
        theorems={"3.1": lower, "3.2": spacing, "P3.1": variance},
    )
