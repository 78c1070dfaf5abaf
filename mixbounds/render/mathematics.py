"""Mathematics in plain Unicode: a whole formula such as √(2L/k) ≤ p_k, or a sentence's α_n."""

import re
import unicodedata
from collections.abc import Callable, Iterator

SIGNS = {
    "ε": r"\varepsilon", "φ": r"\varphi", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx",
    "±": r"\pm", "×": r"\times", "·": r"\cdot", "−": "-", "→": r"\to", "∞": r"\infty",
    "∈": r"\in", "∫": r"\int", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow", "∃": r"\exists",
    "∀": r"\forall", "Σ": r"\Sigma", "∑": r"\sum", "≪": r"\ll", "≫": r"\gg", "∼": r"\sim",
    "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil", "ℓ": r"\ell", "′": "'",
    "…": r"\dots", "∪": r"\cup", "∩": r"\cap", "⊂": r"\subset", "ℕ": r"\mathbb{N}",
    "ℤ": r"\mathbb{Z}", "ℝ": r"\mathbb{R}", "⋅": r"\cdot", "÷": r"\div", "µ": r"\mu",
    "ς": r"\varsigma",
}  # fmt: skip
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
"""The Greek letters for which LaTeX has no command."""
_ESCAPES = {"\\": r"\backslash", "~": r"\sim", "^": r"\wedge", "*": "^{*}", "\xa0": " "}
_ESCAPES |= {c: f"\\{c}" for c in "&%$#_{}"}
RAISED, LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿ", "₀₁₂₃₄₅₆₇₈₉₋₊₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧ"
_FROM_RAISED = str.maketrans(RAISED, "0123456789-+n")
_TO_LOWERED = dict(zip("0123456789-+()aehijklmnoprstuvxβγ", LOWERED, strict=True))
_FROM_LOWERED = str.maketrans({small: c for c, small in _TO_LOWERED.items()})
_LETTER = r"[A-Za-z\u0370-\u03ff]"
_SCRIPT = rf"-?(?:[0-9]+(?:\.[0-9]+)?|[a-z]{{3,}}|{_LETTER})"
_TOKEN = re.compile(
    rf"(?P<raised>[{RAISED}]+)|(?P<lowered>[{LOWERED}]+)|(?P<barred>{_LETTER}\u0304)"
    r"|(?P<number>[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?)(?:e(?P<tens>[-+]?[0-9]+))?"
    r"|(?P<operator>log2|log|exp|min|max|lim|sup|inf)"
    r"|(?P<words> ?\b(?:and|or else|or|if|then|for|not|in|is|whole|some|otherwise)\b ?)"
    r"|(?P<name>[A-Z][a-z]{2,}|[a-z]{4,})|.",
    re.DOTALL,
)
SCRIPTED = re.compile(r"_(\([^()]*\)|\w)|\^\(([^()]*)\)|\^(\w+)")
"""A subscript, as the first group, or an exponent with or without its brackets."""
_SCRIPTED_IN_PROSE = re.compile(
    r'(?P<quoted>“[^”]*”|"[^"]*")|'
    r"(?<![\w.])(?:(?P<base>[αKSqtXuμCφmp]|Φ\u0304)"
    r"_(?P<sub>\([nk0-9+\- ]+\)|\{[^{}\s]+\}|[nkfG0-9])"
    r"|(?P<root>10|2)\^(?P<sup>-?[0-9]+))(?!\w)"
)
"""Only our own few, and none in quotes, since an underscore may be part of a user's name."""


def typeset(text: str, escape: Callable[[str], str], script: Callable[[str, str, str], str]) -> str:
    """Escape `text`, passing each α_n or 10^9 to `script` as (base, "_" or "^", script)."""
    parts, done = [], 0
    for match in _SCRIPTED_IN_PROSE.finditer(text):
        if match["quoted"]:
            continue
        parts.append(escape(text[done : match.start()]))
        if match["base"]:
            parts.append(script(match["base"], "_", match["sub"].strip("{}")))
        else:
            parts.append(script(match["root"], "^", match["sup"]))
        done = match.end()
    return "".join([*parts, escape(text[done:])])


def symbol(character: str) -> str | None:
    """The mathematics-mode form of a sign or a Greek letter."""
    if character in SIGNS:
        return SIGNS[character]
    if character in _LIKE_LATIN:
        return rf"\mathrm{{{_LIKE_LATIN[character]}}}"
    if not re.fullmatch("[Α-ΡΣ-Ωα-ω]", character):
        return None
    name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
    return "\\" + (name.capitalize() if character.isupper() else name)


def to_latex(text: str) -> str:
    r"""Only commands of this module's own choosing come out, whatever the text.

    >>> print(to_latex("√(2L/k) ≤ n^(1-Δ) log L_1"))
    \sqrt{2L/k} \le n^{1-\Delta } \log L_{1}
    """
    parts, place = [], 0
    while place < len(text):
        sign, operand = text[place], _operand(text, place)
        if operand is None:
            token = _TOKEN.match(text, place)
            assert token
            parts.append(_token(token))
            place = token.end()
            continue
        # An order statistic keeps its brackets: X_(i).
        bare = (
            operand[1:-1] if operand[0] == "{" or (operand[0] == "(" and sign != "_") else operand
        )
        inner = rf"\mathrm{{{bare}}}" if re.fullmatch("[a-z]{3,}", bare) else to_latex(bare)
        parts.append(rf"\sqrt{{{inner}}}" if sign == "√" else f"{sign}{{{inner}}}")
        place += 1 + len(operand)
    return re.sub(" +", " ", "".join(_one_script_each(parts))).replace("K_{n}", r"\mathcal{K}_{n}")


def _one_script_each(parts: list[str]) -> Iterator[str]:
    """LaTeX refuses a second subscript or exponent on one base, so that gets an empty base."""
    taken = ""
    for part in parts:
        sign = "^" if part == "'" else part[0]
        if sign in taken:
            yield "{}"
            taken = ""
        taken = taken + sign if sign in "^_" else taken if sign == " " else ""
        yield part


def with_subscripts(text: str) -> str:
    """For a terminal. A subscript that Unicode lacks stays as it is.

    >>> with_subscripts("L_1 + X_(n-k+1) + B_f")
    'L₁ + X₍ₙ₋ₖ₊₁₎ + B_f'
    """

    def lowered(match: re.Match[str]) -> str:
        script = match[1].strip("{}").replace(" ", "")
        known = set(script) <= set(_TO_LOWERED)
        return "".join(_TO_LOWERED[c] for c in script) if known else match[0]

    return re.sub(rf"_(\([^()]*\)|\{{[^{{}}]*\}}|{_SCRIPT})", lowered, text)


def _operand(text: str, place: int) -> str | None:
    """What the √, ^ or _ at this place applies to, with its brackets."""
    sign, rest = text[place], text[place + 1 :]
    if sign not in "√^_":
        return None
    if rest[:1] in ("(", "{"):
        depth = 0
        for i, c in enumerate(rest):
            depth += (c in "({") - (c in ")}")
            if depth == 0:
                return rest[: i + 1]
    match = re.match(rf"{_SCRIPT}(?:_{_SCRIPT})?" if sign == "√" else _SCRIPT, rest)
    return match[0] if match else None


def _token(token: re.Match[str]) -> str:
    text = token[0]
    if token["raised"]:
        return f"^{{{text.translate(_FROM_RAISED)}}}"
    if token["lowered"]:
        return f"_{{{to_latex(text.translate(_FROM_LOWERED))}}}"
    if token["barred"]:
        return rf"\bar{{{to_latex(text[0]).strip()}}}"
    if token["number"]:
        tens = rf"\times 10^{{{int(token['tens'])}}}" if token["tens"] else ""
        return token["number"].replace(",", "{,}") + tens
    if token["operator"]:
        return r"\log_{2} " if text == "log2" else rf"\{text} "
    if token["words"]:
        return rf"\text{{{text}}}"
    if token["name"]:
        spaced = token.string.startswith(" ", token.end())
        return rf"\mathrm{{{text}}}" + r"\," * spaced
    if text == "√":
        return r"\sqrt{\,}"
    command = symbol(text) or _ESCAPES.get(text)
    return text if command is None else command + " " * command[-1].isalpha()
