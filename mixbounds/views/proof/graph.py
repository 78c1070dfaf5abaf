"""The graph of a proof: an arrow runs from each step to those that the join needs it for."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from bounds.proofs.records import Proof
from mixbounds.render.blocks import Figure
from mixbounds.render.drawing import Area, Drawing, Label, Line, Place, Shape
from mixbounds.render.marks import prose
from mixbounds.views.proof.sketching import BLACK, GREY, RED, WIDTH, arrowhead
from mixbounds.views.proof.typesetting import title_of

_CONCLUSION = "conclusion"
_TINTS = ("#BFDCEC", "#F9E3B3", "#C4E8DE", "#F0D5E5", "#D9D4F0", "#E2E2B8", "#F5D2B8")
_ROW, _BOX, _LEGEND_ROW = 31, 14, 12
_LETTER, _PADDING, _GAP = 4.7, 10, 9
_ROOM = 0.8 * WIDTH  # for the boxes of a row: the rest is for arrows that pass it
_SWEEPS, _ONE_SIDED = 24, 7

Uses = dict[str, list[str]]


@dataclass(frozen=True)
class _Box:
    text: str
    tint: str = "#FFFFFF"
    routine: bool = False
    broken: bool = False

    @property
    def width(self) -> float:
        return _LETTER * len(self.text) + _PADDING


Boxes = dict[str, _Box]


def graph(proof: Proof) -> Figure:
    boxes, uses = _nodes(proof)
    rows, paths = _rows(_without_shortcuts(uses), boxes)
    across = _spread(rows, paths, boxes)
    legend = _LEGEND_ROW * len(proof.parts) + 10
    heights = [legend + _BOX / 2 + _ROW * level for level in range(len(rows))]
    places = {node: (across[node], y) for y, row in zip(heights, rows, strict=True) for node in row}
    shapes: list[Shape] = []
    for path in paths:
        shapes += _arrow([places[node] for node in path], boxes[path[-1]].width / 3)
    for node, box in boxes.items():
        shapes += _draw_box(box, places[node])
    for i, part in enumerate(proof.parts):
        y = legend - 8 - _LEGEND_ROW * (i + 0.5)
        shapes.append(Area(_corners((10, y), 12, 8), _TINTS[i % len(_TINTS)]))
        shapes.append(Label((21, y - 3), prose(f"Part {i + 1}. {part.title}"), BLACK, "left"))
    caption = (
        "The steps and what each needs, as the join checked them. A routine step is a bare "
        "number. An arrow is left out where a longer path already leads the same way."
    )
    return Figure("graph", Drawing(WIDTH, heights[-1] + _BOX / 2 + 3, shapes), caption)


def _nodes(proof: Proof) -> tuple[Boxes, Uses]:
    """Each node comes after those that it uses."""
    broken = {problem.at for problem in proof.join.breaks}
    tints = {k: _TINTS[i % len(_TINTS)] for i, part in enumerate(proof.parts) for k in part.steps}
    boxes: Boxes = {}
    uses: Uses = {}
    for step in (step for step in proof.steps if not step.dropped):
        for result in step.results:
            boxes[result], uses[result] = _Box(title_of(result)), []
        text = f"{step.number}" if step.routine else f"{step.number} {step.id}"
        boxes[step.id] = _Box(text, tints[step.number], step.routine, step.id in broken)
        uses[step.id] = [used for used in (*step.uses, *step.results) if used in boxes]
    uses[_CONCLUSION] = [used for used in proof.join.uses if used in boxes]
    boxes[_CONCLUSION] = _Box(proof.title, broken=_CONCLUSION in broken)
    return boxes, uses


def _without_shortcuts(uses: Uses) -> Uses:
    below: dict[str, set[str]] = {}
    for node, used in uses.items():
        below[node] = set(used).union(*(below[other] for other in used))
    return {
        node: [a for a in used if not any(a in below[b] for b in used)]
        for node, used in uses.items()
    }


def _rows(uses: Uses, boxes: Boxes) -> tuple[list[list[str]], list[list[str]]]:
    """Rows from the conclusion up, and each arrow's path, with a point in each row it passes."""
    levels: dict[str, int] = {}
    filled: Counter[int] = Counter()
    for node in reversed(list(uses)):
        users = [levels[user] for user in levels if node in uses[user]]
        level = max(users, default=0) + (node != _CONCLUSION)
        while filled[level] + boxes[node].width > _ROOM:
            level += 1
        levels[node] = level
        filled[level] += round(boxes[node].width + _GAP)
    rows: list[list[str]] = [[] for _ in range(max(levels.values()) + 1)]
    paths = []
    for node in uses:
        rows[levels[node]].append(node)
        for used in uses[node]:
            passed = range(levels[used] - 1, levels[node], -1)
            for level in passed:  # arrows from one step share their way down
                if f"{used} at {level}" not in rows[level]:
                    rows[level].append(f"{used} at {level}")
            paths.append([used, *(f"{used} at {level}" for level in passed), node])
    return rows, paths


def _spread(rows: list[list[str]], paths: list[list[str]], boxes: Boxes) -> dict[str, float]:
    """Sweeps up and down the rows. Each node moves toward its neighbours, as far as there is room.

    At first only the row before pulls, which undoes most crossings.
    """
    links = {pair for path in paths for pair in pairwise(path)}
    widths = {node: boxes[node].width if node in boxes else 0 for row in rows for node in row}
    near = {node: [a if b == node else b for a, b in links if node in (a, b)] for node in widths}
    across = {node: WIDTH * (i + 0.5) / len(row) for row in rows for i, node in enumerate(row)}
    for sweep in range(_SWEEPS):
        for before, row in pairwise([[], *(rows[::-1] if sweep % 2 else rows)]):
            wanted = {}
            for node in row:
                pulling = [it for it in near[node] if it in before or sweep >= _ONE_SIDED]
                wanted[node] = fmean(across[it] for it in pulling or [node])
            row.sort(key=wanted.__getitem__)
            places = _apart([wanted[node] for node in row], [widths[node] for node in row])
            across |= zip(row, places, strict=True)
    left = min(x - widths[node] / 2 for node, x in across.items())
    right = max(x + widths[node] / 2 for node, x in across.items())
    return {node: x + (WIDTH - left - right) / 2 for node, x in across.items()}


def _apart(wanted: list[float], widths: list[float]) -> list[float]:
    """Places near those wanted, in order, with no overlap: the mean of packing from each side."""
    gap = min(_GAP, (WIDTH - 4 - sum(widths)) / len(widths))

    def packed(places: list[float], sizes: list[float]) -> list[float]:
        found, edge, still = [], 2.0, sum(sizes) + gap * (len(sizes) - 1)
        for place, size in zip(places, sizes, strict=True):
            start = min(max(place - size / 2, edge), WIDTH - 2 - still)
            found.append(start + size / 2)
            edge, still = start + size + gap, still - size - gap
        return found

    mirrored = packed([WIDTH - x for x in reversed(wanted)], widths[::-1])[::-1]
    return [(a + WIDTH - b) / 2 for a, b in zip(packed(wanted, widths), mirrored, strict=True)]


def _arrow(places: list[Place], reach: float) -> list[Shape]:
    points = [(x, y + side * _BOX / 2) for x, y in places for side in (1, -1)][1:-1]
    # Arrows into one box arrive side by side.
    (x, y), before = points[-1], points[-2]
    points[-1] = (x + max(-reach, min(reach, (before[0] - x) / 6)), y)
    return [Line(points, GREY, 0.6), arrowhead(before, points[-1], GREY, size=4)]


def _corners(centre: Place, width: float, height: float) -> list[Place]:
    (x, y), signs = centre, ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return [(x + i * width / 2, y + j * height / 2) for i, j in signs]


def _draw_box(box: _Box, centre: Place) -> list[Shape]:
    corners = _corners(centre, box.width, _BOX)
    colour = RED if box.broken else BLACK
    shapes: list[Shape] = [Area(corners, box.tint)]
    if box.broken or not box.routine:
        shapes.append(Line([*corners, *corners[:2]], colour, 2 if box.broken else 0.6))
    return [*shapes, Label((centre[0], centre[1] - 3), box.text, colour)]
