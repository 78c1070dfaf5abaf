"""Results as the command line presents them, for Python and notebooks."""

from dataclasses import dataclass
from typing import Any

from mixbounds.dispatch import module_for
from mixbounds.render import html, latex, markdown, text
from mixbounds.render.blocks import Document
from mixbounds.render.data import to_json
from mixbounds.views import describe


@dataclass(frozen=True)
class Display:
    """A result ready to read: it prints as text, and a notebook typesets it."""

    _result: object
    _document: Document

    def __repr__(self) -> str:
        return text.render(self._document)

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def markdown(self) -> str:
        return markdown.render(self._document)

    def html(self) -> str:
        """An HTML fragment, with its mathematics as MathML."""
        return html.render(self._document)

    def latex(self) -> str:
        """A LaTeX fragment; it needs amsmath, amssymb and booktabs."""
        return latex.render(self._document)

    def json(self) -> str:
        """What `--json` prints."""
        return to_json(self._result)


def show(result: object) -> Display:
    """Present any result of `bounds` or `verify`.

    >>> import bounds
    >>> show(bounds.separation(eps=0.25, tau=2))
    d = 0.75
    Grade: digits. At ε = 0.25, τ = 2.
    """
    return Display(result, describe(result))


def plot(result: object) -> Any:
    """The matplotlib `Figure` that `--plot` would write for a result."""
    return module_for(result, "plots").figure(result)
