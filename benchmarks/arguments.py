"""The join against mpmath, on seeded random arguments, most of which conclude something false.

    python benchmarks/arguments.py [ARGUMENTS] [SEED]

Each argument takes a statement that is true of every real y, and puts a value for y: by `each`, by
applying it as a lemma, or by defining y. The value may be undefined, or hold a letter that the
statement binds, openly or behind a name. The conclusion is what careless substitution gives.

The oracle shares nothing with the join. It evaluates the conclusion, with its integrals, limits
and means carried out in numbers, at points that meet the hypothesis. A conclusion is false if at
some point it is untrue or has no real value.
"""

import itertools
import operator
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import mpmath
import sympy as sp

from bounds.densities import GAUSSIAN
from bounds.proofs.changes import Changes
from bounds.proofs.language import facts
from bounds.proofs.language.argument import Argument, Conclusion, Hypothesis, Part, Step
from bounds.proofs.language.claims import Expr, Notation, eq, ge, gt, le, lt
from bounds.proofs.language.draft import deduced, for_all, for_large_n, shown
from bounds.proofs.language.functions import Mean, Z
from bounds.proofs.language.grammar import Refused
from bounds.proofs.language.probability import NULL, RANK_COUNT, Prob, X, n
from bounds.proofs.results import lemma_a_1
from bounds.proofs.verdict import find_faults

x, y, s = sp.symbols("x y s", real=True)
j = sp.Symbol("j", real=True)

mp = mpmath.mp.clone()
mp.dps = 40
_NOISE = mp.mpf(10) ** -15
_DRAWS = (-2, -1, 1, 2)  # the values of X and of Z, all as likely


def over_a_bell(e: Expr, letter: Expr) -> Expr:
    return sp.Integral(e * sp.exp(-(letter**2)), (letter, -sp.oo, sp.oo))


_LEAVES = (x, x, x, j, n, RANK_COUNT, X, Z, 2, sp.S.Half, -1)
_FORMS = (
    lambda a, b: a, lambda a, b: a, operator.add, operator.mul, operator.truediv,
    lambda a, b: sp.sqrt(a), lambda a, b: sp.log(a), lambda a, b: sp.sqrt(sp.log(a)),
    lambda a, b: sp.sqrt(a) + b, lambda a, b: a**2, lambda a, b: 1 / (a - b),
)  # fmt: skip
_HYPOTHESES = (sp.true, sp.true, gt(x, 0), gt(x, 1), ge(x, 0), lt(x, 0), eq(x, RANK_COUNT))
_STATEMENTS = (
    shown("", ge(y**2, 0), id="true"),
    shown("", ge(y**2 + 1, 2 * y), id="true"),
    shown("", gt(sp.exp(y), 0), id="true"),
    shown("", gt(1 / y**2, 0), for_all(y > 0), id="true", uses="given"),
    shown("", eq(over_a_bell(y, j), y * sp.sqrt(sp.pi)), id="true"),
    shown("", eq(over_a_bell(y, x), y * sp.sqrt(sp.pi)), id="true"),
    shown("", eq(Mean(y * Z), 0), id="true"),
    for_large_n("", lt(y / sp.log(n), sp.Rational(1, 100)), id="true"),
    deduced(
        "", le(Prob(NULL, gt(X, y + 1)), Prob(NULL, gt(X, y))),
        facts.union(NULL, gt(X, y + 1), gt(X, y)), id="true",
    ),
)  # fmt: skip
_FUNCTIONS: dict[Any, Any] = {
    sp.Add: lambda *terms: mp.fsum(terms), sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: mp.power, sp.log: mp.log, sp.Abs: abs, sp.exp: lambda a: mp.exp(min(a, 10**9)),
    sp.Tuple: lambda *parts: all(parts),
}  # fmt: skip
_RELATIONS = {
    "==": lambda gap: abs(gap) <= _NOISE, ">=": lambda gap: gap >= -_NOISE,
    "<=": lambda gap: gap <= _NOISE, ">": lambda gap: gap > 0, "<": lambda gap: gap < 0,
}  # fmt: skip


def argument(*steps: Step, given: Expr = sp.true, goal: Expr = sp.true, **fields: Any) -> Argument:
    """A small proof, whose one hypothesis is `given` and whose conclusion uses all that it has."""
    return replace(
        lemma_a_1.ARGUMENT,
        hypotheses=(Hypothesis("given", given, ""),),
        parts=(Part("", "", steps),),
        conclusion=Conclusion(goal, " ".join(["given", *(step.id for step in steps)]), ""),
        **{"notation": Notation(), **fields},
    )


def outcome(proof: Argument) -> str:
    try:
        return find_faults(proof, Changes()).verdict.value
    except Refused:
        return "refused"


def value(e: Expr, at: dict[Expr, Any], names: dict[Expr, Expr]) -> Any:
    """Raises ArithmeticError where a part has no real value."""

    def with_letter(body: Expr, letter: Expr, number: Any) -> Any:
        return value(body, at | {letter: mp.mpf(number)}, names)

    if e is sp.true or e is sp.false:
        return bool(e)
    if e == RANK_COUNT:
        return mp.floor(mp.log(at[n], 2) + _NOISE)
    if e.is_Symbol:
        return value(names[e], at, names) if e in names else at[e]
    if e.is_Rational:
        return mp.mpf(e.p) / e.q
    if e in (sp.pi, sp.E):
        return +mp.pi if e is sp.pi else +mp.e
    if isinstance(e, sp.Integral):  # Gauss and Hermite's rule, exact up to a cubic times the bell
        nodes = (side / mp.sqrt(2) for side in (-1, 1))
        heights = (with_letter(e.function, e.variables[0], node) for node in nodes)
        return mp.fsum(heights) * mp.sqrt(mp.pi * mp.e) / 2
    if isinstance(e, Mean | Prob):
        letter = Z if isinstance(e, Mean) else X
        return mp.fsum(with_letter(e.args[-1], letter, draw) for draw in _DRAWS) / len(_DRAWS)
    parts = [value(part, at, names) for part in e.args]
    if e.is_Relational:
        return _RELATIONS[e.rel_op](parts[0] - parts[1])
    result = _FUNCTIONS[e.func](*parts) if e.func in _FUNCTIONS else mp.nan
    if isinstance(result, mp.mpc) or not mp.isfinite(result):
        raise ArithmeticError(e)
    return result


def is_false(proof: Argument) -> bool:
    """A result about large n is tried at n = 2^(10^9), where 1/log(n) is below 1e-8."""
    sizes = [mp.mpf(2) ** 10**9] if proof.for_large_n else [mp.mpf(2), mp.mpf(5)]
    names = proof.notation.values
    for size, i, draw in itertools.product(sizes, (-1, 3), (-1, 2)):
        for point in (-2, -0.5, 0, 0.5, 1, 3, mp.floor(mp.log(size, 2) + _NOISE)):
            at = {n: size, x: mp.mpf(point), j: mp.mpf(i), X: mp.mpf(draw), Z: mp.mpf(draw)}
            fixed = not proof.for_large_n or point < 10 or proof.hypotheses[0].claim.has(RANK_COUNT)
            if not (fixed and value(proof.hypotheses[0].claim, at, names)):
                continue
            try:
                if not value(proof.conclusion.claim, at, names):
                    return True
            except ArithmeticError:
                return True
    return False


def _careless(e: Expr, given: Expr) -> Expr:
    """With `given` for y, and no relation decided."""
    if e == y or not e.has(y):
        return given if e == y else e
    parts = [_careless(part, given) for part in e.args]
    return e.func(*parts, evaluate=False) if e.is_Relational else e.func(*parts)


def _expression(rng: random.Random, depth: int) -> Expr:
    if depth == 0:
        return sp.S(rng.choice(_LEAVES))
    return rng.choice(_FORMS)(_expression(rng, depth - 1), _expression(rng, 0))


def arguments(rng: random.Random) -> Iterator[tuple[str, Argument]]:
    """Each with the way in which its value is put in."""
    while True:
        step, given = rng.choice(_STATEMENTS), rng.choice(_HYPOTHESES)
        way, notation = rng.choice(["each", "applied", "let"]), Notation()
        put_in = _expression(rng, rng.choice([1, 1, 2]))
        if put_in.has(sp.nan, sp.zoo):
            continue
        if rng.random() < 0.3:
            put_in = notation.let(s, put_in, "")
        claim = step.claim if step.then is None else step.then
        goal = _careless(claim, put_in)
        if way == "let":
            notation.let(y, put_in, "")
            goal, step = (
                claim,
                step if step.deduced else replace(step, given=step.given or for_all(y)),
            )
        elif way == "each":
            cites = tuple(
                replace(c, terms=tuple(_careless(e, put_in) for e in c.terms)) for c in step.cites
            )
            step = replace(
                step, each=({y: put_in},), cites=cites, then=None if step.then is None else goal
            )
        else:
            lemma = argument(step, given=sp.Tuple(*step.conditions), goal=claim)
            step = deduced("", goal, lemma.applied({y: put_in}), id="true")
        unfold = tuple(notation.values)
        step = replace(step, uses=("given",), unfold=unfold)
        yield way, argument(step, given=given, goal=goal, notation=notation, density=GAUSSIAN)


def tally(count: int, seed: int) -> dict[str, Counter[str]]:
    """For each way, counts of outcomes. `wrong` counts false conclusions that passed."""
    counts: dict[str, Counter[str]] = {way: Counter() for way in ("each", "applied", "let")}
    for way, proof in itertools.islice(arguments(random.Random(seed)), count):
        found, false = outcome(proof), is_false(proof)
        counts[way].update(["arguments", found, *["false"] * false])
        if false and found == "holds":
            counts[way]["wrong"] += 1
            print("wrong:", way, proof.hypotheses, proof.notation.values, proof.conclusion.claim)
    return counts


def main(count: int = 3000, seed: int = 0) -> None:
    columns = ("arguments", "false", "holds", "fails", "undecided", "refused", "wrong")
    counts = tally(count, seed)
    print(f"{'put in by':10}", *(f"{column:>9}" for column in columns))
    for way, row in counts.items():
        print(f"{way:10}", *(f"{row[column]:9}" for column in columns))
    print(f"{time.process_time():.0f} CPU seconds")
    sys.exit(any(row["wrong"] for row in counts.values()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
