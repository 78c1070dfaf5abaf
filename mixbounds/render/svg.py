"""A drawing as SVG, on its own white ground so that it reads on a dark page too."""

import base64
import re
from html import escape

from mixbounds.render.drawing import FONT_SIZE, Area, Drawing, Label, Shape
from mixbounds.render.marks import resolve
from mixbounds.render.mathematics import SCRIPTED

_PIXELS_A_POINT = 1.5
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def render(drawing: Drawing) -> str:
    width, height = (round(side * _PIXELS_A_POINT) for side in (drawing.width, drawing.height))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {drawing.width:g} {drawing.height:g}" font-size="{FONT_SIZE}" '
        'font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        *(_shape(shape, drawing.height) for shape in drawing.shapes),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def data_uri(drawing: Drawing) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(drawing).encode()).decode()


def _shape(shape: Shape, height: float) -> str:
    if isinstance(shape, Label):
        x, y = shape.at
        text = resolve(shape.text, _stretch)
        style = f'fill="{shape.colour}" text-anchor="{_ANCHORS[shape.side]}"'
        return f'<text x="{x:.1f}" y="{height - y:.1f}" {style}>{text}</text>'
    points = " ".join(f"{x:.1f},{height - y:.1f}" for x, y in shape.points)
    if isinstance(shape, Area):
        return f'<polygon points="{points}" fill="{shape.colour}"/>'
    dashes = ' stroke-dasharray="3 2"' * shape.dashed
    style = f'fill="none" stroke="{shape.colour}" stroke-width="{shape.width:g}"{dashes}'
    return f'<polyline points="{points}" {style}/>'


def _stretch(kind: str, text: str) -> str:
    if kind == "formula":
        return SCRIPTED.sub(_script, escape(text))
    return f'<tspan font-weight="bold">{escape(text)}</tspan>' if kind else escape(text)


def _script(match: re.Match[str]) -> str:
    # Firefox has no baseline-shift, so a zero-width space carries the way back.
    drop = 2.2 if match[1] else -3.4
    small = f'<tspan dy="{drop}" font-size="75%">{match[1] or match[2] or match[3]}</tspan>'
    return f'{small}<tspan dy="{-drop}">\u200b</tspan>'
