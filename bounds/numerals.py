"""Numbers as people type them, read to exact rationals and written back."""

import numbers
import re
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
)
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias

from bounds.errors import InputError
from bounds.limits import MAX_EXPONENT

Numeral: TypeAlias = str | SupportsFloat
"""Text such as "5%", "1/20" or "10^9", or any real number. The float 0.05 means 1/20."""

_CONSTANT_DIGITS = 50
_LONGEST = 2000
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})"
_FACTOR = re.compile(
    rf"(?P<base>{_DECIMAL})"
    r"(?:[eE](?P<tens>[+-]?[0-9]+)|\^(?P<open>\()?(?P<power>[+-]?[0-9]+)(?(open)\)))?"
)
_EXAMPLES = "0.05, 5%, 1/20, 1e-12 or 1e9"
_SEVERAL = "must be one number; for several, use verify.sweep, or a formula's .array"
_NOT_RATIONAL = "has no exact decimal; choose how many digits to give"
_TOO_FAR = f"its size must lie between 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT}"
_LARGEST = 10**MAX_EXPONENT
_LISTED_RANKS = 4


def read(name: str, value: object) -> Fraction:
    """The exact value of a numeral; `name` labels the error.

    >>> read("alpha", "5%"), read("n", "2**20"), read("eps", 0.1)
    (Fraction(1, 20), Fraction(1048576, 1), Fraction(1, 10))
    """
    if value is None:
        raise InputError(name, None, "is required")
    number = _read_text(name, value) if isinstance(value, str) else _read_number(name, value)
    if number and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST:
        raise InputError(name, value, _TOO_FAR)
    return number


def _read_number(name: str, value: Any) -> Fraction:
    """No library's print settings or working precision may take part."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float):
        return _read_text(name, float.__repr__(value))
    if isinstance(value, Decimal):
        return _read_decimal(name, value)
    if isinstance(getattr(value, "decimal", None), Decimal):  # the result of another formula
        return _read_decimal(name, value.decimal)
    if getattr(value, "is_number", False) is True and not value.is_Number:  # as sympy.sqrt(2)
        raise InputError(name, value, f"{_NOT_RATIONAL}, as with .evalf(50)")
    if isinstance(value, numbers.Real) and callable(value):  # as mpmath.pi
        return _read_binary(name, value(dps=_CONSTANT_DIGITS))
    if isinstance(value, numbers.Number) and hasattr(value, "_mpf_"):
        return _read_binary(name, value)
    if getattr(value, "ndim", None) == 0:
        return _read_numpy(name, value)
    if isinstance(value, numbers.Real):
        return _read_text(name, str(value))
    several = hasattr(value, "__len__") and not isinstance(value, bytes)
    raise InputError(
        name, value, _SEVERAL if several else f"must be one number, such as {_EXAMPLES}"
    )


def _read_decimal(name: str, value: Decimal) -> Fraction:
    if not value.is_finite():
        raise InputError(name, value, _not_a_number(""))
    if value and abs(value.adjusted()) > MAX_EXPONENT + 1:
        raise InputError(name, value, _TOO_FAR)
    return Fraction(value) if value else Fraction(0)


def _read_binary(name: str, value: Any) -> Fraction:
    """A float of mpmath or sympy, as the binary fraction that it is."""
    negative, mantissa, exponent, bits = map(int, value._mpf_)
    if exponent and not mantissa:
        raise InputError(name, value, _not_a_number(""))
    if abs(exponent + bits) > 4 * MAX_EXPONENT:
        raise InputError(name, value, _TOO_FAR)
    return (-mantissa if negative else mantissa) * Fraction(2) ** exponent


def _read_numpy(name: str, value: Any) -> Fraction:
    """A scalar or an array of no dimensions. A float of any width means its shortest decimal."""
    import numpy as np

    if np.ma.is_masked(value):
        raise InputError(name, None, "is masked, so it has no value")
    scalar = np.asarray(value)[()]
    if isinstance(scalar, np.floating):
        return _read_text(name, np.format_float_scientific(scalar, trim="-"))
    return read(name, scalar.item() if isinstance(scalar, np.generic) else scalar)


def _read_text(name: str, typed: str) -> Fraction:
    if len(typed) > _LONGEST:
        raise InputError(name, typed, f"is longer than {_LONGEST} characters")
    text = typed.strip().replace("−", "-").replace("**", "^").replace("×", "*")
    text = re.sub(r"\s*([*/^%])\s*", r"\1", text)
    number = Fraction(-1 if text.startswith("-") else 1, 100 if text.endswith("%") else 1)
    body = re.sub(r"^[+-]|%$", "", text)
    parts = re.split(r"([*/])", body)
    if len(parts) > 5:
        raise InputError(name, typed, _not_a_number(text))
    for operator, part in zip(["*", *parts[1::2]], parts[::2], strict=True):
        match = _FACTOR.fullmatch(part)
        if not match:
            raise InputError(name, typed, _not_a_number(text))
        base = Fraction(match["base"].replace("_", ""))
        tens, power = int(match["tens"] or 0), int(match["power"] or 1)
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        # Checked before the power is taken, which could fill the memory.
        if abs(tens) > 4 * MAX_EXPONENT or abs(power) * bits > 16 * MAX_EXPONENT:
            raise InputError(name, typed, _TOO_FAR)
        try:
            factor = base**power * Fraction(10) ** tens
            number = number * factor if operator == "*" else number / factor
        except ZeroDivisionError:
            raise InputError(name, typed, "divides by zero") from None
    return number


def _not_a_number(text: str) -> str:
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+", text):
        return f"a comma is ambiguous; did you mean {text.replace(',', '')}?"
    if re.fullmatch(r"[+-]?[0-9]*,[0-9]+%?", text):
        return f"use a decimal point; did you mean {text.replace(',', '.')}?"
    return f"must be a finite number, such as {_EXAMPLES}"


def write(number: Fraction | int, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    """A rational to at most `digits` significant digits.

    >>> write(Fraction(1, 20)), write(Fraction(2, 3), 3), write(Fraction(1, 10**30))
    ('0.05', '0.667', '1e-30')
    """
    context = Context(prec=digits, rounding=rounding, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(Decimal(number.numerator), Decimal(number.denominator))
    exact = Fraction(rounded) == number
    sign, figures, exponent = (context.normalize(rounded) if exact else rounded).as_tuple()
    leading = int(exponent) + len(figures) - 1
    return lay_out(bool(sign), "".join(map(str, figures)), leading, padded=exact)


def write_outward(
    low: Fraction | float, high: Fraction | float, digits: int = 6
) -> tuple[str, str]:
    """The ends of an enclosure, each rounded away from the other."""
    return write(Fraction(low), digits, ROUND_FLOOR), write(Fraction(high), digits, ROUND_CEILING)


def write_exactly(number: Fraction | int) -> str:
    """Text that `read` turns back into the same rational: a decimal if there is one."""
    places = number.denominator.bit_length()
    if 10**places % number.denominator:
        return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"
    return write(number, places + number.numerator.bit_length() + 1)


def lay_out(negative: bool, figures: str, leading: int, *, padded: bool = False) -> str:
    """Significant figures as text, the first standing for 10^leading.

    Zeros are added before the point only if `padded`, since they would pass for digits.
    """
    sign = "-" if negative else ""
    if -5 <= leading < 0:
        return f"{sign}0.{'0' * (-leading - 1)}{figures}"
    if leading >= 0 and (leading < len(figures) or (padded and leading < 16)):
        whole, rest = figures[: leading + 1].ljust(leading + 1, "0"), figures[leading + 1 :]
        return f"{sign}{whole}.{rest}".rstrip(".")
    return f"{sign}{figures[0]}.{figures[1:]}".rstrip(".") + f"e{leading}"


def write_count(n: int) -> str:
    """A sample size for reading, never rounded.

    >>> write_count(1230), write_count(10**18)
    ('1,230', '10^18')
    """
    zeros = len(str(n)) - 1
    return f"10^{zeros}" if zeros >= 6 and n == 10**zeros else f"{n:,}"


def list_ranks(ranks: tuple[int, ...]) -> str:
    """ "rank 64", "ranks 64, 128, 256", or the span of many."""
    if len(ranks) <= _LISTED_RANKS and ranks[-1] < 10**6:
        return f"{'ranks' if len(ranks) > 1 else 'rank'} {', '.join(map(str, ranks))}"
    first, last = (name_rank(k) for k in (ranks[0], ranks[-1]))
    return f"rank {first}" if len(ranks) == 1 else f"{len(ranks)} ranks, {first} to {last}"


def name_rank(k: int) -> str:
    return f"2^{k.bit_length() - 1}" if k >= 10**6 and k.bit_count() == 1 else str(k)
