"""Wording that several views share."""

import math
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction

from bounds.numerals import read, write, write_count
from bounds.theorems.theorem_6_1 import list_ranks as list_ranks
from bounds.theorems.theorem_6_1 import name_rank as name_rank
from mixbounds.render.blocks import Text

_SYMBOLS = {
    "eps": "ε", "tau": "τ", "alpha": "α", "beta": "β", "sigma": "σ", "delta": "δ", "rho": "ρ",
    "fourth_moment": "B", "true_sigma": "true σ", "hc_fraction": "share of p-values",
}  # fmt: skip
_NOUNS = {
    "n": "sample size", "eps": "weight", "tau": "shift", "alpha": "level", "sigma": "scale",
    "beta": "type II error", "M": "largest shift", "rho": "separation", "k": "rank",
}  # fmt: skip
_FLAGS = {"known_mean": "known mean", "use_t": "t in place of q"}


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
    return write(1 - read("beta", inputs["beta"]), 12)


def paragraphs(lines: Iterable[str]) -> list[Text]:
    """A terminal shows them with no blank line between."""
    return [Text(line, tight=bool(i)) for i, line in enumerate(lines)]


def deviations(inputs: Mapping[str, str], sd: float | None) -> list[str]:
    """What τ is in standard deviations, where σ is not one."""
    if inputs["density"] == "gaussian":
        return []
    if sd is None:
        return ["This density has no standard deviation; σ is its scale."]
    if "tau" not in inputs:
        return [f"This density's standard deviation is {sd:.4g}, in the units of τ."]
    share = float(read("tau", inputs["tau"])) / sd
    return [f"τ = {inputs['tau']} is {share:.3g} standard deviations, since one is {sd:.4g} here."]


def short_count(n: int, rounding: str = ROUND_CEILING, longest: int = 10**15) -> str:
    """A sample size, rounded toward safety if it is too long to read."""
    text = write_count(n)
    return text if n < longest or "^" in text else write(n, 4, rounding)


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
    places = 1 - math.floor(math.log10(max(high - low, 1e-12)))
    ends = (
        Decimal(repr(float(end))).quantize(Decimal(10) ** -places, rounding)
        for end, rounding in ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    )
    return "{:f} to {:f}".format(*ends)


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
