"""Breaking a proof on purpose: reading what is to be dropped from it, and what altered."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

from bounds.arithmetic.symbols import SYMBOLS
from bounds.errors import InputError, quoted
from bounds.inputs import read_positive
from bounds.numerals import Numeral
from bounds.proofs.language.argument import Argument
from bounds.proofs.language.claims import Expr

Drop: TypeAlias = str | Iterable[str] | None
Alter: TypeAlias = str | Iterable[str] | Mapping[str, Numeral] | None
Factors: TypeAlias = tuple[tuple[Expr, Fraction], ...]

_FACTOR_DIGITS = 30


@dataclass(frozen=True)
class Changes:
    """The ids of the steps and hypotheses `dropped`, and the `factors` that alter names."""

    dropped: tuple[str, ...] = ()
    factors: Factors = ()


def read_changes(argument: Argument, drop: Drop, alter: Alter) -> Changes:
    dropped = dict.fromkeys(_read_id(argument, value) for value in _several(drop))
    pairs = alter.items() if isinstance(alter, Mapping) else map(_split, _several(alter))
    factors: dict[Expr, Fraction] = {}
    for typed, factor in pairs:
        name = _read_name(argument, typed)
        if name in factors:
            raise InputError("alter", typed, "is altered twice")
        factors[name] = _read_factor(factor)
    return Changes(tuple(dropped), tuple(factors.items()))


@lru_cache(maxsize=64)
def altered(argument: Argument, factors: Factors) -> Argument:
    """The same proof, with each of these names defined as a multiple of what it was."""
    if not factors:
        return argument
    old = argument.notation.values
    new = {name: SYMBOLS.exact(factor) * old[name] for name, factor in factors}
    return replace(argument, notation=argument.notation.redefined(new))


def spelled(name: Expr) -> str:
    """A name in ASCII, without its arguments.

    >>> from sympy import Symbol
    >>> [spelled(Symbol(name)) for name in ("ρ(k,n)", "ρ*", "χ²", "Δ", "g_0")]
    ['rho', 'rho_star', 'chi2', 'Delta', 'g_0']
    """

    def greek(match: re.Match[str]) -> str:
        word = unicodedata.name(match[0]).split()[-1].replace("LAMDA", "LAMBDA")
        word = word.replace("EPSILON", "EPS")
        return word.capitalize() if match[0].isupper() else word.lower()

    bare = name.name.partition("(")[0].replace("*", "_star").replace("²", "2")
    return re.sub("[Α-ω]", greek, bare)


def _several(value: object) -> Iterable[object]:
    if value is None:
        return ()
    return value if isinstance(value, Iterable) and not isinstance(value, str | bytes) else (value,)


def _read_id(argument: Argument, value: object) -> str:
    """A step may also be given by its number."""
    steps = [step.id for step in argument.steps]
    hypotheses = [hypothesis.id for hypothesis in argument.hypotheses]
    known = {id: id for id in (*steps, *hypotheses)}
    known |= {str(number): id for number, id in enumerate(steps, 1)}
    text = value.strip().lower() if isinstance(value, str) else quoted(value)
    if text not in known:
        raise InputError(
            "drop",
            value,
            f"must be a step of {argument.title} ({', '.join(steps)}) or one of its hypotheses "
            f"({', '.join(hypotheses)})",
        )
    return known[text]


def _split(value: object) -> tuple[str, str]:
    if not isinstance(value, str) or not re.fullmatch(r"[^=]+=\s*[^=\s][^=]*", value):
        raise InputError("alter", value, "must be NAME=FACTOR, such as t=0.001")
    name, _, factor = value.partition("=")
    return name, factor.strip()


def _read_name(argument: Argument, value: object) -> Expr:
    names = argument.notation.values
    for name in names if isinstance(value, str) else ():
        short = name.name.partition("(")[0]
        if str(value).strip() in (name.name, short, spelled(name), spelled(name).replace("_", "")):
            return name
    known = ", ".join(map(spelled, names))
    raise InputError("alter", value, f"must name a definition in {argument.title}: {known}")


def _read_factor(value: object) -> Fraction:
    factor, largest = read_positive("alter", value), 10**_FACTOR_DIGITS
    if max(factor.numerator, factor.denominator) > largest:
        problem = f"must be a ratio of two whole numbers up to 1e{_FACTOR_DIGITS}"
        raise InputError("alter", value, problem)
    return factor
