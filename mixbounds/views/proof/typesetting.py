"""Claims as formulas: in a sentence, or displayed as LaTeX and as lines that fit a terminal."""

import re
from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from bounds.proofs.language.claims import Expr, relations
from bounds.proofs.printing import Plain, plain
from mixbounds.render.blocks import Math
from mixbounds.render.marks import formula
from mixbounds.render.mathematics import to_latex, with_subscripts
from mixbounds.render.text import WIDTH

INDENT = 6
_LONGEST_ROW = 80
"""In plain characters: the typeset form of a longer formula is broken into rows."""
_LONGEST_SHARED_ROW = 60
_TURNED = {">": "<", ">=": "<="}


class Latex(Plain):
    """The same walk over an expression as for plain text, so the two cannot differ in content."""

    own_form = "tex"
    relations = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}  # noqa: RUF012
    forms = {  # noqa: RUF012
        "Pi": r"\pi", "Exp1": "e", "Infinity": r"\infty", "NegativeInfinity": r"-\infty",
        "exp": r"\exp\left({}\right)",
        "φ": r"\varphi\left({}\right)", "log2": r"\log_2\left({}\right)",
        "log": r"\log\left({}\right)", "Abs": r"\left|{}\right|",
        "floor": r"\left\lfloor {}\right\rfloor", "Min": r"\min\left({}\right)",
        "Max": r"\max\left({}\right)", "and": r"\ \text{ and }\ ",
        "Implies": r"\text{{if }}\ {}\ \text{{ then }}\ {}",
        "BooleanTrue": r"\text{{true}}", "BooleanFalse": r"\text{{false}}",
        "Mean": r"\mathbb{{E}}\left[{}\right]", "Q": r"Q\left({}\right)",
        "Qinv": r"Q^{{-1}}\left({}\right)", "Tail": r"\bar\Phi\left({}\right)",
        "TailInverse": r"\bar\Phi^{{-1}}\left({}\right)",
        "Limit": r"\lim_{{{1} \to \infty}} \left[{0}\right]",
        "Integral": r"\int_{{{2}}}^{{{3}}} \left[{0}\right] d{1}",
        "Derivative": r"\frac{{d}}{{d{1}}} \left[{0}\right]",
        "case": r"{} & \text{{if }} {}", "otherwise": r"{} & \text{{otherwise}}",
        "Piecewise": r"\begin{{cases}} {} \\ {} \end{{cases}}", "brackets": r"\left({}\right)",
    }  # fmt: skip

    def letter(self, name: str) -> str:
        return to_latex(name).strip()

    def product(self, factors: list[str]) -> str:
        return r"\,".join(factors)

    def fraction(self, top: str, bottom: str, factors: int) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def root(self, text: str) -> str:
        return rf"\sqrt{{{text}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}"

    def alone(self, factor: str) -> str:
        return factor


latex = Latex()


def displayed(claim: Expr) -> Iterator[Math]:
    """A claim's relations, short ones sharing a line."""
    row: list[tuple[Expr, ...]] = []
    for chain in _chains(claim):
        if row and len(_row(plain, [*row, chain], ", ")) > _LONGEST_SHARED_ROW:
            yield _math(row)
            row = []
        row.append(chain)
    if row:
        yield _math(row)


def in_a_line(claim: Expr) -> str:
    return _row(plain, _chains(claim), ", ")


def inline(claim: Expr) -> str:
    return formula(in_a_line(claim))


def title_of(result: str) -> str:
    """A result's full name, from its short one."""
    kind = {"A": "Lemma", "P": "Proposition", "C": "Corollary"}.get(result[0], "Theorem")
    return f"{kind} {result.lstrip('PC')}"


def _chains(claim: Expr) -> Iterator[tuple[Expr, ...]]:
    """Each relation alone, but x > a and x < b together, to be written a < x < b."""
    rest = list(relations(claim))
    while rest:
        first, second = rest.pop(0), rest[0] if rest else sp.true
        bounds = first.is_Relational and second.is_Relational and first.lhs == second.lhs
        if bounds and first.rel_op in _TURNED and second.rel_op in _TURNED.values():
            yield first, rest.pop(0)
        else:
            yield (first,)


def _row(write: Plain, chains: Iterable[tuple[Expr, ...]], between: str) -> str:
    def written(chain: tuple[Expr, ...]) -> str:
        if len(chain) == 1:
            return write(chain[0])
        lower, upper = chain
        return f"{write(lower.rhs)} {write.relations[_TURNED[lower.rel_op]]} {write(upper)}"

    return between.join(map(written, chains))


def _math(chains: Sequence[tuple[Expr, ...]]) -> Math:
    text, typeset = _row(plain, chains, ",  "), _row(latex, chains, r", \qquad ")
    if len(text) > _LONGEST_ROW and len(chains[0]) == 1 and len(rows := _rows(chains[0][0])) > 1:
        lines = r" \\ \displaystyle \qquad ".join(rows)
        typeset = rf"\begin{{array}}{{l}} \displaystyle {lines} \end{{array}}"
    return Math(typeset, _wrapped(with_subscripts(text)), tight=True, indent=INDENT)


def _rows(claim: Expr) -> list[str]:
    """Broken before "then", before the relation, or between the terms of a sum."""
    if isinstance(claim, sp.Implies):
        premise, conclusion = map(latex, claim.args)
        return [rf"\text{{if }}\ {premise}", rf"\text{{then }}\ {conclusion}"]
    if not claim.is_Relational:
        return [latex(claim)]
    pieces: list[tuple[str, int]] = []
    for start, side in (("", claim.lhs), (f"{latex.relations[claim.rel_op]} ", claim.rhs)):
        lengths = [len(term) for term in plain.terms(side)]
        first, *others = latex.terms(side)
        if sum(lengths) <= _LONGEST_ROW:
            first, others, lengths = latex(side), [], [sum(lengths)]
        pieces += zip([start + first, *others], lengths, strict=True)
    rows, used = [""], 0
    for piece, length in pieces:
        if used > _LONGEST_ROW // 8 < length and used + length > _LONGEST_ROW:
            rows, used = [*rows, "{}"], 0
        rows[-1], used = f"{rows[-1]} {piece}", used + length
    return rows


def _wrapped(text: str) -> str:
    """Lines that fit, broken at a relation if possible, else at the least nested sum or product."""
    lines, room, depth = [], WIDTH - INDENT, 0
    while len(text) > room and " " in text[3 : room + 1]:
        merits = {}
        for i in (i for i in range(3, room + 1) if text[i] == " "):
            nesting = depth + _nesting(text[:i])
            natural = nesting == 0 and re.match(r" (?:[=≤≥<>]|then|and|or) ", text[i:])
            merits[i] = (i > room // 4, bool(natural), (text[i + 1] in "+-") - nesting, i)
        cut = max(merits, key=merits.__getitem__)
        lines.append(text[:cut])
        depth += _nesting(text[:cut])
        text = " " + text[cut:]
    return "\n".join([*lines, text])


def _nesting(text: str) -> int:
    return sum((c in "([") - (c in ")]") for c in text)
