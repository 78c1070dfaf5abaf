"""The nine proofs: the cost of checking each, and whether each needs all that it has.

Each step and each hypothesis is dropped in turn, and so is each thing that a step uses. Each name
is altered by a factor of 1000, in the way that claims too much. The table lists what a proof
survives and should not, and the exit status is 1 if there is any.
"""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unittest import mock

from bounds.grades import Verdict
from bounds.proofs.changes import altered, read_changes
from bounds.proofs.join import deciding
from bounds.proofs.join.links import links_of
from bounds.proofs.language.argument import Argument
from bounds.proofs.library import RESULTS, argument_for
from bounds.proofs.verdict import finding

# For each name, the way in which an error would claim too much: too large, or too small. A name
# that only abbreviates is listed with the way that its proof cannot absorb.
UNSAFE = {
    "3.1": ("eps d rho_star U mu_1 mu_2 A", "tau c C chi2 B"),
    "3.2": ("d a p_k m_1 m_2 q p k_0 g x_1 g_0", "K L t rho u q_0 x_2 lambda A D G C"),
    "P3.1": ("d", "C h mu w B_1"),
    "C3.1": ("eps r_star d gamma g_0 rho_star", "tau C_1 C_2 c C_3"),
    "4.1": (
        "Delta gamma a p_k L_0 m_1 m_2 S",
        "tau r_star k_0 k K L t L_1 rho b u h phi_u eta N v",
    ),
    "4.2": ("Delta gamma a p_k m_1 m_2 y", "eps tau r_star k_0 k K L t L_1 rho b u w h z"),
    "6.1": ("p_k m_1 m_2 x_0", "K L t rho"),
    "A.1": ("p_0 z y", "lambda p_1 p_2 w"),
    "A.2": ("t", "p_k s"),
}
# No constant factor in ε moves a boundary, and Lemma A.2 is true of every positive L.
HARMLESS = {"4.1": ["eps"], "A.2": ["L"]}
SPARE = {"6.1": ["size"], "A.1": ["room"]}
"""The paper's hypotheses that no step needs."""

_REPEATS = 3


def spare_steps(argument: Argument) -> Iterator[str]:
    """Those whose loss is not refuted at a step that uses them."""
    for step in argument.steps:
        gap = next(deciding.find_gaps(argument, [step.id]), None)
        if not (gap and step.id in gap.link.uses and gap.verdict is Verdict.FAILS):
            yield step.id


def spare_hypotheses(argument: Argument) -> Iterator[str]:
    """Those that can be dropped but are not in `SPARE`, and the reverse."""
    for id in (hypothesis.id for hypothesis in argument.hypotheses):
        if any(deciding.find_gaps(argument, [id])) == (id in SPARE.get(argument.name, [])):
            yield id


def spare_uses(argument: Argument) -> Iterator[str]:
    """What can be left out of which step."""
    links = links_of(argument)
    for place, link in enumerate(links):
        fewer = {id: replace(link, uses=_without(link.uses, id)) for id in link.uses}
        for it in link.definitions:
            fewer[it.lhs] = replace(link, definitions=_without(link.definitions, it))
        for left_out, changed in fewer.items():
            with mock.patch.object(deciding, "links_of", return_value=(*links[:place], changed)):
                *_, (last, known) = deciding.links_in_turn(argument)
            if not deciding.gap_in(last, [known[id] for id in last.uses]):
                yield f"{link.id} without {left_out}"


def _without(items: tuple[Any, ...], left_out: Any) -> tuple[Any, ...]:
    return tuple(item for item in items if item != left_out)


def unrefuted_alterations(argument: Argument) -> Iterator[str]:
    alone = [place for place, step in enumerate(argument.steps) if not step.deduced]
    for ids, factor in zip(UNSAFE[argument.name], ("1000", "1/1000"), strict=True):
        for id in ids.split():
            factors = read_changes(argument, None, {id: factor}).factors
            claims = (finding(argument, place, factors).verdict for place in alone)
            gaps = (gap.verdict for gap in deciding.find_gaps(altered(argument, factors)))
            if Verdict.FAILS not in claims and Verdict.FAILS not in gaps:
                yield id


SWEEPS = (spare_steps, spare_hypotheses, spare_uses, unrefuted_alterations)


def cpu_seconds(code: str) -> float:
    """Of a fresh interpreter, at its best."""
    from timing import python

    def spent() -> float:
        times = os.times()
        return times.children_user + times.children_system

    def once() -> float:
        before = spent()
        python("-c", code)
        return spent() - before

    return min(once() for _ in range(_REPEATS))


def main() -> int:
    from timing import print_table  # found only beside the script, and the tests import this file

    baseline, rows = cpu_seconds("import scipy.optimize"), []
    for name in RESULTS:
        argument = argument_for(name)
        calls = (f"{name!r}", f"{name!r}, **{dict(argument.example)}")
        costs = (cpu_seconds(f"import bounds; bounds.prove({call})") for call in calls)
        survived = ", ".join(change for sweep in SWEEPS for change in sweep(argument))
        rows.append([name, *(f"{cost / baseline:.1f}" for cost in costs), survived or "nothing"])
    print(f"CPU time is a ratio to `import scipy.optimize`, which took {baseline:.2f} s.\n")
    print_table(["result", "time", "with a scenario", "survives"], rows)
    return any(row[-1] != "nothing" for row in rows)


if __name__ == "__main__":
    sys.exit(main())
