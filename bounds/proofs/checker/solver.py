"""Asking z3 whether premises imply a goal.

Each question has a context of its own, so threads share nothing and no answer depends on an
earlier one. z3 is stopped by its count of work done, never by a clock.
"""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache, partial
from threading import Thread
from typing import Any

from bounds.grades import Verdict
from bounds.proofs.checker.lemmas import Lemmas, Question
from bounds.proofs.language.claims import Expr

QUICK, FULL = 20_000, 640_000
"""z3's work, in its resource units, where something else may still succeed and where not."""

_GROWTH = 8
_MODEL_DIGITS = 20
_PAUSE = 0.25

_WITHOUT_FACTORING = (
    "simplify purify-arith propagate-values solve-eqs elim-uncnstr elim-term-ite purify-arith "
    "solve-eqs purify-arith simplify tseitin-cnf-core simplify nlsat"
)
"""The other stages of z3's tactic qfnra-nlsat. If the limit of work stops z3 while it factors, it
goes on to use freed memory. So it may factor only with a large budget, where hard problems need it.
"""

_Outcome = tuple[Verdict, tuple[Fraction, ...]]


@dataclass(frozen=True)
class Answer:
    """`fails` means that z3 has `values` for the letters and opaque terms that meet the premises
    and not the goal."""

    verdict: Verdict
    values: Mapping[Expr, Fraction] = field(default_factory=dict)


def implies(
    premises: Sequence[Expr], goal: Expr, lemmas: Lemmas = Lemmas.NONE, effort: int = FULL
) -> Answer:
    """Whether the goal follows, for all real values of the letters and the opaque terms.

    >>> import sympy as sp
    >>> x = sp.Symbol("x", real=True)
    >>> [implies([x > 1], sp.log(x) > 0, level).verdict for level in (Lemmas.NONE, Lemmas.SIGNS)]
    ['fails', 'holds']
    """
    question = Question(premises, goal, lemmas)
    verdict, numbers = _solve(question.script, effort, len(question.constants))
    return Answer(verdict, dict(zip(question.constants, numbers, strict=False)))


@lru_cache(maxsize=1024)
def _solve(script: str, effort: int, constants: int) -> _Outcome:
    """Two engines take turns, since each is stuck on problems that the other finds easy."""
    budget = min(QUICK, effort)
    while True:
        # A unit of the general engine's work takes several times as long.
        for engine, share in (("nlsat", 1), ("smt", 4)):
            attempt = partial(_attempt, script, engine, max(budget // share, 1), constants)
            if outcome := _in_a_thread(attempt):
                return outcome
        if budget == effort:
            return Verdict.UNDECIDED, ()
        budget = min(_GROWTH * budget, effort)


def _attempt(script: str, engine: str, budget: int, constants: int) -> _Outcome | None:
    import z3

    _keep_freed_memory()
    context = z3.Context()
    if engine == "smt":
        solver = z3.SimpleSolver(ctx=context)
    elif budget > QUICK:  # not z3's default for this logic, which switches tactics by the clock
        solver = z3.Tactic("qfnra-nlsat", context).solver()
    else:
        solver = z3.Then(*_WITHOUT_FACTORING.split(), ctx=context).solver()
        solver.set(elim_and=True, blast_distinct=True, complete=False)
    solver.set(rlimit=budget, ctrl_c=False)
    solver.from_string(script)
    outcome = solver.check()
    if outcome != z3.sat:
        return (Verdict.HOLDS, ()) if outcome == z3.unsat else None
    model = solver.model()
    reals = (z3.Real(f"x{i}", context) for i in range(constants))
    return Verdict.FAILS, tuple(_fraction(model.eval(x, model_completion=True)) for x in reals)


@cache
def _keep_freed_memory() -> None:
    """glibc would give each context's tables back to the system, and faulting them in again costs
    as much as solving. It keeps blocks as large as any that it has seen freed, up to 32 MB."""
    bytes(31 * 2**20)


def _in_a_thread(attempt: Callable[[], _Outcome | None]) -> _Outcome | None:
    """z3 works in a thread of its own, since Python cannot act on Ctrl-C during a foreign call.

    After Ctrl-C that thread is left to reach its limit of work. z3's own interrupt can crash it.
    """
    answer: Future[_Outcome | None] = Future()

    def work() -> None:
        try:
            answer.set_result(attempt())
        except Exception as error:
            answer.set_exception(error)

    Thread(target=work, daemon=True).start()
    while not wait([answer], _PAUSE).done:  # on Windows, Ctrl-C ends no untimed wait
        pass
    return answer.result()


def _fraction(value: Any) -> Fraction:
    """A rational of z3's, or one close to its algebraic number."""
    rational = value.approx(_MODEL_DIGITS) if hasattr(value, "approx") else value
    return Fraction(rational.numerator_as_long(), rational.denominator_as_long())
