"""The text of each parameter that public functions share, written once for all their docstrings."""

import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

SHARED = {
    "n": "int: The sample size, from 2.",
    "eps": "number: The share ε of the observations that is shifted, between 0 and 1.",
    "tau": "number: The shift τ between the two components, in the units of `sigma`.",
    "rho": "number: With `M`, in place of `eps` and `tau`: the class of every mixture whose "
    "separation ε(1 - ε)τ² is at least this, in the units of `sigma` squared.",
    "M": "number: The largest shift in the class of mixtures, in the units of `sigma`.",
    "k": "int: The rank, up to n/2: the spacing from the k-th smallest value to the k-th largest.",
    "alpha": "number: The level α, between 0 and 1.",
    "beta": "number: The type II error β. It is 0.2 unless this or `power` is given.",
    "power": "number: The power 1 - β, in place of `beta`.",
    "density": 'str, distribution, function or expression: One component\'s shape: "gaussian", '
    '"laplace", "logistic", "cauchy", "t:DF" or "gennorm:SHAPE"; a symmetric scipy.stats '
    "distribution; or an even pdf, up to its constant, as a function or a sympy expression.",
    "sigma": "number: The known scale σ of one component, in the data's units.",
    "test": 'str or callable: "spacing" (the default), "variance", "ks", "hc", "lrt" or "shapiro"; '
    "or your own `statistic(x, axis)`. That gets sorted samples in units of σ, rejects at large "
    'values, and must ignore a shift unless the mean is known. With `sigma="unknown"`, for the '
    'Gaussian, the default is "shapiro" and τ is in standard deviations.',
    "known_mean": "bool: Whether the null's mean is known. The shift is then upward.",
    "hc_fraction": "number: The smallest share of the p-values that Higher Criticism reads; all "
    "of them by default.",
    "sharp": "bool: Prove the answer by a certificate of the whole spacing test, not of one rank. "
    "That comes close to the exact answer, and takes longer.",
    "only": 'str: Find one answer alone: "floor", "exact" (or "simulated"), "proved", "paper" or '
    '"variance".',
    "method": 'str: "exact", "simulate", or "certify" for an enclosure. By default exact, where '
    "the test's law is known.",
    "replicates": "int: The simulated samples in a run. The default falls as n grows.",
    "seed": "int: The seed of any simulation; 0 by default.",
    "jobs": "int: Worker processes. The result does not depend on it.",
    "progress": "callable: Called with the steps done and the steps in all.",
    "full": "bool: Do the long version of the check.",
    "details": "bool: Show more where there is more: every condition, a certificate, or in a "
    "table's figure every answer.",
    "regime": 'str: "dense" or "sparse".',
    "delta": "number: The exponent δ in ε = n^-δ, between 0 and 1.",
    "r": "number: The exponent r of the shift, positive.",
    "fourth_moment": "number: A bound B on the fourth moment, in the units of `sigma` to the "
    "fourth; the density's own by default.",
    "digits": "int: Significant digits, up to 10,000.",
}
"""Each is "kind: text"."""


def with_parameters(doc: str, defaults: Mapping[str, object], own: Mapping[str, str]) -> str:
    """`doc` with a section for the parameters in `defaults`, before the one on what is returned."""
    entries = "Parameters\n----------\n"
    for name, default in defaults.items():
        kind, _, text = (own.get(name) or SHARED[name]).partition(": ")
        if default is not inspect.Parameter.empty:
            kind += ", optional" if default is None else f", default {default}"
        entries += f"{name} : {kind}\n{_wrapped(text)}\n"
    opening, *rest = re.split(r"(?m)^(?=Returns\n-)", inspect.cleandoc(doc), maxsplit=1)
    return f"{opening.rstrip()}\n\n{entries}\n{''.join(rest)}"


@cache  # every command pays for the docstrings as it starts
def _wrapped(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 92), "    ")


def documented(**own: str) -> Callable[[Function], Function]:
    """List a public function's parameters in its docstring. `own` has those that are not shared."""

    def decorate(function: Function) -> Function:
        defaults = {it.name: it.default for it in inspect.signature(function).parameters.values()}
        function.__doc__ = with_parameters(function.__doc__ or "", defaults, own)
        return function

    return decorate
