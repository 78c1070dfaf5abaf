import math
from dataclasses import replace
from fractions import Fraction

import joblib
import numpy as np
import pytest
from scipy import stats

import bounds
import mixbounds
import verify
from bounds.formulas import definitions
from bounds.grades import Verdict
from verify.cross_checks.guarantees import check, edges, statements
from verify.cross_checks.guarantees.scenarios import Fixed
from verify.exact.spacing import Calibrated
from verify.procedures.spacing import Spacing

SMALL = {"n": 60, "eps": 0.25}


def one(name, n, eps, tau=None, density=None, beta=None, alpha=None, replicates=4000):
    fixed = Fixed.read(n, eps, tau, alpha, beta, None, density)
    return check.check_one(name, fixed, (0,), replicates, 1e-4)


def scaled(monkeypatch, module, name, factor):
    true = getattr(module, name)
    numerator, denominator = Fraction(factor).as_integer_ratio()
    monkeypatch.setattr(module, name, lambda *inputs: true(*inputs) * numerator / denominator)


@pytest.fixture
def brief(monkeypatch):
    monkeypatch.setitem(check.SCENARIOS, False, 1)
    monkeypatch.setitem(check.REPLICATES, False, 400)


@pytest.fixture
def no_ratio(monkeypatch):
    monkeypatch.setattr(statements, "_ratio", lambda *inputs: None)


def test_random_scenarios_check_every_guarantee_and_find_none_violated(monkeypatch):
    monkeypatch.setitem(check.SCENARIOS, False, 1)
    monkeypatch.setitem(check.REPLICATES, False, 4000)
    for name, (span, *rest) in statements.GUARANTEES.items():
        small = replace(span, most_n=min(span.most_n, 100 * span.least_n))
        monkeypatch.setitem(statements.GUARANTEES, name, (small, *rest))
    steps = []
    result = verify.check_guarantees(progress=lambda *step: steps.append(step))
    assert [row.guarantee for row in result.rows] == list(statements.GUARANTEES)
    assert (result.checks, result.violations, result.unchecked) == (13, 0, ())
    assert steps[-1] == (13, 13)
    floors = (statements.FLOOR, "class, floor")
    assert all(
        row.slack > 0 for row in result.rows if row.relation != "=" and row.guarantee not in floors
    )
    assert all(row.ratio > 1 for row in result.rows if row.ratio)


@pytest.mark.parametrize(
    ("name", "theorem", "n", "eps"),
    [
        ("Theorem 6.1", "6.1", 250, "0.7"),
        ("Theorem 3.2", "3.2", 10**6, "0.3"),
        ("Proposition 3.1", "P3.1", 600, "0.3"),
        ("Theorem 3.1", "3.1", 100, "0.5"),
    ],
)
def test_the_mixture_is_the_last_one_at_which_check_says_it_applies(
    no_ratio, name, theorem, n, eps
):
    tau = Fraction(one(name, n, eps).tau)
    outside = tau * (Fraction("1.001") if theorem == "3.1" else Fraction("0.999"))
    verdicts = [
        verify.check(n=n, eps=eps, tau=it, use_alpha_n=theorem == "6.1").theorems[theorem].verdict
        for it in (tau, outside)
    ]
    assert verdicts == ["holds", "fails"]


def test_the_shift_for_the_constant_solves_the_printed_condition(no_ratio):
    tau = float(one("Theorem 3.2, C", 10**10, 0.5).tau)
    needed = float(bounds.spacing_constant(M=tau).value) * math.sqrt(
        math.log(math.log(1e10)) / 1e10
    )
    assert 1 <= tau**2 / 4 / needed < 1.002


def test_lemma_tail_is_a_binomial_one():
    row = one("Lemma A.1", 500, 0.1, density="laplace")
    mass = row.k / 500 * (1 - (2 * math.log(2 / 0.05) / row.k) ** 0.5)
    assert row.exact == pytest.approx(stats.binom.sf(row.k - 1, 500, mass), rel=1e-6, abs=0)


WRONG_BOUNDS = [
    ("Lemma A.1", 2000, definitions, "spacing_threshold", "0.7", "above"),
    ("q ≤ t", 2000, definitions, "spacing_threshold", "0.9", "above"),
    ("Theorem 6.1", 2000, definitions, "spacing_threshold", "0.5", "below"),
    ("Theorem 6.1", 2000, definitions, "spacing_threshold", "0.82", "below"),
    ("Theorem 3.2", 10**6, definitions, "rank_separation_required", "0.1", "below"),
    ("Theorem 3.2, C", 10**9, definitions, "spacing_constant", "1e-5", "below"),
    ("Proposition 3.1", 500, definitions, "variance_constant", "0.15", "below"),
    ("Theorem 3.1", 100, definitions, "rho_star", "20", "above"),
    ("Theorem 3.1", 100, definitions, "chi_square_constant", "1e-9", "above"),
]


@pytest.mark.parametrize(("name", "n", "module", "formula", "factor", "side"), WRONG_BOUNDS)
def test_a_wrong_bound_is_caught_by_simulation(
    no_ratio, monkeypatch, name, n, module, formula, factor, side
):
    scaled(monkeypatch, module, formula, factor)
    row = one(name, n, 0.4)
    assert (row.verdict, row.problem) == ("fails", f"the simulated probability is {side} the bound")
    assert row.slack < 0


@pytest.mark.parametrize(("n", "eps", "density"), [(60, 0.7, "gaussian"), (5000, 0.02, "laplace")])
def test_the_best_test_all_but_touches_the_floor_and_breaks_a_higher_one(
    monkeypatch, n, eps, density
):
    row = one(statements.FLOOR, n, eps, density=density, replicates=30_000)
    assert (row.verdict, row.simulated) == ("holds", pytest.approx(0.8, abs=0.02))
    monkeypatch.setattr(edges, "detect", lambda n, **rest: verify.detect(n=n * 3 // 4, **rest))
    row = one(statements.FLOOR, n, eps, density=density, replicates=10_000)
    assert row.problem == "the simulated probability is above the bound"


@pytest.mark.parametrize("n", [100, 10**6])
@pytest.mark.parametrize("alpha", [Fraction(1, 10), Fraction(1, 50)])
def test_a_miscalibrated_test_is_caught_on_either_side(monkeypatch, n, alpha):
    exact = Spacing.exact
    monkeypatch.setattr(Spacing, "exact", lambda procedure, _: exact(procedure, alpha))
    assert "simulated" in one("level", n, 0.1).problem


def test_an_exact_engine_that_is_off_is_caught(monkeypatch):
    true = Calibrated.power
    monkeypatch.setattr(
        Calibrated, "power", lambda *it: replace(true(*it), value=true(*it).value * 0.94)
    )
    assert one("exact power", 100, 0.25, tau=1.5).verdict == "fails"
    assert "disagree" in one("Theorem 6.1", 2000, 0.25, tau=2).problem


@pytest.mark.parametrize(
    ("name", "factor", "side"),
    [
        ("class, spacing", 1.5, "below"),
        ("class, certified", 1.5, "below"),
        ("class, floor", 0.7, "above"),
    ],
)
def test_a_class_is_tried_at_a_member_of_its_edge_and_a_wrong_rho_is_caught(
    monkeypatch, name, factor, side
):
    fixed = Fixed.read(30, None, None, None, None, None, None, M=3)
    row = check.check_one(name, fixed, (0,), 10_000, 1e-4)
    assert (row.verdict, row.M, row.simulated) == ("holds", "3", pytest.approx(0.8, abs=0.025))
    assert float(row.eps) * (1 - float(row.eps)) * float(row.tau) ** 2 == pytest.approx(row.rho)
    monkeypatch.setattr(
        edges, "detect", lambda n, **rest: verify.detect(n=round(n * factor), **rest)
    )
    row = check.check_one(name, fixed, (0,), 10_000, 1e-4)
    assert row.problem == f"the simulated probability is {side} the bound"


@pytest.mark.parametrize("name", ["exact power", statements.FLOOR, "class, floor"])
def test_a_densitys_own_scale_stretches_every_length_and_changes_no_probability(name):
    def row_at(density, M):
        fixed = Fixed.read(20, 0.25, None, None, None, None, density, M)
        return check.check_one(name, fixed, (0,), 2000, 1e-4)

    plain, wide = row_at("gaussian", 3), row_at("scipy:norm:0:2", 6)
    assert (wide.verdict, wide.simulated) == ("holds", plain.simulated)
    for field, factor in {"tau": 2, "location": 2, "M": 2, "rho": 4}.items():
        assert float(getattr(wide, field) or 0) == factor * float(getattr(plain, field) or 0)


def test_a_given_shift_means_what_it_does_to_power():
    given = {"n": 20, "eps": 0.25, "tau": 3, "density": "scipy:norm:0:2"}
    row = one("exact power", **given)
    assert (row.tau, row.exact) == ("3", pytest.approx(verify.power(**given).power, abs=1e-5))


def test_the_figure_has_the_share_of_each_claim_that_is_used_and_marks_a_violation():
    row = one("Lemma A.1", 500, 0.1)
    level = replace(row, bound=0.05, simulated=0.01, low=0.005, high=0.02, exact=0.015)
    power = replace(row, guarantee="Theorem 6.1", relation="≥", verdict=Verdict.FAILS, ratio=3)
    power = replace(power, bound=0.8, simulated=0.6, low=0.5, high=0.7, exact=None)
    result = check.GuaranteeCheck(2, 1, 0.001, (level, power), (), 0, {})
    left, right = mixbounds.plot(result).axes
    *marks, claim = left.lines
    shares = [x for mark in marks for x in mark.get_xdata()]
    assert shares == pytest.approx([0.1, 0.4, 0.2, 0.3, 2.5, 1.5, 2])
    assert [mark.get_marker() for mark in marks] == ["None", "o", "|", "None", "X"]
    assert (claim.get_xdata()[0], *right.lines[0].get_xydata()[0]) == pytest.approx((1, 3, 1))
    assert [it.get_text() for it in left.get_yticklabels()] == [
        "Lemma A.1  (≤)",
        "Theorem 6.1  (≥)",
    ]


def test_a_vacuous_case_is_not_counted(brief):
    result = verify.check_guarantees(**SMALL, tau=1, density="cauchy")
    reasons = {it.guarantee: it.reason for it in result.unchecked}
    assert result.checks == len(result.rows) == 10 - len(reasons)
    assert reasons["Theorem 6.1"] == "silent at this τ"
    assert "fourth moment" in reasons["Proposition 3.1"]
    assert "Gaussian only" in reasons["Theorem 3.1"]
    assert "vacuous" in one("Theorem 3.2", 2000, 0.25)[1]
    assert "too extreme" in one("Theorem 3.1", 100, 0.25, alpha=1e-6)[1]
    assert "too large" in one("Proposition 3.1", 10**6, 0.25, density="laplace")[1]


def test_what_is_given_is_held_and_the_rest_is_drawn():
    fixed, rng = Fixed.read(None, 0.3, None, None, 0.9, None, "laplace"), np.random.default_rng(0)
    cases = [fixed.draw("level", statements.GUARANTEES["level"][0], rng) for _ in range(50)]
    assert {(str(it.eps), str(it.rates.beta), it.density.name) for it in cases} == {
        ("3/10", "9/10", "laplace")
    }
    assert len({it.n for it in cases}) > 30
    assert all(it.rates.alpha < it.rates.power for it in cases)


def test_the_intervals_share_the_false_alarm_rate(brief, monkeypatch):
    risks = []
    monkeypatch.setitem(check.SCENARIOS, False, 7)
    monkeypatch.setattr(check, "check_one", lambda *task: risks.append(task[-1]) or ("", ""))
    result = verify.check_guarantees()
    assert (len(risks), sum(risks)) == (91, pytest.approx(result.false_alarm))


@pytest.mark.parametrize(
    ("inputs", "name"),
    [
        ({"n": "1e13"}, "n"),
        ({"eps": 1}, "eps"),
        ({"n": 100, "tau": 1}, "tau"),
        ({"n": 100, "M": 2, "tau": 1}, "tau"),
        ({"M": 0}, "M"),
        ({"alpha": "1e-20"}, "alpha"),
        ({"alpha": 0.5, "beta": 0.6}, "beta"),
        ({"beta": 1e-9}, "power"),
        ({"density": "gamma"}, "density"),
        ({"seed": -1}, "seed"),
        ({"jobs": 0}, "jobs"),
    ],
)
def test_bad_input_is_refused(inputs, name):
    with pytest.raises(bounds.InputError) as refusal:
        verify.check_guarantees(**inputs)
    assert refusal.value.name == name


def test_a_seed_gives_one_result_here_in_workers_and_on_a_dask_cluster(brief):
    from distributed import Client, LocalCluster

    here = verify.check_guarantees(**SMALL, jobs=1)
    assert verify.check_guarantees(**SMALL, jobs=2) == here
    assert verify.check_guarantees(**SMALL, seed=1).rows != here.rows
    # The workers are threads, which start quickly. Over tcp their tasks are still serialised.
    layout = {"n_workers": 2, "threads_per_worker": 1, "processes": False}
    layout |= {"protocol": "tcp", "host": "127.0.0.1"}
    quiet = {"scheduler_kwargs": {"dashboard": False}, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**layout, **quiet) as cluster, Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            assert verify.check_guarantees(**SMALL) == here
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
