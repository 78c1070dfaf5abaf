"""What a view's module can do. Only `View` is asked of all; a form needs the duty that it names."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol, runtime_checkable

from mixbounds.render.blocks import Document


class View(Protocol):
    """Its `data(result)`, if it has one, is the JSON in place of the result's fields."""

    def document(self, result: Any, **options: bool) -> Document: ...


@runtime_checkable
class Flat(Protocol):
    def rows(self, result: Any) -> list[Any]:
        """For CSV."""


@runtime_checkable
class Quotable(Protocol):
    def methods(self, result: Any) -> Iterable[str]:
        """The sentences of a paragraph for a paper."""


class Height(NamedTuple):
    """The vertical axis of a table's figure. A second panel repeats the kinds in `close_up`."""

    label: str
    is_probability: bool = False
    close_up: tuple[str, ...] = ()


class Mark(NamedTuple):
    """One result's point on one curve of a table's figure. `kind` chooses the line's style.

    A `detail` is drawn only if that is asked for, or if there is nothing else to draw.
    """

    kind: str
    label: str
    value: float | None
    interval: tuple[float, float] | None = None
    detail: bool = False


class Tabulation(NamedTuple):
    """Many results as one table and its figure. `cells`, by heading, and `marks` are row by row."""

    title: str
    notes: list[str]
    cells: list[dict[str, str]]
    height: Height
    marks: list[list[Mark]]


@runtime_checkable
class Tabular(Flat, Protocol):
    """Of a result that can be one row in a table of many."""

    def tabulate(self, results: list[Any]) -> Tabulation: ...
