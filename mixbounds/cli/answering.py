"""The way from a command's options to its Python twin, and from the result to the reader."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from typing import Any, Self

from bounds import InputError
from mixbounds.cli.console import choose_format, emit, figure_kind, progress_bar, save_figure
from mixbounds.cli.options import FORMATS, arguments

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

    def send(self, result: object) -> None:
        emit(result, self.form, **({"details": True} if self.details else {}))
        self.draw(result)

    def draw(self, result: object) -> None:
        if self.plot:
            from mixbounds.display import plot

            with progress_bar("drawing"):
                save_figure("plot", self.plot, plot(result))


def answer(
    function: Callable[..., Any], given: dict[str, Any], *required: str, lists: bool = True
) -> None:
    """One answer, or a table if an option is a list."""
    from verify.planning.sweeps import listed, sweep

    delivery, inputs = Delivery.take(given), arguments(given, *required)
    if listed(inputs) and (delivery.details or delivery.form == "methods"):
        option = "details" if delivery.details else "methods"
        raise InputError(option, None, "is for one scenario, not a table")
    with progress_bar(getattr(function, "__name__", "eval")) as progress:
        if lists and listed(inputs):
            result = sweep(function, progress=progress, **inputs)
        else:
            taken = signature(function).parameters
            inputs |= {"progress": progress} if "progress" in taken else {}
            if "jobs" not in taken:
                inputs.pop("jobs", None)
            result = function(**inputs)
    delivery.send(result)
