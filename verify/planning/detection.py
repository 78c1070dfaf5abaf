"""The smallest shift, or the smallest weight, that a sample of size n can detect."""

from dataclasses import dataclass, field
from typing import cast

from bounds.brief import brief
from bounds.errors import InputError
from bounds.inputs import DEFAULT_ALPHA, Mixture, Rates, read_n, read_scale
from bounds.numerals import Numeral
from bounds.progress import Progress
from verify.planning.answers import DetectableEffect, require_order, stages
from verify.planning.any_test import SimulatedEffect
from verify.planning.effect_search import EffectSearch
from verify.planning.plan import Plan
from verify.planning.simulated_search import Effort
from verify.procedures import read_test
from verify.procedures.own_statistic import Statistic


@brief(
    "solved_for",
    *(f"{answer}.{name}" for answer in ("exact", "simulated") for name in ("eps", "tau")),
    "ceiling",
)
@dataclass(frozen=True)
class Detection:
    """The answers of `SampleSize`, with "tau" or "eps" as the quantity `solved_for`.

    Each is a decimal of four digits, rounded toward safety and put back in. `ceiling` is the most
    power that any test has at this n and ε, whatever the shift, rounded up.
    """

    solved_for: str
    impossible_below: DetectableEffect | None
    exact: DetectableEffect | None
    proved: DetectableEffect | None
    paper: DetectableEffect | None
    variance: DetectableEffect | None
    ceiling: float | None
    inputs: dict[str, str]
    simulated: SimulatedEffect | None
    sd: float | None
    notes: tuple[str, ...]
    _search: EffectSearch = field(repr=False, compare=False)


def detect(
    *,
    n: Numeral,
    eps: Numeral | None = None,
    tau: Numeral | None = None,
    alpha: Numeral = DEFAULT_ALPHA,
    beta: Numeral | None = None,
    power: Numeral | None = None,
    density: object = "gaussian",
    sigma: Numeral = 1,
    test: str | Statistic | None = None,
    known_mean: bool = False,
    hc_fraction: Numeral | None = None,
    sharp: bool = False,
    only: str | None = None,
    replicates: Numeral | None = None,
    seed: Numeral | None = None,
    jobs: Numeral | None = None,
    progress: Progress | None = None,
) -> Detection:
    """Given `eps`, the smallest shift with power 1 - β; given `tau`, the smallest weight up to 1/2.

    The answers and the other arguments are as in `size`.

    >>> detect(n=49, eps=0.25, only="exact").exact.tau
    2.0
    >>> result = detect(n=100, eps=0.005)
    >>> result.exact.tau, result.ceiling
    (None, 0.4246)
    """
    if (eps is None) == (tau is None):
        problem = "is required, or else tau" if eps is None else "give eps or tau, not both"
        raise InputError("eps", eps, f"{problem}: the other one is solved for")
    unknown = "tau" if tau is None else "eps"
    chosen = read_test(test, density, known_mean, sigma, hc_fraction=hc_fraction)
    weight, shift = (eps, read_scale(chosen.sigma, chosen.density)) if tau is None else (0.5, tau)
    size = chosen.at(read_n(n)).n
    plan = Plan(
        test=chosen,
        mixture=Mixture.read(weight, shift, chosen.density, chosen.sigma),
        rates=Rates.read(alpha, beta, power),
        effort=Effort.read(replicates, seed, jobs),
        sharp=bool(sharp),
        n=size,
    )
    search, wanted = EffectSearch(plan, size, unknown), plan.answers(only)
    needed = wanted
    if wanted == ("simulated",):  # its interval stops at the floor
        needed = ("impossible", *wanted)
    elif wanted == ("proved",) and plan.sharp:
        needed = ("exact", *wanted)
    for name, part in stages(needed, progress, sharp=plan.sharp):
        search.found[name] = search.limit(name, part)
    require_order(search.least, unknown)
    limits = {name: search.found[name] for name in wanted}
    return Detection(
        solved_for=unknown,
        impossible_below=limits.get("impossible"),
        exact=limits.get("exact"),
        simulated=cast(SimulatedEffect | None, limits.get("simulated")),
        proved=limits.get("proved"),
        paper=limits.get("paper"),
        variance=limits.get("variance"),
        ceiling=search.ceiling() if unknown == "tau" else None,
        sd=plan.mixture.sd,
        inputs={name: text for name, text in plan.inputs().items() if name != unknown},
        notes=(*plan.procedure.notes, *search.notes),
        _search=search,
    )
