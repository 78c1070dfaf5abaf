"""The commands about the paper's text: its proofs, and its printed errors."""

from functools import partial
from typing import Any

import click

import bounds
import verify
from mixbounds.cli.answering import Delivery
from mixbounds.cli.options import DENSITY, MIXTURE, RATES, arguments, options


@click.command(short_help="Follow a proof, machine-checked from end to end.")
@click.argument("result")
@options("n", *MIXTURE, "M", *RATES, M="Largest shift in the class.  [default: τ]")
@options(*DENSITY, density="Any, for 6.1 and P3.1.  [default: gaussian; for 4.2, laplace]")
@click.option("--drop", metavar="ID", multiple=True, help="Leave out a step or a hypothesis.")
@click.option(
    "--alter", metavar="NAME=FACTOR", multiple=True, help="Multiply a definition, as in t=1/1000."
)
@options("full", "json", "latex")
@click.option("--standalone", is_flag=True, help="Print a whole LaTeX document, with its figures.")
@options("plot", plot="Draw the idea and the graph of the steps into a .png, .svg or .pdf file.")
def prove(result: str, full: bool, **given: Any) -> int:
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
    given["latex"] = given["latex"] and not given["standalone"]
    delivery = Delivery.take(given)
    proof = _walkthrough(result, arguments(given))
    delivery.send(proof, full=full, hints=delivery.form == "text")
    return 0 if proof.verdict else 1


def _walkthrough(result: str, inputs: dict[str, Any]) -> Any:
    """`verify.prove`. A table that takes as long as its proof gets a process of its own."""
    if result not in ("3.1", "3.2") or "n" not in inputs or inputs["drop"] or inputs["alter"]:
        return verify.prove(result, **inputs)
    from mixbounds.aside import started
    from verify.walkthrough.tables import sharpness_fields

    with started(partial(sharpness_fields, result, inputs)) as table:
        from verify.walkthrough.proof import Walkthrough  # sympy loads slowly, so start first

        return Walkthrough(**vars(bounds.prove(result, **inputs)), **table())


@click.command(short_help="The paper's printed errors, recomputed and repaired.")
@options("json", "latex")
def errata(**given: Any) -> int:
    """Show each statement that is false as printed, with a counterexample computed now, its
    repair, and whether the theorem survives. The authors have not confirmed these.

    The exit status is 1 if a counterexample cannot be reproduced.
    """
    delivery = Delivery.take(given)
    result = verify.errata()
    delivery.send(result)
    return 0 if result.confirmed else 1
