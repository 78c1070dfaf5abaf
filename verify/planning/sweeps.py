"""One question over lists and ranges of its inputs."""

import itertools
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Generic, TypeVar

from bounds import numerals
from bounds.brief import brief
from bounds.densities import read_density
from bounds.errors import InputError
from bounds.inputs import read_n, read_positive, read_probability, read_shift, read_sigma
from bounds.parameters import documented
from bounds.progress import Progress
from verify.workers import read_jobs, run_all

Result = TypeVar("Result")

MAX_ROWS = 2000
_TOO_MANY = f"makes a table of more than {MAX_ROWS:,} rows"

_READERS: dict[str, Callable[[str, object], object]] = {
    "n": lambda name, value: read_n(value),
    "alpha": read_probability,
    "beta": read_probability,
    "power": read_probability,
    "sigma": lambda name, value: read_sigma(value),
    "true_sigma": read_positive,
    "target": read_probability,
    "balance": read_positive,
    "fourth_moment": read_positive,
    "delta": read_probability,
    "r": read_positive,
    "k": read_positive,
    "M": read_positive,
    "rho": read_positive,
    "eps": lambda name, value: read_probability(name, value, closed=True),
    "tau": lambda name, value: read_shift(name, value, Fraction(10**100), zero=True),
}
"""The inputs that may vary, slowest first, so that neighbouring rows share a calibration."""


@brief("varied")
@dataclass(frozen=True)
class Sweep(Generic[Result]):
    """One of `results` for each combination of the inputs named in `varied`."""

    varied: tuple[str, ...]
    results: tuple[Result, ...]


@documented(
    function="callable: `check`, `size`, `detect`, `power`, `calibrate`, `bounds.membership` "
    "or a formula.",
    inputs="keywords: Its arguments. Any number of the scenario may be a list.",
)
def sweep(
    function: Callable[..., Result],
    *,
    jobs: numerals.Numeral | None = None,
    progress: Progress | None = None,
    **inputs: Any,
) -> Sweep[Result]:
    """Ask one question at every combination of the inputs that are lists.

    A list is a sequence, text such as "0.01,0.05", or a range that includes its ends: "1:4:0.5"
    adds 0.5 at each step, and "100:1e6:x10" multiplies by 10.

    Returns
    -------
    Sweep
        The names of the inputs that vary, and a result for each row; at most 2,000.

    Examples
    --------
    >>> from verify import size
    >>> table = sweep(size, eps=0.25, tau="2:3:0.5", only="paper")
    >>> [row.paper.n for row in table.results]
    [1230, 648, 406]
    """
    varied = {name: _expand(name, inputs[name]) for name in listed(inputs)}
    if math.prod(map(len, varied.values())) > MAX_ROWS:
        raise InputError(list(varied)[-1], None, _TOO_MANY)
    if "density" in inputs:  # examining a scipy one takes a while, so do it once
        inputs["density"] = read_density(inputs["density"])
    rows = itertools.product(*varied.values())
    tasks = [(partial(function, **inputs | dict(zip(varied, row, strict=True))),) for row in rows]
    return Sweep(tuple(varied), tuple(run_all(operator.call, tasks, read_jobs(jobs), progress)))


def listed(inputs: dict[str, Any]) -> list[str]:
    """The names of the inputs that are lists or ranges."""
    return [name for name in _READERS if _is_list(inputs.get(name))]


def _is_list(value: object) -> bool:
    if isinstance(value, str):
        return "," in value or ":" in value
    return hasattr(value, "__iter__") and getattr(value, "ndim", 1) > 0


def _expand(name: str, value: Any) -> list[Any]:
    if not isinstance(value, str):
        values = list(itertools.islice(value, MAX_ROWS + 1))
    else:
        # "0,05" and "10,000" are surely single numbers, and `read` says how to write them.
        if re.fullmatch(r"0,[0-9]+%?|[0-9,]+,0[0-9]+[0-9,]*", value.strip()):
            numerals.read(name, value)
        values = [it for part in value.split(",") for it in _range(name, part)]
    if not values:
        raise InputError(name, None, "is an empty list")
    for each in values:
        _READERS[name](name, each)
    return values


def _range(name: str, text: str) -> list[str]:
    if ":" not in text:
        return [text]
    if text.count(":") != 2:
        raise InputError(name, text, "a range is START:STOP:STEP, such as 1:4:0.5 or 10:1000:x10")
    *ends, last = text.split(":")
    multiplies = last.strip().lower().startswith(("x", "*", "×"))
    start, stop = (numerals.read(name, end) for end in ends)
    step = numerals.read(name, last.strip()[1:] if multiplies else last)
    if step <= 0 or stop < start:
        raise InputError(name, text, "a range needs START ≤ STOP and a positive STEP")
    if multiplies:
        return _multiples(name, text, start, stop, step)
    if stop - start >= step * MAX_ROWS:
        raise InputError(name, text, _TOO_MANY)
    return [numerals.write_exactly(start + i * step) for i in range((stop - start) // step + 1)]


def _multiples(
    name: str, text: str, start: Fraction, stop: Fraction, factor: Fraction
) -> list[str]:
    """Each is rounded to six digits, or for n and k to a whole number."""
    if start <= 0 or factor <= 1:
        raise InputError(name, text, "a log-spaced range needs START > 0 and a factor above 1")
    values: list[Fraction] = []
    while start <= stop:
        if len(values) == MAX_ROWS:
            raise InputError(name, text, _TOO_MANY)
        values.append(start)
        start = Fraction(numerals.write(start * factor, 120))  # or its digits would pile up
    written = (
        str(round(value)) if name in ("n", "k") else numerals.write(value) for value in values
    )
    return list(dict.fromkeys(written))
