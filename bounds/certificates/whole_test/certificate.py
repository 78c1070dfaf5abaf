"""A certificate that the whole spacing test has its power, and its check, which does no search."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from decimal import ROUND_FLOOR
from fractions import Fraction

from bounds import numerals
from bounds.brief import brief
from bounds.certificates.whole_test.calibration import MAX_N_CERTIFIED, ThresholdPairs, WholeTest
from bounds.certificates.whole_test.ranks import Cells
from bounds.errors import InputError
from bounds.formulas import definitions
from bounds.grades import Grade, Verdict
from bounds.inputs import (
    DEFAULT_ALPHA,
    Mixture,
    Rates,
    echo,
    read_integer,
    read_n,
    read_probability,
)
from bounds.numerals import Numeral, write, write_count, write_exactly, write_outward
from bounds.parameters import documented

RESOLUTIONS = (2, 64)
DEPTHS = (5, 60)
_LARGEST_THRESHOLD = 10**100
_DIGITS = 6


@brief("n", "level")
@dataclass(frozen=True)
class SharpCertificate:
    """What `check_sharp_certificate` needs to prove that the spacing test has its power at `n`.

    It claims that `level` is at most α_n, and that each rank's critical value at that level lies
    between its entries of `lower_thresholds` and `upper_thresholds`, in the data's units. The check
    uses about `resolution` cells to a standard deviation, out to a probability of exp(-`depth`).
    """

    n: int
    level: str
    lower_thresholds: tuple[str, ...]
    upper_thresholds: tuple[str, ...]
    resolution: int
    depth: int


def write_certificate(test: WholeTest, pairs: ThresholdPairs, sigma: Fraction) -> SharpCertificate:
    """With the thresholds in the data's units."""
    return SharpCertificate(
        n=test.n,
        level=write_exactly(pairs.level),
        lower_thresholds=tuple(write_exactly(q * sigma) for q in pairs.lower),
        upper_thresholds=tuple(write_exactly(q * sigma) for q in pairs.upper),
        resolution=test.cells.resolution,
        depth=test.cells.depth,
    )


@brief("verdict", "power_at_least", "reason")
@dataclass(frozen=True)
class SharpCheck:
    """The `verdict` on a certificate at `inputs`. If it holds, the test has `power_at_least`, and
    gives each rank the level `alpha_n_at_least` or more.

    Otherwise `reason` names the first claim that is false (it fails) or that its cells are too
    coarse to tell (it is undecided). Neither means that the test lacks the power.
    """

    verdict: Verdict
    grade: Grade
    reason: str | None
    alpha_n_at_least: str | None
    power_at_least: str | None
    inputs: dict[str, str]


@documented(
    certificate="SharpCertificate or dict: From `verify.size` or `verify.detect` with `sharp`, as "
    "the object or as its JSON.",
    density="str: One component's shape, which must be a built-in one.",
)
def check_sharp_certificate(
    *,
    certificate: SharpCertificate | Mapping[str, object],
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    known_mean: bool = False,
) -> SharpCheck:
    """Whether a certificate proves that the spacing test has power 1 - β in this scenario.

    Nothing in it is trusted, and nothing is searched for.

    Returns
    -------
    SharpCheck
        The `verdict`, with the power and α_n that are proved, or the `reason` that they are not.

    Examples
    --------
    >>> certificate = dict(
    ...     n=4, level="0.025", lower_thresholds=["3.96", "1.82"],
    ...     upper_thresholds=["4.01", "1.9"], resolution=8, depth=12,
    ... )
    >>> result = check_sharp_certificate(certificate=certificate, n=4, eps=0.5, tau=6)
    >>> result.verdict, result.power_at_least[:4]
    ('holds', '0.86')
    """
    size = read_n(n, MAX_N_CERTIFIED, "a certificate of the whole test")
    mixture, rates = Mixture.read(eps, tau, density, sigma), Rates.read(alpha, beta, power)
    test, pairs = read_certificate(certificate, size, mixture, bool(known_mean))
    inputs = echo(mixture, rates, n=size, known_mean="true" if known_mean else None)
    least_power = None
    refusal = refuse_calibration(test, pairs, rates.alpha)
    least_level = None if refusal else write(pairs.level, 2 * _DIGITS, ROUND_FLOOR)
    if not refusal:
        least_power, refusal = _check_power(test, pairs, mixture, rates)
    verdict, reason = refusal or (Verdict.HOLDS, None)
    return SharpCheck(
        verdict=verdict,
        grade=Grade.CERTIFIED,
        reason=reason,
        alpha_n_at_least=least_level,
        power_at_least=least_power,
        inputs=inputs,
    )


_Refusal = tuple[Verdict, str]


def _refusal(is_false: bool, claim: str, bounds: tuple[float, float]) -> _Refusal:
    low, high = write_outward(*bounds)
    verdict = Verdict.FAILS if is_false else Verdict.UNDECIDED
    return verdict, f"{claim}, and it lies from {low} to {high}"


def refuse_calibration(test: WholeTest, pairs: ThresholdPairs, alpha: Fraction) -> _Refusal | None:
    """None if each pair encloses its rank's threshold at the level, which is at most α_n."""
    level = pairs.level
    for index, k in enumerate(test.ranks):
        lower, upper = pairs.lower[index], pairs.upper[index]
        subject = f"the level of rank {write_count(k)}"
        if not test.is_below_quantile(index, lower, level):
            bounds = test.rank_level(index, lower)
            claim = f"{subject} at its lower threshold must be at least {write(level)}"
            return _refusal(bounds[1] < level, claim, bounds)
        if not test.is_above_quantile(index, upper, level):
            bounds = test.rank_level(index, upper)
            claim = f"{subject} at its upper threshold must be at most {write(level)}"
            return _refusal(bounds[0] > level, claim, bounds)
    if test.is_below_alpha_n(pairs, alpha):
        return None
    bounds = test.level(pairs.lower, upper=False), test.level(pairs.lower, upper=True)
    claim = f"the whole test's level at the lower thresholds must be at most {write(alpha)}"
    return _refusal(bounds[0] > alpha, claim, bounds)


def _check_power(
    test: WholeTest, pairs: ThresholdPairs, mixture: Mixture, rates: Rates
) -> tuple[str, _Refusal | None]:
    rejection = test.under(mixture)
    least = rejection.by_any_rank(pairs.upper, upper=False)
    # A bound that meets the target is never rounded down past it.
    shown = Fraction(write(Fraction(least), _DIGITS, ROUND_FLOOR))
    if least >= rates.power:
        return write_exactly(max(shown, rates.power)), None
    most = rejection.by_any_rank(pairs.upper, upper=True)
    claim = f"the power at the upper thresholds must be at least {write(rates.power)}"
    return write_exactly(shown), _refusal(most < rates.power, claim, (least, most))


def read_certificate(
    certificate: object, n: int, mixture: Mixture, known_mean: bool
) -> tuple[WholeTest, ThresholdPairs]:
    """The test with the certificate's cells, and its thresholds in units of σ."""
    try:
        pairs, cells = _read(certificate, n, mixture.sigma, known_mean)
    except InputError as error:
        if error.name == "certificate":
            raise
        raise InputError("certificate", None, f"its {error}") from None
    return WholeTest(n, definitions.ranks(n), mixture.density, known_mean, cells), pairs


def _read(
    certificate: object, n: int, sigma: Fraction, known_mean: bool
) -> tuple[ThresholdPairs, Cells]:
    names = [field.name for field in fields(SharpCertificate)]
    given = vars(certificate) if isinstance(certificate, SharpCertificate) else certificate
    if not isinstance(given, Mapping) or set(given) != set(names):
        problem = f"must come from size or detect with sharp, and have just {', '.join(names)}"
        raise InputError("certificate", None, problem)
    if read_n(given["n"]) != n:
        raise InputError("n", given["n"], f"is not the n = {write_count(n)} to be checked")

    def thresholds(name: str) -> tuple[Fraction, ...]:
        values, count = given[name], len(definitions.ranks(n))
        if not isinstance(values, list | tuple) or len(values) != count:
            raise InputError(name, None, f"must be a list with a number for each of {count} ranks")
        found = tuple(numerals.read(name, value) / sigma for value in values)
        for value, q in zip(values, found, strict=True):
            if abs(q) > _LARGEST_THRESHOLD:
                raise InputError(name, value, "must be at most 1e100 times sigma")
            if q <= 0 and not known_mean:
                raise InputError(name, value, "must be positive, unless the mean is known")
        return found

    pairs = ThresholdPairs(
        level=read_probability("level", given["level"]),
        lower=thresholds("lower_thresholds"),
        upper=thresholds("upper_thresholds"),
    )
    return pairs, Cells(
        resolution=read_integer("resolution", given["resolution"], *RESOLUTIONS),
        depth=read_integer("depth", given["depth"], *DEPTHS),
    )
