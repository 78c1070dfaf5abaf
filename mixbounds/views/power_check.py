"""The theorems at one n, with the real power under the guarantee."""

from collections.abc import Iterator
from typing import Any

from mixbounds.render.blocks import Document
from mixbounds.views import check
from mixbounds.views.duties import Mark
from mixbounds.views.methods import alternative, opening
from mixbounds.views.methods import graded as how_found
from mixbounds.views.phrases import written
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
    setting = f"With n = {written('n', result.inputs['n'])} and {alternative(result.inputs)}"
    if result.real_power:
        yield power_for_methods(result.real_power)
    general = check.general(result)
    if general.verdict:
        start = "Their" if result.real_power else f"{setting}, their"
        claim = f"{start} Theorem 6.1 guarantees power at least {general.best_power}"
        yield how_found(claim, general.grade)
    elif not result.real_power:
        yield f"{setting}, its power could not be computed."


height = check.height


def series(result: PowerCheck) -> list[Mark]:
    real, rival = result.real_power, result.variance_power
    marks = [Mark("exact", "spacing test", real.power if real else None), *check.series(result)]
    return [*marks, Mark("variance", "variance test", rival.power, detail=True)] if rival else marks


def columns(result: PowerCheck) -> dict[str, str]:
    real = estimate(result.real_power) if result.real_power else "-"
    return check.columns(result) | {"real power": real}


def legend(results: list[PowerCheck]) -> list[str]:
    grades = dict.fromkeys(it.real_power.grade.value for it in results if it.real_power)
    reasons = dict.fromkeys(real_power(it) for it in results if not it.real_power)
    real = [f"real power: that of the spacing test ({' or '.join(grades)})."] if grades else []
    return [*check.legend(list(results)), *real, *reasons]


def rows(result: PowerCheck) -> list[dict[str, Any]]:
    real = result.real_power
    found = {"real_power": real and real.power, "real_power_grade": real and real.grade}
    return [row | found for row in check.rows(result)]
