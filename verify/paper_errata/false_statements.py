"""The statements that are false as printed, in the order of their numbers.

Each function takes a point as its arguments, and finds whether that point is a counterexample.
"""

from dataclasses import replace
from itertools import count

import numpy as np

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS, precision
from bounds.densities import GAUSSIAN, LAPLACE, Density
from bounds.formulas import definitions as formulas
from bounds.grades import Grade
from bounds.numerals import list_ranks, write_count
from verify.calibration import calibrate
from verify.law import Array, Law
from verify.paper_errata.evidence import ALPHA, BETA, BITS, RATE, Erratum, level_at, number, shown
from verify.procedures.higher_criticism import HigherCriticism
from verify.procedures.spacing import Spacing
from verify.simulation.monte_carlo import binomial_interval, generator

_REPLICATES, _SEED = 10_000, 0


def _dense_sides(n: int, M: str) -> tuple[Number, Number]:
    """The two sides of Theorem 3.2's condition on n."""
    return formulas.dense_tail_required(BALLS, number(n), ALPHA), GAUSSIAN.sf(BALLS, number(M))


@precision(BITS)
def empty_class(n: int = 100, M: str = "0.5") -> Erratum:
    bound = formulas.rho_star(BALLS, number(n), ALPHA, BETA, number(M))
    largest = formulas.largest_separation(BALLS, number(M))
    return Erratum(
        number=1,
        where="Theorem 3.1",
        printed="The minimax separation rate is at least $ρ*$.",
        counterexample=f"At n = {n} and M = {M}, $ρ*$ = {shown(bound)}, yet no mixture has d above "
        f"$M²/4$ = {shown(largest)}. Between the two the class is empty.",
        confirmed=bound > largest,
        repair="The bound is the smaller of $ρ*$ and $M²/4$.",
        survives="Theorem 3.1 holds with the added hypothesis $ρ ≤ M²/4$.",
    )


@precision(BITS)
def first_dense_size(n: int = 107, M: str = "0.1") -> Erratum:
    needed, tail = _dense_sides(n, M)
    first = next(size for size in count(n) if _dense_sides(size, M)[0] <= tail)
    return Erratum(
        number=2,
        kind="slip",
        where="The comments on Theorem 3.2",
        printed="For M = 0.1, the theorem's condition on n holds from n = 107.",
        counterexample=f"At n = {n} its left side is {shown(needed)}, against Q({M}) = "
        f"{shown(tail)}. From there on it first holds at n = {first}.",
        confirmed=needed > tail,
        repair="Read 111 for 107.",
        survives="Theorem 3.2 holds as stated.",
    )


def rank_count(n: int = 4) -> Erratum:
    found, printed = calibrate(n=n, alpha=RATE), float(RATE) / np.log2(n / 2)
    return Erratum(
        number=3,
        where="Sections 6.1 and 6.4",
        printed="The number of ranks K is at most $log2(n/2)$, and so $α_n ≥ α/log2(n/2)$.",
        counterexample=f"$K = floor(log2 n)$ exceeds $log2(n/2)$ for every n. At n = {n}, K = "
        f"{len(formulas.ranks(n))} and $α_n$ = {found.alpha_n:.4g}, against $α/log2(n/2)$ = "
        f"{printed:.4g}.",
        confirmed=bool(found.alpha_n + found.error < printed),
        grade=Grade.EXACT,
        repair="Use $α_n ≥ α/K$, which section 2.2 proves.",
        survives="Theorems 3.2 and 6.1 hold as stated.",
    )


@precision(BITS)
def missing_terms(n: int = 10**4, k: int = 1024, tau: str = "1") -> Erratum:
    size, rank, eps = number(n), number(k), number("1/2")
    required = formulas.tail_mass_required(BALLS, size, rank, BETA)

    def sides(level: Number) -> tuple[Number, Number, Number]:
        t = formulas.spacing_threshold(BALLS, size, rank, level)
        mass = formulas.upper_mass(BALLS, GAUSSIAN, eps, number(tau), t, t / 2)
        # The left side of (6.12) is twice Taylor's remainder, whatever its two points are.
        left = 2 * (mass - GAUSSIAN.sf(BALLS, t / 2))
        right = (2 / BETA + BALLS.sqrt(rank * formulas.least_rank(BALLS, level))) / size
        return left, right, mass

    (left, right, mass), at_alpha = sides(level_at(n)), sides(ALPHA)
    return Erratum(
        number=4,
        where="Section 6.4, (6.12)",
        printed="To get (6.10) it is enough to show (6.12).",
        counterexample=f"At n = {write_count(n)}, ε = 1/2, τ = M = {tau}, k = {k:,} and level "
        f"$α/K$, (6.12) reads {shown(left)} ≥ {shown(right)}, while (6.10) asks {shown(mass)} to "
        f"exceed {shown(required)}. Even at level α that mass is {shown(at_alpha[2])}.",
        confirmed=left >= right and at_alpha[0] >= at_alpha[1] and at_alpha[2] < required,
        repair="The right side of (6.12) is $(2/n) [(1 + √(1 + 2kβ))/β + √(2k log(4/α_n))]$.",
        survives="Theorem 3.2 holds as stated; only its unnamed constant changes.",
    )


@precision(BITS)
def tail_display(
    n: int = 111, M: str = "0.1", other_n: int = 128, other_M: str = "0.25"
) -> Erratum:
    def sides(size: int, bound: str, level: Number, divisor: Number) -> tuple[Number, Number]:
        tail = _dense_sides(size, bound)[1]
        share = number("0.99") * tail
        deviation = BALLS.sqrt(formulas.least_rank(BALLS, level) * share / divisor)
        return share / 2 - deviation, tail / 200

    # α is the kindest value that α_n could have.
    printed = sides(n, M, ALPHA, BALLS.sqrt(number(n)))
    restored = sides(other_n, other_M, level_at(other_n), other_n)
    allowed = all(low <= high for low, high in (_dense_sides(n, M), _dense_sides(other_n, other_M)))
    return Erratum(
        number=5,
        where="Section 6.4, the lower bound on Q(t/2)",
        printed="A difference with $√n$ under a radical is at least $Q(M)/200$.",
        counterexample=f"At n = {n} and M = {M} the bound is at most {shown(printed[0])}, against "
        f"$Q(M)/200$ = {shown(printed[1])}. With n in place of $√n$, and at level $α/K$, it is "
        f"{shown(restored[0])} against {shown(restored[1])} at n = {other_n} and M = {other_M}.",
        confirmed=allowed and printed[0] < printed[1] and restored[0] < restored[1],
        repair="Keep the product $(k/n)(1 - √(2 log(4/α_n)/k))$ whole. It exceeds $Q(M)/8$.",
        survives="Theorem 3.2 holds as stated.",
    )


@precision(BITS)
def laplace_witness(n: int = 10**12, delta: str = "0.6", r: str = "0.5") -> Erratum:
    size = number(n)
    eps = formulas.regime_eps(BALLS, size, number(delta))
    tau = formulas.regime_tau(BALLS, size, number(r), "sparse", LAPLACE)
    allowed, refuted, repaired = 0, 0, []
    for k in formulas.ranks(n):
        t, least_t = (
            formulas.spacing_threshold(BALLS, size, number(k), level, LAPLACE)
            for level in (level_at(n), ALPHA)
        )
        if t == BALLS.inf or t / 2 <= tau:
            continue
        required = formulas.tail_mass_required(BALLS, size, number(k), BETA)
        allowed += 1
        # The mass is largest at the least t, which level α gives.
        refuted += bool(formulas.lower_mass(BALLS, LAPLACE, eps, tau, least_t / 2) < required)
        c = t / 2 - BALLS.log(required / ((1 - eps) * LAPLACE.sf(BALLS, t / 2)))
        upper = formulas.upper_mass(BALLS, LAPLACE, eps, tau, t, c)
        if upper > required and formulas.lower_mass(BALLS, LAPLACE, eps, tau, c) > required:
            repaired.append(k)
    works = list_ranks(tuple(repaired)) if repaired else "no rank"
    return Erratum(
        number=6,
        where="Section 6.7, after (6.20)",
        printed="With $c = t/2$, the second inequality can be proved like the first.",
        counterexample=f"At δ = {delta}, r = {r} and n = {write_count(n)}, {allowed} ranks have a "
        f"finite t and meet (6.21), and the second inequality fails at {refuted} of them. With the "
        f"repaired c, both hold at {works}.",
        confirmed=refuted == allowed and bool(repaired),
        repair="Take $c = t/2 - log[ρ(k,n)/((1 - ε) Φ̄(t/2))]$.",
        survives="Theorem 4.2 holds as stated.",
    )


@precision(BITS)
def taylor_remainder(U: str = "0.1", u: str = "0.09") -> Erratum:
    x, limit = number(u), number(U)
    remainder = BALLS.exp(x) - 1 - x - x**2 / 2
    printed, repaired = (BALLS.exp(power) * x**3 / 6 for power in (limit**2, limit))
    return Erratum(
        number=7,
        kind="slip",
        where="Section 6.3, the expansion of exp(u)",
        printed="For $|u| < U$, the remainder after the square term is at most $exp(U²) |u|³/6$.",
        counterexample=f"At U = {U} and u = {u} the remainder is {shown(remainder)}, against the "
        f"bound {shown(printed)}. The repaired bound is {shown(repaired)}.",
        confirmed=x < limit and printed < remainder < repaired,
        repair="The factor is $exp(U)$, which is what the paper's next display uses.",
        survives="Theorem 3.1 is not affected.",
    )


@precision(BITS)
def variance_of_variance(n: int = 2) -> Erratum:
    # (n - 1) S² is a sum of n - 1 squared Gaussians, so this does not lean on (6.13).
    second, moment = GAUSSIAN.moments(BALLS)
    variance = (moment - second**2) / (n - 1)
    return Erratum(
        number=8,
        kind="slip",
        where="Section 6.5, after (6.13)",
        printed="The variance of the sample variance is at most $B/n$.",
        counterexample=f"For {n} Gaussian observations the variance is {shown(variance)}, against "
        f"$B/n$ = {shown(moment / n)}.",
        confirmed=variance > moment / n,
        repair="Use the bound from n = 3 on. The proposition needs no new hypothesis for that.",
        survives="Proposition 3.1 holds as stated: no mixture with τ ≤ M reaches its threshold at "
        "n = 2, so $n ≥ 3$ follows from its hypotheses.",
    )


@precision(BITS)
def dependent_values(n: int = 100, k: int = 50) -> Erratum:
    allowed = formulas.null_tail_mass(BALLS, number(n), number(k), 2 * ALPHA)
    return Erratum(
        number=9,
        kind="convention",
        where="Lemma A.1",
        printed="The bound holds for any n variables with distribution function F.",
        counterexample=f"Let all {n} variables equal one uniform variable, and k = {k}. The lemma "
        f"allows a tail of {shown(allowed)}, and that is then the chance that any order statistic "
        f"lies in it, against α = {shown(ALPHA)}.",
        confirmed=allowed > ALPHA,
        repair="Assume that they are independent, and that F is continuous.",
        survives="Lemma A.1 holds with these hypotheses, which every use of it meets.",
    )


def criticism_sign(n: int = 100, mean: float = 0.5) -> Erratum:
    repaired = HigherCriticism(n, GAUSSIAN)

    def as_printed(samples: Array) -> Array:
        shifted = samples + samples.mean(axis=1, keepdims=True)
        return replace(repaired, known_mean=True).statistics(shifted)

    null, moved = (generator(_SEED, i).standard_normal((_REPLICATES, n)) for i in range(2))
    levels = []
    for statistic in (as_printed, repaired.statistics):
        critical = np.quantile(statistic(null), 1 - float(RATE))
        hits = int((statistic(moved + mean) > critical).sum())
        levels.append((hits / _REPLICATES, *binomial_interval(hits, _REPLICATES)))
    printed, fixed = ("{:.3f} ({:.3f} to {:.3f})".format(*level) for level in levels)
    return Erratum(
        number=10,
        kind="slip",
        where="Section 5.2, Higher Criticism",
        printed="The p-value of x is $P(Z - m > x)$, with m the sample mean.",
        counterexample=f"Calibrated at mean 0 with n = {n}, the printed test rejects a null sample "
        f"of mean {mean} with probability {printed}, and the repaired one {fixed}. The intervals "
        f"are 95%, given the simulated critical values; {_REPLICATES:,} replicates, seed {_SEED}.",
        # Twice α is far beyond what the error of either simulation could give.
        confirmed=levels[0][1] > 2 * float(RATE) > levels[1][2],
        grade=Grade.SIMULATED,
        repair="Use $P(Z + m > x)$, which a shift of the sample does not change.",
        survives="No theorem is affected.",
    )


def one_sided(n: int = 100, eps: float = 0.25, mean: float = -5) -> Erratum:
    test = Spacing(n, GAUSSIAN, known_mean=True).exact(RATE)
    # A `Law` has its components at 0 and above, so move the critical values instead.
    law = Law(GAUSSIAN, eps if mean > 0 else 1 - eps, abs(mean))
    found = replace(test, q=test.q - min(mean, 0)).power(law)
    return Erratum(
        number=11,
        kind="convention",
        where="Section 5.1, (5.1)",
        printed="The second mean may be any real number, though the test reads the upper tail "
        "only.",
        counterexample=f"At n = {n}, ε = {eps} and a second mean of {mean}, its power is "
        f"{found.value:.4f}, against its level of {float(RATE)}.",
        confirmed=found.value + found.error < float(RATE),
        grade=Grade.EXACT,
        repair="Let the second mean be positive, as it is in the paper's simulations.",
        survives="No theorem is affected.",
    )


@precision(BITS)
def other_density(n: int = 10**6, k: int = 128, density: Density = LAPLACE) -> Erratum:
    size, rank = number(n), number(k)
    least_t = formulas.spacing_threshold(BALLS, size, rank, ALPHA, density)
    bound = 2 * BALLS.sqrt(2 * BALLS.log(size / rank))
    return Erratum(
        number=12,
        kind="convention",
        where="Lemma A.2",
        printed="The bound on t is stated with no density named, and (6.1) defines t for any even "
        "one.",
        counterexample=f"For the {density.name.capitalize()} density at n = {write_count(n)} and k "
        f"= {k}, with the least Δ allowed, t is at least {shown(least_t)}, against the bound "
        f"{shown(bound)}.",
        confirmed=rank >= formulas.least_n(BALLS, level_at(n)) and least_t > bound,
        repair="Assume the Gaussian density, as the lemma's proof does.",
        survives="Lemma A.2 holds for the Gaussian, the only case in which it is used.",
    )


ERRATA = (
    empty_class,
    first_dense_size,
    rank_count,
    missing_terms,
    tail_display,
    laplace_witness,
    taylor_remainder,
    variance_of_variance,
    dependent_values,
    criticism_sign,
    one_sided,
    other_density,
)
