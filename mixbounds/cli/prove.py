"""`mixbounds prove`: a proof, step by step."""

from functools import partial
from typing import Any

import click

import bounds
import verify
from bounds import InputError
from mixbounds.cli.console import (
    choose_format,
    collector,
    emit,
    figure_kind,
    progress_bar,
    save_figure,
)
from mixbounds.cli.options import DENSITY, MIXTURE, RATES, arguments, options


@click.command("prove", short_help="Follow a proof, machine-checked from end to end.")
@click.argument("result")
@options("n", *MIXTURE, "M", *RATES, M="Largest shift in the class.  [default: τ]")
@options(*DENSITY, density="Any, for 6.1 and P3.1.  [default: gaussian; for 4.2, laplace]")
@click.option("--drop", metavar="ID", multiple=True, help="Leave out a step or a hypothesis.")
@click.option(
    "--alter", metavar="NAME=FACTOR", multiple=True, help="Multiply a definition, as in t=1/1000."
)
@click.option("--full", is_flag=True, help="Show the routine steps and the cited facts too.")
@options("json", "latex")
@click.option("--standalone", is_flag=True, help="Print a whole LaTeX document, with its figures.")
@options("plot", plot="Draw the idea and the graph of the steps into a .png, .svg or .pdf file.")
def command(
    result: str,
    json: bool,
    latex: bool,
    standalone: bool,
    full: bool,
    plot: str | None,
    **given: Any,
) -> int:
    """Follow the proof of RESULT, checked from its hypotheses to its conclusion.

    \b
    6.1   the power of the spacing test, for any even density
    3.1   the lower bound ρ*          3.2   the Gaussian upper bound
    P3.1  the variance test           C3.1  the dense boundary
    4.1   sparse Gaussian mixtures    4.2   sparse Laplace mixtures
    A.1   one order statistic         A.2   the size of t

    With --n, --eps and --tau (for a lemma, --n alone) each step shows its numbers, and 6.1, 3.1,
    3.2 and P3.1 get a table of where their sharpness goes. --drop and --alter, which may be
    repeated, break the proof on purpose, and show where. The exit status is 1 if the proof does
    not hold.

    \b
    Example: mixbounds prove 6.1 --n 2000 --eps 0.25 --tau 2
    """
    form = choose_format(json=json, latex=latex and not standalone, standalone=standalone)
    figure_kind("plot", plot)
    try:
        proof = _walkthrough(result, arguments(given))
    except InputError as error:
        if error.name == "result":  # an argument here, not an option
            raise InputError("RESULT", error.value, error.problem) from None
        raise
    # A caller that collects the result, as the browser page does, has controls of its own.
    hints = form == "text" and collector() is None
    emit(proof, "document" if standalone else form, full=full, hints=hints)
    if plot:
        from mixbounds.plots.proof import figure

        with progress_bar("drawing"):
            save_figure("plot", plot, figure(proof))
    return 0 if proof.verdict else 1


def _walkthrough(result: str, inputs: dict[str, Any]) -> Any:
    """`verify.prove`. A table that takes as long as its proof gets a process of its own."""
    changed = inputs.get("drop") or inputs.get("alter")
    if result not in ("3.1", "3.2") or "n" not in inputs or changed or collector() is not None:
        return verify.prove(result, **inputs)
    from mixbounds.aside import started
    from verify.walkthrough.tables import sharpness_fields

    with started(partial(sharpness_fields, result, inputs), aside=True) as table:
        from verify.walkthrough.proof import Walkthrough  # sympy loads slowly, so start first

        return Walkthrough(**vars(bounds.prove(result, **inputs)), **table())
