"""The cited facts are taken on trust, so their transcription is tested against direct sums.

A sample is n draws from three points, and every probability is a sum over all samples.
"""

import itertools
import math
import operator
import random
import statistics

import pytest
import sympy as sp
from scipy import integrate, stats

from bounds.arithmetic.floats import FLOATS
from bounds.arithmetic.symbols import Q
from bounds.densities import LAPLACE
from bounds.formulas import definitions
from bounds.proofs.language import facts, model
from bounds.proofs.language import probability as terms
from bounds.proofs.language.claims import Either, ge, gt, le, lt
from bounds.proofs.language.functions import Tail, TailInverse
from bounds.proofs.language.probability import (
    ANY_POINT,
    NULL,
    OWN_LAW,
    Count,
    Excess,
    Expect,
    Mixture,
    Ordered,
    Prob,
    X,
)
from bounds.proofs.library import RESULTS, argument_for

F = facts.F
POINTS = (-1.0, 0.5, 2.0)
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
}
FUNCTIONS = {
    sp.Add: lambda *parts: math.fsum(parts),
    sp.Mul: lambda *parts: math.prod(parts),
    sp.Pow: operator.pow,
    sp.exp: math.exp,
    sp.log: math.log,
    sp.floor: lambda x: math.floor(x + 1e-12),
    sp.Abs: abs,
    sp.Tuple: lambda *parts: all(parts),
    sp.Implies: lambda premise, claim: claim or not premise,
    Either: lambda *parts: any(parts),
    Q: lambda x: math.erfc(x / math.sqrt(2)) / 2,
    Tail: stats.laplace.sf,
    TailInverse: stats.laplace.isf,
    terms.Finite: math.isfinite,
    terms.Whole: lambda x: x == int(x),
    terms.RankBelow: lambda x: 2 ** math.floor(math.log2(x)),
}


class World:
    def __init__(self, n, seed=0):
        rng, self.n, self.known = random.Random(seed), n, {}
        weights = ([rng.uniform(0.2, 1) for _ in POINTS] for _ in range(2))
        laws = ({x: w / sum(each) for x, w in zip(POINTS, each, strict=True)} for each in weights)
        self.laws = dict(zip((NULL, F), laws, strict=True))

    def outcomes(self, law, e):
        if law == OWN_LAW:
            [count] = e.atoms(Count)
            chances = stats.binom.pmf(range(self.n + 1), self.n, self(count.args[1]))
            return [((i,), chance) for i, chance in enumerate(chances)]
        samples = itertools.product(POINTS, repeat=self.n)
        return [(sample, math.prod(map(self.laws[law].get, sample))) for sample in samples]

    def __call__(self, e, sample=None):
        if (e, sample) not in self.known:
            fixed = sample and not terms.varies(e)
            self.known[e, sample] = self(e) if fixed else self.value(e, sample)
        return self.known[e, sample]

    def value(self, e, sample):
        if e.func in (Prob, Expect, terms.Variance):
            values = [(self(e.args[1], it), chance) for it, chance in self.outcomes(*e.args)]
            mean = sum(value * chance for value, chance in values)
            spread = sum((value - mean) ** 2 * chance for value, chance in values)
            return spread if e.func is terms.Variance else mean
        if e.func is terms.Critical:
            level, statistic = e.args
            values = sorted({self(statistic, it) for it, _ in self.outcomes(NULL, statistic)})
            return next(x for x in values if self(Prob(NULL, gt(statistic, x))) <= level)
        if e in (X, ANY_POINT) or e.func is Count:
            return sample[0]
        if e == terms.SAMPLE_VARIANCE:
            return statistics.variance(sample)
        if e.func is Ordered:
            return sorted(sample)[round(self(e.args[0])) - 1]
        if e.func is Excess:
            return self.laws[F][sample[0]] / self.laws[NULL][sample[0]] - 1
        if e.func is terms.IsRank:
            return self(e.args[0]) in definitions.ranks(self.n)
        if e.is_Atom:
            sizes = {terms.n: self.n, terms.RANK_COUNT: len(definitions.ranks(self.n))}
            return sizes[e] if e in sizes else float(e)
        parts = [self(part, sample) for part in e.args]
        if not e.is_Relational:
            return FUNCTIONS[e.func](*parts)
        tied = math.isclose(*parts, rel_tol=1e-11, abs_tol=1e-13)
        return "=" in e.rel_op if tied else RELATIONS[e.rel_op](*parts)

    def always(self, claim):
        if not terms.varies(claim):
            return self(claim)
        if claim.has(ANY_POINT):
            return all(self(claim, (i / 4,)) for i in range(-4, 20))
        return all(self(claim, sample) for sample, _ in self.outcomes(F, claim))


HIGH, LOW, Y = Ordered(terms.n), Ordered(1), Excess(F)
TAILS = [relation(X, point) for relation in (lt, le, gt, ge) for point in (0.5, 1)]


def instances(world):
    mean = world(Expect(F, X))
    moments = (world(Expect(F, (X - mean) ** power)) for power in (2, 4))
    yield facts.sample_variance(F, mean, *moments)
    yield facts.union(F, gt(HIGH - LOW, 2), gt(HIGH, 1), lt(LOW, -0.5))
    yield facts.union(F, gt(HIGH, 0), gt(LOW, 0))
    yield facts.average(NULL, sp.sqrt(1 + Y), 1, (0.5, Y), (-0.5, Y**2))
    yield facts.average(NULL, X, 0, (1, X**2))
    for tail in TAILS:
        yield facts.complement(F, tail)
        yield facts.total_variation(F, tail.func(HIGH, 0.5), world(Expect(NULL, sp.sqrt(1 + Y))))
        for rank in (0, 1, 1.5, 2, world.n):
            yield facts.order_statistic(F, rank, tail, world(Prob(F, tail)))
    for p in (-0.5, 0.02, 0.3, 0.9):
        yield facts.binomial_moments(p)
        yield facts.tail_at_inverse(p)
        yield facts.critical_level(p, HIGH - LOW)
        for x in (-1.3, 0.4, 1, 1.5, 2, 3):
            yield from (facts.bernstein(p, x), facts.chebyshev(F, X, x), facts.evenness(x))
            yield from (facts.inverse_is_least(p, x), facts.critical_at_most(p, HIGH, x))
            yield from (model.laplace_tail(x), model.rank_range(x), model.rank_below(x))
    for least, step in itertools.product((0.01, 0.2), (-1, 0.7, 3)):
        yield facts.taylor(Q(ANY_POINT), 2, 1, least, step)
    yield model.rank_count()


@pytest.mark.parametrize("n", [2, 4])
def test_each_fact_is_true_wherever_its_conditions_are(n):
    world, met = World(n, seed=n), set()
    for cite in dict.fromkeys(instances(world)):
        if all(map(world.always, cite.conditions)):
            assert world.always(cite.claim), cite
            met.add(cite.source)
    assert met >= {fact.id for fact in facts.THEOREMS} - {"limit"}


@pytest.mark.parametrize(("p", "k"), [(0.01, 8), (0.2, 75), (0.5, 151), (0.9, 290)])
def test_bernstein_bounds_a_long_binomial_tail(p, k):
    bound = World(300)(facts.bernstein(p, k).claim.rhs)
    assert stats.binom.sf(k - 1, 300, p) < bound < 1


@pytest.mark.parametrize("tail", TAILS)
def test_the_model_is_the_mixture_of_the_calculator(tail):
    side = definitions.mixture_sf if ">" in tail.rel_op else definitions.mixture_cdf
    mass = World(2)(model.mass(Mixture(*map(sp.S, (0.2, -0.3, 1.5))), tail).claim.rhs)
    assert mass == pytest.approx(side(FLOATS, LAPLACE, 0.2, 1.5, float(tail.rhs) + 0.3))


def test_the_square_of_the_likelihood_ratio_agrees_with_quadrature():
    integral = model.chi_square_integral(Mixture(*map(sp.S, (0.2, -0.3, 1.5))))
    density = stats.norm.pdf

    def square(x):
        return ((0.8 * density(x + 0.3) + 0.2 * density(x - 1.2)) / density(x) - 1) ** 2 * density(
            x
        )

    stated = integrate.quad(sp.lambdify(integral.variables, integral.function, "math"), -12, 12)
    assert stated[0] == pytest.approx(integrate.quad(square, -12, 12)[0])


def test_every_fact_is_cited():
    cites = (cite for name in RESULTS for cite in argument_for(name).citations)
    assert {cite.source for cite in cites if isinstance(cite, facts.FactCitation)} == set(
        model.FACTS
    )
