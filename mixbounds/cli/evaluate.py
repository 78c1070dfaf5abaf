"""`mixbounds eval`: one formula, or membership."""

from typing import Any

import click

import bounds
from bounds import InputError
from mixbounds.cli.answering import LISTS, Delivery, answer
from mixbounds.cli.console import warn
from mixbounds.cli.options import DENSITY, FORMATS, MIXTURE, RATES, arguments, options

FORMULAS = {
    "rho-star": ("rho_star", "ρ*, the lower bound of Theorem 3.1."),
    "C": ("chi_square_constant", "C(M) of Theorem 3.1."),
    "c": ("affinity_required", "c(α,β) of Theorem 3.1."),
    "K": ("rank_count", "|K_n|, the number of ranks that the test reads."),
    "t": ("spacing_threshold", "t, the bound (6.1) on a critical value."),
    "rho": ("tail_mass_required", "ρ(k,n), the tail mass that Theorem 6.1 needs."),
    "d": ("separation", "d = ε(1 - ε)τ², the separation."),
    "d-required": ("spacing_separation_required", "The d that Theorem 3.2 needs at this n."),
    "C-spacing": ("spacing_constant", "C(α,β,M) of Theorem 3.2."),
    "C-variance": ("variance_constant", "C(α,β,M,B) of Proposition 3.1."),
    "boundary": ("boundary", "r*(δ), the asymptotic detection boundary."),
    "eps": ("regime_eps", "ε from n and δ."),
    "tau": ("regime_tau", "τ from n and r."),
    "delta": ("regime_delta", "δ from n and ε."),
    "r": ("regime_r", "r from n and τ."),
}


def _formula_command(name: str) -> click.Command:
    formula = getattr(bounds, FORMULAS[name][0])
    inputs = [
        it for own in formula.inputs for it in ((own, "mu1", "mu2") if own == "tau" else (own,))
    ]
    statement = formula.__doc__.partition("Parameters\n")[0].strip() or FORMULAS[name][1]

    @click.command(name, help=statement, short_help=FORMULAS[name][1], epilog=LISTS)
    @options(*inputs, "digits")
    @click.option("--symbolic", is_flag=True, help="Give the formula as the paper writes it.")
    @options(*FORMATS, "plot", "jobs", latex="The same in LaTeX, or a table.")
    def command(symbolic: bool, **given: Any) -> None:
        from verify.planning.sweeps import listed

        if symbolic or (given["latex"] and not listed(given)):
            _in_symbols(formula, given)
        else:
            answer(formula, given, draws_one=False)

    return command


def _in_symbols(formula: Any, given: dict[str, Any]) -> None:
    from mixbounds.views.expression import Expression
    from verify.planning.sweeps import listed

    for name in (*listed(given), *(it for it in ("csv", "plot", "jobs") if given[it])):
        raise InputError(name, None, "is for a table of values; leave out --symbolic and --latex")
    delivery, typed = Delivery.take(given), arguments(given)
    precision = {"digits": typed.pop("digits")} if "digits" in typed else {}
    value = None if formula.equation(**typed).unknowns else formula(**typed, **precision)
    if precision and value is None:
        warn("--digits has no effect until every input is given")
    delivery.send(Expression(formula=formula, inputs=typed, value=value))


@click.command(short_help="Membership in S̄ of (6.2), with a witness.", epilog=LISTS)
@options("n", *MIXTURE, *RATES, "k")
@click.option("--rho", metavar="P", help="The mass ρ that both conditions must exceed.")
@options(*DENSITY, *FORMATS, "plot", "jobs")
def member(**given: Any) -> None:
    """Decide whether a mixture lies in a set of (6.2).

    With --k and --rho the set is S̄(α,ρ,k). With neither it is the union in Theorem 6.1, of
    S̄(α/K, ρ(k,n), k) over the ranks; with --k alone, that one of its sets.
    """
    answer(bounds.membership, given, "n", "eps", "tau", draws_one=False)


class _Formulas(click.Group):
    """Builds a formula's command on demand, from the inputs that the formula takes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*FORMULAS, "member"]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in FORMULAS:
            return _formula_command(cmd_name)
        return member if cmd_name == "member" else None


@click.group("eval", cls=_Formulas, short_help="Evaluate one of the paper's formulas.")
def command() -> None:
    """Evaluate one of the paper's formulas, to any number of digits or in symbols.

    \b
    Example: mixbounds eval rho-star --n 1000 --M 1 --digits 40
             mixbounds eval rho-star --n 100:1e6:x10 --M 1 --plot rho.png
             mixbounds eval rho-star --latex
    """
