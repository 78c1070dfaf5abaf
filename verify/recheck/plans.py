"""Claims of `size` and `detect`: the floor, a certificate, or Theorem 6.1 at a shift or weight."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

from bounds.arithmetic.balls import BALLS, decide
from bounds.certificates import one_rank
from bounds.certificates.floor.closed_forms import counting_miss_bound
from bounds.certificates.floor.sizes import (
    covers_smaller_shifts,
    covers_smaller_weights,
    least_observations,
)
from bounds.certificates.whole_test.certificate import check_whole_test
from bounds.grades import Verdict
from bounds.inputs import Mixture, read_probability
from bounds.limits import MAX_SHIFT
from bounds.numerals import write, write_exactly
from bounds.theorems.membership import SetChoice
from bounds.theorems.theorem_6_1 import applies_from, silent_up_to
from verify.recheck.saved import Claim, Part, require, require_proof
from verify.recheck.theorems import applies, claimed_floor, require_same, sizes

_ANY_TEST = ("known_mean", "unknown", "test", "hc_fraction")
_ONE_VALUE = "it is proved for this one value only"
_BY_COUNTING = "counting does not show it"
_LETTERS = {"tau": "τ", "eps": "ε"}


def _at(part: Part, onward: str) -> str:
    """The value that was solved for, and how far the claim reaches from there."""
    name = part.unknown
    if name not in _LETTERS:
        return f"n = {part.count('n'):,}"
    reach = f", and at every {onward} {_LETTERS[name]}" if part["covers_range"] else ""
    return f"{_LETTERS[name]} = {write_exactly(part.number(name))}{reach}"


def _rigorous(mixture: Mixture) -> Mixture:
    require(mixture.density.rigorous, "nothing is certified for a density that is not built in")
    return mixture


def _is_hopeless(part: Part, eps: Fraction, n: int, miss: Fraction) -> Verdict:
    """Whether every test misses more often than that, at any shift."""
    bound = partial(counting_miss_bound, eps, n, part.rates.alpha, known_mean=part.known_mean)
    return decide(lambda: bound() - BALLS.exact(miss), cap=8192)


def require_too_few(part: Part, mixture: Mixture, n: int) -> None:
    part.allow(*_ANY_TEST)
    known = {"known_mean": part.known_mean, "known_scale": part.known_scale}
    if n and not _is_hopeless(part, mixture.eps, n, part.rates.beta):
        least = least_observations(_rigorous(mixture), part.rates, **known)
        below = max(math.ceil(least), 1 if part.known_mean else 2)
        require_proof(n < least, f"the floor that can be proved here is n = {below:,}")
    if part["covers_range"]:
        shifts = covers_smaller_shifts(mixture.density, known_scale=part.known_scale)
        covers = shifts if part.unknown == "tau" else covers_smaller_weights(**known)
        require_proof(covers, _ONE_VALUE)


def floor(part: Part) -> Claim:
    if part.unknown == "n" and (part["n"] or part.owner["impossible_below"]) is not None:
        below, mixture = claimed_floor(part), part.mixture()
        yield f"No test has the power below n = {below:,}."
        require_too_few(part, mixture, below - 1)
    elif part[part.unknown] is not None:
        mixture, n = part.mixture(), part.count("n")
        yield f"No test has the power at {_at(part, 'smaller')}."
        require_too_few(part, mixture, n)
    else:
        yield from _nothing_is_enough(part)


def ceiling(part: Part) -> Claim:
    """This and `hopeless` are fields of a whole answer of `detect`, certified with no grade."""
    if part["ceiling"] is not None and (most := part.number("ceiling")) < 1:
        yield f"At no shift has any test power above {write_exactly(most)}."
        _require_miss(part, 1 - most)


def hopeless(part: Part) -> Claim:
    if part["hopeless"]:
        beta = part.rates.beta
        yield "No test has the power, since the sample may miss a component."
        _require_miss(part, beta)


def _require_miss(part: Part, miss: Fraction) -> None:
    part.allow(*_ANY_TEST)
    eps = read_probability("eps", part.inputs.get("eps", "0.5"))
    require_proof(_is_hopeless(part, eps, part.count("n"), miss), _BY_COUNTING)


def _nothing_is_enough(part: Part) -> Claim:
    """An answer with no value. The releases say why in its `reason` alone."""
    unknown, reason = part.unknown, str(part["reason"])
    any_test = "enough for any test" in reason or part.key == "impossible_below"
    if unknown not in _LETTERS or not ("is enough" in reason or part["covers_range"]):
        return
    if part.key == "proved" and not any_test and not part["covers_range"]:
        return  # a search that found no certificate claims nothing
    n, endless = part.n, reason.startswith("no shift is")
    most = MAX_SHIFT * part.null.sigma if unknown == "tau" else Fraction(1, 2)
    covers = part["covers_range"] or "tried" not in reason
    part = replace(part, fields={**part.fields, unknown: most, "covers_range": covers})
    mixture = part.mixture()
    subject = "No test has the power" if any_test else "The theorem does not apply"
    span = f"{_LETTERS[unknown]} {'≤' if covers else '='} {write(most)}"
    yield f"{subject} at {'any τ' if endless else span}."

    part.allow(*_ANY_TEST)
    if _is_hopeless(part, mixture.eps, n, part.rates.beta):
        return
    require_proof(not endless and (any_test or part.key == "paper"), _BY_COUNTING)
    if any_test:
        require_too_few(part, mixture, n)
        return
    part.allow()
    verdict = applies(_rigorous(mixture), SetChoice.of_theorem(n, part.rates))
    require(verdict is Verdict.FAILS, "the theorem applies there")
    if unknown == "eps" and covers:
        require_proof(silent_up_to(mixture, part.rates, n), _ONE_VALUE)


def paper(part: Part) -> Claim:
    """Theorem 6.1, at the sizes of `size` or at the shift or weight of `detect`."""
    if part.unknown == "n" or part[part.unknown] is None:
        yield from sizes(part) if part.unknown == "n" else _nothing_is_enough(part)
        return
    n, mixture, rates = part.n, part.mixture(), part.rates
    yield f"Theorem 6.1 applies at {_at(part, 'larger')}."
    part.allow()
    require(applies(_rigorous(mixture), SetChoice.of_theorem(n, rates)), "it does not apply")
    if part["covers_range"] and part.unknown == "eps":  # in τ it holds of every built-in density
        require_proof(applies_from(mixture, rates, n), _ONE_VALUE)


def proved(part: Part) -> Claim:
    if part[part.unknown] is None:
        yield from _nothing_is_enough(part)
        return
    n, mixture, certificate = part.n, part.mixture(), part.certificate
    by = "one rank" if certificate and "k" in certificate.fields else "all ranks"
    yield f"The spacing test has the power at {_at(part, 'larger')}, by {by}."

    require_proof(certificate, "it has no certificate")
    assert certificate
    require(certificate["n"] == n, "its certificate is for another n")
    if "k" in certificate.fields:
        _require_one_rank(part, certificate, _rigorous(mixture))
    else:
        part.allow("known_mean")
        rates, known_mean = part.rates, part.known_mean
        found = check_whole_test(certificate.fields, n, _rigorous(mixture), rates, known_mean)
        require(found.verdict, found.reason or "")
    widens = part.unknown == "tau" and mixture.density.log_concave
    require_proof(part["n_stable"] is None and (widens or not part["covers_range"]), _ONE_VALUE)


def _require_one_rank(part: Part, certificate: Part, mixture: Mixture) -> None:
    """The scenario is that of the `part` that makes the claim, whatever its certificate holds."""
    part.allow()
    n, k, q, rates = part.n, certificate.count("k"), certificate.number("q"), part.rates
    require(q > 0 and k in SetChoice.of_theorem(n, rates).ranks, "the test has no such k and q")
    found = one_rank.certify(n, mixture, rates, k, q)
    require(found.verdict, f"rank {k:,} with this q does not prove it")
    require_same(certificate, found, ("verdict", "grade", "level"))
    for name, law in (("null_enclosure", part.null), ("power_enclosure", mixture)):
        (low, high), (least, most) = certificate.ends(name), map(Fraction, getattr(found, name))
        if least < low or high < most:
            require(one_rank.is_enclosed(n, law, k, q, low, high), f"its {name} is not confirmed")
