"""What a proof is written in: claims, the ranges on which they are made, and notation."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any, TypeAlias

import sympy as sp

from bounds.densities import Density
from bounds.grades import Word
from bounds.inputs import Mixture, Rates

Expr: TypeAlias = Any
"""A sympy object."""

Values: TypeAlias = Mapping[Expr, Expr]


class Method(Word):
    """How a step is checked.

    symbolic: sympy or z3 establishes it for all values in its ranges.
    certified: Arb establishes it over bounded ranges.
    sampled: it holds at a fixed set of points, which is no proof. No step is checked so.
    cited: it follows from a textbook theorem, a definition or another result of the paper.
    """

    SYMBOLIC = "symbolic"
    CERTIFIED = "certified"
    SAMPLED = "sampled"
    CITED = "cited"


def _relation(kind: Any) -> Callable[[Expr, Expr], Expr]:
    return lambda left, right: kind(left, right, evaluate=False)


eq, ne, le, lt, ge, gt = map(_relation, (sp.Eq, sp.Ne, sp.Le, sp.Lt, sp.Ge, sp.Gt))


def both(*claims: Expr) -> Expr:
    """Several relations as one claim, kept in order."""
    return sp.Tuple(*claims)


class Either(sp.Basic):
    """One of two claims, or both. Unlike sympy's `Or`, it leaves them as they were written."""

    plain, tex = "{0}, or else {1}", r"{0}, \quad \text{{or else}} \quad {1}"


def implies(premise: Expr, claim: Expr) -> Expr:
    """The claim itself if the premise is None or empty."""
    if premise is None or not relations(premise):
        return claim
    return sp.Basic.__new__(sp.Implies, premise, claim)


def put(e: Expr, values: Values) -> Expr:
    """Substitute all at once, and decide no relation. A key may be a function, such as `Tail`."""
    if e in values:
        return values[e]
    if not e.args:
        return e
    parts = [put(part, values) for part in e.args]
    if e.func in values:
        return values[e.func](*parts)
    if all(new is old for new, old in zip(parts, e.args, strict=True)):
        return e
    if isinstance(e, sp.Implies):
        return implies(*parts)
    if e.is_Relational or isinstance(e, sp.Min | sp.Max | sp.Abs | sp.Piecewise):
        return e.func(*parts, evaluate=False)
    return e.func(*parts)


def relations(claim: Expr) -> tuple[Expr, ...]:
    return tuple(claim) if isinstance(claim, sp.Tuple) else (claim,)


def assumes_only(letter: Expr, *kinds: str) -> bool:
    """Whether sympy knows just one of these of the letter: "real", say, or "positive integer"."""
    return any(letter.assumptions0 == _assumptions(kind) for kind in kinds)


@cache
def _assumptions(kind: str) -> dict[str, bool]:
    return dict(sp.Symbol("x", **dict.fromkeys(kind.split(), True)).assumptions0)


def is_strict(relation: Expr) -> bool:
    return relation.rel_op in ("<", ">")


@dataclass(frozen=True)
class Range:
    """`letter` lies between two ends, which may use the letters of earlier ranges.

    They are `low` and `high`, and belong to the range if `low_closed` and `high_closed` say so.
    A missing end is no bound, though a positive letter stays positive.
    """

    letter: Expr
    low: Expr = None
    high: Expr = None
    low_closed: bool = False
    high_closed: bool = False

    @property
    def floor(self) -> Expr:
        return sp.S.Zero if self.low is None and self.letter.is_positive else self.low

    @property
    def conditions(self) -> list[Expr]:
        ends = (
            (ge if self.low_closed else gt, self.low),
            (le if self.high_closed else lt, self.high),
        )
        return [relate(self.letter, end) for relate, end in ends if end is not None]

    def mapped(self, change: Callable[[Expr], Expr]) -> "Range":
        low, high = (None if end is None else change(end) for end in (self.low, self.high))
        return Range(self.letter, low, high, self.low_closed, self.high_closed)


def where(
    letter: Expr,
    *,
    above: Expr = None,
    least: Expr = None,
    below: Expr = None,
    most: Expr = None,
    equals: Expr = None,
) -> Range:
    """`above` and `below` leave their end out; `least` and `most` include it."""
    if equals is not None:
        least = most = equals
    low, high = above if least is None else least, below if most is None else most
    return Range(letter, low, high, least is not None, most is not None).mapped(sp.S)


@dataclass(frozen=True)
class Citation:
    """A request to use a fact or another result at some `terms`. The join looks up what it says.

    `source` is the id of the fact or the short name of the result, and `title` is for a sentence.
    """

    terms: tuple[Expr, ...]
    source: str
    title: str


@dataclass(frozen=True)
class Step:
    """A `claim`, and the `reason` that it is there. `draft.shown` and `.deduced` make steps.

    Unless it is `deduced`, the claim is made for all letters in the ranges `given` that meet
    `assuming`, and the checker proves it alone. A name that has a range here is then a free letter,
    which only makes the claim more general. `split` cuts the last range in two for the check.

    The rest is for the join. It puts in `each` set of values, and proves the ranges from the steps
    and hypotheses that the step `uses`, the definitions of the names in `unfold`, and the case
    `when` that it is made in. A `case` step has ranges that need not hold. Later steps get the
    claim, or what it `then` gives with the help of `cites`.

    `why` tells a reader how to prove the claim by hand, and `departure` how the step leaves the
    printed proof. `reported` is as in `Argument`.
    """

    reason: str
    claim: Expr
    given: tuple[Range, ...] = ()
    method: Method = Method.SYMBOLIC
    equation: str | None = None
    split: Expr = None
    departure: str | None = None
    errata: tuple[int, ...] = ()
    assuming: tuple[Expr, ...] = ()
    id: str = ""
    uses: tuple[str, ...] = ()
    unfold: tuple[Expr, ...] = ()
    cites: tuple[Citation, ...] = ()
    each: tuple[Values, ...] = ()
    when: Expr = None
    then: Expr = None
    deduced: bool = False
    case: bool = False
    routine: bool = False
    why: str | None = None
    reported: Mapping[str, Expr] = field(default_factory=dict)

    @property
    def conditions(self) -> list[Expr]:
        return [*(end for span in self.given for end in span.conditions), *self.assuming]


@dataclass(eq=False)
class Notation:
    """Names for expressions. A claim shows the name, and its check reads the expression."""

    values: dict[Expr, Expr] = field(default_factory=dict)
    meanings: dict[Expr, str] = field(default_factory=dict)

    def let(self, name: str | Expr, value: Expr, meaning: str) -> Expr:
        """A new real letter, or one that is given. The join decides whether it may be defined."""
        letter = sp.Symbol(name, real=True) if isinstance(name, str) else name
        if letter in self.values:
            raise ValueError(f"{letter} is in use already")
        self.values[letter], self.meanings[letter] = self.fold(value), meaning
        return letter

    def fold(self, expression: Expr) -> Expr:
        """With names in place of their definitions. A bare number is left as it is."""
        for letter, value in (pair for pair in self.values.items() if not pair[1].is_Number):
            inverse = {1 / value: 1 / letter} if value.is_Pow else {}
            expression = put(expression, {value: letter} | inverse)
        return expression

    def unfold(self, expression: Expr, keep: Iterable[Expr] = ()) -> Expr:
        kept = set(keep)
        meanings: dict[Expr, Expr] = {}
        for e in self.parts(expression, kept):
            if e in self.values and e not in kept:
                meanings[e] = put(self.values[e], meanings)
        return put(expression, meanings)

    def parts(self, expression: Expr, keep: Container[Expr] = ()) -> dict[Expr, None]:
        """Its parts, inner ones first, with those of its names' definitions but for the kept."""
        found: dict[Expr, None] = {}
        met = set()

        def visit(e: Expr) -> None:
            if e not in met:
                met.add(e)
                for part in [self.values[e]] if e in self.values and e not in keep else e.args:
                    visit(part)
                found[e] = None

        visit(expression)
        return found

    def with_dependents(self, values: Values) -> dict[Expr, Expr]:
        """`values`, and what becomes of each name whose definition mentions those letters."""
        changed = dict(values)
        for letter, value in self.values.items():
            if letter not in changed and not value.free_symbols.isdisjoint(changed):
                changed[letter] = put(value, changed)
        return changed

    def redefined(self, values: Values) -> "Notation":
        """A copy in which some names have other definitions."""
        return Notation(self.values | dict(values), self.meanings)

    def without(self, *freed: Expr) -> "Notation":
        """A copy in which some names are free letters."""
        return Notation({x: e for x, e in self.values.items() if x not in freed}, self.meanings)


@dataclass(frozen=True)
class Scenario:
    """The numbers to put into a proof. `M` is in units of sigma; a lemma needs no `mixture`."""

    n: int
    rates: Rates
    density: Density
    mixture: Mixture | None
    M: Fraction | None
