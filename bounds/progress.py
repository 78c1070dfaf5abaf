"""How a long job reports how far it is, without knowing about terminals."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int], None]
"""Called with the steps done and the steps in all."""

_STEPS = 1000


def stage(progress: Progress | None, start: float, end: float) -> Progress | None:
    """For a part of a job: it reports as the share from `start` to `end` of the whole.

    >>> stage(print, 0.5, 1)(1, 4)
    625 1000
    """
    if progress is None:
        return None
    return lambda done, total: progress(
        round(_STEPS * (start + (end - start) * done / total)), _STEPS
    )


def in_stages(progress: Progress | None, costs: Sequence[int]) -> Iterator[Progress | None]:
    """A `stage` for each part of a job. One is reported as done when the next is asked for."""
    total = sum(costs)
    for start, end in pairwise(accumulate(costs, initial=0)):
        yield (part := stage(progress, start / total, end / total))
        if part:
            part(1, 1)
