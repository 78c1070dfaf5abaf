"""Each boundary, beside the crossings that approach it."""

from collections.abc import Sequence

from bounds.grades import Grade
from bounds.numerals import write_count
from mixbounds.render.blocks import Block, Document, Heading, Table, Text
from mixbounds.views.phrases import error_bound
from mixbounds.views.tallies import tally, verdict_word
from verify.cross_checks.boundaries.check import BoundaryCheck
from verify.cross_checks.boundaries.extrapolation import BoundaryRow
from verify.cross_checks.boundaries.regimes import FLOORS, Crossing, of_regime

_TITLES = {
    "half power": "r at which the spacing test has power 1/2, and the floor for any test:",
    "known mean": "The same if the mean is known (section 5.1):",
    "Theorem 6.1": "r from which Theorem 6.1 guarantees power 1/2:",
}


def rows(result: BoundaryCheck) -> Sequence[BoundaryRow]:
    return result.rows


def tables(result: BoundaryCheck) -> dict[str, Sequence[object]]:
    parts: dict[str, Sequence[object]] = {
        "boundaries": result.rows,
        "boundaries-crossings": result.crossings,
        "boundaries-plane": result.plane,
        "boundaries-plane-edges": result.plane_edges,
        "boundaries-plane-floor": result.plane_floor,
        "boundaries-variance": result.variance,
    }
    return {name: table for name, table in parts.items() if table}


def title(regime: str, density: str) -> str:
    return f"{regime.capitalize()} {density.capitalize()}"


def _table(curve: str, trends: list[BoundaryRow], crossings: list[Crossing]) -> Table:
    exponents = (3, 6, 12, 18) if curve in FLOORS else (12, 18, 50, 100)
    sizes = [10**exponent for exponent in exponents]
    found = {(point.curve, point.delta, point.n): point for point in crossings}

    def cell(name: str, delta: float | None, n: int) -> str:
        if (point := found.get((name, delta or 0, n))) is None:
            return "none"
        return f"{point.r:.3f}" if point.grade is Grade.SIMULATED else f"{point.r:.4f}"

    body = []
    for row in trends:
        verdict = [
            "" if row.limit is None else f"{row.limit:.3f}",
            f"{row.boundary:.3f}",
            "" if row.least is None else f"{row.least:.3f} to {row.most:.3f}",
            verdict_word(row.verdict),
        ]
        body.append([f"{row.delta:g}", *(cell(curve, row.delta, n) for n in sizes), *verdict])
        if curve in FLOORS:
            floors = [cell(FLOORS[curve], row.delta, n) for n in sizes]
            body.append(["floor", *floors, *[""] * len(verdict)])
    first, *others = (f"10^{exponent}" for exponent in exponents)
    header = ("δ", f"n = {first}", *others, "limit", "r*", "limit allowed", "")
    return Table(header, body, "lrrrrrrr", tight=True)


def _regime(result: BoundaryCheck, key: tuple[str, str]) -> list[Block]:
    own, crossings = of_regime(key, result.rows), of_regime(key, result.crossings)
    blocks: list[Block] = [Heading(title(*key))]
    for curve, text in _TITLES.items():
        if trends := [row for row in own if row.check == curve]:
            blocks += [Text(text, tight=len(blocks) == 1), _table(curve, trends, crossings)]
    told = [row for row in own if row.delta is None or not row.verdict]
    for i, row in enumerate(told):
        what = "" if row.delta is None else f"{row.check} at δ = {row.delta}: "
        word = verdict_word(row.verdict)
        blocks.append(Text(f"{word[0].upper()}{word[1:]}: {what}{row.detail}.", tight=i > 0))
    return blocks


def _reach(result: BoundaryCheck, grade: Grade) -> str:
    own = [point for point in result.crossings if point.grade is grade]
    reaches = [max(point.r - point.low, point.high - point.r) for point in own]
    return error_bound(round(max(reaches, default=0), 6))


def document(result: BoundaryCheck) -> Document:
    keys = dict.fromkeys((row.regime, row.density) for row in result.rows)
    return [
        Text(f"{tally(result.checks, result.violations)} of the boundaries r*(δ), at α = 0.05."),
        *(block for key in keys for block in _regime(result, key)),
        Text(
            "A curve holds if it closes in on r* from the detectable side, and its limit is "
            "allowed. The limit extends the line in 1/log n through the last n and its square "
            "root. It may differ from r* by what a factor of log n in ε would do over that stretch."
        ),
        Text(
            f"Half power is exact up to n = 10^12, with r within {_reach(result, Grade.EXACT)}, "
            f"and then simulated, within {_reach(result, Grade.SIMULATED)} (95%; "
            f"{write_count(result.replicates)} replicates, seed {result.seed}). The floor and "
            "Theorem 6.1's r are certified. A trend is evidence, not proof."
        ),
    ]
