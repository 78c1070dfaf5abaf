"""Wording that several views share."""

import math
from collections.abc import Mapping
from decimal import ROUND_CEILING
from fractions import Fraction

from bounds.numerals import read, write, write_count

_SYMBOLS = {
    "eps": "ε", "tau": "τ", "alpha": "α", "beta": "β", "sigma": "σ", "delta": "δ", "rho": "ρ",
    "fourth_moment": "B",
}  # fmt: skip
_LONGEST_COUNT = 10**15


def scenario(inputs: Mapping[str, str]) -> str:
    """A result's inputs, as "n = 2,000, ε = 0.25, gaussian"."""
    parts = []
    for name, value in inputs.items():
        if name in ("density", "regime"):
            parts.append(value)
        elif name == "known_mean":
            parts.append("known mean")
        elif name in ("n", "k"):
            parts.append(f"{name} = {write_count(int(read(name, value)))}")
        elif (name, value) != ("sigma", "1"):
            parts.append(f"{_SYMBOLS.get(name, name)} = {value}")
    return ", ".join(parts)


def short_count(n: int, rounding: str = ROUND_CEILING) -> str:
    """A sample size, rounded toward safety if it is too long to read."""
    text = write_count(n)
    return text if n < _LONGEST_COUNT or "^" in text else write(n, 4, rounding)


def error_bound(error: float) -> str:
    """An error to one digit, rounded up.

    >>> error_bound(2.1e-7)
    '3e-7'
    """
    return write(Fraction(repr(float(error))), 1, ROUND_CEILING)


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
