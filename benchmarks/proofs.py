"""The nine proofs: the cost of checking each, and whether each needs all that it has.

For each step, each thing that it uses is left out in turn. Each name is multiplied and divided by
1000. The table lists what the proof survives, and what z3 could not decide.
"""

import resource
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unittest import mock

from timing import print_table, python

import bounds
from bounds.proofs.join import deciding
from bounds.proofs.join.links import links_of
from bounds.proofs.library import RESULTS, argument_for

_REPEATS = 3


def cpu_seconds(code: str) -> float:
    """Of a fresh interpreter, at its best."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def once() -> float:
        before = spent()
        python("-c", code)
        return spent() - before

    return min(once() for _ in range(_REPEATS))


def without_each_premise(name: str) -> Iterator[tuple[str, str]]:
    """What was left out of which step, and the verdict on that step then."""
    argument = argument_for(name)
    links = links_of(argument)
    for place, link in enumerate(links):
        fewer = {id: replace(link, uses=_without(link.uses, id)) for id in link.uses}
        for it in link.definitions:
            fewer[it.lhs] = replace(link, definitions=_without(link.definitions, it))
        for left_out, changed in fewer.items():
            with mock.patch.object(deciding, "links_of", return_value=(*links[:place], changed)):
                *_, (last, known) = deciding.links_in_turn(argument)
            gap = deciding.gap_in(last, [known[id] for id in last.uses])
            yield f"{link.id} without {left_out}", gap.verdict if gap else "holds"


def _without(items: tuple[Any, ...], left_out: Any) -> tuple[Any, ...]:
    return tuple(item for item in items if item != left_out)


def with_each_alteration(name: str) -> Iterator[tuple[str, str]]:
    for letter in bounds.prove(name).notation:
        for alter in (f"{letter.id}=1000", f"{letter.id}=0.001"):
            yield alter, bounds.prove(name, alter=alter).verdict


def not_refuted(outcomes: Iterator[tuple[str, str]]) -> str:
    found = list(outcomes)
    kept = [f"{change} ({verdict})" for change, verdict in found if verdict != "fails"]
    return f"{len(kept)} of {len(found)}" + f": {', '.join(kept)}" * bool(kept)


def main() -> None:
    baseline, rows = cpu_seconds("import scipy.optimize"), []
    for name in RESULTS:
        calls = (f"{name!r}", f"{name!r}, **{dict(argument_for(name).example)}")
        costs = (cpu_seconds(f"import bounds; bounds.prove({call})") for call in calls)
        sweeps = (
            not_refuted(sweep(name)) for sweep in (without_each_premise, with_each_alteration)
        )
        rows.append([name, *(f"{cost / baseline:.1f}" for cost in costs), *sweeps])
    print(f"CPU time is a ratio to `import scipy.optimize`, which took {baseline:.2f} s.\n")
    print_table(
        ["result", "time", "with a scenario", "uses not needed", "alterations survived"], rows
    )


if __name__ == "__main__":
    main()
