"""The paper's errata, the weightiest first."""

from collections.abc import Iterator

from mixbounds.render.blocks import Block, Document, Heading, Text
from mixbounds.render.marks import marked, prose, strong
from verify.paper_errata.catalogue import KINDS, Errata, Erratum, Remark

_INDENT = 4
_TITLES = {
    "error": "Errors of substance",
    "slip": "Slips of the pen",
    "convention": "Assumptions left unsaid",
}


def document(result: Errata) -> Document:
    confirmed = sum(item.confirmed for item in result.errata)
    blocks: list[Block] = [
        Text(
            f"{confirmed} of {len(result.errata)} counterexamples were reproduced in this run. "
            "Every theorem of the paper survives; Theorem 3.1 and the two lemmas need an added "
            "hypothesis. The authors have not confirmed these items."
        ),
        Text(
            prose(
                "Throughout, $α = β = 0.05$, $K$ is the number of ranks, and $Q$ the Gaussian "
                "tail. The weightiest items come first; the proofs cite them by number."
            )
        ),
    ]
    by_number = {item.number: item for item in result.errata}
    for kind, statements in KINDS.items():
        blocks.append(Heading(_TITLES[kind]))
        for statement in statements:
            blocks += _erratum(by_number[statement.number])
    for title, remarks in (("Gaps in the proofs", result.gaps), ("Valid but loose", result.slack)):
        blocks.append(Heading(title))
        for remark in remarks:
            blocks += _remark(remark)
    return blocks


def _status(item: Erratum | Remark) -> str:
    return f"{item.grade}" if item.confirmed else marked("fails", "NOT CONFIRMED")


def _erratum(item: Erratum) -> Iterator[Block]:
    yield Heading(f"{item.number}. {item.where}", minor=True, anchor=f"erratum-{item.number}")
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
