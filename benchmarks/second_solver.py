"""Every question that z3 answers in checking the nine proofs, asked again of cvc5.

    python benchmarks/second_solver.py [SECONDS FOR EACH]

The two solvers share no code. The exit status is 1 if cvc5 contradicts an answer.
"""

import multiprocessing
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any
from unittest import mock

import cvc5

import bounds
from bounds.grades import Verdict
from bounds.proofs.checker import solver
from bounds.proofs.results import RESULTS


def questions() -> dict[str, Verdict]:
    """Each script, which denies a goal, with z3's verdict on that goal if it had one."""
    solve = solver._solve
    answers: dict[str, Verdict] = {}

    def recorded(script: str, *rest: Any) -> Any:
        verdict, model = solve(script, *rest)
        if verdict is not Verdict.UNDECIDED:
            answers[script] = verdict
        return verdict, model

    with mock.patch.object(solver, "_solve", recorded):
        for name in RESULTS:
            bounds.prove(name)
    return answers


def second_opinion(script: str) -> Verdict:
    other = cvc5.Solver(cvc5.TermManager())
    other.setLogic("QF_NRA")
    parser = cvc5.InputParser(other)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "question")
    while not (command := parser.nextCommand()).isNull():
        command.invoke(other, parser.getSymbolManager())
    answer = other.checkSat()
    return (
        Verdict.HOLDS
        if answer.isUnsat()
        else Verdict.FAILS
        if answer.isSat()
        else Verdict.UNDECIDED
    )


def second_opinions(scripts: Iterable[str], seconds: int) -> Iterator[Verdict]:
    """In a process that can be ended, since cvc5 does not always keep to its own time limit."""
    pool = multiprocessing.Pool(1)
    for script in scripts:
        try:
            yield pool.apply_async(second_opinion, (script,)).get(seconds)
        except multiprocessing.TimeoutError:
            pool.terminate()
            pool = multiprocessing.Pool(1)
            yield Verdict.UNDECIDED
    pool.terminate()


def main(seconds: int = 5) -> None:
    counts: Counter[tuple[Verdict, str]] = Counter()
    asked = questions()
    for (script, verdict), second in zip(
        asked.items(), second_opinions(asked, seconds), strict=True
    ):
        found = (
            "agrees"
            if second is verdict
            else "open"
            if second is Verdict.UNDECIDED
            else "contradicts"
        )
        counts[verdict, found] += 1
        if found == "contradicts":
            print(f"z3 says that the goal {verdict}, and cvc5 that it {second}:\n{script}\n")
    columns = ("agrees", "open", "contradicts")
    print(f"{'z3 found':10}", *(f"{column:>12}" for column in columns))
    for verdict, name in ((Verdict.HOLDS, "a proof"), (Verdict.FAILS, "a model")):
        print(f"{name:10}", *(f"{counts[verdict, column]:12}" for column in columns))
    sys.exit(any(found == "contradicts" for _, found in counts))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
