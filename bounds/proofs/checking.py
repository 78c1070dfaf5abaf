"""Checking one proof, and recording what was found."""

from collections.abc import Sequence
from itertools import count, islice

from bounds.grades import Grade, Verdict
from bounds.inputs import echo
from bounds.numerals import write_exactly
from bounds.proofs.breaks import find_breaks
from bounds.proofs.changes import Changes, altered, spelled
from bounds.proofs.checker.enclosure import worst
from bounds.proofs.language.argument import Argument, ResultCitation
from bounds.proofs.language.claims import Method, Scenario, Step, both, gt, implies, relations
from bounds.proofs.language.facts import Fact
from bounds.proofs.language.model import FACTS
from bounds.proofs.printing import listed, plain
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
from bounds.proofs.verdict import find_faults
from bounds.proofs.worked import StepNumbers, Worked


def check_argument(
    original: Argument, scenario: Scenario | None, changes: Changes, example: Scenario
) -> Proof:
    """`example` stands in for the scenario, to show a break in real numbers."""
    faults = find_faults(original, changes)
    argument = altered(original, changes.factors)
    worked = Worked(argument, scenario) if scenario else None
    numbers = [*worked.steps(changes.dropped)] if worked else [None] * len(argument.steps)
    breaks = find_breaks(original, changes, faults, worked, example)
    # A scenario's numbers can settle what the checker left undecided, but never make a proof hold.
    verdict = worst([faults.verdict, *(broken.verdict for broken in breaks)])
    join = _join(argument, changes, verdict, breaks)
    steps = tuple(
        _checked(argument, number, step, join, sides)
        for number, (step, sides) in enumerate(zip(argument.steps, numbers, strict=True), 1)
    )
    results = dict.fromkeys(
        cite.title for cite in argument.citations if isinstance(cite, ResultCitation)
    )
    assumed = {*join.assumes, *(id for step in steps for id in step.assumes)}
    cited = dict.fromkeys(id for step in steps for id in step.facts)
    next_number, notation = count(1), argument.notation
    return Proof(
        result=argument.name,
        title=argument.title,
        section=argument.section,
        statement=argument.statement,
        rests_on=listed([*results]) or None,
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
        setting=argument.setting,
        experiments=argument.experiments,
    )


def cited_fact(fact: Fact) -> CitedFact:
    forms = (form(*form.general) for form in fact.forms)
    claim = both(*(implies(both(*form.conditions), form.claim) for form in forms))
    return CitedFact(
        id=fact.id, name=fact.name, kind=fact.kind, statement=fact.statement, claim=claim
    )


def _steps_and_hypotheses(
    argument: Argument, ids: Sequence[str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    steps, hypotheses = (
        tuple(it.id for it in kind if it.id in ids)
        for kind in (argument.steps, argument.hypotheses)
    )
    return steps, hypotheses


def _join(argument: Argument, changes: Changes, verdict: Verdict, found: tuple[Break, ...]) -> Join:
    uses, assumes = _steps_and_hypotheses(argument, argument.conclusion.uses.split())
    return Join(
        verdict=verdict,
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
        source=listed([cite.title for cite in cited.values()]) or None,
        example=None,
        departure=step.departure,
        errata=step.errata,
        numbers=numbers,
        id=step.id,
        uses=uses,
        assumes=assumes,
        facts=tuple(id for id, cite in cited.items() if not isinstance(cite, ResultCitation)),
        results=tuple(id for id, cite in cited.items() if isinstance(cite, ResultCitation)),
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
        why=step.why,
    )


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
