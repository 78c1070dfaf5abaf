"""What the join lets in: an argument that it can read rightly, and a value for a letter.

`admit` is the gate for values. A step's `each`, a definition, a cited fact and a cited result all
pass theirs through it. So does a letter that merely stands for itself, since the checker and other
results take it for any fixed number, and here it may be a name or a term of the model.
"""

from collections import Counter
from collections.abc import Collection, Iterable

import sympy as sp

from bounds.proofs.language import grammar
from bounds.proofs.language import probability as terms
from bounds.proofs.language.argument import Argument
from bounds.proofs.language.claims import Expr, Notation, Values, gt, put
from bounds.proofs.language.grammar import CLAIM, LAW, NUMBER, Refused, Sort, require
from bounds.proofs.language.probability import RUNNING, Finite, depends_on, is_free_letter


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
    return {letter for part in parts for letter in terms.bound_by(part)}


def substitute(
    premises: Expr, claim: Expr, values: Values, theirs: Notation, ours: Notation
) -> tuple[Values, list[Expr]]:
    """What to `put` into "the premises give the claim", and the conditions to be proved first.

    That statement is true whatever the letters in `values` are. It has the names of `theirs`, and
    the values have those of `ours`. A name that is among the letters is a letter like any other.
    The rest follow their definitions.
    """
    parts = theirs.parts(sp.Tuple(premises, claim), keep=values)
    bound = bound_in(parts)
    unseen = {letter for part in parts for letter in terms.hidden_in(part)}
    changed = {letter: value for letter, value in values.items() if value != letter}
    for letter in changed:
        if not (is_free_letter(letter) or letter == terms.alpha) or letter in bound | unseen:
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
        sort = LAW if isinstance(letter, terms.Law) else NUMBER
        conditions += admit(value, sort, letter.is_positive, bound - {letter}, ours)
    # sympy simplifies as it substitutes: (√x + y)² at y = 0 is x, which has lost its condition.
    assumed = sp.Tuple(premises, *(e.args[0] for e in parts if isinstance(e, sp.Implies)))
    partial = (e for e in theirs.parts(assumed, keep=values) if _may_cancel(e))
    conditions += [Finite(put(e, changed)) for e in partial]
    return changed, list(dict.fromkeys(conditions))


def _may_cancel(e: Expr) -> bool:
    return bool(e.args) and isinstance(e, sp.Expr | terms.Mixture) and not (e.is_Add or e.is_Mul)


def require_well_formed(argument: Argument) -> None:
    notation, steps = argument.notation, argument.steps
    _require_definitions(notation)
    # A limit is taken with every other letter fixed, so no hypothesis or case may tie one to n.
    barred = RUNNING | ({terms.n} if argument.for_large_n else set())
    for hypothesis in argument.hypotheses:
        if hypothesis.claim != terms.HAS_LEVEL:  # this one only says which tests T runs over
            _require_fixed(hypothesis.claim, barred, notation)
    written = [argument.conclusion.claim, *(it.claim for it in argument.hypotheses)]
    grammar.require_claim_or_limits(argument.conclusion.claim)
    for case in argument.conclusion.claim.atoms(sp.Implies) if argument.for_large_n else ():
        _require_fixed(case.args[0], barred, notation)
    for step in steps:
        if step.when is not None:
            _require_fixed(step.when, barred, notation)
        if step.deduced and (step.case or step.given or step.assuming or step.then is not None):
            raise Refused(f"{step.id}: a deduced step has no ranges")
        if not notation.values.keys() >= set(step.unfold):
            raise Refused(f"{step.id}: only a name can be unfolded")
        others = [*step.conditions, *(e for e in (step.then, step.when) if e is not None)]
        require(CLAIM, *others, *([step.claim] if step.deduced else []))
        grammar.require_claim_or_limits(step.claim)
        written += [step.claim, *others]
    parts = notation.parts(sp.Tuple(*written, *notation.values))
    if bound := bound_in(parts).intersection(notation.values):
        raise Refused(f"{bound.pop()} is a name, and cannot run over a range")
    letters = {e for e in parts if e.is_Symbol and not isinstance(e, terms.Bound)}
    letters |= sp.Tuple(*written, *notation.values.values()).free_symbols  # a stray `Bound` too
    [(name, count)] = Counter(x.name for x in letters | terms.MODEL_LETTERS).most_common(1)
    if count > 1:
        raise Refused(f"two different letters are written {name}")


def _require_definitions(notation: Notation) -> None:
    """Each puts one number for a letter that had no meaning, in terms of what came before it."""
    names = list(notation.values)
    for place, (name, value) in enumerate(notation.values.items()):
        require(NUMBER, name)
        if not is_free_letter(name):
            raise Refused(f"a value cannot be put in for {name}")
        # Whether it has a value is asked wherever the name is used. Its sign is assumed at once.
        _, *sign = admit(value, NUMBER, name.is_positive, {*RUNNING, *names[place:]}, notation)
        if sign:
            raise Refused(f"the definition of {name} does not show its sign")


def _require_fixed(claim: Expr, barred: frozenset[Expr], notation: Notation) -> None:
    require(CLAIM, claim)
    if caught := dependence(claim, notation) & barred:
        raise Refused(f"{claim} cannot be assumed: it depends on {min(map(str, caught))}")
