"""The paragraph that a paper's methods section can quote. A result's view gives its sentences."""

import re
from collections.abc import Mapping

from bounds import InputError
from bounds.grades import Grade
from mixbounds import __version__
from mixbounds.dispatch import module_for
from mixbounds.render.blocks import Document, Hint, Text
from mixbounds.views.duties import Quotable
from mixbounds.views.phrases import has_own_scale, written
from verify.procedures.spacing import Spacing

PAPER = (
    "Laurent, B., Marteau, C. and Maugis-Rabusseau, C. (2016). Non-asymptotic detection of "
    "two-component mixtures with unknown means. Bernoulli 22(1), 242–274. doi:10.3150/14-BEJ657."
)
HOW_TO_CHECK = Hint(
    "To check the certified numbers, save the answer with --json and run `mixbounds recheck FILE`. "
    "`mixbounds recheck --script` prints a second, independent checker.",
    in_python="To check the certified numbers, pass the result to mixbounds.recheck.",
)
HOW = {
    Grade.CERTIFIED: "certified by interval arithmetic",
    Grade.EXACT: "by numerical integration",
}


class _Checkable(str):
    """A sentence whose number `recheck` decides again."""


def graded(claim: str, grade: Grade) -> str:
    """A sentence that says how its certified or exact number was found."""
    sentence = f"{claim} ({HOW[grade]})."
    return _Checkable(sentence) if grade is Grade.CERTIFIED else sentence


def _sentences(result: object) -> list[str]:
    view = module_for(result, "views")
    if not isinstance(view, Quotable):
        raise InputError("methods", None, "is written for one plan, check or test, not for a table")
    sentences = list(view.methods(result))
    if any(isinstance(it, _Checkable) for it in sentences):
        checked = "whose recheck command decides the certified numbers again from the saved answer"
        return [*sentences, _Checkable(f"Computations used mixbounds {__version__}, {checked}.")]
    return [*sentences, f"Computations used mixbounds {__version__}."]


def paragraph(result: object) -> str:
    return " ".join(_sentences(result))


def references(paragraph: str) -> list[str]:
    return [PAPER] if "Maugis-Rabusseau" in paragraph else []


def document(result: object) -> Document:
    sentences = _sentences(result)
    blocks = [Text(text := " ".join(sentences)), *map(Text, references(text))]
    return [*blocks, HOW_TO_CHECK] if isinstance(sentences[-1], _Checkable) else blocks


def cited(title: str) -> str:
    source = "Laurent, Marteau and Maugis-Rabusseau (2016)"
    return f"{title} of {source}" if title == Spacing.title else title


def opening(verb: str, title: str, inputs: Mapping[str, str]) -> str:
    density = re.sub(r"^t:(.*)", r"Student t (\1 degrees of freedom)", inputs["density"])
    density = density.capitalize() if density in ("gaussian", "laplace", "cauchy") else density
    sigma, mean = inputs["sigma"], inputs.get("mean", "")
    known = f"(its own, times σ = {sigma})" if has_own_scale(inputs) else f"σ = {sigma}"
    scale = "unknown scale" if sigma == "unknown" else f"known scale {known}"
    place = f"known location {mean}" if "known_mean" in inputs else "unknown location"
    if "hc_fraction" in inputs:
        title += f", on the smallest share {inputs['hc_fraction']} of the p-values,"
    return (
        f"We {verb} the {cited(title)} at level α = {inputs['alpha']}, whose null hypothesis is "
        f"one {density} density of {scale} and {place.strip()}."
    )


def with_n(inputs: Mapping[str, str]) -> str:
    return f"With n = {written('n', inputs['n'])} observations"


def alternative(inputs: Mapping[str, str]) -> str:
    """One mixture, or a class."""
    if "rho" in inputs:
        return f"every mixture with τ ≤ {inputs['M']} and ε(1 - ε)τ² ≥ {inputs['rho']}"
    unit = " standard deviations" if inputs["sigma"] == "unknown" else ""
    return f"a share ε = {inputs['eps']} of the observations shifted by τ = {inputs['tau']}{unit}"
