"""The options that commands share. Values stay text, for `bounds` and `verify` to read exactly."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from bounds import InputError

Command = TypeVar("Command", bound=Callable[..., Any])

_VALUES = {
    "n": ("N", "Sample size."),
    "eps": ("P", "Weight ε of the second component."),
    "tau": ("X", "Shift τ between the two components."),
    "mu1": ("X", "First mean; with --mu2, in place of --tau."),
    "mu2": ("X", "Second mean."),
    "rho": ("X", "For a class of mixtures: its least separation ε(1 - ε)τ²."),
    "M": ("X", "For a class of mixtures: its largest shift."),
    "k": ("K", "Rank: the spacing from the k-th smallest value to the k-th largest."),
    "alpha": ("P", "Level α.  [default: 0.05]"),
    "beta": ("P", "Type II error β.  [default: 0.2]"),
    "power": ("P", "Power 1 - β, in place of --beta."),
    "density": (
        "NAME",
        "gaussian, laplace, logistic, cauchy, t:DF, gennorm:SHAPE, or a symmetric scipy.stats "
        "distribution as scipy:NAME[:ARG...].  [default: gaussian]",
    ),
    "sigma": ("X", "The density's scale, in the units of τ and the data.  [default: 1]"),
    "regime": ("NAME", "dense or sparse."),
    "delta": ("X", "Exponent δ, where ε = n^-δ."),
    "r": ("X", "Exponent r of the shift."),
    "fourth_moment": ("X", "Bound B on the fourth moment.  [default: the density's]"),
    "digits": ("D", "Significant digits, up to 10,000.  [default: 15]"),
    "test": ("NAME", "spacing, variance, ks, hc, lrt or shapiro.  [default: spacing]"),
    "hc_fraction": ("P", "Higher Criticism reads this share of the p-values.  [default: 1]"),
    "only": ("ANSWER", "floor, exact (or simulated), proved, paper or variance."),
    "method": (
        "NAME",
        "exact, simulate, or certify for an enclosure.  [default: exact, where it exists]",
    ),
    "replicates": ("R", "Simulated samples.  [default: 100,000]"),
    "seed": ("S", "Seed of any simulation.  [default: 0]"),
    "jobs": ("J", "Worker processes; the result does not depend on it."),
    "mean": ("X", "The known mean; implies --known-mean.  [default: 0]"),
    "resolution": ("X", "The step to which the data were rounded."),
    "counts": ("COLUMN", "How often each value occurs."),
    "se": ("COLUMN", "Standard errors: test each estimate over its own."),
    "adjust": ("METHOD", "For the number of groups: holm, bonferroni, bh or by.  [default: holm]"),
    "column": ("NAME", "The column to read: its name, in any case, or its number from 1."),
    "skip": ("N", "Leave the first N lines unread.  [default: titles are found]"),
    "decimal": ("MARK", "point or comma.  [default: what the numbers show]"),
    "sheet": ("NAME", "The sheet of a workbook: its name, or its number from 1."),
    "encoding": ("NAME", "The encoding of a text file, such as cp1252.  [default: detected]"),
    "plot": ("FILE", "Draw a figure into a .png, .svg or .pdf file."),
    "out": ("DIR", "Write the figures and CSV files there."),
    "format": ("KIND", "Figures as png, svg or pdf.  [default: png]"),
    "by": ("COLUMN", "Test each group that this column names; may be repeated."),
    "port": ("P", "0 takes any free port.  [default: 8316]"),
    "host": ("ADDRESS", "0.0.0.0 opens it to your network.  [default: this machine only]"),
    "allow_host": ("NAME", "Answer under this name too, which is a proxy's. May be repeated."),
}
_REPEATED = ("by", "allow_host")
_FLAGS = {
    "known_mean": "The null's mean is known, and the shift is upward.",
    "p_values": "The values are one-sided p-values: test their z.",
    "sharp": "Prove it by a certificate of the whole spacing test, not of one rank.",
    "methods": "Print a paragraph for a paper's methods section.",
    "details": "Show the certificate; in a table's figure, draw every answer.",
    "full": "Show the routine steps and the cited facts too.",
    "no_browser": "Do not open the page.",
    "json": "Print JSON.",
    "csv": "Print CSV.",
    "latex": "Print LaTeX.",
}
MIXTURE = ("eps", "tau", "mu1", "mu2")
RATES = ("alpha", "beta", "power")
DENSITY = ("density", "sigma")
SIMULATION = ("replicates", "seed")
FORMATS = ("json", "csv", "latex")
FORMS = ("script", *FORMATS, "methods", "standalone")
"""Every flag that chooses what is printed."""


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def options(*names: str, **helps: str) -> Callable[[Command], Command]:
    """Add the shared options `names`, in order; `helps` rewords some of them for one command."""

    def decorate(command: Command) -> Command:
        for name in reversed(names):
            if name in _FLAGS:
                settings: dict[str, Any] = {"is_flag": True, "help": helps.get(name, _FLAGS[name])}
            else:
                settings = {"metavar": _VALUES[name][0], "help": helps.get(name, _VALUES[name][1])}
                settings["multiple"] = name in _REPEATED
            command = click.option(flag_of(name), name, **settings)(command)
        return command

    return decorate


def arguments(given: dict[str, Any], *required: str) -> dict[str, Any]:
    """The options that were typed, as keywords for the command's Python twin.

    The two means become tau. A missing `required` one is passed as None, for the twin to refuse.
    """
    typed = {name: value for name, value in given.items() if value not in (None, False)}
    means: dict[str, str] = {name: typed.pop(name) for name in ("mu1", "mu2") if name in typed}
    if means:
        if "tau" in typed:
            raise InputError("tau", typed["tau"], "give --tau or --mu1 and --mu2, not both")
        typed["tau"] = _difference(means)
    return dict.fromkeys(required) | typed


def _difference(means: dict[str, str]) -> str:
    from bounds.numerals import read, write_exactly

    first, second = (read(name, means.get(name)) for name in ("mu1", "mu2"))
    if second < first:
        problem = "must not be below --mu1; unless the mean is known, swap them and use 1 - eps"
        raise InputError("mu2", means["mu2"], problem)
    return write_exactly(second - first)
