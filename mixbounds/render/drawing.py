"""A small vector drawing, which needs no plotting library to become SVG or LaTeX.

Lengths are in points, from the lower left corner. Colours are written as "#rrggbb".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Place: TypeAlias = tuple[float, float]
Side: TypeAlias = Literal["left", "center", "right"]

FONT_SIZE = 9


@dataclass(frozen=True)
class Line:
    points: Sequence[Place]
    colour: str
    width: float = 1.2
    dashed: bool = False


@dataclass(frozen=True)
class Area:
    points: Sequence[Place]
    colour: str


@dataclass(frozen=True)
class Label:
    """Text, which may hold formulas, with the `side` of its baseline that lies `at` a place."""

    at: Place
    text: str
    colour: str
    side: Side = "center"


Shape: TypeAlias = Line | Area | Label


@dataclass(frozen=True)
class Drawing:
    """Later shapes cover earlier ones."""

    width: float
    height: float
    shapes: Sequence[Shape]
