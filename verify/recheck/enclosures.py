"""Claims of `--method certify`. One holds if a new enclosure lies inside the saved one."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache

from bounds import numerals
from bounds.certificates.whole_test.certificate import RESOLUTIONS, check_whole_test
from bounds.errors import InputError, quoted
from bounds.formulas import definitions
from bounds.grades import Grade
from bounds.inputs import Rates, read_probability, read_rank
from bounds.numerals import write_outward
from verify.certified.enclosures import RESOLUTION, CertifiedTest, Enclosure
from verify.procedures.spacing import Spacing
from verify.recheck.saved import Claim, Part, is_float_of, require, require_proof

_OF_THE_TEST = ("inputs", "ranks", "certificate")
_CRITICAL_VALUES = ("critical_value_intervals", "critical_values", "critical_value_errors")
_certified_test = lru_cache(maxsize=2)(CertifiedTest)


def _spacing(part: Part) -> Spacing:
    k = part.inputs.get("k")
    rank = None if k is None else read_rank(k, part.n)
    return Spacing(part.n, part.null.density, part.known_mean, rank)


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


def _span(ends: Enclosure) -> str:
    return "from {} to {}".format(*write_outward(*ends, 12))


def _error(saved: object, end: Fraction) -> Fraction:
    """It was saved as the difference of two floats, which is off by their rounding."""
    return numerals.read("error", saved) + abs(end) / 2**50


def _power_ends(part: Part) -> Enclosure:
    """Each value is saved twice: as an enclosure, and as its safe end, with any error."""
    low, high = part.ends("interval")
    return max(low, part.number("power")), high


def power(part: Part) -> Claim:
    mixture, ends = part.mixture(allow_null=True), _power_ends(part)
    yield f"The spacing test's power lies {_span(ends)}."
    part.has_only(*_OF_THE_TEST, "power", "interval", "eps", "tau", "alpha", "alpha_grade")
    require_proof(part["alpha_grade"] != Grade.CERTIFIED, "nothing proves that its α is the least")
    _require_inside(part, [ends], lambda test: [test.power(mixture)])


def alpha_n(part: Part) -> Claim:
    safe, (low, high) = part.number("alpha_n"), part.ends("alpha_n_interval")
    ends = max(low, safe), min(high, safe + _error(part["error"], high))
    yield f"α_n lies {_span(ends)}."
    of_alpha_n = ("alpha_n", "alpha_n_interval", "error", "bonferroni_level")
    part.has_only(*_OF_THE_TEST, *_CRITICAL_VALUES, *of_alpha_n)
    level = read_probability("alpha", part.number("alpha")) / len(_spacing(part).ranks)
    require(is_float_of(part.number("bonferroni_level"), level), f"α/K is {float(level)}")
    _require_inside(part, [ends], lambda test: [test.alpha_n])


def critical_values(part: Part) -> Claim:
    names = _CRITICAL_VALUES
    for name in names:
        if not isinstance(part[name], list) or len(part[name]) != len(_spacing(part).ranks):
            raise InputError(name, None, "must be a list with an entry for each rank")
    values = []
    for pair, safe, error in zip(*(part[name] for name in names), strict=True):
        (low, high), value = part.ends(names[0], pair), numerals.read(names[1], safe)
        values.append((max(low, value - _error(error, value)), min(high, value)))
    yield "Each rank's critical value lies in its interval."
    _require_inside(part, values, lambda test: test.critical_values)


def which_test(part: Part) -> Claim:
    """Its ranks, and the certificate, which the first two releases did not save."""
    ranks, certificate = _spacing(part).ranks, part["certificate"]
    also = ", and the certificate's thresholds are right" if certificate else ""
    yield f"The test reads the {len(ranks)} ranks that are listed{also}."
    require(part["ranks"] == list(ranks), "those are not the test's ranks")
    if certificate is not None:
        mixture, least = part.null, Fraction(0)
        if "interval" in part.fields:
            mixture, least = part.mixture(allow_null=True), _power_ends(part)[0]
        rates = Rates(part.number("alpha"), 1 - least)
        found = check_whole_test(certificate, part.n, mixture, rates, part.known_mean)
        require(found.verdict, found.reason or "")


def level(part: Part) -> Claim:
    """That of each rank in Theorem 6.1, where `--use-alpha-n` has raised it above α/K."""
    if part.key != "6.1":
        return
    used = read_probability("level", part["level"])
    if used > definitions.rank_level(part.n, part.rates.alpha):
        yield f"Its level {quoted(part['level'])} is at most α_n."
        _require_inside(part, [(used, Fraction(1))], lambda test: [test.alpha_n])
