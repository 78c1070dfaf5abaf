import csv
import io

import numpy as np
import pytest

import mixbounds
import verify
from bounds import InputError
from mixbounds.views.methods import paragraph

CASE = "compare --eps 0.3 --tau 4 --replicates 400"


def drawn(axes):
    """The point beside each name from the top down, the bound on all tests, and what is shaded."""
    names = [label.get_text() for label in axes.get_yticklabels()]
    points = {names[int(y)]: x for bar in axes.containers for x, y in bar[0].get_xydata()}
    (shade,) = axes.patches
    return points, axes.lines[-1].get_xdata()[0], sorted(shade.get_bbox().intervalx)


def test_each_row_is_the_tests_own_power():
    scenario = {"n": 30, "eps": 0.2, "tau": 1.5, "known_mean": True}
    result = verify.compare(**scenario, replicates=1000)
    assert [row.grade for row in result.rows] == ["exact"] * 4 + ["simulated"] * 2
    for row in result.rows:
        alone = verify.power(**scenario, test=row.test, replicates=row.replicates)
        assert row.power == alone.power < result.ceiling + 0.02
    assert result.best == max(result.rows, key=lambda row: row.power).test
    axes = mixbounds.plot(result).axes[0]
    points, limit, shaded = drawn(axes)
    assert points == {row.title.removesuffix(" test"): row.power for row in result.rows}
    assert list(points.values()) == sorted(points.values(), reverse=True)
    assert (axes.get_xlabel(), limit) == ("power", result.ceiling)
    assert shaded == pytest.approx([result.ceiling, axes.get_xlim()[1]])


def test_sizes_arrive_row_by_row_above_the_floor():
    seen, steps = [], []
    result = verify.compare(
        eps=0.25,
        tau=2,
        tests=["spacing", np.ptp],
        replicates=1000,
        on_row=seen.append,
        progress=lambda done, total: steps.append(done / total),
    )
    assert [len(so_far.rows) for so_far in seen] == [1, 2]
    assert steps == sorted(steps) and steps[-1] == 1
    assert result.impossible_below < result.rows[0].n == 49 < result.rows[1].n_range[1]
    axes = mixbounds.plot(result).axes[0]
    points, limit, shaded = drawn(axes)
    assert points == {"spacing": 49, "ptp": result.rows[1].n}
    assert (axes.get_xlabel(), limit) == ("sample size n", result.impossible_below)
    assert shaded == pytest.approx([axes.get_xlim()[0], limit])
    (bar,) = axes.collections
    assert tuple(bar.get_segments()[0][:, 0]) == result.rows[1].n_range


def test_the_streamed_text_is_the_whole_document(cli):
    result = verify.compare(eps=0.3, tau=4, replicates=400, tests="variance,ks,shapiro")
    printed = cli(CASE, "--tests", "variance,ks,shapiro").out
    assert printed == f"{mixbounds.show(result)}\n"
    assert "Choose the" in printed and max(map(len, printed.splitlines())) <= 80


def test_other_formats(cli):
    found = cli(f"{CASE} --sigma unknown --json").json
    assert [row["test"] for row in found["rows"]] == ["shapiro"]
    assert found["inputs"]["sigma"] == "unknown"
    assert found["rows"][0]["n"] > found["impossible_below"]
    records = list(csv.DictReader(io.StringIO(cli(f"{CASE} --n 20 --density t:5 --csv").out)))
    assert [record["test"] for record in records] == ["spacing", "variance", "ks", "hc"]
    assert r"\begin{tabular}" in cli(f"{CASE} --n 20 --tests variance --latex").out


def test_a_sawtooth_that_is_not_cleared_gives_the_range_searched(monkeypatch):
    monkeypatch.setattr("verify.planning.band_sizes.MAX_N_BAND", 40)
    result = verify.compare(eps=0.05, tau=270, density="cauchy", known_mean=True, tests="hc")
    (row,) = result.rows
    assert row.n_stable is None and row.n_checked[0] == row.n
    said = "every n from {} to {} is enough".format(*row.n_checked)
    assert said in " ".join(str(mixbounds.show(result)).split()) and said in paragraph(result)


def test_the_methods_paragraph_has_each_number_with_its_method():
    result = verify.compare(n=40, eps=0.25, tau=2, tests="spacing,shapiro", replicates=1000)
    spacing, shapiro = result.rows
    text = paragraph(result)
    assert f"{spacing.power:.4f} for the spacing test of Laurent" in text
    assert f"about {shapiro.power:.3f} for the Shapiro-Wilk test (1,000 simulated samples" in text
    assert float(text.split("more power than ")[1].split()[0]) >= result.ceiling


def test_a_row_out_of_reach_gives_its_reason():
    result = verify.compare(n=2, eps=0.1, tau=1, tests="shapiro,variance")
    assert "from 3 to" in result.rows[0].reason and result.best == "variance"


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"tests": "spacing,t"}, "tests"),
        ({"tests": []}, "tests"),
        ({"n": 9, "power": 0.9}, "power"),
    ],
)
def test_refusals(given, name):
    with pytest.raises(InputError) as caught:
        verify.compare(eps=0.1, tau=1, **given)
    assert caught.value.name == name
