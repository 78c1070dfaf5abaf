"""sympy formulas as SMT-LIB text over the reals.

Arithmetic and cases are translated as they are. Every other term, such as a root, a logarithm or
a probability, becomes a new real constant; `lemmas` may then say true things about it. So what z3
proves of the translation is true of the formula, while a model of it need not be a real case.
"""

import sympy as sp

from bounds.proofs.language.claims import Either, Expr

HIGHEST_ROOT = 6
_HIGHEST_POWER = 64
_CONNECTIVES = {sp.Tuple: "and", Either: "or", sp.Implies: "=>"}
_OF_NOTHING = {"and": "true", "+": "0.0", "*": "1.0"}
_RELATIONS = {"==": "=", "!=": "distinct", "<": "<", "<=": "<=", ">": ">", ">=": ">="}


def apply(operator: str, *arguments: str) -> str:
    if operator in _OF_NOTHING and len(arguments) < 2:
        return arguments[0] if arguments else _OF_NOTHING[operator]
    return f"({operator} {' '.join(arguments)})"


class Translation:
    """The constants of one problem, in the order in which they were met."""

    def __init__(self) -> None:
        self.constants: dict[Expr, str] = {}
        self.propositions: dict[Expr, str] = {}
        self.facts: list[str] = []
        self._terms: dict[Expr, str] = {}

    def formula(self, claim: Expr) -> str:
        if claim is sp.true or claim is sp.false:
            return str(claim).lower()
        if type(claim) in _CONNECTIVES:
            return apply(_CONNECTIVES[type(claim)], *map(self.formula, claim.args))
        if not claim.is_Relational:
            return self.propositions.setdefault(claim, f"p{len(self.propositions)}")
        left, right = self.term(claim.lhs), self.term(claim.rhs)
        if _is_whole(claim.lhs) and _is_whole(claim.rhs):
            apart = (f"(>= (- {a} {b}) 1.0)" for a, b in ((left, right), (right, left)))
            self.facts.append(apply("or", f"(= {left} {right})", *apart))
        return apply(_RELATIONS[claim.rel_op], left, right)

    def term(self, e: Expr) -> str:
        if e not in self._terms:
            self._terms[e] = self._translate(e)
        return self._terms[e]

    def constant(self, e: Expr) -> str:
        """`e` as an opaque real."""
        return self.constants.setdefault(e, f"x{len(self.constants)}")

    def _translate(self, e: Expr) -> str:
        if e.is_Rational:
            size = f"{abs(e.p)}.0" if e.q == 1 else f"(/ {abs(e.p)}.0 {e.q}.0)"
            return f"(- {size})" if e.p < 0 else size
        if e.is_Symbol:
            return self._letter(e)
        if e.is_Add:
            return apply("+", *map(self.term, e.args))
        if e.is_Mul or e.is_Pow:
            return self._product(sp.Mul.make_args(e))
        if isinstance(e, sp.Abs):
            inner = self.term(e.args[0])
            return f"(ite (>= {inner} 0.0) {inner} (- {inner}))"
        if isinstance(e, sp.Min | sp.Max):
            return _extreme("<=" if isinstance(e, sp.Min) else ">=", [*map(self.term, e.args)])
        if isinstance(e, sp.Piecewise) and e.args[-1].cond is sp.true:
            text = self.term(e.args[-1].expr)
            for value, condition in reversed(e.args[:-1]):
                text = f"(ite {self.formula(condition)} {self.term(value)} {text})"
            return text
        return self.constant(e)

    def _letter(self, letter: Expr) -> str:
        name = self.constant(letter)
        if letter.is_positive:
            self.facts.append(f"(>= {name} 1.0)" if letter.is_integer else f"(> {name} 0.0)")
        elif letter.is_nonnegative:
            self.facts.append(f"(>= {name} 0.0)")
        return name

    def _product(self, factors: tuple[Expr, ...]) -> str:
        top: list[str] = []
        bottom: list[str] = []
        for factor in factors:
            base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
            if power.is_Rational and power.q <= HIGHEST_ROOT and abs(power.p) <= _HIGHEST_POWER:
                root = sp.Pow(base, sp.Rational(1, power.q), evaluate=False)
                unit = self.term(base) if power.q == 1 else self.constant(root)
                (top if power.p > 0 else bottom).extend([unit] * abs(power.p))
            else:
                top.append(self.constant(factor))
        return apply("/", apply("*", *top), apply("*", *bottom)) if bottom else apply("*", *top)


def _extreme(order: str, terms: list[str]) -> str:
    """By halves: each comparison writes its sides twice, so a chain would double at every term."""
    if len(terms) == 1:
        return terms[0]
    middle = len(terms) // 2
    first, second = _extreme(order, terms[:middle]), _extreme(order, terms[middle:])
    return f"(ite ({order} {first} {second}) {first} {second})"


def _is_whole(e: Expr) -> bool:
    if e.is_Add or e.is_Mul:
        return all(map(_is_whole, e.args))
    return bool(e.is_Atom and e.is_integer) or isinstance(e, sp.floor)
