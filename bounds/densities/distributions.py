"""scipy's two kinds of continuous distribution behind one interface, and their lookup by name."""

import difflib
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy import stats

from bounds import numerals
from bounds.densities.tail_table import Array
from bounds.errors import InputError, quoted

Function: TypeAlias = Callable[[Array], Array]

_LARGEST_SHAPE = 10_000
"""For a typed distribution. Some take time and memory that grow with a shape parameter."""
_MOST_SECONDS, _VALUES_NEEDED = 10, 10_000
BUILT_IN = {"norm": "gaussian"} | {
    it: it for it in ("laplace", "logistic", "cauchy", "t", "gennorm")
}
"""The families of scipy.stats that are built in, with our names for them."""


@dataclass(frozen=True)
class Distribution:
    """A distribution with its `loc` taken off, and its `scale` set aside.

    `own` holds those of cdf, sf, ppf and isf that it defines itself, rather than leave them to
    scipy's generic quadrature and root finding. `draw` and `moment` are None likewise. If its
    family is built in, `twin` is its NAME[:SHAPE].

    A bare pdf must be even about 0 itself, and need not have mass 1. Its `peaks` show where to look
    for that mass.
    """

    name: str
    pdf: Function
    support: tuple[float, float]
    own: Mapping[str, Function]
    draw: Callable[[Any, Any], Array] | None = None
    moment: Callable[[int], float] | None = None
    scale: Fraction = Fraction(1)
    twin: str | None = None
    is_bare_pdf: bool = False
    peaks: tuple[float, ...] = ()

    def refusal(self, problem: str) -> InputError:
        return InputError("density", self.name, problem)


def read_distribution(value: Any) -> Distribution | None:
    """From a scipy.stats object, or the text scipy:NAME[:ARG...]. None for a bare pdf."""
    if isinstance(value, str):
        return _look_up(value)
    if isinstance(value, stats.rv_continuous):
        return _classic(value, (), {})
    if isinstance(getattr(value, "dist", None), stats.rv_continuous):
        return _classic(value.dist, value.args, value.kwds)
    if isinstance(value, type) and (hasattr(value, "iccdf") or hasattr(value, "rvs")):
        raise InputError("density", value.__name__, "is a class: call it to get a distribution")
    if hasattr(value, "iccdf"):  # the newer classes, such as stats.Normal, have no public base
        return _random_variable(value)
    if (callable(value) or hasattr(value, "free_symbols")) and not hasattr(value, "rvs"):
        return None
    problem = (
        "must be a name, a continuous scipy.stats distribution, or a pdf as a function or in sympy"
    )
    raise InputError("density", type(value).__name__, problem)


def _look_up(text: str) -> Distribution:
    known = {name: it for name, it in vars(stats).items() if isinstance(it, stats.rv_continuous)}
    name, *typed = [part.strip() for part in text.split(":")[1:]] or [""]
    if name not in known:
        close = difflib.get_close_matches(name, known, n=1)
        hint = f"did you mean scipy:{close[0]}?" if close else "such as scipy:hypsecant"
        raise InputError(
            "density", text, f"must name a continuous scipy.stats distribution; {hint}"
        )
    family, shapes = known[name], _shape_names(known[name])
    if not len(shapes) <= len(typed) <= len(shapes) + 2:
        form = ":".join(["scipy", name, *map(str.upper, shapes)])
        raise InputError("density", text, f"must be written {form}, or {form}:LOC:SCALE")
    try:
        numbers = [numerals.read("density", it) for it in typed]
    except InputError as error:
        raise InputError("density", text, f"{quoted(error.value)} {error.problem}") from None
    if any(abs(it) > _LARGEST_SHAPE for it in numbers[: len(shapes)]):
        raise InputError("density", text, f"a shape must be at most {_LARGEST_SHAPE:,} in size")
    label = ":".join(["scipy", name, *map(numerals.write_exactly, numbers)])
    arguments = (*map(float, numbers[: len(shapes)]), *numbers[len(shapes) :])
    found = _classic(family, arguments, {}, label)
    return replace(found, twin=":".join([name, *typed[: len(shapes)]])) if found.twin else found


def _shape_names(family: Any) -> list[str]:
    return (family.shapes or "").replace(",", " ").split()


def _classic(
    family: Any, args: tuple[Any, ...], kwds: dict[str, Any], name: str = ""
) -> Distribution:
    built_in = type(family).__module__.startswith("scipy.")
    listed = built_in and hasattr(stats, family.name)
    title = f"scipy.stats.{family.name}" if listed else type(family).__name__
    written = [*map(str, args), *(f"{key}={value}" for key, value in kwds.items())]
    name = name or f"{title}({', '.join(written)})"
    given = dict(zip([*_shape_names(family), "loc", "scale"], args, strict=False)) | kwds
    if given.keys() < set(_shape_names(family)):
        problem = f"needs its shape parameters ({family.shapes}): call it with them"
        raise InputError("density", title, problem)
    shapes = {key: given[key] for key in _shape_names(family)}
    try:
        numerals.read("density", given.get("loc", 0))
        scale = numerals.read("density", given.get("scale", 1))
    except InputError:
        scale = Fraction(0)
    with np.errstate(all="ignore"):
        support = family.support(**shapes) if scale > 0 else (np.nan, np.nan)

    def defines(method: str) -> bool:
        return getattr(type(family), f"_{method}") is not getattr(stats.rv_continuous, f"_{method}")

    if not any(map(defines, ("pdf", "logpdf", "cdf"))):
        raise InputError("density", name, "must define its pdf or its cdf")
    pdf = partial(family.pdf, **shapes)
    if not defines("pdf") and defines("logpdf"):
        pdf = partial(_exponential_of, partial(family.logpdf, **shapes))
    elif not defines("pdf"):
        pdf = partial(_derivative_of, partial(family.cdf, **shapes))
    methods = filter(defines, ("cdf", "sf", "ppf", "isf"))
    ours = [it for it in BUILT_IN if type(family) is type(getattr(stats, it))]
    twin = (
        ":".join([*ours, *map(str, shapes.values())]) if ours and np.isinf(support).all() else None
    )
    quick_draws = built_in and (defines("rvs") or defines("ppf"))
    return Distribution(
        name=name,
        pdf=pdf,
        support=_checked(name, support),
        own={method: partial(getattr(family, method), **shapes) for method in methods},
        draw=partial(_draw_classic, family, shapes) if quick_draws else None,
        moment=partial(_classic_moment, family, shapes) if defines("stats") else None,
        scale=scale,
        twin=twin,
    )


def _exponential_of(function: Function, x: Array) -> Array:
    return np.exp(function(x))


def _derivative_of(cdf: Function, x: Array, step: float = 2.0**-16) -> Array:
    """In differences, so that it is 0 where the cdf is constant. scipy's own leaves rounding."""
    near, far = (cdf(x + h) - cdf(x - h) for h in (step, 2 * step))
    return np.maximum(8 * near - far, 0) / (12 * step)


def _draw_classic(family: Any, shapes: dict[str, Any], rng: Any, size: Any) -> Array:
    return family.rvs(**shapes, size=size, random_state=rng)


def _classic_moment(family: Any, shapes: dict[str, Any], order: int) -> float:
    variance, excess = family.stats(**shapes, moments="vk")
    return float(variance if order == 2 else (excess + 3) * variance**2)


def _random_variable(variable: Any) -> Distribution:
    name = " ".join(str(variable).split())
    support = _checked(name, variable.support())
    if any("Discrete" in kind.__name__ for kind in type(variable).__mro__):
        raise InputError("density", name, "is discrete; the test needs a density")
    if isinstance(variable, stats.Normal) and type(variable).__module__.startswith("scipy."):
        return _classic(stats.norm, (), {"scale": float(variable.sigma)})
    if type(variable) is getattr(stats, "Logistic", None):
        return _classic(stats.logistic, (), {})
    own, middle = {}, sum(support) / 2 if np.isfinite(support).all() else 0.0
    method = None if isinstance(variable, stats.Mixture) else "formula"
    for ours, theirs in {"cdf": "cdf", "sf": "ccdf", "ppf": "icdf", "isf": "iccdf"}.items():
        function = partial(getattr(variable, theirs), method=method)
        with suppress(NotImplementedError):
            function(0.5 if ours in ("ppf", "isf") else middle)
            own[ours] = function
    return Distribution(
        name=name,
        pdf=variable.pdf,
        support=support,
        own=own,
        draw=partial(_draw_variable, variable) if "ppf" in own else None,
        moment=partial(_variable_moment, variable, method),
    )


def _variable_moment(variable: Any, method: str | None, order: int) -> float:
    with suppress(NotImplementedError):
        return float(variable.moment(order, kind="central", method=method))
    return np.nan


def _draw_variable(variable: Any, rng: Any, size: Any) -> Array:
    return variable.sample(size, rng=rng)


def _checked(name: str, support: tuple[Any, Any]) -> tuple[float, float]:
    low, high = support
    if np.ndim(low) or not low < high:
        raise InputError("density", name, "must have one valid value of each parameter")
    return float(low), float(high)


class Caller:
    """Calls a distribution's functions on arrays, and gives up on one that is too slow."""

    def __init__(self, distribution: Distribution) -> None:
        self._distribution = distribution
        self._start, self._values, self._batch = time.thread_time(), 0, 8

    def __call__(self, method: str, x: Array) -> Array:
        function = self._distribution.own.get(method, self._distribution.pdf)
        flat, parts, done = np.ravel(x), [np.empty(0)], 0
        while done < flat.size:
            before, batch = time.thread_time(), flat[done : done + self._batch]
            parts.append(self._apply(method, function, batch))
            done, self._values = done + batch.size, self._values + batch.size
            if time.thread_time() - before < 0.1:
                self._batch = max(self._batch, 4 * batch.size)
            spent = time.thread_time() - self._start
            if spent > 1 and spent * max(_VALUES_NEEDED / self._values, 1) > _MOST_SECONDS:
                problem = f"its {method} is too slow to examine in {_MOST_SECONDS} seconds"
                raise self._distribution.refusal(problem)
        return np.concatenate(parts).reshape(np.shape(x))

    def _apply(self, method: str, function: Function, x: Array) -> Array:
        try:
            return np.broadcast_to(np.asarray(function(x), dtype=float), x.shape)
        except Exception:  # it may be written for one number at a time
            return np.array([self._apply_at(method, function, it) for it in x])

    def _apply_at(self, method: str, function: Function, x: Any) -> float:
        try:
            return float(np.ravel(function(x))[0])
        except ArithmeticError:  # as math.exp overflows, far out
            return np.nan
        except Exception as error:
            cause = quoted(f"{type(error).__name__}: {error}", 80)
            raise self._distribution.refusal(
                f"its {method} fails at {x:.6g} with {cause}"
            ) from error
