"""The steps of a proof in order, each letter defined just before the step that first needs it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import sympy as sp

from bounds.proofs.language.argument import Method
from bounds.proofs.language.claims import Expr, both, eq
from bounds.proofs.printing import listed, plain
from bounds.proofs.records import CheckedStep, Proof, ProofPart
from mixbounds.render.blocks import Block, Fold, Text
from mixbounds.render.marks import erratum, formula, marked, prose, strong
from mixbounds.views.proof.numbers import indented, of_step, ranges
from mixbounds.views.proof.typesetting import displayed, in_a_line, inline, title_of

_LONGEST_SUMMARY = 100
_LONGEST_QUOTED = 24


class Narrator:
    """It remembers which letters it has defined, so the parts must be asked for in order."""

    def __init__(self, proof: Proof, *, full: bool) -> None:
        self._proof, self._full = proof, full
        self._names = {name.letter: name for name in proof.notation}
        # A long hypothesis is referred to by its id, so its letters can wait.
        self._quoted = {
            hypothesis.id: hypothesis.claim
            for hypothesis in proof.hypotheses
            if len(in_a_line(hypothesis.claim)) <= _LONGEST_QUOTED
        }
        self._numbers = {step.id: step.number for step in proof.steps}
        self._defined: set[Expr] = set()
        in_view = [self._letters_of(step) for step in proof.steps if not _is_folded(step)]
        premises = (hypothesis.claim for hypothesis in proof.hypotheses)
        self._at_the_end = self._letters([*proof.join.goals, *premises])
        self._in_view = self._at_the_end.union(*in_view)

    def part(self, part: ProofPart) -> Iterator[Block]:
        steps = [step for step in self._proof.steps if step.number in part.steps]
        for folded, group in groupby(steps, _is_folded):
            run = list(group)
            if not folded:
                yield from self._steps(run)
                continue
            # A letter that the reader will meet again must not be defined out of sight.
            yield from self._define(set().union(*map(self._letters_of, run)) & self._in_view)
            yield Fold(_summary(run), list(self._steps(run)), open=self._full)

    def conclusion(self) -> Iterator[Block]:
        join = self._proof.join
        yield from self._define(self._at_the_end)
        yield Text(prose(self._proof.conclusion))
        yield from displayed(both(*join.goals))
        verdicts = [problem.verdict for problem in join.breaks if problem.at == "conclusion"]
        grounds = "; ".join(self._grounds(join.uses, join.assumes, holds=not verdicts))
        outcome = f" {marked(verdicts[0], 'It does not follow.')}" if verdicts else ""
        yield indented(f"From {grounds}.{outcome}", quiet=True)

    def _letters(self, claims: Iterable[Expr]) -> set[Expr]:
        """The names in these claims, and those in their definitions."""
        found = sp.Tuple(*claims).atoms(sp.Symbol) & set(self._names)
        definitions = [self._names[letter].definition for letter in found]
        return found | self._letters(definitions) if found else found

    def _letters_of(self, step: CheckedStep) -> set[Expr]:
        claims = [it for it in (step.claim, step.then, step.when, *step.assuming) if it is not None]
        claims += [condition for span in step.given for condition in span.conditions]
        claims += [value for instance in step.instances for value in instance.values()]
        claims += [self._quoted[name] for name in step.assumes if name in self._quoted]
        return self._letters(claims + [x for x in self._names if plain(x) in step.unfolds])

    def _define(self, letters: set[Expr]) -> Iterator[Block]:
        for letter, name in self._names.items():
            if letter in letters - self._defined:
                value = f" Here it is {name.value}." if name.value else ""
                by = self._proof.join.altered.get(plain(letter))
                altered = f" {marked('undecided', f'Multiplied by {by}.')}" if by else ""
                meaning = f"{inline(letter)}, {prose(name.meaning)}"
                yield Text(f"{strong('Define')} {meaning}.{value}{altered}")
                yield from displayed(eq(letter, name.definition))
        self._defined |= letters

    def _steps(self, steps: Sequence[CheckedStep]) -> Iterator[Block]:
        for step in steps:
            yield from self._define(self._letters_of(step))
            equation = f" Paper: {step.equation}." if step.equation else ""
            yield Text(f"{strong(f'{step.number}.')} {prose(step.reason)}{equation}")
            yield from map(indented, _scope(step))
            yield from displayed(step.claim)
            yield from map(indented, _why_and_use(step))
            if _goes_on(step):
                yield from displayed(step.then)
            for remark in (self._check(step), *of_step(step), *_departure(step)):
                yield indented(remark, quiet=True)

    def _grounds(self, uses: Sequence[str], assumes: Sequence[str], *, holds: bool) -> list[str]:
        dropped = self._proof.join.dropped
        if holds and any(id in dropped for id in (*uses, *assumes)):
            kept = ([id for id in ids if id not in dropped] for ids in (uses, assumes))
            return [*self._grounds(*kept, holds=True), "what remains of the proof"]
        steps = [str(number) for number in sorted(self._numbers[name] for name in uses)]
        quoted = [inline(self._quoted[it]) if it in self._quoted else f"“{it}”" for it in assumes]
        return _named("step", "steps", steps) + _named("the hypothesis", "the hypotheses", quoted)

    def _check(self, step: CheckedStep) -> str:
        if step.dropped:
            return f"[{step.id}] {marked('fails', 'Dropped.')}"
        facts = {fact.id: fact.name for fact in self._proof.facts}
        grounds = self._grounds(step.uses, step.assumes, holds=bool(step.verdict))
        grounds += _named("the definition of", "the definitions of", [*map(formula, step.unfolds)])
        cited = [*map(title_of, step.results), *(prose(facts[name]) for name in step.facts)]
        uses = f" Uses {'; '.join(grounds + cited)}." if grounds or cited else ""
        if not step.verdict:
            word = marked(step.verdict, f"{step.verdict.upper()}.")
            return f"[{step.id}] {word} {prose(step.problem or '')}{uses}"
        if step.deduced:
            how = [f"by {listed(cited)}"] if cited else []
            how += [f"from {'; '.join(grounds)}"] if grounds else []
            return f"[{step.id}] {marked('holds', 'Follows')} {', '.join(how)}."
        where = "in ball arithmetic" if step.method is Method.CERTIFIED else "by machine"
        return f"[{step.id}] {marked('holds', 'Proved')} {where}.{uses}"


def _named(noun: str, plural: str, items: Sequence[str]) -> list[str]:
    """One phrase such as "steps 1 and 2", or none."""
    return [f"{plural if len(items) > 1 else noun} {listed(items)}"] if items else []


def _is_folded(step: CheckedStep) -> bool:
    return step.routine and bool(step.verdict) and not step.dropped


def _goes_on(step: CheckedStep) -> bool:
    return step.then is not None and (step.case or step.then != step.claim)


def _scope(step: CheckedStep) -> list[str]:
    """Where the claim is made, and what its own letters stand for."""
    sentences = [] if step.when is None else [f"In the case {inline(step.when)}."]
    own = dict.fromkeys(formula(letter) for instance in step.instances for letter in instance)
    given = ranges(step)
    if own and step.deduced:
        sentences.append(f"At {_instances(step)}:")
    elif own:
        sentences.append(f"For any {listed([*own])}{f', where {given}' if given else ''}:")
    elif given and not step.deduced:
        sentences.append(f"{'In the case' if step.case else 'Given'} {given}:")
    return [" ".join(sentences)] if sentences else []


def _instances(step: CheckedStep) -> str:
    return ", and at ".join(
        ", ".join(formula(f"{letter} = {plain(value)}") for letter, value in instance.items())
        for instance in step.instances
    )


def _why_and_use(step: CheckedStep) -> list[str]:
    lines = [f"{strong('Why.')} {prose(step.why)}"] if step.why else []
    use = [f"Apply it at {_instances(step)}."] if any(step.instances) and not step.deduced else []
    if _goes_on(step):
        large = f", for all large {formula('n')}" if step.claim.has(sp.Limit) else ""
        every = ", in every case" if step.case else ""
        use.append(f"So{every}{large}:")
    return [*lines, " ".join(use)] if use else lines


def _departure(step: CheckedStep) -> list[str]:
    errata = _named("erratum", "errata", [*map(erratum, step.errata)])
    if step.departure:
        see = f" ({errata[0]})" if errata else ""
        return [f"Leaves the paper{see}: {prose(step.departure)}"]
    return [f"See {which}." for which in errata]


def _summary(steps: Sequence[CheckedStep]) -> str:
    """With what the steps give, if that is short and can stand alone, and else their reasons."""
    first, last = steps[0].number, steps[-1].number
    joined = "and" if len(steps) == 2 else "to"
    which = f"step {first}" if first == last else f"steps {first} {joined} {last}"
    claims = [in_a_line(step.then if _goes_on(step) else step.claim) for step in steps]
    general = any(step.case or (any(step.instances) and not _goes_on(step)) for step in steps)
    shown = ". " + " ".join(prose(step.reason) for step in steps)
    if sum(map(len, claims)) <= _LONGEST_SUMMARY and not general:
        limits = any(step.claim.has(sp.Limit) for step in steps)
        large = f", for all large {formula('n')}" if limits else ""
        shown = f"{large}: {'; '.join(map(formula, claims))}."
    return f"{strong(f'Routine {which}')} [{', '.join(step.id for step in steps)}]{shown}"
