"""`mixbounds prove`: a proof, step by step."""

from typing import Any

import click

import verify
from bounds import InputError
from mixbounds.cli.console import choose_format, emit
from mixbounds.cli.options import DENSITY, MIXTURE, RATES, arguments, options


@click.command("prove", short_help="Follow a proof, machine-checked step by step.")
@click.argument("result")
@options("n", *MIXTURE, "M", *RATES, M="Largest shift in the class.  [default: τ]")
@options(*DENSITY, density="Any, for 6.1 and P3.1.  [default: gaussian; for 4.2, laplace]")
@options("json", "latex")
def command(result: str, json: bool, latex: bool, **given: Any) -> int:
    """Follow the proof of RESULT, and see how each step was checked.

    \b
    6.1   the power of the spacing test, for any even density
    3.1   the lower bound ρ*          3.2   the Gaussian upper bound
    P3.1  the variance test           C3.1  the dense boundary
    4.1   sparse Gaussian mixtures    4.2   sparse Laplace mixtures
    A.1   one order statistic         A.2   the size of t

    With --n, --eps and --tau (for a lemma, --n alone) each step shows its numbers, and 6.1 ends
    with a table of where its sharpness goes. The exit status is 1 if a check does not pass.

    \b
    Example: mixbounds prove 6.1 --n 2000 --eps 0.25 --tau 2
    """
    form = choose_format(json=json, latex=latex)
    try:
        proof = verify.prove(result, **arguments(given))
    except InputError as error:
        if error.name == "result":  # an argument here, not an option
            raise InputError("RESULT", error.value, error.problem) from None
        raise
    emit(proof, form)
    return 0 if proof.verdict else 1
