"""All that a proof's verdict rests on. Everything after this only explains it."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from bounds.arithmetic.symbols import SYMBOLS
from bounds.grades import Verdict
from bounds.proofs.changes import Changes, Factors, altered
from bounds.proofs.checker.enclosure import worst
from bounds.proofs.checker.examination import NOT_SHOWN, Finding, examine
from bounds.proofs.join.deciding import Gap, consistency, find_gaps
from bounds.proofs.language.argument import Argument, ResultCitation, Step
from bounds.proofs.language.claims import Expr, Notation, Values, both, gt, lt, put
from bounds.proofs.results import RESULTS, argument_for

_SHORT = 1000
"""The largest numerator or denominator of a factor that z3 is given as it is."""


@dataclass(frozen=True)
class Faults:
    """The `gaps` in the join and, by step, the claims and the cited `results` that are not proved.

    `premises` says whether they can all be true. That is asked only if nothing else is wrong.
    """

    gaps: tuple[Gap, ...]
    claims: dict[str, Finding]
    results: dict[str, Argument]
    premises: Verdict = Verdict.HOLDS

    @property
    def verdict(self) -> Verdict:
        found = [it.verdict for it in self.gaps] + [it.verdict for it in self.claims.values()]
        return Verdict.FAILS if self.results else worst([*found, self.premises])


@lru_cache(maxsize=64)
def find_faults(original: Argument, changes: Changes) -> Faults:
    """Raises `Refused` if the proof is ill written."""
    argument = altered(original, changes.factors)
    gaps = tuple(find_gaps(argument, changes.dropped))
    claims, results = {}, {}
    for place, step in enumerate(argument.steps):
        if step.id in changes.dropped:
            continue
        if not step.deduced and not (found := finding(original, place, changes.factors)).verdict:
            claims[step.id] = found
        for cite in step.cites:
            if isinstance(cite, ResultCitation) and not _is_proved(cite.result):
                results[step.id] = cite.result
    faults = Faults(gaps, claims, results)
    if not faults.verdict:
        return faults
    return replace(faults, premises=consistency(argument, changes.dropped))


def _is_proved(result: Argument) -> bool:
    """The nine results are taken as proved, since the tests check them. Any other is checked."""
    listed = result.name in RESULTS and argument_for(result.name) is result
    return listed or bool(find_faults(result, Changes()).verdict)


def finding(original: Argument, place: int, factors: Factors) -> Finding:
    """The verdict on a step's own claim. It is found again only if an altered name is in it."""
    step = original.steps[place]
    reached = original.notation.parts(both(step.claim, *step.conditions))
    return _examined(original, place, tuple(pair for pair in factors if pair[0] in reached))


@lru_cache(maxsize=1024)
def _examined(original: Argument, place: int, factors: Factors) -> Finding:
    return examine_altered(original.steps[place], original.notation, factors, {})


def examine_altered(
    step: Step, notation: Notation, factors: Factors, usual: Values, *, prove: bool = True
) -> Finding:
    """`examine`, with names multiplied by the factors.

    z3 can take minutes over a long numeral, so a long factor becomes a letter between two short
    ones. A proof for all such values covers the factor. A counterexample must be at it exactly.
    """
    new, exact = {}, {}
    for name, factor in factors:
        multiple = SYMBOLS.exact(factor)
        if max(factor.numerator, factor.denominator) > _SHORT:
            letter = sp.Symbol(f"the factor of {name.name}", positive=True)
            exact[letter], multiple = multiple, letter
            step = replace(step, assuming=(*step.assuming, *short_bounds(letter, factor)))
        new[name] = multiple * notation.values[name]
    found = examine(step, notation.redefined(new), {**exact, **usual}, prove=prove)
    if found.at is None:
        return found
    if any(found.at.get(letter, factor) != factor for letter, factor in exact.items()):
        return NOT_SHOWN
    # A value at a closed end of its range is a formula, which may have the factor in it.
    at = {letter: put(value, exact) for letter, value in found.at.items() if letter not in exact}
    return replace(found, at=at, in_full=put(found.in_full, exact))


def short_bounds(letter: Expr, factor: Fraction) -> list[Expr]:
    """That the letter lies between short numbers on either side of the factor.

    >>> short_bounds(sp.Symbol("x"), Fraction("0.987654321"))
    [x > 49/50, x < 99/100]
    """
    if factor > _SHORT:
        return [gt(letter, _SHORT)]
    unit = Fraction(1, _SHORT if factor < Fraction(1, 10) else 100 if factor < 10 else 1)
    low, high = (math.ceil(factor / unit) - 1) * unit, (factor // unit + 1) * unit
    return [gt(letter, SYMBOLS.exact(low)), lt(letter, SYMBOLS.exact(high))]
