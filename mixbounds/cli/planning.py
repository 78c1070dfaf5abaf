"""The commands that put a scenario, or a table of them, to their twins in `verify`."""

from typing import Any

import click

import verify
from bounds import InputError
from mixbounds import __version__
from mixbounds.cli.answering import LISTS, Delivery, answer, one_scenario
from mixbounds.cli.console import meter, tell
from mixbounds.cli.options import DENSITY, FORMATS, MIXTURE, RATES, SIMULATION, arguments, options

ANY_TEST = ("test", "known_mean", "hc_fraction")
SEARCH = {
    "sigma": "The density's scale, in the units of τ and the data. The level rests on it, so a "
    "small pilot's estimate will not do. For the Gaussian it may be `unknown`: the test is then "
    "shapiro, and τ is in standard deviations.  [default: 1]",
    "replicates": "Simulated samples in each run.  [default: fewer as n grows]",
}
"""The help of a command that searches with any test."""


@click.command(short_help="Do the theorems apply at this n?", epilog=LISTS)
@options("n", *MIXTURE, "M", *RATES, *DENSITY, M="Largest shift in the class.  [default: τ]")
@options("details", details="List every condition, with the n at which it holds.")
@click.option("--use-alpha-n", is_flag=True, help="Check Theorem 6.1 at the test's α_n, not α/K.")
@options("method", *SIMULATION, "methods", *FORMATS, "plot", "jobs")
def check(**given: Any) -> None:
    """Decide whether Theorems 6.1, 3.2 and 3.1 and Proposition 3.1 apply at this n, and show the
    real power beside the guarantee. --plot draws where in the plane of ε and τ Theorem 6.1 does.

    \b
    Example: mixbounds check --n 2000 --eps 0.25 --tau 2
    """
    answer(verify.check, given, "n", "eps", "tau")


@click.command(short_help="How many observations?", epilog=LISTS)
@options(*MIXTURE, "rho", "M", *RATES, *DENSITY, *ANY_TEST, "sharp", "only", **SEARCH)
@options(*SIMULATION, "details", "methods", *FORMATS, "plot", "jobs", **SEARCH)
def size(**given: Any) -> None:
    """Find the sample size that a test really needs, and the floor below which no test has the
    power. For the spacing test, add what can be proved, and what the paper's Theorem 6.1 asks.

    With --rho and --M in place of --eps and --tau, find them for a whole class: every mixture with
    τ ≤ M and ε(1 - ε)τ² ≥ ρ.

    \b
    Example: mixbounds size --eps 0.25 --tau 2 --power 80%
    """
    answer(verify.size, given)


@click.command(short_help="The least shift, weight or separation that n can detect.", epilog=LISTS)
@options("n", *MIXTURE, "M", *RATES, *DENSITY, *ANY_TEST, "sharp", "only", **SEARCH)
@options(*SIMULATION, "details", "methods", *FORMATS, "plot", "jobs", **SEARCH)
def detect(**given: Any) -> None:
    """Given --eps, find the smallest shift τ that has the power at this n. Given --tau, find the
    smallest weight ε. Given --M, find the least separation ρ at which every mixture with τ ≤ M
    and ε(1 - ε)τ² ≥ ρ is detected, and so the minimax one. The answers are those of `size`.

    \b
    Example: mixbounds detect --n 1000 --eps 0.05
    """
    answer(verify.detect, given, "n")


@click.command(short_help="A test's real power: exact, simulated or certified.", epilog=LISTS)
@options("n", *MIXTURE, "rho", "M", "only", "alpha")
@click.option("--target", metavar="P", help="Solve for the least α that gives this power.")
@click.option("--balance", metavar="Q", help="Solve for the α at which β/α is this.")
@options(*DENSITY, **SEARCH)
@click.option("--true-sigma", metavar="X", help="The data's real scale, if --sigma is wrong.")
@options("test", "known_mean", "k", k="Use this one rank only.")
@click.option("--use-t", is_flag=True, help="Use the paper's bounds t as the critical values.")
@options("hc_fraction", "method", *SIMULATION, "methods", *FORMATS, "plot", "jobs")
def power(**given: Any) -> None:
    """Find the chance that a test rejects a mixture; --tau 0 gives its level. With --rho and --M,
    find its least power over that class. --target and --balance solve for the level α.

    \b
    Example: mixbounds power --n 1000 --eps 0.001 --tau 4
    """
    answer(verify.power, given, "n")


@click.command(short_help="α_n and the critical values of the spacing test.", epilog=LISTS)
@options("n", "alpha", *DENSITY, "known_mean", "k", k="Use this one rank only.")
@options("method", method="exact, or certify for enclosures.  [default: exact]")
@options(*FORMATS, "plot", "jobs")
def calibrate(**given: Any) -> None:
    """Compute α_n and each rank's critical value, with no simulation, for n up to 10^12.

    \b
    Example: mixbounds calibrate --n 1000
    """
    answer(verify.calibrate, given, "n", draws_one=False)


@click.command(short_help="Draw one sample, and watch the spacing test on it.")
@options("n", *MIXTURE, "alpha", *DENSITY, "seed", *FORMATS, "plot")
def sample(**given: Any) -> None:
    """Draw one sample from the mixture, and set each of its spacings against its critical value.
    The figure shows why the test works; --tau 0 draws from the null.

    \b
    Example: mixbounds sample --n 200 --eps 0.25 --tau 2 --plot why.png
    """
    answer(verify.sample, one_scenario(given), "n", "eps", "tau")


@click.command(short_help="Which test? Each one's sample size or power.")
@options(*MIXTURE, "n", *RATES, n="Compare powers at this sample size.")
@options(*DENSITY, "known_mean", **SEARCH)
@click.option("--tests", metavar="NAMES", help="Such as spacing,lrt.  [default: all that apply]")
@options(*SIMULATION, "methods", *FORMATS, "plot", "jobs", **SEARCH)
def compare(**given: Any) -> None:
    """Find the sample size that each test needs, or with --n its power, beside what no test can
    do. Tests with no exact law are simulated, and each row is shown when it is ready.

    \b
    Example: mixbounds compare --eps 0.05 --tau 2.5 --power 90%
    """
    from mixbounds.render import text
    from mixbounds.views import comparison

    delivery, inputs = Delivery.take(one_scenario(given)), arguments(given, "eps", "tau")
    if delivery.form != "text":
        delivery.send(verify.compare(**inputs, progress=meter))
        return
    printed: list[str] = []

    def print_more(document: Any) -> None:
        """The document grows only at its end."""
        lines = text.render(document).splitlines()[len(printed) :]
        meter.pause()
        print("\n".join(lines), flush=True)
        printed.extend(lines)
        meter.begin()

    result = verify.compare(
        **inputs, progress=meter, on_row=lambda so_far: print_more(comparison.opening(so_far))
    )
    print_more(comparison.document(result))
    delivery.draw(result)


@click.command(short_help="A study plan, as a web page.")
@options("n", *MIXTURE, "rho", "M", *RATES, *DENSITY, *ANY_TEST, "sharp", **SEARCH)
@options(*SIMULATION, "jobs", **SEARCH)
@click.option("--out", metavar="FILE.html", required=True, help="The page to write.")
@options("json", json="Print the file's name as JSON.")
def report(out: str, json: bool, **given: Any) -> None:
    """Write a study plan that works offline: the n to use, the power curve and a methods
    paragraph, for any test, and for one mixture or a class. With --n it leads with the power at
    that n, and for the spacing test adds the theorems' conditions and the proof of Theorem 6.1.

    \b
    Example: mixbounds report --eps 0.25 --tau 2 --out report.html
    """
    from json import dumps

    from mixbounds.output import check_writable, write_file
    from mixbounds.page.assembly import assemble

    if not out.lower().endswith((".html", ".htm")):  # a slip must not overwrite a data file
        raise InputError("out", out, "must end in .html")
    check_writable("out", out)
    write_file("out", out, assemble(arguments(one_scenario(given)), two_processes=True))
    tell(f"wrote {out}")
    if json:
        print(dumps({"out": out, "version": __version__}))
