"""Answering one question, in a worker process, by running the command that it names."""

import io
import json
import pickle
import re
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

import click

import bounds
import mixbounds
from bounds import InputError
from bounds.errors import SYMBOLS, Contradiction
from mixbounds.cli.console import Output, explain
from mixbounds.cli.main import cli
from mixbounds.cli.options import arguments
from mixbounds.server.questions import Question


@dataclass(frozen=True)
class Answer:
    """A `body` in the form that was asked for or, with any other `status` than OK, in JSON.

    `output` is the command's own, pickled, from which its other forms can be made.
    """

    body: bytes
    status: HTTPStatus = HTTPStatus.OK
    output: bytes | None = None

    @classmethod
    def refusal(cls, status: HTTPStatus, error: str, **more: str) -> "Answer":
        return cls(json.dumps({"error": error, **more}).encode(), status)

    @classmethod
    def bad_input(cls, error: InputError) -> "Answer":
        """With the `option` at fault and its `problem`, in the page's letters."""
        named = {"option": error.name.lower() if error.name == "RESULT" else error.name}
        problem = re.sub(r"(?:--)?(\w+)", lambda it: SYMBOLS.get(it[1], it[1]), error.problem)
        return cls.refusal(HTTPStatus.BAD_REQUEST, explain(error), problem=problem, **named)


def answer(question: Question) -> Answer:
    try:
        if question.form == "plan":
            return Answer(_study_plan(question).encode())
        if question.form == "steps":
            return Answer(_steps(question).encode())
        output = pickle.loads(question.known) if question.known else _run(question)
        kept = None if question.known else _pickled(output)
        return Answer(_in_form(output, question), output=kept)
    except InputError as error:
        return Answer.bad_input(error)
    except click.UsageError as error:
        return Answer.refusal(HTTPStatus.BAD_REQUEST, error.format_message())
    except Contradiction as error:
        return Answer.refusal(HTTPStatus.INTERNAL_SERVER_ERROR, str(error))


def _run(question: Question) -> Output:
    outputs = list[Output]()
    name, *words = question.arguments
    with redirect_stdout(io.StringIO()):
        _command(name).main([*words, "--json"], name, standalone_mode=False, obj=outputs)
    return outputs[-1]


def _command(name: str) -> click.Command:
    command = cli.get_command(click.Context(cli), name)
    assert command
    return command


def _given(question: Question, *more: str) -> dict[str, Any]:
    name, *words = question.arguments
    return arguments(_command(name).make_context(name, [*words, *more]).params | {"out": None})


def _study_plan(question: Question) -> str:
    """The command would write a file, so its Python twin is asked."""
    return mixbounds.report(**_given(question, "--out="))


def _steps(question: Question) -> str:
    """A proof without its table of sharpness, which takes ten times as long."""
    from mixbounds.server import panels
    from mixbounds.views.proof import document

    given = _given(question)
    if given.pop("standalone", False):
        raise InputError("standalone", None, "is for LaTeX; ask for the form tex")
    full = given.pop("full", False)
    return panels.whole(document(bounds.prove(**given), full=full))


def _pickled(output: Output) -> bytes | None:
    """None for one that is better worked out again, such as a vast drawn sample."""
    with suppress(pickle.PicklingError, AttributeError, TypeError):
        if len(pickled := pickle.dumps(output)) < 2**20:
            return pickled
    return None


def _in_form(output: Output, question: Question) -> bytes:
    # The server imports this module too, and has no use for these.
    from mixbounds.dispatch import module_for
    from mixbounds.plots.style import for_width, to_bytes
    from mixbounds.server import panels

    match question.form:
        case "svg" | "narrow.svg":
            with for_width(narrow=question.form != "svg"):
                return to_bytes(mixbounds.plot(output.result), "svg")
        case "html":
            view = module_for(output.result, "views")
            return panels.whole(view.document(output.result, **output.options)).encode()
        case "glance":
            return panels.glance(output.result, question.wanted).encode()
        case "theorems":
            return panels.theorems(output.result).encode()
        case "sharpness":
            return panels.sharpness(output.result).encode()
        case "controls":
            return panels.controls(output.result).encode()
    form = {"api": "json", "tex": "document"}.get(question.form, question.form)
    return output.as_text(form).encode()
