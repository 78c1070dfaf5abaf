"""What the checker must refuse, each beside a true claim of the same form that it must pass."""

import math

import pytest
import sympy as sp

from benchmarks.checker import tally
from bounds.arithmetic.symbols import Q, Qinv
from bounds.proofs.checker.examination import examine
from bounds.proofs.language.argument import Method, Range, Step
from bounds.proofs.language.claims import Notation, eq, ge, gt, le, lt
from bounds.proofs.language.functions import Mean, Tail, Z

x, y, g, r = sp.symbols("x y g r", real=True)
n, k, j = sp.symbols("n k j", positive=True, integer=True)
R = sp.Rational
LINE = (-sp.oo, sp.oo)
BELL = sp.exp(-(x**2) / 2)


def where(letter, *, above=None, least=None, below=None, most=None):
    low, high = above if least is None else least, below if most is None else most
    return Range(letter, low, high, least is not None, most is not None).mapped(sp.S)


def find(claim, *given, notation=None, **options):
    return examine(Step("", claim, given, **options), notation or Notation())


def lim(e):
    return sp.Limit(e, n, sp.oo)


@pytest.mark.parametrize(
    ("claim", "true_on", "false_on"),
    [
        (gt(x, 0), where(x, above=0), where(x, least=0)),
        (gt(1, x), where(x, least=0, below=1), where(x, least=0, most=1)),
        (gt(sp.exp(x), 1 + x), where(x, above=0), where(x, least=0)),
        (gt((x - 1) ** 2, 0), where(x, above=1), where(x, above=0)),
        (eq(sp.Abs(x), x), where(x, least=0), where(x, least=-1)),
        (eq(sp.sqrt(x**2 - 2 * x + 1), x - 1), where(x, least=1), where(x, least=0)),
        (le(Q(x), sp.S.Half), where(x, least=0), where(x, least=-1)),
        (ge(sp.sqrt(x), x), where(x, least=0, most=1), where(x, least=0, most=R(101, 100))),
        (gt(x, sp.pi), where(x, least=R(355, 113)), where(x, least=R(333, 106))),
        (le(sp.exp(x), 1 + x + x**2 / 2), where(x, most=0), where(x, most=R(1, 10**6))),
        (ge((x - 1000) ** 2, R(1, 10**12)), where(x, least=1001), where(x, least=1)),
        (gt(x, sp.pi * n), where(x, above=sp.pi * n), where(x, above=sp.pi * n - R(1, 10**6))),
        (sp.Ne(x**2, 0), where(x, above=0), where(x, least=-1)),
        (gt(sp.Piecewise((0, sp.Eq(x, 0)), (1, True)), 0), where(x, above=0), where(x, least=0)),
        (ge(sp.floor(x), x / 2), where(x, least=1), where(x, above=0)),
        (eq(lim(1 / (1 + g * n)), 0), where(g, above=0), where(g, least=0)),
        (eq(lim(n**g / sp.log(n)), sp.oo), where(g, above=0), where(g, least=0)),
        (eq(lim(n**g), 0), where(g, below=0), where(g, most=0)),
        (gt(lim(g + 1 / n), 0), where(g, above=0), where(g, least=0)),
        (lt(lim((1 + g / n) ** n), 3), where(g, above=0, most=1), where(g, above=0, most=2)),
    ],
)
def test_a_claim_holds_on_its_range_and_fails_on_a_wider_one(claim, true_on, false_on):
    assert find(claim, true_on).verdict == "holds"
    assert find(claim, false_on).verdict == "fails"


@pytest.mark.parametrize(
    ("true", "false", "given"),
    [
        (ge(lim(1 / n), 0), gt(lim(1 / n), 0), ()),
        (
            eq(lim(n * sp.sqrt(sp.log(n)) * Q(sp.sqrt(2 * sp.log(n)))), 1 / sp.sqrt(4 * sp.pi)),
            0,
            (),
        ),
        (
            le((x - r - 1) / (x**2 - r**2 - 2 * r - 1), R(1, 2)),
            R(499, 1000),
            (where(r, above=0), where(x, above=r + 1)),
        ),
        (ge(x ** (1 / (1 - sp.log(x))), R(36, 100)), R(2, 5), (where(x, above=0, below=1),)),
        (le(Q(3), R(1, 100)), R(1, 1000), ()),
        (eq(sp.Integral(BELL * sp.exp(x), (x, *LINE)), sp.sqrt(2 * sp.pi * sp.E)), 4, ()),
    ],
)
def test_a_true_claim_holds_and_its_false_neighbour_fails(true, false, given):
    if not getattr(false, "is_Relational", False):
        false = true.func(true.lhs, false, evaluate=False)
    assert (find(true, *given).verdict, find(false, *given).verdict) == ("holds", "fails")


@pytest.mark.parametrize(
    ("claim", "given", "reason"),
    [
        (eq(lim(k / n), 0), [where(k, above=n / 4, most=n / 2)], "form"),
        (eq(lim(1 / n), 0), [where(n, most=5)], "form"),
        (eq(sp.Integral(BELL, (x, *LINE), (y, 0, 2)), sp.sqrt(2 * sp.pi)), [], "form"),
        (eq(sp.Derivative(sp.floor(x), x), 0), [], "form"),
        (eq(sp.Sum(1, (j, 3, n)), n - 2), [], "form"),
        (le(Tail(3), R(1, 100)), [], "neither"),
        (eq(lim(sp.floor(n / 2) / n), 0), [], "neither"),
        (ge(sp.sin(x), -1), [], "form"),
        (eq(lim(sp.sqrt(n**2 + n) - n), 0), [], "neither"),
        (gt(x, 5), [where(x, above=1, below=0)], "empty"),
        (gt(n, 5), [where(n, above=1, below=2)], "empty"),
        (gt(x, 5), [where(x, above=sp.exp(y), below=y)], "empty"),
        (sp.Implies(lt(sp.exp(x), x), gt(x, 5)), [], "empty"),
        (eq(lim(g / n), 0), [where(g, above=1, below=0)], "empty"),
        (ge(Qinv(x) ** 2, 0), [where(x, above=1)], "value"),
        (ge(1 / x**2, 0), [where(x, least=0)], "value"),
        (eq(sp.log(x**2), 2 * sp.log(x)), [], "value"),
        (eq(lim(sp.log(g) / n), 0), [], "value"),
        (le(x, 1), [where(x, most=y), where(y, most=1)], "after those it uses"),
    ],
)
def test_a_claim_that_is_empty_undefined_or_unknown_is_undecided(claim, given, reason):
    finding = find(claim, *given)
    assert finding.verdict == "undecided"
    assert reason in finding.reason


def test_a_name_hides_neither_a_zero_nor_its_dependence_on_n():
    notation = Notation()
    inverse, logarithm = notation.let("v", 1 / x, ""), notation.let("L", sp.log(n), "")
    assert find(eq(inverse * x, 1), where(x, above=0), notation=notation).verdict == "holds"
    assert find(eq(inverse * x, 1), notation=notation).verdict == "undecided"
    freed = find(eq(lim(logarithm / sp.log(n)), 0), where(logarithm, above=0), notation=notation)
    assert freed.verdict == "undecided"


@pytest.mark.parametrize("term", [sp.Integral(1 / BELL, (x, *LINE)), Mean(Z**6)])
def test_two_names_do_not_cancel_a_term_that_may_be_infinite(term):
    first, second = sp.symbols("u w", real=True)
    notation = Notation({first: term, second: term})
    assert find(eq(first - second, 0), notation=notation).verdict == "undecided"


def test_a_claim_is_certified_at_every_whole_number_of_its_range():
    def certified(claim, *given):
        return find(claim, *given, method=Method.CERTIFIED).verdict

    below = lt(sp.log(n), 4)  # exp(4) = 54.6
    assert certified(below, where(n, least=10, most=54)) == "holds"
    assert certified(below, where(n, least=10, below=55)) == "holds"
    assert certified(below, where(n, least=10, most=55)) == "fails"
    assert certified(gt(sp.log(n), 4), where(n, above=54, most=99)) == "holds"
    assert certified(gt(sp.log(n), 4), where(n, above=53, most=99)) == "fails"
    assert certified(gt(Q(1), R(1, 10))) == "holds"
    assert certified(lt(Tail(3), R(1, 4))) == "undecided"
    assert certified(gt(x, 0), where(x, least=1, most=2)) == "undecided"
    assert certified(gt(n, 0), where(n, least=1, most=10**30)) == "undecided"


def test_a_counterexample_has_short_numbers_that_refute_the_claim():
    at = find(le(sp.exp(x), 1 + 2 * x), where(x, above=0)).at[x]
    assert max(at.p, at.q) < 10**5
    assert math.exp(at) > 1 + 2 * at > 1


@pytest.mark.parametrize("kind", ["rational", "transcendental", "limit"])
def test_random_claims_agree_with_z3_and_mpmath(kind):
    counts = tally(kind, 10, seed=1)
    assert counts["wrong"] == 0
    assert counts["holds"] > 0 < counts["false"]


def test_a_counterexample_keeps_the_usual_values_where_they_allow_one():
    step = Step("", gt(n * x, k), (where(x, above=R(99, 100) * k / n),))
    at = examine(step, Notation(), {n: sp.S(2000), k: sp.S(128)}).at
    assert (at[n], at[k]) == (2000, 128) and R("0.06336") < at[x] <= R("0.064")
