"""Marks inside a block's text: a verdict, a formula, an erratum, stress, or a user's name.

A mark opens and closes with one of Unicode's noncharacters, which are set aside for such use, so
marked text is still a string that can be joined and formatted. What is inside a mark is escaped
like any other text.
"""

import re
from collections.abc import Callable, Iterator

_OPENERS = {
    "holds": "\ufdd0", "fails": "\ufdd1", "undecided": "\ufdd2", "strong": "\ufdd3",
    "formula": "\ufdd4", "erratum": "\ufdd5", "verbatim": "\ufdd6",
}  # fmt: skip
_KINDS = {opener: kind for kind, opener in _OPENERS.items()}
_CLOSER = "\ufddf"
_MARKED = re.compile(f"([{''.join(_KINDS)}])([^\ufdd0-\ufddf]*){_CLOSER}")


def mark(kind: str, text: str) -> str:
    return _OPENERS[kind] + unmarked(text) + _CLOSER


def marked(verdict: str, text: str | None = None) -> str:
    """The word "holds", "fails" or "undecided", or other `text`, in that verdict's colour."""
    return mark(verdict, f"{verdict}" if text is None else text)


def strong(text: str) -> str:
    return mark("strong", text)


def formula(text: str) -> str:
    """Mathematics within a sentence, given in plain Unicode such as √(2L/k) or p_k."""
    return mark("formula", text)


def erratum(number: int) -> str:
    """An erratum's number, which the calculator links to that erratum."""
    return mark("erratum", str(number))


def verbatim(text: str) -> str:
    """A user's name, which is not to be typeset although it may look like X_1."""
    return mark("verbatim", printable(text))


def prose(text: str) -> str:
    """Our own sentences, in which mathematics stands between dollars. Never for a user's text."""
    return re.sub(r"\$([^$]+)\$", lambda match: formula(match[1]), text)


def unmarked(text: str) -> str:
    return _MARKED.sub(r"\2", text)


def stretches(text: str) -> Iterator[tuple[str, str]]:
    """Each stretch's kind of mark, or "" if it has none, and its words."""
    first, *rest = _MARKED.split(text)
    yield "", first
    for opener, inside, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        yield from ((_KINDS[opener], inside), ("", after))


def resolve(text: str, write: Callable[[str, str], str]) -> str:
    """The text as a renderer will `write` each of its stretches, which are made printable first."""
    return "".join(write(kind, printable(words)) for kind, words in stretches(text))


def printable(text: str) -> str:
    """Control characters written out, so that text from a user's file cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else ascii(c)[1:-1] for c in text)
