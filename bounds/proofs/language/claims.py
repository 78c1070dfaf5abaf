"""Claims as sympy objects that decide nothing by themselves, and names for their terms."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeAlias

import sympy as sp

Expr: TypeAlias = Any
"""A sympy object."""

Values: TypeAlias = Mapping[Expr, Expr]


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
