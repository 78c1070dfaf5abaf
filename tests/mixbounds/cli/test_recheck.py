"""`mixbounds recheck`: its output, its exit status, and the files that it refuses."""

import json
import subprocess
import sys

import pytest

from mixbounds import saved_answers

PAPER = "size --eps 0.25 --tau 2,3 --only paper --json"
INPUTS = {"eps": "0.25", "tau": "2", "alpha": "0.05", "beta": "0.2", "sigma": "1"}
SIZE = {"grade": "certified", "n": 1230, "n_stable": 1230}
ANSWER = {"inputs": INPUTS | {"density": "gaussian"}, "paper": SIZE}


@pytest.fixture
def save(tmp_path):
    def write(content, encoding="utf-8"):
        path = tmp_path / "answer.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content), encoding)
        return path

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_holds_however_the_shell_encoded_it(cli, save, encoding):
    path = save(cli(PAPER).out, encoding)
    assert json.loads(path.read_bytes())["format_version"] == 2
    found = cli("recheck --json", path).json
    assert found["verdict"] == "holds"
    assert [claim["where"] for claim in found["claims"]] == ["rows[0].paper", "rows[1].paper"]
    assert "every n from 1,230 on" in cli("recheck", path).out


def test_a_false_claim_is_named_with_its_reason(cli, save):
    outcome = cli("recheck", save(ANSWER | {"paper": SIZE | {"n_stable": 1229}}))
    assert outcome.status == 1
    assert "fails" in outcome.out and "n_stable is 1230" in outcome.out


def test_a_floor_that_is_too_high_is_said_not_to_be_confirmed(cli, save):
    too_high = ANSWER | {"impossible": {"grade": "certified", "n": 500}}
    outcome = cli("recheck", save({"rows": [ANSWER, too_high]}))
    words = " ".join(outcome.out.split())
    assert outcome.status == 1 and "(2 hold, 1 is undecided)" in words
    assert "Not confirmed, at rows[1].impossible" in words and "proved here is n = 33." in words


def test_a_file_with_no_certified_claim_is_no_pass(cli, save):
    outcome = cli("recheck", save(cli("eval t --n 1000 --k 64 --json").out))
    assert outcome.status == 1
    assert "no certified claim" in outcome.out and "is graded digits" in outcome.out


def test_text_in_the_file_cannot_drive_the_terminal(cli, save):
    outcome = cli("recheck", save(ANSWER | {"\x1b[2J": {"grade": "exact"}}))
    assert outcome.status == 0 and "\x1b" not in outcome.out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is not JSON"),
        (json.dumps(ANSWER)[:-9], "is not JSON"),
        ("[" * 100_000, "is not JSON"),
        ('{"n": 1' + "0" * 5000 + "}", "is not JSON"),
        ('{"grade": "exact", "grade": "certified"}', "same key twice"),
        ([ANSWER], "no graded number"),
        ({"name": "something else"}, "no graded number"),
        (ANSWER | {"format_version": 3}, "format_version 3"),
        (ANSWER | {"paper": {"n": 5}}, "paper: has no known grade"),
        (ANSWER | {"inputs": [1]}, "inputs"),
        (ANSWER | {"inputs": INPUTS | {"density": "__import__('os')"}}, "density"),
        (ANSWER | {"inputs": ANSWER["inputs"] | {"tau": "9^9999999999"}}, "tau"),
        ({"rows": [ANSWER] * 2001}, "at most 2,000"),
        (ANSWER | {"more": [{"paper": SIZE}] * 100}, "too many parts"),
        ('{"a":' * 50 + "1" + "}" * 50, "nested too deeply"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_damaged_or_foreign_file_is_refused(cli, save, content, cause):
    outcome = cli("recheck", save(content))
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith("error: FILE") and cause in outcome.err


def test_an_oversize_or_missing_file_is_refused(cli, save, monkeypatch, tmp_path):
    monkeypatch.setattr(saved_answers, "MAX_BYTES", 50)
    assert "larger than any answer" in cli("recheck", save(ANSWER)).err
    assert "cannot be read" in cli("recheck", tmp_path / "none.json").err
    assert cli("recheck").status == cli("recheck --script", save(ANSWER)).status == 2


def test_the_script_runs_with_python_flint_alone(cli, save, tmp_path):
    script = tmp_path / "checker.py"
    script.write_text(cli("recheck --script").out, "utf-8")
    hidden = ["bounds", "verify", "mixbounds", "numpy", "scipy", "mpmath", "sympy"]
    start = f"import runpy, sys; sys.modules.update(dict.fromkeys({hidden})); del sys.argv[0]"
    command = [sys.executable, "-c", f"{start}; runpy.run_path(sys.argv[0], run_name='__main__')"]
    for content, status in ((ANSWER, 0), (ANSWER | {"paper": SIZE | {"n": 1229}}, 1), ("{", 2)):
        done = subprocess.run([*command, script, save(content)], capture_output=True, text=True)
        assert done.returncode == status and "Traceback" not in done.stderr
