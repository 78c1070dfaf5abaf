"""Wording that several views share."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from typing import Any

from bounds.errors import SYMBOLS
from bounds.grades import Scope
from bounds.numerals import read, write, write_count, write_exactly
from mixbounds.render.blocks import Text

_SYMBOLS = SYMBOLS | {"true_sigma": "true σ", "hc_fraction": "share of p-values", "balance": "β/α"}
_NOUNS = {
    "n": "sample size", "eps": "weight", "tau": "shift", "alpha": "level", "sigma": "scale",
    "beta": "type II error", "M": "largest shift", "rho": "separation", "k": "rank",
}  # fmt: skip
_FLAGS = {"known_mean": "known mean", "use_t": "t in place of q", "use_alpha_n": "each rank at α_n"}


def symbol(name: str) -> str:
    return _SYMBOLS.get(name, name)


def noun(name: str) -> str:
    """An input on a figure's axis."""
    return f"{_NOUNS.get(name, '')} {symbol(name)}".lstrip()


def written(name: str, value: str) -> str:
    """An input's value for reading."""
    return write_count(int(read(name, value))) if name in ("n", "k") else value


def scenario(inputs: Mapping[str, str]) -> str:
    """A result's inputs, as "n = 2,000, ε = 0.25, gaussian"."""
    parts = []
    for name, value in inputs.items():
        if name in ("density", "regime"):
            parts.append(value)
        elif name in _FLAGS:
            parts.append(_FLAGS[name])
        elif name in ("test", "column", "sharp"):
            continue  # named in a view's first sentence
        elif (name, value) == ("sigma", "unknown"):
            parts.append("σ unknown")
        elif (name, value) != ("sigma", "1"):
            parts.append(f"{symbol(name)} = {written(name, value)}")
    return ", ".join(parts)


def power_wanted(inputs: Mapping[str, str]) -> str:
    """Never rounded: up would claim too much of a test, and down too much of the floor."""
    return write_exactly(1 - read("beta", inputs["beta"]))


def paragraphs(lines: Iterable[str]) -> list[Text]:
    """A terminal shows them with no blank line between."""
    return [Text(line, tight=bool(i)) for i, line in enumerate(lines)]


def distinct_notes(results: Sequence[Any]) -> list[str]:
    """Of a table's rows, each once. One that is not true of them all says so."""
    rows = Counter(note for result in results for note in dict.fromkeys(result.notes))
    return [note if rows[note] == len(results) else f"In some rows: {note}" for note in rows]


def has_own_scale(inputs: Mapping[str, str]) -> bool:
    """Whether the density comes with a scale, which σ multiplies."""
    return inputs["density"].startswith("scipy:")


def deviations(inputs: Mapping[str, str], sd: float | None) -> list[str]:
    """What τ is in standard deviations, where σ is not one."""
    if inputs["density"] == "gaussian":
        return []
    if sd is None:
        role = "multiplies its own" if has_own_scale(inputs) else "is its"
        return [f"This density has no standard deviation; σ {role} scale."]
    if "tau" not in inputs:
        return [f"This density's standard deviation is {sd:.4g}, in the units of τ."]
    share = float(read("tau", inputs["tau"])) / sd
    return [f"τ = {inputs['tau']} is {share:.3g} standard deviations, since one is {sd:.4g} here."]


def rounded(n: int | None, scope: Scope, longest: int = 10**13) -> str:
    """A sample size. One that is too long to read is rounded, if its `scope` covers the result.

    >>> [rounded(16_777_138, scope, 10**7) for scope in Scope]
    ['16,777,138', '1.678e7', '1.677e7']
    """
    text = "-" if n is None else write_count(n)
    if n is None or n < longest or "^" in text or scope is Scope.POINT:
        return text
    return write(n, 4, ROUND_CEILING if scope is Scope.ONWARD else ROUND_FLOOR)


def count_range(counts: Iterable[int | None]) -> str:
    """Such as "2,000 to 5,000", or one number if they are all the same."""
    least, *others = sorted(set(filter(None, counts))) or [0]
    return f"{least:,} to {others[-1]:,}" if others else f"{least:,}"


def places(value: float, count: int, rounding: str) -> str:
    """A bound, to `count` decimal places."""
    return f"{Decimal(repr(float(value))).quantize(Decimal(10) ** -count, rounding):f}"


def with_error(printed: str, value: float, error: float | None) -> str:
    """The bound on how far the number as `printed` is from the truth."""
    return error_bound((error or 1e-16) + abs(float(printed) - value))


def error_bound(error: float) -> str:
    """An error to one digit, rounded up.

    >>> error_bound(2.1e-7)
    '3e-7'
    """
    return write(Fraction(repr(float(error))), 1, ROUND_CEILING)


def outward(low: float, high: float) -> str:
    """An interval, widened to the digits that show its width.

    >>> outward(0.29671, 0.31333)
    '0.296 to 0.314'
    """
    if low == high:
        return f"{low:.15g}"
    count = 1 - math.floor(math.log10(max(high - low, 1e-12)))
    return f"{places(low, count, ROUND_FLOOR)} to {places(high, count, ROUND_CEILING)}"


def to_error(value: float, error: float, most: int = 5) -> str:
    """A value to at most `most` significant digits, and to no place finer than its error.

    >>> to_error(0.8123456, 2e-7), to_error(0.8123456, 0.002), to_error(1.0, 1e-8)
    ('0.81235', '0.81', '1.00000')
    """
    if value == 0:
        return "0"
    # A probability that rounds to 1 keeps the places of its neighbours just below.
    leading = -1 if value == 1 else math.floor(math.log10(abs(value)))
    finest = math.ceil(math.log10(error)) if error > 0 else leading - most
    digits = max(1, min(most, leading - finest + 1))
    if -5 <= leading < digits:
        return f"{value:.{digits - 1 - leading}f}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"
