"""The way from a command's options to its Python twin, and from the result to the reader."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from typing import Any, Self

from click import get_current_context

from bounds import InputError
from mixbounds.cli.console import (
    Output,
    choose_format,
    emit,
    figure_kind,
    progress_bar,
    save_figure,
    warn,
)
from mixbounds.cli.options import FORMATS, arguments, flag_of

LISTS = """\b
A list (--eps 0.01,0.05), a range (--tau 1:4:0.5) or a log-spaced one
(--eps 1e-4:0.1:x10) gives a table."""


@dataclass(frozen=True)
class Delivery:
    """The `form` in which a result is printed, and the file for its `plot`."""

    form: str
    plot: str | None
    details: bool

    @classmethod
    def take(cls, given: dict[str, Any]) -> Self:
        """Removes its options from those `given`, and refuses bad ones before any work is done."""
        form = choose_format(**{name: given.pop(name, False) for name in (*FORMATS, "methods")})
        figure_kind("plot", given.get("plot"))
        return cls(form, given.pop("plot", None), given.pop("details", False))

    def send(self, result: object, *, is_table: bool = False) -> None:
        """A table's details are in its figure."""
        options = {"details": True} if self.details and not is_table else {}
        shown = Output(result, options)
        if options and shown.as_text(self.form) == Output(result, {}).as_text(self.form):
            warn(f"--details adds nothing {'here' if self.form == 'text' else f'to --{self.form}'}")
        emit(result, self.form, **options)
        self.draw(result)

    def draw(self, result: object) -> None:
        if self.plot:
            from mixbounds.display import plot

            with progress_bar("drawing"):
                save_figure("plot", self.plot, plot(result, details=self.details))


def answer(
    function: Callable[..., Any], given: dict[str, Any], *required: str, draws_one: bool = True
) -> None:
    """One answer, or a table if an option is a list."""
    from verify.planning.sweeps import listed, sweep
    from verify.workers import read_jobs

    delivery, inputs = Delivery.take(given), arguments(given, *required)
    if table := listed(inputs):
        _refuse_for_a_table(delivery, table[0])
    elif delivery.plot and not draws_one:
        problem = "draws a table; give a list or a range, as in --n 10:1000:x2"
        raise InputError("plot", None, problem)
    with progress_bar(get_current_context().find_root().invoked_subcommand or "") as progress:
        if table:
            result = sweep(function, progress=progress, **inputs)
        else:
            taken = signature(function).parameters
            inputs |= {"progress": progress} if "progress" in taken else {}
            if "jobs" not in taken and read_jobs(inputs.pop("jobs", None)):
                warn("--jobs has no effect on one scenario here")
            result = function(**inputs)
    delivery.send(result, is_table=bool(table))


def one_scenario(given: dict[str, Any]) -> dict[str, Any]:
    """The options of a command that makes no tables."""
    from verify.planning.sweeps import listed

    problem = "takes one number here, with no comma in it; `size` and `power` make tables"
    for name in listed(given):
        raise InputError(name, given[name], problem)
    return given


def _refuse_for_a_table(delivery: Delivery, varied: str) -> None:
    if delivery.form == "methods" or (delivery.details and not delivery.plot):
        option = "details" if delivery.details else "methods"
        way = f"give {flag_of(varied)} one value"
        raise InputError(option, None, f"is for one scenario, not a table; {way}")
