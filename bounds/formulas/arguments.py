"""Reading a formula's inputs, one by one and then against each other."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

from bounds import inputs, numerals
from bounds.densities import GAUSSIAN, LAPLACE, read_density
from bounds.errors import InputError
from bounds.limits import MAX_N

Inputs = dict[str, Any]

CHOICES = ("regime", "density", "known_mean")
"""Inputs that pick a formula rather than enter it."""
LENGTH_POWERS = {"tau": 1, "M": 1, "fourth_moment": 4}
"""The power of sigma in an input's unit."""

_READERS: dict[str, Callable[[str, object], Fraction | int]] = {
    "n": lambda name, value: inputs.read_n(value),
    "k": lambda name, value: inputs.read_integer(name, value, 1, MAX_N // 2),
    **dict.fromkeys(("alpha", "beta", "power", "eps", "delta"), inputs.read_probability),
    **dict.fromkeys(("r", "fourth_moment"), inputs.read_positive),
    "sigma": lambda name, value: inputs.read_sigma(value),
    **dict.fromkeys(("tau", "M"), inputs.read_positive),
}


def read_choices(given: Inputs) -> Inputs:
    """The `CHOICES` among `given`."""
    choices: Inputs = {}
    if "density" in given:
        choices["density"] = read_density(given["density"])
    if "known_mean" in given:
        choices["known_mean"] = bool(given["known_mean"])
    if "regime" in given:
        regime = inputs.read_choice("regime", given["regime"], ("dense", "sparse"))
        covered = (GAUSSIAN,) if regime == "dense" else (GAUSSIAN, LAPLACE)
        if choices["density"] not in covered:
            names = " and ".join(density.name for density in covered)
            problem = f"the paper sets up the {regime} regime for {names} only"
            raise InputError("density", choices["density"], problem)
        choices["regime"] = regime
    return choices


def read_numbers(given: Inputs, choices: Inputs) -> Inputs:
    """The numeric inputs among `given`, exact and in range. `power` becomes `beta`."""
    numbers = {name: _READERS[name](name, given[name]) for name in _READERS if name in given}
    scale = inputs.read_scale(given.get("sigma", 1), choices.get("density", GAUSSIAN))
    for name in numbers.keys() & {"tau", "M"}:
        inputs.read_shift(name, given[name], scale)
    if "alpha" in given and given.keys() & {"beta", "power"}:
        inputs.Rates.read(given["alpha"], given.get("beta"), given.get("power"))
    if "n" in numbers and "k" in numbers:
        inputs.read_rank(given["k"], int(numbers["n"]))
    if "regime" in choices:
        _check_exponents(given, numbers, dense=choices["regime"] == "dense")
    return _with_beta(numbers)


def _with_beta(values: Inputs) -> Inputs:
    if "power" in values:
        values["beta"] = 1 - values.pop("power")
    return values


def _check_exponents(given: Inputs, numbers: Inputs, *, dense: bool) -> None:
    if "delta" in numbers and (2 * numbers["delta"] <= 1) != dense:
        span = "be at most 1/2 in the dense" if dense else "exceed 1/2 in the sparse"
        other = "sparse" if dense else "dense"
        raise InputError("delta", given["delta"], f"must {span} regime; did you mean {other}?")
    top = 0.5 if dense else 1
    if "r" in numbers and numbers["r"] >= top:
        raise InputError("r", given["r"], f"must lie strictly between 0 and {top} in this regime")


def read_expressions(given: Inputs, choices: Inputs) -> Inputs:
    """The numeric inputs in sympy. Each one that is a number is held to its range."""
    import sympy

    expressions = {
        name: value
        for name, value in given.items()
        if name in _READERS and isinstance(value, sympy.Expr) and not value.is_Number
    }
    numbers = {name: value for name, value in given.items() if name not in expressions}
    numbers |= {name: it.evalf(50) for name, it in expressions.items() if it.is_number}
    if "sigma" in expressions:  # the largest shift depends on it
        numbers.setdefault(
            "sigma", 10**100 / max(choices.get("density", GAUSSIAN).scale, Fraction(1))
        )
    exact = {name: sympy.Rational(it) for name, it in read_numbers(numbers, choices).items()}
    return exact | _with_beta(expressions)


def read_arrays(given: Inputs, choices: Inputs) -> tuple[Inputs, Any]:
    """The numeric inputs as broadcast float arrays, held to the same ranges, and their mask.

    The mask is None if no input has one. Otherwise each array holds the unmasked cells alone.
    """
    import numpy as np

    cells = {name: _cells(name, given[name]) for name in _READERS if name in given}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in cells.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in cells.items())
        raise InputError(next(iter(cells)), None, f"shapes do not broadcast: {shapes}") from None
    arrays = {name: np.broadcast_to(array.data, shape) for name, array in cells.items()}
    mask = None
    if any(np.ma.isMaskedArray(given[name]) or np.ma.is_masked(cells[name]) for name in cells):
        mask = reduce(np.logical_or, map(np.ma.getmaskarray, cells.values()), np.zeros(shape, bool))
        arrays = {name: array[~mask] for name, array in arrays.items()}
    with np.errstate(all="ignore"):
        for i in _extremes(arrays):
            read_numbers({name: float(array.flat[i]) for name, array in arrays.items()}, choices)
    return _with_beta(arrays), mask


def _cells(name: str, value: object) -> Any:
    """One input as a masked array of floats."""
    import numpy as np

    if isinstance(value, list | tuple) and any(it is np.ma.masked for it in value):
        value = np.array(value, dtype=object)
    try:
        cells: Any = np.ma.asarray(value)
    except ValueError:
        raise InputError(name, value, "must have rows of one length") from None
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    floats, mask = np.zeros(cells.shape), np.ma.getmaskarray(cells).copy()
    for index, cell in np.ndenumerate(cells.data):
        mask[index] |= cell is np.ma.masked
        floats[index] = 0 if mask[index] else _to_float(name, cell)
    return np.ma.array(floats, mask=mask)


def _extremes(arrays: Inputs) -> set[int]:
    """The cells to read: every range is an interval in one of these measures."""
    measures = [*arrays.values(), *(arrays[name] % 1 for name in arrays.keys() & {"n", "k"})]
    pairs = [("k", "n"), ("tau", "sigma"), ("M", "sigma"), ("alpha", "power")]
    measures += [arrays[a] / arrays[b] for a, b in pairs if a in arrays and b in arrays]
    measures.append(arrays.get("alpha", 0 * measures[0]) + arrays.get("beta", 0))
    return {i for it in measures if it.size for i in (it.argmin(), it.argmax())}


def _to_float(name: str, value: object) -> float:
    number = numerals.read(name, value)
    if abs(number) > 10**300:
        raise InputError(name, value, "is too large for an array of floats")
    return float(number)
