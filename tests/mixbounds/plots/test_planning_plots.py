from dataclasses import replace

import pytest

import bounds
import verify
from mixbounds import plot


def test_a_curve_keeps_the_points_that_are_in_reach(monkeypatch):
    monkeypatch.setattr("verify.planning.curves._LARGEST_SIMULATED", 40)
    result = verify.size(eps=0.25, tau=4, sigma="unknown", replicates=500, only="simulated")
    axes = plot(result).axes[0]
    n, power = axes.lines[0].get_data()
    assert (
        len(n) > 2
        and max(n) <= 40 < axes.get_xlim()[1]
        and not any("out of reach" in it.get_text() for it in axes.texts)
    )
    real = verify.power(n=n[-1], eps=0.25, tau=4, sigma="unknown", replicates=4000)
    assert power[-1] == pytest.approx(real.power, abs=0.06)


def test_an_axis_of_less_than_a_decade_has_ticks_toward_both_ends():
    table = verify.sweep(verify.size, eps=0.1, tau=[4, 6], sigma=2, only="variance")
    rows = [
        replace(it, variance=replace(it.variance, n=n, n_stable=n))
        for it, n in zip(table.results, (178, 29), strict=True)
    ]
    axes = plot(replace(table, results=tuple(rows))).axes[0]
    low, high = axes.get_ylim()
    assert [it for it in axes.get_yticks() if low <= it <= high] == [30, 50, 70, 100, 150]


def legend(count):
    values = [i / 100 for i in range(1, 21)]
    figure = plot(verify.sweep(bounds.separation, eps=values, tau=values[:count]))
    return figure.legends[0]


def test_a_legend_tells_its_curves_apart_or_says_that_it_cannot():
    looks = {(it.get_color(), it.get_marker()) for it in legend(14).legend_handles}
    assert len(looks) == 14
    assert [it.get_text() for it in legend(15).texts] == ["15 settings, too many to name"]


def test_with_no_answer_the_shifts_drawn_follow_the_densitys_own_scale(monkeypatch):
    monkeypatch.setattr("verify.planning.curves._POINTS", 2)
    result = verify.detect(n=2, eps=0.01, density="scipy:cauchy:0:1000", sigma=3)
    assert plot(result).axes[0].get_xlim() == pytest.approx((1000, 60_000))


def test_a_simulated_power_is_drawn_with_all_of_its_interval_and_a_graded_level():
    result = verify.power(n=30, eps=0.25, tau=2, true_sigma=0.5, replicates=500)
    figure = plot(result)
    assert figure.axes[0].get_ylim()[1] > result.interval[1] > 1.25 * result.power
    assert "σ wrong: 0.0000 (simulated, 95%" in figure.legends[0].texts[1].get_text()
