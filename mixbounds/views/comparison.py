"""Every test side by side, and which to choose."""

from collections.abc import Iterator
from decimal import ROUND_CEILING
from typing import Any

from bounds.grades import Grade, Scope
from mixbounds.render.blocks import Block, Document, Table, Text
from mixbounds.views import sigma_tolerance
from mixbounds.views.methods import HOW, alternative, cited
from mixbounds.views.methods import opening as method_opening
from mixbounds.views.phrases import (
    count_range,
    deviations,
    outward,
    paragraphs,
    places,
    power_wanted,
    rounded,
    scenario,
    written,
)
from verify.comparison import Comparison, ComparisonRow

_LONGEST = 10**7
_BOUND_ASSUMES = {  # by whether σ is known, and the mean
    (False, False): "density",
    (False, True): "density and mean",
    (True, False): "density and σ",
    (True, True): "density, σ and mean",
}


def compares_power(result: Comparison) -> bool:
    return "n" in result.inputs


def label(row: ComparisonRow) -> str:
    return row.title.removesuffix(" test") if row.title.endswith(" test") else row.test


def value(row: ComparisonRow) -> str:
    """Its power, or its n. Only one that holds from there on may be rounded."""
    if row.power is not None:
        return f"{row.power:.{3 if row.interval else 4}f}"
    return rounded(row.n_compared, Scope.ONWARD if row.n_stable else Scope.POINT, _LONGEST)


def span(row: ComparisonRow) -> tuple[float, float] | None:
    """A simulated row's 95% interval."""
    return (row.interval or row.n_range) if row.grade is Grade.SIMULATED else None


def bound(result: Comparison) -> str | None:
    """The floor on n or the ceiling on power, rounded toward safety."""
    if result.ceiling is not None:
        return places(result.ceiling, 4, ROUND_CEILING)
    least = result.impossible_below
    return None if least is None else rounded(least, Scope.UP_TO, _LONGEST)


def _cells(row: ComparisonRow) -> tuple[str, ...]:
    ends = ""
    if row.interval:
        ends = outward(*row.interval)
    elif span(row) and row.n_range:
        ends = "{:,} to {:,}".format(*row.n_range)
    return label(row), value(row), ends, "" if row.reason else row.grade.value, row.assumes


def opening(result: Comparison) -> list[Block]:
    """The document as far as its table."""
    powers, heading = compares_power(result), "The power of each test."
    if not powers:
        heading = f"Sample sizes for power {power_wanted(result.inputs)}."
    # The columns are as wide from the first row on as they will ever be, so that a terminal can be
    # given each row as it comes.
    quantity = ("power" if powers else "n").rjust(9)
    header = ("test".ljust(18), quantity, "95% interval".ljust(17), "grade".ljust(9), "assumes")
    table = [_cells(row) for row in result.rows]
    if limit := bound(result):
        name = "no test exceeds" if powers else "impossible below"
        assumes = _BOUND_ASSUMES[result.inputs["sigma"] != "unknown", "known_mean" in result.inputs]
        table.insert(0, (name, limit, "", result.bound_grade.value, assumes))
    lines = [f"At {scenario(result.inputs)}.", *deviations(result.inputs, result.sd)]
    return [*paragraphs([heading, *lines]), Table(header, table, "lr")]


def document(result: Comparison) -> Document:
    return [*opening(result), Text(advice(result)), *paragraphs(_notes(result))]


def _named(row: ComparisonRow) -> str:
    """Such as "the likelihood ratio test (lrt, n ≈ 213)"."""
    name = "" if row.title.startswith(row.test) else f"{row.test}, "
    quantity = "n" if row.power is None else "power"
    return f"the {row.title} ({name}{quantity} {'≈' if span(row) else '='} {value(row)})"


def _ranked(result: Comparison) -> list[ComparisonRow]:
    return sorted((row for row in result.rows if not row.reason), key=lambda row: -row.merit)


def advice(result: Comparison) -> str:
    ranked = _ranked(result)
    if not ranked:
        return "No test has an answer within reach."
    sentence = f"Choose {_named(ranked[0])}"
    if not ranked[0].needs_sigma:
        return f"{sentence}."
    safe = next((row for row in ranked if not row.needs_sigma), None)
    otherwise = f", and {_named(safe)} if you do not" if safe else ""
    return f"{sentence} if you know σ well{otherwise}."


def _ties(result: Comparison) -> list[str]:
    """The tests whose answers or intervals meet the best one's."""
    ranked = _ranked(result)
    ends = [span(row) or (abs(row.merit),) * 2 for row in ranked]
    rivals = zip(ranked[1:], ends[1:], strict=True)
    return [row.test for row, (low, high) in rivals if low <= ends[0][1] and ends[0][0] <= high]


def _notes(result: Comparison) -> Iterator[str]:
    if ties := _ties(result):
        yield f"This table cannot tell {result.best} from {', '.join(ties)}."
    if result.sigma_tolerance:
        sentence = sigma_tolerance.sentence(result.sigma_tolerance)
        yield f"For {result.best}: {sentence[0].lower()}{sentence[1:]}"
    for reason in dict.fromkeys(row.reason for row in result.rows if row.reason):
        names = ", ".join(row.test for row in result.rows if row.reason == reason)
        yield f"No answer for {names}: {reason}."
    for row in result.rows:
        if row.n and row.n_compared and row.n < row.n_compared:
            yield f"For {row.test}, {row.n:,} is enough too, but not every n up to {value(row)}."
        if reach := _reach(row):
            yield f"For {row.test}, {reach}; a larger n may fall short."
    if any(counts := [row.replicates for row in result.rows]):
        yield f"Simulated on {count_range(counts)} replicates, seed {result.seed}."
        if not compares_power(result):
            yield "To be safe, plan with an interval's upper end: that n is shown to be enough."
    yield from result.notes


def _reach(row: ComparisonRow) -> str | None:
    """How far an exact n is known to hold, if that is not from there on."""
    if row.n_checked:
        first, last = row.n_checked
        return f"every n from {first:,} to {last:,} is enough, and the search ended there"
    if row.n and not row.n_stable and row.grade is Grade.EXACT:
        return "the search could not go on from there"
    return None


def methods(result: Comparison) -> Iterator[str]:
    inputs = result.inputs
    yield method_opening("compared", "following tests, each", inputs)
    shifted = alternative(inputs)
    if compares_power(result):
        sought = f"With n = {written('n', inputs['n'])} and {shifted}, the power was"
        claim = "has more power than"
    else:
        sought = f"For power {power_wanted(inputs)} against {shifted}, the sample size needed was"
        claim = "has that power with fewer than"
    ranked = _ranked(result)
    yield f"{sought} {'; '.join(map(_for_methods, ranked)) or 'not found for any of them'}."
    for row in result.rows:
        if row.reason:
            yield f"There was no answer for the {row.title}: {row.reason}."
    if any(map(span, ranked)):
        yield f"The simulations used the seed {result.seed}."
    if (limit := bound(result)) and result.impossible_below not in (1, 2):  # every test needs two
        yield f"No test of this level {claim} {limit} ({HOW[result.bound_grade]})."


def _for_methods(row: ComparisonRow) -> str:
    title = cited(row.title)
    if span(row):
        how = f"{row.replicates:,} simulated samples, 95% interval {_cells(row)[2]}"
        return f"about {value(row)} for the {title} ({how})"
    reach = _reach(row)
    limited = f", where {reach}" if reach else ""
    return f"{value(row)} for the {title} ({HOW[row.grade]}{limited})"


def rows(result: Comparison) -> list[dict[str, Any]]:
    def record(row: ComparisonRow) -> dict[str, Any]:
        low, high = row.interval or row.n_range or (None, None)
        first, last = row.n_checked or (None, None)
        method = {"replicates": row.replicates, "seed": result.seed if row.replicates else None}
        found = {"low": low, "high": high, "grade": row.grade, "assumes": row.assumes, **method}
        if compares_power(result):
            power = {"test": row.test, "power": row.power, "error": row.error}
            return result.inputs | power | found | {"ceiling": result.ceiling, "reason": row.reason}
        size = {"test": row.test, "n": row.n, "n_stable": row.n_stable}
        limit = {"impossible_below": result.impossible_below, "reason": row.reason}
        return result.inputs | size | found | limit | {"checked_from": first, "checked_to": last}

    return [record(row) for row in result.rows]
