"""One row of a table of where a result's sharpness goes."""

from dataclasses import dataclass

from bounds.grades import Grade


@dataclass(frozen=True)
class Sharpening:
    """The first `n` that suffices once a bound, and all before it, is `replaced` `by` the exact
    quantity. For Theorem 3.1 it is the first that is not ruled out.

    Where the error in the power cannot separate neighbouring sizes, the true first one lies in
    `n_range`, and `n` is its safe end. Out of reach, `n` is None and there is a `reason`.
    """

    replaced: str
    by: str
    grade: Grade
    n: int | None = None
    n_range: tuple[int, int] | None = None
    reason: str | None = None
