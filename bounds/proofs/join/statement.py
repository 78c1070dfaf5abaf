"""What an argument must be for the join to read it rightly. Anything else is refused."""

from collections import Counter

import sympy as sp

from bounds.proofs.join.substitution import admit, bound_in, dependence
from bounds.proofs.language.argument import Argument
from bounds.proofs.language.claims import Expr, Notation
from bounds.proofs.language.grammar import CLAIM, NUMBER, Refused, require, require_claim_or_limits
from bounds.proofs.language.probability import (
    HAS_LEVEL,
    MODEL_LETTERS,
    RUNNING,
    Bound,
    is_free_letter,
    n,
)


def require_well_formed(argument: Argument) -> None:
    notation, steps = argument.notation, argument.steps
    _require_definitions(notation)
    # A limit is taken with every other letter fixed, so no hypothesis or case may tie one to n.
    barred = RUNNING | ({n} if argument.for_large_n else set())
    for hypothesis in argument.hypotheses:
        if hypothesis.claim != HAS_LEVEL:  # this one only says which tests T runs over
            _require_fixed(hypothesis.claim, barred, notation)
    written = [argument.conclusion.claim, *(it.claim for it in argument.hypotheses)]
    require_claim_or_limits(argument.conclusion.claim)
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
        require_claim_or_limits(step.claim)
        written += [step.claim, *others]
    parts = notation.parts(sp.Tuple(*written, *notation.values))
    if bound := bound_in(parts).intersection(notation.values):
        raise Refused(f"{bound.pop()} is a name, and cannot run over a range")
    letters = {e for e in parts if e.is_Symbol and not isinstance(e, Bound)} | MODEL_LETTERS
    letters |= sp.Tuple(*written, *notation.values.values()).free_symbols  # a stray `Bound` too
    [(name, count)] = Counter(letter.name for letter in letters).most_common(1)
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
