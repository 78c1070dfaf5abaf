"""Every command answers or refuses, whatever is typed."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixbounds import output
from mixbounds.cli.evaluate import FORMULAS
from mixbounds.cli.main import cli as group

EXAMPLE = Path(__file__).parents[3] / "examples" / "fill_weights.csv"
ODD = ["0", "1", "-1", "2", "0.5", "nan", "inf", "1e999999999", "1e-999", "1e100", "1e999", "", " "]
ODD += ["0,5", "1/0", "100%", "abc", "\x1b[2J", "0.999999999999999999999", "1e-30", "1e6"]
NOWHERE = str(Path(__file__) / "below" / "a file")
COMMANDS = {
    "check": "--n 12 --eps 0.3 --tau 3 --density laplace",
    "size": "--eps 0.4 --tau 6 --only paper",
    "detect": "--n 12 --eps 0.4 --only exact",
    "power": "--n 12 --eps 0.3 --tau 3",
    "calibrate": "--n 12",
    "test": f"{EXAMPLE} --sigma 2",
    "eval member": "--n 500 --eps 0.3 --tau 3",
    "prove A.2": "",
    **{f"eval {name}": "" for name in FORMULAS},
}
USUAL = {"n": "500", "k": "64", "M": "1", "eps": "0.3", "tau": "1", "delta": "0.7", "r": "0.3"}
USUAL["regime"] = "sparse"
SLOW_BY_RIGHT = {"replicates", "jobs"}


def valued_options(words):
    command = group
    for word in words:
        command = command.get_command(None, word) if hasattr(command, "get_command") else command
    return [it for it in command.params if it.opts[0].startswith("--") and not it.is_flag]


def assert_answer_or_refusal(outcome):
    assert "\x1b" not in outcome.out + outcome.err
    if outcome.status == 2:
        # An odd value is added to a whole command line, so its option may stand there twice.
        error = re.sub(r"warning: \S+ was given as .*\n", "", outcome.err)
        assert error.startswith("error: ") and error.count("\n") == 1
    else:
        assert outcome.status == 0 and outcome.out
        assert not re.search(r"\bnan\b", outcome.out, re.IGNORECASE)


@pytest.mark.parametrize("command", COMMANDS)
@settings(max_examples=20)
@given(data=st.data())
def test_odd_values(cli, command, data):
    options = [it for it in valued_options(command.split()) if it.name not in SLOW_BY_RIGHT]
    words = COMMANDS[command].split()
    if command.split()[-1] in FORMULAS:
        words = [f"{it.opts[0]}={USUAL[it.name]}" for it in options if it.name in USUAL]
    for option in data.draw(st.lists(st.sampled_from(options), min_size=1, max_size=2)):
        value = f"{NOWHERE}.png" if option.name == "plot" else data.draw(st.sampled_from(ODD))
        words.append(f"{option.opts[0]}={value}")
    assert_answer_or_refusal(cli(command, *words, *["--json"] * data.draw(st.booleans())))


@pytest.mark.parametrize(
    "command",
    [
        "verify guarantees",
        "verify boundaries",
        "verify paper",
        "report --out a.html",
        "errata",
        "power --n 12 --tau 0 --method simulate",
    ],
)
@given(data=st.data())
def test_the_long_jobs_refuse_before_they_start(cli, command, data):
    names = [it.opts[0] for it in valued_options(command.split()[:2])] or ["--n"]
    name = data.draw(st.sampled_from(names))
    never_valid = ["nan", "inf", "1e999999999", "", "1/0"]
    value = (
        f"{NOWHERE}.html"
        if name in ("--out", "--plot")
        else data.draw(st.sampled_from(never_valid))
    )
    outcome = cli(command, f"{name}={value}")
    assert outcome.status == 2
    assert_answer_or_refusal(outcome)


def start(line, **settings):
    command = [sys.executable, "-m", "mixbounds", *line.split()]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **settings)


@pytest.mark.parametrize("line", ["eval C --M 1", ""])
def test_a_closed_pipe_ends_quietly(line):
    process = start(line)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_quietly_and_leaves_no_file(tmp_path):
    line = "power --n 100:1000:1 --eps 0.1 --tau 1 --replicates 30000 --plot a.png"
    process = start(
        line, cwd=tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    assert process.stderr.readline().startswith(b"power: ")  # so it is under way
    process.send_signal(signal.SIGINT)
    out, err = process.communicate()
    assert (process.returncode, out, err.strip(), os.listdir(tmp_path)) == (130, b"", b"", [])


def test_ctrl_c_while_a_library_makes_a_class(cli, monkeypatch):
    class Interrupted:
        def __set_name__(self, owner, name):
            raise KeyboardInterrupt

    monkeypatch.setattr("verify.errata", lambda: type("Axes", (), {"ticks": Interrupted()}))
    assert cli("errata").status == 130


def test_an_interrupted_write_keeps_the_old_file(tmp_path, monkeypatch):
    def interrupted(path, content):
        path.write_text("half")
        raise KeyboardInterrupt

    (tmp_path / "a.html").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", interrupted)
    with pytest.raises(KeyboardInterrupt):
        output.write_file("out", tmp_path / "a.html", "new")
    assert [it.read_text() for it in tmp_path.iterdir()] == ["old"]


def test_a_terminal_without_greek():
    out, _ = start(
        "eval d --eps 0.5 --tau 2", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    ).communicate()
    assert b"tau = 2" in out


@pytest.mark.parametrize("line", ["--help", "eval rho-star --n 100 --M 1"])
def test_the_quick_commands_import_nothing_heavy(line):
    _, err = start(line, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).communicate()
    imported = {it.rpartition("|")[2].strip() for it in err.decode().splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "scipy", "sympy", "matplotlib", "rich"}
