"""Answering one question, in a worker process, by running the command that it names."""

import pickle
from contextlib import suppress
from http import HTTPStatus
from typing import Any

import click

import bounds
import mixbounds
from bounds.errors import Contradiction, InputError
from mixbounds.cli.errors import find_command
from mixbounds.cli.main import cli
from mixbounds.cli.options import arguments
from mixbounds.display import as_text
from mixbounds.plots.style import for_width, to_bytes
from mixbounds.server import panels
from mixbounds.server.questions import Answer, Question

Output = tuple[Any, dict[str, Any]]
"""A command's result, and the options for its view."""


def answer(question: Question) -> Answer:
    try:
        if question.form in ("plan", "steps"):
            return Answer(_from_python(question).encode())
        output = pickle.loads(question.known) if question.known else _run(question)
        kept = None if question.known else _pickled(output)
        return Answer(_in_form(question, *output), output=kept)
    except InputError as error:
        return Answer.bad_input(error)
    except click.UsageError as error:
        return Answer.refusal(HTTPStatus.BAD_REQUEST, error.format_message())
    except Contradiction as error:
        return Answer.refusal(HTTPStatus.INTERNAL_SERVER_ERROR, str(error))


def _run(question: Question) -> Output:
    command, words = find_command(cli, question.arguments)
    outputs: list[Output] = []
    command.main([*words, "--json"], command.name, standalone_mode=False, obj=outputs)
    return outputs[-1]


def _from_python(question: Question) -> str:
    """`report` would write a file, and `prove` add a table that takes ten times as long."""
    command, words = find_command(cli, question.arguments)
    given = arguments(command.make_context(command.name, words, resilient_parsing=True).params)
    if question.form == "plan":
        return mixbounds.report(**given)
    full = given.pop("full", False)
    return panels.whole(bounds.prove(**given), full=full)


def _pickled(output: Output) -> bytes | None:
    """None for one that is better worked out again, such as a vast drawn sample."""
    with suppress(pickle.PicklingError, AttributeError, TypeError):
        if len(pickled := pickle.dumps(output)) < 2**20:
            return pickled
    return None


def _in_form(question: Question, result: Any, options: dict[str, Any]) -> bytes:
    match form := question.form:
        case "svg" | "narrow.svg":
            with for_width(narrow=form != "svg"):
                return to_bytes(mixbounds.plot(result), "svg")
        case "html":
            return panels.whole(result, **options).encode()
        case "glance":
            return panels.glance(result, question.wanted).encode()
        case "theorems" | "sharpness" | "controls":
            return getattr(panels, form)(result).encode()
    printed = {"api": "json", "tex": "standalone"}.get(form, form)
    return as_text(result, printed, **options).encode()
