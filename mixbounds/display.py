"""Results as the command line presents them, for Python and notebooks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

from bounds import InputError
from bounds.parameters import documented
from mixbounds.dispatch import module_for
from mixbounds.render import data, html, latex, markdown, text
from mixbounds.render.blocks import Block, Document, Hint
from mixbounds.views import describe
from mixbounds.views.duties import Flat


def as_text(result: object, form: str, *, colour: bool = False, **options: Any) -> str:
    """What a command prints. `options` are those that the result's view takes."""
    if form == "json":
        return data.to_json(result) + "\n"
    if form == "csv":
        view = module_for(result, "views")
        if not isinstance(view, Flat):
            raise InputError("csv", None, "is not a form that this result has")
        return data.to_csv(view.rows(result))
    if form == "methods":
        from mixbounds.views import methods

        return text.render(methods.document(result)) + "\n"
    document = describe(result, **options)
    if form in ("latex", "standalone"):
        return latex.render(document, whole=form == "standalone") + "\n"
    return text.render(document, colour=colour) + "\n"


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

    def methods(self) -> str:
        """For a plan, a check or a test of data: a paragraph for a paper's methods section."""
        from mixbounds.views.methods import paragraph

        return paragraph(self._result)

    def json(self) -> str:
        """What `--json` prints."""
        return data.to_json(self._result)


@documented(result="result: What a function of `bounds` or `verify` returned.")
def show(result: object, *, details: bool = False) -> Display:
    """Present a result as its command does. A notebook typesets it; in a script, print it.

    Returns
    -------
    Display
        It prints as text, and has `markdown()`, `html()`, `latex()`, `methods()` and `json()`.

    Examples
    --------
    >>> import bounds
    >>> show(bounds.separation(eps=0.25, tau=2))
    d = 0.75
    Grade: digits. At ε = 0.25, τ = 2.
    """
    document = _with_details(module_for(result, "views").document, result, details)
    return Display(result, [*map(_for_python, document)])


@documented(result="result: What a function of `bounds` or `verify` returned.")
def plot(result: object, *, details: bool = False) -> Any:
    """Draw a result as `--plot` does.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it; in a script, use its `savefig`.

    Examples
    --------
    >>> import verify
    >>> plot(verify.power(n=20, eps=0.25, tau=[0, 1, 2])).axes[0].get_xlabel()
    'shift τ'
    """
    return _with_details(module_for(result, "plots").figure, result, details)


def _for_python(block: Block) -> Block:
    return replace(block, text=block.in_python or block.text) if isinstance(block, Hint) else block


def _with_details(present: Callable[..., Any], result: object, details: bool) -> Any:
    """Most results have nothing more to show."""
    wanted = details and "details" in signature(present).parameters
    return present(result, details=True) if wanted else present(result)
