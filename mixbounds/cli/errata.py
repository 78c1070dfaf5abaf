"""`mixbounds errata`: the paper's printed errors, recomputed."""

import click

import verify
from mixbounds.cli.console import choose_format, emit
from mixbounds.cli.options import options


@click.command("errata", short_help="The paper's printed errors, recomputed and repaired.")
@options("json", "latex")
def command(json: bool, latex: bool) -> int:
    """Show each statement that is false as printed, with a counterexample computed now, its
    repair, and whether the theorem survives. The authors have not confirmed these.

    The exit status is 1 if a counterexample cannot be reproduced.
    """
    form = choose_format(json=json, latex=latex)
    result = verify.errata()
    emit(result, form)
    return 0 if result.confirmed else 1
