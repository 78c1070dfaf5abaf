"""Writes docs/commands.md and docs/api.md from the commands' help and the docstrings."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args, get_origin

import click

import bounds
import mixbounds
import verify
from bounds.formulas.evaluation import Formula
from bounds.formulas.value import Value
from mixbounds.cli.main import cli

DOCS = Path(__file__).parent
_NOTE = "<!-- Written by docs/generate_reference.py. -->"
SHARED_FIELDS = {
    "inputs": "each argument as it was read, as exact text, so that the call can be repeated.",
    "grade": "certified, digits, exact or simulated.",
    "verdict": 'holds, fails or undecided. Only "holds" is true in an `if`.',
    "reason": "why there is no number, or None if there is one.",
    "notes": "sentences on what a reader might not expect.",
    "seed": "the seed of the simulation.",
    "replicates": "the number of simulated samples.",
}


def _help(command: click.Command, name: str, parent: click.Context | None = None) -> Iterator[str]:
    context = click.Context(command, parent, name, terminal_width=96, **command.context_settings)
    depth = context.command_path.count(" ")
    yield f"{'#' * max(depth + 1, 2)} {context.command_path}"
    yield f"```text\n{command.get_help(context)}\n```"
    if isinstance(command, click.Group):
        for child in command.list_commands(context):
            found = command.get_command(context, child)
            assert found
            yield from _help(found, child, context)


def _plain(text: str) -> str:
    """Docstrings are plain text outside their backticks."""
    return re.sub(r"(`[^`]*`)|([*_<|$])", lambda it: it[1] or f"&#{ord(it[2])};", text.rstrip())


def sections(thing: object) -> dict[str, str]:
    """A docstring's parts, by their headings. The opening is under ""."""
    text = inspect.getdoc(thing) or ""
    if "Examples\n--" not in text:
        text = text.replace(">>>", "Examples\n--------\n>>>", 1)
    parts = ["", *re.split(r"(?m)^(\w+)\n-{3,}\n", text)]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _prose(thing: object) -> Iterator[str]:
    for heading, text in sections(thing).items():
        if heading == "Examples":
            yield f"```text\n{text.strip()}\n```"
        elif heading:
            entries = re.findall(r"(?m)^(\S.*?)(?: : (.*))?\n((?: .*\n?)*)", text)
            yield f"**{heading}**"
            yield "\n".join(
                f"- `{name}`" + _plain(f"{kind and f' ({kind})'}: {' '.join(words.split())}")
                for name, kind, words in entries
            )
        else:
            yield _plain(text)


def parameters(function: Any) -> dict[str, object]:
    """Each with its default."""
    if isinstance(function, Formula):
        return function._defaults()
    return {it.name: it.default for it in inspect.signature(function).parameters.values()}


def _signature(name: str, function: Any) -> str:
    if isinstance(function, Formula):
        kind = inspect.Parameter.KEYWORD_ONLY
        bare = [
            inspect.Parameter(it, kind, default=usual) for it, usual in parameters(function).items()
        ]
    else:
        listed = inspect.signature(function).parameters.values()
        bare = [it.replace(annotation=it.empty) for it in listed]
    return f"`{name}{inspect.Signature(bare)}`"


def _results(kind: Any, found: dict[str, Any]) -> None:
    """Collect a result class and those inside it."""
    if get_origin(kind):
        _results(get_origin(kind), found)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind) and kind.__name__ not in found:
        found[kind.__name__] = kind
        for field in dataclasses.fields(kind):
            if not field.name.startswith("_"):
                _results(field.type, found)
    for argument in get_args(kind):
        _results(argument, found)


def functions() -> dict[str, Any]:
    """Every public function and formula, by its full name."""
    return {
        f"{package.__name__}.{name}": thing
        for package in (bounds, verify, mixbounds)
        for name in package.__all__
        if callable(thing := getattr(package, name)) and not isinstance(thing, type)
    }


def results() -> dict[str, Any]:
    """Every class whose fields a user can reach."""
    from bounds.theorems.findings import GeneralFinding

    found: dict[str, Any] = {}
    returned = [inspect.signature(it).return_annotation for it in functions().values()]
    for kind in (*returned, Value, GeneralFinding):
        _results(kind, found)
    return dict(sorted(found.items()))


def _api() -> Iterator[str]:
    yield "An argument that is shown with `=` is optional. Those after `*` go by keyword."
    for package in (bounds, verify, mixbounds):
        yield f"## {package.__name__}"
        yield from _prose(package)
        for name in package.__all__:
            thing = getattr(package, name)
            if not callable(thing):
                continue
            yield f"### {package.__name__}.{name}"
            if not isinstance(thing, type):
                yield _signature(name, thing)
            yield from _prose(thing)
    yield "## Formulas"
    yield from _prose(Formula)
    for method in (Formula.equation, Formula.symbolic, Formula.latex, Formula.array):
        yield f"`.{method.__name__}(**inputs)`: {next(_prose(method))}"
    yield f"`.symbols`: {next(_prose(Formula.symbols))}"
    yield "## Results"
    yield "Each is a frozen dataclass. Read its fields; its class is not meant to be imported."
    yield "These fields mean the same wherever they stand:"
    yield "\n".join(f"- `{name}`: {text}" for name, text in SHARED_FIELDS.items())
    for name, kind in results().items():
        fields = (f"`{it.name}`" for it in dataclasses.fields(kind) if not it.name.startswith("_"))
        yield f"### {name}"
        for base in kind.__mro__:
            if dataclasses.is_dataclass(base) and (base is kind or base.__name__ not in results()):
                yield from _prose(base)
        yield f"Fields: {', '.join(fields)}."


def pages() -> Iterator[tuple[Path, str]]:
    conventions = "[Limits and conventions](limits.md) has what they all share."
    for name, title, parts in (
        ("commands", "Commands", _help(cli, "mixbounds")),
        ("api", "Python API", _api()),
    ):
        yield DOCS / f"{name}.md", "\n\n".join([f"# {title}", _NOTE, conventions, *parts]) + "\n"


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8")
