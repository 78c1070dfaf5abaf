"""The report's sections, and the page around them."""

import shlex
from base64 import b64encode
from html import escape
from importlib.resources import files
from typing import Any

import verify
from bounds.inputs import DEFAULT_ALPHA
from bounds.numerals import Numeral, read
from mixbounds import __version__
from mixbounds.page.methods import PAPER, methods_paragraph
from mixbounds.plots import sample_size as size_plot
from mixbounds.plots.style import to_bytes
from mixbounds.render import html
from mixbounds.views import describe
from mixbounds.views.phrases import scenario
from mixbounds.views.sample_size import advice
from verify.checks import PowerCheck
from verify.planning.sizes import SampleSize

_GRADES = {
    "certified": "Decided in ball arithmetic from exact inputs.",
    "digits": "Every printed digit is right.",
    "exact": "Deterministic quadrature with an error estimate; not a proof.",
    "simulated": "Monte Carlo, with a seed and a confidence interval.",
}


def report(
    *,
    n: Numeral,
    eps: Numeral,
    tau: Numeral,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    seed: Numeral | None = None,
) -> str:
    """One scenario as the text of an HTML page that needs no network and no script.

    It holds `verify.check`, `verify.size` with its figure, the proof of Theorem 6.1 with these
    numbers, and a paragraph to cite. The arguments are those of `verify.check`.
    """
    shared: dict[str, Any] = {"eps": eps, "tau": tau, "alpha": alpha, "beta": beta}
    shared |= {"power": power, "density": density, "sigma": sigma}
    check = verify.check(n=n, M=M, seed=seed, **shared)
    sizes = verify.size(**shared)
    proof = verify.prove("6.1", n=n, **shared)
    conditions = describe(check)
    sections = {
        "Conditions": html.render(conditions[3:]),
        "Sample sizes": html.render(describe(sizes)),
        "Power curve": _curve(sizes, int(read("n", n))),
        "Methods": f"<blockquote><p>{html.inline(methods_paragraph(check, sizes))}</p></blockquote>"
        f"<p>{escape(PAPER)}</p>",
        "Proof": html.render(describe(proof)),
        "How this page was made": _colophon(check),
    }
    summary = f"{html.render(conditions[:2])}<p>{html.inline(advice(sizes))}</p>"
    return _page(scenario(check.inputs), summary, sections)


def _curve(sizes: SampleSize, n: int) -> str:
    picture = b64encode(to_bytes(size_plot.figure(sizes, n), "svg")).decode()
    return (
        f'<img alt="Power against sample size" src="data:image/svg+xml;base64,{picture}">'
        "<p>The spacing test's power dips at each power of two, where it gains a rank. No test "
        "reaches the shaded corner.</p>"
    )


def _colophon(check: PowerCheck) -> str:
    options = dict(check.inputs)
    if check.real_power and check.real_power.seed is not None:
        options["seed"] = str(check.real_power.seed)
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    command = shlex.join(["mixbounds", "report", *words, "--out", "report.html"])
    grades = "".join(f"<dt>{name}</dt><dd>{promise}</dd>" for name, promise in _GRADES.items())
    return (
        f"<p>By mixbounds {__version__}. This command makes it again:</p>"
        f"<pre>{escape(command)}</pre><p>Each number has a grade.</p><dl>{grades}</dl>"
    )


def _page(subtitle: str, summary: str, sections: dict[str, str]) -> str:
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
<h1>Detecting a two-component mixture</h1>
<p>{html.inline(subtitle)}</p>
<div class="summary">{summary}</div>
<nav>{links}</nav>
{body}
</main></body>
</html>
"""
