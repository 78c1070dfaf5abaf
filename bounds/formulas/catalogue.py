"""The public formulas: each definition with its symbol, its unit and its caveats."""

from typing import Any

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import BALLS, decide, to_digits
from bounds.densities import GAUSSIAN, Density
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.formulas.evaluation import Formula
from bounds.inputs import read_n
from bounds.numerals import Numeral
from bounds.parameters import documented


@documented()
def ranks(*, n: Numeral) -> tuple[int, ...]:
    """K_n: the ranks whose spacings the test reads, the powers of two up to n/2 (section 2.1).

    Returns
    -------
    tuple of int
        The ranks, in rising order.

    Examples
    --------
    >>> ranks(n=100)
    (1, 2, 4, 8, 16, 32)
    """
    return definitions.ranks(read_n(n))


def _rho_star_notes(n: Number, alpha: Number, beta: Number, M: Number) -> list[str]:
    largest = definitions.largest_separation(BALLS, M)
    if decide(lambda: definitions.rho_star(BALLS, n, alpha, beta, M) - largest):
        return ["This exceeds M²/4, the largest d in the class: the bound that holds is M²/4."]
    return []


def _threshold_notes(k: Number, alpha: Number, **others: Any) -> list[str]:
    if decide(lambda: k - definitions.least_rank(BALLS, alpha)):
        return []
    least = to_digits(lambda: definitions.least_rank(BALLS, alpha), 6)
    return [f"t is infinite unless k exceeds 2 log(4/α) = {least}."]


def _separation_notes(n: Number, alpha: Number, beta: Number, M: Number) -> list[str]:
    largest = definitions.largest_separation(BALLS, M)
    if decide(lambda: largest - definitions.spacing_separation_required(BALLS, n, alpha, beta, M)):
        return []
    return ["Vacuous at this n: no mixture with τ ≤ M has a d above M²/4."]


def _moment_notes(density: Density, fourth_moment: Number = None, **others: Any) -> list[str]:
    if fourth_moment is None:
        return []
    if density.fourth_moment(BALLS) is None or decide(
        lambda: density.fourth_moment(BALLS) - fourth_moment
    ):
        return [f"B is below the fourth moment of {density}, so C does not hold for that density."]
    return []


def _variance_constant(
    ar: Arithmetic,
    alpha: Number,
    beta: Number,
    M: Number,
    fourth_moment: Number = None,
    density: Density = GAUSSIAN,
) -> Number:
    """C(α,β,M,B) of Proposition 3.1, made explicit.

    Needs n ≥ 3 and τ ≤ M; B is `fourth_moment`, by default the density's own. Then the variance
    test has power 1 - β once d ≥ C / sqrt(n), which is (3.5).

    >>> from bounds import variance_constant
    >>> print(variance_constant(beta=0.05, M=1, digits=6))
    19.9641
    """
    if fourth_moment is None:
        fourth_moment = density.fourth_moment(ar)
    if fourth_moment is None:
        raise InputError("density", density, "has no fourth moment, which Proposition 3.1 needs")
    return definitions.variance_constant(ar, alpha, beta, M, fourth_moment)


affinity_required = Formula("c(α,β)", definitions.affinity_required)
chi_square_constant = Formula("C(M)", definitions.chi_square_constant)
rho_star = Formula(
    "ρ*",
    definitions.rho_star,
    length_power=2,
    notes=_rho_star_notes,
    parts={"c(α,β)": affinity_required, "C(M)": chi_square_constant},
)
rank_count = Formula("|K_n|", definitions.rank_count)
spacing_threshold = Formula(
    "t", definitions.spacing_threshold, length_power=1, notes=_threshold_notes, left_side="t_{α,k}"
)
tail_mass_required = Formula("ρ(k,n)", definitions.tail_mass_required)
separation = Formula("d", definitions.separation, length_power=2)
spacing_separation_required = Formula(
    "d required",
    definitions.spacing_separation_required,
    length_power=2,
    notes=_separation_notes,
    parts={"K": rank_count},
)
spacing_constant = Formula("C(α,β,M)", definitions.spacing_constant, length_power=2)
variance_constant = Formula("C(α,β,M,B)", _variance_constant, length_power=2, notes=_moment_notes)
boundary = Formula("r*(δ)", definitions.boundary)
regime_eps = Formula("ε", definitions.regime_eps)
regime_delta = Formula("δ", definitions.regime_delta)
regime_tau = Formula("τ", definitions.regime_tau, length_power=1)
regime_r = Formula("r", definitions.regime_r)
