"""A saved answer as a tree of parts, each with the scenario that it speaks of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from bounds import numerals
from bounds.errors import InputError, quoted
from bounds.grades import Verdict
from bounds.inputs import Mixture, Rates, read_integer, read_n
from bounds.inputs.mixture_class import MixtureClass
from bounds.limits import MAX_N

_DEEPEST = 12
_SCENARIO = {"n", "eps", "tau", "rho", "M", "alpha", "beta", "density", "sigma"}
_HOW_FOUND = {"sharp", "target", "balance"}
_FLAGS = ("known_mean", "use_alpha_n")
LABELS = ("format_version", "title", "method", "sd", "reason", "conclusion", "notes", "remark")
"""Fields that name or describe an answer, and are no part of its claims."""

Claim = Iterator[str]
"""A generator that reads a part, and yields a claim in words, or ends if the part makes none.

What follows the `yield` decides the claim, and raises `Refused` unless it holds. So a whole file
can be read before any of it is decided.
"""


class Refused(Exception):
    """Its arguments are the reason and the verdict."""


def require(truth: object, reason: str) -> None:
    """The claim fails unless this is true. A `Verdict` may also leave it undecided."""
    if not truth:
        raise Refused(reason, truth if isinstance(truth, Verdict) else Verdict.FAILS)


def require_proof(truth: object, reason: str) -> None:
    """The claim is undecided unless this is true."""
    require(truth or Verdict.UNDECIDED, reason)


def is_float_of(saved: Fraction, value: Fraction) -> bool:
    """Whether they agree as closely as a number that was saved as a float can."""
    return abs(saved - value) <= abs(value) / 2**52


@dataclass(frozen=True)
class Part:
    """One JSON object, under its `key`. A field that is missing reads as None."""

    fields: Mapping[str, Any]
    key: str = ""
    parent: "Part | None" = None

    def __getitem__(self, name: str) -> Any:
        return self.fields.get(name)

    @property
    def where(self) -> str:
        return f"{self.parent.where}.{self.key}".lstrip(".") if self.parent else self.key

    @property
    def owner(self) -> "Part":
        """The answer that it belongs to: the nearest part that has inputs."""
        return self if "inputs" in self.fields or not self.parent else self.parent.owner

    @property
    def inputs(self) -> Mapping[str, Any]:
        given = self.owner["inputs"]
        texts = given.values() if isinstance(given, Mapping) and len(given) < 32 else [None]
        if not all(isinstance(text, str) and len(text) <= 2000 for text in texts):
            raise InputError("inputs", None, "must be an object with a few short strings")
        for flag in _FLAGS:
            if given.get(flag, "true") != "true":
                raise InputError(flag, given[flag], 'must be "true", or be left out')
        return given

    def child(self, key: str) -> "Part | None":
        return Part(self[key], key, self) if isinstance(self[key], Mapping) else None

    @property
    def is_hypothesis(self) -> bool:
        return self.key.startswith("hypotheses[")

    def walk(self, depth: int = 0) -> Iterator["Part"]:
        yield self
        for name, value in self.fields.items():
            yield from self._within(quoted(name), value, depth + 1)

    def _within(self, key: str, value: object, depth: int) -> Iterator["Part"]:
        if depth > _DEEPEST:
            raise InputError(self.where, None, "is nested too deeply")
        if isinstance(value, Mapping):
            yield from Part(value, key, self).walk(depth)
        for index, item in enumerate(value if isinstance(value, list) else ()):
            if isinstance(item, list | Mapping):
                yield from self._within(f"{key}[{index}]", item, depth + 1)

    @property
    def is_about_a_class(self) -> bool:
        return "M" in self.inputs and "tau" not in self.inputs

    @property
    def unknown(self) -> str:
        """What was solved for."""
        names = ("n", "rho", "beta") if self.is_about_a_class else ("n", "tau", "eps")
        missing = [name for name in names if name not in self.inputs]
        if len(missing) != 1:
            raise InputError("inputs", None, f"must have all but one of {', '.join(names)}")
        return missing[0]

    def number(self, name: str) -> Fraction:
        """From the inputs, or else from this part. Where both have it, they agree to a float."""
        given, own = self.inputs.get(name), self[name]
        value = numerals.read(name, own if given is None else given)
        if own is not None and not is_float_of(numerals.read(name, own), value):
            raise InputError(name, own, f"differs from the input {quoted(given)}")
        return value

    def count(self, name: str) -> int:
        return read_integer(name, self.number(name), 1, MAX_N)

    def ends(self, name: str, value: Any = None) -> tuple[Fraction, Fraction]:
        """An enclosure: this field, or a `value` within it."""
        pair = self[name] if value is None else value
        if not isinstance(pair, list) or len(pair) != 2:
            raise InputError(name, None, "must hold a lower and an upper end")
        return numerals.read(name, pair[0]), numerals.read(name, pair[1])

    @property
    def n(self) -> int:
        return read_n(self.number("n"))

    @property
    def rates(self) -> Rates:
        return Rates.read(self.number("alpha"), self.number("beta"))

    @property
    def known_mean(self) -> bool:
        return "known_mean" in self.inputs

    @property
    def known_scale(self) -> bool:
        return self.inputs.get("sigma") != "unknown"

    @property
    def knowledge(self) -> dict[str, bool]:
        """What the floor may take a test to know."""
        return {"known_mean": self.known_mean, "known_scale": self.known_scale}

    @property
    def _density(self) -> tuple[object, object]:
        return self.inputs.get("density"), self.inputs.get("sigma") if self.known_scale else 1

    @property
    def null(self) -> Mixture:
        return Mixture.read(0, 0, *self._density, allow_null=True)

    def mixture(self, *, allow_null: bool = False) -> Mixture:
        eps, tau = self.number("eps"), self.number("tau")
        return Mixture.read(eps, tau, *self._density, allow_null=allow_null)

    def mixture_class(self, rho: Fraction | None) -> MixtureClass:
        return MixtureClass.read(rho, self.number("M"), *self._density)

    def allow(self, *options: str) -> None:
        """Any other option might change what a claim means. "unknown" allows an unknown σ."""
        given = {*self.inputs, *([] if self.known_scale else ["unknown"])}
        for option in sorted(given - _SCENARIO - _HOW_FOUND - set(options)):
            require_proof(False, f"nothing proves it with the option {quoted(option)}")
        around = self.owner.parent
        if around and "inputs" in around.owner.fields:  # only the power in `check` has its own
            shared = {name: around.inputs.get(name, text) for name, text in self.inputs.items()}
            agrees = self.owner.key == "real_power" and shared == self.inputs
            require(agrees, "its inputs are not those of the answer around it")

    def others(self, *names: str) -> list[str]:
        """The fields that say something, and are neither labels nor named here."""
        empty = (name for name, it in self.fields.items() if it is None or it is False or it == [])
        known = {"grade", *LABELS, *names, *empty}
        return [name for name in self.fields if name not in known]

    def has_only(self, *names: str) -> None:
        """A claim names the fields that it decides, so that no other number passes with it."""
        for name in self.others(*names):
            require_proof(False, f"nothing proves its {quoted(name)}")
