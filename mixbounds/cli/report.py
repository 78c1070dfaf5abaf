"""`mixbounds report`."""

from json import dumps
from typing import Any

import click

import mixbounds
from mixbounds.cli.answering import one_scenario
from mixbounds.cli.console import tell
from mixbounds.cli.options import (
    ANY_TEST,
    DENSITY,
    MIXTURE,
    RATES,
    SEARCH,
    SIMULATION,
    arguments,
    options,
)


@click.command("report", short_help="A study plan, as a web page.")
@options("n", *MIXTURE, "rho", "M", *RATES, *DENSITY, *ANY_TEST, "sharp", **SEARCH)
@options(*SIMULATION, "jobs", **SEARCH)
@click.option("--out", metavar="FILE.html", required=True, help="The page to write.")
@options("json", json="Print the file's name as JSON.")
def command(out: str, json: bool, **given: Any) -> None:
    """Write a study plan that works offline: the n to use, the power curve and a methods
    paragraph, for any test, and for one mixture or a class. With --n it leads with the power at
    that n, and for the spacing test adds the theorems' conditions and the proof of Theorem 6.1.

    \b
    Example: mixbounds report --eps 0.25 --tau 2 --out report.html
    """
    from bounds import InputError
    from mixbounds.output import check_writable, write_file
    from mixbounds.page.assembly import assemble

    if not out.lower().endswith((".html", ".htm")):  # a slip must not overwrite a data file
        raise InputError("out", out, "must end in .html")
    check_writable("out", out)
    write_file("out", out, assemble(arguments(one_scenario(given)), two_processes=True))
    tell(f"wrote {out}")
    if json:
        print(dumps({"out": out, "version": mixbounds.__version__}))
