"""`mixbounds compare`."""

from typing import Any

import click

import verify
from mixbounds.cli.answering import Delivery, one_scenario
from mixbounds.cli.console import collector, progress_bar
from mixbounds.cli.options import (
    DENSITY,
    FORMATS,
    MIXTURE,
    RATES,
    SEARCH,
    SIMULATION,
    arguments,
    options,
)
from mixbounds.cli.progress import Meter


class _GrowingText:
    """Prints a document that grows at its end, each line once."""

    def __init__(self) -> None:
        self._printed = 0

    def show(self, document: Any) -> None:
        from mixbounds.render import text

        lines = text.render(document).splitlines()
        if Meter.active:
            Meter.active.pause()
        print("\n".join(lines[self._printed :]), flush=True)
        self._printed = len(lines)


@click.command("compare", short_help="Which test? Each one's sample size or power.")
@options(*MIXTURE, "n", *RATES, n="Compare powers at this sample size.")
@options(*DENSITY, "known_mean", **SEARCH)
@click.option("--tests", metavar="NAMES", help="Such as spacing,lrt.  [default: all that apply]")
@options(*SIMULATION, "methods", *FORMATS, "plot", "jobs", **SEARCH)
def command(**given: Any) -> None:
    """Find the sample size that each test needs, or with --n its power, beside what no test can
    do. Tests with no exact law are simulated, and each row is shown when it is ready.

    \b
    Example: mixbounds compare --eps 0.05 --tau 2.5 --power 90%
    """
    from mixbounds.views import comparison

    delivery = Delivery.take(one_scenario(given))
    # A caller that collects the result, as the browser page does, gets no text.
    streamed = delivery.form == "text" and collector() is None
    output = _GrowingText()

    def show_row(so_far: Any) -> None:
        output.show(comparison.opening(so_far))
        if Meter.active:
            Meter.active.begin("compare")

    with progress_bar("compare") as progress:
        on_row = show_row if streamed else None
        result = verify.compare(**arguments(given, "eps", "tau"), progress=progress, on_row=on_row)
    if streamed:
        output.show(comparison.document(result))
        delivery.draw(result)
    else:
        delivery.send(result)
