import shlex

import click
import pytest

from bounds import InputError
from mixbounds.cli.main import cli
from mixbounds.server.app import is_ours
from mixbounds.server.questions import COMMANDS, Question


def test_a_value_can_never_become_an_option():
    question = Question.read(
        "power", [("n", "--plot"), ("tau", "a.png"), ("known-mean", "")], "api"
    )
    assert question.arguments == ["power", "--n=--plot", "--tau=a.png", "--known-mean"]


def test_the_command_line_survives_a_shell():
    question = Question.read("prove", [("result", "6.1"), ("n", "2**20; x")], "svg")
    words = ["mixbounds", "prove", "6.1", "--n", "2**20; x", "--plot", "prove.svg"]
    assert shlex.split(question.command_line) == words


@pytest.mark.parametrize("name", sorted(set(cli.list_commands(None)) - set(COMMANDS)))
def test_commands_that_use_files_are_not_offered(name):
    with pytest.raises(InputError, match="must be one of"):
        Question.read(name, [], "api")


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"eval"}))
def test_no_option_names_a_file_or_a_number_of_processes(name):
    path = "prove/6.1" if name == "prove" else name
    for option in cli.get_command(None, name).params:
        about = f"{option.name} {getattr(option, 'help', '')}".lower()
        if isinstance(option, click.Option) and any(
            it in about for it in (" file", "folder", "process")
        ):
            with pytest.raises(InputError, match="cannot be set"):
                Question.read(path, [(option.name, "2")], "api")


@pytest.mark.parametrize(
    ("path", "query", "message"),
    [
        ("prove", [], "must be followed by /NAME"),
        ("prove/--help", [], "must be followed by /NAME"),
        ("size/more", [], "must be followed by nothing"),
        ("eval/nothing", [], "is not a formula"),
        ("size", [("help", "")], "is not an option"),
        ("size", [("plot", "a.png")], "cannot be set"),
        ("size", [("jobs", "200")], "cannot be set"),
        ("prove/A.1", [("standalone", "")], "cannot be set"),
        ("power", [("known_mean", "maybe")], "true or false"),
        ("power", [("n", "1" * 3000)], "longer than"),
    ],
)
def test_refusals(path, query, message):
    with pytest.raises(InputError, match=message):
        Question.read(path, query, "api")


@pytest.mark.parametrize(
    ("header", "on_loopback", "on_every_address"),
    [
        ("localhost:8316", True, True),
        ("127.0.0.1", True, True),
        ("[::1]:80", True, True),
        ("192.0.2.7:8316", False, True),
        ("example.test", False, False),
        ("localhost.example.test", False, False),
        ("example.test@localhost", False, False),
        ("[", False, False),
        ("", False, False),
    ],
)
def test_which_host_headers_name_the_server(header, on_loopback, on_every_address):
    assert (is_ours(header, "127.0.0.1"), is_ours(header, "0.0.0.0")) == (
        on_loopback,
        on_every_address,
    )


@pytest.mark.parametrize(
    ("name", "typed", "passed"),
    [
        ("n", "2,000", "2000"),
        ("n", " 1,234,567 ", "1234567"),
        ("tau", "1,200.5", "1200.5"),
        ("alter", "t=1,000", "t=1000"),
        ("density", "t:5", "t:5"),
    ],
)
def test_a_field_is_read_as_we_print_it(name, typed, passed):
    (option,) = Question.read("prove/6.1", [(name, typed)], "html").options
    assert option.removeprefix(f"--{name}=").strip() == passed
    assert Question.read("prove/6.1", [(name, typed)], "api").options == (f"--{name}={typed}",)


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("tau", "1,2", "did you mean 1.2"),
        ("eps", "0,250", "did you mean 0.250"),
        ("n", "20,00", "only mark thousands"),
        ("n", "1,2", "one number"),
        ("tau", "1:4:1", "one number"),
    ],
)
def test_a_field_holds_no_list(name, typed, message):
    with pytest.raises(InputError, match=message):
        Question.read("power", [(name, typed)], "html")
