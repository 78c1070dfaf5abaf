"""Errors of substance: a step or a statement needs more than a corrected symbol."""

import numpy as np

from bounds.arithmetic import Number
from bounds.arithmetic.balls import BALLS
from bounds.densities import GAUSSIAN, LAPLACE
from bounds.formulas import definitions as formulas
from bounds.grades import Grade
from bounds.numerals import list_ranks, write_count
from verify.calibration import calibrate
from verify.paper_errata.evidence import (
    ALPHA,
    BETA,
    RATE,
    Evidence,
    certified,
    dense_sides,
    erratum,
    level_at,
    number,
    shown,
)


@erratum(
    number=4,
    where="Section 6.4, (6.12)",
    printed="To get (6.10) it is enough to show (6.12).",
    repair="The right side of (6.12) is $(2/n) [(1 + √(1 + 2kβ))/β + √(2k log(4/α_n))]$.",
    survives="Theorem 3.2 holds as stated; only its unnamed constant changes.",
)
@certified
def missing_terms(n: int = 10**4, k: int = 1024, tau: str = "1") -> tuple[str, object]:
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
    return (
        f"At n = {write_count(n)}, ε = 1/2, τ = M = {tau}, k = {k:,} and level $α/K$, (6.12) reads "
        f"{shown(left)} ≥ {shown(right)}, while (6.10) asks {shown(mass)} to exceed "
        f"{shown(required)}. Even at level α that mass is {shown(at_alpha[2])}.",
        left >= right and at_alpha[0] >= at_alpha[1] and at_alpha[2] < required,
    )


@erratum(
    number=6,
    where="Section 6.7, after (6.20)",
    printed="With $c = t/2$, the second inequality can be proved like the first.",
    repair="Take $c = t/2 - log[ρ(k,n)/((1 - ε) Φ̄(t/2))]$.",
    survives="Theorem 4.2 holds as stated.",
)
@certified
def laplace_witness(n: int = 10**12, delta: str = "0.6", r: str = "0.5") -> tuple[str, object]:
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
    return (
        f"At δ = {delta}, r = {r} and n = {write_count(n)}, {allowed} ranks have a finite t and "
        f"meet (6.21), and the second inequality fails at {refuted} of them. With the repaired c, "
        f"both hold at {works}.",
        refuted == allowed and repaired,
    )


@erratum(
    number=1,
    where="Theorem 3.1",
    printed="The minimax separation rate is at least $ρ*$.",
    repair="The bound is the smaller of $ρ*$ and $M²/4$.",
    survives="Theorem 3.1 holds with the added hypothesis $ρ ≤ M²/4$.",
)
@certified
def empty_class(n: int = 100, M: str = "0.5") -> tuple[str, object]:
    bound = formulas.rho_star(BALLS, number(n), ALPHA, BETA, number(M))
    largest = formulas.largest_separation(BALLS, number(M))
    return (
        f"At n = {n} and M = {M}, $ρ*$ = {shown(bound)}, yet no mixture has d above $M²/4$ = "
        f"{shown(largest)}. Between the two the class is empty.",
        bound > largest,
    )


@erratum(
    number=3,
    where="Sections 6.1 and 6.4",
    printed="The number of ranks K is at most $log2(n/2)$, and so $α_n ≥ α/log2(n/2)$.",
    repair="Use $α_n ≥ α/K$, which section 2.2 proves.",
    survives="Theorems 3.2 and 6.1 hold as stated.",
)
def rank_count(n: int = 4) -> Evidence:
    found, printed = calibrate(n=n, alpha=RATE), float(RATE) / np.log2(n / 2)
    return Evidence(
        f"$K = floor(log2 n)$ exceeds $log2(n/2)$ for every n. At n = {n}, K = "
        f"{len(formulas.ranks(n))} and $α_n$ = {found.alpha_n:.4g}, against $α/log2(n/2)$ = "
        f"{printed:.4g}.",
        bool(found.alpha_n + found.error < printed),
        Grade.EXACT,
    )


@erratum(
    number=5,
    where="Section 6.4, the lower bound on Q(t/2)",
    printed="A difference with $√n$ under a radical is at least $Q(M)/200$.",
    repair="Keep the product $(k/n)(1 - √(2 log(4/α_n)/k))$ whole. It exceeds $Q(M)/8$.",
    survives="Theorem 3.2 holds as stated.",
)
@certified
def tail_display(
    n: int = 111, M: str = "0.1", other_n: int = 128, other_M: str = "0.25"
) -> tuple[str, object]:
    def sides(size: int, bound: str, level: Number, divisor: Number) -> tuple[Number, Number]:
        tail = dense_sides(size, bound)[1]
        share = number("0.99") * tail
        return share / 2 - BALLS.sqrt(
            formulas.least_rank(BALLS, level) * share / divisor
        ), tail / 200

    # α is the kindest value that α_n could have.
    printed = sides(n, M, ALPHA, BALLS.sqrt(number(n)))
    restored = sides(other_n, other_M, level_at(other_n), other_n)
    allowed = all(low <= high for low, high in (dense_sides(n, M), dense_sides(other_n, other_M)))
    return (
        f"At n = {n} and M = {M} the bound is at most {shown(printed[0])}, against $Q(M)/200$ = "
        f"{shown(printed[1])}. With n in place of $√n$, and at level $α/K$, it is "
        f"{shown(restored[0])} against {shown(restored[1])} at n = {other_n} and M = {other_M}.",
        allowed and printed[0] < printed[1] and restored[0] < restored[1],
    )


ERRATA = (missing_terms, laplace_witness, empty_class, rank_count, tail_display)
