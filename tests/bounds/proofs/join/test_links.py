"""The join refuses small proofs with each kind of gap, and accepts them once it is mended."""

from dataclasses import replace

import pytest
import sympy as sp

from benchmarks.arguments import argument, over_a_bell
from bounds.densities import GAUSSIAN, LAPLACE
from bounds.proofs.join.deciding import find_gaps
from bounds.proofs.language import facts, model
from bounds.proofs.language.claims import Either, Notation, both, eq, ge, gt, le, lt
from bounds.proofs.language.draft import deduced, for_all, for_large_n, shown
from bounds.proofs.language.grammar import Refused
from bounds.proofs.language.probability import (
    ANY_POINT,
    ANY_RANK,
    CALIBRATED_LEVEL,
    NULL,
    RANK_COUNT,
    SAMPLE_VARIANCE,
    Finite,
    Mixture,
    Prob,
    RankBelow,
    SomeRank,
    X,
)
from bounds.proofs.results import lemma_a_2, theorem_6_1
from bounds.proofs.results.letters import a, alpha, beta, c, k, n, x, y

SIGNED = sp.Symbol("s", nonnegative=True)


def gaps(*steps, density=None, **setting):
    found = find_gaps(argument(*steps, density=density, **setting))
    return [(gap.link.id, gap.goal.claim) for gap in found]


def test_a_step_counts_only_where_its_ranges_are_proved():
    step = shown("", gt(sp.log(x), 0), for_all(x > 1), id="log", uses="given")
    assert gaps(step, given=gt(x, 2), goal=step.claim) == []
    assert gaps(step, given=gt(x, 0), goal=step.claim) == [("log", gt(x, 1))]
    assert gaps(replace(step, uses=()), given=gt(x, 2)) == [("log", gt(x, 1))]


def test_a_case_gives_its_claim_in_that_case_alone():
    claim = gt(sp.log(x), 0)
    by_range = shown("", claim, for_all(x > 1), id="log", case=True)
    by_guard = shown("", claim, for_all(x > 1), id="log", when=gt(x, 2))
    for step in (by_range, by_guard):
        assert gaps(step, given=gt(x, 0), goal=claim) == [("conclusion", claim)]


def test_what_is_put_in_for_a_letter_must_have_its_sign_and_a_value():
    step = shown("", gt(beta, 0), id="s", each=({beta: x},))
    assert gaps(step) == [("s", gt(x, 0))]
    assert gaps(shown("", ge(y**2, 0), id="s", each=({y: sp.sqrt(x)},))) == [("s", ge(x, 0))]


def test_a_name_follows_the_letter_that_it_is_defined_by():
    notation = Notation()
    square = notation.let("s", x**2, "")
    step = shown("", gt(square, 1), for_all(x > 1), id="s", each=({x: sp.S(2)},))
    assert gaps(step, notation=notation, goal=step.claim) == [("conclusion", step.claim)]


def test_a_name_is_opaque_until_its_definition_is_read():
    notation = Notation()
    step = deduced("", ge(notation.let("s", x**2, ""), 0), id="s")
    assert gaps(step, notation=notation) == [("s", step.claim)]
    assert gaps(replace(step, unfold=(step.claim.lhs,)), notation=notation) == []


def test_one_event_must_lie_inside_the_other_for_every_outcome():
    def compared(inner, outer):
        claim = le(Prob(NULL, inner), Prob(NULL, outer))
        return deduced("", claim, facts.union(NULL, inner, outer), id="s", uses="given")

    assert gaps(compared(gt(X, x), gt(X, y)), given=ge(x, y)) == []
    assert gaps(compared(gt(X, x), gt(X, y)), given=le(x, y))
    assert gaps(compared(ge(X, x), gt(X, y)), given=ge(x, y))


@pytest.mark.parametrize(
    "citation",
    [
        facts.chebyshev(NULL, X, X**2 + 1),
        facts.union_over_ranks(NULL, gt(X, ANY_RANK), Prob(NULL, gt(X, ANY_RANK))),
        model.mass(NULL, gt(X, X)),
        model.mass(Mixture(sp.S.Half, X, beta), gt(X, 0)),
        model.mean(NULL, X * SAMPLE_VARIANCE),
        model.mean(NULL, X**6),
        model.calibrated_is_largest(1 / (2 + X**2)),
        facts.binomial_moments(1 / (1 + X**2)),
        facts.chebyshev(NULL, X, over_a_bell(X**2, y)),
        facts.chebyshev(NULL, X, Prob(NULL, Either(SomeRank(gt(X, 0)), gt(X, ANY_RANK)))),
        facts.chebyshev(x, X, 1),
        facts.complement(NULL, x),
        facts.taylor(sp.sqrt(ANY_POINT), 1, 2, -1, 1),
        facts.taylor(ANY_POINT**2, ANY_POINT, 2, -1, 1),
    ],
)
def test_a_fact_takes_only_terms_like_its_general_letters(citation):
    with pytest.raises(Refused):
        gaps(deduced("", sp.true, citation, id="s"), density=GAUSSIAN)


def test_an_integral_does_not_capture_a_letter_of_the_law():
    assert model.chi_square_integral(Mixture(sp.S.Half, x, beta)).free_symbols == {x, beta}


def test_another_result_must_get_its_hypotheses_and_its_own_definitions():
    lemma = lemma_a_2.ARGUMENT
    step = deduced("", lemma.conclusion.claim, lemma.applied({}), id="s", uses="given")
    claims = [Finite(lemma.conclusion.claim.lhs), *(it.claim for it in lemma.hypotheses)]
    setting = {"notation": lemma.notation, "density": lemma.density}
    assert gaps(step, given=both(*claims), **setting) == []
    assert gaps(step, given=both(*claims[:-1]), **setting) == [("s", claims[-1])]
    setting["notation"] = lemma.notation.redefined({lemma_a_2.L: sp.log(2 / a)})
    assert gaps(step, given=both(*claims), **setting) == [("s", eq(lemma_a_2.L, sp.log(4 / a)))]


def test_a_limit_of_zero_gives_only_a_positive_bound():
    assert gaps(for_large_n("", lt(1 / n, beta), id="s")) == []
    assert gaps(for_large_n("", lt(1 / n, x), id="s")) == [("s", gt(x, 0))]


def cited(citation, values):
    return deduced("", citation.claim, citation, id="s", each=(values,))


def with_rank():
    notation = Notation()
    notation.let(k, RankBelow(n), "")
    return notation


@pytest.mark.parametrize(
    ("step", "setting", "fault"),
    [
        (deduced("", sp.true, id="s", uses="s"), {}, "only what is before it"),
        (deduced("", sp.true, id="s"), {"given": gt(X, 0)}, "depends on the outcome"),
        (deduced("", sp.true, id="s", when=gt(X, 0)), {}, "depends on the outcome"),
        (for_large_n("", lt(1 / n, 1 / n**2), id="s"), {}, "depends on n"),
        (for_large_n("", lt(1 / n, 1 / k), id="s"), {"notation": with_rank()}, "depends on n"),
        (
            for_large_n("", lt(k / n, 1), for_all(k), id="s"),
            {"notation": with_rank()},
            "depends on n",
        ),
        (for_large_n("", gt(n * CALIBRATED_LEVEL, 1), id="s"), {}, "depends on n"),
        (for_large_n("", lt(x / n, 1), id="s", each=({x: n},)), {}, "depends on n"),
        (shown("", ge(n, 1), id="s", each=({n: beta},)), {}, "cannot be put in"),
        (for_large_n("", lt(x / n, 1), id="s"), {"given": eq(x, n)}, "depends on n"),
        # Each of the next six would give a false claim.
        (for_large_n("", lt(X / n, 1), id="s"), {}, "depends on n"),
        (
            shown("", gt(k, 0), id="s", each=({k: x},)),
            {"notation": with_rank()},
            "cannot be put in",
        ),
        (shown("", ge(SIGNED, 0), id="s", each=({SIGNED: -beta},)), {}, "cannot be put in"),
        (cited(model.calibrated(), {alpha: alpha / 2}), {}, "cannot be put in"),
        (cited(model.rank_count(), {RANK_COUNT: x}), {}, "cannot be put in"),
        (cited(facts.in_the_end(lt(1 / n, x)), {x: 1 / n**2}), {}, "depends on n"),
        (deduced("", sp.true, model.laplace_tail(1), id="s"), {}, "another density"),
        (
            deduced("", sp.true, model.likelihood_ratio(NULL), id="s"),
            {"density": LAPLACE},
            "another",
        ),
    ],
)
def test_a_step_that_the_join_would_misread_is_refused(step, setting, fault):
    with pytest.raises(ValueError, match=fault):
        gaps(step, **setting)


@pytest.mark.parametrize("values", [{alpha: alpha / 2}, {n: 2 * n}, {CALIBRATED_LEVEL: a}, {c: X}])
def test_a_result_takes_only_numbers_and_only_for_its_free_letters(values):
    with pytest.raises(Refused, match="cannot be put in"):
        gaps(deduced("", sp.true, theorem_6_1.ARGUMENT.applied(values), id="s"))
