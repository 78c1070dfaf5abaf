"""The `mixbounds` command: its list of commands, and how every failure ends."""

import codecs
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from bounds.errors import Contradiction, InputError
from mixbounds import __version__
from mixbounds.cli.console import meter, warn
from mixbounds.cli.errors import explain, no_such_option, overridden
from mixbounds.render.marks import printable
from mixbounds.render.spelling import spell_out

BAD_INPUT, OUR_FAULT, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141

_DATA_FORMS = {"--csv", "--json", "--latex", "--standalone", "--script"}
"""These are for files and programs, so they are UTF-8 whatever the terminal's code page."""
_MODULES = {
    "check": "planning",
    "size": "planning",
    "prove": "paper",
    "serve": "serve",
    "detect": "planning",
    "compare": "planning",
    "power": "planning",
    "calibrate": "planning",
    "sample": "planning",
    "test": "data_test",
    "eval": "evaluate",
    "errata": "paper",
    "verify": "cross_check",
    "report": "planning",
    "recheck": "recheck",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"mixbounds.cli.{_MODULES[cmd_name]}")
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
        # On Windows click would take 2**20 for a pattern of file names.
        status = cli.main(argv, "mixbounds", standalone_mode=False, windows_expand_args=False)
        sys.stdout.flush()
    except InputError as error:
        return _refuse(explain(error))
    except (Contradiction, ChildProcessError) as error:
        return _refuse(str(error), OUR_FAULT)
    except click.exceptions.NoArgsIsHelpError as error:
        print(error.format_message())
        return 0
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "mixbounds"
        reason = isinstance(error, click.NoSuchOption) and no_such_option(cli, error)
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
    return status if isinstance(status, int) else 0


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
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell_out")
    gc.set_threshold(50_000)  # collections during imports would take a tenth of the time
    status = run()
    gc.freeze()
    sys.exit(status)
