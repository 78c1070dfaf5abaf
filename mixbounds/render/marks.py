"""Marks inside a block's text: a verdict, a formula, an erratum, or words to stress.

A mark opens and closes with one of Unicode's noncharacters, which are set aside for such use, so
marked text is still a string that can be joined and formatted. What is inside a mark is escaped
like any other text.
"""

import re
from collections.abc import Callable

_OPENERS = {
    "holds": "\ufdd0", "fails": "\ufdd1", "undecided": "\ufdd2", "strong": "\ufdd3",
    "formula": "\ufdd4", "erratum": "\ufdd5",
}  # fmt: skip
_KINDS = {opener: kind for kind, opener in _OPENERS.items()}
_CLOSER = "\ufddf"
_MARKED = re.compile(f"([{''.join(_KINDS)}])([^\ufdd0-\ufddf]*){_CLOSER}")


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


def prose(text: str) -> str:
    """Our own sentences, in which mathematics stands between dollars. Never for a user's text."""
    return re.sub(r"\$([^$]+)\$", lambda match: formula(match[1]), text)


def unmarked(text: str) -> str:
    return _MARKED.sub(r"\2", text)


def resolve(text: str, plain: Callable[[str], str], special: Callable[[str, str], str]) -> str:
    """Pass unmarked stretches to `plain`, and marked ones to `special` as (kind, text)."""
    first, *pieces = _MARKED.split(text)
    triples = zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    return plain(first) + "".join(
        special(_KINDS[o], inner) + plain(rest) for o, inner, rest in triples
    )


def mark(kind: str, text: str) -> str:
    return _OPENERS[kind] + unmarked(text) + _CLOSER
