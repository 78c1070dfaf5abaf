"""`mixbounds verify`: the paper's guarantees, boundaries and simulation study, cross-checked."""

import os
from collections.abc import Callable
from typing import Any

import click

import verify
from bounds import InputError
from mixbounds.cli.answering import FIGURE_KINDS, Delivery, save_figure
from mixbounds.cli.console import meter, tell
from mixbounds.cli.options import FORMATS, MIXTURE, RATES, Command, arguments, options

VIOLATION = 1


def _shared(deeper: str) -> Callable[[Command], Command]:
    """The options of all three commands; `deeper` says what --full adds."""
    helps = {"full": f"{deeper} It takes minutes.", "csv": "Print the rows as CSV."}
    return options("full", "seed", "jobs", "out", "format", *FORMATS, **helps)


def _run(twin: Callable[..., Any], given: dict[str, Any]) -> int:
    """Everything that can be refused is refused before the long computation."""
    from bounds.inputs import read_choice
    from mixbounds.output import check_writable

    delivery, out, kind = Delivery.take(given), given.pop("out"), given.pop("format")
    if kind is not None and out is None:
        raise InputError("format", kind, "needs --out, the folder for the figures")
    kind = read_choice("format", "png" if kind is None else kind, FIGURE_KINDS)
    typed = arguments(given)
    folder = None if out is None else str(check_writable("out", out, folder=True))
    result = twin(**typed, progress=meter.begin("verifying"))
    try:
        delivery.send(result)
    finally:  # a closed pipe must not cost the files of a long run
        if folder is not None:
            _write(result, folder, kind)
    return VIOLATION if result.violations else 0


def _write(result: object, folder: str, kind: str) -> None:
    from mixbounds.dispatch import module_for
    from mixbounds.output import write_file
    from mixbounds.render.data import to_csv

    for name, rows in module_for(result, "views").tables(result).items():
        path = os.path.join(folder, f"{name}.csv")
        write_file("out", path, to_csv(rows))
        tell(f"wrote {path}")
    for name, figure in module_for(result, "plots").figures(result).items():
        save_figure("out", os.path.join(folder, f"{name}.{kind}"), figure)


@click.group("verify", short_help="Cross-check the paper by simulation and exact power.")
def command() -> None:
    """Set what the paper proves and reports against what the tests really do.

    Each command takes about a minute, and exits with status 1 if it finds a violation.

    \b
    Example: mixbounds verify guarantees --jobs 2 --out results
    """


@command.command(short_help="Simulate every guarantee where it only just applies.")
@options(
    *("n", *MIXTURE, "M", *RATES, "density"),
    n="Sample size, up to 10^12.",
    M="A class's largest shift, in units of σ.",
    tau="One shift, in units of σ, in place of those solved for.",
    alpha="Level α.",
    beta="Type II error β.",
    density="A density, as for the other commands.",
)
@_shared("More scenarios and replicates.")
def guarantees(**given: Any) -> int:
    """Simulate every guarantee at the shift where its condition only just holds.

    What you give is held fixed, and the rest is drawn at random. With --n, and --eps for a mixture
    or --M for a class, there is one scenario, with α = 0.05, β = 0.2 and the Gaussian unless you
    say otherwise.

    \b
    Example: mixbounds verify guarantees --n 2000 --eps 0.25
    """
    return _run(verify.check_guarantees, given)


@command.command(short_help="Follow the power toward each boundary r*(δ).")
@options(
    "regime",
    "density",
    regime="dense or sparse.  [default: both]",
    density="gaussian or laplace.  [default: both]",
)
@_shared("More n and replicates, and a finer plane.")
def boundaries(**given: Any) -> int:
    """Follow the r at which power is 1/2 up to n = 10^18, between the floor and Theorem 6.1, and
    judge each detection boundary r*(δ) by the trend.

    \b
    Example: mixbounds verify boundaries --regime dense --out results
    """
    return _run(verify.check_boundaries, given)


@command.command(short_help="Reproduce the simulation study of section 5.")
@_shared("The paper's 100,000 samples, at twice as many shifts.")
def paper(**given: Any) -> int:
    """Reproduce Table 1 and Figures 1 to 3, and judge each claim about which test wins.

    A claim that is not confirmed is a finding, and does not change the exit status.

    \b
    Example: mixbounds verify paper --out results --format pdf
    """
    return _run(verify.check_paper, given)
