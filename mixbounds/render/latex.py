"""A LaTeX fragment in plain ASCII; it needs amsmath, amssymb and booktabs."""

import re
import unicodedata

from mixbounds.render.blocks import Block, Document, Heading, Math, Table, Text, printable
from mixbounds.render.notation import typeset

_SIGNS = {
    "ε": r"\varepsilon", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "±": r"\pm",
    "×": r"\times", "·": r"\cdot", "−": "-", "→": r"\to", "∞": r"\infty", "∈": r"\in",
    "√": r"\surd", "²": "{}^2", "³": "{}^3", "⁴": "{}^4", "<": "<", ">": ">", "|": "|", "*": "{}^*",
    "∫": r"\int", "⇒": r"\Rightarrow",
}  # fmt: skip
_TEXT = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "“": "``", "”": "''", "’": "'", "–": "--", "—": "---", "…": r"\dots{}", "\xa0": "~",
    "[": "{[}", "]": "{]}", "█": r"\rule{0.4em}{1.2ex}",
} | {c: f"\\{c}" for c in "&%$#_{}"}  # fmt: skip
_PARAGRAPH_CELL = 36


def render(document: Document) -> str:
    return "\n\n".join(map(_block, document))


def _symbol(character: str) -> str | None:
    """The mathematics-mode form of a sign or a Greek letter."""
    if character in _SIGNS:
        return _SIGNS[character]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not greek:
        return None
    name = greek[2].lower().replace("lamda", "lambda")
    return "\\" + (name if greek[1] == "SMALL" else name.capitalize())


def _escape(text: str) -> str:
    def one(match: re.Match[str]) -> str:
        character, symbol = match[1], _symbol(match[1])
        if match[2]:
            return rf"\(\bar{{{symbol or _TEXT.get(character, character)}}}\)"
        return rf"\({symbol}\)" if symbol else _TEXT.get(character, character)

    return re.sub("(.)(\u0304)?", one, text)


def _script(base: str, kind: str, script: str) -> str:
    base, script = (
        "".join(f"{_symbol(c)} " if _symbol(c) else c for c in it) for it in (base, script)
    )
    return rf"\({base.strip()}{kind}{{{script}}}\)"


def _inline(text: str) -> str:
    return typeset(printable(text), _escape, _script)


def _block(block: Block) -> str:
    match block:
        case Heading():
            return rf"\subsection*{{{_inline(block.text)}}}"
        case Text():
            return rf"\noindent {_inline(block.text)}"
        case Math():
            return f"\\[\n{block.latex}\n\\]"
        case Table():
            return _table(block)


def _table(table: Table) -> str:
    columns = list(table.alignment)
    cells = [table.padded(row) for row in table.rows if not isinstance(row, str)]
    for i in range(table.columns):
        if any(len(row[i]) > _PARAGRAPH_CELL for row in cells):
            columns[i] = r"p{0.45\linewidth}"
    lines = [r"\begin{center}", rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\toprule"]
    if table.header:
        lines += [" & ".join(map(_inline, table.padded(table.header))) + r" \\", r"\midrule"]
    for row in table.rows:
        if isinstance(row, str):
            span = rf"\multicolumn{{{table.columns - 1}}}{{p{{0.8\linewidth}}}}{{{_inline(row)}}}"
            lines.append(rf" & {span} \\")
        else:
            lines.append(" & ".join(map(_inline, table.padded(row))) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{center}"])
