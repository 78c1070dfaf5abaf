"""What one cell is: a number under either decimal mark, a missing value, or text."""

import re
import unicodedata

MISSING = frozenset(
    {"", ".", "NA", "na", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "-nan"}
    | {"NULL", "null", "None"}
)
"""Case matters: Na is sodium."""
OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "point", ",": "comma"}

_PLAIN = {0x2212: "-", 0x2013: "-", 0x2019: "'", 0xA0: "'", 0x2009: "'", 0x202F: "'"} | {
    code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)
}
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<group>[{other}'])\d{{3}}(?:(?P=group)\d{{3}})*)"
        rf"(?:{fraction})?|[{mark}]\d+)(?:[eE][+-]?\d+|[dD][+-]\d+)?"
    )
    for mark, other, fraction in ((".", ",", r"\.\d*"), (",", ".", r",\d+"))
}
_IN_PLACE_OF_VALUE = re.compile(
    r"[+-]?((?i:inf|infinity)|∞)|#[A-Z/0]+[!?]|#{3,}|Err:\d+"
    r"|N/?D|n[./]d\.?|BDL|< ?([\d.,]+|LO[DQ])|[-?]"
)
_WITH_UNIT = re.compile(r"[$€£¥<>(] ?([\d.,+-]+)\)?|([\d.,+-]+)(?: ?[%€°]\w?| [^\W\d]{1,3})")
_HINTS = {
    r"\([\d.,]+\)|[\d.,]+-": "write a negative number with a minus sign in front",
    r"[+-]?[\d.,]+ ?%": "remove the percent sign",
    r"[<>≤≥]=? ?[+-]?[\d.,]+": "the test cannot use a censored value",
    r"[+-]?\d[\d.,]*( \d[\d.,]*)+": "write one number in a cell, without spaces",
    r"=.+": "the formula has no saved result, so open the file in a spreadsheet and save it",
}


class Stored(str):
    """A workbook's own number, which has a decimal point whatever its text cells have."""


def trimmed(cell: str) -> str:
    """Without spaces, or the marks that exports and joined files leave at the ends."""
    return cell.strip().strip("\0\x1a\ufeff\u200b").strip()


def number(cell: str, mark: str) -> float | None:
    """The cell's value if `mark` is the decimal mark; the other one may group thousands.

    >>> number("1.234,5", ","), number("1.234,5", ".")
    (1234.5, None)
    """
    if isinstance(cell, Stored):
        return float(cell)
    text = _plain(cell)
    if not _NUMBERS[mark].fullmatch(text):
        return None
    text = text.replace(OTHER_MARK[mark], "").replace("'", "").replace(",", ".")
    return float(text.lower().replace("d", "e"))


def is_number(cell: str) -> bool:
    text = _plain(cell)
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


def is_missing(cell: str) -> bool:
    return trimmed(cell) in MISSING


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def is_grouped(cell: str, mark: str) -> bool:
    """Whether a number has thousands separators."""
    text = _plain(cell)
    return not isinstance(cell, Stored) and (OTHER_MARK[mark] in text or "'" in text)


def is_only_numbers(text: str) -> bool:
    """Whether the text is one or more numbers with nothing but separators between them."""
    words = [word for word in re.split(r"[\s,;|]+", text) if word]
    return bool(words) and all(map(is_number, words))


def is_numeric(cell: str) -> bool:
    """Whether a cell is meant as a number, readable or not: 5, but also $5, 5% and 5 kg."""
    dressed = _WITH_UNIT.fullmatch(_plain(cell))
    if dressed and is_number(dressed[1] or dressed[2]):
        return True
    return is_number(cell) or ("\n" not in cell and is_only_numbers(cell))


def stands_for_value(cell: str) -> bool:
    """Whether text is what people write in place of a value: NA, ND, <0.5, #DIV/0!."""
    text = _plain(cell)
    return bool(text) and (text in MISSING or bool(_IN_PLACE_OF_VALUE.fullmatch(text)))


def is_near_number(cell: str) -> bool:
    """Whether text is more likely a damaged value (1.2.3, O.5, about 1.5) than a name (PM2.5)."""
    text = _plain(cell)[:100]  # the patterns below are slow on a very long cell
    if _IN_PLACE_OF_VALUE.fullmatch(text):
        return True
    if not re.search(r"\d", text):
        return False
    letters = sum(map(str.isalpha, text))
    return (
        letters == 0
        or (letters <= 2 and bool(re.match(r"\W*\d|[+-]?[OolI]\d*[.,]\d", text)))
        or bool(re.fullmatch(r"(\S+ )?[+-]?\d+[.,]\d+ ?\S*", text))
    )


def likely_fix(cell: str) -> str | None:
    text = _plain(cell)
    return next((hint for form, hint in _HINTS.items() if re.fullmatch(form, text)), None)


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or how their accents are stored."""
    return " ".join(unicodedata.normalize("NFKC", trimmed(name)).casefold().split())


def _plain(cell: str) -> str:
    text = trimmed(cell)
    return text if text.isascii() else text.translate(_PLAIN)
