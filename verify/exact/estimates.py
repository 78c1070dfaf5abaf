"""What an exact law returns, and how far the exact method reaches."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.errors import OutOfReach
from bounds.grades import Grade
from bounds.inputs import read_n
from bounds.limits import MAX_N_EXACT
from bounds.numerals import write

EXACT_LEVELS = (Fraction(1, 10**12), Fraction(99, 100))


@dataclass(frozen=True)
class Estimate:
    """A probability within `error`, and that of each rank alone."""

    value: float
    error: float
    by_rank: tuple[float, ...] = ()


@dataclass(frozen=True)
class PValue:
    """If `is_bound`, the p-value is too small to compute accurately, and lies below `value`."""

    value: float
    grade: Grade = Grade.EXACT
    error: float | None = None
    interval: tuple[float, float] | None = None
    is_bound: bool = False


def check_exact_reach(n: int, alpha: Fraction, largest_level: Fraction = EXACT_LEVELS[1]) -> None:
    read_n(n, MAX_N_EXACT, "exact probabilities")
    if not EXACT_LEVELS[0] <= alpha <= largest_level:
        span = f"from {write(EXACT_LEVELS[0])} to {write(largest_level, 8)}"
        raise OutOfReach("alpha", write(alpha, 15), f"must lie {span} for exact probabilities")
