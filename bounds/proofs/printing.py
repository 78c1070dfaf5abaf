"""Claims as one line of plain text, which is how results name their terms.

sympy's own printers write 1 - ε as -ε + 1 and take √(2L/k) apart, which a reader would not.
"""

import re
from collections.abc import Sequence

import sympy as sp

from bounds.proofs.language.argument import Range
from bounds.proofs.language.claims import Expr

Side = list[tuple[Expr, Expr]]
"""The factors of a numerator or denominator: each a base, or finished text, and its exponent."""


class Plain:
    """Unicode text. A subclass changes the pieces, never their arrangement."""

    own_form = "plain"  # the attribute in which a function may say how it is written
    relations: dict[str, str] = {  # noqa: RUF012
        "==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "<": "<", ">": ">",
    }  # fmt: skip
    forms: dict[str, str] = {  # noqa: RUF012
        "Pi": "π", "Exp1": "e", "Infinity": "∞", "NegativeInfinity": "-∞",
        "exp": "exp({})", "log": "log({})", "log2": "log2({})", "φ": "φ({})",
        "Abs": "|{}|", "floor": "floor({})", "Min": "min({})", "Max": "max({})",
        "Q": "Q({})", "Qinv": "Q⁻¹({})", "Tail": "Φ̄({})", "TailInverse": "Φ̄⁻¹({})",
        "Mean": "E[{}]", "Limit": "lim [{0}]", "Integral": "∫[{2}, {3}] [{0}] d{1}",
        "and": " and ", "Implies": "if {} then {}", "BooleanTrue": "true", "BooleanFalse": "false",
        "case": "{} if {}", "otherwise": "{} otherwise", "Piecewise": "({}; {})",
        "Derivative": "d/d{1} [{0}]", "brackets": "({})",
    }  # fmt: skip

    def letter(self, name: str) -> str:
        return name

    def product(self, factors: list[str]) -> str:
        """A number stands close to a letter or a root: 2k, but 2 log(n)."""
        first, *rest = factors
        if rest and first.isdigit() and not re.match(r"[a-z]{2}|\d", rest[0]):
            return first + " ".join(rest)
        return " ".join(factors)

    def fraction(self, top: str, bottom: str, factors: int) -> str:
        return f"{top}/({bottom})" if factors > 1 else f"{top}/{bottom}"

    def root(self, text: str) -> str:
        return f"√{text}" if re.fullmatch(r"\d+|[^\W\d](_\w)?", text) else f"√({text})"

    def power(self, base: str, exponent: str) -> str:
        raised = {"2": "²", "3": "³", "4": "⁴"}.get(exponent)
        return base + (raised or (f"^{exponent}" if len(exponent) == 1 else f"^({exponent})"))

    def alone(self, factor: str) -> str:
        """A bracketed sum that is a whole numerator or denominator."""
        return self.forms["brackets"].format(factor)

    def __call__(self, e: Expr) -> str:
        if e.is_Relational:
            return f"{self(e.lhs)} {self.relations[e.rel_op]} {self(e.rhs)}"
        if isinstance(e, sp.Tuple):
            return self.forms["and"].join(map(self._clause, e.args))
        if isinstance(e, sp.Implies):
            return self.forms["Implies"].format(*map(self._clause, e.args))
        if isinstance(e, sp.Min | sp.Max):
            return self.forms[type(e).__name__].format(", ".join(map(self, e.args)))
        if e.is_Symbol:
            return self.letter(e.name)
        if e.is_Integer:
            return str(e)
        if e.is_Add:
            return " ".join(self.terms(e))
        if e.is_Mul or e.is_Rational or e.is_Pow:
            return self._product(e)
        if isinstance(e, sp.Derivative):  # in Taylor's formula, for a general function
            text = self(e.expr)
            for letter in e.variables:
                text = self.forms["Derivative"].format(text, self(letter))
            return text
        if isinstance(e, sp.Piecewise):
            (first, condition), (second, _) = e.args
            case = self.forms["case"].format(self(first), self(condition))
            return self.forms["Piecewise"].format(
                case, self.forms["otherwise"].format(self(second))
            )
        parts = e.args[:2] if isinstance(e, sp.Limit) else e.args
        if isinstance(e, sp.Integral):
            parts = (e.function, *e.limits[0])
        name, printed = type(e).__name__, [self(part) for part in parts]
        form = getattr(e, self.own_form, self.forms.get(name))
        if form is not None:
            return form.format(*printed)
        return self.letter(name) + self.forms["brackets"].format(", ".join(printed))

    def _clause(self, e: Expr) -> str:
        return self.forms["brackets"].format(self(e)) if isinstance(e, sp.Implies) else self(e)

    def span(self, span: Range) -> str:
        if span.low is None or span.high is None:
            return self(span.conditions[0])
        if span.low == span.high:
            return f"{self(span.letter)} = {self(span.low)}"
        below = self.relations["<=" if span.low_closed else "<"]
        return f"{self(span.low)} {below} {self(span.conditions[1])}"

    def terms(self, e: Expr) -> list[str]:
        """The terms of a sum, each after the first with its sign."""
        if not e.is_Add:
            return [self(e)]
        terms = sorted(e.as_ordered_terms(), key=_place_in_sum)
        if len(terms) == 3 and terms[0] == 1 and terms[1].is_Symbol and (-terms[2]).is_Symbol:
            terms = [*terms[1:], terms[0]]  # n - k + 1
        rest = (f"- {self._term(-t)}" if _is_minus(t) else f"+ {self(t)}" for t in terms[1:])
        return [self(terms[0]), *rest]

    def _term(self, e: Expr) -> str:
        return self.forms["brackets"].format(self(e)) if e.is_Add else self(e)

    def _product(self, e: Expr) -> str:
        """As one fraction, with all its square roots under one sign: `over` and `under` there."""
        coefficient, product = _with_density(e).as_coeff_Mul()
        sides: list[Side] = [[], [], [], []]
        top, bottom, over, under = sides
        for factor in _factors(product):
            base, exponent = (factor.base, factor.exp) if factor.is_Pow else (factor, sp.S.One)
            if exponent == sp.S.Half and base.is_Integer and coefficient.q % base == 0:
                coefficient, exponent = coefficient * base, -exponent  # √2/2 is 1/√2
            if exponent in (sp.S.Half, -sp.S.Half):
                whole = not base.is_Mul or sp.denom(base) != 1 or _is_minus(base)
                parts = [base] if whole else base.as_ordered_factors()
                (over if exponent > 0 else under).extend((part, sp.S.One) for part in parts)
            elif exponent.is_Rational and exponent < 0:
                bottom.append((base, -exponent))
            else:
                top.append((base, exponent))
        if over:
            top.append((self.root(self._ratio(over, under)), sp.S.One))
        elif under:
            bottom.append((self.root(self._ratio(under, [])), sp.S.One))
        for side, number in ((top, abs(coefficient.p)), (bottom, coefficient.q)):
            if number != 1:
                side.insert(0, (sp.Integer(number), sp.S.One))
        if coefficient < 0:
            return f"-{self._ratio(top, bottom, bare=False)}"
        return self._ratio(top, bottom)

    def _ratio(self, top: Side, bottom: Side, bare: bool = True) -> str:
        """If `bare`, a sum that is all there is goes without brackets."""

        def lone_sum(side: Side) -> bool:
            return len(side) == 1 and side[0][1] == 1 and getattr(side[0][0], "is_Add", False)

        def join(side: Side) -> str:
            if bottom and lone_sum(side):
                return self.alone(self(side[0][0]))
            return self.product([self._factor(*factor) for factor in side] or ["1"])

        if bottom:
            return self.fraction(join(top), join(bottom), len(bottom))
        return self(top[0][0]) if bare and lone_sum(top) else join(top)

    def _factor(self, base: Expr, exponent: Expr) -> str:
        if isinstance(base, str):
            return base
        text = self(base)
        compound = base.is_Add or base.is_Mul or base.is_Pow or (base.is_Rational and base.q > 1)
        if compound or (exponent != 1 and re.search(r"[*²]$|^\\exp|^\\log", text)):
            text = self.forms["brackets"].format(text)
        return text if exponent == 1 else self.power(text, self(exponent))


def listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def _is_minus(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _place_in_sum(term: Expr) -> tuple[bool, bool, int]:
    """What is added before what is taken away; 1 first, then simple terms before long ones."""
    size = sum(not part.is_Number for part in sp.preorder_traversal(term))
    return _is_minus(term), term != 1, size or 100


def _with_density(e: Expr) -> Expr:
    """With φ(x) for a factor exp(-x²/2)/√(2π), or for its reciprocal."""
    factors = sp.Mul.make_args(e)
    for bell in (factor for factor in factors if isinstance(factor, sp.exp)):
        for power in (1, -1):
            square = -2 * power * bell.args[0]
            scaled = sp.sqrt(2) in factors and sp.sqrt(sp.pi) ** -power in factors
            if scaled and square.is_Pow and square.exp == 2:
                return e / bell * (sp.sqrt(2 * sp.pi) * sp.Function("φ")(square.base)) ** power
    return e


def _factors(product: Expr) -> list[Expr]:
    """In the order of print, with log2(x) for log(x)/log(2)."""
    factors = [] if product == 1 else product.as_ordered_factors()
    logarithms = [factor for factor in factors if isinstance(factor, sp.log)]
    if len(logarithms) == 1 and 1 / sp.log(2) in factors:
        factors = [factor for factor in factors if factor not in (*logarithms, 1 / sp.log(2))]
        factors.append(sp.Function("log2")(*logarithms[0].args))
    return sorted(factors, key=_weight)


def _weight(factor: Expr) -> int:
    """Constants, then letters, then brackets, then functions."""
    base = factor.base if factor.is_Pow else factor
    return 0 if base.is_Rational else 1 if base.is_Atom else 2 if base.is_Add else 3


plain = Plain()
