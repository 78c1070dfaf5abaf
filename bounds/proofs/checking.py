"""Checking one proof, and recording what was found."""

from collections.abc import Container, Iterable
from dataclasses import fields
from typing import Any, TypeVar

from bounds.grades import Grade, Verdict
from bounds.inputs import echo
from bounds.numerals import write_exactly
from bounds.proofs import records
from bounds.proofs.breaks import find_breaks
from bounds.proofs.changes import Changes, altered, spelled
from bounds.proofs.checker.enclosure import worst
from bounds.proofs.language.argument import Argument, Method, ResultCitation, Scenario, Step
from bounds.proofs.language.claims import both, gt, implies, relations
from bounds.proofs.language.facts import Fact
from bounds.proofs.language.model import FACTS
from bounds.proofs.printing import listed, plain
from bounds.proofs.results import letters
from bounds.proofs.verdict import find_faults
from bounds.proofs.worked import Worked

_Record = TypeVar("_Record")
_IN_UNITS = "Lengths below are in units of the density's scale, which is {}. "


def check_argument(
    original: Argument, scenario: Scenario | None, changes: Changes, example: Scenario
) -> records.Proof:
    """`example` stands in for the scenario, to show a break in real numbers."""
    faults = find_faults(original, changes)
    argument = altered(original, changes.factors)
    worked = Worked(original, scenario, changes.factors) if scenario else None
    numbers = [*worked.steps(changes.dropped)] if worked else [None] * len(argument.steps)
    breaks = find_breaks(original, changes, faults, worked, example)
    last = argument.conclusion.uses.split()
    join = records.Join(
        # A scenario's numbers can settle what was undecided, but never make a proof hold.
        verdict=worst([faults.verdict, *(broken.verdict for broken in breaks)]),
        goals=relations(argument.conclusion.claim),
        uses=_among(argument.steps, last),
        assumes=_among(argument.hypotheses, last),
        breaks=breaks,
        dropped=changes.dropped,
        altered={plain(name): write_exactly(factor) for name, factor in changes.factors},
    )
    steps = {
        step.id: _checked(argument, number, step, join, sides)
        for number, (step, sides) in enumerate(zip(argument.steps, numbers, strict=True), 1)
    }
    results = (cite.title for cite in argument.citations if isinstance(cite, ResultCitation))
    needed = {*last, *(id for step in argument.steps for id in step.uses)}
    cited = dict.fromkeys(id for step in steps.values() for id in step.facts)
    meanings = argument.notation.meanings
    return _record(
        records.Proof,
        argument,
        result=argument.name,
        rests_on=listed([*dict.fromkeys(results)]) or None,
        verdict=join.verdict,
        counts={way.value: sum(step.method is way for step in argument.steps) for way in Method},
        notation=tuple(
            records.Name(x, value, meanings[x], worked.value(x) if worked else None, spelled(x))
            for x, value in argument.notation.values.items()
        ),
        steps=tuple(steps.values()),
        conclusion=argument.conclusion.reason,
        scenario=_setting(argument, worked) if worked else None,
        hypotheses=tuple(
            _record(records.Assumption, it, needed=it.id in needed, dropped=it.id in join.dropped)
            for it in argument.hypotheses
        ),
        parts=tuple(
            _record(records.ProofPart, part, steps=tuple(steps[it.id].number for it in part.steps))
            for part in argument.parts
        ),
        facts=tuple(cited_fact(FACTS[id]) for id in cited),
        join=join,
    )


def _record(kind: type[_Record], source: object, /, **found: Any) -> _Record:
    """With what was `found`. Each of its other fields is the source's of the same name."""
    names = (field.name for field in fields(kind))  # type: ignore[arg-type]
    return kind(**found, **{name: getattr(source, name) for name in names if name not in found})


def _among(items: Iterable[Any], ids: Container[str]) -> tuple[str, ...]:
    """The ids that belong to these steps or hypotheses, in their order."""
    return tuple(item.id for item in items if item.id in ids)


def cited_fact(fact: Fact) -> records.CitedFact:
    forms = (form(*form.general) for form in fact.forms)
    claim = both(*(implies(both(*form.conditions), form.claim) for form in forms))
    return _record(records.CitedFact, fact, claim=claim)


def _checked(
    argument: Argument,
    number: int,
    step: Step,
    join: records.Join,
    sides: records.StepNumbers | None,
) -> records.CheckedStep:
    own = [it for it in join.breaks if it.at == step.id and (step.deduced or it.kind == "step")]
    cited = {cite.source: cite for cite in step.cites}
    return _record(
        records.CheckedStep,
        step,
        number=number,
        given=tuple(span for span in step.given if span.conditions),
        verdict=own[0].verdict if own else Verdict.HOLDS,
        source=listed([cite.title for cite in cited.values()]) or None,
        example=None,
        numbers=sides,
        uses=_among(argument.steps, step.uses),
        assumes=_among(argument.hypotheses, step.uses),
        facts=tuple(id for id, cite in cited.items() if not isinstance(cite, ResultCitation)),
        results=tuple(id for id, cite in cited.items() if isinstance(cite, ResultCitation)),
        unfolds=tuple(map(plain, step.unfold)),
        instances=tuple({plain(letter): e for letter, e in each.items()} for each in step.each),
        problem=own[0].reason if own else None,
        dropped=step.id in join.dropped,
    )


def _setting(argument: Argument, worked: Worked) -> records.Setting:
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
    unit = "" if scenario.scale == 1 else _IN_UNITS.format(write_exactly(scenario.scale))
    return records.Setting(
        inputs=inputs,
        grade=Grade.DIGITS if scenario.density.rigorous else Grade.EXACT,
        chosen=unit + argument.choice,
        values=worked.values({**{plain(letter): letter for letter in chosen}, **argument.reported}),
        hypotheses=(*(side for side in signs if not side.verdict), *hypotheses),
    )
