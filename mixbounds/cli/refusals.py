"""An option that another command has: why this one does not, and what does work."""

from collections.abc import Iterator

import click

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


def _flags(command: click.Command | None, context: click.Context) -> Iterator[str]:
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from _flags(command.get_command(context, name), context)
    elif command:
        yield from (flag for option in command.params for flag in option.opts)


def no_such_option(commands: click.Group, error: click.NoSuchOption) -> str | None:
    """None if no command has it, as with a slip of the finger."""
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
