"""z3's own numbers for a goal that does not follow, chosen so that a reader can learn from them."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import reduce
from itertools import chain, islice
from operator import add, mul

import sympy as sp

from bounds.arithmetic.symbols import Q
from bounds.numerals import write
from bounds.proofs.checker.findings import Counterexample
from bounds.proofs.join.deciding import Gap, model_with
from bounds.proofs.language.claims import Expr, gt, ne, relations
from bounds.proofs.language.facts import between
from bounds.proofs.language.functions import Tail
from bounds.proofs.language.probability import Prob
from bounds.proofs.printing import plain
from bounds.proofs.worked import Worked

_DIGITS = 5
_TINY = 1e-12
_MOST_RELATED, _LONGEST_TERM = 5, 30


def in_a_model(gap: Gap, worked: Worked) -> Counterexample:
    """Values that meet the gap's premises and not its goal, if each function is just a number."""
    claim, model = gap.goal.claim, _telling_model(gap, worked)
    left, right = (_in_model(e, model) for e in claim.args) if claim.is_Relational else (None, None)
    return Counterexample(_model_numbers(gap, model), claim, left, right)


def _telling_model(gap: Gap, worked: Worked) -> Mapping[Expr, Fraction]:
    """z3's first model is mostly zeros and ones. This one keeps what it can of the scenario."""
    claim = gap.goal.claim
    chances = [term for term in gap.model if isinstance(term, Prob | Tail | Q)]
    plausible = [end for term in chances for end in between(0, term, 1, strict=True)]
    if claim.is_Relational:  # clearly false, and not by the rounding of a tie
        plausible.append(
            gt(
                sp.Abs(claim.lhs - claim.rhs, evaluate=False),
                sp.Abs(claim.rhs, evaluate=False) / 10,
            )
        )
    loose = {*_terms(claim.lhs if claim.is_Relational else claim, gap.model)}
    real = {term: _near(term, worked) for term in gap.model if term not in loose}
    nonzero = [*plausible, *(ne(term, 0) for term in gap.model)]
    choices = (
        [*nonzero, *chain(*real.values())],
        [*nonzero, *chain(*(ends for term, ends in real.items() if term not in chances))],
        nonzero,
        plausible,
    )
    return next(filter(None, (model_with(gap, wishes) for wishes in choices)), gap.model)


def _near(term: Expr, worked: Worked) -> list[Expr]:
    """That a term is close to its value in the scenario. It cannot be equal to a rounded one."""
    text = worked.value(term)
    if text is None or not _TINY < abs(float(text)) < 1 / _TINY:
        return []
    value = sp.Rational(text)
    slack = 0 if len(text.strip("0.")) < _DIGITS else abs(value) / 10 ** (_DIGITS - 1)
    return between(value - slack, term, value + slack)


def _model_numbers(gap: Gap, model: Mapping[Expr, Fraction]) -> dict[str, str]:
    """Those in the goal, and then the short terms of the premises that mention one of them."""
    terms = dict.fromkeys(_terms(gap.goal.claim, model))
    premises = ([*_terms(e, model)] for premise in gap.premises for e in relations(premise))
    related = [term for premise in premises if terms.keys() & premise for term in premise]
    short = dict.fromkeys(e for e in related if e not in terms and len(plain(e)) <= _LONGEST_TERM)
    shown = (*terms, *islice(short, _MOST_RELATED))
    return {plain(term): write(model[term], _DIGITS) for term in shown}


def _terms(e: Expr, model: Mapping[Expr, Fraction]) -> Iterator[Expr]:
    """The letters of `e`, and the terms that were unknown numbers to z3."""
    root = e.is_Pow and e.exp.is_Rational and e.exp.q == 2
    term = sp.Pow(e.base, sp.S.Half, evaluate=False) if root else e
    if term in model:
        yield term
    else:
        for part in e.args:
            yield from _terms(part, model)


def _in_model(e: Expr, model: Mapping[Expr, Fraction]) -> str | None:
    def value(e: Expr) -> Fraction:
        if e.is_Rational:
            return Fraction(e.p, e.q)
        if e.is_Add or e.is_Mul:
            return reduce(add if e.is_Add else mul, map(value, e.args))
        if e.is_Pow and e.exp.is_Rational:
            whole = e.exp.q == 1
            root = sp.Pow(e.base, sp.Rational(1, e.exp.q), evaluate=False)
            return (value(e.base) if whole else model[root]) ** int(e.exp.p)
        return abs(value(e.args[0])) if isinstance(e, sp.Abs) else model[e]

    try:
        return write(value(e), _DIGITS)
    except (KeyError, ZeroDivisionError):
        return None
