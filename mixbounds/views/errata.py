"""The paper's errata, in the order of their numbers."""

from collections.abc import Iterator

from mixbounds.render.blocks import Block, Document, Heading, Text
from mixbounds.render.marks import marked, prose, strong
from verify.paper_errata.catalogue import Errata
from verify.paper_errata.evidence import Erratum, Remark

_INDENT = 4
_KINDS = {
    "error": "an error of substance",
    "slip": "a slip of the pen",
    "convention": "an assumption left unsaid",
}


def document(result: Errata) -> Document:
    confirmed = sum(item.confirmed for item in result.errata)
    weighty = ", ".join(str(item.number) for item in result.errata if item.kind == "error")
    blocks: list[Block] = [
        Text(
            f"{confirmed} of {len(result.errata)} counterexamples were reproduced in this run. "
            "Every theorem of the paper survives; Theorem 3.1 and the two lemmas need an added "
            "hypothesis. The authors have not confirmed these items."
        ),
        Text(
            prose(
                "Throughout, $α = β = 0.05$, $K$ is the number of ranks, and $Q$ the Gaussian "
                f"tail. The proofs cite the items by number. The errors of substance are {weighty}."
            )
        ),
        Heading("False as printed"),
    ]
    for item in result.errata:
        blocks += _erratum(item)
    for title, remarks in (("Gaps in the proofs", result.gaps), ("Valid but loose", result.slack)):
        blocks.append(Heading(title))
        for remark in remarks:
            blocks += _remark(remark)
    return blocks


def _status(item: Erratum | Remark) -> str:
    return f"{item.grade}" if item.confirmed else marked("fails", "NOT CONFIRMED")


def _erratum(item: Erratum) -> Iterator[Block]:
    title = f"{item.number}. {item.where}: {_KINDS[item.kind]}"
    yield Heading(title, minor=True, anchor=f"erratum-{item.number}")
    for line in (
        f"{strong('Printed:')} {item.printed}",
        f"{strong('Counterexample')} ({_status(item)}): {item.counterexample}",
        f"{strong('Repair:')} {item.repair}",
        f"{strong('Effect:')} {item.survives}",
    ):
        yield Text(prose(line), tight=True, indent=_INDENT)


def _remark(item: Remark) -> Iterator[Block]:
    yield Text(prose(f"{strong(item.where + '.')} {item.remark}"))
    evidence = f"Evidence ({_status(item)}): {item.evidence}" if item.evidence else None
    text = evidence or "From reading; there is nothing to compute."
    yield Text(prose(text), tight=True, indent=_INDENT)
