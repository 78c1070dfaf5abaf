"""What is printed is what is checked: the text is read back, and must have the same value."""

import re
from string import ascii_letters

import pytest
import sympy as sp
from flint import arb, fmpq

from bounds.arithmetic.balls import precision
from bounds.arithmetic.symbols import Q, Qinv
from bounds.densities import GAUSSIAN
from bounds.proofs.checker.enclosure import Point
from bounds.proofs.language import functions
from bounds.proofs.library import RESULTS, argument_for
from bounds.proofs.printing import Plain, plain

CALLS = {
    "Pi": "pi", "Exp1": "E", "Infinity": "oo", "NegativeInfinity": "-oo", "Abs": "Abs({})",
    "Min": "Min({})", "Max": "Max({})", "Mean": "Mean({})", "Qinv": "Qinv({})", "Tail": "Tail({})",
    "TailInverse": "TailInverse({})", "log2": "log({}, 2)",
    "φ": "(exp(-({})**2/2)/sqrt(2*pi))", "case": "({}, {})",
    "Integral": "Integral({}, ({}, {}, {}))",
    "otherwise": "({}, True)", "Piecewise": "Piecewise({}, {})",
}  # fmt: skip


class Readable(Plain):
    """The plain text, with only names and function calls changed so that Python can read it."""

    forms = Plain.forms | CALLS

    def __init__(self, letters):
        self.names = {letter.name: f"v_{ascii_letters[i]}" for i, letter in enumerate(letters)}
        self.scope = {self.names[letter.name]: letter for letter in letters}

    def letter(self, name):
        return self.names[name]

    def product(self, factors):
        # Joined as in print, so that a missing bracket around 2L shows.
        return super().product([factor.replace(" ", "\t") for factor in factors]).replace(" ", "*")

    def read_back(self, e):
        text = re.sub(r"√(\d+|v_\w)", r"√(\1)", self(e))
        text = re.sub(r"(\d)(?=[A-Zpv(√])", r"\1*", text)
        for old, new in {"√": "sqrt", "²": "**2", "³": "**3", "⁴": "**4", "^": "**"}.items():
            text = text.replace(old, new)
        return sp.sympify(text, vars(functions) | {"Q": Q, "Qinv": Qinv} | self.scope)


@pytest.mark.parametrize("result", RESULTS)
def test_the_text_reads_back_to_the_same_value(result):
    argument, compared = argument_for(result), 0
    relations = sp.Tuple(*(step.claim for step in argument.steps)).atoms(sp.Rel)
    sides = {side for relation in relations for side in relation.args}
    for side in sides | set(argument.notation.values.values()):
        letters = sorted(side.atoms(sp.Symbol), key=str)
        values = {
            x: fmpq(50 + i) if x.is_integer else fmpq(3, 7 + i) for i, x in enumerate(letters)
        }
        with precision(256):
            point = Point(values | {functions.VARIANCE: 1, functions.FOURTH_MOMENT: 3}, GAUSSIAN)
            if side.args and arb(original := point(side)).is_finite():
                read = point(Readable(letters).read_back(side))
                assert abs(original - read) * 10**30 <= abs(original), plain(side)
                compared += 1
    assert compared >= 5


def test_a_formula_reads_as_people_write_it():
    e, L, k, n = sp.symbols("ε L k n", positive=True)
    assert plain((1 - e) * (1 - sp.sqrt(2 * L / k)) / 2) == "(1 - ε) (1 - √(2L/k))/2"
    assert [plain(sp.sqrt(x)) for x in (2 * L, L, L**3 + 1)] == ["√(2L)", "√L", "√(1 + L³)"]
    assert plain(sp.floor(sp.log(n) / sp.log(2)) * (n - k + 1)) == "(n - k + 1) floor(log2(n))"
    assert plain(sp.Function("h")(k).diff(k, 2)) == "d/dk [d/dk [h(k)]]"
