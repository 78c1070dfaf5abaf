"""Every non-asymptotic result of the paper, checked for one scenario."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.brief import brief
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, echo, read_n, read_shift
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.theorems import proposition_3_1, theorem_3_1, theorem_3_2, theorem_6_1
from bounds.theorems.dense_class import DenseCheck
from bounds.theorems.findings import Finding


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
