"""One look for every figure. It never touches pyplot or the user's matplotlib settings."""

import io
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from matplotlib import rc_context, ticker
from matplotlib.figure import Figure

# The Okabe-Ito palette, which colour-blind readers can tell apart. Vary the line style too.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#666666"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK)
DASHES = ("-", "--", "-.", ":")


_NARROW: ContextVar[bool] = ContextVar("narrow", default=False)
_NARROW_INCHES, _NARROW_LETTERS = 3.9, 44
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SAVING = threading.Lock()


@contextmanager
def for_width(*, narrow: bool) -> Iterator[None]:
    """A `narrow` figure is laid out for a phone, where its text then keeps its size."""
    token = _NARROW.set(narrow)
    try:
        yield
    finally:
        _NARROW.reset(token)


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show a figure that pyplot does not know about."""
        return to_bytes(self, "png", dpi=100)

    def legend(self, *entries: Any, **layout: Any) -> Any:
        if not _NARROW.get():
            return super().legend(*entries, **layout)
        legend = super().legend(*entries, **layout | {"ncols": 1})
        self.set_figheight(self.get_figheight() + 0.21 * len(legend.texts))
        return legend


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.0, 4.4), **shared: Any
) -> tuple[Figure, list[Any]]:
    """A figure of `size` inches, and its axes in reading order."""
    if _NARROW.get():
        rows, columns = rows * columns, 1
        size = (_NARROW_INCHES, 1 + 2.4 * rows)
    figure = _Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(alpha=0.25, linewidth=0.6)
        panel.set_axisbelow(True)
        panel.set_prop_cycle(color=COLOURS)
    return figure, axes


def wrapped(title: str) -> str:
    """In lines that fit the figure. A dollar in a density's name opens no mathematics."""
    tied = title.replace(" = ", "\xa0=\xa0").replace("$", r"\$")
    return textwrap.fill(tied, _NARROW_LETTERS if _NARROW.get() else 75).replace("\xa0", " ")


def log_axis(axes: Any, which: str, span: tuple[float, float] | None = None) -> None:
    """Make axis "x" or "y" logarithmic, with plain numbers where it covers few decades."""
    axes.set(**{f"{which}scale": "log"}, **({f"{which}lim": span} if span else {}))
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    axis.set_minor_locator(ticker.NullLocator())  # these ticks would take a third of the time
    is_plain = high < 2000 * low and 1e-4 < low < high < 1e6
    is_crowded = _NARROW.get() and high > 30 * low if is_plain else high > 100 * low
    steps: tuple[float, ...] = (1, 2, 5)
    if is_crowded:
        steps = (1,)
    elif high < 10 * low:
        steps = (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(ticker.LogLocator(subs=steps))
    axis.set_major_formatter("{x:,g}" if is_plain else _power_of_ten)


def _power_of_ten(x: float, position: int) -> str:
    """In Unicode, since matplotlib's typesetter is slow."""
    digits, _, exponent = f"{x:.5e}".partition("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}×"
    return f"{factor}10{str(int(exponent)).translate(_RAISED)}"


def to_bytes(figure: Figure, kind: str, dpi: int = 160) -> bytes:
    """The figure as "png", "svg" or "pdf"; the same figure gives the same bytes."""
    buffer = io.BytesIO()
    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    # The settings are global while they last, so threads take turns.
    with _SAVING, rc_context({"svg.hashsalt": "mixbounds", "pdf.fonttype": 42}):
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=undated.get(kind))
    return buffer.getvalue()
