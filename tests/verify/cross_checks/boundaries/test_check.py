import math
from dataclasses import replace

import numpy as np
import pytest

import bounds
import mixbounds
import verify
from verify.cross_checks.boundaries import check, extrapolation, regimes
from verify.cross_checks.boundaries.regimes import REGIMES, Line
from verify.simulation.monte_carlo import Simulation

DENSE, SPARSE, LAPLACE = REGIMES


def brief_run(regime, delta, exponents, cells):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(check.DEPTHS, False, check.Depth(exponents, (9, 50, 100), cells, 2000))
        patch.setattr(check, "PLANE_N", 10**9)
        patch.setattr(check, "_VARIANCE_SIZES", [1000, 10**12])
        patch.setattr(check, "REGIMES", [replace(regime, deltas=(delta,))])
        return verify.check_boundaries(regime=regime.name, density=regime.density.name)


@pytest.fixture(scope="module")
def sparse():
    return brief_run(SPARSE, 0.6, (3, 9, 18), cells=2)


@pytest.fixture(scope="module")
def dense():
    return brief_run(DENSE, 0.25, (9, 18), cells=1)


def curve(result, name):
    return {it.n: it for it in result.crossings if it.curve == name}


def judged_against(boundary, regime, name, delta, result, largest=10**18):
    class Wrong(regimes.Regime):
        def boundary(self, delta, known_mean=False):
            return boundary(delta)

    wrong = Wrong(**vars(regime))
    return extrapolation.judge_trend(wrong, name, delta, result.crossings, largest)


def test_the_true_boundaries_hold(sparse, dense):
    assert [row.check for row in sparse.rows + dense.rows] == [
        *("half power", "Theorem 6.1", "guarantee", "floor", "variance test"),
        *("half power", "known mean", "Theorem 6.1", "guarantee", "floor", "unknown mean"),
    ]
    assert (sparse.checks, sparse.violations, dense.checks, dense.violations) == (5, 0, 6, 0)
    assert [it.grade for it in curve(sparse, "half power").values()] == ["exact"] * 2 + [
        "simulated"
    ]


def test_plain_sorting_has_half_power_at_the_crossing(sparse):
    r, rng = curve(sparse, "half power")[1000].r, np.random.default_rng(0)
    test = verify.calibrate(n=1000)
    x = rng.normal(size=(3000, 1000))
    x = np.sort(x + math.sqrt(2 * r * math.log(1000)) * (rng.random(x.shape) < 1000**-0.6))
    k = np.array(test.ranks)
    rejected = (x[:, -k] - x[:, k - 1] > test.critical_values).any(axis=1)
    assert rejected.mean() == pytest.approx(0.5, abs=4 * 0.5 / 3000**0.5)


def test_a_simulated_range_covers_the_exact_crossing(dense, monkeypatch):
    monkeypatch.setattr(regimes, "MAX_N_EXACT", 0)
    found = Line(DENSE, 10**9, 0.25).half_power(Simulation(8000, jobs=1))
    assert found.low < curve(dense, "half power")[10**9].r < found.high < found.low + 0.005


@pytest.mark.parametrize(("regime", "delta"), [(DENSE, 0.25), (SPARSE, 0.6), (LAPLACE, 0.75)])
def test_membership_changes_where_the_guarantee_begins(regime, delta):
    edge, names = (
        Line(regime, 10**9, delta).guaranteed_from(),
        {"n": 10**9, "density": regime.density.name},
    )
    eps = bounds.regime_eps(n=10**9, delta=delta)
    for r, verdict in ((edge.r, "holds"), (edge.r - regime.easier * 1e-4, "fails")):
        tau = bounds.regime_tau(r=r, regime=regime.name, **names)
        assert bounds.membership(eps=eps, tau=tau, beta=0.5, **names).verdict == verdict


@pytest.mark.parametrize(
    ("curve_name", "known_mean"), [("floor", False), ("known-mean floor", True)]
)
def test_the_dense_floor_is_where_a_moment_moves_by_its_critical_value(
    dense, curve_name, known_mean
):
    """Half power needs a change of z_α standard errors: in the mean, or else in the variance."""
    n, eps, z = 10**18, 10**-4.5, 1.6448536
    tau = z / n**0.5 / eps if known_mean else (z * (2 / n) ** 0.5 / (eps * (1 - eps))) ** 0.5
    assert 0 < curve(dense, curve_name)[n].r + math.log(tau, n) < 2e-4


def test_there_is_no_guarantee_where_the_second_component_has_too_few_points():
    assert Line(SPARSE, 1000, 0.9).guaranteed_from() is None


@pytest.mark.parametrize(
    ("name", "largest", "shift"), [("half power", 10**18, 0.05), ("Theorem 6.1", 10**100, 0.01)]
)
@pytest.mark.parametrize("side", [-1, 1])
def test_a_moved_boundary_fails(sparse, dense, name, largest, shift, side):
    for regime, delta, result in ((SPARSE, 0.6, sparse), (DENSE, 0.25, dense)):

        def wrong(it, regime=regime):
            return regime.boundary(it) + side * shift

        row = judged_against(wrong, regime, name, delta, result, largest)
        assert row.verdict == "fails"
        assert "its limit is not r*" in row.detail


def test_the_boundaries_of_other_problems_fail(sparse, dense):
    def verdict(regime, result, name, delta, boundary):
        return judged_against(boundary, regime, name, delta, result).verdict

    assert verdict(SPARSE, sparse, "half power", 0.6, LAPLACE.boundary) == "fails"
    assert verdict(DENSE, dense, "half power", 0.25, lambda it: 0.5 - it) == "fails"
    assert verdict(DENSE, dense, "known mean", 0.25, DENSE.boundary) == "fails"


@pytest.mark.parametrize(("r", "detail"), [(0.15, "moves away"), (0.05, "crosses")])
def test_a_curve_must_close_in_from_the_detectable_side(sparse, r, detail):
    moved = [replace(it, low=r, high=r) if it.n == 1000 else it for it in sparse.crossings]
    row = extrapolation.judge_trend(SPARSE, "half power", 0.6, moved, 10**18)
    assert (row.verdict, detail in row.detail) == ("fails", True)


def test_the_other_checks_fail_with_their_two_sides_swapped(sparse, dense):
    def swapped(items, field, first, second):
        names = {first: second, second: first}
        return [replace(it, **{field: names.get(getattr(it, field))}) for it in items]

    rows = [
        extrapolation.judge_guarantee(
            SPARSE, swapped(sparse.crossings, "curve", "Theorem 6.1", "half power")
        ),
        extrapolation.judge_floor(
            SPARSE, swapped(sparse.crossings, "curve", "floor", "half power")
        ),
        extrapolation.judge_floor(
            DENSE, swapped(dense.crossings, "curve", "known-mean floor", "known mean")
        ),
        extrapolation.judge_unknown_mean(
            DENSE, swapped(dense.crossings, "curve", "known mean", "half power")
        ),
        extrapolation.judge_variance(
            SPARSE, swapped(sparse.variance, "test", "spacing", "variance")
        ),
        extrapolation.judge_guarantee(SPARSE, []),
        extrapolation.judge_trend(SPARSE, "half power", 0.6, [], 10**18),
    ]
    assert {row.verdict for row in rows} == {"fails"}


def test_the_plane_is_drawn_the_right_way_up(sparse):
    panel = mixbounds.plot(sparse).axes[0]
    assert (panel.get_xlim(), panel.get_ylim()) == ((0.5, 1), (0, 1))
    # Rows are r = 0.25, 0.75 and columns δ = 0.625, 0.875; only one cell is below the boundary.
    assert (panel.collections[0].get_array() > 0.5).tolist() == [[True, False], [True, True]]


def test_each_regime_has_its_figures_and_fits_a_terminal(sparse, dense):
    from mixbounds.plots.boundary_check import figures

    def lines_of(panel):
        return [line.get_xydata().tolist() for line in panel.lines]

    def trend(result, name):
        return [[1 / math.log10(n), point.r] for n, point in curve(result, name).items()]

    of_sparse, of_dense = figures(sparse), figures(dense)
    assert list(of_sparse) == ["boundaries", "boundaries-variance"]
    assert list(of_dense) == ["boundaries", "boundaries-unknown-mean"]
    *trends, star, _ = lines_of(of_sparse["boundaries"].axes[1])
    assert trends == [trend(sparse, name) for name in ("Theorem 6.1", "half power", "floor")]
    assert star == [[0, pytest.approx(0.6 - 0.5)]]
    known, unknown, *_ = lines_of(of_dense["boundaries-unknown-mean"].axes[0])
    assert (known, unknown) == (trend(dense, "known mean"), trend(dense, "half power"))
    spacing, variance, level = lines_of(of_sparse["boundaries-variance"].axes[0])
    assert spacing + variance == [[point.n, point.power] for point in sparse.variance]
    assert level[0][1] == 0.05
    for result in (sparse, dense):
        lines = repr(mixbounds.show(result)).splitlines()
        assert lines[0].startswith(f"No violation in {result.checks} checks")
        assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    "inputs", [{"regime": "thin"}, {"density": "cauchy"}, {"regime": "dense", "density": "laplace"}]
)
def test_a_regime_without_a_boundary_is_refused(inputs):
    with pytest.raises(bounds.InputError, match="must be"):
        verify.check_boundaries(**inputs)
