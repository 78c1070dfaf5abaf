"""Claims about the paper's theorems. Each is computed again, and held to what was saved."""

import operator
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from bounds.arithmetic.balls import BALLS, decide
from bounds.errors import quoted
from bounds.grades import Grade, Verdict
from bounds.inputs import Mixture, Rates, read_n, read_probability
from bounds.theorems.checks import check_theorems, paper_sizes
from bounds.theorems.findings import Finding, Size
from bounds.theorems.membership import SetChoice, Tails, decide_membership, meets_condition_on_n
from bounds.theorems.theorem_6_1 import guaranteed_size
from verify.recheck.saved import Claims, Part, require, require_proof

_WEAKER = {"n_stable": operator.ge, "holds_from": operator.ge, "holds_up_to": operator.le}
"""A range that lies inside the true one is true too."""
_RANGE = ("holds_first", "holds_from", "holds_up_to", "range_grade")
_NOT_COMPARED = ("hypotheses", "witness", "best_power", "inputs", "reason")
_SENTENCES = ("conclusion", "notes", "remark")
_check_theorems = lru_cache(maxsize=2)(check_theorems)


def require_same(part: Part, found: object, names: Iterable[str] = (), but: Any = ()) -> None:
    """Each field that both have must say no more than was `found`: all of them, or those named."""
    for name in names or vars(found):
        if name in part.fields and name not in (*but, *_NOT_COMPARED, *_SENTENCES):
            saved, value = part[name], getattr(found, name)
            value = list(value) if isinstance(value, tuple) else value
            both = isinstance(saved, int) and isinstance(value, int)
            same = _WEAKER.get(name, operator.eq)(saved, value) if both else saved == value
            reason = f"{name} is {'null' if value is None else quoted(value)}"
            (require_proof if "grade" in name else require)(same, reason)


def title(key: str) -> str:
    return f"Proposition {quoted(key[1:])}" if key.startswith("P") else f"Theorem {quoted(key)}"


def _found(finding: Part) -> Finding:
    finding.allow("use_alpha_n")
    n, rates, level = read_n(finding.number("n")), finding.rates, None
    if finding.key == "6.1":
        level = read_probability("level", finding["level"])
        usual = SetChoice.of_theorem(n, rates).level
        require(level >= usual, "its level is below α/K")
        level = None if level == usual and "α_n" not in str(finding["hypotheses"]) else level
    theorems = _check_theorems(n, finding.mixture(), rates, finding.number("M"), level).theorems
    require_proof(finding.key in theorems, "the paper has no such result")
    return theorems[finding.key]


def finding_claims(part: Part) -> Claims:
    """One theorem of `check`, with the two sides of each hypothesis."""
    hypotheses = [it for it in part.walk() if it.parent is part]
    sides = "; ".join(
        f"{quoted(it['statement'])} {quoted(it['verdict'])}, "
        f"as {quoted(it['left'])} against {quoted(it['right'])}"
        for it in hypotheses
    )

    def decide_finding() -> None:
        found = _found(part)
        require_same(part, found)
        require(len(hypotheses) == len(found.hypotheses), "its hypotheses are not the theorem's")
        for saved, hypothesis in zip(hypotheses, found.hypotheses, strict=True):
            require_same(saved, hypothesis, but=_RANGE if hypothesis.depends_on_n else ())

    verb = {"holds": "applies", "fails": "does not apply"}.get(str(part["verdict"]), "is undecided")
    yield f"{title(part.key)} {verb}: {sides or 'it is not for this density'}.", decide_finding
    if part.key == "6.1":
        n, level = read_n(part.number("n")), read_probability("level", part["level"])
        sets = SetChoice.of_theorem(n, part.rates, level)
        yield from _witness_claims(part, sets)
        if level > SetChoice.of_theorem(n, part.rates).level:
            from verify.recheck.enclosures import require_below_alpha_n

            words = f"Its level {quoted(part['level'])} is at most α_n."
            yield words, partial(require_below_alpha_n, part, level)


def range_claims(part: Part) -> Claims:
    """The n at which one hypothesis holds."""
    finding = part.parent and part.parent.key and part.parent
    if not finding or part["depends_on_n"] is False:
        return

    def decide_range() -> None:
        found = [it for it in _found(finding).hypotheses if it.statement == part["statement"]]
        require(found, "the theorem has no such hypothesis")
        require_proof(found[0].range_grade is Grade.CERTIFIED, "its range cannot be proved")
        require_same(part, found[0], _RANGE)

    span = _range(part["holds_first"], part["holds_from"])
    if part["holds_up_to"] is not None:
        span = f"at every n up to {_count(part['holds_up_to'])}"
    yield f"In {title(finding.key)}, {quoted(part['statement'])} holds {span}.", decide_range


def _count(n: object) -> str:
    return f"{n:,}" if isinstance(n, int) and abs(n) < 10**101 else quoted(n)


def _range(first: object, stable: object) -> str:
    if first == stable and first is not None:
        return f"at every n from {_count(first)} on, and at no smaller n"
    spans = [f"at every n from {_count(stable)} on"] if stable is not None else []
    spans += [f"first at n = {_count(first)}"] if first is not None else []
    return ", and ".join(spans) or "at no n up to 10^100"


def size_claims(part: Part) -> Claims:
    """The sizes of Theorem 6.1 for one mixture, or of section 3 for a class."""
    key, first = "6.1" if part.key == "paper" else part.key, part["n"]
    rates, is_class = part.rates, key != "6.1"
    mixtures = part.mixture_class(part.number("rho")) if is_class else part.mixture()

    def decide_sizes() -> None:
        if isinstance(mixtures, Mixture):
            part.allow()
            found: Size | None = guaranteed_size(mixtures, rates)
        else:
            part.allow("test")
            found = paper_sizes(mixtures, rates).theorems.get(key)
        require_proof(found, "the paper has no such result")
        assert found
        require_proof(found.grade is Grade.CERTIFIED, "its range cannot be proved")
        require_same(part, found, but=("n",) if key == "3.1" and first else ())
        if key == "3.1" and first:
            require(first <= (found.n or 0), f"it rules out only the n below {_count(found.n)}")

    if key == "3.1" and (first or part.owner["impossible_below"]):
        first = claimed_floor(part)
        yield f"By Theorem 3.1, no test has the power below n = {first:,}.", decide_sizes
    else:
        yield f"{title(key)} applies {_range(first, part['n_stable'])}.", decide_sizes


def claimed_floor(part: Part) -> int:
    """An answer has its floor twice. The larger says more."""
    twice = ((part, "n"), (part.owner, "impossible_below"))
    return max(place.count(name) for place, name in twice if place[name] is not None)


def membership_claims(part: Part) -> Claims:
    """`eval member`."""
    names = ("n", "k", "rho", "alpha", "beta")
    given: dict[str, Any] = {name: part.inputs.get(name) for name in names}
    sets, mixture = SetChoice.read(**given, power=None), part.mixture()

    def decide_member() -> None:
        part.allow("k")
        require_same(part, decide_membership(mixture, sets))

    sides = f", as {quoted(part['mass'])} against ρ = {quoted(part['required'])}"
    words = f"Membership in (6.2) {quoted(part['verdict'])}{sides if part['mass'] else ''}."
    yield words, decide_member
    yield from _witness_claims(part, sets)


def _witness_claims(part: Part, sets: SetChoice) -> Claims:
    mixture = part.mixture()

    def decide_witness() -> None:
        c, k = BALLS.exact(part.number("witness") / mixture.sigma), part.count("k")
        require(k in sets.ranks, "k is not one of the ranks")

        def margin(side: int) -> Any:
            excess = Tails.at(mixture, sets.n, k, sets.level).masses(c)[side] - sets.required(k)
            return excess if part["ranks"] else -excess

        for side in (0, 1):
            require(decide(partial(margin, side)), f"it does not, for condition {side + 1}")

    def decide_power() -> None:
        require("rho" not in part.inputs, "a set with a ρ of its own guarantees no power")
        rates = Rates(part.number("alpha"), 1 - read_probability("best_power", part["best_power"]))
        best = replace(SetChoice.of_theorem(sets.n, rates, sets.level), ranks=sets.ranks)
        require(applies(mixture, best), "the theorem does not apply with that power")

    if part["witness"] is not None:
        meets = "both conditions" if part["ranks"] else "neither condition"
        words = f"c = {quoted(part['witness'])} meets {meets} of (6.2) at k = {_count(part['k'])}."
        yield words, decide_witness
    if part["best_power"] is not None:
        yield f"Theorem 6.1 guarantees power {quoted(part['best_power'])}.", decide_power


def applies(mixture: Mixture, sets: SetChoice) -> Verdict:
    """Theorem 6.1, with its condition on n."""
    enough = meets_condition_on_n(sets.n, sets.level)
    return decide_membership(mixture, sets).verdict if enough else Verdict.FAILS
