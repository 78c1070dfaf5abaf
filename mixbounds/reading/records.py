"""What the stages of reading hand to one another, and how they word things."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.errors import quoted

_MOST_LISTED = 8


@dataclass(frozen=True)
class Request:
    """The user's options, and the `notes` on all that is passed over or assumed in reading.

    A column is a name, or a position from 1. `beside` pairs the options "counts", "se" and "by",
    in that order, with their columns. The values become doubles, except those that `needs_digits`
    picks from an array of doubles, which keep every digit.
    """

    column: str | int | None = None
    skip: int | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    beside: Sequence[tuple[str, str | int]] = ()
    p_values: bool = False
    needs_digits: Callable[[NDArray[Any]], NDArray[Any]] = np.isinf
    notes: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """Rows of text cells. `separator` is "" for one cell a line, and None in a workbook.

    `after(line)` gives a few of the first rows again, as if so many lines were skipped.
    """

    head: list[Row]
    rest: Iterator[Iterable[Row]]
    separator: str | None
    after: Callable[[int], "Table"]

    @property
    def unit(self) -> str:
        return "row" if self.separator is None else "line"


class Refusal(Exception):
    """A fault of the file, with its remedy. `read_column` adds the file's name."""


class LineFault(Refusal):
    """Its arguments are a line's number, what follows that number in the message, and a remedy."""


def shown(text: str) -> str:
    """Text from the file, in quotes, short and free of control characters."""
    safe = quoted(text.strip())
    return f'"{safe}"' if text.strip()[:1] == safe[:1] else safe


def listed(items: Iterable[str]) -> str:
    more = len(every := list(items)) - _MOST_LISTED
    return ", ".join(every[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def where(unit: str, places: Sequence[int]) -> str:
    return f"{'at' if len(places) == 1 else 'first at'} {unit} {places[0]}"
