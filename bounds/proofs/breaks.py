"""Saying where a proof breaks, with numbers that show why."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import chain, islice, product
from typing import Any

import sympy as sp

from bounds.grades import Verdict
from bounds.proofs.changes import Changes, altered
from bounds.proofs.checker.findings import Counterexample, Finding
from bounds.proofs.join.deciding import Gap
from bounds.proofs.join.links import CONCLUSION, OWN_CLAIM
from bounds.proofs.language.argument import Argument
from bounds.proofs.language.claims import Expr, Scenario, Step, both, relations
from bounds.proofs.language.probability import Prob, n
from bounds.proofs.models import in_a_model
from bounds.proofs.records import Break
from bounds.proofs.verdict import Faults, examine_altered
from bounds.proofs.worked import Worked

_SIZES = (1, 100, 10**4, *(Fraction(1, 2**i) for i in range(1, 7)))
"""The multiples of the example's n that are tried. Some faults show only at a large rank, and
others only where a hypothesis is barely met."""

_FALSE = "This step is now false, even at numbers that meet the hypotheses."
_FALSE_SOMEWHERE = (
    "This step is now false somewhere in its ranges. The point shown need not meet all the "
    "hypotheses, so a narrower step might still serve."
)


def find_breaks(
    original: Argument, changes: Changes, faults: Faults, worked: Worked | None, example: Scenario
) -> tuple[Break, ...]:
    """In the order of the proof. Numbers that meet the hypotheses are preferred to any others."""
    argument = altered(original, changes.factors)

    @cache
    def at_size(multiple: Fraction | int) -> Worked:
        return Worked(argument, replace(example, n=max(2, int(multiple * example.n))))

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
            found.append(
                _at(point, step.id, "step", "scenario", "This step is false here.", false=True)
            )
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


def _at(point: Counterexample, at: str, kind: str, source: str, reason: str, **known: Any) -> Break:
    sides = point.left, point.right
    return Break(at, kind, Verdict.FAILS, point.relation, reason, point.at, *sides, source, **known)


def _in_a_case(step: Step, cases: Iterator[Worked]) -> Break | None:
    for case in cases:
        for anywhere, source in ((False, "scenario"), (True, "counterexample")):
            if point := case.counterexample(step, anywhere=anywhere):
                return _at(
                    point, step.id, "step", source, _FALSE, false=True, meets_hypotheses=True
                )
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
    found = examine_altered(narrower, original.notation, changes.factors, rational)
    return _of_finding(step, found) if found.verdict is Verdict.FAILS else None


def _of_finding(step: Step, found: Finding) -> Break:
    point = found.counterexample
    if point and found.verdict is Verdict.FAILS:
        return _at(point, step.id, "step", "counterexample", _FALSE_SOMEWHERE, false=True)
    reason = f"This step is no longer proved. {found.reason}"
    if point:  # at which a term has no value
        return replace(_at(point, step.id, "step", "counterexample", reason), verdict=found.verdict)
    return Break(step.id, "step", found.verdict, step.claim, reason, {})


def _of_gap(
    gap: Gap, missing: Sequence[str], argument: Argument, cases: Sequence[Worked], usual: Worked
) -> Break:
    """Real numbers are shown if they refute the step's claim or the goal, and else z3's."""
    at, goal = gap.link.id, gap.goal
    subject = "The conclusion" if at == CONCLUSION else "This step"
    without = f" without {' and '.join(f'“{id}”' for id in missing)}" if missing else ""
    lost = f"{subject} no longer follows{without}"
    # In a result about large n, a claim that is false at one n may still be true in the end.
    claims = [] if argument.for_large_n else [it for it in gap.link.goals if it.role == OWN_CLAIM]
    for tried, case in product((*claims, goal), (*cases, usual)):
        if point := _refutation(tried.claim, gap, case):
            false = tried in claims and case in cases
            reason = _FALSE if false else f"{lost}: {tried.role} is false at these numbers."
            return _at(
                point, at, "join", "scenario", reason, false=false, meets_hypotheses=case in cases
            )
    if gap.verdict is not Verdict.FAILS:
        reason = f"{subject} is no longer proved{without}: z3 could not decide {goal.role}."
        return Break(at, "join", gap.verdict, goal.claim, reason, {})
    reason = f"{lost}, though it may still be true: what it uses does not give {goal.role}."
    return _at(in_a_model(gap, usual), at, "join", "model", reason)


def _refutation(claim: Expr, gap: Gap, case: Worked) -> Counterexample | None:
    """If the claim is false in the scenario, and no premise is."""
    if not claim.is_Relational or case.decide(claim) is not Verdict.FAILS:
        return None
    if any(case.decide(premise) is Verdict.FAILS for premise in gap.premises):
        return None
    return case.showing(claim)


def _of_premises(argument: Argument, verdict: Verdict) -> Break:
    can = "cannot" if verdict is Verdict.FAILS else "were not shown to be able to"
    reason = f"The hypotheses and steps {can} all be true, so the conclusion may be about nothing."
    claim = both(*(hypothesis.claim for hypothesis in argument.hypotheses))
    return Break(CONCLUSION, "premises", verdict, claim, reason, {})
