"""The blocks that a view builds and every renderer reads. All text is plain Unicode.

`marks` can pick out a verdict or a formula within it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mixbounds.render.drawing import Drawing


@dataclass(frozen=True)
class Heading:
    """A `minor` one stands under another. On a page, a link can lead to its `anchor`."""

    text: str
    minor: bool = False
    anchor: str = ""


@dataclass(frozen=True)
class Text:
    """A paragraph. In a terminal a `tight` one follows the block before it with no blank line.

    A page sets a `quiet` one in small type.
    """

    text: str
    tight: bool = False
    indent: int = 0
    quiet: bool = False


@dataclass(frozen=True)
class Hint(Text):
    """Advice that names a flag, and the same `in_python`'s names. A page leaves it out."""

    in_python: str = ""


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


@dataclass(frozen=True)
class Fold:
    """Blocks that a reader may skip. A page shows the `summary`, which opens on a click.

    A terminal shows the summary alone unless the fold is `open`. LaTeX sets the blocks small.
    """

    summary: str
    blocks: "Document"
    open: bool = False


@dataclass(frozen=True)
class Figure:
    """A drawing. `name` can be a file's; a terminal and a LaTeX fragment leave the figure out."""

    name: str
    drawing: Drawing
    caption: str


@dataclass(frozen=True)
class Link:
    """A paragraph that points to a file of the project, by its `path` from the project's root."""

    text: str
    path: str


Block: TypeAlias = Heading | Text | Math | Table | Fold | Figure | Link
Document: TypeAlias = Sequence[Block]
