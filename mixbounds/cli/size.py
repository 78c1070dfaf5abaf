"""`mixbounds size`."""

from typing import Any

import click

import bounds
import verify
from mixbounds.cli.options import DENSITY, FORMATS, MIXTURE, RATES, options
from mixbounds.cli.tables import LISTS, answer


@click.command("size", short_help="How many observations?", epilog=LISTS)
@options(*MIXTURE, *RATES, *DENSITY, "only")
@click.option("--rho", metavar="X", help="For a class of mixtures: its least ε(1 - ε)τ².")
@options("M", *FORMATS, "plot", "jobs", M="For a class of mixtures: its largest shift.")
def command(**given: Any) -> None:
    """Find the sample size four ways: below which no test has the power, what the spacing test
    really needs, what can be proved for it, and what the paper's Theorem 6.1 asks.

    With --rho and --M in place of --eps and --tau, give the sizes that section 3 finds for the
    whole class of mixtures.

    \b
    Example: mixbounds size --eps 0.25 --tau 2 --power 80%
    """
    if given["rho"] is None and given["M"] is None:
        answer(verify.size, given, "eps", "tau")
        return
    for name in (*MIXTURE, "only", "plot"):
        if given[name] is not None:
            problem = (
                "is for one mixture, but --rho and --M describe a class; give one or the other"
            )
            raise bounds.InputError(name, given[name], problem)
    answer(bounds.class_size, given, "rho", "M")
