"""The `mixbounds` command: its list of commands, and how every failure ends."""

import codecs
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import NoReturn

import click

from bounds.errors import Contradiction, InputError
from mixbounds import __version__
from mixbounds.cli.console import meter, warn
from mixbounds.cli.errors import explain, find_command, overridden
from mixbounds.render.marks import printable
from mixbounds.render.spelling import spell_out

BAD_INPUT, OUR_FAULT, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141

_DATA_FORMS = {"--csv", "--json", "--latex", "--standalone", "--script"}
"""These are for files and programs, so they are UTF-8 whatever the terminal's code page."""
_COMMANDS = {
    "check": ("planning", "it puts one mixture and one n to the paper's theorems"),
    "size": ("planning", "it solves for n"),
    "prove": ("paper", "it follows one of the paper's proofs"),
    "serve": ("serve", "the scenario is set in the browser"),
    "detect": ("planning", "it solves for the effect at a given n"),
    "compare": ("planning", "it runs every test on one mixture"),
    "power": ("planning", "it finds one test's power at a given n"),
    "calibrate": (
        "planning",
        "it finds the spacing test's critical values, which depend on the null alone",
    ),
    "sample": ("planning", "it shows the spacing test on one random sample"),
    "test": ("data_test", "it decides on your data, and assumes no alternative"),
    "eval": ("evaluate", "a formula takes only the inputs that it depends on"),
    "errata": ("paper", "it lists the paper's errors, and takes no scenario"),
    "verify": ("cross_check", "it runs the cross-checks"),
    "report": ("planning", "it writes a whole study plan as one web page"),
    "recheck": ("recheck", "it takes the scenario from the saved answer"),
}
"""Each one's module, and why it lacks an option that another has."""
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


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"mixbounds.cli.{_COMMANDS[cmd_name][0]}")
        command = getattr(module, "command", None) or getattr(module, cmd_name)
        # Click keeps the help option that it first made, and the calculator runs a command alone.
        command.context_settings.update(self.context_settings)
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """What holds for every command is seen to here, before it runs."""
        name, command, words = super().resolve_command(ctx, args)
        for warning in overridden(self, args):
            warn(warning)
        if _DATA_FORMS & set(words) and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        return name, command, words


@click.group("mixbounds", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="%(prog)s %(version)s")
@click.pass_context
def cli(context: click.Context) -> None:
    """Is a sample one shifted density, or a mixture of two? A calculator for the spacing test of
    Laurent, Marteau and Maugis-Rabusseau (Bernoulli, 2016).

    \b
    Start with: mixbounds check --n 2000 --eps 0.25 --tau 2
    Or, in a browser: mixbounds serve
    Numbers are read exactly: 0.05, 5%, 1/20, 1e-12, 1e9, 2**20, 1_000.
    """
    context.with_resource(meter.begin(context.invoked_subcommand or "").shown())


def run(argv: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    stdout = sys.stdout
    try:
        try:
            # On Windows click would take 2**20 for a pattern of file names.
            status = cli.main(argv, "mixbounds", standalone_mode=False, windows_expand_args=False)
        except click.exceptions.NoArgsIsHelpError as error:
            print(error.format_message())
            status = 0
        sys.stdout.flush()
    except InputError as error:
        return _refuse(explain(error))
    except (Contradiction, ChildProcessError) as error:
        return _refuse(str(error), OUR_FAULT)
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "mixbounds"
        reason = isinstance(error, click.NoSuchOption) and _why_not(error)
        return _refuse(f"{reason or error.format_message()} See `{command} --help`.")
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except SystemExit:  # on a closed pipe, click wraps the streams and exits
        if sys.stdout is stdout:
            raise
        return _pipe_closed()
    except BrokenPipeError:
        return _pipe_closed()
    except OSError as error:
        return _refuse(str(error))
    except Exception as error:  # Ctrl-C in the middle of an import can come wrapped in another
        if not isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise
        return INTERRUPTED
    return status if isinstance(status, int) else 0


def _why_not(error: click.NoSuchOption) -> str | None:
    """What does work in place of another command's option. None if no command has it."""
    flag, path = error.option_name, error.ctx.command_path.split()[1:] if error.ctx else []
    others = [f"`{name}`" for name in _COMMANDS if flag in _flags(name)]
    if not (path and others):
        return None
    way = _INSTEAD.get(f"{path[0]} {flag}", f"it is an option of {', '.join(others)}")
    return f"`{' '.join(path)}` has no {flag}, since {_COMMANDS[path[0]][1]}; {way}."


def _flags(*words: str) -> Iterator[str]:
    command, _ = find_command(cli, words)
    yield from (flag for option in command.params for flag in option.opts)
    if isinstance(command, click.Group):
        for name in command.list_commands(click.Context(command)):
            yield from _flags(*words, name)


def _refuse(message: str, status: int = BAD_INPUT) -> int:
    print(f"error: {printable(' '.join(message.splitlines()))}", file=sys.stderr)
    return status


def _pipe_closed() -> int:
    # Python flushes standard output again as it exits, and would complain.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return PIPE_CLOSED


def main() -> NoReturn:
    # The matrices are small, so BLAS threads cost more than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    codecs.register_error("spell_out", spell_out)
    # A stream that is closed from the start is None, and `print` takes that for standard output.
    sys.stdout, sys.stderr = (it or io.StringIO() for it in (sys.stdout, sys.stderr))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell_out")
    gc.set_threshold(50_000)  # collections during imports would take a tenth of the time
    status = run()
    gc.freeze()
    sys.exit(status)
