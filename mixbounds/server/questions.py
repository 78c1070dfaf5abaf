"""What a request may ask, and what it gets. A question touches no file and starts no process."""

import json
import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Self

import click

from bounds.errors import SYMBOLS, InputError
from mixbounds.cli.errors import explain, find_command
from mixbounds.cli.main import cli
from mixbounds.cli.options import FORMS, flag_of

QUICK_COMMANDS = ("check", "power", "calibrate", "sample", "eval")
COMMANDS = (*QUICK_COMMANDS, "size", "detect", "compare", "prove", "errata")
_ONLY_FOR = {"glance": "power", "theorems": "check", "plan": "report"}
_ONLY_FOR |= dict.fromkeys(("controls", "steps", "sharpness"), "prove")
MEDIA_TYPES = {
    "api": "application/json",
    "json": "application/json",
    **dict.fromkeys(("html", *_ONLY_FOR), "text/html"),
    "csv": "text/csv",
    "tex": "text/x-tex",
    "svg": "image/svg+xml",
    "narrow.svg": "image/svg+xml",
}
"""The forms of an answer. "api" is for programs, and all the others are the page's."""

_SUBJECTS = {"prove": "result", "eval": "formula"}
"""The query's name for the word that follows a command."""
_LONGEST_VALUE = 2000
_SWITCH = {"": True, "1": True, "true": True, "0": False, "false": False}
_GROUPED = re.compile(r"\s*[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?\s*")


@dataclass(frozen=True)
class Question:
    """A command's `words` and its `options`, to be answered in one `form` of `MEDIA_TYPES`.

    Each value is tied to its option, as in --n=20, so that it can never be read as another. A
    glance shows the power `wanted`, which is no option of its command. `known` is the command's
    output, pickled, if a worker has found that already.
    """

    words: tuple[str, ...]
    options: tuple[str, ...]
    form: str
    wanted: str = ""
    known: bytes | None = field(default=None, compare=False)

    @classmethod
    def read(cls, path: str, query: Iterable[tuple[str, str]], form: str) -> Self:
        """From "size" or "prove/6.1", and the options without their dashes."""
        name, _, subject = path.partition("/")
        allowed = (_ONLY_FOR[form],) if form in _ONLY_FOR else COMMANDS
        if name not in allowed:
            raise InputError("COMMAND", name, f"must be one of {', '.join(allowed)}")
        pairs = [(key.replace("-", "_"), value) for key, value in query]
        subject = next((value for key, value in pairs if key == _SUBJECTS.get(name)), subject)
        if bool(subject) != (name in _SUBJECTS) or subject.startswith("-"):
            sequel = f"/NAME, the {_SUBJECTS[name]}" if name in _SUBJECTS else "nothing"
            raise InputError("COMMAND", path, f"must be followed by {sequel}")
        words = (name, subject) if subject else (name,)
        pairs = [pair for pair in pairs if pair[0] != _SUBJECTS.get(name)]
        if form != "api":
            pairs = [(key, _from_a_field(key, value)) for key, value in pairs]
        wanted = ""
        if form == "glance":
            wanted, pairs = dict(pairs).get("power", ""), [it for it in pairs if it[0] != "power"]
            pairs += [("only", "exact")] if "rho" in dict(pairs) else []
        return cls(words, tuple(_options(words, pairs)), form, wanted)

    @property
    def is_figure(self) -> bool:
        return self.form.endswith("svg")

    @property
    def is_quick(self) -> bool:
        return self.words[0] in QUICK_COMMANDS and not self.is_figure

    @property
    def arguments(self) -> list[str]:
        return [*self.words, *self.options]

    @property
    def command_line(self) -> str:
        options = [word for option in self.options for word in option.split("=", 1)]
        figure = ["--plot", f"{self.words[0]}.svg"] if self.is_figure else []
        return shlex.join(["mixbounds", *self.words, *options, *figure])


@dataclass(frozen=True)
class Answer:
    """A `body` in the form that was asked for or, with any other `status` than OK, in JSON.

    `output` is the command's own, pickled, from which its other forms can be made.
    """

    body: bytes
    status: HTTPStatus = HTTPStatus.OK
    output: bytes | None = None

    @classmethod
    def refusal(cls, status: HTTPStatus, error: str, **more: str) -> Self:
        return cls(json.dumps({"error": error, **more}).encode(), status)

    @classmethod
    def bad_input(cls, error: InputError) -> Self:
        """With the `option` at fault and its `problem`, in the page's letters."""
        words = re.sub(r"(?:--)?(\w+)", lambda it: SYMBOLS.get(it[1], it[1]), error.problem)
        return cls.refusal(HTTPStatus.BAD_REQUEST, explain(error), problem=words, option=error.name)


def _from_a_field(name: str, value: str) -> str:
    """A field holds one number, so 2,000 is two thousand. To a command it would be a list."""
    number = value.rpartition("=")[2]  # a proof's factor follows its name
    if name in ("density", "drop", "tests") or not re.search("[,:]", number):
        return value
    if _GROUPED.fullmatch(number):
        return value.replace(",", "")
    problem = "must be one number; a comma may only mark thousands, as in 2,000"
    if re.fullmatch("[0-9]*,[0-9]+%?", number.strip()) and name not in ("n", "seed"):
        problem = f"must be one number; did you mean {number.strip().replace(',', '.')}?"
    raise InputError(name, value, problem)


def _options(words: tuple[str, ...], pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    command, _ = find_command(cli, words)
    if command is None:
        raise InputError("FORMULA", words[-1], "is not a formula of `mixbounds eval`")
    offered = {it.name: it for it in command.params if isinstance(it, click.Option)}
    for name, value in pairs:
        if name not in offered:
            raise InputError(name, None, "is not an option of this command")
        if name in ("jobs", *FORMS) or (offered[name].metavar or "").startswith(("FILE", "DIR")):
            problem = "belongs to the command line, and cannot be set by a request"
            raise InputError(name, None, problem)
        if len(value) > _LONGEST_VALUE:
            raise InputError(name, value, f"is longer than {_LONGEST_VALUE} characters")
        if not offered[name].is_flag:
            yield f"{flag_of(name)}={value}"
        elif value.lower() not in _SWITCH:
            raise InputError(name, value, "must be true or false")
        elif _SWITCH[value.lower()]:
            yield flag_of(name)
