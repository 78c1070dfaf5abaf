"""The command line's contract: its JSON keys, its exit status, and what a person reads."""

import csv
import io
from dataclasses import replace
from pathlib import Path

import pytest

import bounds
import mixbounds
import verify

pytestmark = pytest.mark.usefixtures("shared_answers")

EXAMPLE = Path(__file__).parents[3] / "examples" / "fill_weights.csv"
SET = "--n 2000 --k 256 --eps 0.25 --alpha 0.01 --rho 0.1559"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("eval rho-star --n 10^3 --M 1 --power 80% --digits 5", {"value": "0.022068"}),
        ("eval d --eps 0.5 --mu1 -1 --mu2 1", {"value": "1"}),
        ("eval t --n 1000 --k 8", {"value": "inf"}),
        ("eval boundary --regime sparse --delta 3/5", {"value": "0.1"}),
        (f"eval member {SET} --mu1 1 --mu2 2.75", {"verdict": "holds"}),
        (f"eval member {SET} --tau 1.74", {"verdict": "fails"}),
        ("calibrate --n 5", {"ranks": [1, 2], "grade": "exact"}),
        ("power --n 50 --tau 0", {"power": pytest.approx(0.05, abs=1e-6), "method": "exact"}),
        ("power --n 9 --tau 0 --test ks --replicates 99 --seed 4", {"replicates": 99, "seed": 4}),
        ("size --eps 0.25 --tau 2 --only impossible", {"impossible_below": 33, "exact": None}),
        ("size --rho 0.1 --M 1", {"impossible_below": 49}),
        (f"test {EXAMPLE} --sigma 2", {"n": 200, "reject": True, "warnings": []}),
    ],
)
def test_json(cli, line, expected):
    found = cli(line, "--json").json
    assert {key: found[key] for key in expected} == expected


def test_json_of_check_size_detect_and_test(cli):
    theorems = cli("check --n 2000 --eps 0.25 --tau 2 --json").json["theorems"]
    assert set(theorems) == {"3.1", "3.2", "P3.1", "6.1"}
    assert all(it["hypotheses"] and it["verdict"] for it in theorems.values())
    general = theorems["6.1"]
    assert general["ranks"] == [64, 128, 256]
    assert bounds.check_witness(witness=general["witness"], k=general["k"], n=2000, eps=0.25, tau=2)
    sizes = cli("size --eps 0.25 --tau 2 --json").json
    assert sizes["exact"]["n_stable"] < sizes["proved"]["n"] < sizes["paper"]["n_stable"]
    shifts = cli("detect --n 49 --eps 0.25 --json").json
    assert shifts["impossible_below"]["tau"] < shifts["exact"]["tau"] < shifts["proved"]["tau"]
    assert shifts["paper"]["tau"] is None and shifts["paper"]["reason"]
    tested = cli("test --sigma 2 --json", EXAMPLE).json
    assert 0 < tested["p_value"] < 0.05 and tested["max_sigma"] > 2


def test_a_symbolic_formula_keeps_unset_inputs(cli):
    latex = cli("eval rho --symbolic --n 100 --json").json["latex"]
    assert r"\beta" in latex and "100" in latex


@pytest.mark.parametrize(
    "scenario",
    [
        "--n 2000 --eps 0.25 --tau 2",
        "--n 100 --eps 0.25 --tau 0.5",
        "--n 2 --eps 0.5 --tau 9",
        "--n 1e30 --eps 1e-6 --tau 0.01 --density laplace",
    ],
)
def test_check_fits_one_screen_and_silence_never_reads_as_undetectable(cli, scenario):
    outcome = cli(f"check {scenario}")
    lines = outcome.out.replace("\u0304", "").splitlines()
    assert outcome.status == 0
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert lines[0].startswith("Theorem 6.1") and "eal power" in lines[1]
    assert "undetectable" not in outcome.out


def test_size_explains_why_the_first_n_is_not_the_stable_one(cli):
    out = cli("size --eps 0.25 --tau 2 --beta 1/8 --only exact").out
    assert out.startswith("Plan with n = 66") and "63 is enough" in out and "power of two" in out


def test_tables(cli):
    line = "size --eps 0.1,0.25 --tau 2:3:1 --only paper"
    rows = list(csv.DictReader(io.StringIO(cli(line, "--csv").out)))
    assert [(it["eps"], it["tau"]) for it in rows] == [
        (e, t) for e in ("0.1", "0.25") for t in "23"
    ]
    assert (rows[2]["paper"], rows[2]["paper_grade"]) == ("1230", "certified")
    latex = cli(line, "--latex").out
    assert latex.isascii() and r"0.25 & 2 & 1,230 \\" in latex
    assert cli(line, "--json").json["rows"][2]["paper"]["n"] == 1230


@pytest.mark.parametrize(
    ("line", "name", "start"),
    [
        ("size --eps 0.4 --tau 4 --only exact", "a.png", b"\x89PNG"),
        ("size --eps 0.1,0.2 --tau 1,2,3 --only paper", "a.svg", b"<?xml"),
        ("detect --n 20 --tau 4 --only exact", "a.PDF", b"%PDF"),
        ("power --n 20 --eps 0.1 --tau 3", "a.png", b"\x89PNG"),
        (f"test {EXAMPLE} --sigma 2", "a.png", b"\x89PNG"),
    ],
)
def test_plots(cli, tmp_path, line, name, start):
    assert cli(line, "--plot", tmp_path / name).status == 0
    assert [it.read_bytes()[: len(start)] for it in tmp_path.iterdir()] == [start]


def test_a_figure_draws_the_results_own_numbers():
    result = verify.power(n=30, eps=0.2, tau=[0, 1, 2])
    (line,) = mixbounds.plot(result).axes[0].lines
    assert line.get_ydata().tolist() == result.power.tolist()
    assert f"{result.power[2]:.5f}" in str(mixbounds.show(result))


def test_the_curve_first_reaches_the_target_where_the_exact_answer_says():
    """For the Laplace that is on a narrow peak, which an even grid would step over."""
    result = verify.size(eps=0.5, tau=0.8, density="laplace", only="exact")
    n, power = mixbounds.plot(result).axes[0].lines[0].get_data()
    assert next(size for size, it in zip(n, power, strict=True) if it >= 0.8) == result.exact.n


def test_a_certificate_shows_both_enclosures():
    result = bounds.check_certificate(q=2.76, n=120, k=16, eps=0.25, tau=2)
    shown = str(mixbounds.show(result))
    assert shown.startswith("The certificate holds")
    assert all(end in shown for end in result.null_enclosure + result.power_enclosure)


def test_a_column_name_stays_text(cli, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("<b>$\\oops$\u202e[red]北\n1.5\n2.25\n0.1\n", encoding="utf-8")
    outcome = cli("test --sigma 1", data, "--plot", tmp_path / "a.png")
    assert outcome.status == 0
    assert "<b>$" in outcome.out and "[red]" in outcome.out and "\u202e" not in outcome.out
    assert all(line.startswith(("warning: ", "wrote ")) for line in outcome.err.splitlines())


def test_a_densitys_name_stays_text_in_a_figure():
    result = verify.power(n=4, eps=0.3, tau=[1, 2])
    named = replace(result, inputs=result.inputs | {"density": r"pdf:$\oops$"})
    mixbounds.plot(named).draw_without_rendering()


def test_missing_values_and_warnings_are_reported(cli, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("x\n" + "0\n1\nNA\n-1\n0\n" * 50)
    outcome = cli("test --sigma 1 --json", data)
    assert (outcome.json["n"], outcome.json["missing"]) == (200, 50)
    assert "rounded to 1" in outcome.json["warnings"][-1] and "rounded to 1" in outcome.err
    assert "50 missing" in cli("test --sigma 1", data).out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("size --eps 0.1 --tau 1 --power 80", "did you mean 80%?"),
        ("size --eps 0.1 --tau 1 --power 0.04", "must exceed alpha"),
        ("size --eps 0.1 --tau 1 --M 2", "describe a class"),
        ("size --eps 0,05 --tau 1", "did you mean 0.05?"),
        ("size --eps 0.1 --tau 1 --json --csv", "cannot be combined"),
        ("check --eps 0.1 --tau 1", "--n: is required"),
        ("check --n 100 --eps 0.1 --tau 1 --mu1 0 --mu2 1", "not both"),
        ("detect --n 100 --eps 0.1 --tau 1", "not both"),
        ("eval C --M 1 --digits 10001", "from 1 to 10,000"),
        ("eval rho --n 1e101 --k 1", "to 10^100"),
        ("power --n 1e13 --tau 0 --method exact", "at most 10^12"),
        ("power --n 10 --tau 0 --plot no/such/folder/a.png", "cannot be written"),
        ("report --n 10 --eps 0.1 --tau 1 --out data.csv", "must end in .html"),
        (f"test {EXAMPLE}", "never estimated"),
        ("sise", "No such command"),
    ],
)  # fmt: skip
def test_bad_input_is_one_line_and_status_2(cli, line, message):
    outcome = cli(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err and outcome.err.count("\n") == 1


def test_a_table_of_a_formula(cli):
    found = cli("eval rho-star --n 100:1e4:x10 --M 1 --digits 6 --json").json
    assert found["varied"] == ["n"] and found["rows"][1]["value"] == "0.0220680"
    rows = list(csv.DictReader(io.StringIO(cli("eval d --eps 0.5 --tau 1:3:1 --csv").out)))
    assert [row["value"] for row in rows] == ["0.25", "1", "2.25"]
    (line,) = mixbounds.plot(verify.sweep(bounds.separation, eps=0.5, tau=[2, 4])).axes[0].lines
    assert line.get_xydata().tolist() == [[2, 1], [4, 4]]


def test_a_tables_figure_has_the_n_to_plan_with_and_the_floor():
    table = verify.sweep(verify.size, eps=0.05, tau=[2, 3])
    drawn = [line.get_ydata()[0] for line in mixbounds.plot(table).axes[0].lines]
    assert drawn == [table.results[0].impossible_below, 531]
    assert len(mixbounds.plot(table, details=True).axes[0].lines) == 5


def test_size_keeps_the_certificate_for_details_and_points_past_a_large_pilot(cli):
    plain, more = (cli("size --eps 0.4 --tau 4", *it).out for it in ((), ("--details",)))
    assert "q = " not in plain and "q = " in more and "--sigma unknown" in plain
