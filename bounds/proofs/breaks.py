"""Saying where a proof breaks, with numbers that show why.

Numbers that meet the hypotheses are preferred to any others, and z3's own come last.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain, islice, product
from typing import Any

import sympy as sp

from bounds.arithmetic.balls import ball_digits, precision
from bounds.arithmetic.symbols import Q
from bounds.grades import Verdict
from bounds.numerals import write, write_exactly
from bounds.proofs.changes import Changes, altered
from bounds.proofs.checker.enclosure import Point
from bounds.proofs.checker.examination import Finding
from bounds.proofs.checker.region import BITS
from bounds.proofs.join.deciding import Gap, ask
from bounds.proofs.join.links import CONCLUSION, OWN_CLAIM
from bounds.proofs.language.argument import Argument, Scenario, Step
from bounds.proofs.language.claims import Expr, both, gt, ne, relations
from bounds.proofs.language.facts import between
from bounds.proofs.language.functions import Tail
from bounds.proofs.language.probability import Prob, n
from bounds.proofs.printing import plain
from bounds.proofs.records import Break
from bounds.proofs.verdict import Faults, examine_altered
from bounds.proofs.worked import DIGITS, Counterexample, Worked, told_apart

_SIZES = (1, 100, 10**4, *(Fraction(1, 2**i) for i in range(1, 7)))
"""The multiples of the example's n that are tried. Some faults show only at a large rank, and
others only where a hypothesis is barely met."""

_TINY = 1e-12
_MOST_RELATED, _LONGEST_TERM = 5, 30
_FALSE = "This step is now false, even at numbers that meet the hypotheses."
_FALSE_SOMEWHERE = (
    "This step is now false somewhere in its ranges. The point shown need not meet all the "
    "hypotheses, so a narrower step might still serve."
)


def find_breaks(
    original: Argument, changes: Changes, faults: Faults, worked: Worked | None, example: Scenario
) -> tuple[Break, ...]:
    """In the order of the proof."""
    argument = altered(original, changes.factors)

    @cache
    def at_size(multiple: Fraction | int) -> Worked:
        scenario = replace(example, n=max(2, int(multiple * example.n)))
        return Worked(original, scenario, changes.factors)

    def cases() -> Iterator[Worked]:
        tried = chain([worked] if worked else [], map(at_size, _SIZES))
        return (case for case in tried if case.meets_hypotheses(changes.dropped))

    found = []
    for step in (step for step in argument.steps if step.id not in changes.dropped):
        if step.id in faults.claims:
            found.append(
                _in_a_case(step, cases())
                or _near_a_case(step, original, changes, worked or at_size(1))
                or _of_finding(step, faults.claims[step.id])
            )
        elif not step.deduced and worked and (point := worked.counterexample(step, anywhere=False)):
            # The numbers shown must never contradict a step that is called proved.
            found.append(_false_step(step, point, "scenario", "This step is false here."))
        if step.id in faults.results:
            reason = f"The proof of {faults.results[step.id].title}, which it cites, does not hold."
            found.append(Break(step.id, "join", Verdict.FAILS, step.claim, reason, {}))
    for gap in faults.gaps:
        missing = [id for id in gap.link.uses if id in changes.dropped]
        found.append(_of_gap(gap, missing, argument, [*islice(cases(), 2)], worked or at_size(1)))
    if not faults.premises:
        found.append(_of_premises(argument, faults.premises))
    order = [*(step.id for step in argument.steps), CONCLUSION]
    return tuple(sorted(found, key=lambda broken: order.index(broken.at)))


def _false_step(step: Step, point: Counterexample, source: str, reason: str) -> Break:
    return Break(
        step.id, "step", Verdict.FAILS, **vars(point), reason=reason, source=source, false=True
    )


def _in_a_case(step: Step, cases: Iterator[Worked]) -> Break | None:
    for case in cases:
        for anywhere, source in ((False, "scenario"), (True, "counterexample")):
            if point := case.counterexample(step, anywhere=anywhere):
                return replace(_false_step(step, point, source, _FALSE), meets_hypotheses=True)
    return None


def _near_a_case(step: Step, original: Argument, changes: Changes, usual: Worked) -> Break | None:
    """At a point that meets the hypotheses on the step's letters, and keeps some `usual` values."""
    letters = {n, *original.notation.parts(both(step.claim, *step.conditions))}
    kept = (it.claim for it in original.hypotheses if it.id not in changes.dropped)
    on_letters = (
        part
        for claim in kept
        for part in relations(claim)
        if part.is_Relational and part.free_symbols <= letters and not part.has(Prob)
    )
    narrower = replace(step, assuming=(*step.assuming, *on_letters))
    rational = {x: e for x, e in usual.chosen.items() if isinstance(e, sp.Rational)}
    found = examine_altered(narrower, original.notation, changes.factors, rational, prove=False)
    return _of_finding(step, found) if found.verdict is Verdict.FAILS else None


def _of_finding(step: Step, found: Finding) -> Break:
    reason = f"This step is no longer proved. {found.reason}"
    if found.at is None:
        return Break(step.id, "step", found.verdict, step.claim, reason, {})
    point = Point(found.at)

    def written(side: Expr, digits: int) -> str | None:
        with precision(BITS):
            return plain(side) if side in (sp.oo, -sp.oo) else ball_digits(point(side), digits)

    numbers = {
        letter.name: write_exactly(Fraction(e.p, e.q)) if e.is_Rational else plain(e)
        for letter, e in found.at.items()
    }
    sides = told_apart(found.in_full, written) if found.in_full.is_Relational else ()
    shown = Counterexample(found.claim, numbers, *sides)
    broken = _false_step(step, shown, "counterexample", _FALSE_SOMEWHERE)
    if found.verdict is Verdict.FAILS:
        return broken
    return replace(broken, verdict=found.verdict, reason=reason, false=False)  # it has no value


def _of_gap(
    gap: Gap, missing: Sequence[str], argument: Argument, cases: Sequence[Worked], usual: Worked
) -> Break:
    """Real numbers are shown if they refute the step's claim or the goal, and else z3's."""
    at, goal = gap.link.id, gap.goal
    subject = "The conclusion" if at == CONCLUSION else "This step"
    without = f" without {' and '.join(f'“{id}”' for id in missing)}" if missing else ""
    lost = f"{subject} no longer follows{without}"

    def broken(point: Counterexample, source: str, reason: str, **known: Any) -> Break:
        return Break(
            at, "join", Verdict.FAILS, **vars(point), reason=reason, source=source, **known
        )

    # In a result about large n, a claim that is false at one n may still be true in the end.
    claims = [] if argument.for_large_n else [it for it in gap.link.goals if it.role == OWN_CLAIM]
    for tried, case in product((*claims, goal), (*cases, usual)):
        if not tried.claim.has(*argument.stand_ins) and _refutes(case, tried.claim, gap):
            false = tried in claims and case in cases
            reason = _FALSE if false else f"{lost}: {tried.role} is false at these numbers."
            point = case.showing(tried.claim)
            return broken(point, "scenario", reason, false=false, meets_hypotheses=case in cases)
    if gap.verdict is not Verdict.FAILS:
        reason = f"{subject} is no longer proved{without}: z3 could not decide {goal.role}."
        return Break(at, "join", gap.verdict, goal.claim, reason, {})
    reason = f"{lost}, though it may still be true: what it uses does not give {goal.role}."
    return broken(_in_a_model(gap, usual), "model", reason)


def _refutes(case: Worked, claim: Expr, gap: Gap) -> bool:
    """Whether the claim is false in the scenario, and no premise is."""
    if not claim.is_Relational or case.decide(claim) is not Verdict.FAILS:
        return False
    return all(case.decide(premise) is not Verdict.FAILS for premise in gap.premises)


def _of_premises(argument: Argument, verdict: Verdict) -> Break:
    can = "cannot" if verdict is Verdict.FAILS else "were not shown to be able to"
    reason = f"The hypotheses and steps {can} all be true, so the conclusion may be about nothing."
    claim = both(*(hypothesis.claim for hypothesis in argument.hypotheses))
    return Break(CONCLUSION, "premises", verdict, claim, reason, {})


def _in_a_model(gap: Gap, worked: Worked) -> Counterexample:
    """Values that meet the gap's premises and not its goal, if each function is just a number."""
    claim, model = gap.goal.claim, _telling_model(gap, worked)
    sides = (_in_model(side, model) for side in claim.args) if claim.is_Relational else ()
    return Counterexample(claim, _model_numbers(gap, model), *sides)


def _telling_model(gap: Gap, worked: Worked) -> Mapping[Expr, Fraction]:
    """z3's first model is mostly zeros and ones. This one keeps what it can of the scenario."""
    claim = gap.goal.claim
    chances = [term for term in gap.model if isinstance(term, Prob | Tail | Q)]
    plausible = [end for term in chances for end in between(0, term, 1, strict=True)]
    if claim.is_Relational:  # clearly false, and not by the rounding of a tie
        apart, size = (sp.Abs(e, evaluate=False) for e in (claim.lhs - claim.rhs, claim.rhs))
        plausible.append(gt(apart, size / 10))
    loose = {*_terms(claim.lhs if claim.is_Relational else claim, gap.model)}
    real = {term: _near(term, worked) for term in gap.model if term not in loose}
    nonzero = [*plausible, *(ne(term, 0) for term in gap.model)]
    choices = (
        [*nonzero, *chain(*real.values())],
        [*nonzero, *chain(*(ends for term, ends in real.items() if term not in chances))],
        nonzero,
        plausible,
    )
    for wishes in choices:
        if model := ask((*gap.premises, *wishes), claim, gap.link.definitions).values:
            return model
    return gap.model


def _near(term: Expr, worked: Worked) -> list[Expr]:
    """That a term is close to its value in the scenario. It cannot be equal to a rounded one."""
    text = worked.value(term)
    if text is None or not _TINY < abs(float(text)) < 1 / _TINY:
        return []
    value = sp.Rational(text)
    slack = 0 if len(text.strip("0.")) < DIGITS else abs(value) / 10 ** (DIGITS - 1)
    return between(value - slack, term, value + slack)


def _model_numbers(gap: Gap, model: Mapping[Expr, Fraction]) -> dict[str, str]:
    """Those in the goal, and then the short terms of the premises that mention one of them."""
    terms = dict.fromkeys(_terms(gap.goal.claim, model))
    premises = ([*_terms(e, model)] for premise in gap.premises for e in relations(premise))
    related = [term for premise in premises if terms.keys() & premise for term in premise]
    short = dict.fromkeys(e for e in related if e not in terms and len(plain(e)) <= _LONGEST_TERM)
    shown = (*terms, *islice(short, _MOST_RELATED))
    return {plain(term): write(model[term], DIGITS) for term in shown}


def _terms(e: Expr, model: Mapping[Expr, Fraction]) -> Iterator[Expr]:
    """The letters of `e`, and the terms that were unknown numbers to z3."""
    root = e.is_Pow and e.exp.is_Rational and e.exp.q == 2
    term = sp.Pow(e.base, sp.S.Half, evaluate=False) if root else e
    if term in model:
        yield term
    else:
        for part in e.args:
            yield from _terms(part, model)


def _in_model(e: Expr, model: Mapping[Expr, Fraction]) -> str | None:
    def value(e: Expr) -> Fraction:
        if e.is_Rational:
            return Fraction(e.p, e.q)
        if e.is_Add or e.is_Mul:
            parts = map(value, e.args)
            return Fraction(sum(parts) if e.is_Add else math.prod(parts))
        if e.is_Pow and e.exp.is_Rational:
            whole = e.exp.q == 1
            root = sp.Pow(e.base, sp.Rational(1, e.exp.q), evaluate=False)
            return (value(e.base) if whole else model[root]) ** int(e.exp.p)
        return abs(value(e.args[0])) if isinstance(e, sp.Abs) else model[e]

    try:
        return write(value(e), DIGITS)
    except (KeyError, ZeroDivisionError):
        return None
