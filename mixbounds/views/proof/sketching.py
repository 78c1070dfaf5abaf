"""Curves, shading, arrows and labels in the coordinates of a small plot."""

import math
from collections.abc import Callable

from mixbounds.render.drawing import Area, Drawing, Label, Line, Place, Shape, Side
from mixbounds.render.marks import prose

WIDTH, HEIGHT = 450, 164
# From the Okabe-Ito palette, each with a tint for shading.
BLUE, RED, GREEN, GREY, BLACK = "#0072B2", "#C85400", "#007F5C", "#666666", "#000000"
TINTS = {BLUE: "#BFDCEC", RED: "#F5D2B8", GREEN: "#C4E8DE", GREY: "#EBEBEB"}
_SEGMENT = 4  # points of length
_MARGIN, _BELOW, _ABOVE = 22, 30, 22

Curve = Callable[[float], float]


def arrowhead(start: Place, tip: Place, colour: str, size: float = 4.5) -> Area:
    angle = math.atan2(start[1] - tip[1], start[0] - tip[0])
    wings = [
        (tip[0] + size * math.cos(angle + turn), tip[1] + size * math.sin(angle + turn))
        for turn in (-0.4, 0.4)
    ]
    return Area([tip, *wings], colour)


class Panel:
    """One of `count` plots side by side. Mathematics in a label stands between dollars."""

    def __init__(self, title: str, x: Place, y: Place, *, place: int = 0, count: int = 2) -> None:
        self._x, self._y = x, y
        self._left = place * WIDTH / count + _MARGIN
        self._width = WIDTH / count - 1.5 * _MARGIN
        middle = (self._left + self._width / 2, HEIGHT - 12)
        self.shading: list[Shape] = []
        self.shapes: list[Shape] = [Label(middle, prose(title), BLACK)]

    def _at(self, x: float, y: float, right: float = 0, up: float = 0) -> Place:
        """The place of a point, moved by some points' length."""
        (x0, x1), (y0, y1) = self._x, self._y
        return (
            self._left + self._width * (x - x0) / (x1 - x0) + right,
            _BELOW + (HEIGHT - _BELOW - _ABOVE) * (y - y0) / (y1 - y0) + up,
        )

    def _placed(self, points: list[Place]) -> list[Place]:
        return [self._at(*point) for point in points]

    def _trace(self, f: Curve, span: Place | None) -> list[Place]:
        start, end = span or self._x
        count = max(8, round((self._at(end, 0)[0] - self._at(start, 0)[0]) / _SEGMENT))
        return [(x, f(x)) for x in (start + (end - start) * i / count for i in range(count + 1))]

    def axes(self, across: str = "", up: str = "") -> None:
        (x0, x1), (y0, y1) = self._x, self._y
        self.guide([(x0, y0), (x1, y0)], dashed=False)
        if across:
            self.shapes.append(Label(self._at(x1, y0, up=-24), prose(across), GREY, "right"))
        if up:
            self.guide([(x0, y0), (x0, y1)], dashed=False)
            self.shapes.append(Label(self._at(x0, y1, 4, -9), prose(up), GREY, "left"))

    def guide(self, points: list[Place], dashed: bool = True) -> None:
        self.shapes.append(Line(self._placed(points), GREY, 0.6, dashed))

    def line(self, points: list[Place], colour: str, dashed: bool = False) -> None:
        self.shapes.append(Line(self._placed(points), colour, 1.3, dashed))

    def curve(self, f: Curve, colour: str, span: Place | None = None, dashed: bool = False) -> None:
        self.line(self._trace(f, span), colour, dashed)

    def area(self, points: list[Place], colour: str) -> None:
        self.shading.append(Area(self._placed(points), TINTS[colour]))

    def shade(self, f: Curve, colour: str, span: Place, down_to: Curve | None = None) -> None:
        floor = self._trace(down_to, span) if down_to else [(x, self._y[0]) for x in span]
        self.area([*self._trace(f, span), *reversed(floor)], colour)

    def label(
        self, x: float, y: float, text: str, colour: str = BLACK, side: Side = "center"
    ) -> None:
        self.shapes.append(Label(self._at(x, y), prose(text), colour, side))

    def tick(self, x: float, text: str, up_to: float | None = None) -> None:
        """A place on the horizontal axis, with a dashed line `up_to` a height."""
        y0 = self._y[0]
        self.shapes.append(Line([self._at(x, y0), self._at(x, y0, up=-2.5)], GREY, 0.6))
        self.shapes.append(Label(self._at(x, y0, up=-12), prose(text), BLACK))
        if up_to is not None:
            self.guide([(x, y0), (x, up_to)])

    def dot(self, x: float, y: float, colour: str, radius: float = 2.2) -> None:
        turns = (math.tau * i / 8 for i in range(8))
        rim = [self._at(x, y, radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]
        self.shapes.append(Area(rim, colour))

    def bar(self, x: float, y: float, colour: str) -> None:
        corners = [(x - 0.3, 0), (x - 0.3, y), (x + 0.3, y), (x + 0.3, 0)]
        self.shapes.append(Area(self._placed(corners), colour))

    def measure(self, start: Place, end: Place, colour: str = BLACK) -> None:
        """A length, with an arrowhead at each end."""
        a, b = self._placed([start, end])
        self.shapes += [Line([a, b], colour, 0.7), arrowhead(a, b, colour), arrowhead(b, a, colour)]


def drawing(panels: list[Panel]) -> Drawing:
    shapes = [shape for panel in panels for shape in (*panel.shading, *panel.shapes)]
    return Drawing(WIDTH, HEIGHT, shapes)
