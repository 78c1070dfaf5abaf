"""What is recorded of an erratum or a remark, and the numbers that their computations share."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, ball_digits
from bounds.formulas import definitions as formulas
from bounds.grades import Grade

RATE = Fraction(1, 20)
"""α and β, in every counterexample."""

ALPHA = BETA = BALLS.exact(RATE)
BITS = 512
"""For the certified items. A comparison of balls is True only where it is certain."""


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """What is `printed` at `where`, a `counterexample` of some `grade`, the `repair`, and whether
    the result `survives`. It is `confirmed` if the counterexample came out as one in this run.

    Its `kind` is "error", "slip" (of the pen) or "convention" (an assumption left unsaid), and the
    proofs cite it by its `number`. Mathematics in the texts stands between dollars.
    """

    number: int
    where: str
    printed: str
    counterexample: str
    confirmed: bool
    grade: Grade = Grade.CERTIFIED
    repair: str
    survives: str
    kind: str = "error"


@dataclass(frozen=True)
class Remark:
    """A `remark` on the paper at `where`, which makes no statement false.

    It is `confirmed` if its `evidence`, of some `grade`, came out as stated in this run. All three
    are None if only reading can check it.
    """

    where: str
    remark: str
    evidence: str | None = None
    confirmed: bool | None = None
    grade: Grade | None = None


def number(text: str | int | Fraction) -> Number:
    return BALLS.exact(Fraction(text))


def shown(x: Number, digits: int = 5) -> str:
    return ball_digits(x, digits) or "(undecided)"


def level_at(n: int) -> Number:
    """α/K."""
    return formulas.bonferroni_level(BALLS, number(n), ALPHA)
