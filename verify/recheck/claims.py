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
_NUMBERS = ("n", "n_stable", "rho", "power", "holds_from", "holds_up_to", "certificate")
_CLAIMS_BY_KEY = {
    "impossible": plans.floor,
    "impossible_below": plans.floor,
    "proved": plans.proved,
    "paper": plans.paper,
}
_CLAIMS_BY_FIELD = {
    "solved_for": [plans.ceiling, plans.hopeless],
    "hypotheses": [theorems.finding, theorems.witness, theorems.best_power, enclosures.level],
    "holds_from": [theorems.range_of_n],
    "required": [theorems.membership, theorems.witness, theorems.best_power],
    "alpha_n_interval": [enclosures.alpha_n, enclosures.critical_values, enclosures.which_test],
    "interval": [enclosures.power, enclosures.which_test],
}
"""What a part can claim, if it has none of those keys: by the first of these fields that it has."""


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
    for part in _graded_parts(Part(answer)):
        grade, where = _grade(part), part.where or "the answer"
        try:
            made = _read(part) if grade == Grade.CERTIFIED else []
        except InputError as error:
            raise InputError(where, None, f"{error}") from None
        pending += made
        if "conclusion" in part.fields:
            not_checked["each conclusion and note"] = "is a sentence"
        if not made and not _is_covered(part):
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
    """Release 1.0.0 gave a hypothesis's range no grade but that of its theorem."""
    if "holds_from" in part.fields and part.parent:
        return part["range_grade"] or part.parent["grade"]
    return Grade.CERTIFIED if "solved_for" in part.fields else part["grade"] or part["range_grade"]


def _graded_parts(root: Part) -> list[Part]:
    parts, counts = [], Counter[str]()
    for part in root.walk():
        row = part.where.partition(".")[0] if part.where.startswith("rows[") else ""
        counts[row] += 1
        if len(counts) > MAX_ROWS + 1:
            raise InputError("rows", None, f"must be at most {MAX_ROWS:,}")
        if counts[row] > _MOST_PARTS:
            raise InputError(row or "the answer", None, "has too many parts")
        if _grade(part) in list(Grade):
            parts.append(part)
        elif _grade(part) or part.key in (*_CLAIMS_BY_KEY, "floor"):
            raise InputError(part.where or "the answer", None, "has no known grade")
    if not parts:
        raise InputError("it", None, "has no graded number")
    return parts


def _is_covered(part: Part) -> bool:
    """Whether another part's claims say all that it does."""
    inside = part.key == "certificate" and part.parent and _grade(part.parent) == Grade.CERTIFIED
    return bool(inside or part["depends_on_n"] is False or "solved_for" in part.fields)


def _read(part: Part) -> list[tuple[Part, str, Claim]]:
    """Each claim of a certified part, in words and waiting to be decided."""
    made = [(part, words, claim) for claim in _claims(part) if (words := next(claim, None))]
    if made or _is_covered(part) or all(part[name] is None for name in _NUMBERS):
        return made
    claim = _undecided("its fields do not fit together")
    return [(part, next(claim), claim)]


def _claims(part: Part) -> list[Claim]:
    holder = part.parent and part.parent.key
    if "inputs" not in part.owner.fields:
        return [_undecided("it was saved without its inputs; save it again with this version")]
    if part.is_about_a_class and (part.key in ("floor", "proved") or holder == "theorems"):
        return [classes.answer(part)]
    if part.key in _CLAIMS_BY_KEY:
        return [_CLAIMS_BY_KEY[part.key](part)]
    for name, claims in _CLAIMS_BY_FIELD.items():
        if name in part.fields:
            return [claim(part) for claim in claims]
    if part.key == "certificate" and holder == "proved" and _is_covered(part):
        return []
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
