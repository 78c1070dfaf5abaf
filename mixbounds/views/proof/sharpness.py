"""The table of where a proof's sharpness goes."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR
from fractions import Fraction
from itertools import pairwise

from bounds.numerals import write, write_count
from mixbounds.render.blocks import Block, Heading, Table, Text
from verify.walkthrough.proof import Walkthrough

_WRITTEN_IN_FULL = 10**15


def sharpness_table(result: Walkthrough) -> Iterator[Block]:
    rows = result.sharpness
    if not rows:
        return
    yield Heading("Where the sharpness goes")
    yield Text(_caption(result), tight=True)
    gains = ["", *(_gain(a.n, b.n, rising=result.result == "3.1") for a, b in pairwise(rows))]
    cells = [
        (row.replaced, row.by, _size(row.n), gain, row.grade)
        for row, gain in zip(rows, gains, strict=True)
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
    whole = f"every mixture with d ≥ {rho} and τ ≤ {M}"
    if result.scenario and result.scenario.inputs["M"] != M:
        whole += " (in units of the density's scale)"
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
    if n < _WRITTEN_IN_FULL:
        return write_count(n)
    return f"at least {write(Fraction(n), 3, ROUND_FLOOR)}"


def _gain(before: int | None, after: int | None, rising: bool) -> str:
    if not (before and after):
        return ""
    gain = Fraction(after, before) if rising else Fraction(before, after)
    if gain < 100:
        return f"{float(gain):.2f}×"
    return f"{round(gain):,}×" if gain < 10**6 else f"{write(gain, 3)}×"
