"""Claims about the paper's theorems. Each is computed again, and held to what was saved."""

import operator
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from bounds.arithmetic.balls import BALLS, decide
from bounds.errors import quoted
from bounds.grades import Grade, Verdict
from bounds.inputs import Mixture, Rates, read_probability
from bounds.theorems.checks import check_theorems, paper_sizes
from bounds.theorems.findings import Finding, Size
from bounds.theorems.membership import SetChoice, Tails, decide_membership, meets_condition_on_n
from bounds.theorems.theorem_6_1 import guaranteed_size
from verify.recheck.saved import LABELS, Claim, Part, require, require_proof

_WEAKER = {"n_stable": operator.ge, "holds_from": operator.ge, "holds_up_to": operator.le}
"""A range that lies inside the true one is true too."""
_RANGE = ("holds_first", "holds_from", "holds_up_to")
_HAVE_OWN_CLAIMS = ("hypotheses", "witness", "best_power", "inputs")
_NOT_IN_EVERY_RELEASE = ("holds_first", "range_grade", "names", "finite")
_check_theorems = lru_cache(maxsize=2)(check_theorems)


def require_same(part: Part, found: object, but: Iterable[str] = ()) -> None:
    """It has no fields but those of what was `found`, and none of them says more."""
    part.has_only(*vars(found))
    absent = (name for name in _NOT_IN_EVERY_RELEASE if name not in part.fields)
    skipped = {*but, *absent, *_HAVE_OWN_CLAIMS, *LABELS} - {"title"}
    for name, value in vars(found).items():
        if name not in skipped:
            saved, value = part[name], list(value) if isinstance(value, tuple) else value
            both = isinstance(saved, int) and isinstance(value, int)
            same = _WEAKER.get(name, operator.eq)(saved, value) if both else saved == value
            reason = f"{name} is {'null' if value is None else quoted(value)}"
            (require_proof if "grade" in name else require)(same, reason)


def title(key: str) -> str:
    return f"Proposition {quoted(key[1:])}" if key.startswith("P") else f"Theorem {quoted(key)}"


def applies(mixture: Mixture, sets: SetChoice) -> Verdict:
    """Theorem 6.1, with its condition on n."""
    enough = meets_condition_on_n(sets.n, sets.level)
    return decide_membership(mixture, sets).verdict if enough else Verdict.FAILS


def _found(part: Part) -> Finding:
    """What `check` says now of the theorem in this part."""
    part.allow("use_alpha_n")
    n, rates, level = part.n, part.rates, None
    if part.key == "6.1":
        level, usual = _sets(part).level, SetChoice.of_theorem(n, rates).level
        require(level >= usual, "its level is below α/K")
        level = None if level == usual and "α_n" not in str(part["hypotheses"]) else level
    theorems = _check_theorems(n, part.mixture(), rates, part.number("M"), level).theorems
    require_proof(part.key in theorems, "the paper has no such result")
    return theorems[part.key]


def finding(part: Part) -> Claim:
    """One theorem of `check`, with the two sides of each hypothesis."""
    hypotheses = [it for it in part.walk() if it.parent is part and it.is_hypothesis]
    sides = "; ".join(
        f"{quoted(it['statement'])} {quoted(it['verdict'])}, "
        f"as {quoted(it['left'])} against {quoted(it['right'])}"
        for it in hypotheses
    )
    verb = {"holds": "applies", "fails": "does not apply"}.get(str(part["verdict"]), "is undecided")
    yield f"{title(part.key)} {verb}: {sides or 'it is not for this density'}."
    found = _found(part)
    require_same(part, found)
    require(len(hypotheses) == len(found.hypotheses), "its hypotheses are not the theorem's")
    for saved, hypothesis in zip(hypotheses, found.hypotheses, strict=True):
        require_same(saved, hypothesis, but=(*_RANGE, "range_grade"))


def range_of_n(part: Part) -> Claim:
    """The n at which one hypothesis holds."""
    theorem = part.parent
    assert theorem
    if part["depends_on_n"] is False and all(part[name] is None for name in _RANGE):
        return
    span = _range(part["holds_first"], part["holds_from"])
    if part["holds_up_to"] is not None:
        span = f"at every n up to {_count(part['holds_up_to'])}"
    yield f"In {title(theorem.key)}, {quoted(part['statement'])} holds {span}."
    found = [it for it in _found(theorem).hypotheses if it.statement == part["statement"]]
    require(found, "the theorem has no such hypothesis")
    require_proof(found[0].range_grade is Grade.CERTIFIED, "its range cannot be proved")
    # A theorem that is not certified has no certified sides.
    require_same(part, found[0], but=vars(found[0]).keys() - {*_RANGE, "depends_on_n"})


def _count(n: object) -> str:
    return f"{n:,}" if isinstance(n, int) and abs(n) < 10**101 else quoted(n)


def _range(first: object, stable: object) -> str:
    if first == stable and first is not None:
        return f"at every n from {_count(first)} on, and at no smaller n"
    spans = [f"at every n from {_count(stable)} on"] if stable is not None else []
    spans += [f"first at n = {_count(first)}"] if first is not None else []
    return ", and ".join(spans) or "at no n up to 10^100"


def sizes(part: Part) -> Claim:
    """Those of Theorem 6.1 for one mixture, or of section 3 for a class."""
    key, rates = "6.1" if part.key == "paper" else part.key, part.rates
    mixtures = part.mixture() if key == "6.1" else part.mixture_class(part.number("rho"))
    is_floor = key == "3.1" and (part["n"], part.owner["impossible_below"]) != (None, None)
    if is_floor:
        yield f"By Theorem 3.1, no test has the power below n = {claimed_floor(part):,}."
    else:
        yield f"{title(key)} applies {_range(part['n'], part['n_stable'])}."

    if isinstance(mixtures, Mixture):
        part.allow()
        found: Size | None = guaranteed_size(mixtures, rates)
    else:
        part.allow("test")
        found = paper_sizes(mixtures, rates).theorems.get(key)
    require_proof(found, "the paper has no such result")
    assert found
    require_proof(found.grade is Grade.CERTIFIED, "its range cannot be proved")
    require_same(part, found, but=("n",) if is_floor else ())
    if is_floor:
        only = f"it rules out only the n below {_count(found.n)}"
        require(claimed_floor(part) <= (found.n or 0), only)


def claimed_floor(part: Part) -> int:
    """An answer has its floor twice. The larger says more."""
    twice = ((part, "n"), (part.owner, "impossible_below"))
    return max(place.count(name) for place, name in twice if place[name] is not None)


def _sets(part: Part) -> SetChoice:
    """Those of (6.2) that are meant, by Theorem 6.1 in `check` or by `eval member`."""
    if "hypotheses" in part.fields:
        return SetChoice.of_theorem(part.n, part.rates, read_probability("level", part["level"]))
    names = ("n", "k", "rho", "alpha", "beta")
    given: dict[str, Any] = {name: part.inputs.get(name) for name in names}
    return SetChoice.read(**given, power=None)


def membership(part: Part) -> Claim:
    sets, mixture = _sets(part), part.mixture()
    sides = f", as {quoted(part['mass'])} against ρ = {quoted(part['required'])}"
    yield f"Membership in (6.2) {quoted(part['verdict'])}{sides if part['mass'] else ''}."
    part.allow("k")
    require_same(part, decide_membership(mixture, sets))


def witness(part: Part) -> Claim:
    if part["witness"] is None:
        return
    sets, mixture = _sets(part), part.mixture()
    meets = "both conditions" if part["ranks"] else "neither condition"
    yield f"c = {quoted(part['witness'])} meets {meets} of (6.2) at k = {_count(part['k'])}."
    c, k = BALLS.exact(part.number("witness") / mixture.sigma), part.count("k")
    require(k in sets.ranks, "k is not one of the ranks")

    def margin(side: int) -> Any:
        excess = Tails.at(mixture, sets.n, k, sets.level).masses(c)[side] - sets.required(k)
        return excess if part["ranks"] else -excess

    for side in (0, 1):
        require(decide(partial(margin, side)), f"it does not, for condition {side + 1}")


def best_power(part: Part) -> Claim:
    if part["best_power"] is None:
        return
    sets, mixture = _sets(part), part.mixture()
    yield f"Theorem 6.1 guarantees power {quoted(part['best_power'])}."
    require("rho" not in part.inputs, "a set with a ρ of its own guarantees no power")
    rates = Rates(part.number("alpha"), 1 - read_probability("best_power", part["best_power"]))
    best = replace(SetChoice.of_theorem(sets.n, rates, sets.level), ranks=sets.ranks)
    require(applies(mixture, best), "the theorem does not apply with that power")
