"""A second look at a witness: (6.1) and (6.2) written out as printed, with no search."""

from bounds import numerals
from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, decide
from bounds.errors import InputError
from bounds.grades import Verdict
from bounds.inputs import DEFAULT_ALPHA, Mixture
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.theorems.membership import SetChoice


@documented(
    witness="number: The c to check, in the units of `sigma`.",
    rho="number: The mass that both conditions must exceed; by default the theorem's ρ(k,n).",
)
def check_witness(
    *,
    witness: Numeral,
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    k: Numeral,
    rho: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
) -> Verdict:
    """Whether a number c meets both conditions of (6.2), which shows a mixture to be a member.

    Returns
    -------
    Verdict
        "holds", "fails" or "undecided". Only "holds" is true in an `if`.

    Examples
    --------
    >>> check_witness(witness="1.6", n=2000, eps=0.25, tau=2, k=128)
    'holds'
    >>> check_witness(witness="2.5", n=2000, eps=0.25, tau=2, k=128)
    'fails'
    """
    if k is None:
        raise InputError("k", None, "is required to check a witness")
    sets = SetChoice.read(n, k, rho, alpha, beta, power)
    mixture = Mixture.read(eps, tau, density, sigma)
    (rank,), level = sets.ranks, BALLS.exact(sets.level)
    c = BALLS.exact(numerals.read("witness", witness) / mixture.sigma)
    weight, shift = BALLS.exact(mixture.eps), BALLS.exact(mixture.shift)

    def sf(x: Number) -> Number:
        return mixture.density.sf(BALLS, x)

    def margin() -> Number:
        bracket = 1 - BALLS.sqrt(2 * BALLS.log(4 / level) / rank)
        if not bracket > 0:  # t is infinite, or this precision cannot tell
            return bracket
        t = 2 * mixture.density.isf(BALLS, bracket * rank / sets.n)
        first = (1 - weight) * sf(t - c + weight * shift)
        first += weight * sf(t - c - (1 - weight) * shift)
        second = (1 - weight) * sf(c - weight * shift) + weight * sf(c + (1 - weight) * shift)
        return BALLS.min(first, second) - sets.required(rank)

    return decide(margin)
