"""The report: its parts, and the page around them."""

import shlex
from functools import partial
from html import escape
from importlib.resources import files
from typing import Any

import bounds
from bounds.densities import read_density
from bounds.inputs import DEFAULT_ALPHA
from bounds.numerals import Numeral
from bounds.parameters import documented
from mixbounds import __version__
from mixbounds.aside import started
from mixbounds.render import html
from mixbounds.views import describe

_OF_THE_PROOF = ("n", "eps", "tau", "alpha", "beta", "power", "density", "sigma")
_GRADES = {
    "certified": "Proved from exact inputs, by interval arithmetic.",
    "digits": "Every printed digit is right.",
    "exact": "Deterministic quadrature with an error estimate; not a proof.",
    "simulated": "Monte Carlo, with a seed and a confidence interval.",
}


@documented(
    n="int: Lead with the power at this sample size. For the spacing test, add the "
    "theorems' conditions and the proof of Theorem 6.1 with these numbers."
)
def report(
    *,
    n: Numeral | None = None,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    rho: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    test: object = None,
    known_mean: bool = False,
    hc_fraction: Numeral | None = None,
    sharp: bool = False,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
) -> str:
    """A study plan, as a web page that needs no network and no script.

    It has the sample size to use, its figure, and a methods paragraph.

    Returns
    -------
    str
        The page's HTML.

    Examples
    --------
    >>> "Plan with n = 4" in report(eps=0.4, tau=5)
    True
    """
    return assemble(dict(locals()))


def assemble(arguments: dict[str, Any], *, two_processes: bool = False) -> str:
    """`report`. A second process would run a user's script again, so only the command has one."""
    given = {name: it for name, it in arguments.items() if it is not None and it is not False}
    test, sigma = (str(given.get(name, "spacing")).strip().lower() for name in ("test", "sigma"))
    is_spacing = test == "spacing" and sigma != "unknown" and "known_mean" not in given
    proves = is_spacing and "n" in given and "rho" not in given
    scenario = {name: given[name] for name in _OF_THE_PROOF if name in given}
    with started(partial(_proof, **scenario), aside=two_processes and proves) as proof:
        from mixbounds.page.sections import contents  # its imports take long, so start first

        found = contents(given, has_theorems=proves)
        sections = found.sections | ({"Proof": proof()} if proves else {})
    sections["How this page was made"] = _colophon(given, found.answers)
    return _page("A study plan for detecting a mixture", found.subtitle, found.summary, sections)


def _proof(**scenario: Any) -> str:
    return html.render(describe(bounds.prove("6.1", **scenario)))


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


def _page(heading: str, subtitle: str, summary: str, sections: dict[str, str]) -> str:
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
<h1>{heading}</h1>
<p>{html.inline(subtitle)}</p>
<div class="summary">{summary}</div>
<nav>{links}</nav>
{body}
</main></body>
</html>
"""
