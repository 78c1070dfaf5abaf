"""What the stages of reading hand to one another, and how they word things."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.errors import InputError, quoted
from verify.data.arrays import RULES, Rule

HEAD_ROWS = 2000
"""The layout is judged from this many rows; every later row is then held to it."""
_MOST_LISTED = 8


@dataclass(frozen=True)
class Column:
    """Finite `values`, with `notes` on everything that was passed over or assumed.

    If other columns are read `beside` it, every row is kept, and a missing value is nan.
    """

    values: NDArray[Any]
    name: str | None
    missing: int = 0
    notes: tuple[str, ...] = ()
    beside: dict[str, "Column"] = field(default_factory=dict)

    def named(self) -> NDArray[Any]:
        """The values, with the name as a pandas Series has it: a name can tell what they are."""
        values = self.values.view(_NamedArray)
        values.name = self.name
        return values


class _NamedArray(np.ndarray):
    name: str | None


@dataclass(frozen=True)
class Request:
    """The user's options. A column is a name, or a position from 1.

    `beside` names the columns for "counts" and "se", and then those of labels, for "by 1", "by 2"
    and so on. The values become doubles, except those that `needs_digits` picks from an array of
    doubles, which keep every digit.
    """

    column: str | int | None = None
    skip: int | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    beside: dict[str, str | int] = field(default_factory=dict)
    p_values: bool = False
    needs_digits: Callable[[NDArray[Any]], NDArray[Any]] = np.isinf

    def rule(self, option: str) -> Rule | None:
        return RULES.get("p_values" if option == "column" and self.p_values else option)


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

    def fault(self, line: int, cause: str, fix: str) -> "LineFault":
        return LineFault(line, f"{self.unit} {line}{cause}", fix)


class LineFault(InputError):
    def __init__(self, line: int, cause: str, fix: str) -> None:
        super().__init__("FILE", None, f"{cause}; {fix}")
        self.line, self.cause, self.fix = line, cause, fix


def is_label(option: str) -> bool:
    return option.startswith("by")


def refusal(problem: str) -> InputError:
    """A fault of the file; `read_column` adds its name."""
    return InputError("FILE", None, problem)


def shown(text: str) -> str:
    """Text from the file, in quotes, short and free of control characters."""
    safe = quoted(text.strip())
    return f'"{safe}"' if text.strip()[:1] == safe[:1] else safe


def listed(items: Iterable[str]) -> str:
    more = len(every := list(items)) - _MOST_LISTED
    return ", ".join(every[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
