"""The report's page: its summary, its sections, and how it was made."""

import shlex
from base64 import b64encode
from collections.abc import Callable
from functools import partial
from html import escape
from importlib.resources import files
from itertools import dropwhile
from typing import Any

import verify
from bounds import InputError
from bounds.densities import read_density
from bounds.grades import Grade
from bounds.numerals import read
from mixbounds import __version__
from mixbounds.display import plot
from mixbounds.plots import sample_size as size_plot
from mixbounds.plots.style import for_width, to_bytes
from mixbounds.render import html
from mixbounds.render.blocks import Document, Text
from mixbounds.render.data import plain
from mixbounds.views import (
    check,
    class_power,
    class_size,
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
_GRADES = {
    "certified": "Proved from exact inputs, by interval arithmetic.",
    "digits": "Every printed digit is right.",
    "exact": "Deterministic quadrature with an error estimate; not a proof.",
    "simulated": "Monte Carlo, with a seed and a confidence interval.",
}


def page(given: dict[str, Any], proof: Callable[[], str] | None) -> str:
    """From the arguments of `report` that were given. With a `proof` come the theorems at its n."""
    asked = _questions(given, has_theorems=proof is not None)
    found = {name: getattr(verify, name)(**inputs) for name, inputs in asked.items()}
    sizes, subject = found["size"], [*found.values()][-1]
    sections, lines = {}, _about_power(subject, power_wanted(sizes.inputs)) if "n" in given else []
    if isinstance(subject, PowerCheck):
        sections["Conditions"] = _body(describe(subject, details=True))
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
        sections["Sample sizes"] = _body(describe(sizes, details=True))
        sections["Worst mixture"] = _picture(partial(plot, subject), "Power over the class")
        plan = paragraphs(class_size.summary(sizes))
    quoted = methods.paragraph(subject)
    cited = "".join(f"<p>{escape(it)}</p>" for it in methods.references(quoted))
    sections["Methods"] = f"<blockquote><p>{html.inline(quoted)}</p></blockquote>{cited}"
    if proof:
        sections["Proof"] = proof()
    certified = {name: asked[name] for name in found if _has_a_certified_part(plain(found[name]))}
    sections["How this page was made"] = _colophon(given, certified)
    summary = [*paragraphs(lines), *plan, *paragraphs(deviations(sizes.inputs, sizes.sd))]
    inputs = {name: text for name, text in subject.inputs.items() if name == "n"} | sizes.inputs
    return _whole(scenario(inputs), html.render(summary), sections)


def _questions(given: dict[str, Any], has_theorems: bool) -> dict[str, dict[str, Any]]:
    """The inputs of each command that the page needs: `size`, and then the one for a given n."""
    given = given | {"density": read_density(given.get("density", "gaussian"))}
    at_n = _without(given, "sharp") | ({"method": "certify"} if "sharp" in given else {})
    if has_theorems:
        planned = _without(given, "n", "M", "replicates", "seed")
        return {"size": planned, "check": _without(at_n, "test", "jobs")}
    if "M" in given and "rho" not in given:
        problem = "needs rho, for a class; or n and the spacing test, for the theorems' conditions"
        raise InputError("M", given["M"], problem)
    if "n" in given:
        return {"size": _without(given, "n"), "power": _without(at_n, "beta", "power")}
    return {"size": given}


def _has_a_certified_part(saved: object) -> bool:
    if not isinstance(saved, dict):
        return False
    return saved.get("grade") == Grade.CERTIFIED or any(map(_has_a_certified_part, saved.values()))


def _without(given: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name not in names}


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


def _command(name: str, inputs: dict[str, Any]) -> str:
    words = ["mixbounds", name]
    for option, value in inputs.items():
        words.append("--" + option.replace("_", "-"))
        if option == "density":
            words.append(str(read_density(value)))
        elif value is not True:
            words.append(str(getattr(value, "__name__", value)))
    return shlex.join(words)


def _colophon(given: dict[str, Any], answers: dict[str, dict[str, Any]]) -> str:
    """`answers` has the inputs of each command that gave the page a certified number."""
    checks = [
        f"{_command(name, inputs)} --json > {name}.json\nmixbounds recheck {name}.json"
        for name, inputs in answers.items()
    ]
    grades = "".join(f"<dt>{name}</dt><dd>{promise}</dd>" for name, promise in _GRADES.items())
    made = (
        f"<p>By mixbounds {__version__}. This command makes it again:</p>"
        f"<pre>{escape(_command('report', given))} --out report.html</pre>"
        f"<p>Each number has a grade.</p><dl>{grades}</dl>"
    )
    how_to_check = (
        "<p>To check the certified numbers, save the answer and have them decided again. "
        "<code>mixbounds recheck --script</code> prints a second, independent checker.</p>"
        f"<pre>{escape(chr(10).join(checks))}</pre>"
    )
    return made + how_to_check if checks else made


def _whole(subtitle: str, summary: str, sections: dict[str, str]) -> str:
    anchors = {title: title.lower().replace(" ", "-") for title in sections}
    links = "".join(f'<a href="#{anchor}">{title}</a>' for title, anchor in anchors.items())
    body = "\n".join(
        f'<section id="{anchors[title]}"><h2>{title}</h2>\n{content}\n</section>'
        for title, content in sections.items()
    )
    style = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Detecting a mixture: {escape(subtitle)}</title>
<style>
{style}</style>
</head>
<body><main>
<h1>A study plan for detecting a mixture</h1>
<p>{html.inline(subtitle)}</p>
<div class="summary">{summary}</div>
<nav>{links}</nav>
{body}
</main></body>
</html>
"""
