"""`mixbounds serve`."""

import click


@click.command("serve", short_help="The calculator in a browser.")
@click.option("--port", metavar="P", default="8316", help="0 takes any free port.  [default: 8316]")
@click.option(
    "--host",
    metavar="ADDRESS",
    default="127.0.0.1",
    help="0.0.0.0 opens it to your network.  [default: this machine only]",
)
@click.option(
    "--allow-host",
    metavar="NAME",
    multiple=True,
    help="Answer under this name too, which is a proxy's. May be repeated.",
)
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
def command(port: str, host: str, allow_host: tuple[str, ...], no_browser: bool) -> None:
    """Serve a page with sliders for checking the theorems, sample sizes and the proofs. It needs
    no network, and its visitors need no Python. Ctrl-C ends it.

    \b
    Example, for a class: mixbounds serve --host 0.0.0.0
    """
    from mixbounds import serve

    serve(port=port, host=host, no_browser=no_browser, allow_host=allow_host)
