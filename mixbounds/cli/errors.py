"""Bad input in the command line's terms: a wrong value, an option that is missing or repeated."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import click

from bounds.errors import InputError, quoted
from bounds.numerals import read
from mixbounds.cli.options import flag_of

_ABOUT = {
    "check": "it puts one mixture and one n to the paper's theorems",
    "size": "it solves for n",
    "detect": "it solves for the effect at a given n",
    "power": "it finds one test's power at a given n",
    "compare": "it runs every test on one mixture",
    "calibrate": "it finds the spacing test's critical values, which depend on the null alone",
    "sample": "it shows the spacing test on one random sample",
    "report": "it writes a whole study plan as one web page",
    "prove": "it follows one of the paper's proofs",
    "test": "it decides on your data, and assumes no alternative",
    "eval": "a formula takes only the inputs that it depends on",
    "errata": "it lists the paper's errors, and takes no scenario",
    "verify": "it runs the cross-checks",
    "serve": "the scenario is set in the browser",
    "recheck": "it takes the scenario from the saved answer",
}
_INSTEAD = {
    "check --sharp": "use --method certify for the real power, or --use-alpha-n",
    "power --sharp": "use --method certify",
    "calibrate --sharp": "use --method certify",
    "power --power": "use --target, which solves for α",
    "power --beta": "use --target or --balance, which solve for α",
    "size --method": "use --sharp for a certificate of the whole test",
    "detect --method": "use --sharp for a certificate of the whole test",
    "report --method": "use --sharp for a certificate of the whole test",
    "report --methods": "the page has the paragraph already",
    "report --plot": "the page has the figure already",
    "report --details": "the page has the details already",
    "compare --test": "use --tests",
    "prove --details": "use --full",
}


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


def _flags(command: click.Command | None, context: click.Context) -> Iterator[str]:
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from _flags(command.get_command(context, name), context)
    elif command:
        yield from (flag for option in command.params for flag in option.opts)


def no_such_option(commands: click.Group, error: click.NoSuchOption) -> str | None:
    """Why this command lacks another's option, and what does work. None if no command has it."""
    context, flag = click.Context(commands), error.option_name
    path = error.ctx.command_path.split()[1:] if error.ctx else []
    others = [
        f"`{name}`"
        for name in commands.list_commands(context)
        if flag in _flags(commands.get_command(context, name), context)
    ]
    if not (path and others):
        return None
    way = _INSTEAD.get(f"{path[0]} {flag}", f"it is an option of {', '.join(others)}")
    return f"`{' '.join(path)}` has no {flag}, since {_ABOUT[path[0]]}; {way}."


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
