"""The theorems' verdicts, with the tests' real power beside them."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from bounds.brief import brief
from bounds.errors import OutOfReach
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_n
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.theorems.checks import Check, check_theorems
from verify.power_methods import Power, choose_method, exact_measure, measure_by, unused_effort
from verify.procedures.spacing import Spacing
from verify.procedures.variance import Variance
from verify.simulation.monte_carlo import Simulation


@brief("theorems.status", "real_power.power")
@dataclass(frozen=True)
class PowerCheck(Check):
    """A `Check`, with the `real_power` of the spacing test, or the `reason` that it is None.

    `variance_power` is that of the variance test, where it can be had exactly.
    """

    real_power: Power[float] | None
    variance_power: Power[float] | None
    reason: str | None
    _problem: tuple[int, Mixture, Rates] = field(repr=False, compare=False)

    @property
    def problem(self) -> tuple[int, Mixture, Rates]:
        """n, the mixture and the rates, as they were read."""
        return self._problem


@documented(
    M="number: The largest shift in the class that section 3 is about, in the units of "
    "`sigma`; τ by default.",
    use_alpha_n="bool: Check Theorem 6.1 at a certified lower bound on α_n, which is larger than "
    "α/K.",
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
    use_alpha_n: bool = False,
    method: str | None = None,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
) -> PowerCheck:
    """Decide whether the paper's theorems apply at this n, and find the real power beside them.

    Returns
    -------
    PowerCheck
        The verdicts of `bounds.check`, and the real power of the spacing and variance tests.

    Examples
    --------
    >>> result = check(n=2000, eps=0.25, tau=2)
    >>> result.theorems["6.1"].best_power, round(result.real_power.power, 5)
    ('0.9265', 1.0)
    """
    size, mixture = read_n(n), Mixture.read(eps, tau, density, sigma)
    rates, simulation = Rates.read(alpha, beta, power), Simulation.read(replicates, seed, None)
    spacing = Spacing(size, mixture.density)
    alpha_n = _alpha_n_at_least(spacing, rates.alpha) if use_alpha_n else None
    found = check_theorems(size, mixture, rates, M, alpha_n)
    if use_alpha_n:
        found.inputs["use_alpha_n"] = "true"
    real = rival = reason = None
    try:
        chosen = choose_method(spacing, rates.alpha, method, replicates)
        real = measure_by(chosen, spacing, rates.alpha, simulation)(mixture)
        real = replace(real, notes=real.notes + unused_effort(chosen == "simulate", seed=seed))
        variance = Variance(size, mixture.density)
        if variance.has_exact_law and choose_method(variance, rates.alpha, None) == "exact":
            rival = exact_measure(variance, rates.alpha)(mixture)
    except OutOfReach as error:
        if method is not None:
            raise
        reason = error.reason
    return PowerCheck(
        **vars(found),
        real_power=real,
        variance_power=rival,
        reason=reason,
        _problem=(size, mixture, rates),
    )


def _alpha_n_at_least(spacing: Spacing, alpha: Fraction) -> Fraction:
    if spacing.density.rigorous:
        from verify.certified.enclosures import alpha_n_at_least

        return alpha_n_at_least(spacing, alpha)
    test = spacing.exact(alpha)
    return Fraction(f"{test.alpha_n * (1 - test.level_error - 1e-7):.8g}")
