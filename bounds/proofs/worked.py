"""A scenario's numbers in a proof: both sides of each claim, with every printed digit right."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from flint import arb

from bounds.arithmetic.balls import ball_digits, precision
from bounds.arithmetic.symbols import SYMBOLS
from bounds.formulas import definitions
from bounds.grades import Verdict
from bounds.proofs.changes import Factors, altered
from bounds.proofs.checker.enclosure import Point, Unbound, as_whole
from bounds.proofs.checker.region import MANY_POINTS, Region, refutation
from bounds.proofs.language import probability as terms
from bounds.proofs.language.argument import Argument, Range, Scenario, Step
from bounds.proofs.language.claims import Either, Expr, Values, both, gt, put, relations
from bounds.proofs.language.facts import between
from bounds.proofs.language.functions import AtLeast, Fewer
from bounds.proofs.language.model import mass
from bounds.proofs.language.probability import Prob, X, n
from bounds.proofs.printing import plain
from bounds.proofs.records import Comparison, StepNumbers
from bounds.proofs.results.letters import eps, tau

DIGITS = 5
_WRITTEN_IN_FULL = 10**15
_UNKNOWN = sp.Symbol("unknown", real=True)


@dataclass(frozen=True)
class Counterexample:
    """The letters' `numbers` at which a `claim` is false, and its two sides there."""

    claim: Expr
    numbers: dict[str, str]
    left: str | None = None
    right: str | None = None


def told_apart(relation: Expr, write: Callable[[Expr, int], str | None]) -> list[str | None]:
    """Its two sides, with as many digits as it takes."""
    for digits in (DIGITS, 2 * DIGITS, 4 * DIGITS, 8 * DIGITS):
        left, right = (write(side, digits) for side in relation.args)
        if left != right:
            break
    return [left, right]


class Worked:
    """One proof at one scenario, with some of its names multiplied by `factors`."""

    def __init__(self, original: Argument, scenario: Scenario, factors: Factors = ()) -> None:
        argument = altered(original, factors)
        self.scenario, self._argument = scenario, argument
        chosen = dict(argument.choose(scenario))
        # What is chosen for a name is the value of its definition as it was written.
        chosen |= {x: SYMBOLS.exact(factor) * chosen[x] for x, factor in factors if x in chosen}
        self.chosen = {letter: value for letter, value in chosen.items() if letter.is_Symbol}
        self._closed_forms = {term: value for term, value in chosen.items() if not term.is_Symbol}
        self._closed_forms |= {Prob: self._probability, terms.RankBelow: _rank_below}
        self._values = {
            letter: put(value, self._closed_forms) if isinstance(value, sp.Basic) else value
            for letter, value in (argument.notation.values | self.chosen).items()
        }
        start = 128 + 2 * scenario.n.bit_length()
        precisions = (start, 4 * start, 8192) if scenario.density.rigorous else (start,)
        self._points = {bits: Point(self._values, scenario.density) for bits in precisions}

    def _probability(self, law: Expr, event: Expr) -> Expr:
        """As a tail, of one observation or of a binomial count. The tests' own are left unknown."""
        if Prob(law, event) in self._closed_forms:
            return self._closed_forms[Prob(law, event)]
        if not event.is_Relational or event.rel_op not in ("<", "<=", ">", ">="):
            return _UNKNOWN
        variable, point = event.args
        if isinstance(variable, terms.Count) and event.rel_op in (">=", "<"):
            return (AtLeast if event.rel_op == ">=" else Fewer)(*variable.args, point)
        if isinstance(variable, terms.Ordered):
            [place] = variable.args
            tail = self._probability(law, event.func(X, point, evaluate=False))
            return AtLeast(n, tail, n - place + 1 if ">" in event.rel_op else place)
        if variable == X and isinstance(law, terms.Null | terms.Mixture):
            return mass(law, event).claim.rhs
        return _UNKNOWN

    def value(self, e: Expr, digits: int = DIGITS) -> str | None:
        e = put(e, self._closed_forms)
        for bits, point in self._points.items():
            with precision(bits):
                try:
                    ball = point(e)
                except Unbound:
                    return None
                if (whole := as_whole(ball)) is not None and abs(whole) < _WRITTEN_IN_FULL:
                    return str(whole)
                if text := ball_digits(ball, digits):
                    return text
        return None

    def values(self, named: Mapping[str, Expr]) -> dict[str, str]:
        """Those of the named terms that have a value here."""
        return {name: text for name, e in named.items() if (text := self.value(e))}

    def compare(self, claim: Expr) -> Comparison:
        """One relation in numbers. An implication has them only where its premise holds."""
        statement = plain(claim)
        if isinstance(claim, sp.Implies):
            side, applies = self.compare(claim.args[1]), self.decide(claim.args[0])
            return side if applies else Comparison(statement, None, side.relation, None)
        if isinstance(claim, terms.Finite):
            text = self.value(claim.args[0])
            return Comparison(statement, text, "<", "∞", Verdict.HOLDS if text else None)
        if isinstance(claim, terms.IsRank | terms.Whole):
            text, members = self.value(claim.args[0]), "ℤ" if claim.func is terms.Whole else "K_n"
            return Comparison(statement, text, "∈", members, self._member(claim) if text else None)
        if isinstance(claim.lhs, sp.Limit):
            end = "∞" if claim.rhs is sp.oo else self.value(claim.rhs)
            return Comparison(statement, self.value(claim.lhs.args[0]), "→", end)
        sign, (left, right) = plain.relations[claim.rel_op], map(self.value, claim.args)
        if not (left and right) or sign == "=":
            return Comparison(statement, left, sign, right)
        verdict, apart = self.decide(claim), None
        look_alike = arb(left).overlaps(arb(right)) and not self._tied(claim)
        if look_alike and verdict is not Verdict.UNDECIDED:
            apart = self.value(sp.Abs(claim.lhs - claim.rhs, evaluate=False))
        return Comparison(statement, left, sign, right, verdict, None if apart == "0" else apart)

    def _member(self, claim: Expr) -> Verdict:
        """Whether a number is whole, or a rank."""
        bits, point = next(iter(self._points.items()))
        with precision(bits):
            ball = arb(point(claim.args[0]))
            is_rank = as_whole(ball) in definitions.ranks(self.scenario.n)
        if ball.is_integer() if isinstance(claim, terms.Whole) else is_rank:
            return Verdict.HOLDS
        return Verdict.FAILS if ball.is_exact() else Verdict.UNDECIDED

    def decide(self, claim: Expr) -> Verdict:
        """Undecided too if a letter has no value."""
        if claim.is_Relational and claim.rel_op in ("<=", ">=", "==") and self._tied(claim):
            return Verdict.HOLDS
        claim, verdict = put(claim, self._closed_forms), Verdict.UNDECIDED
        for bits, point in [*self._points.items()][:2]:
            with precision(bits), suppress(Unbound):
                verdict = point.verdict(claim)
            if verdict is not Verdict.UNDECIDED:
                break
        return verdict

    def _tied(self, relation: Expr) -> bool:
        """Whether one side was chosen to be the other, which no ball could show."""

        def meant(e: Expr) -> Expr:
            value = self._values.get(e)
            return meant(value) if isinstance(value, sp.Basic) else e

        return bool(meant(relation.lhs) == meant(relation.rhs))

    def condition(self, claim: Expr) -> list[Comparison]:
        """Each relation with its verdict. Of two cases, the first if it holds, else the second."""
        if isinstance(claim, Either):
            first, second = map(self.condition, claim.args)
            return first if all(side.verdict for side in first) else second
        if claim.has(terms.ANY_TEST):  # about every test, so nothing in the scenario
            return []
        sides = [(relation, self.compare(relation)) for relation in relations(claim)]
        return [
            replace(side, verdict=self.decide(relation))
            if side.relation == "=" and side.left and side.right
            else side
            for relation, side in sides
        ]

    def meets_hypotheses(self, dropped: Collection[str]) -> bool:
        """A probability that was chosen must also be one."""
        chances = (term for term in self._closed_forms if isinstance(term, Prob))
        if any(self.decide(both(*between(0, term, 1))) is Verdict.FAILS for term in chances):
            return False
        kept = (it.claim for it in self._argument.hypotheses if it.id not in dropped)
        return all(side.verdict for claim in kept for side in self.condition(claim))

    def showing(
        self, relation: Expr, own: Values | None = None, conditions: Iterable[Expr] = ()
    ) -> Counterexample:
        """A relation's two sides, with the scenario and the letters of it and its `conditions`."""
        values = self._argument.notation.with_dependents(own or {})
        letters = (n, eps, tau, *sorted(both(relation, *conditions).free_symbols, key=str))
        at = self.values({plain(letter): put(letter, values) for letter in letters})
        return Counterexample(relation, at, *told_apart(put(relation, values), self.value))

    def counterexample(self, step: Step, *, anywhere: bool) -> Counterexample | None:
        """Where the step's claim is false, with all but its own letters as in the scenario.

        Those are at the values that the proof gives them, or else `anywhere` in their ranges.
        """
        for relation in (part for part in relations(step.claim) if part.is_Relational):
            for own in self._search(step, relation) if anywhere else step.each or ({},):
                values = self._argument.notation.with_dependents(own)
                if self.decide(put(relation, values)) is Verdict.FAILS and all(
                    self.decide(put(condition, values)) for condition in step.conditions
                ):
                    return self.showing(relation, own, step.conditions)
        return None

    def _search(self, step: Step, relation: Expr) -> Iterator[Values]:
        own = dict.fromkeys(letter for instance in step.each for letter in instance)
        spans = {span.letter: span for span in step.given if span.letter in own}
        ranges = (*(Range(letter) for letter in own if letter not in spans), *spans.values())
        near = Point(self._values, self.scenario.density)
        with suppress(Unbound):
            region = Region(ranges, tuple(step.conditions), near)
            if own and (found := refutation(relation, region, MANY_POINTS)):
                yield {letter: found.values[letter] for letter in own}

    def steps(self, dropped: Collection[str] = ()) -> Iterator[StepNumbers]:
        """What the join derives is true only where all that it was derived from is."""
        hypotheses = (it for it in self._argument.hypotheses if it.id not in dropped)
        unmet = {it.id: _first_unmet(self.condition(it.claim)) for it in hypotheses}
        for step in self._argument.steps:
            if step.when is not None and (other_case := _first_unmet(self.condition(step.when))):
                yield StepNumbers(self.values(step.reported), unmet=other_case)
                continue
            inherited = next(filter(None, map(unmet.get, step.uses)), None)
            if step.deduced and inherited:
                numbers = StepNumbers({}, unmet=inherited)
            else:
                numbers = self._first_instance(step)
            unmet[step.id] = None if step.case else numbers.unmet
            if step.then is not None and not unmet[step.id]:
                numbers = replace(numbers, then=tuple(map(self.compare, relations(step.then))))
                false = (side for side in numbers.then if side.verdict is Verdict.FAILS)
                unmet[step.id] = next(false, inherited)
            yield replace(numbers, at=numbers.at | self.values(step.reported))

    def _first_instance(self, step: Step) -> StepNumbers:
        """The first whose conditions are met, or else the first of all."""
        tried = []
        for instance in step.each or ({},):
            tried.append(self._instance(step, instance))
            if not tried[-1].unmet:
                return tried[-1]
        return tried[0]

    def _instance(self, step: Step, instance: Values) -> StepNumbers:
        notation = self._argument.notation
        values = notation.with_dependents(instance)
        at = self.values({plain(letter): e for letter, e in instance.items()})
        letters = put(notation.unfold(step.claim), instance).free_symbols.intersection(self.chosen)
        signs = [gt(letter, 0) for letter in sorted(letters, key=str) if letter.is_positive]

        def compared(claim: Expr) -> Comparison:
            return replace(self.compare(put(claim, values)), statement=plain(claim))

        if unmet := _first_unmet(map(compared, (*signs, *step.conditions))):
            return StepNumbers(at, unmet=unmet)
        return StepNumbers(at, tuple(map(compared, relations(step.claim))))


def _first_unmet(sides: Iterable[Comparison]) -> Comparison | None:
    # A tie cannot be decided in balls, and is no reason to withhold the numbers.
    unmet = (it for it in sides if it.verdict is Verdict.FAILS or not (it.left and it.right))
    return next(unmet, None)


def _rank_below(limit: Expr) -> Expr:
    return 2 ** sp.floor(sp.log(limit) / sp.log(2), evaluate=False)
