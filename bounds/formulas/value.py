"""A formula's value, which behaves as a number and keeps its digits and its grade."""

import numbers
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb

from bounds import numerals
from bounds.arithmetic.balls import START_BITS, precision
from bounds.errors import InputError
from bounds.grades import Grade

if TYPE_CHECKING:
    import mpmath
    import sympy

_FLOAT_DIGITS = 15


def _comparison(holds: Callable[[Any, Any], bool]) -> Callable[["Value", object], bool]:
    def compare(self: "Value", other: object) -> bool:
        if isinstance(other, Value):
            return holds(self.decimal, other.decimal)
        if not isinstance(other, numbers.Number):
            return NotImplemented
        try:
            return holds(self.decimal, numerals.read("other", other))
        except InputError:  # infinite, not a number, or beyond the size of an input
            return bool(holds(self.mpf, other))

    return compare


def _in_floats(apply: Callable[[Any, Any], Any]) -> Callable[["Value", object], float]:
    def operate(self: "Value", other: object) -> float:
        # mpmath and sympy are left to convert a Value themselves, which keeps its digits.
        if isinstance(other, int | float | Fraction | Value):
            return apply(float(self), float(other))
        return NotImplemented

    return operate


@dataclass(frozen=True, eq=False)
class Value:
    """The `value` of the formula `symbol`: a decimal string rounded to nearest, or "inf".

    It compares and formats as that decimal does, and arithmetic on it gives floats. `float(value)`,
    `value.decimal` and `value.mpf` convert it. `inputs` are as they were read, with defaults.
    """

    symbol: str
    value: str
    grade: Grade
    inputs: dict[str, str]
    notes: tuple[str, ...] = ()

    @property
    def decimal(self) -> Decimal:
        return Decimal(self.value)

    @property
    def mpf(self) -> "mpmath.mpf":
        """The value as an mpmath number that keeps all its digits, whatever `mp.dps` is."""
        import mpmath

        if self.value == "inf":
            return mpmath.inf
        # Through Arb, since Python will not read an integer of thousands of digits.
        with precision(START_BITS + 4 * len(self.value)):
            return mpmath.mp.make_mpf(arb(self.value)._mpf_)

    def _mpmath_(self, prec: int, rounding: str) -> "mpmath.mpf":
        return self.mpf

    def _sympy_(self) -> "sympy.Expr":
        import sympy

        return sympy.Float(self.mpf, max(len(self.decimal.as_tuple().digits), _FLOAT_DIGITS))

    def __str__(self) -> str:
        return self.value

    def __float__(self) -> float:
        return float(self.value)

    def __int__(self) -> int:
        return int(self.decimal)

    def __round__(self, places: int | None = None) -> float:
        return round(self.decimal) if places is None else round(float(self), places)

    def __format__(self, spec: str) -> str:
        """As a float would be written, unless that asks for more digits or range than it has."""
        number = self.decimal
        if not spec:
            return self.value
        if number.is_infinite() or self._fits_a_float(spec):
            return format(float(self), spec)
        if spec.endswith("d") and self.value.lstrip("-").isdigit():
            return format(int(number), spec)
        with localcontext(Context(rounding=ROUND_HALF_EVEN)):
            return format(number, spec)

    def _fits_a_float(self, spec: str) -> bool:
        asked, leading = re.search(r"(?:\.(\d+))?([eEfFgG%]?)$", spec), self.decimal.adjusted()
        if not asked or not asked[0] or abs(leading) > 300:
            return False
        before_the_point = leading + 3 if asked[2] in ("f", "F", "%") else 1
        return int(asked[1] or 6) + before_the_point <= _FLOAT_DIGITS

    def __hash__(self) -> int:
        return hash(float(self))

    def __neg__(self) -> float:
        return -float(self)

    def __abs__(self) -> float:
        return abs(float(self))

    __eq__ = _comparison(operator.eq)  # type: ignore[assignment]
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __add__ = __radd__ = _in_floats(operator.add)
    __mul__ = __rmul__ = _in_floats(operator.mul)
    __sub__, __rsub__ = _in_floats(operator.sub), _in_floats(lambda a, b: b - a)
    __truediv__, __rtruediv__ = _in_floats(operator.truediv), _in_floats(lambda a, b: b / a)
    __pow__, __rpow__ = _in_floats(operator.pow), _in_floats(lambda a, b: b**a)
