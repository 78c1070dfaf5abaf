"""Every test side by side, and which to choose."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import compress
from typing import Any

from bounds.grades import Grade
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.views import sigma_tolerance
from mixbounds.views.phrases import (
    deviations,
    outward,
    paragraphs,
    power_wanted,
    scenario,
    short_count,
)
from verify.comparison.rows import ComparisonRow
from verify.comparison.table import Comparison

# The columns are as wide from the first row on as they will ever be, so that a terminal can be
# given each row as it comes.
_WIDTHS = (18, 9, 17, 9)
_LONGEST = 10**7


def compares_power(result: Comparison) -> bool:
    return "n" in result.inputs


def label(row: ComparisonRow) -> str:
    if not row._title.endswith(" test"):
        return row.test
    return row._title.removesuffix(" test")


def value(row: ComparisonRow) -> str:
    """Its power, or the n to plan with."""
    if row.power is not None:
        return f"{row.power:.{3 if row.interval else 4}f}"
    n = row.n_stable or row.n
    return "-" if n is None else short_count(n, longest=_LONGEST)


def span(row: ComparisonRow) -> tuple[float, float] | None:
    """A simulated row's 95% interval."""
    return (row.interval or row.n_range) if row.grade is Grade.SIMULATED else None


def bound(result: Comparison) -> str | None:
    """The floor on n or the ceiling on power, rounded toward safety."""
    if result.ceiling is not None:
        return str(Decimal(repr(result.ceiling)).quantize(Decimal("0.0001"), ROUND_CEILING))
    least = result.impossible_below
    return None if least is None else short_count(least, ROUND_FLOOR, _LONGEST)


def _cells(row: ComparisonRow) -> tuple[str, ...]:
    ends = ""
    if row.interval:
        ends = outward(*row.interval)
    elif span(row) and row.n_range:
        ends = "{:,} to {:,}".format(*row.n_range)
    return label(row), value(row), ends, "" if row.reason else row.grade.value, row.assumes


def opening(result: Comparison) -> list[Block]:
    """The document as far as its table."""
    powers = compares_power(result)
    if powers:
        heading = "The power of each test."
    else:
        heading = f"Sample sizes for power {power_wanted(result.inputs)}."
    header = (
        "test".ljust(_WIDTHS[0]),
        ("power" if powers else "n").rjust(_WIDTHS[1]),
        "95% interval".ljust(_WIDTHS[2]),
        "grade".ljust(_WIDTHS[3]),
        "assumes",
    )
    table = [_cells(row) for row in result.rows]
    if limit := bound(result):
        name = "no test exceeds" if powers else "impossible below"
        known = ["σ"] * (result.inputs["sigma"] != "unknown") + ["mean"] * (
            "known_mean" in result.inputs
        )
        assumes = " and ".join([", ".join(["density", *known[:-1]]), *known[-1:]])
        table.insert(0, (name, limit, "", result.bound_grade.value, assumes))
    lines = [f"At {scenario(result.inputs)}.", *deviations(result.inputs, result.sd)]
    return [*paragraphs([heading, *lines]), Table(header, table, "lr")]


def document(result: Comparison) -> Document:
    return [*opening(result), Text(advice(result)), *paragraphs(_notes(result))]


def _named(row: ComparisonRow) -> str:
    """Such as "the likelihood ratio test (lrt, n ≈ 213)"."""
    name = "" if row._title.startswith(row.test) else f"{row.test}, "
    quantity = "n" if row.power is None else "power"
    return f"the {row._title} ({name}{quantity} {'≈' if span(row) else '='} {value(row)})"


def _ranked(result: Comparison) -> list[ComparisonRow]:
    return sorted((row for row in result.rows if not row.reason), key=lambda row: -row._merit)


def advice(result: Comparison) -> str:
    ranked = _ranked(result)
    if not ranked:
        return "No test has an answer within reach."
    sentence = f"Choose {_named(ranked[0])}"
    if not ranked[0]._needs_sigma:
        return f"{sentence}."
    safe = next((row for row in ranked if not row._needs_sigma), None)
    otherwise = f", and {_named(safe)} if you do not" if safe else ""
    return f"{sentence} if you know σ well{otherwise}."


def _ties(result: Comparison) -> list[str]:
    """The tests whose answers or intervals meet the best one's."""
    ranked = _ranked(result)
    ends = [span(row) or (abs(row._merit),) * 2 for row in ranked]
    meets = [low <= ends[0][1] and ends[0][0] <= high for low, high in ends]
    return [row.test for row in compress(ranked[1:], meets[1:])]


def _notes(result: Comparison) -> Iterator[str]:
    if ties := _ties(result):
        yield f"This table cannot tell {result.best} from {', '.join(ties)}."
    if result.sigma_tolerance:
        yield f"For {result.best}: {_lower_first(sigma_tolerance.sentence(result.sigma_tolerance))}"
    for reason in dict.fromkeys(row.reason for row in result.rows if row.reason):
        names = ", ".join(row.test for row in result.rows if row.reason == reason)
        yield f"No answer for {names}: {reason}."
    for row in result.rows:
        if row.n and row.n_stable and row.n < row.n_stable:
            yield f"For {row.test}, {row.n:,} is enough too, but not every n up to {value(row)}."
    counts = sorted({row.replicates for row in result.rows if row.replicates})
    if counts:
        many = f"{counts[0]:,}" + f" to {counts[-1]:,}" * (len(counts) > 1)
        safe = "" if compares_power(result) else " To be safe, plan with an interval's upper end."
        yield f"Simulated on {many} replicates, seed {result.seed}.{safe}"
    yield from result.notes


def _lower_first(text: str) -> str:
    return text[0].lower() + text[1:]


def rows(result: Comparison) -> list[dict[str, Any]]:
    def record(row: ComparisonRow) -> dict[str, Any]:
        low, high = row.interval or row.n_range or (None, None)
        answer: dict[str, Any] = {"n": row.n, "n_stable": row.n_stable}
        limit: dict[str, Any] = {"impossible_below": result.impossible_below}
        if compares_power(result):
            answer, limit = {"power": row.power, "error": row.error}, {"ceiling": result.ceiling}
        method = {"replicates": row.replicates, "seed": result.seed if row.replicates else None}
        found = {"low": low, "high": high, "grade": row.grade, "assumes": row.assumes}
        return (
            result.inputs
            | {"test": row.test}
            | answer
            | found
            | method
            | limit
            | {"reason": row.reason}
        )

    return [record(row) for row in result.rows]
