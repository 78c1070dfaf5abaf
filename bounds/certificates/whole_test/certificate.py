"""A certificate that the whole spacing test has its power, and its check, which does no search.

The paper's α_n and critical values are unknown. Let q_k(u) be the threshold at which rank k alone
has level u, and L(u) the level of the whole test with those thresholds. L rises with u and equals α
at α_n. Every chance to reject falls as a threshold rises. So thresholds known to lie below the
q_k(u) bound L(u) from above, and so on.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from decimal import ROUND_FLOOR
from fractions import Fraction
from functools import cache

from bounds import numerals
from bounds.brief import brief
from bounds.certificates.whole_test.intervals import check_arithmetic
from bounds.certificates.whole_test.ranks import Cells, Rank
from bounds.certificates.whole_test.recursion import OneSided, TwoSided
from bounds.densities import Density
from bounds.errors import InputError, OutOfReach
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
from bounds.limits import MAX_N_EXACT
from bounds.numerals import Numeral, write, write_count, write_exactly, write_outward
from bounds.parameters import documented

MAX_N_CERTIFIED = 2 * MAX_N_EXACT
"""Beyond the exact method's limit, since a proved size lies a little above the exact one."""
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


@dataclass(frozen=True)
class ThresholdPairs:
    """For each rank a threshold `lower` than q_k(`level`) and one `upper`, in units of sigma."""

    level: Fraction
    lower: tuple[Fraction, ...]
    upper: tuple[Fraction, ...]


class WholeTest:
    """The spacing test on these `ranks`: one rank, or else K_n. Null bounds are computed once."""

    def __init__(
        self, n: int, ranks: tuple[int, ...], density: Density, known_mean: bool, cells: Cells
    ) -> None:
        if not density.rigorous:
            why = "cannot be certified, since scipy gives no bounds on its errors; name a built-in"
            raise OutOfReach("density", density, why)
        check_arithmetic()
        self.n, self.ranks, self.known_mean, self.cells = n, ranks, known_mean, cells
        self._layout = [Rank(n, k, cells) for k in ranks]
        null = self.under(Mixture(Fraction(0), Fraction(0), density))
        self.rank_level, self.level = cache(null.by_rank), cache(null.by_any_rank)

    def under(self, mixture: Mixture) -> OneSided | TwoSided:
        return (OneSided if self.known_mean else TwoSided)(self._layout, mixture)

    def is_past_quantile(self, index: int, q: Fraction, level: Fraction, *, above: bool) -> bool:
        """True only if q ≤ q_k(`level`) for the rank with this index, or with `above` q ≥ it."""
        least, most = self.rank_level(index, q)
        return most <= level if above else least >= level

    def is_past_alpha_n(self, pairs: ThresholdPairs, alpha: Fraction, *, above: bool) -> bool:
        """True only if its level is at most α_n, and so no critical value exceeds its `upper`.

        With `above`, only if its level is at least α_n, and so none is below its `lower`.
        """
        if above:
            return pairs.level >= alpha or self.level(pairs.upper, upper=False) > alpha
        by_union_bound = pairs.level * len(self.ranks) <= alpha
        return by_union_bound or self.level(pairs.lower, upper=True) <= alpha

    def certificate(self, pairs: ThresholdPairs, sigma: Fraction) -> SharpCertificate:
        """With the thresholds in the data's units."""
        return SharpCertificate(
            n=self.n,
            level=write_exactly(pairs.level),
            lower_thresholds=tuple(write_exactly(q * sigma) for q in pairs.lower),
            upper_thresholds=tuple(write_exactly(q * sigma) for q in pairs.upper),
            **vars(self.cells),
        )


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
    mixture, rates = Mixture.read(eps, tau, density, sigma), Rates.read(alpha, beta, power)
    return check_whole_test(certificate, n, mixture, rates, bool(known_mean))


def check_whole_test(
    certificate: object, n: Numeral, mixture: Mixture, rates: Rates, known_mean: bool
) -> SharpCheck:
    """Where the `rates` ask for no power, only the level and the thresholds are checked."""
    size = read_n(n, MAX_N_CERTIFIED, "a certificate of the whole test")
    try:
        pairs, cells = _read(certificate, size, mixture.sigma, known_mean)
    except InputError as error:
        if error.name == "certificate":
            raise
        raise InputError("certificate", None, f"its {error}") from None
    test = WholeTest(size, definitions.ranks(size), mixture.density, known_mean, cells)
    refusal, least_power = _refuse_calibration(test, pairs, rates.alpha), None
    least_level = None if refusal else write(pairs.level, 2 * _DIGITS, ROUND_FLOOR)
    if rates.power and not refusal:
        rejection = test.under(mixture)
        least = rejection.by_any_rank(pairs.upper, upper=False)
        shown = Fraction(write(Fraction(least), _DIGITS, ROUND_FLOOR))
        # A bound that meets the target is never rounded down past it.
        least_power = write_exactly(shown if least < rates.power else max(shown, rates.power))
        if least < rates.power:
            ends = least, rejection.by_any_rank(pairs.upper, upper=True)
            refusal = _refusal("the power at the upper thresholds", "least", rates.power, ends)
    verdict, reason = refusal or (Verdict.HOLDS, None)
    inputs = echo(mixture, rates, n=size, known_mean="true" if known_mean else None)
    return SharpCheck(verdict, Grade.CERTIFIED, reason, least_level, least_power, inputs)


_Refusal = tuple[Verdict, str]


def _refusal(subject: str, at: str, limit: Fraction, ends: tuple[float, float]) -> _Refusal:
    """For a chance within these `ends`, which do not prove it at "least" or at "most" `limit`."""
    verdict = Verdict.FAILS if limit < ends[0] or ends[1] < limit else Verdict.UNDECIDED
    low, high = write_outward(*ends)
    return verdict, f"{subject} must be at {at} {write(limit)}, and it lies from {low} to {high}"


def _refuse_calibration(test: WholeTest, pairs: ThresholdPairs, alpha: Fraction) -> _Refusal | None:
    """None if each pair encloses its rank's threshold at the level, which is at most α_n."""
    for index, k in enumerate(test.ranks):
        lower, upper = pairs.lower[index], pairs.upper[index]
        for side, q, at in (("lower", lower, "least"), ("upper", upper, "most")):
            if not test.is_past_quantile(index, q, pairs.level, above=side == "upper"):
                subject = f"the level of rank {write_count(k)} at its {side} threshold"
                return _refusal(subject, at, pairs.level, test.rank_level(index, q))
    if test.is_past_alpha_n(pairs, alpha, above=False):
        return None
    ends = test.level(pairs.lower, upper=False), test.level(pairs.lower, upper=True)
    return _refusal("the whole test's level at the lower thresholds", "most", alpha, ends)


def _read(
    certificate: object, n: int, sigma: Fraction, known_mean: bool
) -> tuple[ThresholdPairs, Cells]:
    """With the thresholds in units of σ."""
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
