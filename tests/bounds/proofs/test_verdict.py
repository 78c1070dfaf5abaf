"""False arguments that must not hold, each beside a sound one of the same shape that must."""

from dataclasses import replace

import pytest
import sympy as sp

from benchmarks.arguments import argument, outcome, over_a_bell, tally
from bounds.arithmetic.symbols import Q
from bounds.densities import GAUSSIAN
from bounds.proofs.changes import Changes
from bounds.proofs.checking import check_argument
from bounds.proofs.language import facts, model
from bounds.proofs.language.argument import Citation, Conclusion, Part
from bounds.proofs.language.claims import Notation, both, eq, ge, gt, implies, le, lt, put
from bounds.proofs.language.draft import deduced, for_all, for_large_n, shown
from bounds.proofs.language.functions import FOURTH_MOMENT, VARIANCE, Mean, Tail, Z
from bounds.proofs.language.probability import (
    ANY_POINT,
    ANY_RANK,
    ANY_TEST,
    CALIBRATED_LEVEL,
    HAS_LEVEL,
    NULL,
    RANK_COUNT,
    SAMPLE_VARIANCE,
    SPACING_TEST,
    Bound,
    Expect,
    Finite,
    Minimax,
    Mixture,
    Prob,
    Variance,
    X,
)
from bounds.proofs.library import example_scenario
from bounds.proofs.results import proposition_3_1, theorem_3_1, theorem_6_1
from bounds.proofs.results.letters import M, alpha, beta, half, n, x, y, z

j, s = sp.symbols("j s", real=True)
SQUARE = shown("", ge(y**2, 0), id="square")
AREA = sp.sqrt(sp.pi)
LEVEL = le(Prob(NULL, eq(SPACING_TEST, 1)), alpha)
LEVEL_GIVEN = both(ge(n, 2), lt(alpha, 1))


def named(*definitions):
    notation = Notation()
    for name, value in definitions:
        notation.let(name, sp.S(value), "")
    return notation


def by_each(step, value, goal=None, **setting):
    goal = put(step.claim, {y: value}) if goal is None else goal
    return argument(replace(step, each=({y: value},), uses=("given",)), goal=goal, **setting)


def by_lemma(step, value, goal=None, **setting):
    step, given = replace(step, uses=("given",)), both(*step.conditions)
    lemma = argument(step, given=given, goal=step.claim, density=setting.get("density"))
    goal = put(step.claim, {y: value}) if goal is None else goal
    cites = deduced("", goal, lemma.applied({y: value}), id="s", uses="given")
    return argument(cites, goal=goal, **setting)


def by_name(step, value, **setting):
    freed = replace(step, given=step.given or for_all(y), uses=("given",))
    notation = setting.pop("notation", Notation())
    notation.let(y, value, "")
    return argument(freed, goal=step.claim, notation=notation, **setting)


@pytest.fixture(params=[by_each, by_lemma, by_name])
def way(request):
    return request.param


@pytest.mark.parametrize(
    ("value", "needs"),
    [(sp.sqrt(x), ge(x, 0)), (1 / x, gt(x, 0)), (sp.sqrt(sp.log(x)), gt(x, 1))],
)
def test_a_value_must_exist_even_behind_a_name(way, value, needs):
    for hidden in (False, True):
        outcomes = [
            outcome(way(SQUARE, s if hidden else value, given=given, notation=named((s, value))))
            for given in (needs, sp.true)
        ]
        assert outcomes == ["holds", "fails"]


@pytest.mark.parametrize(
    "value",
    [
        sp.sqrt(sp.log(half)), sp.oo, sp.zoo, sp.nan, sp.I * x, sp.Float(0.5), sp.asin(x),
        sp.Function("Q")(x), sp.Symbol("i", imaginary=True),
        sp.Limit(n, n, sp.oo), NULL, gt(x, 0),
    ],
    ids=str,
)  # fmt: skip
def test_a_value_must_be_a_real_number(value):
    assert outcome(by_each(SQUARE, value, sp.true)) == "refused"
    assert outcome(by_lemma(SQUARE, value, sp.true)) == "refused"
    assert outcome(argument(notation=named((y, value)))) == "refused"


@pytest.mark.parametrize("value", [sp.sqrt(sp.log(half)), sp.oo])
def test_one_innocent_step_does_not_give_theorem_6_1_a_thousandth_of_beta(value):
    proof = theorem_6_1.ARGUMENT
    stronger = put(proof.conclusion.claim, {beta: beta / 1000})
    changed = replace(
        proof,
        parts=(*proof.parts, Part("", "", (replace(SQUARE, each=({y: value},)),))),
        conclusion=Conclusion(stronger, f"{proof.conclusion.uses} square", ""),
    )
    with pytest.raises(ValueError, match="may not use"):
        check_argument(changed, None, Changes(), example_scenario(proof))


def test_a_premise_that_cancels_as_a_value_is_put_in_must_still_have_one():
    bounded, false = le((sp.sqrt(x) + y) ** 2, x), ge(x, 0)
    step = shown("", false, id="s", assuming=(bounded,))
    in_a_case = shown("", false, id="s", assuming=(ge(s**2, 0),), case=True)
    for proof in (
        by_lemma(step, sp.S.Zero, false),
        by_each(step, sp.S.Zero, false),
        by_each(replace(step, case=True), sp.S.Zero, false),
        by_each(shown("", implies(bounded, false), id="s"), sp.S.Zero, false),
        argument(in_a_case, goal=false, notation=named((s, sp.sqrt(x)))),
    ):
        assert outcome(proof) == "fails"


@pytest.mark.parametrize(
    ("claim", "bound"),
    [(eq(over_a_bell(y, z), y * AREA), z), (eq(Mean(y * Z), 0), Z)],
)
def test_no_binder_captures_a_value_even_behind_a_name(way, claim, bound):
    step = shown("", claim, id="s")
    assert outcome(way(step, x, density=GAUSSIAN)) == "holds"
    assert outcome(way(step, bound, density=GAUSSIAN)) == "refused"
    assert outcome(way(step, s, notation=named((s, 2 * bound)), density=GAUSSIAN)) == "refused"


@pytest.mark.parametrize("way", [by_each, by_lemma])
def test_a_binder_is_seen_among_the_assumptions(way):
    step = shown("", eq(x, AREA * y), id="s", assuming=(eq(over_a_bell(y, j), x),))
    assert outcome(way(step, z, given=eq(over_a_bell(z, j), x))) == "holds"
    assert outcome(way(step, j, given=eq(over_a_bell(j, j), x))) == "refused"


@pytest.mark.parametrize("kind", ["positive", "nonnegative", "integer"])
def test_a_letter_cannot_run_beyond_what_is_assumed_of_it(kind):
    """Once the name s is written out as t, sympy would take |s| or floor(s) for t."""
    t = sp.Symbol("t", **{kind: True})
    step = shown("", le(over_a_bell(sp.exp(sp.Abs(s) - t), t), 2), id="s")
    assert outcome(argument(step, notation=named((s, t)))) == "refused"


def test_a_condition_on_the_outcome_does_not_reach_inside_a_probability():
    def guarded(letter):
        return argument(goal=implies(gt(letter, 0), Finite(Prob(NULL, gt(sp.sqrt(letter), X)))))

    assert [outcome(guarded(letter)) for letter in (x, X)] == ["holds", "fails"]


def test_the_letter_of_a_fact_s_integral_cannot_pass_for_another():
    assert outcome(argument(given=gt(Bound("α", positive=True), 1))) == "refused"


def test_a_term_of_the_model_is_no_constant_under_a_binder():
    def vanishing(term):
        return argument(shown("", facts.tends_to(term / n, 0), id="s"))

    assert [outcome(vanishing(term)) for term in (beta, RANK_COUNT)] == ["holds", "refused"]


@pytest.mark.parametrize(
    "letter",
    [
        "α_n", CALIBRATED_LEVEL, RANK_COUNT, "|K_n|", SPACING_TEST, "Ψ", X, alpha, "α", n, "n", Z,
        ANY_TEST, VARIANCE, FOURTH_MOMENT, sp.Symbol("m", integer=True), sp.Symbol("α_n"),
    ],
    ids=repr,
)  # fmt: skip
def test_the_letters_of_the_model_cannot_be_defined(letter):
    assert outcome(argument(notation=named((letter, 2 * beta)))) == "refused"


@pytest.mark.parametrize(
    "definitions", [[(s, s + 1)], [(s, y + 1), (y, s)], [(s, X)], [(beta, x)], [("β", beta)]]
)
def test_a_definition_is_of_one_new_number_with_no_sign_assumed(definitions):
    assert outcome(argument(notation=named(*definitions))) == "refused"


def test_the_level_of_the_test_cannot_be_changed():
    step = deduced("", LEVEL, model.calibrated(), id="s", uses="given")
    lower = le(LEVEL.lhs, alpha / 1000)
    lemma = argument(step, given=LEVEL_GIVEN, goal=LEVEL)
    through_a_name = replace(step, each=({beta: beta / 1000},))
    assert outcome(lemma) == "holds"
    for false in (
        argument(replace(step, each=({alpha: alpha / 1000},)), given=LEVEL_GIVEN, goal=lower),
        argument(through_a_name, given=LEVEL_GIVEN, notation=named((alpha, beta))),
        argument(
            deduced("", lower, lemma.applied({alpha: alpha / 1000}), id="s", uses="given"),
            given=LEVEL_GIVEN,
        ),
    ):
        assert outcome(false) == "refused"


@pytest.mark.parametrize("tied", [RANK_COUNT, 1 / CALIBRATED_LEVEL, Prob(NULL, gt(X, 0)), s])
def test_no_hypothesis_ties_a_letter_to_n_before_a_limit(tied):
    small = lt(x / sp.log(n), sp.Rational(1, 100))
    step, notation = for_large_n("", small, id="s"), named((s, RANK_COUNT))
    assert outcome(argument(step, given=eq(x, 5), goal=small)) == "holds"
    assert outcome(argument(step, given=eq(x, tied), goal=small, notation=notation)) == "refused"
    for false in (
        argument(replace(step, when=eq(x, tied)), notation=notation),
        argument(step, goal=implies(eq(x, tied), small), notation=notation),
    ):
        assert outcome(false) == "refused"


def test_a_limit_says_that_a_term_has_a_value_only_for_large_n():
    limit = shown("", eq(sp.Limit(sp.sqrt(x), x, sp.oo), sp.oo), id="limit")
    false = argument(limit, replace(SQUARE, each=({y: sp.sqrt(x)},)), goal=ge(x, 0))
    assert outcome(false) == "refused"


@pytest.mark.parametrize(
    ("letter", "verdict"), [(x, "holds"), (ANY_RANK, "fails"), (ANY_POINT, "fails")]
)
def test_no_one_n_is_large_enough_for_every_value_of_a_running_letter(letter, verdict):
    root = sp.sqrt(sp.log(n) - letter)
    limit = shown("", facts.tends_to(root / n, 0), id="limit")
    square = replace(SQUARE, each=({y: root},), uses=("limit",))
    assert outcome(argument(limit, square, goal=le(letter, sp.log(n)))) == verdict


@pytest.mark.parametrize(
    "step",
    [
        deduced("", sp.true, facts.chebyshev(NULL, SAMPLE_VARIANCE, 1), id="s"),
        deduced("", sp.true, facts.chebyshev(NULL, X, 1), id="s"),
        deduced("", sp.true, facts.average(NULL, X**2, 0), id="s"),
        deduced("", sp.true, model.mean(NULL, X), id="s"),
        deduced("", ge(Variance(NULL, X) ** 2, 0), id="s"),
        shown("", eq(Mean(Z), 0), id="s"),
        shown("", gt(VARIANCE, 0), id="s"),
    ],
    ids=lambda step: str(step.cites[0].source if step.cites else step.claim),
)
def test_no_moment_is_finite_unless_something_says_so(step):
    moments = (
        Variance(NULL, SAMPLE_VARIANCE),
        Variance(NULL, X),
        Expect(NULL, X),
        Expect(NULL, X**2),
    )
    step = replace(step, uses=("given",))
    finite = both(*map(Finite, (*moments, FOURTH_MOMENT)))
    assert [outcome(argument(step, given=given)) for given in (finite, sp.true)] == [
        "holds",
        "fails",
    ]


def test_a_finite_variance_is_no_finite_fourth_moment():
    proof = proposition_3_1.ARGUMENT
    weaker = [
        replace(it, claim=le(VARIANCE, 1)) if it.id == "moment" else it for it in proof.hypotheses
    ]
    assert outcome(replace(proof, hypotheses=tuple(weaker))) == "fails"


def test_the_base_of_a_logarithm_is_not_dropped():
    false = eq(sp.log(n, 2, evaluate=False), sp.log(n))
    for step in (shown("", false, id="s"), deduced("", false, id="s")):
        assert outcome(argument(step, goal=false)) == "refused"


def test_a_conclusion_must_have_a_value():
    goal = ge((sp.sqrt(x) + y) ** 2, 0)
    assert [outcome(argument(given=it, goal=goal)) for it in (ge(x, 0), sp.true)] == [
        "holds",
        "fails",
    ]


def test_only_the_listed_facts_can_be_cited():
    false = gt(x, 1)
    own = facts.Fact("union", "", "").form()(lambda: ([], false))

    class Forged(facts.FactCitation):
        claim = false

    forgeries = (
        Citation((), "union", ""),
        own(),
        Forged((x,), "tail", "", facts.evenness),
        replace(facts.evenness, state=lambda x: ([], false))(x),
    )
    for cite in forgeries:
        assert outcome(argument(deduced("", false, cite, id="s"), goal=false)) == "refused"


def test_a_result_that_is_not_one_of_the_nine_is_checked_where_it_is_cited():
    false = gt(x, 1)
    impostor = replace(argument(goal=false), name="A.1")
    proof = argument(deduced("", false, impostor.applied({}), id="s"), goal=false)
    [broken] = check_argument(proof, None, Changes(), example_scenario(proof)).join.breaks
    assert (broken.at, broken.verdict) == ("s", "fails")


@pytest.mark.parametrize(
    ("given", "steps"),
    [
        (both(gt(x, 1), lt(x, 0)), []),
        (lt(x**2, 0), []),
        (gt(Q(x), 2), []),
        (gt(sp.log(beta), beta), []),
        (gt(Prob(NULL, gt(X, 0)), 2), []),
        (gt(Tail(x), 2), []),
        (lt(FOURTH_MOMENT, VARIANCE**2), []),
        (
            both(lt(RANK_COUNT, 1), ge(n, 2)),
            [deduced("", gt(y, 1), model.rank_count(), id="s", uses="given")],
        ),
        (lt(s, 0), [deduced("", gt(y, 1), id="s", uses="given", unfold=(s,))]),
        (gt(x, 1), [deduced("", gt(y, 1), id="s", uses="given", when=lt(x, 0))]),
    ],
)
def test_nothing_follows_from_a_contradiction(given, steps):
    proof = argument(*steps, given=given, notation=named((s, x**2)))
    [broken] = check_argument(proof, None, Changes(), example_scenario(proof)).join.breaks
    assert (broken.kind, broken.verdict) == ("premises", "fails")


def test_theorem_3_1_constructs_its_mixture_and_bounds_the_minimax_separation():
    proof, rho = theorem_3_1.ARGUMENT, theorem_3_1.rho
    hard = Mixture(half, -sp.sqrt(rho), 2 * sp.sqrt(rho))
    *_, missed, minimax = proof.notation.unfold(proof.conclusion.claim)
    assert (missed, minimax) == (gt(Prob(hard, eq(ANY_TEST, 0)), beta), ge(Minimax(beta, M), rho))
    assumed = proof.notation.unfold(both(*(it.claim for it in proof.hypotheses)))
    assert assumed.free_symbols == {n, alpha, beta, rho, M, ANY_TEST}


def test_a_bound_on_all_tests_cannot_be_had_from_some():
    law = Mixture(half, sp.S.Zero, sp.S(2))
    step = deduced(
        "", ge(Minimax(beta, 2), 1), model.minimax_at_least(law, 1, beta, 2), id="s", uses="given"
    )
    assert outcome(argument(step, given=HAS_LEVEL)) == "fails"
    assert outcome(argument(step, given=gt(Prob(law, eq(ANY_TEST, 0)), beta))) == "refused"


def test_no_random_argument_with_a_false_conclusion_holds():
    for counts in tally(60, seed=1).values():
        assert counts["wrong"] == 0
        assert counts["holds"] > 0 < counts["false"]


@pytest.mark.parametrize(
    "rule",
    ["bounds.proofs.join.deciding.conditions_for", "bounds.proofs.join.admission.dependence"],
)
def test_the_random_arguments_catch_a_join_that_lacks_a_rule(monkeypatch, rule):
    monkeypatch.setattr(rule, lambda *given: frozenset())
    assert any(counts["wrong"] for counts in tally(30, seed=1).values())
