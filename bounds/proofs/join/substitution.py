"""The one way to put a value for a letter.

`admit` is the gate. A step's `each`, a definition, a cited fact and a cited result all pass their
values through it. So does a letter that merely stands for itself, since the checker and other
results take it for any fixed number, and here it may be a name or a term of the model.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import sympy as sp

from bounds.proofs.language.claims import Expr, Notation, Values, gt, put
from bounds.proofs.language.grammar import Refused, Sort, require
from bounds.proofs.language.probability import (
    Finite,
    Law,
    Mixture,
    alpha,
    bound_by,
    depends_on,
    hidden_in,
    is_free_letter,
)


def admit(
    value: Expr, sort: Sort, positive: bool, barred: Collection[Expr], notation: Notation
) -> list[Expr]:
    """What must be proved before `value` may stand for a letter of this sort and sign.

    It is refused outright if it depends on a `barred` letter, even through a name or unseen.
    """
    require(sort, value)
    if caught := dependence(value, notation).intersection(barred):
        raise Refused(f"{value} cannot be put in here: it depends on {min(map(str, caught))}")
    return [Finite(value), *([gt(value, 0)] if positive and not value.is_positive else [])]


def dependence(e: Expr, notation: Notation) -> frozenset[Expr]:
    """All that `e` changes with, through the definitions of its names too."""
    names = notation.values.keys() & notation.parts(e)
    return depends_on(e).union(*(depends_on(notation.values[name]) for name in names))


def bound_in(parts: Iterable[Expr]) -> set[Expr]:
    return {letter for part in parts for letter in bound_by(part)}


@dataclass(frozen=True)
class Substitution:
    """Values that may be put into one statement, once the `conditions` are proved."""

    values: Values
    conditions: tuple[Expr, ...]

    def __call__(self, e: Expr) -> Expr:
        return put(e, self.values)


def substitute(
    premises: Expr, claim: Expr, values: Values, theirs: Notation, ours: Notation
) -> Substitution:
    """For the statement that the premises give the claim, whatever the letters in `values` are.

    The statement has the names of `theirs`, and the values those of `ours`. A name that is among
    the letters is a letter like any other. The rest follow their definitions.
    """
    parts = theirs.parts(sp.Tuple(premises, claim), keep=values)
    bound = bound_in(parts)
    unseen = {letter for part in parts for letter in hidden_in(part)}
    changed = {letter: value for letter, value in values.items() if value != letter}
    for letter in changed:
        if not (is_free_letter(letter) or letter == alpha) or letter in bound | unseen:
            raise Refused(f"a value cannot be put in for {letter}")
    for name, definition in theirs.values.items():
        if theirs is ours:
            follows = name not in changed and not definition.free_symbols.isdisjoint(changed)
        else:
            follows = name not in values
        if follows:
            changed[name] = put(definition, changed)
    conditions = []
    for letter in values:
        value = changed.get(letter, letter)
        sort = Sort.LAW if isinstance(letter, Law) else Sort.NUMBER
        conditions += admit(value, sort, letter.is_positive, bound - {letter}, ours)
    # sympy simplifies as it substitutes: (√x + y)² at y = 0 is x, which has lost its condition.
    assumed = sp.Tuple(premises, *(e.args[0] for e in parts if isinstance(e, sp.Implies)))
    partial = (e for e in theirs.parts(assumed, keep=values) if _may_cancel(e))
    conditions += [Finite(put(e, changed)) for e in partial]
    return Substitution(changed, tuple(dict.fromkeys(conditions)))


def _may_cancel(e: Expr) -> bool:
    return bool(e.args) and isinstance(e, sp.Expr | Mixture) and not (e.is_Add or e.is_Mul)
