"""`mixbounds calibrate`."""

from typing import Any

import click

import verify
from mixbounds.cli.console import choose_format, emit
from mixbounds.cli.options import DENSITY, FORMATS, arguments, options


@click.command("calibrate", short_help="α_n and the critical values of the spacing test.")
@options("n", "alpha", *DENSITY, "known_mean", "k", *FORMATS, k="Use this one rank only.")
def command(json: bool, csv: bool, latex: bool, **given: Any) -> None:
    """Compute α_n and each rank's critical value, with no simulation, for n up to 10^12.

    \b
    Example: mixbounds calibrate --n 1000
    """
    form = choose_format(json=json, csv=csv, latex=latex)
    emit(verify.calibrate(**arguments(given, "n")), form)
