"""Wording that the three cross-checks share."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from bounds.grades import Verdict
from mixbounds.render.blocks import Text
from mixbounds.views.phrases import to_error

_MOST_LISTED = 10


def tally(checks: int, violations: int) -> str:
    """The answer, without its full stop.

    >>> tally(100, 0), tally(1, 1)
    ('No violation in 100 checks', '1 violation in 1 check')
    """
    if not checks:
        return "Nothing could be checked"
    found = {0: "No violation", 1: "1 violation"}.get(violations, f"{violations} violations")
    return f"{found} in 1 check" if checks == 1 else f"{found} in {checks:,} checks"


def violations(rows: Sequence[Any], describe: Callable[[Any], str]) -> list[Text]:
    """A sentence for each of the first rows that fail, and a count of the rest."""
    lines = [describe(row) for row in rows if not row.verdict]
    if (others := len(lines) - _MOST_LISTED) > 0:
        lines[_MOST_LISTED:] = [f"The other {others} violations are in the rows."]
    return list(map(Text, lines))


def verdict_word(verdict: Verdict | None) -> str:
    return "holds" if verdict else "FAILS"


def probability(value: float, error: float = 0.0) -> str:
    """To four places, unless it is too small or too rough for them."""
    plain = (value == 0 or abs(value) >= 0.001) and error < 5e-5
    return f"{value:.4f}" if plain else to_error(value, error, 2)


def give_or_take(value: float, low: float, high: float) -> str:
    """A simulated probability, with a reach that covers both ends of its interval.

    >>> give_or_take(0.05, 0.0461, 0.05432)
    '0.0500 ± 0.0044'
    """
    shown = round(value, 4)
    return f"{shown:.4f} ± {math.ceil(max(shown - low, high - shown) * 1e4) / 1e4:.4f}"
