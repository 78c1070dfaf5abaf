"""The verdict on one step, from the claim that it shows and nothing else.

A claim holds only if its ranges have a point, it has a value throughout them, and it is proved.
It fails only at a point that is certified to refute it. All else is undecided.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import sympy as sp

from bounds.arithmetic.balls import precision
from bounds.grades import Verdict
from bounds.proofs.checker.calculus import establish, establish_all
from bounds.proofs.checker.closed_forms import explicit
from bounds.proofs.checker.domain import domain
from bounds.proofs.checker.enclosure import Point
from bounds.proofs.checker.limits import limits
from bounds.proofs.checker.region import BITS, MANY_POINTS, Region, refutation, refutation_near
from bounds.proofs.checker.solver import FULL, Answer
from bounds.proofs.language.argument import Method, Range, Step
from bounds.proofs.language.claims import Expr, Notation, Values, ge, relations
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean
from bounds.proofs.language.grammar import CLAIM, NUMBER, Refused, require, require_claim_or_limits
from bounds.proofs.language.probability import bound_by

REAL_MOMENTS = ge(FOURTH_MOMENT, VARIANCE**2)
"""Not every two positive numbers are the variance and the fourth moment of a density."""

_FIRST_POINTS, _MOST_CERTIFIED = 3, 2000


@dataclass(frozen=True)
class Finding:
    """A verdict, with a `reason` if it is undecided.

    It may have exact values `at` which a `claim` is false: the step's own if that fails, and else a
    condition for it to have a value. `in_full` is that claim in those letters alone.
    """

    verdict: Verdict
    reason: str = ""
    at: Values | None = None
    claim: Expr = None
    in_full: Expr = None


NOT_SHOWN = Finding(Verdict.UNDECIDED, "The checker found neither a proof nor a counterexample.")
_HOLDS = Finding(Verdict.HOLDS)
_UNKNOWN_FORM = Finding(Verdict.UNDECIDED, "The claim has a form that the checker does not decide.")
_NO_POINT = Finding(Verdict.UNDECIDED, "No point was found in the ranges, which may be empty.")
_NO_VALUE = Finding(
    Verdict.UNDECIDED, "The claim is not shown to have a value throughout its ranges."
)


def examine(
    step: Step, notation: Notation, usual: Values | None = None, *, prove: bool = True
) -> Finding:
    """The first finding that fails, or else the first that is undecided.

    A counterexample keeps the `usual` values of the letters that have no range, if it can. Where
    only a counterexample is wanted, `prove=False` spares a search for a proof, which can be long.

    >>> x, zero = sp.Symbol("x", real=True), sp.S.Zero
    >>> spans = Range(x, zero), Range(x, zero, low_closed=True), Range(x, zero, zero)
    >>> [examine(Step("", x**2 > 0, (span,)), Notation()).verdict for span in spans]
    ['holds', 'fails', 'undecided']
    """
    if not _is_readable(step, notation):
        return _UNKNOWN_FORM
    finding = _HOLDS
    for claim, assumed in _parts(step.claim, step.assuming):
        try:
            # sympy sets mpmath's precision as it works, so other threads must wait.
            with precision(BITS):
                part = replace(step, claim=claim, assuming=assumed)
                latest = _Examination(part, notation, usual or {}).finding(prove)
        except (TypeError, ValueError):  # sympy's refusal to compare what is not real
            latest = _NO_VALUE
        if latest.verdict is Verdict.FAILS:
            return latest
        finding = latest if finding.verdict else finding
    return finding


def _parts(claim: Expr, assumed: tuple[Expr, ...]) -> Iterator[tuple[Expr, tuple[Expr, ...]]]:
    """The premise of an implication joins the ranges, so that it too must be met somewhere."""
    if isinstance(claim, sp.Implies):
        yield from _parts(claim.args[1], (*assumed, *relations(claim.args[0])))
    elif isinstance(claim, sp.Tuple):
        for part in claim:
            yield from _parts(part, assumed)
    else:
        yield claim, assumed


def _is_readable(step: Step, notation: Notation) -> bool:
    """Not if a name that a range frees would vary with the letter of a limit, say, around it."""
    if step.method not in (Method.SYMBOLIC, Method.CERTIFIED) or not relations(step.claim):
        return False
    free = [span.letter for span in step.given]
    parts = notation.parts(sp.Tuple(step.claim, *step.conditions), keep=free)
    try:
        require_claim_or_limits(step.claim)
        require(CLAIM, *step.conditions)
        require(NUMBER, *(notation.values[e] for e in parts if e in notation.values))
    except Refused:
        return False
    bound = {letter for part in parts for letter in bound_by(part)}
    freed = sp.Tuple(*(name for name in free if name in notation.values))
    return bound.isdisjoint(notation.parts(freed))


class _Examination:
    """Of a step that has one claim."""

    def __init__(self, step: Step, notation: Notation, usual: Values) -> None:
        self._step, self._usual = step, usual
        self._names = notation.without(*(span.letter for span in step.given))
        given = (span.mapped(self._in_full) for span in step.given)
        self._region = Region(tuple(given), tuple(map(self._in_full, step.assuming)))

    def _in_full(self, e: Expr) -> Expr:
        """With its names written out, and its integrals and means in closed form."""
        return explicit(self._names.unfold(e))

    def _domain(self, *terms: Expr) -> list[Expr]:
        split = () if self._step.split is None else (self._step.split,)
        conditions = domain(sp.Tuple(*self._step.conditions, *split, *terms), self._names)
        return list(dict.fromkeys(map(self._in_full, conditions)))

    def finding(self, prove: bool) -> Finding:
        """Cheapest first: a few points, then a proof, then more points, then z3 at full effort."""
        step, region = self._step, self._region
        if not region.is_ordered:
            return Finding(Verdict.UNDECIDED, "Each range must come once, after those it uses.")
        if step.claim.is_Relational and isinstance(step.claim.lhs, sp.Limit):
            return self._of_limit()
        claim, needed = self._in_full(step.claim), self._domain(step.claim)
        if sp.false in needed or claim.has(sp.nan):
            return _UNKNOWN_FORM
        searched = region.assuming(*needed, *([REAL_MOMENTS] if step.claim.has(Mean) else []))
        point = self._at_usual_values(claim, searched) or refutation(claim, searched, _FIRST_POINTS)
        if point:
            return self._false_at(point, claim)
        if not prove:
            point = refutation(claim, searched, MANY_POINTS) or _by_z3(claim, searched)
            return self._false_at(point, claim) if point else NOT_SHOWN
        if not self._has_point():
            return _NO_POINT
        if step.method is Method.CERTIFIED:
            answer = _at_every_point(sp.Tuple(claim, *needed), region)
        elif not establish_all(needed, region):
            return _without_value(needed, region)
        elif establish(claim, region, None if step.split is None else self._in_full(step.split)):
            return _HOLDS
        elif point := refutation(claim, searched, MANY_POINTS):
            return self._false_at(point, claim)
        else:
            answer = region.assuming(*needed).ask(claim, FULL)
        if answer.verdict:
            return _HOLDS
        point = refutation_near(claim, searched, answer.values)
        return self._false_at(point, claim) if point else NOT_SHOWN

    def _at_usual_values(self, claim: Expr, region: Region) -> Point | None:
        """A refutation that keeps them."""
        free = sp.Tuple(claim, *region.conditions).free_symbols
        free -= {span.letter for span in region.given}
        usual = ((x, value) for x, value in self._usual.items() if x in free)
        fixed = (Range(x, value, value, low_closed=True, high_closed=True) for x, value in usual)
        held = replace(region, given=(*fixed, *region.given))
        return refutation(claim, held, MANY_POINTS) if self._usual else None

    def _has_point(self) -> bool:
        """Any point of the ranges refutes `false`."""
        region = self._region
        point = self._at_usual_values(sp.false, region) or refutation(sp.false, region, 1)
        return bool(point or _by_z3(sp.false, region))

    def _false_at(self, point: Point, claim: Expr) -> Finding:
        return Finding(Verdict.FAILS, at=point.values, claim=self._step.claim, in_full=claim)

    def _of_limit(self) -> Finding:
        """The limit is found in each case of the signs that decide it, and then compared."""
        stated = self._step.claim
        sequence, n = stated.lhs.args[:2]
        needed = self._domain(sequence, *({stated.rhs} - {sp.oo, -sp.oo}))
        sequence, target = self._in_full(sequence), self._in_full(stated.rhs)
        # A lower bound on n changes no limit. Any other range that involves n might.
        given = (span for span in self._region.given if span.letter != n or span.high is not None)
        region = replace(self._region, given=tuple(given))
        if sp.false in needed or sp.Tuple(target, *region.conditions).has(n):
            return _UNKNOWN_FORM
        if not self._has_point():
            return _NO_POINT
        if not establish_all([condition for condition in needed if not condition.has(n)], region):
            return _NO_VALUE
        finding = _HOLDS
        for case, limit in limits(sequence, n, region, [c for c in needed if c.has(n)]):
            if limit is None:
                finding = NOT_SHOWN
                continue
            claim = stated.func(limit, target, evaluate=False)
            finite = _with_finite_sides(claim)
            if not establish(finite, case):
                if point := refutation(finite, case, MANY_POINTS) or _by_z3(finite, case):
                    return self._false_at(point, claim)
                finding = NOT_SHOWN
        return finding


def _by_z3(claim: Expr, region: Region) -> Point | None:
    """A refutation near z3's model."""
    return refutation_near(claim, region, region.ask(claim).values)


def _without_value(needed: list[Expr], region: Region) -> Finding:
    for condition in needed:
        if point := refutation(condition, region, MANY_POINTS):
            return replace(_NO_VALUE, at=point.values, claim=condition, in_full=condition)
    return _NO_VALUE


def _at_every_point(claim: Expr, region: Region) -> Answer:
    """Arb's verdict, if every letter runs through a few whole numbers, with a point against it."""
    runs = {}
    for span in region.covering(claim).given:
        whole_ends = isinstance(span.low, sp.Integer) and isinstance(span.high, sp.Integer)
        if not (span.letter.is_integer and whole_ends):
            return Answer(Verdict.UNDECIDED)
        runs[span.letter] = range(span.low + (not span.low_closed), span.high + span.high_closed)
    if math.prod(run.stop - run.start for run in runs.values()) > _MOST_CERTIFIED:
        return Answer(Verdict.UNDECIDED)
    for wholes in product(*runs.values()):
        at = dict(zip(runs, map(Fraction, wholes), strict=True))
        if not (verdict := Point({x: sp.S(value) for x, value in at.items()}).verdict(claim)):
            return Answer(verdict, at)
    return Answer(Verdict.HOLDS)


def _with_finite_sides(relation: Expr) -> Expr:
    """An equivalent relation: against an infinite side, only the signs of infinity matter."""
    signs = [{sp.oo: 1, -sp.oo: -1}.get(side, 0) for side in relation.args]
    return relation.func(*signs, evaluate=False) if any(signs) else relation
