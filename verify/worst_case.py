"""The member of a class that a test finds hardest, and the n or ρ at which even it is detected.

For a log-concave density power rises with τ, so the worst member lies on the class's edge. Power
along the edge may have several minima. It is sampled until no gap could hide a lower value, given
how sharply the curve bends nearby. That is evidence, not proof; docs/class.md has the checks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from bounds.errors import OutOfReach
from bounds.inputs import Mixture
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N_EXACT
from bounds.search import Onset
from bounds.theorems.findings import Size

Power = Callable[[int, Mixture], tuple[float, float]]
"""A test's power on n observations of a mixture, and its error."""
Rough = Callable[[int, Mixture], float]
"""The same with no error, more cheaply."""

_SPACING, _RESOLVED = 0.125, 0.02
"""In log τ: the first gaps, and the width from which a gap's neighbours show how it bends."""
_FEWEST_GAPS, _MOST_GAPS, _MOST_SAMPLES = 4, 200, 400
_SAFETY = 3
"""A gap may bend this many times as sharply as the samples around it do."""
_MOST_EXCHANGES = 20


@dataclass(frozen=True)
class Worst:
    """The `member` at `place` on the edge has the least `power` in its class, within `error`."""

    member: Mixture
    place: float
    power: float
    error: float


@dataclass(frozen=True)
class ClassSizes(Onset):
    """Every member has the power at `n`, where `worst` is the hardest, and from `n_stable` on."""

    worst: Worst


def edge_minima(
    mixtures: MixtureClass,
    value: Callable[[Mixture], float],
    tolerance: float,
    start: float | None = None,
) -> tuple[list[tuple[float, float]], float]:
    """Each local minimum's value and place, lowest first, and how much lower a gap might go."""
    at = cache(lambda place: value(mixtures.member(place)))
    if mixtures.length < 1e-9:
        return [(at(1.0), 1.0)], 0.0
    gaps = min(max(math.ceil(mixtures.length / _SPACING), _FEWEST_GAPS), _MOST_GAPS)
    places = np.linspace(0, 1, gaps + 1)
    if start and 0 < start < 1:  # in place of a neighbour, since a sliver would magnify noise
        places[min(max(round(start * gaps), 1), gaps - 1)] = min(max(start, 0.01), 0.99)
    while True:
        values = np.array([at(place) for place in places.tolist()])
        hidden = values.min() - _lowest_possible(places * mixtures.length, values)
        gap = int(hidden.argmax())
        if hidden[gap] <= tolerance or len(places) >= _MOST_SAMPLES:
            break
        places = np.insert(places, gap + 1, places[gap : gap + 2].mean())
    around = np.r_[np.inf, values, np.inf]
    minima = (values < around[:-2]) & (values <= around[2:])
    found = zip(values[minima].tolist(), places[minima].tolist(), strict=True)
    return sorted(found), max(float(hidden[gap]), 0.0)


def _lowest_possible(places: np.ndarray, values: np.ndarray) -> np.ndarray:
    """In each gap, the least of the parabola through its ends that sags as far as is allowed."""
    widths, rises = np.diff(places), np.abs(np.diff(values))
    bends = np.pad(np.abs(np.diff(np.diff(values) / widths) / (widths[1:] + widths[:-1])), 1)
    # Across a wide gap the curve may turn back, though its samples lie on a line.
    unseen = rises * (widths > _RESOLVED)
    sags = _SAFETY * (np.maximum(bends[1:], bends[:-1]) * widths**2 + unseen) + 1e-300
    dips = np.maximum(sags - rises, 0) ** 2 / (4 * sags)
    return np.minimum(values[1:], values[:-1]) - dips


def worst_member(
    n: int,
    mixtures: MixtureClass,
    power: Power,
    rough: Rough | None = None,
    start: float | None = None,
) -> Worst:
    """`rough` searches, and `power` decides between the minima. `start` is a likely place."""
    if not mixtures.density.log_concave:
        problem = "is not known to be log-concave, so a class's worst member may lie anywhere"
        raise OutOfReach("density", mixtures.density, problem)
    search = cache(lambda member: rough(n, member) if rough else power(n, member)[0])
    at_ends = min(search(mixtures.member(place)) for place in (0, 1))
    tolerance = at_ends * max(1e-5 * (1 - at_ends), 2e-8)
    minima, hidden = edge_minima(mixtures, search, tolerance, start)

    def exactly(place: float) -> Worst:
        member = mixtures.member(place)
        return Worst(member, place, *power(n, member))

    lowest, place = minima[0]
    found = [exactly(place)]
    doubt = abs(found[0].power - lowest)
    if doubt:
        # The rough curve's error moves its minimum only so far as it varies along the edge.
        step = _SPACING / max(mixtures.length, _FEWEST_GAPS * _SPACING)
        rivals = [other for value, other in minima[1:4] if value <= lowest + _SAFETY * doubt]
        found += map(exactly, [*rivals, place + step if place < 0.5 else place - step])
    worst = min(found, key=lambda it: it.power)
    varies = np.ptp([it.power - search(it.member) for it in found])
    return replace(worst, error=worst.error + float(varies) + hidden)


def exchange_size(
    mixtures: MixtureClass,
    target: float,
    power: Power,
    solve: Callable[[Mixture], Size | Onset | None],
    rough: Rough | None = None,
    guess: int = 64,
) -> ClassSizes | None:
    """The sizes at which every member has the `target` power, or None if `solve` finds none.

    `solve` gives one mixture's sizes. It is put to the worst member, then to the worst at that
    answer, and so on. Power dips at powers of two, so `n_stable` is tried at the next ones too.
    """
    sizes = cache(solve)
    worst = cache(lambda n: worst_member(n, mixtures, power, rough))

    def settle(n: int, stable: bool) -> int | None:
        for _ in range(_MOST_EXCHANGES):
            dips = (2 ** n.bit_length(), 2 ** (n.bit_length() + 1)) if stable else ()
            short = [m for m in (n, *dips) if m <= MAX_N_EXACT and worst(m).power < target]
            needs = [_needed(sizes(worst(m).member), n, stable) for m in short]
            if None in needs:
                return None
            needed = max([n, *filter(None, needs)])
            if needed == n:
                return n
            n = needed
        raise OutOfReach("rho", float(mixtures.rho), "has a worst member that does not settle")

    first = sizes(worst(min(max(guess, 2), MAX_N_EXACT)).member)
    n = settle(first.n, stable=False) if first and first.n else None
    if n is None:
        return None
    own = sizes(worst(n).member)
    stable = settle(max(n, own.n_stable), stable=True) if own and own.n_stable else None
    return ClassSizes(n, stable, worst(n))


def _needed(sizes: Size | Onset | None, n: int, stable: bool) -> int | None:
    """By a member that falls short at n or later: its first size, or the end of its dip."""
    if sizes is None or sizes.n is None:
        return None
    return sizes.n if sizes.n >= n and not stable else sizes.n_stable


def exchange_separation(
    n: int,
    mixtures: MixtureClass,
    target: float,
    power: Power,
    solve: Callable[[Callable[[Fraction], Mixture], Fraction], Fraction | None],
    rough: Rough | None = None,
) -> tuple[Fraction, Worst] | None:
    """The least ρ at which every member has the `target` power, or None if M²/4 is too little.

    `solve` gives the least ρ that works along a path of mixtures, from a guess. The path keeps
    the worst member's place on the edge. The ρ of `mixtures` is the first guess.
    """
    rho, solved = min(mixtures.rho, mixtures.largest_rho), False
    worst = worst_member(n, replace(mixtures, rho=rho), power, rough)
    for _ in range(_MOST_EXCHANGES):
        needed = solve(path(mixtures, worst.place), rho)
        if needed is None:  # `solve` may have stopped at a decimal just short of M²/4
            worst = worst_member(n, replace(mixtures, rho=mixtures.largest_rho), power)
            return (mixtures.largest_rho, worst) if worst.power >= target else None
        if solved and needed <= rho:
            return rho, worst
        rho, solved = needed, True
        worst = worst_member(n, replace(mixtures, rho=rho), power, rough, worst.place)
        if worst.power >= target:
            return rho, worst
    raise OutOfReach("n", n, "has a worst member that does not settle")


def path(mixtures: MixtureClass, place: float) -> Callable[[Fraction], Mixture]:
    """The member at one `place` on the edge, as ρ varies."""
    return lambda rho: replace(mixtures, rho=rho).member(place)
