"""The theorems at one n, with the real power under the guarantee."""

from collections.abc import Iterator
from typing import Any

from bounds.grades import Verdict
from mixbounds.render.blocks import Document
from mixbounds.views import check
from mixbounds.views.duties import Mark, Tabulation
from mixbounds.views.methods import alternative, opening
from mixbounds.views.methods import graded as how_found
from mixbounds.views.phrases import power_wanted, written
from mixbounds.views.power import estimate, graded, power_for_methods
from verify.checks import PowerCheck


def real_power(result: PowerCheck) -> str:
    if result.real_power is None:
        return f"The real power is not computed: {result.reason}."
    return f"The spacing test's real power is {graded(result.real_power)}."


def document(result: PowerCheck, details: bool = False) -> Document:
    lines = [real_power(result)]
    lines += result.real_power.notes if result.real_power else ()
    if details and result.variance_power:
        lines.append(f"The variance test's is {graded(result.variance_power)}.")
    return check.document(result, details, lines)


def methods(result: PowerCheck) -> Iterator[str]:
    yield opening("will use", "spacing test", result.inputs)
    if result.real_power:
        yield power_for_methods(result.real_power)
    else:
        setting = f"With n = {written('n', result.inputs['n'])} and {alternative(result.inputs)}"
        yield f"{setting}, its power could not be computed."
    general, power = check.general(result), power_wanted(result.inputs)
    if general.verdict:
        claim = f"Their Theorem 6.1 guarantees power at least {general.best_power}"
        yield how_found(claim, general.grade)
    elif general.verdict is Verdict.FAILS:
        yield how_found(f"Their Theorem 6.1 does not guarantee power {power} here", general.grade)
    else:
        yield f"Whether their Theorem 6.1 guarantees power {power} here is too close to call."


def tabulate(results: list[PowerCheck]) -> Tabulation:
    table = check.tabulate(results)
    for it, cells, marks in zip(results, table.cells, table.marks, strict=True):
        real, rival = it.real_power, it.variance_power
        cells["real power"] = estimate(real) if real else "-"
        marks.insert(0, Mark("exact", "spacing test", real.power if real else None))
        if rival:
            marks.append(Mark("variance", "variance test", rival.power, detail=True))
    if grades := dict.fromkeys(it.real_power.grade for it in results if it.real_power):
        table.notes.append(f"real power: that of the spacing test ({' or '.join(grades)}).")
    table.notes.extend(dict.fromkeys(real_power(it) for it in results if not it.real_power))
    return table


def rows(result: PowerCheck) -> list[dict[str, Any]]:
    real = result.real_power
    found = {"real_power": real and real.power, "real_power_grade": real and real.grade}
    return [row | found for row in check.rows(result)]
