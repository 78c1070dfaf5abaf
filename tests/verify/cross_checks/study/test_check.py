from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import mixbounds
import verify
from bounds.grades import Verdict
from verify.cross_checks.study import check, claims, experiments


@pytest.fixture(scope="module")
def result():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check, "SHIFTS", (0, 1, 2.5))
        patch.setitem(check.REPLICATES, False, (1500, 30_000))
        return verify.check_paper()


def test_every_comparison_agrees(result):
    assert len(result.curves) == 3 * 5 * 3 * 4 + 8
    # Seven curves in the three figures are exact; the other five are known at τ = 0.
    assert (result.checks, result.violations) == (7 * 5 * 3 + 5 * 5 + 8, 0)


def test_table_1_is_reproduced(result):
    rows = [row for row in result.rows if row.source == "Table 1"]
    assert len(rows) == 8
    assert all(abs(row.exact - row.printed) < 0.003 < row.tolerance < 0.015 for row in rows)


def test_a_misprint_in_the_table_would_be_caught(result, monkeypatch):
    row = next(it for it in result.rows if (it.source, it.test) == ("Table 1", "spacing"))
    monkeypatch.setitem(check.PRINTED["spacing"], row.tau, row.printed + 0.01)
    assert check.beside_printed(row).verdict == "fails"


def test_a_wrong_critical_value_is_caught():
    critical = {"hc": np.full(3, 3.0), "ks": np.full(3, stats.kstwo.isf(0.05, 100) * 10)}
    rows = experiments.measure(experiments.FIGURES[0], 0.05, 0.0, critical, (0,), 3000, 1e-4)
    assert [row.test for row in rows if not row.verdict] == ["hc"]


def test_calibration_brackets_the_known_critical_values():
    found = experiments.calibrate_rivals(experiments.FIGURES[1], (0,), 20_000, 1e-3)
    x = np.random.default_rng(1).normal(size=(20_000, 100))
    steps = stats.norm.cdf(np.sort(x - x.mean(axis=1, keepdims=True))) - np.arange(100) / 100
    plain = np.quantile(10 * np.maximum(steps, 0.01 - steps).max(axis=1), 0.95)
    assert found["ks"][0] < plain < found["ks"][2] < 1.04 * plain


def test_mean_test_power_matches_plain_sampling():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(10_000, 100)) + 1.5 * (rng.random((10_000, 100)) < 0.1)
    share = (10 * x.mean(axis=1) > stats.norm.isf(0.05)).mean()
    assert experiments.mean_test_power(100, 0.1, 1.5) == pytest.approx(share, abs=0.02)


def verdict(rows, source, words):
    (found,) = (it for it in claims.judge_claims(rows) if it.source == source and words in it.claim)
    return found.verdict


def test_clear_claims_are_decided_and_turn_round_with_the_numbers(result):
    names = {"spacing": "hc", "hc": "spacing"}
    swapped = [replace(it, test=names.get(it.test, it.test)) if it.source == "Figure 3" else it
               for it in result.curves]  # fmt: skip
    assert verdict(result.curves, "Table 1", "beats") == "holds"
    assert verdict(result.curves, "Figure 3", "HC falls behind") != "fails"
    assert verdict(result.curves, "Figure 2", "In places") == "holds"
    assert verdict(result.curves, "Figure 1", "keeps its power") == "holds"
    mirrored = [
        replace(it, eps=round(0.5 - it.eps, 2)) if it.source == "Figure 1" else it
        for it in result.curves
    ]
    assert verdict(mirrored, "Figure 1", "keeps its power") == "fails"
    assert verdict(swapped, "Figure 3", "beats HC") == "fails"


@pytest.mark.parametrize(
    ("lead", "expected"), [(0.03, "holds"), (0.05, "undecided"), (0.07, "fails")]
)
def test_a_claim_is_decided_only_outside_the_interval(result, lead, expected):
    spacing = {
        (it.source, it.eps, it.tau): it.exact for it in result.curves if it.test == "spacing"
    }

    def ahead(row):
        power = spacing[row.source, row.eps, row.tau] + lead
        return replace(row, simulated=power, low=power - 0.01, high=power + 0.01)

    rows = [ahead(it) if it.test == "hc" else it for it in result.curves]
    assert verdict(rows, "Figure 2", "keeps up with HC") == expected


def test_a_failed_claim_is_a_finding_and_no_violation(result):
    assert verdict(result.curves, "Figure 1", "sample mean") == "fails"
    lines = repr(mixbounds.show(result)).splitlines()
    assert lines[0].startswith("No violation")
    assert any(line.startswith("not confirmed") for line in lines)
    assert max(map(len, lines)) <= 80


def test_violations_beyond_the_first_ten_are_counted(result):
    failed = tuple(replace(row, verdict=Verdict.FAILS) for row in result.rows[:13])
    text = repr(mixbounds.show(replace(result, rows=failed + result.rows[13:])))
    assert text.count("Violation in") == 10 and "The other 3 violations are in the rows." in text


def test_each_figure_has_five_weights_and_four_tests(result):
    from mixbounds.plots.paper_check import figures

    drawn = figures(result)
    assert [len(panel.lines) for panel in drawn["paper"].axes] == [4] * 15
    assert [len(panel.lines) for panel in drawn["paper-figure-3"].axes] == [4] * 5 + [0]
    last = [it for it in result.curves if (it.source, it.eps, it.test) == ("Figure 3", 0.45, "ks")]
    assert list(drawn["paper-figure-3"].axes[4].lines[2].get_ydata()) == [
        it.simulated for it in last
    ]
    spacing, _, printed = drawn["paper-table-1"].axes[0].lines
    assert spacing.get_ydata() == pytest.approx(list(check.PRINTED["spacing"].values()), abs=0.003)
    assert set(map(tuple, printed.get_xydata())) == {
        point for column in check.PRINTED.values() for point in column.items()
    }
