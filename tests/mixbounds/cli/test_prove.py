import json
import re
import runpy
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pytest

import bounds
from bounds.proofs.library import RESULTS
from mixbounds.display import show

ROOT = Path(__file__).parents[3]


def words(text):
    return " ".join(text.split())


def test_json_has_the_join_and_what_each_step_uses(cli):
    proof = cli("prove 6.1 --json").json
    assert proof["join"]["verdict"] == "holds"
    seen = set()
    for step in proof["steps"]:
        assert step["verdict"] == "holds" and set(step["uses"]) <= seen
        seen.add(step["id"])
    [surplus] = (step for step in proof["steps"] if step["id"] == "surplus")
    assert (surplus["claim"], surplus["given"]) == ("m n > k", ["m > ρ(k,n)"])


def test_json_has_the_values_of_the_first_release(cli):
    values = cli("prove 6.1 --n 200 --eps 0.25 --tau 2 --json").json["scenario"]["values"]
    assert values.items() >= {"k": "32", "c": "1.4794", "μ_1": "0", "m": "0.12313"}.items()


@pytest.mark.parametrize("result", RESULTS)
def test_each_proof_is_typeset_in_every_form(result):
    display = show(bounds.prove(result))
    for line in repr(display).splitlines():
        assert sum(not unicodedata.combining(c) for c in line) <= 80, line
    assert not re.search(r"\$|_\d", repr(display))
    openings = re.findall(r"^(Define|Routine|\d+\.) ", repr(display), re.MULTILINE)
    assert "Define " * 7 not in " ".join(openings)  # no wall of definitions
    assert display.latex().isascii()
    assert not re.search(r"\\surd|\\_|\\\$|\\textasciicircum|\\wedge", display.latex())
    assert not re.search(r"[\\$_]", re.sub(r"<img .*?>|<code>.*?</code>", "", display.html()))
    assert display.html().count("<img ") == 2


def test_a_letter_is_defined_just_before_it_is_needed_and_routine_steps_fold(cli):
    folded, full = (words(cli(f"prove 6.1 {flag}").out) for flag in ("", "--full"))
    order = ["The idea", "Part 1.", "Part 2.", "Define t,", "Part 3.", "Define m₁,", "Part 4."]
    places = [folded.index(phrase) for phrase in order]
    assert places == sorted(places)
    assert "Define" not in folded[: places[1]]
    assert "Routine step" in folded and "[at-most-one] Follows" not in folded
    assert "Routine step" not in full and "[at-most-one] Follows" in full


def test_a_scenario_gives_the_numbers_and_the_table(cli):
    out = words(cli("prove 6.1 --n 2000 --eps 0.25 --mu1 1 --mu2 3").out)
    assert "holds m₁ > ρ(k,n): 0.10109 > 0.084562" in out
    assert "in each equation the two sides agree, at 1.8944e-9, then at 1.8950e-9" in out
    assert "Leaves the paper (erratum 3)" in out
    assert "mixbounds prove 6.1 --alter rho=0.9" in out
    assert "the use of one rank all ranks at once 49 1.73× exact" in out


def test_the_table_of_a_class_stands_before_the_steps(cli):
    out = words(cli("prove 3.1 --n 10 --eps 0.25 --tau 2").out)
    assert out.index("every mixture with d ≥ 0.75 and τ ≤ 2") < out.index("Part 1.")
    assert "the hardest mixture 34 1.00× certified" in out


def test_a_hypothesis_that_fails_is_an_answer(cli):
    outcome = cli("prove P3.1 --n 10 --eps 0.25 --tau 2")
    assert outcome.status == 0
    assert "gives no conclusion here" in outcome.out


def test_an_altered_definition_breaks_the_proof_in_numbers(cli):
    outcome = cli("prove 6.1 --alter t=1/1000")
    assert outcome.status == 1
    assert outcome.out.splitlines()[2].startswith("The proof BREAKS with t multiplied by 0.001.")
    said = r"is now false.* is ([\d.]+), but it must be at most pₖ, which is ([\d.]+)\."
    left, right = re.search(said, words(outcome.out)).groups()
    assert float(left) == pytest.approx(0.5, abs=0.01) and float(right) < 0.05


def test_a_counterexample_shows_the_range_that_it_lies_in(cli):
    out = words(cli("prove 6.1 --alter rho=0.9").out)
    said = (
        r"Given m > ρ\(k,n\), what fails is: m n > k Take .*? m = ([\d.]+), ρ\(k,n\) = ([\d.]+)\. "
    )
    mass, required = map(float, re.search(said, out).groups())
    assert mass > required


def test_only_a_premise_that_is_needed_breaks_the_proof_when_dropped(cli):
    needed = cli("prove 6.1 --drop evenness --drop size --json")
    assert (needed.status, json.loads(needed.out)["join"]["verdict"]) == (1, "fails")
    spare = cli("prove 6.1 --drop size")
    assert spare.status == 0
    assert "still holds without “size”" in spare.out


def test_the_plot_is_written_beside_the_text(cli, tmp_path):
    outcome = cli(f"prove A.2 --plot {tmp_path / 'idea.svg'}")
    assert outcome.status == 0 and "Lemma A.2" in outcome.out
    assert "<svg" in (tmp_path / "idea.svg").read_text(encoding="utf-8")


def test_latex_is_a_fragment_unless_a_document_is_asked_for(cli):
    assert r"\documentclass" not in cli("prove A.2 --latex").out
    whole = cli("prove A.2 --latex --standalone").out
    assert whole.startswith(r"\documentclass") and whole.count(r"\begin{picture}") == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_document_compiles(cli, tmp_path):
    (tmp_path / "proof.tex").write_text(cli("prove 6.1 --standalone").out, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "proof.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("prove 7.7", "error: RESULT 7.7: must be one of"),
        ("prove 6.1 --tau 2", "error: --n: is required"),
        ("prove 6.1 --json --latex", "cannot be combined"),
        ("prove 6.1 --json --standalone", "cannot be combined"),
        ("prove 6.1 --drop nothing", "error: --drop nothing:"),
        ("prove 6.1 --alter t", "error: --alter t:"),
        ("prove 6.1 --plot idea.txt", "must end in .png"),
        ("prove", "Missing argument"),
    ],
)
def test_bad_input_is_refused(cli, line, message):
    outcome = cli(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_pages_of_the_manual_are_current():
    pages = dict(runpy.run_path(ROOT / "docs" / "generate_proofs.py")["pages"]())
    assert {*(ROOT / "docs" / "proofs").iterdir()} < {*pages}
    for path, text in pages.items():
        assert path.read_text(encoding="utf-8") == text, "run docs/generate_proofs.py"
