"""A proof, and the table of where its sharpness goes."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR
from fractions import Fraction

from bounds.numerals import write, write_count
from mixbounds.render.blocks import Block, Document, Heading, Table, Text
from mixbounds.views import proof
from verify.walkthrough.proof import Walkthrough
from verify.walkthrough.sharpening import Sharpening

_WRITTEN_IN_FULL = 10**15

data = proof.data


def document(result: Walkthrough, *, full: bool = False, hints: bool = False) -> Document:
    return proof.document(result, full=full, hints=hints, sharpness=[*sharpness_table(result)])


def sharpness_table(result: Walkthrough) -> Iterator[Block]:
    rows = result.sharpness
    if not rows:
        return
    yield Heading("Where the sharpness goes")
    yield Text(_caption(result), tight=True)
    cells = [
        (
            row.replaced,
            row.by,
            _size(row.n),
            _gain(before, row, rising=result.result == "3.1"),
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


def _caption(result: Walkthrough) -> str:
    replaced = "as each bound of the proof in turn is replaced by the exact quantity"
    if result.sharpness_class is None:
        return f"The first n that gives the power, {replaced}. The last row is the test itself."
    rho, M = result.sharpness_class["rho"], result.sharpness_class["M"]
    scaled = result.scenario and result.scenario.inputs["sigma"] != "1"
    whole = f"every mixture with d ≥ {rho} and τ ≤ {M}{' (in units of σ)' if scaled else ''}"
    if result.result != "3.1":
        return f"The first n that gives the power against {whole}, {replaced}."
    return (
        f"Below each n but the last, no test has the power against {whole}. That n rises "
        f"{replaced}. The variance test has the power at the last n, so what the best test needs "
        "lies between the last two."
    )


def _size(n: int | None) -> str:
    """A size of dozens of digits would not fit the page. Rounded down, it promises no power."""
    if n is None:
        return "none"
    return (
        write_count(n) if n < _WRITTEN_IN_FULL else f"at least {write(Fraction(n), 3, ROUND_FLOOR)}"
    )


def _gain(before: Sharpening | None, row: Sharpening, rising: bool) -> str:
    if not (before and before.n and row.n):
        return ""
    gain = Fraction(row.n, before.n) if rising else Fraction(before.n, row.n)
    if gain < 100:
        return f"{float(gain):.2f}×"
    return f"{round(gain):,}×" if gain < 10**6 else f"{write(gain, 3)}×"
