"""`mixbounds test`."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

import verify
from bounds import InputError
from mixbounds.cli.answering import Delivery
from mixbounds.cli.console import meter, tell, warn
from mixbounds.cli.options import FORMATS, SIMULATION, arguments, options

_READING = ("column", "skip", "decimal", "sheet", "encoding")


@click.command("test", short_help="Run the test on a file of data.")
@click.argument("file")
@options(
    *("sigma", "alpha", "density", "test", "known_mean"),
    *("mean", "resolution", "counts", "se", "p_values"),
    sigma="The known scale, or `unknown` for a test of normality.  [required; 1 for z-scores]",
)
@options("by", "adjust", *_READING)
@options(
    "hc_fraction", *SIMULATION, "methods", *FORMATS, "plot", csv="Print CSV: a row for each group."
)
def command(file: str, by: tuple[str, ...], **given: Any) -> None:
    """Test whether the numbers in FILE are one shifted density of known scale, or wider.

    FILE is text, CSV, TSV, xlsx, xls, ods or npy, compressed or not, or - for standard input. The
    scale must come from outside the sample: the test is sharp about it, so it is never estimated.

    \b
    Example: mixbounds test examples/fill_weights.csv --sigma 2
    """
    from mixbounds.reading.columns import read_column

    delivery = Delivery.take(given)
    if given["adjust"] is not None and not by:
        raise InputError("adjust", given["adjust"], "has no effect without --by")
    beside = [(name, given[name]) for name in ("counts", "se") if given[name] is not None]
    beside += [("by", name) for name in by]
    reading = {name: given.pop(name) for name in _READING}
    reading |= {"p_values": given["p_values"], "needs_digits": _needs_digits(given)}
    meter.begin("reading")
    column = read_column(file, beside=beside, **reading)
    keywords = arguments(given) | column.beside | {"nan_policy": "omit"}
    try:
        result = verify.mixture_test(column.values, progress=meter.begin("testing"), **keywords)
    except InputError as error:
        if error.name not in ("x", "n"):
            raise
        raise InputError("FILE", file, error.problem) from None
    result = replace(result, notes=column.notes + result.notes, inputs=result.inputs | column.names)
    _print(result, delivery)
    delivery.draw(result)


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


def _print(result: Any, delivery: Delivery) -> None:
    """Warnings go to standard error. One that breaks the level also stays with the verdict."""
    from verify.data.cautions import BREAKING

    grave = tuple(caution.message for caution in result.cautions if caution.kind in BREAKING)
    form = delivery.form
    delivery.print(result if form == "json" else replace(result, warnings=grave))
    on_screen = grave if form == "text" and sys.stdout.isatty() else ()
    for message in result.warnings:
        if message not in on_screen:
            warn(message)
    for note in result.notes if form in ("csv", "methods") else ():
        tell(f"note: {note}")
