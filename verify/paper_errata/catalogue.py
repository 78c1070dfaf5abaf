"""The statements of the paper that are false as printed, its gaps, and its slack."""

from dataclasses import dataclass

from bounds.brief import brief
from bounds.grades import Grade
from bounds.parameters import documented
from verify.paper_errata import conventions, errors, remarks, slips
from verify.paper_errata.evidence import FalseStatement, Observation


@dataclass(frozen=True)
class Erratum:
    """What is `printed` at `where`, a `counterexample` of some `grade`, the `repair`, and whether
    the result `survives`. It is `confirmed` if the counterexample came out as one in this run.

    Its `kind` is "error", "slip" (of the pen) or "convention" (an assumption left unsaid), and the
    proofs cite it by its `number`. Mathematics in the texts stands between dollars.
    """

    number: int
    where: str
    printed: str
    counterexample: str
    confirmed: bool
    grade: Grade
    repair: str
    survives: str
    kind: str = "error"


@dataclass(frozen=True)
class Remark:
    """A `remark` on the paper at `where`, which makes no statement false.

    It is `confirmed` if its `evidence`, of some `grade`, came out as stated in this run. All three
    are None if only reading can check it.
    """

    where: str
    remark: str
    evidence: str | None = None
    confirmed: bool | None = None
    grade: Grade | None = None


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


KINDS = {"error": errors.ERRATA, "slip": slips.ERRATA, "convention": conventions.ERRATA}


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
    found = (_erratum(statement, kind) for kind in KINDS for statement in KINDS[kind])
    items = tuple(sorted(found, key=lambda item: item.number))
    gaps, slack = tuple(map(_remark, remarks.GAPS)), tuple(map(_remark, remarks.SLACK))
    outcomes = [item.confirmed for item in items] + [item.confirmed for item in gaps + slack]
    return Errata(confirmed=False not in outcomes, errata=items, gaps=gaps, slack=slack)


def _erratum(statement: FalseStatement, kind: str) -> Erratum:
    found = statement.find()
    return Erratum(
        number=statement.number,
        where=statement.where,
        printed=statement.printed,
        counterexample=found.text,
        confirmed=found.confirmed,
        grade=found.grade,
        repair=statement.repair,
        survives=statement.survives,
        kind=kind,
    )


def _remark(observation: Observation) -> Remark:
    if observation.find is None:
        return Remark(where=observation.where, remark=observation.text)
    found = observation.find()
    return Remark(
        where=observation.where,
        remark=observation.text,
        evidence=found.text,
        confirmed=found.confirmed,
        grade=found.grade,
    )
