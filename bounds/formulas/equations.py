"""A formula as the paper writes it: a left-hand side, and each named part defined beneath."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from bounds.arithmetic import terms
from bounds.arithmetic.terms import TERMS, Term
from bounds.densities import GAUSSIAN

_GAUSSIAN_FUNCTIONS = {
    "normal_pdf": "φ_G is the standard Gaussian density.",
    "normal_sf": "Φ̄_G is the standard Gaussian survival function.",
    "normal_isf": "Φ̄_G is the standard Gaussian survival function.",
}
_TAILS = {"normal_sf", "normal_isf"}
_SUM, _PRODUCT, _FUNCTION, _POWER, _ATOM = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "negative": _PRODUCT, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_BINDING |= {"log": _FUNCTION, "sqrt": _FUNCTION, "cases": _SUM, "min_over_ranks": _SUM}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LETTERS = {
    "α": r"\alpha", "β": r"\beta", "δ": r"\delta", "ε": r"\varepsilon", "π": r"\pi", "ρ": r"\rho",
    "σ": r"\sigma", "τ": r"\tau", "∞": r"\infty", "*": r"^\star", "K_n": r"\mathcal{K}_n",
    " required": r"_{\mathrm{required}}",
}  # fmt: skip
_FORMS = {
    "+": ("{} + {}", "{} + {}"),
    "-": ("{} − {}", "{} - {}"),
    "negative": ("−{}", "-{}"),
    "=": ("{} = {}", "{} = {}"),
    ">": ("{} > {}", "{} > {}"),
    "and": ("{} and {}", r"{} \text{{ and }} {}"),
    "cases": (
        "{}\nif {},\nand {} otherwise",
        r"\begin{{cases}} {} & \text{{if }} {}, \\ {} & \text{{otherwise}} \end{{cases}}",
    ),
    "min_over_ranks": ("the least, over k in K_n, of\n{}", r"\min_{{k \in \mathcal{{K}}_n}} {}"),
    "floor_log2": ("⌊log₂ {}⌋", r"\lfloor \log_2 {} \rfloor"),
    "exp": ("exp({})", r"\mathrm{{e}}^{{{}}}"),
    "cot": ("cot({})", r"\cot\left({}\right)"),
    "min": ("min({}, {})", r"\min\left({}, {}\right)"),
    "log_gamma": ("log Γ({})", r"\log\Gamma\left({}\right)"),
    "normal_pdf": ("φ_G({})", r"\varphi_G\left({}\right)"),
    "normal_sf": ("Φ̄_G({})", r"\bar\Phi_G\left({}\right)"),
    "normal_isf": ("Φ̄_G⁻¹({})", r"\bar\Phi_G^{{-1}}\left({}\right)"),
    "student_isf": ("Φ̄⁻¹({1})", r"\bar\Phi^{{-1}}\left({1}\right)"),
    "gennorm_isf": ("Φ̄⁻¹({1})", r"\bar\Phi^{{-1}}\left({1}\right)"),
}
"""For each operator, its text and its LaTeX."""


@dataclass(frozen=True)
class Line:
    """One equality, as Unicode `text` and as `latex`."""

    text: str
    latex: str


@dataclass(frozen=True, repr=False)
class Equation:
    """The first of the `lines` is the formula, and the others define its parts.

    It prints as text, and a notebook typesets it. `notes` say what its special functions are, and
    `inputs` are the values that were given for its letters, all but the `unknowns`.
    """

    lines: tuple[Line, ...]
    notes: tuple[str, ...]
    inputs: dict[str, str]
    unknowns: tuple[str, ...]

    def __repr__(self) -> str:
        first, *parts = (line.text.replace("\n", "\n      ") for line in self.lines)
        beneath = [f"{'and' if i else 'where':>5} {part}" for i, part in enumerate(parts)]
        return "\n".join([first, *beneath, *self.notes])

    @property
    def latex(self) -> str:
        """A `split` environment, to go in a display; it needs amsmath."""
        rows = " \\\\\n".join("  " + line.latex.replace(" = ", " &= ", 1) for line in self.lines)
        return f"\\begin{{split}}\n{rows}\n\\end{{split}}"

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"


def write_equation(
    symbol: str,
    formula: Term,
    parts: Mapping[str, Term],
    inputs: dict[str, str],
    unknowns: tuple[str, ...],
) -> Equation:
    """`parts` are the quantities that the paper names. Long repeats get a letter of their own."""
    formula = formula.replace({part: terms.name(label) for label, part in parts.items()})
    formula = formula.replace({GAUSSIAN.pdf(TERMS, x): TERMS.normal_pdf(x) for x in formula})
    sides = {symbol: formula, **parts}
    for letter in "uvwz":
        counts = Counter(term for side in sides.values() for term in side)
        repeated = [term for term, count in counts.items() if count > 1 and _is_long(term)]
        if repeated:
            part = max(repeated, key=lambda term: len(list(term)))
            sides = {
                label: side.replace({part: terms.name(letter)}) for label, side in sides.items()
            }
            sides[letter] = part
    used = {term.operator for side in sides.values() for term in side}
    notes = [note for function, note in _GAUSSIAN_FUNCTIONS.items() if function in used]
    if used & {"student_isf", "gennorm_isf"}:
        notes.append(f"Φ̄ is the survival function of {inputs['density']}.")
    lines = tuple(_line(label, side) for label, side in sides.items())
    return Equation(lines, tuple(dict.fromkeys(notes)), inputs, unknowns)


def _line(label: str, side: Term) -> Line:
    equality = terms.apply("=", terms.name(label), side)
    return Line(_write(equality), _write(equality, latex=True, stacked=True))


def _is_long(term: Term) -> bool:
    if term.operator == "*" and term.operands[0].operator == "number":
        return False  # name x rather than 2x
    inside = list(term)
    return len(inside) > 10 or (len(inside) > 4 and any(it.operator in _TAILS for it in inside))


def _write(term: Term, *, latex: bool = False, stacked: bool = False) -> str:
    """As Unicode text or as LaTeX, with the brackets that it needs.

    Fractions are `stacked` in LaTeX, except in an exponent or inside a logarithm.
    """

    def bracketed(text: str) -> str:
        return rf"\left({text}\right)" if latex else f"({text})"

    def inner(operand: Term, least: int = _SUM, *, stacked: bool = stacked) -> str:
        text = _write(operand, latex=latex, stacked=stacked)
        binding = _BINDING.get(operand.operator, _ATOM)
        if (stacked and operand.operator == "/") or (latex and operand.operator == "sqrt"):
            binding = _POWER
        return bracketed(text) if binding < least else text

    match term.operator, term.operands:
        case "number", _:
            return str(term.label)
        case "name", _:
            letters = "|".join(map(re.escape, _LETTERS))
            return re.sub(letters, lambda it: _LETTERS[it[0]], term.label) if latex else term.label
        case "*", (left, right):
            first = inner(left, _FUNCTION if left.operator == "/" else _PRODUCT)
            second = inner(right, _PRODUCT if right.operator == "*" else _FUNCTION)
            return first + _times(left, right, first, second, latex) + second
        case "/", (top, bottom):
            if stacked:
                if top.operator == "negative" and top.operands[0].operator != "*":
                    return rf"-\frac{{{inner(top.operands[0])}}}{{{inner(bottom)}}}"
                return rf"\frac{{{inner(top)}}}{{{inner(bottom)}}}"
            return f"{inner(top, _PRODUCT)}/{inner(bottom, _FUNCTION)}"
        case "^", (base, exponent):
            if latex:
                return f"{inner(base, _ATOM)}^{{{inner(exponent, stacked=False)}}}"
            if exponent.operator == "number":
                return inner(base, _ATOM) + inner(exponent).translate(_SUPERSCRIPTS)
            return f"{inner(base, _ATOM)}^{inner(exponent, _ATOM)}"
        case "sqrt", (x,):
            return rf"\sqrt{{{inner(x)}}}" if latex else f"√{inner(x, _ATOM)}"
        case "log", (x,):
            argument = bracketed(inner(x, stacked=False)) if x.operands else f" {inner(x)}"
            return "\\log" + argument if latex else "log" + argument
        case "exp", (x,):
            return _FORMS["exp"][latex].format(inner(x, stacked=False))
        case "-" | "negative", (*before, last):
            return _FORMS[term.operator][latex].format(*map(inner, before), inner(last, _PRODUCT))
        case ">", (left, right) if all(it.operator != "name" for it in left):
            return f"{inner(right)} < {inner(left)}"
    return _FORMS[term.operator][latex].format(*map(inner, term.operands))


def _times(left: Term, right: Term, first: str, second: str, latex: bool) -> str:
    """What stands between two factors: 2kβ, but 2 log n, and k · 2."""
    if second[0].isdigit() or (latex and second.startswith(r"\frac") and first[-1].isdigit()):
        return r" \cdot " if latex else " · "
    functions = any(
        it.operator not in ("name", "number", *"+-*^", "negative") for it in (*left, *right)
    )
    return " " if latex or functions else ""
