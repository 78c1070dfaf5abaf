"""The report's summary and its sections, but for the proof."""

from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape
from itertools import dropwhile
from typing import Any

import verify
from bounds import InputError
from bounds.densities import read_density
from bounds.grades import Grade
from bounds.numerals import read
from mixbounds.display import plot
from mixbounds.plots import sample_size as size_plot
from mixbounds.plots.style import for_width, to_bytes
from mixbounds.render import html
from mixbounds.render.blocks import Document, Text
from mixbounds.render.data import plain
from mixbounds.views import (
    check,
    class_power,
    class_sample_size,
    describe,
    methods,
    power,
    power_check,
    sample_size,
)
from mixbounds.views.phrases import deviations, paragraphs, power_wanted, scenario
from verify.checks import PowerCheck
from verify.planning.class_results import ClassPower
from verify.planning.sizes import SampleSize

_SMALL_PILOT = "That is more than the study. If σ must be estimated, plan with σ unknown instead."


@dataclass(frozen=True)
class Contents:
    """As HTML. `answers` has the inputs of each command that gave the page a certified number."""

    subtitle: str
    summary: str
    sections: dict[str, str]
    answers: dict[str, dict[str, Any]]


def contents(given: dict[str, Any], *, has_theorems: bool) -> Contents:
    """From the arguments of `report` that were given. `has_theorems` checks them at its n."""
    given = given | {"density": read_density(given.get("density", "gaussian"))}
    if "M" in given and "rho" not in given and not has_theorems:
        problem = "needs rho, for a class; or n and the spacing test, for the theorems' conditions"
        raise InputError("M", given["M"], problem)
    for_check = ("M", "replicates", "seed") if has_theorems else ()
    asked = {"size": _without(given, "n", *for_check)}
    if "n" in given:
        asked |= _at_a_given_n(given, has_theorems)
    found = {name: getattr(verify, name)(**inputs) for name, inputs in asked.items()}
    sizes, subject = found["size"], [*found.values()][-1]
    sections, lines = {}, _about_power(subject, power_wanted(sizes.inputs)) if "n" in given else []
    if isinstance(subject, PowerCheck):
        sections["Conditions"] = _body(power_check.document(subject, details=True))
    elif isinstance(subject, ClassPower):
        sections["Power"] = _body(describe(subject))
    if isinstance(sizes, SampleSize):
        n = int(read("n", given["n"])) if "n" in given else None
        sections["Sample sizes"] = html.render(sample_size.body(sizes, details=True))
        sections["Power curve"] = _picture(size_plot.drawing(sizes, n), "Power against sample size")
        plan = sample_size.summary(sizes)
        if sample_size.needs_a_larger_pilot(sizes):
            plan.append(Text(_SMALL_PILOT))
    else:
        sections["Sample sizes"] = _body(class_sample_size.document(sizes, details=True))
        sections["Worst mixture"] = _picture(partial(plot, subject), "Power over the class")
        plan = paragraphs(class_sample_size.summary(sizes))
    quoted = methods.paragraph(subject)
    cited = "".join(f"<p>{escape(it)}</p>" for it in methods.references(quoted))
    sections["Methods"] = f"<blockquote><p>{html.inline(quoted)}</p></blockquote>{cited}"
    summary = [*paragraphs(lines), *plan, *paragraphs(deviations(sizes.inputs, sizes.sd))]
    inputs = {name: text for name, text in subject.inputs.items() if name == "n"} | sizes.inputs
    certified = {name: asked[name] for name in found if _has_a_certified_part(plain(found[name]))}
    return Contents(scenario(inputs), html.render(summary), sections, certified)


def _has_a_certified_part(saved: object) -> bool:
    if not isinstance(saved, dict):
        return False
    return saved.get("grade") == Grade.CERTIFIED or any(map(_has_a_certified_part, saved.values()))


def _without(given: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name not in names}


def _at_a_given_n(given: dict[str, Any], has_theorems: bool) -> dict[str, dict[str, Any]]:
    """The command that answers for that n, and its inputs."""
    inputs = _without(given, "sharp") | ({"method": "certify"} if "sharp" in given else {})
    if has_theorems:
        return {"check": _without(inputs, "test", "jobs")}
    return {"power": _without(inputs, "beta", "power")}


def _about_power(result: Any, target: str) -> list[str]:
    if isinstance(result, PowerCheck):
        lines, real = [check.headline(result), power_check.real_power(result)], result.real_power
    elif isinstance(result, ClassPower):
        lines, real = [class_power.headline(result)], result
    else:
        lines, real = [f"At this n the {result.title} has power {power.graded(result)}."], result
    if real and real.span[1] < read("power", target):
        lines.append(f"That falls short of the target, {target}.")
    return lines


def _body(document: Document) -> str:
    """The page's summary stands in for a view's first lines."""
    return html.render(list(dropwhile(lambda block: getattr(block, "tight", False), document[1:])))


def _picture(draw: Callable[[], Any], words: str) -> str:
    def source(narrow: bool) -> str:
        with for_width(narrow=narrow):
            drawn = to_bytes(draw(), "svg")
        return f"data:image/svg+xml;base64,{b64encode(drawn).decode()}"

    return (
        f'<picture><source media="(max-width: 34rem)" srcset="{source(True)}">'
        f'<img alt="{words}" src="{source(False)}"></picture>'
        "<p>No test of this level has more power than the ceiling.</p>"
    )
