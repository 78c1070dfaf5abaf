"""α_n and the critical values of the spacing test."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bounds.brief import brief
from bounds.densities import read_density
from bounds.grades import Grade
from bounds.inputs import (
    DEFAULT_ALPHA,
    read_choice,
    read_n,
    read_probability,
    read_rank,
    read_scale,
    read_sigma,
)
from bounds.numerals import Numeral, write_outward
from bounds.parameters import documented
from bounds.progress import Progress
from verify.exact.spacing import LEVEL_TARGET
from verify.law import Array
from verify.procedures.spacing import Spacing

if TYPE_CHECKING:
    from bounds.certificates.whole_test.certificate import SharpCertificate


@brief("alpha_n", "grade", "alpha_n_interval", "ranks")
@dataclass(frozen=True)
class Calibration:
    """`alpha_n` within `error`, and for each of `ranks` its critical value, in the data's units.

    Each of `critical_values` lies within its entry of `critical_value_errors`.
    `bonferroni_level` is α/|K_n|. `spacing_thresholds` are the paper's bounds t at level α_n,
    infinite at the small ranks; the known-mean test has none.

    Certified, α_n surely lies in `alpha_n_interval` and each critical value in its entry of
    `critical_value_intervals`. `alpha_n` and `critical_values` are then the ends that keep the
    level, which the `certificate` proves with no search, and t is left out.
    """

    alpha_n: float
    error: float
    bonferroni_level: float
    ranks: tuple[int, ...]
    critical_values: tuple[float, ...]
    critical_value_errors: tuple[float, ...]
    spacing_thresholds: tuple[float, ...] | None
    grade: Grade
    inputs: dict[str, str]
    notes: tuple[str, ...] = ()
    alpha_n_interval: tuple[float, float] | None = None
    critical_value_intervals: tuple[tuple[float, float], ...] | None = None
    certificate: "SharpCertificate | None" = None


@documented(
    k="int: Calibrate the test on this one rank alone.",
    method='str: "exact", or "certify" for enclosures.',
)
def calibrate(
    *,
    n: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    density: object = "gaussian",
    sigma: Numeral = 1,
    known_mean: bool = False,
    k: Numeral | None = None,
    method: str = "exact",
    progress: Progress | None = None,
) -> Calibration:
    """The spacing test's level α_n for each rank, and its critical values, with no simulation.

    α_n is chosen so that the whole test (2.1) has level α. With `known_mean` it is the test of
    section 5.1. n may be up to 10^12.

    Returns
    -------
    Calibration
        α_n and each rank's critical value, with their errors or enclosures.

    Examples
    --------
    >>> result = calibrate(n=100)
    >>> round(result.alpha_n, 7), round(result.critical_values[0], 4)
    (0.0101077, 6.6321)
    """
    size, level, scale = read_n(n), read_probability("alpha", alpha), read_sigma(sigma)
    rank = None if k is None else read_rank(k, size)
    procedure = Spacing(size, read_density(density), bool(known_mean), rank)
    unit = read_scale(sigma, procedure.density)
    inputs = procedure.inputs(alpha=level, density=procedure.density.name, sigma=scale)
    common: dict[str, Any] = {"ranks": procedure.ranks, "inputs": inputs}
    common["bonferroni_level"] = float(level / len(procedure.ranks))
    if read_choice("method", method, ("exact", "certify")) == "certify":
        return Calibration(**common, **_certified(procedure, level, unit, progress))
    test = procedure.exact(level)

    def lengths(values: Array) -> tuple[float, ...]:
        return tuple((values * float(unit)).tolist())

    missed = f"α_n is good to {test.level_error:.0e} only, in relative terms."
    return Calibration(
        **common,
        alpha_n=test.alpha_n,
        error=test.level_error * test.alpha_n,
        critical_values=lengths(test.q),
        critical_value_errors=lengths(test.q_errors),
        spacing_thresholds=None if known_mean else lengths(procedure.thresholds(test.alpha_n)),
        grade=Grade.EXACT,
        notes=(missed,) if test.level_error > LEVEL_TARGET else (),
    )


def _certified(
    procedure: Spacing, alpha: Fraction, unit: Fraction, progress: Progress | None
) -> dict[str, Any]:
    from verify.certified.enclosures import CertifiedTest

    test = CertifiedTest(procedure, alpha, unit, progress)
    level, *values = (_outward(*ends) for ends in (test.alpha_n, *test.critical_values))
    return {
        "alpha_n": level[0],
        "error": level[1] - level[0],
        "alpha_n_interval": level,
        "critical_values": tuple(high for _, high in values),
        "critical_value_errors": tuple(high - low for low, high in values),
        "critical_value_intervals": tuple(values),
        "spacing_thresholds": None,
        "grade": Grade.CERTIFIED,
        "certificate": test.certificate(unit),
    }


def _outward(low: Fraction, high: Fraction) -> tuple[float, float]:
    """As decimals short enough for a float to print them back."""
    least, most = map(float, write_outward(low, high, 15))
    return least, most
