"""The nine proofs, each checked from its hypotheses to its conclusion."""

import re

from bounds.densities import GAUSSIAN, Density, read_density
from bounds.errors import InputError
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_choice, read_n, read_scale, read_shift
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.proofs.changes import Alter, Drop, read_changes
from bounds.proofs.checking import check_argument
from bounds.proofs.language.argument import Argument, Scenario
from bounds.proofs.records import Proof
from bounds.proofs.results import RESULTS, argument_for

PARAMETERS = {
    "result": 'str: "3.1", "3.2", "4.1", "4.2" or "6.1" for a theorem, "P3.1" for the proposition, '
    '"C3.1" for the corollary, "A.1" or "A.2" for a lemma; or a full name, such as "Lemma A.1".',
    "n": "int: The sample size of a scenario, whose numbers are then put into each step. Every "
    "input from `eps` to `sigma` needs it. Except for a lemma, it needs `eps` and `tau`.",
    "M": "number: The largest shift in the class, in the units of `sigma`; `tau` by default.",
    "density": 'str or distribution: One component\'s shape: any for "6.1" and "P3.1". The default '
    "is the one that the result is about, or else the Gaussian.",
    "drop": "str or list of str: The ids of steps or hypotheses to leave out. A step may be given "
    "by its number.",
    "alter": 'str, list of str or dict: Definitions to multiply, as "t=0.001" or {"t": 0.001}.',
}


@documented(**PARAMETERS)
def prove(
    result: str,
    *,
    n: Numeral | None = None,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = None,
    sigma: Numeral = 1,
    drop: Drop = None,
    alter: Alter = None,
) -> Proof:
    """Check the proof of one of the paper's nine results, or break it on purpose.

    Each step is checked, and so is the join: that the hypotheses, the steps and the cited facts
    imply the conclusion. A proof that breaks need not mean that the result is false.

    Returns
    -------
    Proof
        Its `verdict` is "holds", "fails" or "undecided". `steps` has each claim with its reason,
        `join.breaks` says what fails, and `experiments` suggests what to drop or alter.

    Examples
    --------
    >>> proof = prove("6.1")
    >>> proof.verdict, proof.join.verdict, proof.steps[-1].id
    ('holds', 'holds', 'root')
    >>> [broken] = prove("6.1", alter="t=0.001").join.breaks
    >>> broken.at, broken.left, broken.right
    ('upper-tail', '0.49932', '0.043316')
    """
    argument = argument_for(read_result(result))
    shape, scenario = _read_density(argument, density), None
    others = (eps, tau, M, beta, power, density)
    if n is not None:
        rates = Rates.read(alpha, beta, power)
        scenario = _read_scenario(argument, n, rates, shape, eps, tau, M, sigma)
    elif any(it is not None for it in others) or alpha is not DEFAULT_ALPHA or sigma != 1:
        raise InputError("n", None, "is required to put numbers into a proof")
    changes = read_changes(argument, drop, alter)
    return check_argument(argument, scenario, changes, example_scenario(argument))


def read_result(value: object) -> str:
    """A result's short name, also from its full one, such as "Proposition 3.1"."""
    text = re.sub(
        r"(?i)^\s*(?:theorem|lemma|(p)rop(?:osition)?|(c)or(?:ollary)?)\s*", r"\1\2", str(value)
    )
    try:
        return read_choice("result", text, RESULTS)
    except InputError as error:
        raise InputError("result", value, error.problem) from None


def _read_density(argument: Argument, value: object) -> Density:
    shape = argument.density or GAUSSIAN if value is None else read_density(value)
    if argument.density not in (None, shape):
        own = str(argument.density).capitalize()
        raise InputError(
            "density", shape.name, f"{argument.title} is proved for the {own} density only"
        )
    return shape


def _read_scenario(
    argument: Argument,
    n: object,
    rates: Rates,
    shape: Density,
    eps: object = None,
    tau: object = None,
    M: object = None,
    sigma: object = 1,
) -> Scenario:
    size = read_n(n)
    if not argument.needs_mixture and eps is None and tau is None and M is None:
        return Scenario(size, rates, shape, read_scale(sigma, shape))
    mixture = Mixture.read(eps, tau, shape, sigma)
    bound = mixture.tau if M is None else read_shift("M", M, mixture.sigma)
    return Scenario(size, rates, shape, mixture.sigma, mixture, bound / mixture.sigma)


def example_scenario(argument: Argument) -> Scenario:
    """Numbers that meet the result's hypotheses."""
    shape, rates = argument.density or GAUSSIAN, Rates.read(DEFAULT_ALPHA, None, None)
    return _read_scenario(argument, rates=rates, shape=shape, **argument.example)
