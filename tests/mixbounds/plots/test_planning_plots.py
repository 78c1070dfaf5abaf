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
