"""One look for every figure. It never touches pyplot or the user's matplotlib settings."""

import io
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

# The Okabe-Ito palette, which colour-blind readers can tell apart. Vary the line style too.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#666666"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)
DASHES = ("-", "--", "-.", ":")


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show a figure that pyplot does not know about."""
        return to_bytes(self, "png", dpi=100)


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.0, 4.4), **shared: Any
) -> tuple[Figure, list[Any]]:
    """A figure of `size` inches, and its axes in reading order."""
    figure = _Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.25, linewidth=0.6)
        panel.set_axisbelow(True)
        panel.set_prop_cycle(color=COLOURS)
    return figure, axes


def to_bytes(figure: Figure, kind: str, dpi: int = 160) -> bytes:
    """The figure as "png", "svg" or "pdf"; the same figure gives the same bytes."""
    buffer = io.BytesIO()
    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with rc_context({"svg.hashsalt": "mixbounds", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=undated.get(kind))
    return buffer.getvalue()
