"""Bad input in the command line's terms: a wrong value, or an option that is given twice."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import click

from bounds.errors import InputError, quoted
from bounds.numerals import read
from mixbounds.cli.options import flag_of


def explain(error: InputError) -> str:
    is_argument = error.name == "result" or (error.name.isupper() and len(error.name) > 1)
    name = error.name.upper() if is_argument else flag_of(error.name)
    shown = "" if error.value is None else f" {quoted(error.value, 120)}"
    return f"{name}{shown}: {error.problem}"


def find_command(commands: click.Group, words: Sequence[str]) -> tuple[Any, list[str]]:
    """The command that the first words name, or None, and the other words."""
    command: click.Command | None = commands
    while isinstance(command, click.Group) and words:
        command, words = command.get_command(click.Context(command), words[0]), words[1:]
    return command, list(words)


def overridden(commands: click.Group, words: Sequence[str]) -> Iterator[str]:
    """A warning for each option that is given two different values, since click keeps the last."""
    command, words = find_command(commands, words)
    options = [it for it in command.params if isinstance(it, click.Option)] if command else []
    single = [it for it in options if not (it.is_flag or it.multiple)]
    # Click reads the words once more, for a twin of the command whose options keep every value.
    twins = {it: click.Option([*it.opts, f"{it.name}"], multiple=True) for it in single}
    twin = click.Command(None, params=[twins.get(it, it) for it in options])
    settings = {"resilient_parsing": True, "ignore_unknown_options": True}
    given = twin.make_context(None, words, None, **settings).params
    for option in single:
        values = given.get(f"{option.name}") or ()
        if len(set(map(_meaning, values))) > 1:
            typed = ", then ".join(map(quoted, values))
            yield f"{option.opts[0]} was given as {typed}; only the last is used"


def _meaning(text: str) -> object:
    """0.05 and 5% are one value."""
    with suppress(InputError):
        return read("", text)
    return text
