"""The report's summary and its sections, but for the proof."""

from base64 import b64encode
from dataclasses import dataclass
from html import escape
from itertools import dropwhile
from typing import Any

import verify
from bounds.densities import read_density
from mixbounds.plots import sample_size as size_plot
from mixbounds.plots.style import for_width, to_bytes
from mixbounds.render import html
from mixbounds.render.blocks import Document
from mixbounds.views import check as check_view
from mixbounds.views import methods, power_check, sample_size
from mixbounds.views.phrases import deviations, paragraphs, scenario
from verify.planning.sizes import SampleSize


@dataclass(frozen=True)
class Contents:
    """As HTML. `options` are those of the command that makes the page again."""

    subtitle: str
    summary: str
    sections: dict[str, str]
    options: dict[str, str]


def contents(shared: dict[str, Any], checked: dict[str, Any] | None) -> Contents:
    """From the arguments of `verify.size`, and the further ones of `verify.check` if any."""
    shared = shared | {"density": read_density(shared.get("density", "gaussian"))}
    check = verify.check(**shared, **checked) if checked else None
    sizes = verify.size(**shared)
    subject, sections, lines = check or sizes, {}, []
    options = dict(subject.inputs)
    if check:
        lines = [check_view.headline(check), power_check.real_power(check)]
        conditions = power_check.document(check, details=True)
        sections["Conditions"] = html.render(_after_opening(conditions))
        if check.real_power and check.real_power.seed is not None:
            options["seed"] = str(check.real_power.seed)
    sections |= {
        "Sample sizes": html.render(_after_opening(sample_size.document(sizes))),
        "Power curve": _curve(sizes, int(check.inputs["n"]) if check else None),
        "Methods": f"<blockquote><p>{html.inline(methods.paragraph(subject))}</p></blockquote>"
        f"<p>{escape(methods.PAPER)}</p>",
    }
    lines += [sample_size.advice(sizes), *deviations(sizes.inputs, sizes.sd)]
    return Contents(
        subtitle=scenario(subject.inputs),
        summary=html.render(paragraphs(lines)),
        sections=sections,
        options=options,
    )


def _after_opening(document: Document) -> Document:
    """The page's summary stands in for a view's first lines."""
    return list(dropwhile(lambda block: getattr(block, "tight", False), document[1:]))


def _curve(sizes: SampleSize, n: int | None) -> str:
    draw = size_plot.drawing(sizes, n)

    def picture(narrow: bool) -> str:
        with for_width(narrow=narrow):
            drawn = to_bytes(draw(), "svg")
        return f"data:image/svg+xml;base64,{b64encode(drawn).decode()}"

    return (
        f'<picture><source media="(max-width: 34rem)" srcset="{picture(True)}">'
        f'<img alt="Power against sample size" src="{picture(False)}"></picture>'
        "<p>The spacing test's power dips at each power of two, where it gains a rank. No test's "
        "power reaches the shaded region.</p>"
    )
