"""Claims of `size` and `detect`: the floor, a certificate, or Theorem 6.1 at a shift or weight."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import bounds
from bounds.arithmetic.balls import BALLS, decide
from bounds.certificates import one_rank
from bounds.certificates.floor import sizes as floor
from bounds.certificates.floor.closed_forms import counting_miss_bound
from bounds.grades import Verdict
from bounds.inputs import Mixture, read_n, read_probability
from bounds.limits import MAX_SHIFT
from bounds.numerals import write, write_exactly
from bounds.theorems.membership import SetChoice
from bounds.theorems.theorem_6_1 import applies_from, silent_up_to
from verify.recheck.saved import Claims, Part, require, require_proof
from verify.recheck.theorems import applies, claimed_floor, require_same, size_claims

_ANY_TEST = ("known_mean", "unknown", "test", "hc_fraction")
_ONE_VALUE = "it is proved for this one value only"
_BY_COUNTING = "counting does not show it"
_LETTERS = {"tau": "τ", "eps": "ε"}


def _unknown(part: Part) -> str:
    return part.unknown("n", "tau", "eps")


def _at(part: Part, onward: str) -> str:
    """The value that was solved for, and how far the claim reaches from there."""
    name = _unknown(part)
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
        least = floor.least_observations(_rigorous(mixture), part.rates, **known)
        require_proof(n < least, f"only fewer than {write(least, 9)} observations are ruled out")
    if part["covers_range"]:
        shifts = floor.covers_smaller_shifts(mixture.density, known_scale=part.known_scale)
        covers = shifts if _unknown(part) == "tau" else floor.covers_smaller_weights(**known)
        require_proof(covers, _ONE_VALUE)


def floor_claims(part: Part) -> Claims:
    unknown = _unknown(part)
    if unknown == "n" and (part["n"] or part.owner["impossible_below"]) is not None:
        below = claimed_floor(part)
        too_few = partial(require_too_few, part, part.mixture(), below - 1)
        yield f"No test has the power below n = {below:,}.", too_few
    elif part[unknown] is not None:
        too_few = partial(require_too_few, part, part.mixture(), part.count("n"))
        yield f"No test has the power at {_at(part, 'smaller')}.", too_few
    else:
        yield from _nothing_is_enough(part)


def ceiling_claims(part: Part) -> Claims:
    """Of a whole answer of `detect`. They have no grade of their own, and are certified."""

    def decide_miss(miss: Fraction) -> None:
        part.allow(*_ANY_TEST)
        eps = read_probability("eps", part.inputs.get("eps", "0.5"))
        require_proof(_is_hopeless(part, eps, part.count("n"), miss), _BY_COUNTING)

    if part["ceiling"] is not None and (ceiling := part.number("ceiling")) < 1:
        words = f"At no shift has any test power above {write_exactly(ceiling)}."
        yield words, partial(decide_miss, 1 - ceiling)
    if part["hopeless"]:
        words = "No test has the power, since the sample may miss a component."
        yield words, partial(decide_miss, part.rates.beta)


def _nothing_is_enough(part: Part) -> Claims:
    """An answer with no value. The releases say why in its `reason` alone."""
    unknown, reason = _unknown(part), str(part["reason"])
    any_test = "enough for any test" in reason or part.key == "impossible_below"
    if unknown not in _LETTERS or not ("is enough" in reason or part["covers_range"]):
        return
    if part.key == "proved" and not any_test and not part["covers_range"]:
        return  # a search that found no certificate claims nothing
    n, endless = read_n(part.number("n")), reason.startswith("no shift is")
    most = MAX_SHIFT * part.null.sigma if unknown == "tau" else Fraction(1, 2)
    covers = part["covers_range"] or "tried" not in reason
    part = replace(part, fields={**part.fields, unknown: most, "covers_range": covers})
    mixture = part.mixture()

    def decide_none() -> None:
        part.allow(*_ANY_TEST)
        if _is_hopeless(part, mixture.eps, n, part.rates.beta):
            return None
        require_proof(not endless and (any_test or part.key == "paper"), _BY_COUNTING)
        if any_test:
            return require_too_few(part, mixture, n)
        part.allow()
        verdict = applies(_rigorous(mixture), SetChoice.of_theorem(n, part.rates))
        require(verdict is Verdict.FAILS, "the theorem applies there")
        proved = unknown == "tau" or not covers or silent_up_to(mixture, part.rates, n)
        return require_proof(proved, _ONE_VALUE)

    subject = "No test has the power" if any_test else "The theorem does not apply"
    span = f"{_LETTERS[unknown]} {'≤' if covers else '='} {write(most)}"
    yield f"{subject} at {'any τ' if endless else span}.", decide_none


def theorem_claims(part: Part) -> Claims:
    """Theorem 6.1, at the sizes of `size` or at the shift or weight of `detect`."""
    if _unknown(part) == "n" or part[_unknown(part)] is None:
        yield from size_claims(part) if _unknown(part) == "n" else _nothing_is_enough(part)
        return
    n, mixture, rates = read_n(part.number("n")), part.mixture(), part.rates

    def decide_theorem() -> None:
        part.allow()
        require(applies(_rigorous(mixture), SetChoice.of_theorem(n, rates)), "it does not apply")
        if part["covers_range"] and _unknown(part) == "eps":  # in τ it holds of every built-in one
            require_proof(applies_from(mixture, rates, n), _ONE_VALUE)

    yield f"Theorem 6.1 applies at {_at(part, 'larger')}.", decide_theorem


def proved_claims(part: Part) -> Claims:
    if part[_unknown(part)] is None:
        yield from _nothing_is_enough(part)
        return
    n, mixture = read_n(part.number("n")), part.mixture()
    certificate = next((it for it in part.walk() if it.key == "certificate"), None)

    def decide_power() -> None:
        require_proof(certificate, "it has no certificate")
        assert certificate
        require(certificate["n"] == n, "its certificate is for another n")
        decide_by = _require_one_rank if "k" in certificate.fields else _require_whole_test
        decide_by(certificate, n, _rigorous(mixture))
        widens = _unknown(part) == "tau" and mixture.density.log_concave
        alone = part["n_stable"] is None and (widens or not part["covers_range"])
        require_proof(alone, _ONE_VALUE)

    by = "one rank" if certificate and "k" in certificate.fields else "all ranks"
    yield f"The spacing test has the power at {_at(part, 'larger')}, by {by}.", decide_power


def _require_one_rank(certificate: Part, n: int, mixture: Mixture) -> None:
    certificate.allow()
    k, q, rates = certificate.count("k"), certificate.number("q"), certificate.rates
    require(q > 0 and k in SetChoice.of_theorem(n, rates).ranks, "the test has no such k and q")
    found = one_rank.certify(n, mixture, rates, k, q)
    require(found.verdict, f"rank {k:,} with this q does not prove it")
    require_same(certificate, found, ("verdict", "grade", "level"))
    for name, law in (("null_enclosure", certificate.null), ("power_enclosure", mixture)):
        (low, high), (least, most) = certificate.ends(name), map(Fraction, getattr(found, name))
        if least < low or high < most:
            require(one_rank.is_enclosed(n, law, k, q, low, high), f"its {name} is not confirmed")


def _require_whole_test(certificate: Part, n: int, mixture: Mixture) -> None:
    certificate.allow("known_mean")
    found = bounds.check_sharp_certificate(
        certificate=certificate.fields,
        n=n,
        known_mean=certificate.known_mean,
        **vars(mixture) | {"sigma": mixture.given_sigma},
        **vars(certificate.rates),
    )
    require(found.verdict, found.reason or "")
