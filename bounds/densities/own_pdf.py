"""A function or a sympy expression as the pdf of a distribution, up to its constant."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bounds.densities.distributions import Caller, Distribution, Function
from bounds.densities.tail_table import Array
from bounds.errors import InputError, quoted

_PROBES = np.union1d(2.0 ** np.arange(-200, 200), 2.0 ** np.arange(-10, 30, 1 / 64))
_NEGLIGIBLE = 1e-9
_MOST_PEAKS = 30


def read_pdf(value: Any) -> Distribution:
    """Its mass is only roughly 1, and the examination finds the rest of the constant.

    The name starts with "pdf:", so that no function's own name can pass for a built-in density.
    """
    symbolic = hasattr(value, "free_symbols")
    name = f"pdf:{quoted(value if symbolic else getattr(value, '__name__', type(value).__name__))}"
    function = _lambdified(value, name) if symbolic else value
    unscaled = Distribution(name, partial(_scaled, function, 1.0), (-np.inf, np.inf), own={})
    call = Caller(unscaled)
    call("pdf", np.ones(1))  # so that a function which always fails does so at a plain number
    sides = call("pdf", np.array([-_PROBES, _PROBES]))
    sides[np.isnan(sides)] = 0
    sides[np.isinf(sides) & np.isfinite(np.roll(sides, 1, 1) + np.roll(sides, -1, 1))] = 0  # poles
    heights = sides.mean(axis=0)
    mass, by_octave = float(np.trapezoid(heights, _PROBES)), heights * _PROBES
    if problem := _fault(sides, mass):
        raise unscaled.refusal(problem)
    peaks = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:]))
    heaviest = tuple(_PROBES[peaks[np.argsort(-by_octave[peaks])[:_MOST_PEAKS]]])
    pdf = partial(_scaled, function, 2 * mass)
    return replace(unscaled, pdf=pdf, peaks=heaviest, is_bare_pdf=True)


def _fault(sides: Array, mass: float) -> str | None:
    """A gross one, from the values at the probes below 0 and above it."""
    if not sides.any():
        return "is zero wherever it was tried"
    if sides.min() < -_NEGLIGIBLE * sides.max() or sides.min() == -np.inf:
        x = min(np.array([-_PROBES, _PROBES])[sides < 0], key=lambda x: abs(np.log(abs(x))))
        return f"is negative at {x:.6g}; outside its support a pdf must be 0"
    below, above = np.trapezoid(sides, _PROBES)
    if not math.isclose(below, above, rel_tol=0.01):
        masses = f"a mass of {below:.2g} below and {above:.2g} above"
        return f"is not symmetric about 0 ({masses}); the test needs an even density"
    near, far = sides[0, [0, -1]] * _PROBES[[0, -1]] > _NEGLIGIBLE * mass
    # One that grows until it overflows would pass for one with a bounded support.
    if near or far or not mass < 1e200 * max(sides[0, 0], 1):
        where = "near 0" if near else "far from 0"
        return f"is not integrable: its mass {where} is infinite, or all but so"
    return None


def _lambdified(expression: Any, name: str) -> Function:
    import sympy

    if isinstance(expression, sympy.Lambda):
        expression = expression.expr
    symbols = sorted(expression.free_symbols, key=str)
    if len(symbols) != 1:
        found = ", ".join(map(str, symbols)) or "none"
        problem = f"must have one free symbol, but has {found}; give any parameter its value"
        raise InputError("density", name, problem)
    return sympy.lambdify(symbols, expression, ["scipy", "numpy"])


def _scaled(function: Function, mass: float, x: Array) -> Array:
    values = np.asarray(function(x))
    if np.iscomplexobj(values) and values.imag.any():
        raise ValueError("the value is not real")
    if values.dtype == object:
        values = np.vectorize(float)(values)  # which refuses None, as numpy's own cast does not
    return values.real / mass
