"""The answers that `size` and `detect` both give, and the order that they must be in."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_FLOOR
from fractions import Fraction
from itertools import accumulate, pairwise

from bounds.brief import brief
from bounds.certificates.one_rank import Certificate
from bounds.certificates.whole_test.certificate import SharpCertificate
from bounds.errors import Contradiction, OutOfReach
from bounds.grades import Grade
from bounds.numerals import write
from bounds.progress import Progress, stage

_COSTS = {"impossible": 2, "exact": 10, "simulated": 30, "proved": 4, "paper": 2, "variance": 1}
"""Each answer, with about its share of the work."""
_SHARP_COST = 30

_ORDERED = (
    *(("impossible", name) for name in ("exact", "simulated", "proved", "paper", "variance")),
    ("exact", "proved"),
    ("exact", "paper"),
)


@brief("eps", "tau", "grade", "reason", "covers_range")
@dataclass(frozen=True)
class DetectableEffect:
    """One answer's mixture. The quantity solved for is None, with a `reason`, if there is none.

    If `covers_range`, it is proved that the answer extends to every larger value, or for
    "impossible" to every smaller one. Otherwise the `grade` is of this one value.
    """

    grade: Grade
    eps: float | None = None
    tau: float | None = None
    reason: str | None = None
    certificate: Certificate | SharpCertificate | None = None
    covers_range: bool = False


def whole_floor(least: Fraction, *, known_mean: bool) -> int:
    """The floor as a sample size. Digits past six would be no sharper than its quadrature."""
    fewest = 1 if known_mean else 2  # at an unknown mean, one observation comes from a null
    return max(
        fewest, math.ceil(Fraction(write(least, 6, ROUND_FLOOR)) if least > 10**6 else least)
    )


def not_sharp(error: OutOfReach) -> str:
    return f"The whole test could not be certified ({error.reason}), so one rank was used."


def stages(
    names: tuple[str, ...], progress: Progress | None, *, sharp: bool = False
) -> Iterator[tuple[str, Progress | None]]:
    """Each answer with the callback for its part of the work, which is reported done after it."""
    costs = _COSTS | ({"proved": _SHARP_COST} if sharp else {})
    ends = [0, *accumulate(costs[name] for name in names)]
    for name, (start, end) in zip(names, pairwise(ends), strict=True):
        part = stage(progress, start / ends[-1], end / ends[-1])
        yield name, part
        if part:
            part(1, 1)


def require_order(least: Mapping[str, Fraction | float], quantity: str) -> None:
    """No test beats the bound on all tests, and no guarantee beats the real test.

    `least` has the least value that each answer leaves possible.
    """
    for lower, higher in _ORDERED:
        if lower in least and higher in least and least[higher] < least[lower]:
            values = (f"{name} {quantity} = {float(least[name]):.12g}" for name in (higher, lower))
            raise Contradiction(" is below ".join(values))
