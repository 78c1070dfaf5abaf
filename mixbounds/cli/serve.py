"""`mixbounds serve`."""

from typing import Any

import click

import mixbounds
from mixbounds.cli.options import arguments, options


@click.command(short_help="The calculator in a browser.")
@options("port", "host", "allow_host", "no_browser")
def serve(**given: Any) -> None:
    """Serve a page with sliders for checking the theorems, sample sizes and the proofs. It needs
    no network, and its visitors need no Python. Ctrl-C ends it.

    \b
    Example, for a class: mixbounds serve --host 0.0.0.0
    """
    mixbounds.serve(**arguments(given))
