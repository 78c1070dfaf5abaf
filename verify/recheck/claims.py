"""Finds the certified parts of a saved answer, so that none is passed over, and decides each."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bounds.brief import brief
from bounds.errors import InputError, OutOfReach, quoted
from bounds.grades import Grade, Verdict
from bounds.progress import Progress
from verify.planning.sweeps import MAX_ROWS
from verify.recheck import classes, enclosures, plans, theorems
from verify.recheck.saved import Claim, Part, Refused, require_proof

_MOST_PARTS = 64
"""Of one answer. That of `check`, which is the largest, has about 20."""
_GRADES = ("grade", "range_grade", "bound_grade", "alpha_grade")
_CLAIMS_BY_KEY = {
    "impossible": plans.floor,
    "impossible_below": plans.floor,
    "proved": plans.proved,
    "paper": plans.paper,
}
_CLAIMS_BY_FIELD = {
    "hypotheses": [theorems.finding, theorems.witness, theorems.best_power, enclosures.level],
    "required": [theorems.membership, theorems.witness, theorems.best_power],
    "alpha_n_interval": [enclosures.alpha_n, enclosures.critical_values, enclosures.which_test],
    "interval": [enclosures.power, enclosures.which_test],
}
"""What a part can claim, if it has none of those keys: by the first of these fields that it has."""
_LIMITS = [plans.impossible_below, plans.ceiling, plans.hopeless]
"""What a whole answer can claim of all tests. Only `compare` gives these fields a grade."""


@dataclass(frozen=True)
class RecheckedClaim:
    """A `statement` at the scenario of `inputs`, from the part of the file at `where`.

    Its `verdict` is holds if it was proved again, and fails if it or its certificate is false.
    It is undecided if neither could be shown. Unless it holds, `reason` says why.
    """

    where: str
    statement: str
    verdict: Verdict
    reason: str | None
    inputs: dict[str, str]


@brief("verdict")
@dataclass(frozen=True)
class Recheck:
    """The certified `claims` of a saved answer, each decided again.

    The `verdict` is holds if there is a claim and all hold, fails if one fails, and otherwise
    undecided. `not_checked` says of each other part, by its place in the file, why it was left.
    """

    verdict: Verdict
    claims: tuple[RecheckedClaim, ...]
    not_checked: dict[str, str]


def recheck_answer(answer: Mapping[str, Any], progress: Progress | None = None) -> Recheck:
    """All of it is read before any is decided, so that damage is refused at once."""
    pending: list[tuple[Part, str, Claim]] = []
    not_checked = {}
    for part in _parts(Part(answer)):
        grade, where = _grade(part), part.where or "the answer"
        try:
            made = _read(part)
        except InputError as error:
            raise InputError(where, None, f"{error}") from None
        pending += made
        if "conclusion" in part.fields:
            not_checked["each conclusion and note"] = "is a sentence"
        if grade and not made and not _is_covered(part):
            is_certified = grade == Grade.CERTIFIED
            not_checked[where] = "gives no number" if is_certified else f"is graded {quoted(grade)}"
    claims = []
    for part, statement, claim in pending:
        inputs = dict(part.inputs) if "inputs" in part.owner.fields else {}
        claims.append(RecheckedClaim(part.where, statement, *_decide(claim), inputs))
        if progress:
            progress(len(claims), len(pending))
    verdicts = {claim.verdict for claim in claims}
    verdict = Verdict.HOLDS if verdicts == {Verdict.HOLDS} else Verdict.UNDECIDED
    return Recheck(Verdict.FAILS if Verdict.FAILS in verdicts else verdict, (*claims,), not_checked)


def _grade(part: Part) -> Any:
    """Certified, if any of its numbers is marked so."""
    grades = [part[name] for name in _GRADES if part[name] is not None]
    if part.is_hypothesis and part.parent and not grades:  # as release 1.0.0 saved it
        return _grade(part.parent)
    return Grade.CERTIFIED if Grade.CERTIFIED in grades else next(iter(grades), None)


def _holder(part: Part) -> str | None:
    return part.parent.key if part.parent else None


def _parts(root: Part) -> list[Part]:
    parts, counts = [], Counter[str]()
    for part in root.walk():
        row = part.where.partition(".")[0] if part.where.startswith("rows[") else ""
        counts[row] += 1
        if len(counts) > MAX_ROWS + 1:
            raise InputError("rows", None, f"must be at most {MAX_ROWS:,}")
        if counts[row] > _MOST_PARTS:
            raise InputError(row or "the answer", None, "has too many parts")
        by_key = part.key in (*_CLAIMS_BY_KEY, "floor") or _holder(part) == "theorems"
        by_field = "inputs" in part.fields and part.fields.keys() & _CLAIMS_BY_FIELD
        if (by_key or by_field or _grade(part) is not None) and _grade(part) not in list(Grade):
            raise InputError(part.where or "the answer", None, "has no known grade")
        parts.append(part)
    if not any(map(_grade, parts)):
        raise InputError("it", None, "has no graded number")
    return parts


def _is_covered(part: Part) -> bool:
    """Whether the claim of the part around it says all that it does."""
    if part.is_hypothesis:
        return part["grade"] is None and part["depends_on_n"] is False
    in_proved = part.key == "certificate" and _holder(part) == "proved"
    return bool(in_proved and part.parent and _grade(part.parent) == Grade.CERTIFIED)


def _is_comparison(part: Part) -> bool:
    """Whether it is a whole answer whose one grade is that of its limits on all tests."""
    is_whole = "inputs" in part.fields and part.key.partition("[")[0] in ("", "rows")
    return is_whole and [name for name in _GRADES if part[name]] == ["bound_grade"]


def _read(part: Part) -> list[tuple[Part, str, Claim]]:
    """Each claim that a part makes, in words and waiting to be decided."""

    def stated(claims: list[Claim]) -> list[tuple[Part, str, Claim]]:
        return [(part, words, claim) for claim in claims if (words := next(claim, None))]

    limits = []
    if "inputs" in part.fields and part["bound_grade"] in (None, Grade.CERTIFIED):
        limits = stated([claim(part) for claim in _LIMITS])
    if _grade(part) != Grade.CERTIFIED or _is_comparison(part):
        return limits
    made = stated(_claims(part))
    # An answer of `detect` repeats the given ε or τ even where it has no value.
    if not made and not _is_covered(part) and part.others("eps", "tau"):
        made = stated([_undecided("its fields do not fit together")])
    return limits + made


def _claims(part: Part) -> list[Claim]:
    if "inputs" not in part.owner.fields:
        return [_undecided("it was saved without its inputs; save it again with this version")]
    if part.is_hypothesis:
        return [theorems.range_of_n(part)]
    if _is_covered(part):
        return []
    if part.is_about_a_class and (part.key in ("floor", "proved") or _holder(part) == "theorems"):
        return [classes.answer(part)]
    if part.key in _CLAIMS_BY_KEY:
        return [_CLAIMS_BY_KEY[part.key](part)]
    for name, claims in _CLAIMS_BY_FIELD.items():
        if name in part.fields:
            return [claim(part) for claim in claims]
    return [_undecided("it is not an answer of a kind that can be checked")]


def _undecided(reason: str) -> Claim:
    yield "A number is marked certified."
    require_proof(False, reason)


def _decide(claim: Claim) -> tuple[Verdict, str | None]:
    try:
        next(claim, None)
    except Refused as refusal:
        return refusal.args[1], refusal.args[0]
    except InputError as error:
        beyond = isinstance(error, OutOfReach) or error.name == "density"
        return Verdict.UNDECIDED if beyond else Verdict.FAILS, str(error)
    return Verdict.HOLDS, None
