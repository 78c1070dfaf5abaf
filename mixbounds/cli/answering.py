"""The way from a command's options to its Python twin, and from the result to the reader."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from inspect import signature
from typing import Any, Self

from click import get_current_context

from bounds import InputError
from mixbounds.cli.console import meter, tell, warn
from mixbounds.cli.options import FORMS, arguments, flag_of

FIGURE_KINDS = ("png", "svg", "pdf")
LISTS = """\b
A list (--eps 0.01,0.05), a range (--tau 1:4:0.5) or a log-spaced one
(--eps 1e-4:0.1:x10) gives a table."""


@dataclass(frozen=True)
class Delivery:
    """The `form` in which a result is printed, "text" or one of `FORMS`, and its `plot`'s file."""

    form: str
    plot: str | None
    details: bool

    @classmethod
    def take(cls, given: dict[str, Any]) -> Self:
        """Removes its options from those `given`, and refuses bad ones before any work is done."""
        form, *others = [name for name in FORMS if given.pop(name, False)] or ["text"]
        if others:
            raise InputError(others[0], None, f"cannot be combined with --{form}")
        if (plot := given.pop("plot", None)) is not None:
            from mixbounds.output import check_writable

            if not plot.lower().endswith(tuple(f".{kind}" for kind in FIGURE_KINDS)):
                raise InputError("plot", plot, "must end in .png, .svg or .pdf")
            check_writable("plot", plot)
        return cls(form, plot, given.pop("details", False))

    def send(self, result: object, **options: Any) -> None:
        self.print(result, **options)
        self.draw(result)

    def print(self, result: object, **options: Any) -> None:
        """`options` are for the result's view. A list that is the command's `obj` gets both."""
        if (collected := get_current_context().obj) is not None:
            collected.append((result, options))
            return
        from mixbounds.display import as_text
        from mixbounds.render.text import takes_colour

        written = partial(as_text, result, self.form, colour=takes_colour(sys.stdout))
        text = written(**options)
        if "details" in options and text == written():
            warn(f"--details adds nothing {'here' if self.form == 'text' else f'to --{self.form}'}")
        meter.pause()
        print(text, end="", flush=True)

    def draw(self, result: object) -> None:
        if self.plot:
            from mixbounds.display import plot

            meter.begin("drawing")
            save_figure("plot", self.plot, plot(result, details=self.details))


def save_figure(option: str, path: str, figure: Any) -> None:
    """In the format that the file's name ends in."""
    from mixbounds.output import write_file
    from mixbounds.plots.style import to_bytes

    with warnings.catch_warnings(record=True) as caught:  # such as of a letter that the font lacks
        drawn = to_bytes(figure, path.rpartition(".")[2].lower())
    for message in dict.fromkeys(str(it.message) for it in caught):
        warn(f"in the figure: {message}")
    write_file(option, path, drawn)
    tell(f"wrote {path}")


def answer(
    function: Callable[..., Any], given: dict[str, Any], *required: str, draws_one: bool = True
) -> None:
    """One answer, or a table if an option is a list. A table's details are in its figure."""
    from verify.planning.sweeps import listed, sweep
    from verify.workers import read_jobs

    delivery, inputs = Delivery.take(given), arguments(given, *required)
    if varied := listed(inputs):
        if delivery.form == "methods" or (delivery.details and not delivery.plot):
            problem = f"is for one scenario, not a table; give {flag_of(varied[0])} one value"
            raise InputError("details" if delivery.details else "methods", None, problem)
        function = partial(sweep, function)
    elif delivery.plot and not draws_one:
        problem = "draws a table; give a list or a range, as in --n 10:1000:x2"
        raise InputError("plot", None, problem)
    taken = signature(function).parameters
    if "jobs" not in taken and read_jobs(inputs.pop("jobs", None)):
        warn("--jobs has no effect on one scenario here")
    progress = meter.begin()
    result = function(**inputs, progress=progress) if "progress" in taken else function(**inputs)
    options = {"details": True} if delivery.details and not varied else {}
    delivery.send(result, **options)


def one_scenario(given: dict[str, Any]) -> dict[str, Any]:
    """The options of a command that makes no tables."""
    from verify.planning.sweeps import listed

    problem = "takes one number here, with no comma in it; `size` and `power` make tables"
    for name in listed(given):
        raise InputError(name, given[name], problem)
    return given
