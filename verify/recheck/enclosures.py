"""Claims of `--method certify`. One holds if a new enclosure lies inside the saved one."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache

from bounds import numerals
from bounds.certificates.whole_test.certificate import RESOLUTIONS, check_whole_test
from bounds.errors import InputError
from bounds.inputs import Mixture, Rates, read_n, read_probability, read_rank
from bounds.numerals import write_outward
from verify.certified.enclosures import RESOLUTION, CertifiedTest, Enclosure
from verify.procedures.spacing import Spacing
from verify.recheck.saved import Claims, Part, require, require_proof

_certified_test = lru_cache(maxsize=2)(CertifiedTest)


def _spacing(part: Part) -> Spacing:
    n, k = read_n(part.number("n")), part.inputs.get("k")
    rank = None if k is None else read_rank(k, n)
    return Spacing(n, part.null.density, part.known_mean, rank)


def _require_inside(
    part: Part, saved: Sequence[Enclosure], enclose: Callable[[CertifiedTest], Sequence[Enclosure]]
) -> None:
    """With the usual cells, and then the finest."""
    part.allow("known_mean", "k", "use_alpha_n")
    alpha = read_probability("alpha", part.number("alpha"))
    for resolution in (RESOLUTION, RESOLUTIONS[1]):
        test = _certified_test(_spacing(part), alpha, part.null.sigma, None, resolution)
        reason = ""
        for (low, high), (least, most) in zip(saved, enclose(test), strict=True):
            if least < low or high < most:
                reason = "the true value lies from {} to {}".format(*write_outward(least, most, 8))
                require(low <= most and least <= high, reason)
        if not reason:
            return
    require_proof(False, reason)


def require_below_alpha_n(part: Part, level: Fraction) -> None:
    _require_inside(part, [(level, Fraction(1))], lambda test: [test.alpha_n])


def _span(ends: Enclosure) -> str:
    return "from {} to {}".format(*write_outward(*ends, 12))


def power_claims(part: Part) -> Claims:
    mixture, (low, high) = part.mixture(allow_null=True), part.ends("interval")
    ends = max(low, part.number("power")), high

    def decide() -> None:
        _require_inside(part, [ends], lambda test: [test.power(mixture)])

    yield f"The spacing test's power lies {_span(ends)}.", decide
    yield from _test_claims(part, mixture, ends[0])


def calibration_claims(part: Part) -> Claims:
    """Each value is saved as an enclosure, and again as its safe end with an error."""
    spacing, alpha_n = _spacing(part), part.number("alpha_n")
    low, high = part.ends("alpha_n_interval")
    level = max(low, alpha_n), min(high, alpha_n + _error(part["error"], high))
    names = ("critical_value_intervals", "critical_values", "critical_value_errors")
    for name in names:
        if not isinstance(part[name], list) or len(part[name]) != len(spacing.ranks):
            raise InputError(name, None, "must be a list with an entry for each rank")
    values = []
    for pair, safe, error in zip(*(part[name] for name in names), strict=True):
        (low, high), value = part.ends(names[0], pair), numerals.read(names[1], safe)
        values.append((max(low, value - _error(error, value)), min(high, value)))

    def decide_level() -> None:
        bonferroni = float(part.number("alpha") / len(spacing.ranks))
        require(float(part.number("bonferroni_level")) == bonferroni, f"α/K is {bonferroni}")
        _require_inside(part, [level], lambda test: [test.alpha_n])

    def decide_values() -> None:
        _require_inside(part, values, lambda test: test.critical_values)

    yield f"α_n lies {_span(level)}.", decide_level
    yield "Each rank's critical value lies in its interval.", decide_values
    yield from _test_claims(part, part.null, Fraction(0))


def _error(saved: object, end: Fraction) -> Fraction:
    """It was saved as the difference of two floats, which is off by their rounding."""
    return numerals.read("error", saved) + 4 * Fraction(math.ulp(end))


def _test_claims(part: Part, mixture: Mixture, power: Fraction) -> Claims:
    """Which test is meant, and the certificate, which the two releases did not save."""
    spacing = _spacing(part)

    def decide() -> None:
        require(part["ranks"] == list(spacing.ranks), "those are not the test's ranks")
        if part["certificate"] is not None:
            n, rates = spacing.n, Rates(part.number("alpha"), 1 - power)
            found = check_whole_test(part["certificate"], n, mixture, rates, part.known_mean)
            require(found.verdict, found.reason or "")

    also = ", and the certificate's thresholds are right" if part["certificate"] else ""
    yield f"The test reads the {len(spacing.ranks)} ranks that are listed{also}.", decide
