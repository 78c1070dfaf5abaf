"""The letters that several proofs share, and their values in a scenario."""

from fractions import Fraction

import sympy as sp

from bounds.arithmetic.balls import BALLS, exact, precision, to_fraction
from bounds.arithmetic.symbols import SYMBOLS
from bounds.densities import GAUSSIAN
from bounds.formulas import definitions
from bounds.proofs.language.argument import Scenario
from bounds.proofs.language.claims import Expr
from bounds.proofs.language.probability import RANK_COUNT
from bounds.proofs.language.probability import alpha as alpha
from bounds.proofs.language.probability import n as n

k, beta, eps, tau, M = sp.symbols("k β ε τ M", positive=True)
delta, r, Delta = sp.symbols("δ r Δ", positive=True)
a, c, mu1, x, y, z = sp.symbols("a c μ_1 x y z", real=True)
half = sp.S.Half


def phi(point: Expr) -> Expr:
    return GAUSSIAN.pdf(SYMBOLS, point)


def inputs(scenario: Scenario) -> dict[Expr, Expr]:
    """The values that a scenario gives directly."""
    values: dict[Expr, Fraction | int] = {n: scenario.n, alpha: scenario.rates.alpha, mu1: 0}
    values |= {beta: scenario.rates.beta, RANK_COUNT: len(definitions.ranks(scenario.n))}
    if scenario.mixture and scenario.M:
        values |= {eps: scenario.mixture.eps, tau: scenario.mixture.shift, M: scenario.M}
    return {letter: SYMBOLS.exact(value) for letter, value in values.items()}


def rank_for_lemma(scenario: Scenario) -> Expr:
    """The first rank that reaches 8L, or else the last."""
    with precision(64):
        level = definitions.bonferroni_level(BALLS, *exact(scenario.n, scenario.rates.alpha))
        least = to_fraction(definitions.least_n(BALLS, level))
    ranks = definitions.ranks(scenario.n)
    return sp.Integer(next((rank for rank in ranks if rank >= least), ranks[-1]))


def exponents(scenario: Scenario, regime: str) -> dict[Expr, Expr]:
    """The inputs, with δ and r in place of ε and τ."""
    values = inputs(scenario)
    weight, shift = values.pop(eps), values.pop(tau)
    del values[M]
    return values | {
        delta: definitions.regime_delta(SYMBOLS, n, weight),
        r: definitions.regime_r(SYMBOLS, n, shift, regime, scenario.density),
    }
