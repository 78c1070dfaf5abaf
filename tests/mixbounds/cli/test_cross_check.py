import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest

import verify
from bounds.formulas import definitions
from verify.cross_checks.boundaries import check as boundaries
from verify.cross_checks.guarantees import check as guarantees

OWN = "verify guarantees --n 150 --eps 0.4 --tau 6"


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    monkeypatch.setitem(guarantees.REPLICATES, False, 300)


def test_the_answer_comes_first_and_fits_a_terminal(cli):
    outcome = cli(OWN)
    lines = outcome.out.splitlines()
    assert outcome.status == 0
    assert lines[0].startswith("No violation in 6 checks, at n = 150")
    assert "Not checked: Theorem 3.1 (silent at this τ)." in lines
    assert "at most 0.001" in " ".join(lines)
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF")])
def test_json_and_the_files_hold_the_same_rows(cli, tmp_path, kind, start):
    folder = tmp_path / "new" / "results"
    data = cli(OWN, "--json", "--out", folder, "--format", kind).json
    with (folder / "guarantees.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert (data["checks"], data["violations"]) == (len(rows), 0)
    assert [float(it["simulated"]) for it in rows] == [it["simulated"] for it in data["rows"]]
    assert (folder / f"guarantees.{kind.lower()}").read_bytes().startswith(start)


def test_a_violation_is_named_and_sets_the_status(cli, monkeypatch):
    monkeypatch.setattr(definitions, "variance_constant", lambda ar, *rest: ar.exact(1) / 10)
    outcome = cli("verify guarantees --n 600 --eps 0.25 --tau 0.3")
    assert outcome.status == 1
    assert outcome.out.startswith("1 violation in")
    assert "Violation of Proposition 3.1" in outcome.out


def test_a_run_that_checks_nothing_does_not_read_as_a_pass(cli):
    out = cli("verify guarantees --n 2 --M 0.1 --alpha 1e-6").out
    assert out.startswith("Nothing could be checked") and out.count("Not checked") == 3


def test_a_wrong_boundary_sets_the_status(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(boundaries.DEPTHS, False, boundaries.Depth((4, 8), (8, 16), 1, 1000))
    monkeypatch.setattr(boundaries, "PLANE_N", 10**4)
    monkeypatch.setattr(boundaries, "REGIMES", [replace(boundaries.REGIMES[2], deltas=(0.75,))])
    monkeypatch.setattr(definitions, "boundary", lambda ar, delta, *rest: delta - 0.5)
    outcome = cli("verify boundaries --density laplace --json --format svg --out", tmp_path)
    data = json.loads(outcome.out, parse_constant=pytest.fail)
    assert (outcome.status, data["checks"], data["violations"]) == (1, 4, 2)
    assert [round(row["limit"], 1) for row in data["rows"][:2]] == [0.5, 0.5]
    assert "<svg" in (tmp_path / "boundaries.svg").read_text(encoding="utf-8")
    assert len((tmp_path / "boundaries-plane.csv").read_text().splitlines()) == 1 + 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--format pdf", "needs --out"),
        ("--format gif --out {folder}", "--format gif"),
        ("--out {folder}/file/below", "cannot be written"),
        ("--json --csv", "cannot be combined"),
    ],
)
def test_bad_output_options_are_refused_before_computing(cli, monkeypatch, tmp_path, line, cause):
    (tmp_path / "file").touch()
    monkeypatch.setattr(verify, "check_paper", lambda **given: pytest.fail("it computed"))
    outcome = cli(f"verify paper {line.format(folder=tmp_path)}")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from mixbounds.cli.main import run; run(['verify', 'paper', '--help']); "
        "sys.exit(bool({'numpy', 'scipy', 'matplotlib', 'joblib'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, "--full" in done.stdout) == (0, True)
