"""What a request may ask: a command line that touches no file and starts no process."""

import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field

import click

from bounds import InputError
from mixbounds.cli.main import cli
from mixbounds.cli.options import FORMATS, flag_of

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

    A glance shows the power `wanted`, which is no option of its command. `known` is the command's
    output, pickled, if a worker has found that already.
    """

    words: tuple[str, ...]
    options: tuple[tuple[str, str | None], ...]
    form: str
    wanted: str = ""
    known: bytes | None = field(default=None, compare=False)

    @classmethod
    def read(cls, path: str, query: Iterable[tuple[str, str]], form: str) -> "Question":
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
        offered = _offered(words)
        given = (_read_option(offered, *pair) for pair in pairs)
        return cls(words, tuple(option for option in given if option), form, wanted)

    @property
    def is_figure(self) -> bool:
        return self.form.endswith("svg")

    @property
    def is_quick(self) -> bool:
        return self.words[0] in QUICK_COMMANDS and not self.is_figure

    @property
    def arguments(self) -> list[str]:
        """Each value is tied to its option, so that it can never be read as another."""
        options = (flag if value is None else f"{flag}={value}" for flag, value in self.options)
        return [*self.words, *options]

    @property
    def command_line(self) -> str:
        options = [word for option in self.options for word in option if word is not None]
        figure = ["--plot", f"{self.words[0]}.svg"] if self.is_figure else []
        return shlex.join(["mixbounds", *self.words, *options, *figure])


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


def _offered(words: tuple[str, ...]) -> dict[str, click.Option]:
    command: click.Command | None = cli
    for word in words:
        if isinstance(command, click.Group):
            command = command.get_command(click.Context(command), word)
    if command is None:
        raise InputError("FORMULA", words[-1], "is not a formula of `mixbounds eval`")
    return {
        flag.removeprefix("--").replace("-", "_"): option
        for option in command.params
        if isinstance(option, click.Option)
        for flag in option.opts
    }


def _read_option(
    offered: dict[str, click.Option], name: str, value: str
) -> tuple[str, str | None] | None:
    if name not in offered:
        raise InputError(name, None, "is not an option of this command")
    option = offered[name]
    if name in ("jobs", "methods", *FORMATS) or (option.metavar or "").startswith(("FILE", "DIR")):
        raise InputError(name, None, "belongs to the command line, and cannot be set by a request")
    if len(value) > _LONGEST_VALUE:
        raise InputError(name, value, f"is longer than {_LONGEST_VALUE} characters")
    if not option.is_flag:
        return flag_of(name), value
    if value.lower() not in _SWITCH:
        raise InputError(name, value, "must be true or false")
    return (flag_of(name), None) if _SWITCH[value.lower()] else None
