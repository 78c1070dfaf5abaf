"""An option that is given twice keeps its last value. That must not pass in silence."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import click

from bounds.errors import InputError, quoted
from bounds.numerals import read


def overridden(command: click.Command | None, words: Sequence[str]) -> Iterator[str]:
    """A warning for each option of the command that the `words` give two different values."""
    while isinstance(command, click.Group) and words:
        command, words = command.get_command(click.Context(command), words[0]), words[1:]
    options = [it for it in command.params if isinstance(it, click.Option)] if command else []
    single = [it for it in options if not (it.is_flag or it.multiple)]
    # Click reads the words once more, for a twin of the command whose options keep every value.
    twins = {it: click.Option([*it.opts, f"{it.name}"], multiple=True) for it in single}
    twin = click.Command(None, params=[twins.get(it, it) for it in options])
    settings = {"resilient_parsing": True, "ignore_unknown_options": True}
    given = twin.make_context(None, list(words), None, **settings).params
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
