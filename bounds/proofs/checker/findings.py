"""What the checker says of a step."""

from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from bounds.arithmetic.balls import ball_digits, precision
from bounds.grades import Verdict
from bounds.numerals import write_exactly
from bounds.proofs.checker.region import BITS, Witness
from bounds.proofs.language.claims import Expr, Values
from bounds.proofs.printing import plain

_DIGITS = (5, 10, 20, 40)


@dataclass(frozen=True)
class Counterexample:
    """The letters' values `at` which a `relation` is false, and its two sides there."""

    at: dict[str, str]
    relation: Expr
    left: str | None
    right: str | None


@dataclass(frozen=True)
class Finding:
    """A verdict. Unless it is `holds`, the `reason` says why not."""

    verdict: Verdict
    reason: str | None = None
    counterexample: Counterexample | None = None

    def only_at(self, values: Values) -> "Finding":
        """For the claim at these values of some letters. A counterexample elsewhere is none."""
        if self.counterexample is None:
            return self
        at = dict(self.counterexample.at)
        if any(at.pop(x.name, None) not in (None, _written(e)) for x, e in values.items()):
            return NOT_SHOWN
        return replace(self, counterexample=replace(self.counterexample, at=at))


NOT_SHOWN = Finding(Verdict.UNDECIDED, "The checker found neither a proof nor a counterexample.")


def _written(value: Expr) -> str:
    return write_exactly(Fraction(value.p, value.q)) if value.is_Rational else plain(value)


def in_numbers(witness: Witness, claim: Expr, shown: Expr) -> Counterexample:
    """With as many digits as it takes to tell the two sides apart."""
    with precision(BITS):
        point = witness.point()

        def written(e: Expr, digits: int) -> str | None:
            return {sp.oo: "∞", -sp.oo: "-∞"}.get(e) or ball_digits(point(e), digits)

        left = right = None
        for digits in _DIGITS if claim.is_Relational else ():
            left, right = (written(side, digits) for side in claim.args)
            if left != right:
                break
    at = {letter.name: _written(value) for letter, value in witness.values.items()}
    if witness.density:
        at["density"] = str(witness.density)
    return Counterexample(at, shown, left, right)
