"""The minimax separation, between the floor and a certificate, beside the paper's bounds."""

import math
from collections.abc import Iterator
from typing import Any

from bounds.numerals import read, write_exactly
from mixbounds.render.blocks import Document
from mixbounds.views import of_a_class, planning
from mixbounds.views.detection import digits
from mixbounds.views.duties import Height, Mark, Tabulation
from mixbounds.views.methods import alternative, graded, opening, with_n
from mixbounds.views.phrases import distinct_notes, power_wanted
from verify.planning.class_results import ClassDetection
from verify.planning.findings import ClassAnswer
from verify.planning.question import Answer

_MEANINGS = {
    "floor": "up to it, no test has the power",
    "exact": "what it really needs, at its worst",
    "proved": "enough for the variance test",
    "3.1": "ρ*: up to it, no test has the power",
    "P3.1": "enough for the variance test",
    "3.2": "enough for the spacing test, by its proof",
}
_IN_A_FIGURE = {
    "impossible": "floor on all tests",
    "3.1": "ρ*, the paper's floor",
    "P3.1": "Proposition 3.1 (variance test)",
    "3.2": "Theorem 3.2 (spacing test)",
}


def _written(rho: float | None, result: ClassDetection) -> str:
    """An answer may have more than four digits, and M²/4 may have more than a float holds."""
    if rho is None or float(digits(rho)) == rho:
        return digits(rho)
    largest = read("M", result.inputs["M"]) ** 2 / 4
    return write_exactly(largest) if rho == result.largest_rho else repr(rho)


def _lines(result: ClassDetection) -> list[planning.Line]:
    def cells(kind: str, answer: ClassAnswer) -> tuple[str, str, float | None]:
        rho = _written(answer.rho, result)
        return rho, rho, answer.rho

    # Where ρ* exceeds M²/4, the theorem's number is M²/4 to four digits.
    is_cut = (result.theorems["3.1"].rho or 0) > 0.999 * result.largest_rho
    meanings = _MEANINGS | {"3.1": _MEANINGS["floor"]} if is_cut else _MEANINGS
    return of_a_class.lines(result, meanings, cells)


def _headline(result: ClassDetection) -> str:
    floor, proved, power = result.floor, result.proved, power_wanted(result.inputs)
    low, high = (_written(it.rho, result) if it and it.rho else None for it in (floor, proved))
    minimax = f"The minimax separation for power {power}"
    if floor and floor.rho == result.largest_rho:
        return f"No ρ is enough: no test has power {power} even at M²/4 = {low} ({floor.grade})."
    if low and high:
        return f"{minimax} lies between ρ = {low} and {high} (certified)."
    if low and floor:
        return f"{minimax} is at least ρ = {low} ({floor.grade})."
    if high:
        return f"{minimax} is at most ρ = {high} (certified)."
    return f"The least separation ρ for power {power}."


def _vacuous(results: list[ClassDetection]) -> list[str]:
    beyond = any((it.rho or 0) > one.largest_rho for one in results for it in one.theorems.values())
    return ["A ρ above M²/4 is vacuous: its class is empty."] if beyond else []


def document(result: ClassDetection, details: bool = False) -> Document:
    opening, notes = [_headline(result)], _vacuous([result])
    return of_a_class.document(result, opening, "ρ", _lines(result), notes, details)


def methods(result: ClassDetection) -> Iterator[str]:
    start, power = with_n(result.inputs), f"power {power_wanted(result.inputs)}"
    yield opening("will use", result.title, result.inputs)
    subjects = {"exact": "it", "proved": "the variance test", "floor": "no test of this level"}
    if not result.exact:
        subjects["variance"] = "the variance test"
    for name, subject in subjects.items():
        answer = getattr(result, name)
        if answer and answer.rho:
            mixtures = alternative(result.inputs | {"rho": _written(answer.rho, result)})
            yield graded(f"{start}, {subject} has {power} against {mixtures}", answer.grade)
        elif answer and name == "exact":
            sought = f"gives it {power} with τ ≤ M = {result.inputs['M']}"
            yield f"{start}, no separation was found that {sought}: {answer.reason}."


def tabulate(results: list[ClassDetection]) -> Tabulation:
    title = f"The least ρ with the power against {of_a_class.MEMBERS}."
    notes, height = distinct_notes(results) + _vacuous(results), Height("√n ρ", close_up=(*Answer,))
    table = planning.tabulate(title, [*map(_lines, results)], notes, height)
    return table._replace(marks=[[*_marks(it)] for it in results])


def _marks(result: ClassDetection) -> Iterator[Mark]:
    """√n ρ, which the paper shows to be all but constant. A floor of M²/4 is no value of ρ."""
    root = math.sqrt(read("n", result.inputs["n"]))
    for it in _lines(result):
        value = root * it.value if it.value and it.value != result.largest_rho else None
        yield Mark(it.kind, _IN_A_FIGURE.get(it.kind, it.label), value, detail=it.kind == "proved")


def rows(result: ClassDetection) -> list[dict[str, Any]]:
    paper = {name: it.rho for name, it in result.theorems.items()}
    return [result.inputs | {"solved_for": "rho"} | of_a_class.flat(result, "rho") | paper]
