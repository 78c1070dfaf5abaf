"""The report: one scenario as a study plan, with a proof that a second process may check."""

from functools import partial
from typing import Any

import bounds
from bounds.inputs import DEFAULT_ALPHA
from bounds.numerals import Numeral
from bounds.parameters import documented
from mixbounds.aside import started
from mixbounds.render import html
from mixbounds.views import describe

_OF_THE_PROOF = ("n", "eps", "tau", "alpha", "beta", "power", "density", "sigma")


@documented(
    n="int: Lead with the power at this sample size. For the spacing test, add the "
    "theorems' conditions and the proof of Theorem 6.1 with these numbers."
)
def report(
    *,
    n: Numeral | None = None,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    rho: Numeral | None = None,
    M: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    test: object = None,
    known_mean: bool = False,
    hc_fraction: Numeral | None = None,
    sharp: bool = False,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
) -> str:
    """A study plan, as a web page that needs no network and no script.

    It has the sample size to use, its figure, and a methods paragraph.

    Returns
    -------
    str
        The page's HTML.

    Examples
    --------
    >>> "Plan with n = 4" in report(eps=0.4, tau=5)
    True
    """
    return assemble(dict(locals()))


def assemble(arguments: dict[str, Any], *, two_processes: bool = False) -> str:
    """`report`. A second process would run a user's script again, so only the command has one."""
    given = {name: it for name, it in arguments.items() if it is not None and it is not False}
    test, sigma = (str(given.get(name, "spacing")).strip().lower() for name in ("test", "sigma"))
    is_spacing = test == "spacing" and sigma != "unknown" and "known_mean" not in given
    proves = is_spacing and "n" in given and "rho" not in given
    scenario = {name: given[name] for name in _OF_THE_PROOF if name in given}
    with started(partial(_proof, **scenario), aside=two_processes and proves) as proof:
        from mixbounds.page.sections import page  # its imports take long, so start first

        return page(given, proof if proves else None)


def _proof(**scenario: Any) -> str:
    return html.render(describe(bounds.prove("6.1", **scenario)))
