"""What a count, a standard error and a p-value must be, in a file or in an array."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Rule:
    """`accepts` takes an array of numbers of any type, and says which are valid."""

    accepts: Callable[[Any], Any]
    requirement: str

    def first_breach(self, values: NDArray[Any], absent: NDArray[np.bool_]) -> int | None:
        """The flat index of the first value that is present and not valid."""
        valid = self.accepts(values[~absent]).astype(bool)
        return None if valid.all() else int(np.flatnonzero(~absent)[valid.argmin()])


RULES = {
    "counts": Rule(
        lambda count: (count >= 0) & (count.astype(float) % 1 == 0),
        "a count must be a whole number, 0 or more",
    ),
    "se": Rule(lambda se: se > 0, "a standard error must be positive"),
    "p_values": Rule(
        lambda p: (p >= 0) & (p <= 1),
        "a p-value must lie from 0 to 1 (for a column of -log10 p, give 10^-x in its place)",
    ),
}
