"""One definition, offered to any number of digits, as printed, in sympy and over arrays."""

import inspect
from collections import namedtuple
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from bounds.arithmetic import Arithmetic, Number
from bounds.arithmetic.balls import BALLS, START_BITS, ball_digits, precision, to_digits
from bounds.densities import GAUSSIAN
from bounds.errors import SYMBOLS, InputError, OutOfReach
from bounds.formulas import arguments
from bounds.formulas.arguments import CHOICES, LENGTH_POWERS, Inputs
from bounds.formulas.value import Value
from bounds.grades import Grade
from bounds.inputs import DEFAULT_ALPHA, DEFAULT_BETA, read_integer
from bounds.numerals import Numeral, write_exactly
from bounds.parameters import with_parameters

if TYPE_CHECKING:
    import numpy as np
    import sympy

    from bounds.formulas.equations import Equation

_DEFAULTS = {"alpha": DEFAULT_ALPHA, "beta": DEFAULT_BETA}
_RETURNS = "Returns\n-------\nValue\n    The value to `digits` significant digits, with its grade."
_MOST_DIGITS = 10_000
_FLOAT_DIGITS = range(9, 5, -1)
"""The digits to try for a density in floats. One that cannot give the fewest is refused."""


class Formula:
    """A formula of the paper. Call it for digits, or use one of its methods.

    Inputs go by keyword. `power` may replace `beta`. Where there is a `sigma`, lengths such as
    tau, M and the result are in the data's units.
    """

    def __init__(
        self,
        symbol: str,
        definition: Callable[..., Number],
        *,
        length_power: int = 0,
        notes: Callable[..., list[str]] | None = None,
        parts: Mapping[str, "Formula"] | None = None,
        left_side: str | None = None,
    ) -> None:
        """The docstring of the `definition` has its statement, and then an example."""
        self.symbol, self._left_side, self._parts = symbol, left_side or symbol, parts or {}
        self._definition, self._length_power, self._notes = definition, length_power, notes
        _, *parameters = inspect.signature(definition).parameters.values()
        self._parameters = {it.name: it.default for it in parameters}
        self._required = [it.name for it in parameters if it.default is it.empty]
        names = list(self._parameters)
        if "beta" in names:
            names.insert(names.index("beta") + 1, "power")
        if length_power or LENGTH_POWERS.keys() & names:
            names.append("sigma")
        self.inputs = tuple(names)
        """The names of the inputs that it takes."""
        statement, prompt, example = (inspect.getdoc(definition) or "").partition(">>>")
        doc = f"{statement}{_RETURNS}\n\nExamples\n--------\n{prompt}{example}"
        self.__doc__ = with_parameters(doc, self._defaults(), {})

    def _defaults(self) -> dict[str, object]:
        usual = _DEFAULTS | {"beta": None, "power": None, "density": "gaussian", "sigma": 1}
        return {name: (self._parameters | usual)[name] for name in self.inputs} | {"digits": 15}

    def __repr__(self) -> str:
        return f"<formula {self.symbol} of {', '.join(self.inputs)}>"

    def __call__(self, *, digits: Numeral = 15, **inputs: Any) -> Value:
        """The value to `digits` significant digits, every one of them right."""
        given, choices = self._read(inputs, complete=True)
        numbers = arguments.read_numbers(given, choices)
        digits = read_integer("digits", digits, 1, _MOST_DIGITS)
        exact = {name: BALLS.exact(number) for name, number in numbers.items()}
        notes = self._notes(**_standardised(BALLS, exact, choices)[0]) if self._notes else []
        shown = self._echo(numbers, choices)

        def compute() -> Number:
            return self._evaluate(BALLS, exact, choices)

        if "density" not in choices or choices["density"].rigorous:
            return Value(self.symbol, to_digits(compute, digits), Grade.DIGITS, shown, (*notes,))
        notes.append("The density is computed in floats, so only their digits are given.")
        with precision(START_BITS):
            ball = compute()
            texts = (ball_digits(ball, min(digits, count)) for count in _FLOAT_DIGITS)
            text = next(filter(None, texts), None)
        if text is None:
            problem = f"is not accurate this far in its tail: {choices['density'].weakness}"
            raise OutOfReach("density", choices["density"], problem)
        return Value(self.symbol, text, Grade.EXACT, shown, (*notes,))

    def equation(self, **inputs: Any) -> "Equation":
        """The formula as the paper writes it, in letters. Print it, or take its `latex`."""
        from bounds.arithmetic.terms import TERMS, name
        from bounds.formulas.equations import write_equation

        given, choices = self._read(inputs, complete=False)
        numbers = arguments.read_numbers(given, choices)
        letters = {it: name(SYMBOLS.get(it, it)) for it in (*self._unknowns(inputs), *numbers)}
        parts = {}
        for label, part in self._parts.items():
            own = {it: letters[it] for it in letters if it in part.inputs}
            parts[label] = part._evaluate(TERMS, own, {})
        formula, shown = self._evaluate(TERMS, letters, choices), self._echo(numbers, choices)
        unknowns = tuple(it for it in letters if it not in numbers)
        return write_equation(self._left_side, formula, parts, shown, unknowns)

    def _repr_latex_(self) -> str | None:
        return None if "regime" in self.inputs else self.equation()._repr_latex_()

    @property
    def symbols(self) -> "tuple[sympy.Symbol, ...]":
        """The symbols that `symbolic` uses, as a named tuple: `rho_star.symbols.n`."""
        from bounds.arithmetic.symbols import symbol

        names = self._unknowns({})
        return namedtuple("Symbols", names)(*map(symbol, names))

    def symbolic(self, **inputs: Any) -> "sympy.Expr":
        """The sympy expression. An input is a number or a sympy expression, or stays a symbol.

        Those symbols are positive, so they are not a plain `Symbol("n")`. Take them from `symbols`,
        or pass your own in.
        """
        from bounds.arithmetic.symbols import PORTABLE_SYMBOLS, symbol

        given, choices = self._read(inputs, complete=False)
        unset = {name: symbol(name) for name in self._unknowns(inputs)}
        with precision(START_BITS):  # sympy may set mpmath's precision, so threads take turns
            values = unset | arguments.read_expressions(given, choices)
            return self._evaluate(PORTABLE_SYMBOLS, values, choices)

    def latex(self, **inputs: Any) -> str:
        """`symbolic` as LaTeX."""
        from bounds.arithmetic.symbols import latex

        with precision(START_BITS):
            return latex(self.symbolic(**inputs))

    def array(self, **inputs: Any) -> "np.ndarray":
        """The values over broadcast numpy arrays, as doubles with no grade. Masks are kept."""
        import numpy as np

        from bounds.arithmetic.floats import FLOATS

        given, choices = self._read(inputs, complete=True)
        arrays, mask = arguments.read_arrays(given, choices)
        if "density" in choices and "n" in arrays:
            choices["density"].require_accuracy(int(arrays["n"].max(initial=2)), 1e-6)
        with np.errstate(all="ignore"):
            values = np.array(self._evaluate(FLOATS, arrays, choices))
        for i in np.flatnonzero(np.isnan(values)):  # doubles have met 0 × ∞, which balls do not
            cell = {name: BALLS.exact(Fraction(array.flat[i])) for name, array in arrays.items()}
            values.flat[i] = float(to_digits(partial(self._evaluate, BALLS, cell, choices), 17))
        if mask is None:
            return values[()]
        kept = np.ma.array(np.full(np.shape(mask), np.nan), mask=mask)
        kept.data[~mask] = values
        return kept

    def _unknowns(self, inputs: Inputs) -> tuple[str, ...]:
        """The inputs that stay symbols if they are left out."""
        names = [name for name in self._required if name not in CHOICES]
        if "fourth_moment" in self._parameters and inputs.get("density") is None:
            names.append("fourth_moment")
        return tuple(names)

    def _echo(self, numbers: Inputs, choices: Inputs) -> dict[str, str]:
        shown = {name: write_exactly(numbers[name]) for name in self.inputs if name in numbers}
        return shown | {name: str(choice) for name, choice in choices.items() if choice}

    def _read(self, inputs: Inputs, *, complete: bool) -> tuple[Inputs, Inputs]:
        """What was given, with the defaults if it must be `complete`, and the choices among it."""
        for name in inputs.keys() - set(self.inputs):
            problem = f"is not an input of {self.symbol}, which takes {', '.join(self.inputs)}"
            raise InputError(name, inputs[name], problem)
        given = {name: value for name, value in inputs.items() if value is not None}
        if "density" in self._parameters:
            given.setdefault("density", GAUSSIAN)
        for name in self._required:
            if name in given or (name == "beta" and "power" in given):
                continue
            if complete and name in _DEFAULTS:
                given[name] = _DEFAULTS[name]
            elif complete or name in CHOICES:
                raise InputError(name, None, f"is required for {self.symbol}")
        if "power" in given and "beta" in given:
            raise InputError("power", given["power"], "give beta or power, not both")
        return given, arguments.read_choices(given)

    def _evaluate(self, ar: Arithmetic, numbers: Inputs, choices: Inputs) -> Number:
        standard, unit = _standardised(ar, numbers, choices)
        value = self._definition(ar, **standard)
        return (
            value * unit**self._length_power if self._length_power and unit is not None else value
        )


def _standardised(ar: Arithmetic, numbers: Inputs, choices: Inputs) -> tuple[Inputs, Number]:
    """A definition's arguments, and their unit of length: sigma times the density's own scale.

    The unit is None where there is neither, so that no factor 1 is printed.
    """
    standard = numbers | choices
    unit = standard.pop("sigma", None)
    if (scale := choices.get("density", GAUSSIAN).scale) != 1:
        unit = ar.exact(scale) if unit is None else ar.exact(scale) * unit
    if unit is not None:
        for name in standard.keys() & LENGTH_POWERS:
            standard[name] = standard[name] / unit ** LENGTH_POWERS[name]
    return standard, unit
