"""`mixbounds test`."""

from dataclasses import replace
from typing import Any

import click

import verify
from bounds import InputError
from mixbounds.cli.console import choose_format, emit, figure_kind, progress_bar, save_figure, warn
from mixbounds.cli.file_options import file_options
from mixbounds.cli.options import SIMULATION, arguments, options

_READING = ("column", "skip", "decimal", "sheet", "encoding")


@click.command("test", short_help="Run the test on a file of data.")
@click.argument("file")
@options("sigma", "alpha", "density", "test", "known_mean", sigma="The known scale.  [required]")
@click.option("--mean", metavar="X", help="The known mean; implies --known-mean.  [default: 0]")
@click.option("--resolution", metavar="X", help="The step to which the data were rounded.")
@file_options
@options("hc_fraction", *SIMULATION, "json", "latex", "plot")
def command(file: str, json: bool, latex: bool, plot: str | None, **given: Any) -> None:
    """Test whether the numbers in FILE are one shifted density of known scale, or wider.

    FILE is text, CSV, TSV, xlsx or npy, or - for standard input. The scale must come from outside
    the sample: the test is sharp about it, so it is never estimated.

    \b
    Example: mixbounds test examples/fill_weights.csv --sigma 2
    """
    from bounds.inputs import read_sigma
    from mixbounds.reading.columns import read_column

    form = choose_format(json=json, latex=latex)
    figure_kind("plot", plot)
    if given["sigma"] is None:
        problem = "is required: the scale must be known, and is never estimated from the sample"
        raise InputError("sigma", None, problem)
    read_sigma(given["sigma"])
    column = read_column(file, **{name: given.pop(name) for name in _READING})
    try:
        with progress_bar("simulating") as progress:
            result = verify.mixture_test(column.values, progress=progress, **arguments(given))
    except InputError as error:
        if error.name not in ("x", "n"):
            raise
        raise InputError("FILE", file, error.problem) from None
    named = {"column": column.name} if column.name else {}
    notes = column.notes + result.notes
    result = replace(result, missing=column.missing, notes=notes, inputs=result.inputs | named)
    emit(result if json else replace(result, warnings=()), form)
    for message in result.warnings:
        warn(message)
    if plot:
        from mixbounds import display

        save_figure("plot", plot, display.plot(result))
