"""Checking one proof, each step and then the join, and recording what was found."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import count, islice

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.grades import Grade, Verdict
from bounds.inputs import echo
from bounds.numerals import write_exactly
from bounds.proofs import breaks
from bounds.proofs.changes import Changes, Factors, altered, short_bounds, spelled
from bounds.proofs.checker.enclosure import worst
from bounds.proofs.checker.examination import Finding, examine
from bounds.proofs.join.deciding import find_gaps
from bounds.proofs.join.links import CONCLUSION
from bounds.proofs.language.argument import Argument
from bounds.proofs.language.claims import (
    Expr,
    Method,
    Scenario,
    Step,
    Values,
    both,
    gt,
    implies,
    relations,
    where,
)
from bounds.proofs.language.facts import Fact
from bounds.proofs.language.model import FACTS
from bounds.proofs.printing import plain
from bounds.proofs.records import (
    Assumption,
    Break,
    CheckedStep,
    CitedFact,
    Join,
    Name,
    Proof,
    ProofPart,
    Setting,
)
from bounds.proofs.results import letters
from bounds.proofs.worked import StepNumbers, Worked


def check_argument(
    original: Argument, scenario: Scenario | None, changes: Changes, example: Scenario
) -> Proof:
    """`example` stands in for the scenario, to show a break in real numbers."""
    argument = altered(original, changes.factors)
    worked = Worked(argument, scenario) if scenario else None
    numbers = [*worked.steps(changes.dropped)] if worked else [None] * len(argument.steps)
    shown = cache(lambda: worked or Worked(argument, example))
    found = [*_step_breaks(original, changes, shown, numbers)]
    for gap in find_gaps(argument, changes.dropped):
        missing = tuple(id for id in gap.link.uses if id in changes.dropped)
        found.append(breaks.of_gap(gap, shown(), missing))
    order = [*(step.id for step in argument.steps), CONCLUSION]
    join = _join(argument, changes, tuple(sorted(found, key=lambda broken: order.index(broken.at))))
    steps = tuple(
        _checked(argument, number, step, join, sides)
        for number, (step, sides) in enumerate(zip(argument.steps, numbers, strict=True), 1)
    )
    results = dict.fromkeys(cite.title for cite in argument.citations if cite.is_result)
    assumed = {*join.assumes, *(id for step in steps for id in step.assumes)}
    cited = dict.fromkeys(id for step in steps for id in step.facts)
    next_number, notation = count(1), argument.notation
    return Proof(
        result=argument.name,
        title=argument.title,
        section=argument.section,
        statement=argument.statement,
        rests_on=_listed([*results]),
        verdict=join.verdict,
        counts={method.value: sum(step.method is method for step in steps) for method in Method},
        notation=tuple(
            Name(
                letter=letter,
                definition=value,
                meaning=notation.meanings[letter],
                value=worked.value(letter) if worked else None,
                id=spelled(letter),
            )
            for letter, value in notation.values.items()
        ),
        steps=steps,
        conclusion=argument.conclusion.reason,
        scenario=_setting(argument, worked) if worked else None,
        idea=argument.idea,
        hypotheses=tuple(
            Assumption(
                id=it.id,
                claim=it.claim,
                meaning=it.meaning,
                needed=it.id in assumed,
                dropped=it.id in changes.dropped,
            )
            for it in argument.hypotheses
        ),
        parts=tuple(
            ProofPart(
                title=part.title, goal=part.goal, steps=tuple(islice(next_number, len(part.steps)))
            )
            for part in argument.parts
        ),
        facts=tuple(cited_fact(FACTS[id]) for id in cited),
        join=join,
        remarks=argument.remarks,
        for_large_n=argument.for_large_n,
        notebook=argument.notebook,
        experiments=argument.experiments,
    )


def cited_fact(fact: Fact) -> CitedFact:
    forms = (form() for form in fact.forms)
    claim = both(*(implies(both(*form.conditions), form.claim) for form in forms))
    return CitedFact(
        id=fact.id, name=fact.name, kind=fact.kind, statement=fact.statement, claim=claim
    )


def finding(
    original: Argument, place: int, factors: Factors, usual: Values | None = None
) -> Finding:
    """The verdict on a step's own claim. It is found again only if an altered name is in it."""
    step = original.steps[place]
    reached = both(step.claim, *step.conditions).free_symbols
    for name, value in reversed(original.notation.values.items()):
        if name in reached:
            reached = reached | value.free_symbols
    felt = tuple(pair for pair in factors if pair[0] in reached)
    return _examined(original, place, felt, tuple((usual or {}).items()))


@lru_cache(maxsize=1024)
def _examined(
    original: Argument, place: int, factors: Factors, usual: tuple[tuple[Expr, Expr], ...]
) -> Finding:
    """z3 can take minutes over a long numeral, so a long factor becomes a letter between two short
    ones. A proof for all such values covers the factor. A counterexample must be at it exactly."""
    step, old = original.steps[place], original.notation.values
    new, exact = {}, {}
    for name, factor in factors:
        multiple = SYMBOLS.exact(factor)
        if ends := short_bounds(factor):
            letter = sp.Symbol(f"the factor of {name.name}", positive=True)
            exact[letter], multiple = multiple, letter
            step = replace(step, assuming=(*step.assuming, *where(letter, **ends).conditions))
        new[name] = multiple * old[name]
    found = examine(step, original.notation.redefined(new), exact | dict(usual))
    return found.only_at(exact)


def _step_breaks(
    original: Argument,
    changes: Changes,
    shown: Callable[[], Worked],
    numbers: Sequence[StepNumbers | None],
) -> Iterator[Break]:
    for place, (step, here) in enumerate(zip(original.steps, numbers, strict=True)):
        if step.deduced or step.id in changes.dropped:
            continue
        sides = zip(relations(step.claim), here.sides if here else (), strict=False)
        false = next((pair for pair in sides if pair[1].verdict is Verdict.FAILS), None)
        if false:
            yield breaks.in_scenario(step, *false, shown())
        elif not (first := finding(original, place, changes.factors)).verdict:
            # Once more, for a counterexample that keeps the scenario's values where it can.
            usual = {x: e for x, e in shown().chosen.items() if isinstance(e, sp.Rational)}
            again = finding(original, place, changes.factors, usual)
            yield breaks.of_step(step, again if again.counterexample else first)


def _steps_and_hypotheses(
    argument: Argument, ids: Sequence[str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    steps, hypotheses = (
        tuple(it.id for it in kind if it.id in ids)
        for kind in (argument.steps, argument.hypotheses)
    )
    return steps, hypotheses


def _join(argument: Argument, changes: Changes, found: tuple[Break, ...]) -> Join:
    uses, assumes = _steps_and_hypotheses(argument, argument.conclusion.uses.split())
    return Join(
        verdict=worst(broken.verdict for broken in found),
        goals=relations(argument.conclusion.claim),
        uses=uses,
        assumes=assumes,
        breaks=found,
        dropped=changes.dropped,
        altered={plain(name): write_exactly(factor) for name, factor in changes.factors},
    )


def _checked(
    argument: Argument, number: int, step: Step, join: Join, numbers: StepNumbers | None
) -> CheckedStep:
    own = [it for it in join.breaks if it.at == step.id and (step.deduced or it.kind == "step")]
    uses, assumes = _steps_and_hypotheses(argument, step.uses)
    cited = {cite.source: cite for cite in step.cites}
    return CheckedStep(
        number=number,
        reason=step.reason,
        claim=step.claim,
        given=tuple(span for span in step.given if span.conditions),
        method=step.method,
        verdict=own[0].verdict if own else Verdict.HOLDS,
        equation=step.equation,
        source=_listed([cite.title for cite in cited.values()]),
        example=None,
        departure=step.departure,
        errata=step.errata,
        numbers=numbers,
        id=step.id,
        uses=uses,
        assumes=assumes,
        facts=tuple(id for id, cite in cited.items() if not cite.is_result),
        results=tuple(id for id, cite in cited.items() if cite.is_result),
        unfolds=tuple(map(plain, step.unfold)),
        routine=step.routine,
        deduced=step.deduced,
        case=step.case,
        when=step.when,
        assuming=step.assuming,
        instances=tuple({plain(letter): e for letter, e in each.items()} for each in step.each),
        then=step.then,
        problem=own[0].reason if own else None,
        dropped=step.id in join.dropped,
    )


def _listed(names: Sequence[str]) -> str | None:
    if len(names) < 2:
        return names[0] if names else None
    return f"{', '.join(names[:-1])} and {names[-1]}"


def _setting(argument: Argument, worked: Worked) -> Setting:
    scenario, mixture = worked.scenario, worked.scenario.mixture
    stated = (*argument.notation.values.values(), *(it.claim for it in argument.hypotheses))
    used = both(*stated).free_symbols
    if mixture and argument.needs_mixture:
        bound = scenario.M * mixture.sigma if scenario.M and letters.M in used else None
        inputs = echo(mixture, scenario.rates, n=scenario.n, M=bound)
    else:
        inputs = echo(n=scenario.n, alpha=scenario.rates.alpha)
    typed = letters.inputs(scenario)
    chosen = [
        letter
        for letter, value in worked.chosen.items()
        if letter in used and typed.get(letter) != value
    ]
    signs = (worked.compare(gt(letter, 0)) for letter in chosen if letter.is_positive)
    hypotheses = (side for it in argument.hypotheses for side in worked.condition(it.claim))
    return Setting(
        inputs=inputs,
        grade=Grade.DIGITS if scenario.density.rigorous else Grade.EXACT,
        chosen=argument.choice,
        values=worked.values({**{plain(letter): letter for letter in chosen}, **argument.reported}),
        hypotheses=(*(side for side in signs if not side.verdict), *hypotheses),
    )
