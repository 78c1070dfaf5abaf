"""What the stages of reading hand to one another, and how they word things."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError, quoted

HEAD_ROWS = 2000
"""The layout is judged from this many rows; every later row is then held to it."""
_MOST_LISTED = 8


@dataclass(frozen=True)
class Column:
    """Finite `values`, with `notes` on everything that was passed over or assumed."""

    values: NDArray[np.float64]
    name: str | None
    missing: int
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Request:
    """The user's options, checked. `column` is a position if an int, and `decimal` the mark."""

    column: str | int | None
    skip: int | None
    decimal: str | None


class Row(NamedTuple):
    line: int
    cells: list[str]


class Batch(NamedTuple):
    """Consecutive rows from `line` on; `folded` if a quoted cell holds a line break."""

    line: int
    cells: list[list[str]]
    folded: bool = False

    def rows(self) -> Iterator[Row]:
        line = self.line
        for cells in self.cells:
            yield Row(line, cells)
            line += 1 + (sum(cell.count("\n") for cell in cells) if self.folded else 0)


@dataclass(frozen=True)
class Table:
    """Rows of text cells. `separator` is "" for one cell a line, and None in a workbook."""

    head: Batch
    rest: Iterator[Batch]
    separator: str | None

    @property
    def unit(self) -> str:
        return "row" if self.separator is None else "line"


def refusal(problem: str) -> InputError:
    """A fault of the file; `read_column` adds its name."""
    return InputError("FILE", None, problem)


def shown(text: str) -> str:
    """Text from the file, in quotes, short and free of control characters."""
    safe = quoted(text.strip())
    return f'"{safe}"' if text.strip()[:1] == safe[:1] else safe


def listed(items: Iterable[str]) -> str:
    every: Sequence[str] = list(items)
    more = len(every) - _MOST_LISTED
    return ", ".join(every[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
