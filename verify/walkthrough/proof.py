"""A proof together with what its inequalities cost."""

from dataclasses import dataclass

from bounds.inputs import DEFAULT_ALPHA
from bounds.numerals import Numeral
from bounds.parameters import documented
from bounds.proofs import library
from bounds.proofs.changes import Alter, Drop
from bounds.proofs.records import Proof
from verify.walkthrough.tables import Sharpening, sharpness_fields


@dataclass(frozen=True, repr=False)
class Walkthrough(Proof):
    """A `Proof`, with where its sharpness goes.

    `sharpness` has the sample size as the proof's bounds are replaced one by one. It is empty
    unless the proof is that of "6.1", "3.1", "3.2" or "P3.1", unchanged and with a scenario. For
    the last three the sizes are for a class, and `sharpness_class` has its `rho` and `M` in units
    of the density's scale. That `rho` is the separation of the scenario's mixture.
    """

    sharpness: tuple[Sharpening, ...] = ()
    sharpness_class: dict[str, str] | None = None


@documented(**library.PARAMETERS)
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
) -> Walkthrough:
    """Check the proof of one of the paper's nine results, and find what its bounds cost.

    This is `bounds.prove`, and with a scenario also the sample size that is needed as each bound
    of the proof is replaced by the exact quantity, from the paper's answer to the real one.

    Returns
    -------
    Walkthrough
        Its `verdict` is "holds", "fails" or "undecided". `steps` has each claim with its reason,
        `join.breaks` says what fails, and `sharpness` has the sample sizes, each with its grade.

    Examples
    --------
    >>> proof = prove("6.1", n=2000, eps=0.25, tau=2)
    >>> proof.verdict, proof.sharpness[0].n, proof.sharpness[-1].n
    ('holds', 1230, 49)
    """
    inputs = dict(locals())
    proof = library.prove(**inputs)
    if proof.scenario is None or proof.join.dropped or proof.join.altered:
        return Walkthrough(**vars(proof))
    return Walkthrough(**vars(proof), **sharpness_fields(proof.result, inputs))
