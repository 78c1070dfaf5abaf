"""Sample sizes for a class: the paper's, and in a `ClassSampleSize` the real ones beside them."""

from collections.abc import Iterator
from typing import Any

from bounds import InputError
from bounds.theorems.checks import ClassSize
from mixbounds.render.blocks import Document
from mixbounds.views import of_a_class, planning, sample_size
from mixbounds.views.duties import Tabulation
from mixbounds.views.of_a_class import MEMBERS, TITLES
from mixbounds.views.phrases import distinct_notes, paragraphs, power_wanted, scenario
from verify.planning.class_results import ClassSampleSize

_MEANINGS = {
    "floor": "below it, no test has the power",
    "exact": "what it really needs, at its worst",
    "proved": "enough for the variance test, at this n alone",
    "3.1": "below it, no test has the power",
    "P3.1": "enough for the variance test",
    "3.2": "enough for the spacing test, by its proof",
}
_ABOUT = f"Sample sizes for the power against {MEMBERS}."
_LOOSE = "These include each result's hypotheses, and are far from the real sizes."


def _lines(result: ClassSize) -> list[planning.Line]:
    return of_a_class.lines(result, _MEANINGS, sample_size.cells)


def summary(result: ClassSampleSize) -> Iterator[str]:
    aim = f"{power_wanted(result.inputs)} against the whole class"
    for answer, title in ((result.exact, result.title), (result.proved, "variance test")):
        if answer and answer.n:
            yield sample_size.enough(answer, title, aim)
    yield from sample_size.no_test(result.floor, aim)


def document(result: ClassSize, details: bool = False) -> Document:
    notes = [
        f"{TITLES[name]} applies at {it.n:,}, and at every n from {it.n_stable:,} on."
        for name, it in result.theorems.items()
        if sample_size.dips(it)
    ]
    if not isinstance(result, ClassSampleSize):
        opening = paragraphs([_ABOUT, f"At {scenario(result.inputs)}."])
        return [*opening, planning.table("n", _lines(result)), *paragraphs([_LOOSE, *notes])]
    for answer, title in ((result.exact, result.title), (result.variance, "variance test")):
        if answer:
            notes += sample_size.about_other_sizes(f"the {title}", answer, result.inputs)
    return of_a_class.document(result, summary(result), "n", _lines(result), notes, details)


def methods(result: ClassSize) -> Iterator[str]:
    if not isinstance(result, ClassSampleSize):
        raise InputError("methods", None, "is written for the real sizes, which `size` finds")
    rivals = [result.proved] if result.exact else [result.variance, result.proved]
    return sample_size.protocol(result, [result.exact], rivals, result.floor)


def tabulate(results: list[ClassSize]) -> Tabulation:
    notes = distinct_notes([it for it in results if isinstance(it, ClassSampleSize)])
    notes.append("In brackets, the n from which every larger one is enough.")
    return planning.tabulate(_ABOUT, [*map(_lines, results)], notes, sample_size.HEIGHT)


def rows(result: ClassSize) -> list[dict[str, Any]]:
    """One for each of the paper's results."""
    real, found = of_a_class.flat(result, "n", "n_stable"), result.theorems.items()
    return [result.inputs | {"theorem": name} | vars(it) | real for name, it in found]
