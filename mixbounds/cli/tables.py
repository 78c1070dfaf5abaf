"""What most commands share: one answer, or a table if an option is a list."""

from collections.abc import Callable
from inspect import signature
from typing import Any

from bounds import InputError
from mixbounds.cli.console import choose_format, emit, figure_kind, progress_bar, save_figure
from mixbounds.cli.options import FORMATS, arguments

LISTS = """\b
A list (--eps 0.01,0.05), a range (--tau 1:4:0.5) or a log-spaced one
(--eps 1e-4:0.1:x10) gives a table."""


def answer(
    function: Callable[..., Any], given: dict[str, Any], *required: str, lists: bool = True
) -> None:
    """Run a command's Python twin, which gets `jobs` and `progress` if it takes them."""
    from verify import sweep
    from verify.planning.sweeps import listed
    from verify.workers import read_jobs

    form = choose_format(**{name: given.pop(name, False) for name in (*FORMATS, "methods")})
    path, jobs = given.pop("plot"), read_jobs(given.pop("jobs", None))
    figure_kind("plot", path)
    shown = {"details": True} if given.pop("details", False) else {}
    inputs = arguments(given, *required)
    if listed(inputs) and (shown or form == "methods"):
        raise InputError("details" if shown else form, None, "is for one scenario, not a table")
    with progress_bar(function.__name__) as progress:
        if lists and listed(inputs):
            result = sweep(function, jobs=jobs, progress=progress, **inputs)
        else:
            taken = signature(function).parameters
            extras = {"jobs": jobs, "progress": progress}
            result = function(**inputs, **{name: extras[name] for name in extras.keys() & taken})
    emit(result, form, **shown)
    if path:
        from mixbounds.display import plot

        with progress_bar("drawing"):
            save_figure("plot", path, plot(result))
