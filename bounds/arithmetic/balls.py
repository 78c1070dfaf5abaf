"""Ball arithmetic in Arb, and the only two ways out of it: `decide` and `to_digits`.

Rationals stay exact (`fmpq`) until a transcendental function meets them, so 1 - alpha - beta
loses nothing. A ball comparison is False for both "no" and "unknown", so both directions are
tested, and the working precision is raised until one is True or a cap is reached.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce

from flint import arb, fmpq, fmpz

from bounds.arithmetic import Number, tails
from bounds.arithmetic.precision import precision
from bounds.errors import OutOfReach
from bounds.grades import Verdict
from bounds.numerals import lay_out, write

START_BITS = 96
MAX_BITS = 16384


def precisions(start: int = START_BITS, cap: int = MAX_BITS) -> Iterator[int]:
    """Working precisions to try in turn, doubling."""
    while start < cap:
        yield start
        start *= 2
    yield cap


def exact(*values: Fraction | int) -> list[Number]:
    """Rationals as inputs to ball arithmetic."""
    return [BALLS.exact(value) for value in values]


def to_fraction(x: Number) -> Fraction:
    """A rational, or the midpoint of a ball of moderate size."""
    if isinstance(x, arb):
        mantissa, exponent = x.mid().man_exp()
        return int(mantissa) * Fraction(2) ** int(exponent)
    return Fraction(int(fmpq(x).p), int(fmpq(x).q))


def sign_verdict(margin: Number, *, strict: bool = True) -> Verdict:
    """Whether margin > 0, or margin >= 0, at the present precision."""
    if margin > 0 if strict else margin >= 0:
        return Verdict.HOLDS
    if margin <= 0 if strict else margin < 0:
        return Verdict.FAILS
    return Verdict.UNDECIDED


def decide(margin: Callable[[], Number], *, strict: bool = True, cap: int = MAX_BITS) -> Verdict:
    """Whether `margin()` is positive, at as much precision as that takes.

    >>> decide(lambda: BALLS.pi - fmpq(355, 113))
    'fails'
    """
    for bits in precisions(cap=cap):
        with precision(bits):
            verdict = sign_verdict(margin(), strict=strict)
        if verdict is not Verdict.UNDECIDED:
            break
    return verdict


def to_digits(compute: Callable[[], Number], digits: int) -> str:
    """`compute()` rounded to nearest at `digits` significant digits, all of them right, or "inf".

    >>> to_digits(lambda: BALLS.pi, 20)
    '3.1415926535897932385'
    """
    start = START_BITS + digits * 10 // 3
    cap = start + MAX_BITS
    for bits in precisions(start, cap):
        with precision(bits):
            text = ball_digits(compute(), digits, on_tie=bits == cap)
        if text is not None:
            return text
    raise OutOfReach("digits", digits, f"cannot be certified within {cap:,} bits of precision")


def ball_digits(x: Number, digits: int, *, on_tie: bool = False) -> str | None:
    """The digits of one ball, or None if it is too wide to tell them.

    `on_tie` accepts a narrow ball on a rounding edge: no precision resolves an exact tie.
    """
    if not isinstance(x, arb):
        return write(to_fraction(x), digits)
    if x.is_zero():
        return "0"
    if x == arb.pos_inf():
        return "inf"
    if not x.is_finite() or x.rel_accuracy_bits() < digits * 10 // 3 + 4:
        return None
    leading = int((abs(x).mid().log() / arb.const_log10()).mid().floor().unique_fmpz())
    for guess in (leading, leading - 1, leading + 1):
        scaled = abs(x) * arb(10) ** (digits - 1 - guess)
        if fmpz(10) ** (digits - 1) <= scaled.upper() < fmpz(10) ** digits:
            break
    nudged = scaled + fmpq(1, 2)
    figures = (nudged.mid() if on_tie else nudged).floor().unique_fmpz()
    if figures is None:
        return None
    text = str(figures)
    return lay_out(bool(x < 0), text[:digits], guess + len(text) - digits)


def _from_arb(function: Callable[[arb], arb]) -> Callable[["Balls", Number], Number]:
    """Arb's own function, as a method that takes a rational too."""
    return lambda self, x: function(arb(x))


class Balls:
    """The `Arithmetic` of exact rationals and Arb balls, at the present precision."""

    inf = arb.pos_inf()
    exp = _from_arb(arb.exp)
    log = _from_arb(arb.log)
    log1p = _from_arb(arb.log1p)
    log_gamma = _from_arb(arb.lgamma)
    cot_pi = _from_arb(arb.cot_pi)
    student_sf, student_isf = staticmethod(tails.student_sf), staticmethod(tails.student_isf)
    gennorm_sf, gennorm_isf = staticmethod(tails.gennorm_sf), staticmethod(tails.gennorm_isf)

    @property
    def pi(self) -> Number:
        return arb.pi()

    def exact(self, value: Fraction | int) -> Number:
        return fmpq(value.numerator, value.denominator)

    def sqrt(self, x: Number) -> Number:
        if isinstance(x, fmpq) and x >= 0:
            root = fmpq(x.p.isqrt(), x.q.isqrt())
            if root * root == x:
                return root
        return arb(x).sqrt()

    def power(self, x: Number, y: Number) -> Number:
        return arb(x) ** arb(y)

    def abs(self, x: Number) -> Number:
        return abs(x)

    def abs_power(self, x: Number, y: Number) -> Number:
        size = abs(arb(x))
        return size ** arb(y) if size > 0 else (size.upper() ** arb(y)).union(arb(0))

    def min(self, x: Number, y: Number) -> Number:
        if x <= y:
            return x
        return y if y <= x else arb(x).min(arb(y))

    def floor_log2(self, n: Number) -> Number:
        return fmpq(int(n).bit_length() - 1)

    def atan2(self, y: Number, x: Number) -> Number:
        return arb.atan2(arb(y), arb(x))

    def normal_sf(self, x: Number) -> Number:
        return (x / arb(2).sqrt()).erfc() / 2

    def normal_isf(self, p: Number) -> Number:
        return arb(2).sqrt() * arb(2 * p).erfcinv()

    def if_positive(
        self, x: Number, then: Callable[[], Number], otherwise: Callable[[], Number]
    ) -> Number:
        if x > 0:
            return then()
        return otherwise() if x <= 0 else arb(then()).union(arb(otherwise()))

    def min_over_ranks(self, n: Number, term: Callable[[Number], Number]) -> Number:
        return reduce(self.min, (term(fmpq(2**j)) for j in range(int(self.floor_log2(n)))))


BALLS = Balls()
