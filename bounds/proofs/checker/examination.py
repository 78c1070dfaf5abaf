"""The verdict on one step, from the claim that it shows and nothing else.

A claim holds only if its ranges have a point, it has a value throughout them, and it is proved.
It fails only at a point that is certified to refute it. All else is undecided.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from bounds.arithmetic.balls import precision
from bounds.grades import Verdict
from bounds.proofs.checker.algebra import FULL, ask, by_cases
from bounds.proofs.checker.boxes import certify
from bounds.proofs.checker.calculus import establish, establish_all
from bounds.proofs.checker.domain import domain
from bounds.proofs.checker.findings import NOT_SHOWN, Finding, in_numbers
from bounds.proofs.checker.formulas import conjuncts, margin, on_sides
from bounds.proofs.checker.growth import Growth, NoLimitFound
from bounds.proofs.checker.operations import explicit
from bounds.proofs.checker.region import BITS, Region, Witness, refutation, refutation_near
from bounds.proofs.language.claims import Expr, Method, Notation, Step, Values, ge, where
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean
from bounds.proofs.language.grammar import CLAIM, NUMBER, Refused, require, require_claim_or_limits
from bounds.proofs.language.probability import bound_by

_FIRST_POINTS = 3
_MORE_POINTS = 100


_HOLDS = Finding(Verdict.HOLDS)
_UNKNOWN_FORM = Finding(Verdict.UNDECIDED, "The claim has a form that the checker does not decide.")
_NO_POINT = Finding(Verdict.UNDECIDED, "No point was found in the ranges, which may be empty.")
_NO_VALUE = "The claim is not shown to have a value throughout its ranges."


def examine(step: Step, notation: Notation, usual: Values | None = None) -> Finding:
    """The first finding that fails, or else the first that is undecided.

    A counterexample keeps the `usual` values of the letters that have no range, if it can.

    >>> from bounds.proofs.language.claims import gt
    >>> x = sp.Symbol("x", real=True)
    >>> [examine(Step("", gt(x**2, 0), (span,)), Notation()).verdict
    ...  for span in (where(x, above=0), where(x, least=0), where(x, above=1, below=0))]
    ['holds', 'fails', 'undecided']
    """
    if step.method not in (Method.SYMBOLIC, Method.CERTIFIED) or not conjuncts(step.claim):
        return _UNKNOWN_FORM
    if not _is_readable(step, notation):
        return _UNKNOWN_FORM
    finding = _HOLDS
    for claim, assumed in _parts(step.claim, step.assuming):
        try:
            # sympy sets mpmath's precision as it works, so other threads must wait.
            with precision(BITS):
                latest = _Examination(step, notation, claim, assumed).finding(usual or {})
        except (TypeError, ValueError):  # sympy's refusal to compare what is not real
            latest = Finding(Verdict.UNDECIDED, _NO_VALUE)
        if latest.verdict is Verdict.FAILS:
            return latest
        finding = latest if finding.verdict else finding
    return finding


def _parts(claim: Expr, assumed: tuple[Expr, ...]) -> Iterator[tuple[Expr, tuple[Expr, ...]]]:
    """The premise of an implication joins the ranges, so that it too must be met somewhere."""
    for part in conjuncts(claim):
        if isinstance(part, sp.Implies):
            yield from _parts(part.args[1], (*assumed, *conjuncts(part.args[0])))
        else:
            yield part, assumed


def _is_readable(step: Step, notation: Notation) -> bool:
    """Not if a name that a range frees would vary with the letter of a limit, say, around it."""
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
    """One claim of a step, with its names written out and its operations carried out."""

    def __init__(
        self, step: Step, notation: Notation, claim: Expr, assumed: tuple[Expr, ...]
    ) -> None:
        self._step, self._shown = step, claim
        free = [span.letter for span in step.given]
        self._names = {name: value for name, value in notation.values.items() if name not in free}
        self._write: Callable[[Expr], Expr] = lambda e: explicit(notation.unfold(e, free))
        given = (span.mapped(self._write) for span in step.given)
        self._region = Region(tuple(given), tuple(on_sides(c, self._write) for c in assumed))
        self._split = None if step.split is None else self._write(sp.S(step.split))
        ends = [condition for span in step.given for condition in span.conditions]
        self._stated = sp.Tuple(*ends, *assumed, *([] if step.split is None else [step.split]))

    def finding(self, usual: Values) -> Finding:
        """Cheapest first: a few points, then a proof, then more points, then z3 at full effort."""
        if not self._region.is_ordered:
            return Finding(Verdict.UNDECIDED, "Each range must come once, after those it uses.")
        if self._shown.is_Relational and isinstance(self._shown.lhs, sp.Limit):
            return self._of_limit()
        claim, needed = on_sides(self._shown, self._write), self._domain(self._shown)
        if sp.false in needed or sp.Tuple(claim, *self._region.conditions).has(sp.nan, sp.Limit):
            return _UNKNOWN_FORM
        if usual and (witness := self._refute(claim, needed, partial(_refutation_at, usual))):
            return self._false_at(witness, claim)
        if witness := self._refute(claim, needed, partial(refutation, points=_FIRST_POINTS)):
            return self._false_at(witness, claim)
        if not _has_point(self._region.covering(claim)):
            return _NO_POINT
        if self._step.method is Method.CERTIFIED:
            verdict, hint = certify(sp.Tuple(claim, *needed), self._region)
        elif not establish_all(needed, self._region):
            return self._without_value(needed)
        elif establish(claim, self._region, self._split):
            return _HOLDS
        elif witness := self._refute(claim, needed, partial(refutation, points=_MORE_POINTS)):
            return self._false_at(witness, claim)
        else:
            answer = ask(claim, self._region.assuming(*needed), FULL)
            verdict, hint = answer.verdict, dict(answer.values)
        if verdict:
            return _HOLDS
        witness = self._refute(claim, needed, partial(refutation_near, hint=hint))
        return self._false_at(witness, claim) if witness else NOT_SHOWN

    def _domain(self, e: Expr) -> list[Expr]:
        conditions = domain(sp.Tuple(self._stated, e), self._names)
        return list(dict.fromkeys(on_sides(condition, self._write) for condition in conditions))

    def _refute(
        self, claim: Expr, needed: list[Expr], search: Callable[[Expr, Region], Witness | None]
    ) -> Witness | None:
        # Not every two positive numbers are the variance and the fourth moment of a density.
        real_moments = [ge(FOURTH_MOMENT, VARIANCE**2)] if self._shown.has(Mean) else []
        return search(claim, self._region.assuming(*needed, *real_moments))

    def _without_value(self, needed: list[Expr]) -> Finding:
        for condition in needed:
            if witness := refutation(condition, self._region, _MORE_POINTS):
                return Finding(
                    Verdict.UNDECIDED, _NO_VALUE, in_numbers(witness, condition, condition)
                )
        return Finding(Verdict.UNDECIDED, _NO_VALUE)

    def _false_at(self, witness: Witness, claim: Expr) -> Finding:
        example = in_numbers(witness, claim, self._shown)
        return Finding(Verdict.FAILS, "The claim is false at a point of its ranges.", example)

    def _of_limit(self) -> Finding:
        """The limit is found in each case of the signs that decide it, and then compared."""
        sequence, n = self._shown.lhs.args[:2]
        target = self._write(self._shown.rhs)
        needed = self._domain(
            sequence if target in (sp.oo, -sp.oo) else sp.Tuple(sequence, self._shown.rhs)
        )
        sequence = self._write(sequence)
        # A lower bound on n changes no limit. Any other range that involves n might.
        given = (span for span in self._region.given if span.letter != n or span.high is not None)
        region = replace(self._region, given=tuple(given))
        moving = sp.Tuple(target, *region.conditions).has(n)
        if moving or sp.false in needed or sp.Tuple(sequence, target).has(sp.nan):
            return _UNKNOWN_FORM
        if not _has_point(self._region.covering(sp.Tuple(sequence, target))):
            return _NO_POINT
        if not establish_all([condition for condition in needed if not condition.has(n)], region):
            return Finding(Verdict.UNDECIDED, _NO_VALUE)

        def limit_if_defined(growth: Growth) -> Expr:
            for condition in (condition for condition in needed if condition.has(n)):
                if not condition.is_Relational:
                    raise NoLimitFound
                if growth.final_sign(margin(condition)) < 0 and condition.rel_op != "!=":
                    raise NoLimitFound
            return growth.limit(sequence)

        finding = _HOLDS
        for case, limit in by_cases(limit_if_defined, n, region):
            if limit is None:
                finding = NOT_SHOWN
                continue
            claim = self._shown.func(limit, target, evaluate=False)
            finite = _with_finite_sides(claim)
            if establish(finite, case):
                continue
            hint = ask(finite, case).values
            if witness := refutation(finite, case, _MORE_POINTS) or refutation_near(
                finite, case, hint
            ):
                return self._false_at(witness, claim)
            finding = NOT_SHOWN
        return finding


def _refutation_at(usual: Values, claim: Expr, region: Region) -> Witness | None:
    free = sp.Tuple(claim, *region.conditions).free_symbols - {span.letter for span in region.given}
    fixed = [
        where(x, equals=value) for x, value in usual.items() if x in free and value.is_Rational
    ]
    return refutation(claim, replace(region, given=(*fixed, *region.given)), _MORE_POINTS)


def _has_point(region: Region) -> bool:
    if refutation(sp.false, region, 1):
        return True
    return refutation_near(sp.false, region, ask(sp.false, region).values) is not None


def _with_finite_sides(relation: Expr) -> Expr:
    """An equivalent relation: against an infinite side, only the signs of infinity matter."""
    signs = [{sp.oo: 1, -sp.oo: -1}.get(side, 0) for side in relation.args]
    return relation.func(*signs, evaluate=False) if any(signs) else relation
