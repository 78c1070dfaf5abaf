"""The report: its parts, and the page around them."""

import multiprocessing
import shlex
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from html import escape
from importlib.resources import files
from typing import Any

import bounds
from bounds import InputError
from bounds.inputs import DEFAULT_ALPHA
from bounds.numerals import Numeral
from mixbounds import __version__
from mixbounds.render import html
from mixbounds.views import describe

_GRADES = {
    "certified": "Decided in ball arithmetic from exact inputs.",
    "digits": "Every printed digit is right.",
    "exact": "Deterministic quadrature with an error estimate; not a proof.",
    "simulated": "Monte Carlo, with a seed and a confidence interval.",
}


def report(
    *,
    n: Numeral | None = None,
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

    Without `n` it is a study plan: the sample size to use, its figure, and a methods paragraph.
    With `n` it has the theorems' conditions too, and the proof of Theorem 6.1 with these numbers.
    The arguments are those of `verify.check`.
    """
    shared: dict[str, Any] = {"eps": eps, "tau": tau, "alpha": alpha, "beta": beta}
    shared |= {"power": power, "density": density, "sigma": sigma}
    return assemble(n=n, M=M, seed=seed, **shared)


def assemble(
    *, n: Any = None, M: Any = None, seed: Any = None, two_processes: bool = False, **shared: Any
) -> str:
    """`report`. A second process would run a user's script again, so only the command has one."""
    if n is None and M is not None:
        raise InputError("M", M, "needs n: it belongs to the theorems' conditions")
    aside = two_processes and n is not None
    with _started(partial(_proof, n=n, **shared), aside=aside) as proof:
        from mixbounds.page.sections import contents  # its imports take long, so start first

        found = contents(shared, None if n is None else {"n": n, "M": M, "seed": seed})
        sections = found.sections | ({} if n is None else {"Proof": proof()})
    sections["How this page was made"] = _colophon(found.options)
    heading = (
        "A study plan for detecting a mixture" if n is None else "Detecting a two-component mixture"
    )
    return _page(heading, found.subtitle, found.summary, sections)


def _proof(**scenario: Any) -> str:
    return html.render(describe(bounds.prove("6.1", **scenario)))


@contextmanager
def _started(work: Callable[[], str], *, aside: bool) -> Iterator[Callable[[], str]]:
    """The function that gives the work's result. Another process may be at it meanwhile."""
    if not aside:
        yield work
        return
    processes = multiprocessing.get_context("spawn")
    with processes.Pool(1, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        yield pool.apply_async(work).get


def _colophon(options: dict[str, str]) -> str:
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    command = shlex.join(["mixbounds", "report", *words, "--out", "report.html"])
    grades = "".join(f"<dt>{name}</dt><dd>{promise}</dd>" for name, promise in _GRADES.items())
    return (
        f"<p>By mixbounds {__version__}. This command makes it again:</p>"
        f"<pre>{escape(command)}</pre><p>Each number has a grade.</p><dl>{grades}</dl>"
    )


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
