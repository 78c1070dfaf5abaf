"""The table of commands against options. A cell works, or is refused with a way that does."""

import contextlib
import functools
import re
import shlex

import click
import pytest

from mixbounds.cli.main import cli as commands

pytestmark = pytest.mark.usefixtures("shared_answers")

MIXTURE = "--eps 0.4 --tau 6"
COMMANDS = {
    "check": f"--n 8 {MIXTURE}",
    "size": MIXTURE,
    "detect": "--n 8 --eps 0.4",
    "power": f"--n 8 {MIXTURE}",
    "compare": f"--n 8 {MIXTURE} --tests spacing,shapiro --replicates 500",
    "calibrate": "--n 8",
    "sample": f"--n 8 {MIXTURE}",
    "report": f"{MIXTURE} --out page.html",
    "eval t": "--n 500 --k 64",
    "eval member": f"--n 500 {MIXTURE}",
}
OPTIONS = """--n 9; --n 9,10; --eps 0.3; --tau 5; --tau 5,6; --rho 5; --M 7; --k 2; --alpha 0.1;
--beta 0.3; --power 0.7; --target 0.9; --balance 1; --density logistic; --sigma 1.5;
--sigma unknown; --true-sigma 1.1; --test variance; --known-mean; --hc-fraction 0.5; --sharp;
--only exact; --method simulate; --replicates 600; --seed 3; --digits 5; --details; --methods;
--json; --csv; --latex; --plot figure.svg""".replace("\n", " ").split("; ")
# Each names an option, a command or a choice that does work.
A_WAY = re.compile(
    "; (use|give|it is an option of|the page has|leave) |belongs to|is required|needs rho|must be"
    "|one or the other|not both|make tables|has no effect|without it"
)


@functools.cache
def flags(name):
    command = commands
    for word in name.split():
        command = command.get_command(click.Context(command), word)
    return {flag for option in command.params for flag in option.opts}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_option_changes_the_answer_or_is_refused(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    # Drawing is slow, and has tests of its own.
    monkeypatch.setattr("mixbounds.page.sections._picture", lambda *_: "")
    monkeypatch.setattr("mixbounds.page.assembly.started", _without_a_proof)
    monkeypatch.setattr("mixbounds.plots.style.to_bytes", lambda *_: b"drawn")

    def run(*option):
        words = re.sub(rf"{option[0]} \S+", "", COMMANDS[name]) if option else COMMANDS[name]
        outcome = cli(name, *words.split(), *option)
        written = [
            path.read_text("utf-8").partition("How this page was made</h2>")[0]
            for path in tmp_path.iterdir()
        ]
        for path in tmp_path.iterdir():
            path.unlink()
        return outcome, (outcome.out, written)

    plain, usual = run()
    assert plain.status == 0, plain.err
    for option in map(shlex.split, OPTIONS):
        outcome, answer = run(*option)
        if outcome.status:
            assert outcome.status == 2 and A_WAY.search(outcome.err), (option, outcome.err)
            assert option[0] in flags(name) or ", since " in outcome.err, (option, outcome.err)
        else:
            assert answer != usual, f"{option} is ignored"


@contextlib.contextmanager
def _without_a_proof(work, *, aside):
    yield str


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"size {MIXTURE} --only floor --details", "--details adds nothing here"),
        (f"size {MIXTURE} --only floor --details --json", "--details adds nothing to --json"),
        ("detect --n 3 --eps 0.01 --seed 2", "“seed” has no effect"),
    ],
)
def test_an_option_that_this_answer_has_no_use_for_is_named(cli, line, words):
    outcome = cli(line)
    assert outcome.status == 0 and words in outcome.out + outcome.err
