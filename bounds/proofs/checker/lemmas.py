"""True statements about the opaque terms of a translation, each guarded by where it is true.

A logarithm is a point on the graph of exp, and a quantile a point on the graph of its tail. So a
function and its inverse share their lemmas, which relate the points that the problem mentions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations, permutations

import sympy as sp
from flint import arb

from bounds.arithmetic.balls import precision, to_fraction
from bounds.arithmetic.symbols import SYMBOLS, Q, Qinv
from bounds.proofs.checker.domain import domain, plainly_positive
from bounds.proofs.checker.enclosure import Point
from bounds.proofs.checker.translation import HIGHEST_ROOT, Translation, apply
from bounds.proofs.language.claims import Expr

_CONSTANT_BITS = 32
_HIGHEST_MULTIPLE = 16
_LARGEST_FACTORED = 10**9


class Lemmas(IntEnum):
    """How much z3 is told. Each level includes those before it."""

    NONE = 0
    ROOTS = 1
    """What a root is, and close bounds on constants such as π."""
    SIGNS = 2
    """The laws of exp, log and powers; the range of each function."""
    ORDER = 3
    """Monotonicity, and the symmetry of Q."""
    TANGENTS = 4
    """exp lies above its tangents."""


@dataclass(frozen=True)
class _GraphPoint:
    """Where `guard` holds, the function takes the value y at x."""

    x: str
    y: str
    guard: str = "true"


class Question(Translation):
    """Whether premises imply a goal, as a `script` that has no solution if they do."""

    def __init__(self, premises: Sequence[Expr], goal: Expr, level: Lemmas) -> None:
        super().__init__()
        self._exp_graph: list[_GraphPoint] = []
        self._tail_graph: list[_GraphPoint] = []
        asked = [*map(self.formula, premises), f"(not {self.formula(goal)})"]
        done = 0
        while level and done < len(self.constants):  # a lemma may bring in new terms
            self._describe(*list(self.constants.items())[done], level)
            done += 1
        self._relate_points(level)
        reals = (f"(declare-const {name} Real)" for name in self.constants.values())
        truths = (f"(declare-const {name} Bool)" for name in self.propositions.values())
        asserted = (f"(assert {claim})" for claim in (*dict.fromkeys(self.facts), *asked))
        self.script = "\n".join([*reals, *truths, *asserted])

    def _say(self, fact: str, *guards: str) -> None:
        needed = [guard for guard in guards if guard != "true"]
        self.facts.append(f"(=> {apply('and', *needed)} {fact})" if needed else fact)

    def _positive(self, e: Expr) -> str:
        return "true" if plainly_positive(e) and not domain(e) else f"(> {self.term(e)} 0.0)"

    def _describe(self, e: Expr, name: str, level: Lemmas) -> None:
        if not e.free_symbols:
            self._enclose(e, name)
        if e.is_Pow and e.exp.is_Rational and e.exp.p == 1 and 1 < e.exp.q <= HIGHEST_ROOT:
            base = self.term(e.base)
            guard = "true" if self._positive(e.base) == "true" else f"(>= {base} 0.0)"
            self._say(f"(and (>= {name} 0.0) (= {apply('*', *[name] * e.exp.q)} {base}))", guard)
        elif level < Lemmas.SIGNS:
            return
        elif e is sp.E or isinstance(e, sp.exp):
            self._exponential(sp.S.One if e is sp.E else e.args[0], name, "true")
        elif e.is_Pow:
            self._exponential(e.exp * sp.log(e.base, evaluate=False), name, self._positive(e.base))
        elif isinstance(e, sp.log):
            self._logarithm(e.args[0], name)
        elif isinstance(e, Q):
            self._tail_graph.append(_GraphPoint(self.term(e.args[0]), name))
        elif isinstance(e, Qinv):
            p = self.term(e.args[0])
            self._tail_graph.append(_GraphPoint(name, p, f"(and (> {p} 0.0) (< {p} 1.0))"))
        elif isinstance(e, sp.floor):
            x = self.term(e.args[0])
            self._say(f"(and (<= {name} {x}) (< {x} (+ {name} 1.0)))")
            self._say(f"(or (<= {name} (- 1.0)) (= {name} 0.0) (= {name} 1.0) (>= {name} 2.0))")

    def _enclose(self, e: Expr, name: str) -> None:
        with precision(4 * _CONSTANT_BITS):
            ball = arb(Point({})(e))
        with precision(_CONSTANT_BITS):  # short numerals keep z3 quick
            if ball.is_finite() and arb(2) ** -200 < abs(ball) < arb(2) ** 200:
                ends = map(to_fraction, (ball.lower(), ball.upper()))
                low, high = (self.term(SYMBOLS.exact(end)) for end in ends)
                self._say(f"(and (<= {low} {name}) (<= {name} {high}))")

    def _exponential(self, exponent: Expr, name: str, guard: str) -> None:
        """exp(2a - b + log c) is exp(a)² c / exp(b)."""
        self._exp_graph.append(_GraphPoint(self.term(exponent), name, guard))
        guards = [guard, *map(self.formula, domain(exponent))]
        factors = []
        for term in sp.Add.make_args(sp.expand(exponent, power_exp=False, log=False)):
            multiple, unit = term.as_coeff_Mul(rational=True)
            if multiple.q > HIGHEST_ROOT or abs(multiple.p) > _HIGHEST_MULTIPLE:
                multiple, unit = sp.sign(multiple), abs(multiple) * unit
            base = unit.args[0] if isinstance(unit, sp.log) else sp.exp(unit, evaluate=False)
            factors.append(self.term(sp.Pow(base, multiple, evaluate=False)))
        if factors != [name]:
            self._say(f"(= {name} {apply('*', *factors)})", *guards)

    def _logarithm(self, x: Expr, name: str) -> None:
        """log(a² / c) is 2 log a - log c."""
        self._exp_graph.append(_GraphPoint(name, self.term(x), self._positive(x)))
        terms, guards = [], []
        for factor in sp.Mul.make_args(x):
            powers = [factor.args if factor.is_Pow else (factor, sp.S.One)]
            if factor.is_Rational and 0 < factor.p * factor.q < _LARGEST_FACTORED:
                powers = sorted(sp.factorrat(factor).items())
            for base, power in ((sp.S(base), sp.S(power)) for base, power in powers):
                guards.append(self._positive(base))
                logarithm = self.term(sp.log(base, evaluate=False))
                terms.append(logarithm if power == 1 else f"(* {self.term(power)} {logarithm})")
        if terms != [name]:
            self._say(f"(= {name} {apply('+', *terms)})", *guards)

    def _relate_points(self, level: Lemmas) -> None:
        """Each point to its graph's value at 0, and at the higher levels to every other point."""
        for a in self._exp_graph:
            self._say(f"(> {a.y} 0.0)", a.guard)
            self._say(_same_order(a.x, "0.0", a.y, "1.0"), a.guard)
        for a in self._tail_graph:
            self._say(f"(and (> {a.y} 0.0) (< {a.y} 1.0))", a.guard)
            self._say(_same_order(a.x, "0.0", "0.5", a.y), a.guard)
        if level >= Lemmas.ORDER:
            for a, b in combinations(self._exp_graph, 2):
                self._say(_same_order(a.x, b.x, a.y, b.y), a.guard, b.guard)
            for a, b in combinations(self._tail_graph, 2):
                self._say(_same_order(a.x, b.x, b.y, a.y), a.guard, b.guard)
                self._say(_same_order(a.x, f"(- {b.x})", f"(- 1.0 {b.y})", a.y), a.guard, b.guard)
        if level >= Lemmas.TANGENTS:
            for a, b in permutations([_GraphPoint("0.0", "1.0"), *self._exp_graph], 2):
                above = f"(> {b.y} (* {a.y} (+ 1.0 (- {b.x} {a.x}))))"
                self._say(f"(or (= {a.x} {b.x}) {above})", a.guard, b.guard)


def _same_order(a: str, b: str, c: str, d: str) -> str:
    """a is below, at or above b exactly as c is to d."""
    return f"(and (xor (>= {a} {b}) (< {c} {d})) (xor (<= {a} {b}) (> {c} {d})))"
