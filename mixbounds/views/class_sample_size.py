"""The real sample sizes for a class, beside the paper's."""

from collections.abc import Iterator
from typing import Any

from mixbounds.render.blocks import Document
from mixbounds.views import class_answers, class_size, planning, sample_size
from mixbounds.views.methods import alternative, opening
from mixbounds.views.phrases import power_wanted
from verify.planning.class_results import ClassSampleSize


def lines(result: ClassSampleSize) -> list[planning.Line]:
    return class_answers.lines(result, class_size.MEANINGS, class_size.cells)


columns, series = planning.tabulate(lines)
height = sample_size.height


def summary(result: ClassSampleSize) -> Iterator[str]:
    aim = f"{power_wanted(result.inputs)} against the whole class"
    if result.exact and result.exact.n:
        yield sample_size.enough(result.exact, result.title, aim)
    if result.proved and result.proved.n:
        yield sample_size.enough(result.proved, "variance test", aim)
    yield from sample_size.no_test(result.floor, aim)


def document(result: ClassSampleSize, details: bool = False) -> Document:
    notes = class_size.dips(result)
    for title, answer in ((result.title, result.exact), ("variance test", result.variance)):
        if answer:
            notes += sample_size.about_other_sizes(f"the {title}", answer, result.inputs)
    blocks = class_answers.document(result, summary(result), "n", lines(result), notes)
    return [*blocks, *class_answers.about_certificate(result, details=details)]


def methods(result: ClassSampleSize) -> Iterator[str]:
    aim = f"power {power_wanted(result.inputs)} against {alternative(result.inputs)}"
    yield opening("will use", result.title, result.inputs)
    if result.exact and result.exact.n:
        yield from sample_size.will_take(result.exact, aim)
    else:
        yield f"No sample size was found that gives {aim}." if result.exact else f"We aim at {aim}."
    if not result.exact:
        yield from sample_size.rival_for_methods(result.variance)
    yield from sample_size.rival_for_methods(result.proved)
    yield from sample_size.floor_for_methods(result.floor)


def legend(results: list[ClassSampleSize]) -> list[str]:
    brackets = "In brackets, the n from which every larger one is enough."
    return [*planning.legend(class_size.ABOUT, results, lines), brackets]


def rows(result: ClassSampleSize) -> list[dict[str, Any]]:
    """One for each of the paper's results, as without the real sizes."""
    return [row | class_answers.flat(result, "n", "n_stable") for row in class_size.rows(result)]
