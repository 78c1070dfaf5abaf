"""`mixbounds check`."""

from typing import Any

import click

import verify
from mixbounds.cli.console import choose_format, emit
from mixbounds.cli.options import DENSITY, MIXTURE, RATES, SIMULATION, arguments, options


@click.command("check", short_help="Do the theorems apply at this n?")
@options("n", *MIXTURE, "M", *RATES, *DENSITY, M="Largest shift in the class.  [default: τ]")
@click.option("--use-alpha-n", is_flag=True, help="Check Theorem 6.1 at the computed α_n, not α/K.")
@options("method", *SIMULATION, "json", "latex")
def command(json: bool, latex: bool, **given: Any) -> None:
    """Decide each hypothesis of Theorems 6.1, 3.2 and 3.1 and Proposition 3.1 at this n, and show
    the real power beside the guarantee.

    \b
    Example: mixbounds check --n 2000 --eps 0.25 --tau 2
    """
    form = choose_format(json=json, latex=latex)
    emit(verify.check(**arguments(given, "n", "eps", "tau")), form)
