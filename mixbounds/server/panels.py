"""What the page shows of a result, as HTML, where that is not the command's own document."""

from html import escape
from typing import Any
from urllib.parse import urlencode

from bounds.inputs import Mixture, read_probability
from bounds.numerals import read
from mixbounds.render import html, svg
from mixbounds.render.blocks import Fold, Link, Text
from mixbounds.render.marks import prose
from mixbounds.views import check, describe, power_check
from mixbounds.views.at_a_glance import drawing
from mixbounds.views.proof import changes_in, stated
from mixbounds.views.proof.sharpness import sharpness_table
from mixbounds.views.proof.typesetting import inline

_SLIDERS = ("n", "eps", "tau", "rho", "M", "alpha")


def whole(result: Any, **options: Any) -> str:
    """A visitor has none of the project's files, so a path to one is left out."""
    document = describe(result, **options)
    return html.render([block for block in document if not isinstance(block, Link)])


def glance(result: Any, wanted: str) -> str:
    """The picture beside the sliders. It carries the numbers that were read, for them to follow."""
    inputs, worst = result.inputs, getattr(result, "worst", None)
    numbers = {name: read(name, inputs[name]) for name in _SLIDERS if name in inputs}
    numbers |= {"eps": read("eps", worst.eps), "tau": read("tau", worst.tau)} if worst else {}
    numbers["power"] = read_probability("power", wanted)
    mixture = Mixture.read(numbers["eps"], numbers["tau"], inputs["density"], allow_null=True)
    picture = drawing(mixture, result.power, float(numbers["power"]), of_class=bool(worst))
    carried = urlencode({name: f"{float(number):.15g}" for name, number in numbers.items()})
    return (
        f'<div role="img" aria-label="The mixture beside one density, and the power as a bar" '
        f'data-numbers="{escape(carried)}">{svg.render(picture)}</div>'
        + html.render(describe(result)[:1])
    )


def theorems(result: Any) -> str:
    """One line for each theorem, which opens on its reasons. All else is in one more fold."""
    summaries: list[Any] = [list(check.summary(name, result)) for name in result.theorems]
    shown = {getattr(block, "text", "") for summary in summaries for block in summary}
    everything = power_check.document(result, details=True)
    rest = [block for block in everything if getattr(block, "text", None) not in shown]
    folds = [Fold(line.text, reasons) for line, *reasons in summaries]
    return html.render([*folds, Fold("Every condition, and the real power", rest)])


def sharpness(proof: Any) -> str:
    none = Text("This table is for the whole proofs of 6.1, 3.1, 3.2 and Proposition 3.1.")
    return html.render([*sharpness_table(proof)] or [none])


def controls(proof: Any) -> str:
    """The ways to break a proof. The page reads `data-drop`, `data-alter` and `data-sets`."""
    folds = {
        "Drop a hypothesis": [_box(it.id, stated(it)) for it in proof.hypotheses],
        "Multiply a definition by a factor": [*map(_factor, proof.notation)],
        "Drop a step": [_box(it.id, f"{it.number}. {prose(it.reason)}") for it in proof.steps],
    }
    return "".join(_button(it, proof) for it in proof.experiments) + "".join(
        f"<details><summary>{title}</summary><div>{''.join(rows)}</div></details>"
        for title, rows in folds.items()
        if rows
    )


def _button(experiment: Any, proof: Any) -> str:
    sets = escape(urlencode({"drop": experiment.drop, "alter": experiment.alter}, doseq=True))
    changes, shows = html.inline(changes_in(experiment, proof)), prose(experiment.shows)
    return f'<p><button data-sets="{sets}">{changes}</button> {html.inline(shows)}</p>'


def _box(name: str, words: str) -> str:
    return _labelled(f'<input type="checkbox" data-drop="{escape(name)}">', words)


def _factor(name: Any) -> str:
    field = f'<input data-alter="{escape(name.id)}" placeholder="1" size="6">'
    return _labelled(field, f"× {inline(name.letter)}, {prose(name.meaning)}")


def _labelled(field: str, words: str) -> str:
    return f'<label class="row">{field}<span>{html.inline(words)}</span></label>'
