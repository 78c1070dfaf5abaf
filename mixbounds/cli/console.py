"""Results to standard output; progress and warnings to standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import click

from bounds import InputError
from bounds.errors import quoted
from bounds.progress import Progress
from mixbounds.cli.options import flag_of
from mixbounds.cli.progress import Meter
from mixbounds.render.blocks import printable

FIGURE_KINDS = ("png", "svg", "pdf")


def choose_format(**flags: bool) -> str:
    """The one output flag that is set, or "text"."""
    chosen = [name for name, on in flags.items() if on]
    if len(chosen) > 1:
        raise InputError(chosen[1], None, f"cannot be combined with --{chosen[0]}")
    return chosen[0] if chosen else "text"


@dataclass(frozen=True)
class Output:
    """A command's `result`, and the `options` that its view takes."""

    result: object
    options: dict[str, Any]

    def as_text(self, form: str, *, colour: bool = False) -> str:
        """As "text", "html", "json", "csv", "latex", a LaTeX "document", or its "methods"."""
        from mixbounds.display import as_text

        return as_text(self.result, form, colour=colour, **self.options)


def collector() -> list[Output] | None:
    """The list that a caller gave as the command's `obj`, to get its results unprinted."""
    context = click.get_current_context(silent=True)
    return context.obj if context else None


def emit(result: object, form: str = "text", **options: Any) -> None:
    """Print a result, or hand it to the `collector`."""
    output = Output(result, options)
    if (outputs := collector()) is not None:
        outputs.append(output)
        return
    from mixbounds.render.text import takes_colour

    text = output.as_text(form, colour=takes_colour(sys.stdout))
    _make_room()
    print(text, end="", flush=True)


def explain(error: InputError) -> str:
    """The error in the command line's terms."""
    shown = "" if error.value is None else f" {quoted(error.value, 120)}"
    name = error.name if error.name.isupper() and len(error.name) > 1 else flag_of(error.name)
    return f"{name}{shown}: {error.problem}"


def _make_room() -> None:
    if Meter.active:
        Meter.active.pause()


def tell(message: str) -> None:
    """A line on standard error."""
    _make_room()
    print(printable(message), file=sys.stderr)


def warn(message: str) -> None:
    tell(f"warning: {message}")


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Names the work in hand, and gives the function to which it reports."""
    if Meter.active:
        Meter.active.begin(label)
    yield Meter.active or (lambda done, total: None)


def figure_kind(option: str, path: str | None) -> str | None:
    """The format that a figure's file name asks for. Call it before computing: it may refuse."""
    if path is None:
        return None
    from mixbounds.output import check_writable

    kind = path.rpartition(".")[2].lower()
    if kind not in FIGURE_KINDS or "." not in path:
        raise InputError(option, path, "must end in .png, .svg or .pdf")
    check_writable(option, path)
    return kind


def save_figure(option: str, path: str, figure: Any) -> None:
    from mixbounds.output import write_file
    from mixbounds.plots.style import to_bytes

    write_file(option, path, to_bytes(figure, str(figure_kind(option, path))))
    tell(f"wrote {path}")
