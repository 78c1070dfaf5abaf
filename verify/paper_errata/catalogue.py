"""The statements of the paper that are false as printed, its gaps, and its slack."""

from dataclasses import dataclass

from bounds.brief import brief
from bounds.parameters import documented
from verify.paper_errata import false_statements, remarks
from verify.paper_errata.evidence import Erratum, Remark


@brief("confirmed")
@dataclass(frozen=True)
class Errata:
    """`confirmed` is True if every computation here came out as stated.

    The `errata` are in the order of their numbers. `gaps` are steps that a proof leaves out, and
    `slack` the bounds that are valid but loose.
    """

    confirmed: bool
    errata: tuple[Erratum, ...]
    gaps: tuple[Remark, ...]
    slack: tuple[Remark, ...]


@documented()
def errata() -> Errata:
    """Recompute a counterexample to each statement that is false as printed, at α = β = 0.05.

    Every theorem survives. The authors have not confirmed these items.

    Returns
    -------
    Errata
        Each statement with its counterexample and its repair, and the lesser remarks.

    Examples
    --------
    >>> result = errata()
    >>> result.confirmed, result.errata[1].repair, result.errata[1].kind
    (True, 'Read 111 for 107.', 'slip')
    """
    items = tuple(find() for find in false_statements.ERRATA)
    gaps, slack = remarks.gaps(), remarks.slack()
    outcomes = [item.confirmed for item in items] + [item.confirmed for item in gaps + slack]
    return Errata(confirmed=False not in outcomes, errata=items, gaps=gaps, slack=slack)
