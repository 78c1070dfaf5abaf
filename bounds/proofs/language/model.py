"""The paper's definitions of its model and its two tests, as facts that a step can cite."""

from functools import partial

import sympy as sp

from bounds.densities import GAUSSIAN, LAPLACE
from bounds.proofs.language.claims import Expr, both, eq, ge, gt, implies, le, lt, put
from bounds.proofs.language.facts import THEOREMS, Fact, Statement, between, k, require_tail, u, x
from bounds.proofs.language.functions import FOURTH_MOMENT, Mean, Tail, Z
from bounds.proofs.language.grammar import Refused
from bounds.proofs.language.probability import (
    ANY_RANK,
    ANY_TEST,
    CALIBRATED_LEVEL,
    HAS_LEVEL,
    NULL,
    RANK_COUNT,
    SAMPLE_VARIANCE,
    SPACING_TEST,
    VARIANCE_TEST,
    Bound,
    Critical,
    Excess,
    Expect,
    Finite,
    IsRank,
    Minimax,
    Mixture,
    Ordered,
    Prob,
    RankBelow,
    SomeRank,
    Spacing,
    Whole,
    X,
    alpha,
    n,
    varies,
)

_definition = partial(Fact, kind="definition")
_MIXTURE = Mixture(*sp.symbols("ε μ_1 τ", real=True))


def components(law: Expr) -> list[tuple[Expr, Expr]]:
    """The weight and the centre of each."""
    if law == NULL:
        return [(sp.S.One, sp.S.Zero)]
    if not isinstance(law, Mixture):
        raise Refused(f"{law} is neither the null nor a mixture")
    weight, centre, shift = law.args
    return [(1 - weight, centre), (weight, centre + shift)]


SAMPLE = _definition(
    "model",
    "the model",
    "The $n$ observations are independent. Let $Z$ have the even density, with tail $Φ̄$. Under "
    "the null an observation $X$ is $Z$. Under the mixture $f$ it is $Z + μ_1$, or with "
    "probability $ε$ it is $Z + μ_1 + τ$. The mean of a polynomial of degree 4 in $X$ is finite "
    "if the fourth moment $m_4$ of $Z$ is.",
)


@SAMPLE.form(_MIXTURE, gt(X, x))
def mass(law: Expr, tail: Expr) -> Statement:
    """`tail` compares one observation with a number."""
    require_tail(tail)
    above = sum(weight * Tail(tail.rhs - centre) for weight, centre in components(law))
    return [], eq(Prob(law, tail), above if ">" in tail.rel_op else 1 - above)


def mixed_mean(law: Expr, polynomial: Expr) -> Expr:
    return sum(
        weight * Mean(put(polynomial, {X: Z + centre})) for weight, centre in components(law)
    )


@SAMPLE.form(_MIXTURE, (X - x) ** 4)
def mean(law: Expr, polynomial: Expr) -> Statement:
    in_x = polynomial.as_poly(X)
    if in_x is None or in_x.degree() > 4 or any(map(varies, in_x.coeffs())):
        raise Refused(f"{polynomial} is no polynomial in X of degree 4 at most")
    return [Finite(FOURTH_MOMENT)], eq(Expect(law, polynomial), mixed_mean(law, polynomial))


LAPLACE_TAIL = _definition(
    "laplace",
    "the Laplace density",
    "The Laplace density is $exp(-|x|)/2$, so to the right of 0 its tail equals the density.",
    density=LAPLACE,
)


@LAPLACE_TAIL.form(x)
def laplace_tail(point: Expr) -> Statement:
    return [ge(point, 0)], eq(Tail(point), sp.exp(-point) / 2)


RATIO = _definition(
    "likelihood-ratio",
    "the likelihood ratio",
    "The density of a Gaussian mixture over that of the null, at one observation, is $1 + Y$. It "
    "is not negative, and as both densities have mass 1, $Y$ has mean 0 under the null. Its "
    "square and $√(1 + Y)$ have finite means too.",
    density=GAUSSIAN,
)


def chi_square_integral(law: Expr) -> Expr:
    x = Bound("x", real=True)

    def bell(point: Expr) -> Expr:
        return sp.exp(-(point**2) / 2) / sp.sqrt(2 * sp.pi)

    density = sum(weight * bell(x - centre) for weight, centre in components(law))
    return sp.Integral((density - bell(x)) ** 2 / bell(x), (x, -sp.oo, sp.oo))


@RATIO.form(_MIXTURE)
def likelihood_ratio(law: Expr) -> Statement:
    excess = Excess(law)
    square = eq(Expect(NULL, excess**2), chi_square_integral(law))
    root = Finite(Expect(NULL, sp.sqrt(1 + excess)))
    return [], both(ge(excess, -1), eq(Expect(NULL, excess), 0), square, root)


RANKS = _definition(
    "ranks",
    "the ranks",
    "The set $K_n$ of ranks holds the powers of two from 1 up to $n/2$. So it has $floor(log2(n))$ "
    "members, and none is more than twice the one before.",
)


@RANKS.form(k)
def rank_range(rank: Expr) -> Statement:
    return [IsRank(rank)], both(Whole(rank), *between(1, rank, n / 2))


@RANKS.form()
def rank_count() -> Statement:
    return [ge(n, 2)], both(eq(RANK_COUNT, sp.floor(sp.log(n) / sp.log(2))), ge(RANK_COUNT, 1))


@RANKS.form(x)
def rank_below(limit: Expr) -> Statement:
    rank = RankBelow(limit)
    return between(1, limit, n / 2), both(IsRank(rank), gt(rank, limit / 2), le(rank, limit))


SPACINGS = _definition(
    "spacing-test",
    "the spacing test (2.1)",
    "The spacing $S_k$ is the $k$-th largest observation less the $k$-th smallest. The test $Ψ$ is "
    "1 if some rank's spacing exceeds its critical value at level $α_n$, and otherwise 0. $α_n$ is "
    "the largest level for each rank at which the whole test has level $α$. The paper defines it "
    "as a supremum. That this is attained, and is at most $α$, is taken on trust too: both hold "
    "because a spacing has a continuous law.",
)


def exceeds(level: Expr, rank: Expr = ANY_RANK) -> Expr:
    """The event that a rank's spacing exceeds its critical value."""
    return gt(Spacing(rank), Critical(level, Spacing(rank)))


@SPACINGS.form(k)
def spacing(rank: Expr) -> Statement:
    return [IsRank(rank)], eq(Spacing(rank), Ordered(n - rank + 1) - Ordered(rank))


@SPACINGS.form(k)
def spacing_accepts(rank: Expr) -> Statement:
    within = le(*exceeds(CALIBRATED_LEVEL, rank).args)
    return [IsRank(rank)], implies(eq(SPACING_TEST, 0), within)


@SPACINGS.form()
def calibrated() -> Statement:
    level = le(Prob(NULL, eq(SPACING_TEST, 1)), alpha)
    claim = both(le(CALIBRATED_LEVEL, alpha), level)
    return [ge(n, 2), lt(alpha, 1)], claim


@SPACINGS.form(u)
def calibrated_is_largest(level: Expr) -> Statement:
    holds_level = le(Prob(NULL, SomeRank(exceeds(level))), alpha)
    conditions = [*between(0, level, 1, strict=True), holds_level]
    return conditions, le(level, CALIBRATED_LEVEL)


VARIANCES = _definition(
    "variance-test",
    "the variance test (3.4)",
    "The test $ψ$ is 1 if the sample variance $S²$ exceeds its critical value at level $α$, and "
    "otherwise 0.",
)


@VARIANCES.form()
def variance_accepts() -> Statement:
    return [], implies(eq(VARIANCE_TEST, 0), le(SAMPLE_VARIANCE, Critical(alpha, SAMPLE_VARIANCE)))


SEPARATION = _definition(
    "minimax",
    "the minimax separation",
    "A test's uniform separation is the least $ρ$ at which it misses no mixture with $τ ≤ M$ and "
    "$ε(1 - ε)τ² ≥ ρ$ with probability above $β$. The minimax separation $R(β, M)$ is the least of "
    "these over all tests $T$ of level $α$. So one such mixture that every $T$ misses too often "
    "shows that $R(β, M) ≥ ρ$.",
)


@SEPARATION.form(_MIXTURE, *sp.symbols("ρ β M", real=True))
def minimax_at_least(law: Expr, separation: Expr, miss: Expr, largest: Expr) -> Statement:
    if not isinstance(law, Mixture):
        raise Refused(f"{law} is no mixture")
    weight, _, shift = law.args
    in_class = [gt(shift, 0), le(shift, largest), ge(weight * (1 - weight) * shift**2, separation)]
    missed = implies(HAS_LEVEL, gt(Prob(law, eq(ANY_TEST, 0)), miss))
    return [gt(separation, 0), *in_class, missed], ge(Minimax(miss, largest), separation)


_DEFINITIONS = (SAMPLE, LAPLACE_TAIL, RATIO, RANKS, SPACINGS, VARIANCES, SEPARATION)
FACTS = {fact.id: fact for fact in (*THEOREMS, *_DEFINITIONS)}
FORMS = frozenset(form for fact in FACTS.values() for form in fact.forms)
"""The closed list. The join refuses any other form, even one added to a fact later."""
