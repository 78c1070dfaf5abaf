"""`mixbounds test`."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import verify
from bounds import InputError
from mixbounds.cli.console import choose_format, emit, figure_kind, progress_bar, save_figure, warn
from mixbounds.cli.file_options import file_options
from mixbounds.cli.options import FORMATS, SIMULATION, arguments, options

if TYPE_CHECKING:
    from mixbounds.reading.records import Column

_READING = ("column", "skip", "decimal", "sheet", "encoding")
_BESIDE = ("counts", "se", "by")
_NAMED_LIKE_PVALUES = re.compile(r"(?i)(.*[\W_])?(p|p[\W_]?val(ue)?s?|p[\W_]?adj)([\W_].*)?")


@click.command("test", short_help="Run the test on a file of data.")
@click.argument("file")
@options(
    *("sigma", "alpha", "density", "test", "known_mean"),
    sigma="The known scale, or `unknown` for a test of normality.  [required; 1 for z-scores]",
)
@click.option("--mean", metavar="X", help="The known mean; implies --known-mean.  [default: 0]")
@click.option("--resolution", metavar="X", help="The step to which the data were rounded.")
@click.option("--counts", metavar="COLUMN", help="How often each value occurs.")
@click.option("--se", metavar="COLUMN", help="Standard errors: test each estimate over its own.")
@click.option("--p-values", is_flag=True, help="The values are one-sided p-values: test their z.")
@click.option("--by", metavar="COLUMN", help="Test each group that this column names.")
@click.option(
    "--adjust",
    metavar="METHOD",
    help="For the number of groups: holm, bonferroni, bh or by.  [default: holm]",
)
@file_options
@options(
    "hc_fraction", *SIMULATION, "methods", *FORMATS, "plot", csv="Print CSV: a row for each group."
)
def command(file: str, plot: str | None, **given: Any) -> None:
    """Test whether the numbers in FILE are one shifted density of known scale, or wider.

    FILE is text, CSV, TSV, xlsx, xls, ods or npy, compressed or not, or - for standard input. The
    scale must come from outside the sample: the test is sharp about it, so it is never estimated.

    \b
    Example: mixbounds test examples/fill_weights.csv --sigma 2
    """
    from mixbounds.reading.columns import read_column

    form = choose_format(**{name: given.pop(name) for name in (*FORMATS, "methods")})
    figure_kind("plot", plot)
    if given["adjust"] is not None and given["by"] is None:
        raise InputError("adjust", given["adjust"], "has no effect without --by")
    if form == "methods" and given["by"] is not None:
        raise InputError("methods", None, "is written for one sample, so not with --by")
    needs_digits = _needs_digits(given)
    with progress_bar("reading"):
        column = read_column(
            file,
            beside={name: given[name] for name in _BESIDE if given[name] is not None},
            p_values=given["p_values"],
            needs_digits=needs_digits,
            **{name: given.pop(name) for name in _READING},
        )
    keywords = arguments(given) | {name: other.values for name, other in column.beside.items()}
    try:
        with progress_bar("testing") as progress:
            result = verify.mixture_test(
                column.values, nan_policy="omit", progress=progress, **keywords
            )
    except InputError as error:
        if error.name not in ("x", "n"):
            raise
        raise InputError("FILE", file, error.problem) from None
    result = _with_file(result, column, given)
    emit(result if form == "json" else replace(result, warnings=()), form)
    for message in result.warnings:
        warn(message)
    if plot:
        from mixbounds import display

        with progress_bar("drawing"):
            save_figure("plot", plot, display.plot(result))


def _needs_digits(given: dict[str, Any]) -> Callable[[Any], Any]:
    """Which values a double would not hold well enough for this test."""
    from bounds.inputs import read_scale
    from verify.data.mixture_test import choose_test
    from verify.data.samples import LARGE_OFFSET, is_extreme

    scores, density = given["p_values"] or given["se"] is not None, given["density"] or "gaussian"
    chosen = choose_test(given["test"], density, False, given["sigma"], scores)
    if given["p_values"]:
        return is_extreme
    # Where the scale is not known before the file is read, any digit may matter.
    unknown = not chosen.known_sigma or (given["se"] and given["mean"])
    limit = 0 if unknown else LARGE_OFFSET * float(read_scale(chosen.sigma, chosen.density))
    return lambda values: abs(values) > limit


def _with_file(result: Any, column: "Column", given: dict[str, Any]) -> Any:
    """The result, with what only the file could tell."""
    from verify.data.cautions import LIKE_PVALUES

    names = {"column": column.name} if column.name else {}
    names |= {option: other.name or given[option] for option, other in column.beside.items()}
    result = replace(result, notes=column.notes + result.notes, inputs=result.inputs | names)
    if not column.beside:
        result = replace(result, missing=column.missing)
    if _NAMED_LIKE_PVALUES.fullmatch(column.name or "") and not (given["p_values"] or given["se"]):
        values = column.values.astype(float, copy=False)
        if not ((values < 0) | (values > 1)).any() and LIKE_PVALUES not in result.warnings:
            result = replace(result, warnings=(LIKE_PVALUES, *result.warnings))
    return result
