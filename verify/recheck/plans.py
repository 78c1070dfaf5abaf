"""Claims about one mixture: the limits on all tests, a certificate, or Theorem 6.1."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

from bounds.certificates import one_rank
from bounds.certificates.floor.ceiling import power_ceiling
from bounds.certificates.floor.closed_forms import is_hopeless
from bounds.certificates.floor.sizes import (
    covers_smaller_shifts,
    covers_smaller_weights,
    least_observations,
)
from bounds.certificates.whole_test.certificate import check_whole_test
from bounds.errors import InputError
from bounds.grades import Verdict
from bounds.inputs import Mixture, read_probability
from bounds.limits import MAX_SHIFT
from bounds.numerals import write, write_exactly
from bounds.theorems.membership import SetChoice
from bounds.theorems.theorem_6_1 import applies_from, silent_up_to
from verify.recheck.saved import Claim, Part, require, require_proof
from verify.recheck.theorems import applies, claimed_floor, require_same, sizes

_ANY_TEST = ("known_mean", "unknown", "test", "hc_fraction", "k", "use_t")
_OF_A_VALUE = ("eps", "tau", "covers_range")
_FINER_BANDWIDTH = 64
_ONE_VALUE = "it is proved for this one value only"
_BY_COUNTING = "counting does not show it"
_LETTERS = {"tau": "τ", "eps": "ε"}


def _at(part: Part, onward: str) -> str:
    """The value that was solved for, and how far the claim reaches from there."""
    name = part.unknown
    if name not in _LETTERS:
        return f"n = {part.count('n'):,}"
    reach = f", and at every {onward} {_LETTERS[name]}" if part["covers_range"] else ""
    if reach and (name, onward) == ("eps", "larger"):
        reach += " up to 1/2"
    return f"{_LETTERS[name]} = {write_exactly(part.number(name))}{reach}"


def _rigorous(mixture: Mixture) -> Mixture:
    require(mixture.density.rigorous, "nothing is certified for a density that is not built in")
    return mixture


def _is_hopeless(part: Part, mixture: Mixture, n: int, miss: Fraction) -> bool:
    alpha = read_probability("alpha", part.number("alpha"))
    return is_hopeless(mixture, n, alpha, miss, known_mean=part.known_mean)


def require_too_few(part: Part, mixture: Mixture, n: int) -> None:
    part.allow(*_ANY_TEST)
    known = part.knowledge
    if n and not _is_hopeless(part, mixture, n, part.rates.beta):
        least = least_observations(_rigorous(mixture), part.rates, **known)
        below = max(math.ceil(least), 1 if part.known_mean else 2)
        require_proof(n < least, f"the floor that can be proved here is n = {below:,}")
    if part["covers_range"]:
        shifts = covers_smaller_shifts(mixture.density, known_scale=part.known_scale)
        covers = shifts if part.unknown == "tau" else covers_smaller_weights(**known)
        require_proof(covers, _ONE_VALUE)


def require_ceiling(part: Part, mixture: Mixture, n: int, power: Fraction) -> None:
    part.allow(*_ANY_TEST)
    require(power > 0, "a test has at least its level")
    alpha, most = read_probability("alpha", part.number("alpha")), float(power)
    find = partial(power_ceiling, _rigorous(mixture), n, alpha, **part.knowledge)
    found = find()
    if found > most:  # its last digits depend on the processor
        found = find(bandwidth=_FINER_BANDWIDTH)
    require_proof(found <= most, f"the ceiling that can be proved is {found}")


def _too_few_below(part: Part) -> Claim:
    below, mixture = claimed_floor(part), part.mixture()
    yield f"No test has the power below n = {below:,}."
    require_too_few(part, mixture, below - 1)


def floor(part: Part) -> Claim:
    if part.unknown == "n" and (part["n"], part.owner["impossible_below"]) != (None, None):
        yield from _too_few_below(part)
        part.has_only("n", "certificate")
    elif part[part.unknown] is not None:
        mixture, n = part.mixture(), part.count("n")
        yield f"No test has the power at {_at(part, 'smaller')}."
        part.has_only(*_OF_A_VALUE, "certificate")
        require_too_few(part, mixture, n)
    else:
        yield from _nothing_is_enough(part)


def impossible_below(answer: Part) -> Claim:
    """The floor, where no part of the answer repeats it and gives it a grade."""
    if answer["solved_for"] is not None and answer["solved_for"] != answer.unknown:
        raise InputError("solved_for", answer["solved_for"], "is not what the inputs leave open")
    if answer["impossible_below"] is None or answer.child("impossible_below"):
        return
    holder = answer.child("theorems") if answer.is_about_a_class else answer
    repeated = holder and holder.child("3.1" if answer.is_about_a_class else "impossible")
    if not repeated or answer.unknown != "n":
        yield from _too_few_below(answer)


def ceiling(answer: Part) -> Claim:
    """On the power of all tests: at the shift of `compare`, or at any shift of `detect`."""
    if answer["ceiling"] is None or (most := answer.number("ceiling")) >= 1:
        return
    if "tau" in answer.inputs:
        mixture, n = answer.mixture(), answer.n
        yield f"No test has power above {write_exactly(most)}."
        require_ceiling(answer, mixture, n, most)
    else:
        eps = answer.number("eps")
        yield f"At no shift has any test power above {write_exactly(most)}."
        _require_miss(answer, eps, 1 - most)


def hopeless(answer: Part) -> Claim:
    if answer["hopeless"]:
        beta, eps = answer.rates.beta, answer.inputs.get("eps")
        span = "any τ" if eps else "ε ≤ 0.5"
        yield f"No test has the power at {span}, since the sample may miss a component."
        _require_miss(answer, eps or "0.5", beta)


def _require_miss(part: Part, eps: object, miss: Fraction) -> None:
    part.allow(*_ANY_TEST)
    mixture = replace(part.null, eps=read_probability("eps", eps))
    require_proof(_is_hopeless(part, mixture, part.count("n"), miss), _BY_COUNTING)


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

    part.has_only(*_OF_A_VALUE)
    part.allow(*_ANY_TEST)
    if _is_hopeless(part, mixture, n, part.rates.beta):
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
    part.has_only(*_OF_A_VALUE)
    part.allow()
    require(applies(_rigorous(mixture), SetChoice.of_theorem(n, rates)), "it does not apply")
    if part["covers_range"] and part.unknown == "eps":  # in τ it holds of every built-in density
        require_proof(2 * mixture.eps <= 1 and applies_from(mixture, rates, n), _ONE_VALUE)


def proved(part: Part) -> Claim:
    if part[part.unknown] is None:
        yield from _nothing_is_enough(part)
        return
    n, mixture, certificate = part.n, part.mixture(), part.child("certificate")
    by = "one rank" if certificate and "k" in certificate.fields else "all ranks"
    yield f"The spacing test has the power at {_at(part, 'larger')}, by {by}."

    part.has_only(*_OF_A_VALUE, "n", "certificate")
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
    require_proof(widens or not part["covers_range"], _ONE_VALUE)


def _require_one_rank(part: Part, certificate: Part, mixture: Mixture) -> None:
    """The scenario is that of the `part` that makes the claim, whatever its certificate holds."""
    part.allow()
    n, k, q, rates = part.n, certificate.count("k"), certificate.number("q"), part.rates
    require(q > 0 and k in SetChoice.of_theorem(n, rates).ranks, "the test has no such k and q")
    found = one_rank.certify(n, mixture, rates, k, q)
    require(found.verdict, f"rank {k:,} with this q does not prove it")
    require_same(certificate, found, but=("q", "null_enclosure", "power_enclosure"))
    for name, law in (("null_enclosure", part.null), ("power_enclosure", mixture)):
        (low, high), (least, most) = certificate.ends(name), map(Fraction, getattr(found, name))
        if least < low or high < most:
            require(one_rank.is_enclosed(n, law, k, q, low, high), f"its {name} is not confirmed")
