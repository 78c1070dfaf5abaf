"""A proof, and the table of where its sharpness goes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bounds.numerals import write_count
from mixbounds.render.blocks import Block, Document, Heading, Table, Text
from mixbounds.views import proof
from verify.walkthrough.proof import Walkthrough

if TYPE_CHECKING:
    from verify.walkthrough.sharpness import Sharpening

data = proof.data


def document(result: Walkthrough, *, full: bool = False, hints: bool = False) -> Document:
    blocks = [*proof.document(result, full=full), *sharpness_table(result)]
    return [*blocks, *proof.further_options(result, full=full)] if hints else blocks


def sharpness_table(result: Walkthrough) -> Iterator[Block]:
    rows = result.sharpness
    if not rows:
        return
    yield Heading("Where the sharpness goes")
    yield Text(
        "The first n that gives the power, as each bound of the proof in turn is replaced by the "
        "exact quantity. The last row is the test itself.",
        tight=True,
    )
    cells = [
        (
            row.replaced,
            row.by,
            write_count(row.n) if row.n else "none",
            _gain(before, row),
            row.grade,
        )
        for before, row in zip((None, *rows), rows, strict=False)
    ]
    yield Table(("replace", "by", "n", "gain", "grade"), cells, "llrrl")
    for reason in dict.fromkeys(row.reason for row in rows if row.reason):
        yield Text(f"Where n is none: {reason}.")
    for row in rows:
        if row.n_range:
            low, high = map(write_count, row.n_range)
            yield Text(f"With {row.by}, the first n lies from {low} to {high}.", tight=True)


def _gain(before: "Sharpening | None", row: "Sharpening") -> str:
    return f"{before.n / row.n:.2f}×" if before and before.n and row.n else ""
