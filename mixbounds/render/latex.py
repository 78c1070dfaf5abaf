"""LaTeX in plain ASCII: a fragment that needs amsmath, amssymb and booktabs, or a document."""

import re
import unicodedata

from mixbounds.render.blocks import Block, Document, Figure, Fold, Heading, Link, Math, Table, Text
from mixbounds.render.drawing import FONT_SIZE, Area, Drawing, Label, Shape
from mixbounds.render.marks import resolve
from mixbounds.render.mathematics import LOWERED, RAISED, symbol, to_latex, typeset

_SIGNS = {"²": "{}^2", "³": "{}^3", "⁴": "{}^4", "<": "<", ">": ">", "|": "|", "*": "{}^*"}
_TEXT = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "“": "``", "”": "''", "‘": "`", "’": "'", "–": "--", "—": "---", "…": r"\dots{}", "\xa0": "~",
    "[": "{[}", "]": "{]}", "`": "{`}", "█": r"\rule{0.4em}{1.2ex}", "°": r"\(^\circ\)",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}",
    "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "£": r"\pounds{}", "§": r"\S{}",
    "€": r"\texteuro{}",
} | {c: f"\\{c}" for c in "&%$#_{}"}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0327": "c",
}  # fmt: skip
_ACCENTED = re.compile(f".[{''.join(_ACCENTS)}]{{0,3}}")
_PARAGRAPH_CELL = 36
_ROOT = re.compile(r"(√(?:\((?:[^()]|\([^()]*\))*\)|\w*)|[⁻¹]+)")
_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage{amsmath,amssymb,booktabs,color,graphicx}
\usepackage[margin=1in]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\setlength{\emergencystretch}{3em}
\setlength{\unitlength}{1bp}
\raggedbottom
% Drawings are PDF paths, so they need no further package or file.
\ifdefined\pdfliteral \newcommand{\drawn}[1]{\pdfliteral{q #1 Q}}
\else\ifdefined\pdfextension \newcommand{\drawn}[1]{\pdfextension literal{q #1 Q}}
\else \newcommand{\drawn}[1]{\special{pdf:content #1}} \fi\fi
% What is wider than the line is scaled to fit it.
\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\newcommand{\shown}[1]{{\nopagebreak\centering\fit{$\displaystyle #1$}\par}}
\newcommand{\aside}[1]{{\nopagebreak\parskip=0.25em\leftskip=1.5em\footnotesize\leavevmode
  \color[gray]{0.25}#1\par}}
\widowpenalty=10000 \clubpenalty=10000
"""


def render(document: Document, *, whole: bool = False) -> str:
    """A `whole` document compiles as it is, and has the figures too."""
    body = _blocks(document, whole)
    return f"{_PREAMBLE}\\begin{{document}}\n\n{body}\n\n\\end{{document}}" if whole else body


def _blocks(document: Document, whole: bool) -> str:
    return "\n\n".join(filter(None, (_block(block, whole) for block in document)))


def _escape(text: str) -> str:
    escaped = _ACCENTED.sub(lambda match: _character(match[0]), text)
    return re.sub("(?<=-)(?=-)", "{}", escaped) if "--" in text else escaped  # or they are a dash


def _character(accented: str) -> str:
    """One that LaTeX's standard fonts lack is written as its Unicode number."""
    parted = unicodedata.normalize("NFD", accented)
    parted = parted if set(parted[1:]) <= _ACCENTS.keys() else accented
    base, accents = parted[0], parted[1:]
    sign = _SIGNS.get(base) or symbol(base)
    if accented[1:] == "\u0304" and base.isalpha() and (sign or base.isascii()):
        return rf"\(\bar{{{sign or base}}}\)"
    if sign or base in RAISED + LOWERED:
        written = rf"\({sign or to_latex(base)}\)"
    else:
        written = _TEXT.get(base, base if base.isascii() else "")
    if not written or (accents and not base.isalpha()):
        return "".join(rf"{{[}}U+{ord(c):04X}{{]}}" for c in accented)
    if sign and accents:  # Greek, which is set as mathematics
        return rf"\(\{'acute' if accents[-1] == chr(0x301) else 'ddot'}{{{sign}}}\)"
    for accent in sorted(accents, key=lambda it: _ACCENTS[it] in "cd"):  # those below go on last
        written = rf"\{_ACCENTS[accent]}{{{written}}}"
    return written


def _mathematics(text: str) -> str:
    foreign = re.compile(r"[^\0-\x7f]")
    return foreign.sub(lambda match: rf"\mbox{{{_character(match[0])}}}", to_latex(text))


def _script(base: str, kind: str, script: str) -> str:
    return rf"\({to_latex(base).strip()}{kind}{{{_mathematics(script)}}}\)"


def _inline(text: str) -> str:
    return resolve(text, _stretch)


def _stretch(kind: str, text: str) -> str:
    if kind == "formula":
        return rf"\({_mathematics(text).strip()}\)"
    if kind == "verbatim":
        return _escape(text)
    shown = "".join(
        _stretch("formula", part) if i % 2 else typeset(part, _escape, _script)
        for i, part in enumerate(_ROOT.split(text))
    )
    return rf"\textbf{{{shown}}}" if kind in ("strong", "fails", "undecided") else shown


def _block(block: Block, whole: bool) -> str:
    match block:
        case Heading():
            level = "sub" * (block.minor + (not whole))
            return rf"\{level}section*{{{_inline(block.text)}}}"
        case Text(quiet=True) if whole:
            return rf"\aside{{{_inline(block.text)}}}"
        case Text():
            return rf"\noindent {_inline(block.text)}"
        case Math():
            return rf"\shown{{{block.latex}}}" if whole else f"\\[\n{block.latex}\n\\]"
        case Table():
            return _table(block)
        case Fold():
            return f"{{\\footnotesize\n{_blocks(block.blocks, whole)}\\par}}"
        case Figure():
            return _figure(block.drawing, block.caption) if whole else ""
        case Link():
            return rf"\noindent {_inline(block.text)}: \texttt{{{_escape(block.path)}}}"


def _figure(drawing: Drawing, caption: str) -> str:
    lines = [
        r"\medskip\begin{minipage}{\linewidth}{\centering",
        rf"\fit{{\fontsize{{{FONT_SIZE}}}{{{FONT_SIZE}}}\selectfont%",
        rf"\begin{{picture}}({drawing.width:g},{drawing.height:g})",
        *map(_shape, drawing.shapes),
        r"\end{picture}}\par}\smallskip",
        rf"\small {_inline(caption)}",
        r"\end{minipage}\medskip",
    ]
    return "\n".join(lines)


def _shape(shape: Shape) -> str:
    rgb = [f"{channel / 255:.2f}" for channel in bytes.fromhex(shape.colour[1:])]
    if isinstance(shape, Label):
        words = rf"\textcolor[rgb]{{{','.join(rgb)}}}{{{_inline(shape.text)}}}"
        x, y = shape.at
        return rf"\put({x:.1f},{y:.1f}){{\makebox[0pt][{shape.side[0]}]{{{words}}}}}"
    path = " ".join(f"{x:.1f} {y:.1f} {'l' if i else 'm'}" for i, (x, y) in enumerate(shape.points))
    if isinstance(shape, Area):
        paint = f"rg {path} f"
    else:
        paint = f"RG 1 j {shape.width:g} w {'[3 2] 0 d ' * shape.dashed}{path} S"
    return rf"\put(0,0){{\drawn{{{' '.join(rgb)} {paint}}}}}"


def _table(table: Table) -> str:
    columns = list(table.alignment)
    cells = [table.padded(row) for row in table.rows if not isinstance(row, str)]
    for i in range(table.columns):
        if any(len(row[i]) > _PARAGRAPH_CELL for row in cells):
            columns[i] = rf"p{{{0.75 if table.columns == 2 else 0.45}\linewidth}}"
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
