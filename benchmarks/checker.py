"""The step checker against z3 and mpmath, on seeded random claims.

    python benchmarks/checker.py [CLAIMS OF EACH KIND] [SEED]

An inequality's bound is put close to the least value that mpmath finds, at points that include
the ends and values 1e-30 from them, so that many claims are false only just. z3 is asked directly,
without the checker's translation, about the rational ones. Each inequality also goes to the prover
alone, with the checker's search for counterexamples switched off.
"""

import itertools
import random
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from unittest import mock

import mpmath
import sympy as sp
import z3

from bounds.arithmetic.symbols import Q
from bounds.proofs.checker import calculus
from bounds.proofs.checker.domain import domain
from bounds.proofs.checker.examination import Finding, examine
from bounds.proofs.checker.region import Region
from bounds.proofs.language.argument import Range, Step
from bounds.proofs.language.claims import Expr, Notation, eq, ge, gt

x, y, g = sp.symbols("x y g", real=True)
n = sp.Symbol("n", positive=True, integer=True)

mp = mpmath.mp.clone()
mp.dps = 150
_NOISE = mp.mpf(10) ** -70
_HUGE = mp.mpf(10) ** 60
_ENDS = (-2, -1, 0, sp.S.Half, 1, 2, 3)

_RATIONAL: list[Callable[[Expr, Expr], Expr]] = [
    lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: a / b,
    lambda a, b: a**2 - b, lambda a, b: abs(a) + b, lambda a, b: a / (1 + b**2),
]  # fmt: skip
_TRANSCENDENTAL: list[Callable[[Expr, Expr], Expr]] = [
    *_RATIONAL,
    lambda a, b: sp.exp(a) - b, lambda a, b: sp.exp(-a) * b, lambda a, b: sp.log(a) + b,
    lambda a, b: sp.log(1 + a**2) * b, lambda a, b: sp.sqrt(a) - b, lambda a, b: a**b,
    lambda a, b: Q(a) * b, lambda a, b: sp.floor(a) - b, sp.Min,
]  # fmt: skip
_GROWING: list[Callable[[Expr, Expr], Expr]] = [
    *_RATIONAL[:4], *_RATIONAL[:4],
    lambda a, b: sp.sqrt(a) * b, lambda a, b: sp.log(1 + a), lambda a, b: a**g * b,
    lambda a, b: sp.exp(-a) + b, lambda a, b: Q(a) * b, lambda a, b: sp.floor(a) / b, sp.Max,
]  # fmt: skip
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: mp.fsum(terms), sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: mp.power, sp.log: mp.log, sp.Abs: abs, sp.Min: min, sp.Max: max,
    sp.exp: lambda a: mp.exp(max(-_HUGE, min(a, _HUGE))),
    sp.floor: lambda a: a if abs(a) > _HUGE else mp.floor(a),
    Q: lambda a: mp.erfc(max(-(10**30), min(a, 10**30)) / mp.sqrt(2)) / 2,
}  # fmt: skip


@dataclass(frozen=True)
class Case:
    """A claim, and whether an oracle has shown that it must not pass."""

    claim: Expr
    given: tuple[Range, ...]
    false: bool


def value(e: Expr, at: dict[Expr, Any]) -> Any:
    """In mpmath; None where any part has no real value."""
    if e.is_Symbol:
        return at[e]
    if e.is_Atom:
        return mp.mpf(e.p) / e.q if e.is_Rational else {sp.E: +mp.e, sp.pi: +mp.pi}.get(e)
    if isinstance(e, sp.log) and 1 in sp.Add.make_args(e.args[0]):  # 1 + 1/n would round to 1
        small = value(e.args[0] - 1, at)
        return None if small is None or small <= -1 else mp.log1p(small)
    parts = [value(part, at) for part in e.args]
    if None in parts or e.func not in _FUNCTIONS or (e.is_Pow and abs(parts[1]) > _HUGE):
        return None
    try:
        result = _FUNCTIONS[e.func](*parts)
    except ZeroDivisionError:
        return None
    return result if mp.isfinite(result) and not isinstance(result, mp.mpc) else None


def _expression(rng: random.Random, forms: list[Any], leaves: list[Expr], depth: int) -> Expr:
    if depth == 0 or rng.random() < 0.15:
        return sp.S(rng.choice(leaves))
    while True:
        try:
            e = rng.choice(forms)(*(_expression(rng, forms, leaves, depth - 1) for _ in "ab"))
        except (TypeError, ValueError):
            continue
        if e.free_symbols and not e.has(sp.nan, sp.zoo, sp.I, sp.re, sp.im):
            return e


def _range(rng: random.Random, letter: Expr) -> Range:
    low, high = map(sp.S, sorted(rng.sample(_ENDS, 2)))
    if rng.random() < 0.3:
        return Range(letter, low, None, rng.random() < 0.5)
    return Range(letter, low, high, rng.random() < 0.5, rng.random() < 0.5)


def _grid(span: Range, near: Any) -> list[Any]:
    low = value(span.low, {})
    high = low + 4 if span.high is None else value(span.high, {})
    points = [low + (high - low) * i / 8 for i in range(1, 8)] + [low + near, high - near]
    ends = [low] * span.low_closed + [high] * span.high_closed
    return points + ends + [mp.mpf(20), mp.mpf(10) ** 6] * (span.high is None)


def inequalities(rng: random.Random, forms: list[Any]) -> Iterator[Case]:
    while True:
        e = _expression(rng, forms, [x, x, x, y, 1, 2], 2)
        given = tuple(_range(rng, letter) for letter in (y, x) if e.has(letter))
        grid = itertools.product(*(_grid(span, mp.mpf(10) ** -30) for span in given))
        values = [value(e, dict(zip([s.letter for s in given], at, strict=True))) for at in grid]
        least = min((v for v in values if v is not None), default=0)
        shift = rng.choice([0, 0, 0, -1, sp.Rational(-1, 100), sp.Rational(1, 10**9)])
        bound = sp.Rational(int(mp.nint(max(-9, min(least, 9)) * 10**12)), 10**12) + shift
        claim = rng.choice([ge, gt])(e, bound)
        false = None in values or least < value(bound, {}) - _NOISE
        yield Case(claim, given, false or (forms is _RATIONAL and _z3_refutes(claim, given)))


def _z3_refutes(claim: Expr, given: tuple[Range, ...]) -> bool:
    divisors = []

    def term(e: Expr) -> Any:
        if e.is_Atom:
            return z3.Real(e.name) if e.is_Symbol else z3.Q(e.p, e.q)
        first, *others = parts = [term(part) for part in e.args]
        if e.is_Pow:
            power = z3.Product([first] * abs(int(e.exp)))
            divisors.extend([first] * bool(e.exp < 0))
            return power if e.exp > 0 else 1 / power
        if e.is_Relational:
            margin = first - others[0] if e.rel_op[0] == ">" else others[0] - first
            return margin >= 0 if "=" in e.rel_op else margin > 0
        return z3.Sum(parts) if e.is_Add else z3.Product(parts) if e.is_Mul else z3.Abs(first)

    solver = z3.SimpleSolver()
    solver.set(rlimit=200_000)
    solver.add(*(term(condition) for condition in Region(given).conditions))
    solver.add(z3.Or(z3.Not(term(claim)), *(divisor == 0 for divisor in divisors)))
    return bool(solver.check() == z3.sat)


def limits(rng: random.Random) -> Iterator[Case]:
    """The oracle looks at n = exp(1e50), where a power of log n has all but reached its limit."""
    far = mp.exp(mp.mpf(10) ** 50)
    while True:
        e = _expression(rng, _GROWING, [n, n, 1 / n, sp.log(n), n**g, g, 1, 2], 2)
        span = _range(rng, g)
        values = [value(e, {n: far, g: at}) for at in _grid(span, mp.mpf(1) / 8) if at < 10]
        tests: list[tuple[Any, Expr, Callable[[Any], bool]]] = [
            (eq, sp.S.Zero, lambda v: abs(v) < 0.1),
            (eq, sp.S.One, lambda v: abs(v - 1) < 0.1),
            (eq, sp.oo, lambda v: v > 5),
            (gt, sp.S.Zero, lambda v: v > 1e-5),
        ]
        # Those that are true at some value of g are the likeliest to be passed wrongly.
        tempting = [test for test in tests if any(v is not None and test[2](v) for v in values)]
        relate, limit, near = rng.choice(tempting or tests)
        false = not all(v is not None and near(v) for v in values)
        yield Case(relate(sp.Limit(e, n, sp.oo), limit), (span,), false)


def _proved_unaided(case: Case) -> bool:
    region = Region(case.given)
    with mock.patch.object(calculus, "refutation", return_value=None):
        defined = calculus.establish_all(domain(case.claim), region)
        return defined and calculus.establish(case.claim, region, derivatives=2)


def _is_counterexample(case: Case, finding: Finding) -> bool:
    if case.claim.has(sp.Limit):
        return True
    assert finding.at is not None
    at = {letter: value(e, {}) for letter, e in finding.at.items()}
    margin = value(case.claim.lhs - case.claim.rhs, at)
    return margin is not None and margin <= _NOISE


def tally(kind: str, count: int, seed: int) -> Counter[str]:
    """Counts of verdicts. `wrong` counts false claims passed, and false counterexamples."""
    rng = random.Random(seed)
    forms = {"rational": _RATIONAL, "transcendental": _TRANSCENDENTAL}.get(kind)
    counts: Counter[str] = Counter()
    for case in itertools.islice(inequalities(rng, forms) if forms else limits(rng), count):
        finding = examine(Step("", case.claim, case.given), Notation())
        counts[finding.verdict.value] += 1
        counts["false"] += case.false
        passed = case.false and bool(finding.verdict or (forms and _proved_unaided(case)))
        if passed or (finding.verdict == "fails" and not _is_counterexample(case, finding)):
            counts["wrong"] += 1
            print("wrong:", case, finding)
    return counts


def main(count: int = 1000, seed: int = 0) -> None:
    columns = ("false", "holds", "fails", "undecided", "wrong")
    print(f"{'kind':16}{'claims':>10}", *(f"{column:>9}" for column in columns), "   CPU s")
    for kind in ("rational", "transcendental", "limit"):
        start = time.process_time()
        counts = tally(kind, count, seed)
        row = (f"{counts[column]:9}" for column in columns)
        print(f"{kind:16}{count:10}", *row, f"{time.process_time() - start:8.0f}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
