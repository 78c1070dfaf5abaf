"""A mixture beside one density, over a bar of the power. It is quick enough to follow a slider."""

import numpy as np

from bounds.inputs import Mixture
from mixbounds.render.drawing import Area, Drawing, Label, Line, Place, Shape
from mixbounds.views.proof.sketching import BLACK, BLUE, GREY, RED, TINTS
from verify.law import Array
from verify.one_sample import densities

_WIDTH, _HEIGHT, _MARGIN = 220, 104, 4
_AXIS, _PEAK = 36, 98
"""The heights of the densities' axis, and of their highest point."""
_REACH, _LEAST_SHIFT = 3.5, 3
"""In units of σ. The frame stands still up to that shift, so that the mixture is seen to move."""


def drawing(mixture: Mixture, power: float, wanted: float, *, of_class: bool) -> Drawing:
    shift = float(mixture.shift)
    centres = np.array([0, float(mixture.eps) * shift, shift])
    near = (centres[:, None] + np.linspace(-_REACH, _REACH, 29)).ravel()
    x = np.union1d(near, np.linspace(-_REACH, max(shift, _LEAST_SHIFT) + _REACH, 40))
    one, mixed, shifted = densities(mixture, x)

    def curve(heights: Array) -> list[Place]:
        across = _across((x - x[0]) / (x[-1] - x[0]))
        up = _AXIS + (_PEAK - _AXIS) * heights / one.max()
        return list(zip(across.tolist(), up.tolist(), strict=True))

    axis = [(_across(1), _AXIS), (_across(0), _AXIS)]
    legend = [
        ("— hardest mixture" if of_class else "— the mixture", BLACK),
        ("its shifted share", RED),
        ("- - one density", GREY),
    ]
    shapes: list[Shape] = [
        Area([*curve(shifted), *axis], TINTS[RED]),
        Line(axis, GREY, 0.6),
        Line(curve(one), GREY, dashed=True),
        Line(curve(mixed), BLACK, 1.5),
        *(Label((_across(1), 94 - 11 * i), *entry, "right") for i, entry in enumerate(legend)),
    ]
    return Drawing(_WIDTH, _HEIGHT, shapes + _bar(power, wanted))


def _across(share: Array) -> Array:
    return _MARGIN + (_WIDTH - 2 * _MARGIN) * share


def _bar(power: float, wanted: float) -> list[Shape]:
    def filled(share: float, colour: str) -> Area:
        left, right = _across(0), _across(share)
        return Area([(left, 15), (right, 15), (right, 26), (left, 26)], colour)

    mark = _across(wanted)
    return [
        filled(1, TINTS[GREY]),
        filled(power, BLUE),
        Line([(mark, 12), (mark, 29)], BLACK),
        Label((_across(0), 3), "power", BLUE, "left"),
        Label((_across(min(max(wanted, 0.25), 0.92)), 3), "wanted", BLACK),
    ]
