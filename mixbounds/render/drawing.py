"""A small vector drawing, which needs no plotting library to become SVG or LaTeX.

Lengths are in points, from the lower left corner. Colours are written as "#rrggbb".
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Place: TypeAlias = tuple[float, float]
Side: TypeAlias = Literal["left", "center", "right"]

FONT_SIZE = 9
# From the Okabe-Ito palette, each with a tint for shading.
BLUE, RED, GREEN, GREY, BLACK = "#0072B2", "#C85400", "#007F5C", "#666666", "#000000"
TINTS = {BLUE: "#BFDCEC", RED: "#F5D2B8", GREEN: "#C4E8DE", GREY: "#EBEBEB"}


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
