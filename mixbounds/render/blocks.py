"""The blocks that a view builds and every renderer reads. All text is plain Unicode."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    """A paragraph. In a terminal a `tight` one follows the block before it with no blank line."""

    text: str
    tight: bool = False
    indent: int = 0


@dataclass(frozen=True)
class Math:
    """A displayed formula, and the `plain` lines that a terminal shows for it."""

    latex: str
    plain: str
    tight: bool = False
    indent: int = 0


@dataclass(frozen=True)
class Table:
    """A row that is one string spans all columns but the first. `header` may be empty.

    `align` has "l" or "r" for each column; missing ones are "l".
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str] | str]
    align: str = ""
    tight: bool = False

    @property
    def columns(self) -> int:
        cells = [row for row in (self.header, *self.rows) if not isinstance(row, str)]
        return max(2, *map(len, cells))

    @property
    def alignment(self) -> str:
        return self.align.ljust(self.columns, "l")

    def padded(self, row: Sequence[str]) -> list[str]:
        return [*row, *[""] * (self.columns - len(row))]


Block: TypeAlias = Heading | Text | Math | Table
Document: TypeAlias = Sequence[Block]


def printable(text: str) -> str:
    """Control characters written out, so that text from a user's file cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else ascii(c)[1:-1] for c in text)
