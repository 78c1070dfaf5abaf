"""What holds for every command: code pages, Windows' patterns, and options given twice."""

import codecs
import csv
import io
import os
import sys
from pathlib import Path

import pytest

from mixbounds.cli.main import main, run
from mixbounds.render.spelling import spell_out

ROOT = Path(__file__).parents[3]


def printed_in(code_page, monkeypatch, *words):
    stream = io.TextIOWrapper(io.BytesIO(), code_page)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "argv", ["mixbounds", *map(str, words)])
    with pytest.raises(SystemExit, match="0"):
        main()
    return stream.buffer.getvalue()


def test_with_no_standard_error_a_warning_stays_out_of_the_answer(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    out = printed_in("utf-8", monkeypatch, "eval", "K", "--n", 4, "--n", 8, "--json")
    assert out.startswith(b"{")


def test_csv_is_utf_8_whatever_the_code_page(tmp_path, monkeypatch):
    names = ["北京", "上海", "=1+1"]
    lines = [f"{name},{x}" for name in names for x in (0.11, 0.73, -0.52, 1.24)]
    (path := tmp_path / "a.csv").write_text("\n".join(["g,x", *lines]), "utf-8")
    out = printed_in("cp1252", monkeypatch, "test", path, "--by", "g", "--sigma", 1, "--csv")
    assert {"北京", "上海", "'=1+1"} < set().union(*csv.reader(out.decode().splitlines()))


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "ascii"])
def test_a_proof_is_spelled_out(monkeypatch, code_page):
    out = printed_in(code_page, monkeypatch, "prove", "A.1", "--full")
    assert b"?" not in out and b"<=" in out.replace("≤".encode("cp437"), b"<=")


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("αₙ ≤ m₁₂", "alpha_n <= m_12"),
        ("X₍ₙ₋ₖ₊₁₎ + Φ̄⁻¹(xⁿ⁻¹)", "X_(n-k+1) + Phibar^-1(x^(n-1))"),
        ("2ετ λ ⌈ℓ⌉ ∈ ℕ…", "2epsilon tau lambda ceil(l) in N..."),
        ("Rényi ∉", "Renyi <not an element of>"),
        ("北京 ✓", r"\u5317\u4eac <check mark>"),
    ],
)
def test_spelling(text, spelled):
    codecs.register_error("spell_out", spell_out)
    assert text.encode("ascii", "spell_out").decode() == spelled


def test_every_character_of_our_own_text_has_a_spelling():
    codecs.register_error("spell_out", spell_out)
    paths = [
        path for name in ("bounds", "verify", "mixbounds") for path in (ROOT / name).rglob("*.py")
    ]
    # These two hold characters to look for in users' text.
    ours = [path for path in paths if "reading" not in path.parts and path.name != "latex.py"]
    for character in set("".join(path.read_text("utf-8") for path in ours)) - set("?\\"):
        assert not set(character.encode("ascii", "spell_out")) & set(b"?\\"), character


def test_stars_are_no_pattern_on_windows(tmp_path, monkeypatch, capsys):
    (tmp_path / "2020").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["mixbounds", "eval", "K", "--n", "2**20"])
    monkeypatch.setattr("click.core.os", type("Windows", (), {"name": "nt", "environ": os.environ}))
    assert run() == 0 and "1,048,576" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "warned"),
    [
        ("eval d --eps 0.5 --tau 2 --tau=3", ["--tau was given as 2, then 3"]),
        ("eval C --M 1 --digits 5 --M 2 --digits 6", ["--M was given as 1, then 2", "--digits"]),
        ("calibrate --n 4 --density laplace --density t:5", ["laplace, then t:5"]),
        ("eval d --eps 0.5 --eps 50% --tau 2 --json --json", []),
        ("prove A.1 --drop 1 --drop 2", []),
    ],
)
def test_an_option_given_twice(cli, line, warned):
    outcome = cli(line)
    warnings = outcome.err.splitlines()
    assert outcome.out and len(warnings) == len(warned)
    assert all(words in line for words, line in zip(warned, warnings, strict=True))
