"""ASCII for the characters that a terminal's code page lacks: α₁ ≤ x² becomes alpha_1 <= x^2."""

import re
import unicodedata

from mixbounds.render.mathematics import LOWERED, RAISED, SIGNS

_WORDS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "∼": "~", "≪": "<<", "≫": ">>", "±": "+/-",
    "×": "x", "·": "*", "⋅": "*", "÷": "/", "−": "-", "–": "-", "—": "--", "─": "-", "→": "->",
    "⇒": "=>", "⇔": "<=>", "√": "sqrt ", "∞": "inf", "∫": "integral", "∀": "for all ",
    "∪": "union", "∩": "intersect", "⌊": "floor(", "⌋": ")", "⌈": "ceil(", "⌉": ")", "█": "#",
    "“": '"', "”": '"', "‘": "'", "’": "'", "′": "'", "\u0304": "bar",
}  # fmt: skip
_SCRIPT = re.compile(f"([{LOWERED}]+)|[{RAISED}]+")


def spell_out(error: UnicodeError) -> tuple[str, int]:
    """An error handler for `codecs`. A letter of another script keeps its number, as \\u5317."""
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    if script := _SCRIPT.match(text, start):
        spelled = "".join(map(_word, unicodedata.normalize("NFKD", script[0])))
        spelled = f"({spelled})" if re.fullmatch(r"\w+[-+].*", spelled) else spelled
        words, end = ("_" if script[1] else "^") + spelled, script.end()
    else:
        words, end = _word(text[start]), start + 1
    # ετ is "epsilon tau", and 2ατ is "2alpha tau".
    following = text[end : end + 1]
    runs_on = words[1:] and words[-1].isalnum() and following.isalpha() and following not in LOWERED
    return words + (" " if runs_on and not words.startswith("\\") else ""), end


def _word(character: str) -> str:
    if character in _WORDS:
        return _WORDS[character]
    plain = unicodedata.normalize("NFKC", character)
    if character.isalpha():  # without its accents
        plain = unicodedata.normalize("NFD", plain)[0]
    if plain.isascii():
        return plain
    name = unicodedata.name(plain[0], "").lower().replace("lamda", "lambda")
    if greek := re.fullmatch(r"greek (small|capital) letter (\w+)", name):
        return greek[2] if greek[1] == "small" else greek[2].capitalize()
    if character in SIGNS:
        return SIGNS[character].removeprefix("\\")
    is_sign = unicodedata.category(character).startswith("S")
    return f"<{name}>" if is_sign else ascii(character)[1:-1]
