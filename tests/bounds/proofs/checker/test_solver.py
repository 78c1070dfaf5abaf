import _thread
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp

from bounds.arithmetic.symbols import Q, Qinv
from bounds.proofs.checker.lemmas import Lemmas
from bounds.proofs.checker.solver import implies
from bounds.proofs.language.claims import eq, ge, gt, le, lt
from bounds.proofs.language.functions import Tail, TailInverse

x, y = sp.symbols("x y", real=True)
n = sp.Symbol("n", positive=True, integer=True)


@pytest.mark.parametrize(
    ("premises", "goal", "level"),
    [
        ([x > 4], gt(sp.sqrt(x), 2), Lemmas.ROOTS),
        ([x > 4], gt(x, sp.pi), Lemmas.ROOTS),
        ([x > 0, y > 0], eq(sp.log(x * y), sp.log(x) + sp.log(y)), Lemmas.SIGNS),
        ([y > 0], eq(y ** (2 * x + 1) / y**x, y * sp.exp(x * sp.log(y))), Lemmas.SIGNS),
        ([y < 1, Q(x) < y], lt(Qinv(y), x), Lemmas.ORDER),
        ([x > 2], gt(sp.log(x), sp.log(2)), Lemmas.ORDER),
        ([x + y >= 0], le(Q(x) + Q(y), 1), Lemmas.ORDER),
        ([x > 0], le(sp.log(x), x - 1), Lemmas.TANGENTS),
    ],
)
def test_a_lemma_enters_at_its_level_and_needs_its_premises(premises, goal, level):
    assert implies(premises, goal, level).verdict == "holds"
    assert implies(premises, goal, Lemmas(level - 1)).verdict == "fails"
    assert not implies([], goal, level).verdict


def test_a_tail_may_be_flat():
    assert implies([x < y], gt(Q(x), Q(y)), Lemmas.ORDER).verdict == "holds"
    assert implies([x < y], gt(Tail(x), Tail(y)), Lemmas.ORDER).verdict == "fails"
    assert implies([], eq(TailInverse(Tail(x)), x), Lemmas.ORDER).verdict == "fails"


def test_a_lemma_never_makes_its_own_term_defined():
    term = sp.exp(sp.sqrt(x) * (sp.sqrt(x) + 1)) + sp.log(x) + Qinv(x) + x**y
    assert implies([ge(term, 0)], ge(x, 0), Lemmas.SIGNS).verdict == "fails"


def test_whole_numbers_lie_apart():
    assert implies([n > 2], ge(n, 3)).verdict == "holds"
    assert implies([x > 2], ge(x, 3)).verdict == "fails"


def test_an_answer_that_fails_has_a_model():
    model = implies([x > 0, x * y > 1], gt(y, 1)).values
    assert model[x] * model[y] > 1 >= model[y]


def test_too_little_effort_is_undecided():
    goal = ge(x**4 + y**4 + 2, 4 * x * y)
    assert [implies([], goal, effort=effort).verdict for effort in (5, 10**6)] == [
        "undecided",
        "holds",
    ]


def test_threads_get_the_same_answers():
    def ask(bound):
        return implies([x > 2], gt(x**2 / (x + 2), bound)).verdict

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, [1, 2] * 4)) == ["holds", "fails"] * 4


def test_a_minimum_or_maximum_of_many_terms_is_decided():
    terms = [x + (7 * i) % 31 for i in range(1, 31)]
    for extreme, offset in ((sp.Min, 1), (sp.Max, 30)):
        value = extreme(*terms, evaluate=False)
        assert implies([], eq(value, x + offset)).verdict == "holds"
        assert implies([], eq(value, x + 2)).verdict == "fails"


def test_ctrl_c_does_not_wait_for_the_solver(monkeypatch):
    released, finished = threading.Event(), []

    def stuck(solver):
        try:
            _thread.interrupt_main()
            released.wait(30)
        finally:
            finished.append(solver)

    monkeypatch.setattr("z3.Solver.check", stuck)
    with pytest.raises(KeyboardInterrupt):
        implies([x > 7], gt(x**3, 343))
    assert not finished
    released.set()
