"""The options of a command that reads a data file, named as `read_column`'s keywords."""

import click

from mixbounds.cli.options import Command

_OPTIONS = {
    "column": ("NAME", "The column to read: its name, in any case, or its number from 1."),
    "skip": ("N", "Leave the first N lines unread.  [default: titles are found]"),
    "decimal": ("MARK", "point or comma.  [default: what the numbers show]"),
    "sheet": ("NAME", "The sheet of a workbook: its name, or its number from 1."),
    "encoding": ("NAME", "The encoding of a text file, such as cp1252.  [default: detected]"),
}


def file_options(command: Command) -> Command:
    """Add --column, --skip, --decimal, --sheet and --encoding. Each is text, or None if unset."""
    for name, (metavar, explanation) in reversed(_OPTIONS.items()):
        command = click.option(f"--{name}", metavar=metavar, help=explanation)(command)
    return command
